//! Options that several subcommands share, and parsers for their values.

use std::path::{Path, PathBuf};

use anyhow::Result;
use auricle::{Hrtf, HrtfWarning, Method, Normalisation, Order};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::audio::{Picture, SampleFormat, Spec, Writer};
use crate::console;

/// Whose ears to use.
#[derive(Debug, Clone, clap::Args)]
pub struct HeadOption {
    /// The head, as a SOFA file [default: the built-in MIT KEMAR]
    #[arg(long, value_name = "FILE")]
    pub sofa: Option<PathBuf>,

    /// Exchange the head's ears, for a SOFA file that sounds mirrored
    #[arg(long)]
    swap_ears: bool,
}

impl HeadOption {
    /// Loads the head, and prints its warnings. `form` applies before the ears are swapped.
    pub fn load(&self, form: impl FnOnce(&Hrtf) -> Hrtf) -> Result<Hrtf> {
        let file = self.sofa.as_ref().map(Hrtf::from_path).transpose()?;
        let mut head = form(&file.unwrap_or_else(Hrtf::built_in));
        if self.swap_ears {
            head = head.with_ears_swapped();
        }
        let name = self
            .sofa
            .as_deref()
            .unwrap_or(Path::new(head.name()))
            .display();
        for warning in head.warnings() {
            console::warn(match warning {
                HrtfWarning::EarsSwapped if self.swap_ears => {
                    format!("{name}: --swap-ears makes this head sound mirrored; leave it out")
                }
                _ => format!("{name}: {warning}"),
            });
        }
        Ok(head)
    }
}

/// How an audio file is written.
#[derive(Debug, Clone, Copy, Default, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputOptions {
    /// Sample format
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    pub format: SampleFormat,

    /// Gain in decibels
    #[arg(long, value_name = "DB", default_value_t = 0.0)]
    #[arg(value_parser = gain_db, allow_hyphen_values = true)]
    pub gain: f64,
}

impl OutputOptions {
    /// Starts a WAV or CAF file. `normalisation` is what to mark it as, if it is ambisonic.
    pub fn create(
        &self,
        path: &Path,
        channels: usize,
        sample_rate_hz: f64,
        normalisation: Option<Normalisation>,
    ) -> Result<Writer> {
        let spec = Spec {
            channels,
            sample_rate_hz,
            format: self.format,
            normalisation,
        };
        Writer::create(path, spec, self.gain)
    }

    /// Starts a stereo file, which is a video if there is a picture and the name is a video's.
    pub fn create_over(
        &self,
        picture: Option<Picture>,
        path: &Path,
        sample_rate_hz: f64,
    ) -> Result<Writer> {
        let spec = Spec {
            channels: 2,
            sample_rate_hz,
            format: self.format,
            normalisation: None,
        };
        Writer::create_over(picture, path, spec, self.gain)
    }
}

/// Parses one of a few names, in any letter case. Each comes with its line of help and its value.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, &'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let names = (choices.iter()).map(|(name, help, _)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(names).try_map(move |given| {
        (choices.iter())
            .find(|(name, ..)| name.eq_ignore_ascii_case(&given))
            .map(|&(.., value)| value)
            .ok_or("not one of the possible values")
    })
}

/// Parses `n3d`, `sn3d` or `fuma`.
pub fn normalisation() -> impl TypedValueParser<Value = Normalisation> {
    one_of(&[
        ("n3d", "ACN order, N3D scaling", Normalisation::N3d),
        (
            "sn3d",
            "ACN order, SN3D scaling (ambiX)",
            Normalisation::Sn3d,
        ),
        ("fuma", "Furse-Malham, up to order 3", Normalisation::Fuma),
    ])
}

/// Parses the name of a design method.
pub fn method() -> impl TypedValueParser<Value = Method> {
    one_of(&[
        (
            "perceptual",
            "Optimised for what ears judge: the most accurate",
            Method::Perceptual,
        ),
        ("magls", "Magnitude least squares", Method::MagLs),
        ("ls", "Plain least squares", Method::Ls),
        ("speakers", "Virtual loudspeakers", Method::Speakers),
    ])
}

/// Parses an ambisonic order.
pub fn order(text: &str) -> Result<Order, String> {
    (text.parse().ok())
        .and_then(|order| Order::new(order).ok())
        .ok_or_else(|| format!("give a whole number from {} to {}", Order::MIN, Order::MAX))
}

/// Parses a number that is neither NaN nor infinite. Use it with `allow_hyphen_values`.
pub fn finite(text: &str) -> Result<f64, String> {
    (text.parse().ok())
        .filter(|number: &f64| number.is_finite())
        .ok_or_else(|| "give a number, such as 30 or -12.5".to_owned())
}

/// Parses a gain. Use it with `allow_hyphen_values`.
pub fn gain_db(text: &str) -> Result<f64, String> {
    const LIMIT_DB: f64 = 200.0;
    Some(finite(text)?)
        .filter(|gain_db| gain_db.abs() <= LIMIT_DB)
        .ok_or_else(|| format!("give a gain from -{LIMIT_DB} to {LIMIT_DB} dB"))
}
