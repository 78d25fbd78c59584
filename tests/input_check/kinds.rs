//! The kinds of signal in the corpus. Each is drawn at random from some mono material.

use auricle::Normalisation::{self, Fuma, N3d, Sn3d};

use crate::encoder::{Bus, add, convert, in_phase, max_re, pan, pan_along, scale, silence};
use crate::signals::{
    RATE_HZ, Random, at_rms, delayed, dither, low_passed, reverberation, rms, scaled,
};

pub struct Draw<'a> {
    pub random: Random,
    pub material: &'a [Vec<f32>],
    pub order: usize,
    pub normalisation: Normalisation,
}

pub struct Kind {
    pub name: &'static str,
    /// Empty for what is no ambisonics.
    pub normalisations: &'static [Normalisation],
    /// The lowest order at which SN3D must be named within a second.
    pub prompt_from: Option<usize>,
    pub make: fn(&mut Draw) -> Bus,
}

const ALL: &[Normalisation] = &[Sn3d, N3d, Fuma];
const ACN: &[Normalisation] = &[Sn3d, N3d];

const fn kind(
    name: &'static str,
    normalisations: &'static [Normalisation],
    prompt_from: Option<usize>,
    make: fn(&mut Draw) -> Bus,
) -> Kind {
    Kind {
        name,
        normalisations,
        prompt_from,
        make,
    }
}

pub const KINDS: &[Kind] = &[
    kind("One source", ALL, Some(1), |draw| draw.sources(1)),
    kind("One source, moving", ALL, Some(1), moving),
    kind("One source, quiet and dithered", ALL, Some(1), dithered),
    kind("One source, mixed order", ALL, Some(1), mixed_order),
    kind("Two sources", ALL, Some(2), |draw| draw.sources(2)),
    kind("Two related sources", ALL, Some(2), related),
    kind("Five sources", ALL, None, |draw| draw.sources(5)),
    kind("Sources in a room", ALL, None, in_a_room),
    kind("Quiet ambience", ALL, Some(1), ambience),
    kind("Max-rE weights", &[N3d], None, |draw| {
        weighted(draw, max_re)
    }),
    kind("In-phase weights", ACN, None, |draw| {
        weighted(draw, in_phase)
    }),
    kind("A spread source", ALL, None, spread),
    kind("Reverberation in W alone", ALL, None, wet_w),
    kind("Stereo", &[], None, |draw| bed(draw, 2)),
    kind("5.1, 7.1 and 7.1.4", &[], None, |draw| {
        let channels = [6, 8, 12][draw.random.below(3)];
        bed(draw, channels)
    }),
];

impl Draw<'_> {
    fn frames(&self) -> usize {
        self.material[0].len()
    }

    fn signal(&mut self) -> Vec<f32> {
        self.material[self.random.below(self.material.len())].clone()
    }

    /// All different, and within 12 dB of each other.
    fn signals(&mut self, count: usize) -> Vec<Vec<f32>> {
        let first = self.random.below(self.material.len());
        let signals = self.material.iter().cycle().skip(first).take(count);
        Vec::from_iter(signals.map(|signal| scaled(signal, self.random.gain_db(-12.0, 0.0))))
    }

    fn few(&mut self) -> usize {
        [1, 1, 2, 3][self.random.below(4)]
    }

    fn ambix(&mut self, count: usize) -> Bus {
        let mut bus = silence(self.order, self.frames());
        for signal in self.signals(count) {
            pan(&mut bus, &signal, self.random.angles());
        }
        bus
    }

    fn sources(&mut self, count: usize) -> Bus {
        convert(self.ambix(count), self.normalisation)
    }
}

fn moving(draw: &mut Draw) -> Bus {
    let mut bus = silence(draw.order, draw.frames());
    let (azimuth_deg, elevation_deg) = draw.random.angles();
    let deg_per_frame = draw.random.between(-360.0, 360.0) / RATE_HZ;
    let path = |frame| (azimuth_deg + deg_per_frame * frame as f64, elevation_deg);
    pan_along(&mut bus, &draw.signal(), path);
    convert(bus, draw.normalisation)
}

/// At -40 to -52 dBFS, on a bus that is an order wider.
fn dithered(draw: &mut Draw) -> Bus {
    let mut bus = draw.sources(1);
    scale(&mut bus, |_| 0.2);
    bus.resize((draw.order + 2).pow(2), vec![0.0; draw.frames()]);
    dither(&mut draw.random, &mut bus);
    bus
}

/// Above order 1, only the horizontal channels.
fn mixed_order(draw: &mut Draw) -> Bus {
    let mut bus = silence(draw.order, draw.frames());
    let angles = (draw.random.angles().0, draw.random.between(-25.0, 25.0));
    pan(&mut bus, &draw.signal(), angles);
    scale(&mut bus, |acn| {
        f64::from(acn < 4 || [acn, acn + 1].iter().any(|n| n.isqrt().pow(2) == *n))
    });
    convert(bus, draw.normalisation)
}

/// One signal in two places, the second time perhaps late or with another mixed in.
fn related(draw: &mut Draw) -> Bus {
    let mut bus = silence(draw.order, draw.frames());
    let signals = draw.signals(2);
    let (centre_deg, elevation_deg) = draw.random.angles();
    let half_deg = draw.random.between(10.0, 60.0);
    let mut second = scaled(&signals[0], draw.random.gain_db(-6.0, 0.0));
    match draw.random.below(3) {
        0 => second = delayed(&second, draw.random.below(500)),
        1 => add(&mut second, &signals[1], 0.5),
        _ => {}
    }
    pan(
        &mut bus,
        &signals[0],
        (centre_deg + half_deg, elevation_deg),
    );
    pan(&mut bus, &second, (centre_deg - half_deg, elevation_deg));
    convert(bus, draw.normalisation)
}

fn diffuse_gain(acn: usize) -> f64 {
    ((2 * acn.isqrt() + 1) as f64).powf(-0.5)
}

fn in_a_room(draw: &mut Draw) -> Bus {
    let count = draw.few();
    let mut bus = draw.ambix(count);
    let wet = reverberation(&mut draw.random, &bus[0], bus.len());
    let gain = draw.random.gain_db(-18.0, 6.0);
    for (acn, (channel, wet)) in bus.iter_mut().zip(wet).enumerate() {
        add(channel, &wet, gain * diffuse_gain(acn));
    }
    convert(bus, draw.normalisation)
}

/// Diffuse noise at -50 to -62 dBFS, dithered.
fn ambience(draw: &mut Draw) -> Bus {
    let (level, frames) = (draw.random.gain_db(-62.0, -50.0), draw.frames());
    let channel = |acn| {
        let noise = low_passed(&draw.random.noise(frames), 500.0);
        at_rms(&noise, level * diffuse_gain(acn))
    };
    let bus = (0..(draw.order + 1).pow(2)).map(channel).collect();
    let mut bus = convert(bus, draw.normalisation);
    dither(&mut draw.random, &mut bus);
    bus
}

fn weighted(draw: &mut Draw, weight: fn(usize, usize) -> f64) -> Bus {
    let count = draw.few();
    let mut bus = draw.sources(count);
    scale(&mut bus, |acn| weight(draw.order, acn.isqrt()));
    bus
}

/// Blurred by a bell curve, as a panner's width control does.
fn spread(draw: &mut Draw) -> Bus {
    let mut bus = draw.ambix(1);
    let first_weight = draw.random.between(0.3, 0.98);
    scale(&mut bus, |acn| {
        first_weight.powi((acn.isqrt() * (acn.isqrt() + 1) / 2) as i32)
    });
    convert(bus, draw.normalisation)
}

/// Often at the very level that gives N3D the ratio of SN3D, and sometimes with max-rE weights.
fn wet_w(draw: &mut Draw) -> Bus {
    let count = draw.few();
    let mut bus = draw.sources(count);
    if draw.order > 1 && draw.random.below(4) == 0 {
        scale(&mut bus, |channel| max_re(draw.order, channel.isqrt()));
    }
    let wet = reverberation(&mut draw.random, &bus[0], 1).remove(0);
    let gain = match draw.random.below(2) {
        0 => 2f64.sqrt() * rms(&bus[0]) / rms(&wet),
        _ => draw.random.gain_db(-12.0, 6.0),
    };
    add(&mut bus[0], &wet, gain);
    bus
}

/// Sources panned between pairs of loudspeakers, reverberation, and bass in the LFE channel.
fn bed(draw: &mut Draw, channels: usize) -> Bus {
    const LFE: usize = 3;
    let mut bus = vec![vec![0.0; draw.frames()]; channels];
    let mains = Vec::from_iter((0..channels).filter(|&channel| channel != LFE));
    let count = 1 + draw.random.below(5);
    let signals = draw.signals(count);
    for (index, signal) in signals.iter().enumerate() {
        let angle = [45.0, draw.random.between(0.0, 90.0)][draw.random.below(2)].to_radians();
        let first = draw.random.below(mains.len()) * index.min(1);
        add(&mut bus[mains[first]], signal, angle.cos());
        add(
            &mut bus[mains[(first + 1) % mains.len()]],
            signal,
            angle.sin(),
        );
    }
    let gain = draw.random.gain_db(-20.0, 0.0) * draw.random.below(3).min(1) as f64;
    let wet = reverberation(&mut draw.random, &signals[0], mains.len());
    for (&channel, wet) in mains.iter().zip(wet) {
        add(&mut bus[channel], &wet, gain);
    }
    if let Some(lfe) = bus.get_mut(LFE) {
        *lfe = (0..4).fold(signals[0].clone(), |bass, _| low_passed(&bass, 200.0));
    }
    bus.resize(16, vec![0.0; draw.frames()]);
    if draw.random.below(2) == 0 {
        dither(&mut draw.random, &mut bus);
    }
    bus
}
