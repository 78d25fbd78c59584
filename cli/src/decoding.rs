//! From the options that describe a decoder to one that is ready to run.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use auricle::{
    Decoder, DesignOptions, Filters, HeadOrientation, HeadphoneEq, Hrtf, Method, Normalisation,
    Order, Weighting,
};

use crate::audio::{BLOCK_FRAMES, Writer};
use crate::options::{self, HeadOption};
use crate::{console, piped, progress};

/// The order of `demo` and `filters`, unless the user gives one: that of the plugin's usual bus.
pub(crate) const DEFAULT_ORDER: Order = match Order::new(4) {
    Ok(order) => order,
    Err(_) => unreachable!(),
};

const WEIGHTINGS: &[(&str, &str, Weighting)] = &[
    ("none", "Every order in full", Weighting::None),
    ("max-re", "Most energy towards the source", Weighting::MaxRe),
    (
        "in-phase",
        "Nothing from the opposite side",
        Weighting::InPhase,
    ),
];

/// The options of every subcommand that decodes to the ears.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Decoder")]
pub(crate) struct DecoderOptions {
    #[command(flatten)]
    head: HeadOption,

    /// How the filters are designed
    #[arg(long, value_parser = options::method(), ignore_case = true, default_value = "perceptual")]
    method: Method,

    /// Taper the higher orders (with --method ls or speakers)
    #[arg(long, value_parser = options::one_of(WEIGHTINGS), ignore_case = true, default_value = "none")]
    weighting: Weighting,

    /// Match the head's level and coherence in a diffuse field (with --method magls)
    #[arg(long)]
    covariance: bool,

    /// Length of the filters [default: 256 at 48 kHz, in proportion at other rates]
    #[arg(long, value_name = "N")]
    taps: Option<usize>,

    /// Use the head as measured: no diffuse-field equalisation, bass extension or set loudness
    #[arg(long)]
    raw: bool,

    /// Headphone EQ: AutoEq or Equalizer APO text, or a FIR in a WAV file
    #[arg(long, value_name = "FILE")]
    eq: Option<PathBuf>,
}

impl DecoderOptions {
    /// The files that these options read.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.head.sofa, &self.eq]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
    }

    /// Loads the head and the EQ, and prints their warnings.
    pub fn load(&self) -> Result<Designer<'_>> {
        let method = self.method;
        ensure!(
            self.weighting == Weighting::None
                || [Method::Ls, Method::Speakers].contains(&self.method),
            "--weighting is not an option of {method}; add --method ls or --method speakers"
        );
        ensure!(
            !self.covariance || self.method == Method::MagLs,
            "--covariance is not an option of {method}; add --method magls"
        );
        Ok(Designer {
            options: self,
            // The form that the plugin plays, so that both get the same filters.
            head: self.head.load()?.compact(),
            eq: self.eq.as_deref().map(load_eq).transpose()?,
            designs: Vec::new(),
        })
    }
}

fn load_eq(path: &Path) -> Result<HeadphoneEq> {
    /// More than any EQ has.
    const MAX_PIPED_BYTES: u64 = 16 << 20;
    let eq = if piped::is_inherited(path) {
        let name = path.display().to_string();
        let bytes = piped::read(path, MAX_PIPED_BYTES).with_context(|| name.clone())?;
        HeadphoneEq::from_bytes(&name, &bytes)?
    } else {
        HeadphoneEq::from_path(path)?
    };
    for warning in eq.warnings() {
        console::warn(format_args!("{}: {warning}", path.display()));
    }
    Ok(eq)
}

/// Makes decoders, designing only once for each order and rate.
pub(crate) struct Designer<'a> {
    options: &'a DecoderOptions,
    head: Hrtf,
    eq: Option<HeadphoneEq>,
    designs: Vec<Filters>,
}

impl Designer<'_> {
    pub fn head(&self) -> &Hrtf {
        &self.head
    }

    /// A decoder whose very first sample already has every setting, the EQ included.
    pub fn decoder(
        &mut self,
        order: Order,
        sample_rate_hz: f64,
        normalisation: Normalisation,
        orientation: HeadOrientation,
    ) -> Result<Decoder> {
        if let Some(eq) = &self.eq {
            eq.check_at(sample_rate_hz)?;
        }
        let (mut control, mut decoder) =
            Decoder::from_filters(&self.filters(order, sample_rate_hz)?);
        control.set_eq(self.eq.as_ref());
        decoder.reset();
        decoder.set_normalisation(normalisation);
        decoder.set_orientation(orientation);
        Ok(decoder)
    }

    fn filters(&mut self, order: Order, sample_rate_hz: f64) -> Result<Filters> {
        let fits = |it: &&Filters| it.order() == order && it.sample_rate_hz() == sample_rate_hz;
        if let Some(filters) = self.designs.iter().find(fits) {
            return Ok(filters.clone());
        }
        let mut design = DesignOptions::new(order, sample_rate_hz);
        design.method = self.options.method;
        design.weighting = self.options.weighting;
        design.covariance = self.options.covariance;
        design.taps = self.options.taps;
        design.raw = self.options.raw;
        let filters = progress::watch("Designing filters", |progress| {
            Filters::design_with_progress(&self.head, &design, progress)
        })?;
        console::note(format_args!(
            "Designed {} filters from {}: order {order}, {} taps at {sample_rate_hz} Hz",
            design.method,
            self.head.name(),
            filters.taps()
        ));
        self.designs.push(filters.clone());
        Ok(filters)
    }
}

/// Writes what still rings in the filters after the input has ended.
pub(crate) fn write_tail(decoder: &mut Decoder, writer: &mut Writer) -> Result<()> {
    let no_input: [&[f32]; 0] = [];
    let mut frames_left = decoder.tail_frames();
    while frames_left > 0 {
        let frames = frames_left.min(BLOCK_FRAMES);
        let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
        decoder.process(&no_input, &mut left, &mut right);
        writer.write(&[left, right])?;
        frames_left -= frames;
    }
    Ok(())
}
