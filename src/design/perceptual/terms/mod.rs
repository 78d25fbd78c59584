//! The terms of the loss, each beside its gradient.

mod band_level;
mod bin_level;
mod diffuse;
mod ild;
mod ipd;
mod itd;
mod median_phase;
mod notch;
mod ringing;
mod rival_peak;
mod spectral_slope;
mod waveform;

use super::balance::Balance;
use super::hearing::{Cues, Hearing};
use super::term::Term;
use crate::design::spectra::Spectra;
use crate::design::target::Target;
use crate::dsp::Matrix;
use crate::progress::{Cancelled, Progress};
use median_phase::MedianPhase;
use spectral_slope::SpectralSlope;

/// `wanted` are the target's cues, and `start` the spectra of the filters before the descent.
pub(super) fn all<'a>(
    target: &Target,
    hearing: &Hearing,
    wanted: &Cues,
    start: &Spectra,
    gram: &'a Matrix,
    progress: &Progress,
) -> Result<Vec<Box<dyn Term + 'a>>, Cancelled> {
    let balance = Balance::at(target.order);
    let (tolerance, median) = (balance.coherence_tolerance, balance.median_phase);
    Ok(vec![
        Box::new(band_level::BandLevel),
        Box::new(bin_level::BinLevel::new(hearing)),
        Box::new(notch::Notch::new(balance.notch, hearing)),
        Box::new(SpectralSlope::new(&balance, target, hearing, wanted)),
        Box::new(ild::Ild::new(hearing)),
        Box::new(itd::Itd(balance.itd)),
        Box::new(rival_peak::RivalPeak(balance.rival_peak)),
        Box::new(ipd::Ipd::new(balance.ipd, hearing)),
        Box::new(MedianPhase::new(median, target, hearing, start)),
        Box::new(waveform::Waveform::new(hearing)),
        Box::new(diffuse::Diffuse::new(tolerance, hearing, gram)),
        Box::new(ringing::Ringing::new(target, progress)?),
    ])
}
