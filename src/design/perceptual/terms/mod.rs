//! The terms of the loss, each beside its gradient.

mod band_level;
mod bin_level;
mod diffuse;
mod ild;
mod ipd;
mod itd;
mod ringing;
mod rival_peak;
mod waveform;

use super::hearing::Hearing;
use super::term::Term;
use crate::design::target::Target;
use crate::dsp::Matrix;
use crate::progress::{Cancelled, Progress};

pub(super) fn all<'a>(
    target: &Target,
    hearing: &Hearing,
    gram: &'a Matrix,
    progress: &Progress,
) -> Result<Vec<Box<dyn Term + 'a>>, Cancelled> {
    Ok(vec![
        Box::new(band_level::BandLevel),
        Box::new(bin_level::BinLevel::new(hearing)),
        Box::new(ild::Ild::new(hearing)),
        Box::new(itd::Itd),
        Box::new(rival_peak::RivalPeak),
        Box::new(ipd::Ipd::new(hearing)),
        Box::new(waveform::Waveform::new(hearing)),
        Box::new(diffuse::Diffuse::new(hearing, gram)),
        Box::new(ringing::Ringing::new(target, progress)?),
    ])
}
