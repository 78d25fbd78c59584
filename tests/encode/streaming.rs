//! What every encoder promises of time: any block lengths, and a latency that it states truly.

use auricle::encode::{
    ArrayEncoder, EncodeError, EncodeOptions, FieldEncoder, Grid, MicrophoneArray, SourceEncoder,
    Trajectory, Waypoint,
};
use auricle::{Cancelled, Order, Progress};

const FRAMES: usize = 3000;
const CHANNELS: usize = 16;

type Process = Box<dyn FnMut(&[&[f32]], &mut [Vec<f32>])>;

fn options() -> EncodeOptions {
    EncodeOptions::new(Order::new(3).unwrap(), 8000.0)
}

fn sphere(radius_m: f64) -> Vec<[f64; 3]> {
    let array = MicrophoneArray::preset("em32").unwrap();
    let capsules = array.capsules().iter();
    capsules
        .map(|capsule| capsule.to_vector().map(|part| part * radius_m))
        .collect()
}

/// Each kind of encoder, fresh, with its number of inputs and its latency.
fn encoders() -> Vec<(usize, usize, Process)> {
    let path = Trajectory::new(&[
        Waypoint::new(0.0, 10.0, -5.0),
        Waypoint::new(0.2, 130.0, 40.0),
    ])
    .unwrap();
    let sources = [
        SourceEncoder::plane_wave(path.clone(), &options()),
        SourceEncoder::near_field(path, 0.7, &options()),
    ];
    let grids = [
        Grid::volume(&[sphere(0.03), sphere(0.07)].concat()),
        Grid::sphere(&sphere(0.05)),
        Grid::two_layers(&sphere(0.048), &sphere(0.052)),
    ];
    let mut encoders: Vec<(_, _, Process)> = Vec::new();
    for mut source in sources.map(Result::unwrap) {
        let latency_frames = source.latency_frames();
        encoders.push((
            1,
            latency_frames,
            Box::new(move |input, output| source.process(input[0], output)),
        ));
    }
    let mut array =
        ArrayEncoder::new(&MicrophoneArray::preset("zm1").unwrap(), &options()).unwrap();
    encoders.push((
        19,
        array.latency_frames(),
        Box::new(move |input, output| array.process(input, output)),
    ));
    for grid in grids.map(Result::unwrap) {
        let mut field = FieldEncoder::new(&grid, &options()).unwrap();
        let latency_frames = field.latency_frames();
        encoders.push((
            grid.inputs(),
            latency_frames,
            Box::new(move |input, output| field.process(input, output)),
        ));
    }
    encoders
}

fn run(process: &mut Process, input: &[Vec<f32>], block_lengths: &[usize]) -> Vec<Vec<f32>> {
    let mut whole = vec![Vec::new(); CHANNELS];
    for &length in block_lengths.iter().cycle() {
        let start = whole[0].len();
        if start == FRAMES {
            break;
        }
        let end = FRAMES.min(start + length);
        let block: Vec<_> = input.iter().map(|channel| &channel[start..end]).collect();
        let mut output = vec![vec![f32::NAN; end - start]; CHANNELS];
        process(&block, &mut output);
        whole
            .iter_mut()
            .zip(output)
            .for_each(|(whole, part)| whole.extend(part));
    }
    whole
}

#[test]
fn block_lengths_do_not_matter() {
    for (kind, ((inputs, _, mut at_once), (.., mut in_pieces))) in
        encoders().into_iter().zip(encoders()).enumerate()
    {
        let sample = |at: usize| (0.37 * (at * at) as f64).sin() as f32;
        let input: Vec<Vec<_>> = (0..inputs)
            .map(|channel| (channel * FRAMES..).take(FRAMES).map(sample).collect())
            .collect();
        let expected = run(&mut at_once, &input, &[FRAMES]).concat();
        let actual = run(&mut in_pieces, &input, &[1, 0, 31, 700, 64, 5]).concat();
        let peak = expected
            .iter()
            .fold(0.0, |peak, sample| sample.abs().max(peak));
        assert!(peak > 0.5, "encoder {kind}");
        for (actual, expected) in actual.iter().zip(&expected) {
            assert!((actual - expected).abs() < 1e-5 * peak, "encoder {kind}");
        }
    }
}

/// A slow rise and fall of pressure at the origin, plus so much of its derivatives by the second.
fn swell([plain, of_slope, of_curvature]: [f64; 3]) -> Vec<f32> {
    const WIDTH_S: f64 = 0.0075;
    let sample = |frame: usize| {
        let t = (frame as f64 - 300.0) / 8000.0 / WIDTH_S;
        let (slope, curvature) = (-2.0 * t / WIDTH_S, (4.0 * t * t - 2.0) / WIDTH_S.powi(2));
        ((plain + of_slope * slope + of_curvature * curvature) * (-t * t).exp()) as f32
    };
    (0..FRAMES).map(sample).collect()
}

#[test]
fn a_slow_swell_of_pressure_is_w_at_the_stated_latency() {
    // The first terms of a standing wave: j₀(kr) is 1 - (kr)² / 6.
    let pressure_at = |radius_m: f64| swell([1.0, 0.0, (radius_m / 343.0).powi(2) / 6.0]);
    let velocity = swell([0.0, -0.05 / (3.0 * 1.2 * 343.0 * 343.0), 0.0]);
    let swell = pressure_at(0.0);
    let halves = [
        [swell.clone(), swell.clone()],
        [swell.clone(), swell.clone()],
        [swell.clone(), swell.clone()],
        [pressure_at(0.03), pressure_at(0.07)],
        [pressure_at(0.05), velocity],
        [pressure_at(0.048), pressure_at(0.052)],
    ];
    for (kind, (inputs, latency_frames, mut process)) in encoders().into_iter().enumerate() {
        let input: Vec<_> = (0..inputs)
            .map(|channel| halves[kind][2 * channel / inputs].clone())
            .collect();
        let output = run(&mut process, &input, &[512]);
        for (w, pressure) in output[0][latency_frames..].iter().zip(&swell) {
            assert!(
                (w - pressure).abs() < 2e-3,
                "encoder {kind}: {w} for {pressure}"
            );
        }
    }
}

#[test]
fn a_design_can_be_watched_and_cancelled() {
    let (grid, progress) = (Grid::sphere(&sphere(0.05)).unwrap(), Progress::new());
    assert!(FieldEncoder::with_progress(&grid, &options(), &progress).is_ok());
    assert_eq!(progress.fraction(), 1.0);
    progress.cancel();
    let cancelled = FieldEncoder::with_progress(&grid, &options(), &progress);
    assert_eq!(cancelled.err(), Some(EncodeError::Cancelled(Cancelled)));
}
