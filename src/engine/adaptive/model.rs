//! What the corrector knows of one set of filters, laid out by band. Built off the audio thread.

use super::bands::{Bands, CHANNELS, Slice};
use crate::dsp::{RealFft, Wide, WideComplex, delay, fade_out};
use crate::filters::{Ear, Filters, Framing};

/// Times the order, the frequencies between which the matching of levels sets in.
const MATCHING_HZ: [f64; 2] = [500.0, 1_500.0];

#[derive(Clone)]
pub(super) struct ModelSlice {
    /// The filters to each ear, as early as the head's table is.
    pub filters: [Slice; 2],
    /// The head's mean power at each ear.
    pub diffuse_powers: [Wide; 2],
    /// How much the filters' phase counts against that of the head.
    pub own_phase: Wide,
    /// How far levels are matched. In the bass the filters get them right.
    pub matching: Wide,
    /// Ends the correction gently at the top of the band.
    pub taper: Wide,
}

pub(in crate::engine) struct Model {
    pub(super) slices: Vec<ModelSlice>,
}

impl Model {
    /// `None` for filters that do not adapt.
    pub fn new(filters: &Filters) -> Option<Self> {
        let (head, rate_hz) = (filters.head_table()?, filters.sample_rate_hz());
        let framing = Framing::new(rate_hz);
        let (bands, grid) = (Bands::new(framing), framing.grid());
        let mut slices = bands.per_slice(ModelSlice {
            filters: [[WideComplex::ZERO; CHANNELS]; 2],
            diffuse_powers: [Wide::ZERO; 2],
            own_phase: Wide::ZERO,
            matching: Wide::ZERO,
            taper: Wide::ZERO,
        });
        let (order, top_hz) = (filters.order().get() as f64, grid.hertz(framing.bins()));
        for (bin, &(slice, lane)) in bands.places.iter().enumerate() {
            let (slice, hertz) = (&mut slices[slice], grid.hertz(bin));
            for (powers, power) in slice
                .diffuse_powers
                .iter_mut()
                .zip(head.diffuse_powers[bin])
            {
                powers.0[lane] = power;
            }
            slice.own_phase.0[lane] = 1.0 - head.phase_weights.get(bin).unwrap_or(&0.0);
            slice.matching.0[lane] = 1.0 - fade_out(hertz / order, MATCHING_HZ[0], MATCHING_HZ[1]);
            slice.taper.0[lane] = fade_out(hertz / top_hz, 0.92, 1.0);
        }

        let mut fft = RealFft::new(grid.size);
        let advance_s = head.advance_frames as f64 / rate_hz;
        for (acn, ear) in
            (0..filters.order().channels()).flat_map(|acn| Ear::BOTH.map(|it| (acn, it)))
        {
            let taps = filters
                .response(acn, ear)
                .iter()
                .take(grid.size)
                .enumerate();
            let weighted = taps.map(|(at, tap)| tap * framing.early_weight(at as f64 / rate_hz));
            let spectrum = fft.forward(&weighted.collect::<Vec<_>>());
            for (bin, &(slice, lane)) in bands.places.iter().enumerate() {
                let value = spectrum[bin] * delay(grid.hertz(bin), -advance_s);
                let place = &mut slices[slice].filters[ear as usize][acn];
                (place.re.0[lane], place.im.0[lane]) = (value.re, value.im);
            }
        }
        Some(Self { slices })
    }
}
