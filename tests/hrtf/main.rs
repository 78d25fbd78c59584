//! Heads, headphone EQ and the error measures, through the public API.
//!
//! The many forms of SOFA file are in `tests/python/test_hrtf.py`, which has independent writers.

mod damage;
mod eq_fir;
mod eq_guard;
mod eq_stored;
mod eq_text;
mod heads;
mod measures;

use std::f64::consts::TAU;

use auricle::{Decoder, Filters, HeadphoneEq, Order};

/// Made-up responses from six directions, written by h5py.
const SIX_DIRECTIONS: &[u8] = include_bytes!("fixtures/six-directions.sofa");

const AUTOEQ: &str = "Preamp: -6.5 dB
Filter 1: ON LSC Fc 105 Hz Gain 5.5 dB Q 0.70
Filter 2: ON PK Fc 1250 Hz Gain -3.2 dB Q 1.41
Filter 3: ON HSC Fc 10000 Hz Gain 2.5 dB Q 0.70
";

fn eq(bytes: impl AsRef<[u8]>) -> HeadphoneEq {
    HeadphoneEq::from_bytes("eq", bytes.as_ref()).unwrap()
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    let error = HeadphoneEq::from_bytes("eq", bytes.as_ref()).unwrap_err();
    error.to_string()
}

/// What the ears get from a click, through the engine and filters that do nothing.
fn played(eq: &HeadphoneEq, rate_hz: f64) -> [Vec<f32>; 2] {
    let filters = Filters::from_responses(Order::MIN, rate_hz, vec![1.0, 1.0]).unwrap();
    let (mut control, mut decoder) = Decoder::from_filters(&filters);
    control.set_eq(Some(eq));
    let mut click = vec![0.0; rate_hz as usize / 4];
    let (mut left, mut right) = (click.clone(), click.clone());
    click[0] = 1.0;
    decoder.process(&[click], &mut left, &mut right);
    [left, right]
}

fn gain_db(response: &[f32], hertz: f64, rate_hz: f64) -> f64 {
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (tap, &sample) in response.iter().enumerate() {
        let (sin, cos) = (TAU * hertz * tap as f64 / rate_hz).sin_cos();
        real += cos * f64::from(sample);
        imaginary += sin * f64::from(sample);
    }
    20.0 * real.hypot(imaginary).log10()
}

#[track_caller]
fn assert_near(got: f64, wanted: f64, margin: f64) {
    assert!((got - wanted).abs() <= margin, "{got} is not {wanted}");
}

/// A WAV file from hound, with a plane for each channel. 32 bits are floats.
fn wav(planes: &[&[f32]], rate_hz: u32, bits: u16) -> Vec<u8> {
    let spec = hound::WavSpec {
        channels: planes.len() as u16,
        sample_rate: rate_hz,
        bits_per_sample: bits,
        sample_format: match bits {
            32 => hound::SampleFormat::Float,
            _ => hound::SampleFormat::Int,
        },
    };
    let mut bytes = std::io::Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut bytes, spec).unwrap();
    for sample in (0..planes[0].len()).flat_map(|frame| planes.iter().map(move |p| p[frame])) {
        match bits {
            32 => writer.write_sample(sample),
            _ => writer.write_sample((sample * 2f32.powi(i32::from(bits) - 1)).round() as i32),
        }
        .unwrap();
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}
