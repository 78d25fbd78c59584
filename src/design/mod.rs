//! From measurements to filters.
//!
//! 1. [`target`] turns the measurements into spectra, with a weight for each direction and the
//!    holes filled. [`conditioning`] equalises them, unless the head is wanted raw.
//! 2. A method fits the channels to them: [`least_squares`], [`speakers`], [`magls`] or
//!    [`perceptual`].
//! 3. [`conditioning`] restores the tone that the order lost, [`ceiling`] holds down any direction
//!    that is too loud, and [`rate`] takes the result to the rate at which it will be played.
//!
//! Between steps, filters are a [`Matrix`] with a row for each channel: left taps, then right.

mod ceiling;
mod conditioning;
mod covariance;
mod coverage;
mod filling;
mod head_table;
mod least_squares;
mod magls;
mod options;
mod perceptual;
mod rate;
mod speakers;
mod spectra;
mod symmetry;
mod target;
mod timing;
mod weighting;

pub use options::{DesignError, DesignOptions, Method, Weighting};

use crate::dsp::{Matrix, upsampled};
use crate::filters::{ADAPTIVE_ORDERS, Filters};
use crate::hrtf::Hrtf;
use crate::progress::{Cancelled, Progress};
use least_squares::LeastSquares;
use spectra::to_taps;
use target::Target;

/// Longer filters are padded with zeros: no head rings for more than this.
const LONGEST_DESIGN_S: f64 = 2048.0 / 48_000.0;

impl Filters {
    /// Designs the filters that play an ambisonic signal through a head.
    ///
    /// The same head and options always give the same filters on one machine. This allocates, and
    /// [`Method::Perceptual`] takes about a second: keep it off the audio thread.
    ///
    /// ```
    /// use auricle::{DesignOptions, Filters, Hrtf, Order};
    /// let options = DesignOptions::new(Order::new(1)?, 48_000.0);
    /// let filters = Filters::design(&Hrtf::built_in(), &options)?;
    /// assert_eq!(filters.taps(), 256);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn design(hrtf: &Hrtf, options: &DesignOptions) -> Result<Self, DesignError> {
        Self::design_with_progress(hrtf, options, &Progress::new())
    }

    /// As [`design`](Self::design), while another thread watches `progress`. Cancelling it ends
    /// the work within about 20 ms.
    pub fn design_with_progress(
        hrtf: &Hrtf,
        options: &DesignOptions,
        progress: &Progress,
    ) -> Result<Self, DesignError> {
        options.check()?;
        progress.report(0.0)?;
        let (taps, oversampling) = (
            options.filter_taps(),
            rate::oversampling(options.sample_rate_hz),
        );
        let rate_hz = options.sample_rate_hz / oversampling as f64;
        let design_taps = (taps / oversampling).min((LONGEST_DESIGN_S * rate_hz) as usize);

        let mut target = Target::new(hrtf, options.order, rate_hz, design_taps, progress)?;
        if !options.raw {
            conditioning::condition(&mut target, progress)?;
        }
        progress.report(0.05)?;
        let least_squares = LeastSquares::new(&target, &target.weights);
        let mut filters = fit(&target, &least_squares, options, progress)?;

        if !options.raw {
            conditioning::restore_tone(&mut filters, &target, progress)?;
        }
        ceiling::enforce(&mut filters, &target, &least_squares.inverse_gram, progress)?;
        let gain = match options.raw {
            true => target.file_gain,
            false => conditioning::loudness_gain(&filters, &target),
        };
        filters.scale(gain);
        let mut filters = upsampled(&filters.reshaped(design_taps), oversampling, taps, progress)?
            .reshaped(2 * taps);
        if target.symmetric {
            symmetry::tie_ears(&mut filters);
        }
        let (order, rate_hz) = (options.order, options.sample_rate_hz);
        let mut filters = Self::from_responses(order, rate_hz, filters.into_values())
            .map_err(|_| DesignError::Unusable(hrtf.name().to_owned()))?;
        if options.adaptive {
            let table = (ADAPTIVE_ORDERS.contains(&order))
                .then(|| head_table::tabulate(&target, gain, rate_hz, progress));
            filters = filters.made_adaptive(table.transpose()?);
        }
        progress.report(1.0)?;
        Ok(filters)
    }
}

fn fit(
    target: &Target,
    least_squares: &LeastSquares,
    options: &DesignOptions,
    progress: &Progress,
) -> Result<Matrix, Cancelled> {
    let mut spectra = match options.method {
        Method::Ls => least_squares.fit(target, progress)?,
        Method::Speakers => speakers::fit(target, options.order, progress)?,
        Method::MagLs | Method::Perceptual => {
            magls::fit(target, least_squares, options.order, progress)?
        }
    };
    if options.covariance {
        covariance::constrain(&mut spectra, target, &least_squares.gram, progress)?;
    }
    let mut filters = to_taps(&spectra, target.taps);
    weighting::apply(options.weighting, options.order, &mut filters);
    if options.method == Method::Perceptual {
        progress.report(0.1)?;
        filters = perceptual::optimise(filters, target, &least_squares.gram, progress)?;
    }
    Ok(filters)
}
