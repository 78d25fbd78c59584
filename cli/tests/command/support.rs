//! Running the command, and signals whose truth is known without it.

use std::path::PathBuf;
use std::process::Command;

pub const RATE_HZ: u32 = 48_000;

pub type Planes = Vec<Vec<f32>>;

/// A scratch folder in which the command runs.
pub struct Folder(tempfile::TempDir);

/// What the command printed.
pub struct Said {
    pub stdout: String,
    pub stderr: String,
}

impl Said {
    #[track_caller]
    pub fn mentions(&self, text: &str) -> &Self {
        assert!(
            self.stderr.contains(text),
            "no {text:?} in:\n{}",
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn omits(&self, text: &str) -> &Self {
        assert!(!self.stderr.contains(text), "{text:?} in:\n{}", self.stderr);
        self
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The sorted names of everything in the folder, hidden files included.
    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            (entries.map(|entry| entry.unwrap().file_name().into_string().unwrap())).collect();
        names.sort();
        names
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_auricle"));
        command
            .current_dir(self.0.path())
            .args(line.split_whitespace());
        command
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> Said {
        self.ends_with(0, line)
    }

    #[track_caller]
    pub fn fail(&self, line: &str) -> Said {
        self.ends_with(1, line)
    }

    #[track_caller]
    fn ends_with(&self, status: i32, line: &str) -> Said {
        let output = self.command(line).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        assert_eq!(
            output.status.code(),
            Some(status),
            "auricle {line}\n{stderr}"
        );
        Said { stdout, stderr }
    }

    /// Renders with the method that is quickest to design.
    #[track_caller]
    pub fn render(&self, input_and_options: &str) -> (Planes, Said) {
        let said = self.run(&format!("render --method ls {input_and_options} ears.wav"));
        (self.read("ears.wav"), said)
    }

    pub fn write_bytes(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read_bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Writes 32-bit float with hound.
    pub fn write(&self, name: &str, planes: &[Vec<f32>]) {
        self.write_bytes(name, hound_wav(planes, 32, hound::SampleFormat::Float));
    }

    /// Reads with hound.
    pub fn read(&self, name: &str) -> Planes {
        let mut reader = hound::WavReader::open(self.path(name)).unwrap();
        let spec = reader.spec();
        let samples: Vec<f32> = match spec.sample_format {
            hound::SampleFormat::Float => reader.samples().map(Result::unwrap).collect(),
            hound::SampleFormat::Int => (reader.samples::<i32>())
                .map(|sample| {
                    sample.unwrap() as f32 / 2f32.powi(i32::from(spec.bits_per_sample) - 1)
                })
                .collect(),
        };
        let channels = usize::from(spec.channels);
        (0..channels)
            .map(|channel| {
                samples
                    .iter()
                    .skip(channel)
                    .step_by(channels)
                    .copied()
                    .collect()
            })
            .collect()
    }
}

pub fn interleaved(planes: &[Vec<f32>]) -> impl Iterator<Item = f32> {
    (0..planes[0].len()).flat_map(move |frame| planes.iter().map(move |plane| plane[frame]))
}

pub fn hound_wav(planes: &[Vec<f32>], bits: u16, sample_format: hound::SampleFormat) -> Vec<u8> {
    let spec = hound::WavSpec {
        channels: planes.len() as u16,
        sample_rate: RATE_HZ,
        bits_per_sample: bits,
        sample_format,
    };
    let mut bytes = std::io::Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut bytes, spec).unwrap();
    for sample in interleaved(planes) {
        match sample_format {
            hound::SampleFormat::Float => writer.write_sample(sample),
            hound::SampleFormat::Int => {
                writer.write_sample((sample * 2f32.powi(i32::from(bits) - 1)) as i32)
            }
        }
        .unwrap();
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}

/// White noise within 1/8 of full scale, in values that 16 bits hold exactly.
pub fn noise(seed: u64, frames: usize) -> Vec<f32> {
    // Neighbouring seeds would give correlated noise.
    let mut random = fastrand::Rng::with_seed(fastrand::Rng::with_seed(seed).u64(..));
    (0..frames)
        .map(|_| f32::from(random.i16(-4096..4096)) / 32_768.0)
        .collect()
}

/// Different noise in every channel.
pub fn noises(channels: usize, frames: usize) -> Planes {
    (0..channels)
        .map(|channel| noise(channel as u64, frames))
        .collect()
}

pub fn panned(sound: &[f32], gains: &[f64]) -> Planes {
    (gains.iter())
        .map(|&gain| sound.iter().map(|sample| gain as f32 * sample).collect())
        .collect()
}

/// The 16 gains of order 3 in ambiX, as tables of the format give them.
pub fn sn3d_gains(azimuth_deg: f64, elevation_deg: f64) -> Vec<f64> {
    let (azimuth, (sin, cos)) = (
        azimuth_deg.to_radians(),
        elevation_deg.to_radians().sin_cos(),
    );
    let [(s1, c1), (s2, c2), (s3, c3)] = [1.0, 2.0, 3.0].map(|m: f64| (m * azimuth).sin_cos());
    let [root3, root15, root5_8, root3_8] = [3.0, 15.0, 0.625, 0.375].map(f64::sqrt);
    vec![
        1.0,
        s1 * cos,
        sin,
        c1 * cos,
        root3 / 2.0 * s2 * cos * cos,
        root3 * s1 * sin * cos,
        (3.0 * sin * sin - 1.0) / 2.0,
        root3 * c1 * sin * cos,
        root3 / 2.0 * c2 * cos * cos,
        root5_8 * s3 * cos.powi(3),
        root15 / 2.0 * s2 * sin * cos * cos,
        root3_8 * s1 * cos * (5.0 * sin * sin - 1.0),
        sin * (5.0 * sin * sin - 3.0) / 2.0,
        root3_8 * c1 * cos * (5.0 * sin * sin - 1.0),
        root15 / 2.0 * c2 * sin * cos * cos,
        root5_8 * c3 * cos.powi(3),
    ]
}

pub fn n3d_gains(azimuth_deg: f64, elevation_deg: f64) -> Vec<f64> {
    (sn3d_gains(azimuth_deg, elevation_deg)
        .into_iter()
        .enumerate())
    .map(|(acn, gain)| gain * ((2 * acn.isqrt() + 1) as f64).sqrt())
    .collect()
}

/// The Furse-Malham encoding equations, W to Q.
pub fn fuma_gains(azimuth_deg: f64, elevation_deg: f64) -> Vec<f64> {
    let (azimuth, (sin, cos)) = (
        azimuth_deg.to_radians(),
        elevation_deg.to_radians().sin_cos(),
    );
    let [(s1, c1), (s2, c2), (s3, c3)] = [1.0, 2.0, 3.0].map(|m: f64| (m * azimuth).sin_cos());
    let [half, of_l, of_n] = [0.5, 135.0 / 256.0, 27.0 / 4.0].map(f64::sqrt);
    vec![
        half,
        c1 * cos,
        s1 * cos,
        sin,
        (3.0 * sin * sin - 1.0) / 2.0,
        c1 * 2.0 * sin * cos,
        s1 * 2.0 * sin * cos,
        c2 * cos * cos,
        s2 * cos * cos,
        sin * (5.0 * sin * sin - 3.0) / 2.0,
        of_l * c1 * cos * (5.0 * sin * sin - 1.0),
        of_l * s1 * cos * (5.0 * sin * sin - 1.0),
        of_n * c2 * sin * cos * cos,
        of_n * s2 * sin * cos * cos,
        c3 * cos.powi(3),
        s3 * cos.powi(3),
    ]
}

pub fn energy(samples: &[f32]) -> f64 {
    samples
        .iter()
        .map(|&sample| f64::from(sample).powi(2))
        .sum()
}

/// Asserts equal shapes, and a difference that is so far below `expected`.
#[track_caller]
pub fn assert_nulls(actual: &[Vec<f32>], expected: &[Vec<f32>], limit_db: f64) {
    assert_eq!(
        (actual.len(), actual[0].len()),
        (expected.len(), expected[0].len())
    );
    let expected: Vec<f32> = expected.concat();
    let difference: Vec<f32> = (actual.concat().iter().zip(&expected))
        .map(|(a, b)| a - b)
        .collect();
    let null_db = 10.0 * (energy(&difference) / energy(&expected)).log10();
    assert!(null_db < limit_db, "nulls to only {null_db:.1} dB");
}

/// The sum of signals with the same shape.
pub fn mixed(parts: &[Planes]) -> Planes {
    let mut sum = parts[0].clone();
    for part in &parts[1..] {
        for (sum, sample) in sum.iter_mut().flatten().zip(part.iter().flatten()) {
            *sum += sample;
        }
    }
    sum
}

pub fn tone(frequency_hz: f64, frames: usize) -> Vec<f32> {
    let step = std::f64::consts::TAU * frequency_hz / f64::from(RATE_HZ);
    Vec::from_iter((0..frames).map(|frame| 0.1 * (step * frame as f64).sin() as f32))
}

/// Coincident cardioids on a tetrahedron: FLU, FRD, BLD and BRU.
pub fn cardioid_gains(azimuth_deg: f64, elevation_deg: f64) -> Vec<f64> {
    let [_, y, z, x, ..] = sn3d_gains(azimuth_deg, elevation_deg)[..] else {
        unreachable!()
    };
    let cosines = [x + y + z, x - y - z, -x + y - z, -x - y + z];
    Vec::from(cosines.map(|sum| 0.5 + 0.5 * sum / 3f64.sqrt()))
}
