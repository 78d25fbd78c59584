//! Choosing the normalisation, and saying why.

use std::fmt;

use auricle::Normalisation::{self, Fuma, N3d, Sn3d};
use auricle::analysis::Finding;

use super::Request;
use super::layout::Layout;
use crate::audio::Header;

/// The normalisation that a file is read in. It prints as one line, with the reason.
#[derive(Debug, Clone)]
pub struct Choice {
    pub normalisation: Normalisation,
    /// A clause that follows the name.
    pub reason: String,
    /// Whether the file has four undeclared channels that were not found to be SN3D.
    pub could_be_fuma: bool,
    /// What speaks against the choice.
    pub doubt: Option<String>,
    flag: &'static str,
}

impl Choice {
    /// What the user says; else what the file declares; else SN3D if it is clearly heard; else N3D.
    pub(super) fn make(
        header: &Header,
        layout: &Layout,
        finding: Finding,
        request: Request,
    ) -> Self {
        let flag = request.normalisation_flag;
        // A matrix may leave components out, and then the levels of the orders prove nothing.
        let heard = finding.normalisation.filter(|_| layout.adaptor.is_none());
        let (normalisation, reason) = match (request.normalisation, &header.mark, heard) {
            (Some(given), ..) => (given, format!("as {flag} says")),
            (None, Some(mark), _) => (mark.normalisation(), format!("as its {mark} declares")),
            (None, None, Some(Sn3d)) => {
                (Sn3d, "as the input check finds from the signal".to_owned())
            }
            (None, None, Some(N3d)) => (N3d, "the default, and the signal fits it".to_owned()),
            (None, None, _) if heard.is_some() || finding.could_be_fuma => (
                N3d,
                "the default, since the file declares nothing".to_owned(),
            ),
            (None, None, _) => (
                N3d,
                format!(
                    "the default, since the file declares nothing and the input check is unsure \
                     (for ambiX, add {flag} sn3d)"
                ),
            ),
        };
        let is_default =
            request.normalisation.is_none() && header.mark.is_none() && normalisation == N3d;
        let doubt = match (&header.mark, heard) {
            (Some(mark), _) if mark.normalisation() != normalisation => Some(format!(
                "its {mark} declares {}, which {flag} overrides",
                mark.normalisation()
            )),
            (_, Some(heard)) if heard != normalisation => Some(format!(
                "it sounds like {heard}, not {normalisation}; if so, use {flag} {}",
                heard.to_string().to_lowercase()
            )),
            _ => None,
        };
        Self {
            normalisation,
            reason,
            could_be_fuma: is_default && (layout.available.get() == 1 || finding.could_be_fuma),
            doubt,
            flag,
        }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}, {}", self.normalisation, self.reason)?;
        if self.could_be_fuma {
            let flag = self.flag;
            write!(
                formatter,
                "; four channels could also be {Fuma} (then add {flag} fuma)"
            )?;
        }
        Ok(())
    }
}
