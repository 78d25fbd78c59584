//! Choosing the normalisation, and saying why.

use std::fmt;

use auricle::Normalisation::{self, Fuma, N3d, Sn3d};

use super::layout::Layout;
use super::request::Request;
use super::survey::Survey;
use crate::audio::Header;

/// The normalisation that a file is read in. It prints as one line, with the reason.
#[derive(Debug, Clone)]
pub struct Choice {
    pub normalisation: Normalisation,
    /// A clause that follows the name.
    pub reason: String,
    /// Whether the file has four undeclared channels that are read as N3D for want of evidence.
    pub could_be_fuma: bool,
    /// What speaks against the choice.
    pub(super) doubt: Option<String>,
    flag: &'static str,
}

impl Choice {
    /// What the user says; else what the file declares; else what the signal leans to; else N3D.
    pub(super) fn make(
        header: &Header,
        layout: &Layout,
        survey: &Survey,
        request: Request,
    ) -> Self {
        let (flag, finding) = (request.normalisation_flag, survey.finding());
        // FuMa would reorder the channels, and named tracks have settled their order.
        let can_be = |it: &Normalisation| *it != Fuma || !header.declared.has_components();
        let sure = finding.normalisation.filter(can_be);
        let leaning = finding
            .leaning
            .or_else(|| of_first_pair(survey))
            .filter(can_be);
        let is_undeclared = request.normalisation.is_none() && header.mark.is_none();
        let (normalisation, reason) = match (request.normalisation, &header.mark, sure, leaning) {
            (Some(asked), ..) => (asked, format!("as {flag} says")),
            (_, Some(mark), ..) => (mark.normalisation(), format!("as its {mark} declares")),
            (.., sure, _) if header.declared.is_basic_ambix && sure != Some(N3d) => {
                (Sn3d, "as a plain CAF file is basic ambiX".to_owned())
            }
            (.., Some(N3d), _) | (.., None, Some(N3d)) => {
                (N3d, "the default, and the signal fits it".to_owned())
            }
            (.., Some(sure), _) => (sure, "as the input check finds from the signal".to_owned()),
            (.., Some(likeliest)) => (
                likeliest,
                format!("as the input check finds likeliest, a judgement that {flag} overrides"),
            ),
            (.., None) => (
                N3d,
                format!(
                    "the default, since the file declares nothing and the input check is unsure \
                     (for ambiX, add {flag} sn3d)"
                ),
            ),
        };
        let is_open = is_undeclared && sure.is_none() && can_be(&Fuma);
        let is_first_order = finding.order_so_far.unwrap_or(layout.available).get() == 1;
        let is_torn = match normalisation {
            N3d => leaning.is_none() && finding.could_be_fuma,
            Sn3d => survey.signs.have_fumas_shape() && survey.signs.plane_wave_ratio().is_none(),
            _ => false,
        };
        let word = |it: Normalisation| it.to_string().to_lowercase();
        let doubt = match (&header.mark, sure) {
            (Some(mark), _) if mark.normalisation() != normalisation => Some(format!(
                "its {mark} declares {}, which {flag} overrides",
                mark.normalisation()
            )),
            (_, Some(heard)) if heard != normalisation => Some(format!(
                "it sounds like {heard}, not {normalisation}; if so, use {flag} {}",
                word(heard)
            )),
            _ if is_open && is_first_order && is_torn => Some(format!(
                "the signal fits both {normalisation} and FuMa, which put sounds in different \
                 places; say which with {flag} {} or {flag} fuma",
                word(normalisation)
            )),
            _ => None,
        };
        Self {
            could_be_fuma: is_open && is_first_order && normalisation == N3d,
            normalisation,
            reason,
            doubt,
            flag,
        }
    }
}

/// The input check takes sound in the first two channels for mono or stereo on a wide bus. In a
/// file it is likelier to be a source at the side, or in FuMa one ahead.
fn of_first_pair(survey: &Survey) -> Option<Normalisation> {
    let signs = &survey.signs;
    let is_first_pair = signs.have_sound() && signs.is_silent(2) && signs.is_silent(3);
    let ratio = signs.plane_wave_ratio().filter(|_| is_first_pair)?;
    Some([Sn3d, Fuma, N3d][ratio - 1])
}

impl fmt::Display for Choice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}, {}", self.normalisation, self.reason)?;
        if self.could_be_fuma && self.doubt.is_none() {
            let flag = self.flag;
            write!(
                formatter,
                "; four channels could also be {Fuma} (then add {flag} fuma)"
            )?;
        }
        Ok(())
    }
}
