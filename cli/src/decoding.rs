//! From the options that describe a decoder to one that is ready to run.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use auricle::{
    Decoder, DesignOptions, Filters, HeadOrientation, HeadphoneEq, Hrtf, InputFormat, Method,
    Normalisation, Order, Room, Weighting,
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

const ROOMS: &[(&str, &str, Room)] = &[
    ("off", "No room", Room::Off),
    ("studio", "A control room, 0.25 s of decay", Room::Studio),
    ("living", "A living room, 0.45 s", Room::Living),
    ("cinema", "A cinema, 0.8 s", Room::Cinema),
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

    /// The room to listen in [default: off; for demo, studio]
    #[arg(long, value_parser = options::one_of(ROOMS), ignore_case = true)]
    room: Option<Room>,

    /// The room's level against the direct sound, from -24 to 12. Loudness is held
    #[arg(long, value_name = "DB", default_value_t = 0.0)]
    #[arg(value_parser = room_level_db, allow_hyphen_values = true)]
    room_level: f32,
}

fn room_level_db(text: &str) -> Result<f32, String> {
    let (level_db, range) = (options::finite(text)? as f32, Room::LEVELS_DB);
    let within = range.contains(&level_db).then_some(level_db);
    within.ok_or_else(|| format!("use {} to {} dB", range.start(), range.end()))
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
        self.load_with_default_room(Room::Off)
    }

    /// The same, with the room to use unless one is given.
    pub fn load_with_default_room(&self, default_room: Room) -> Result<Designer<'_>> {
        let room = self.room.unwrap_or(default_room);
        if room == Room::Off && self.room_level != 0.0 {
            console::warn("--room-level does nothing without a room; add --room studio");
        }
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
            head: self.head.load(Hrtf::compact)?,
            eq: self.eq.as_deref().map(load_eq).transpose()?,
            room,
            adaptive: false,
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
    /// The room of the decoders that it makes from now on.
    pub room: Room,
    /// Whether its decoders are adaptive. Set it before the first is made.
    pub adaptive: bool,
    designs: Vec<Filters>,
}

impl Designer<'_> {
    pub fn head(&self) -> &Hrtf {
        &self.head
    }

    /// A decoder of ambisonics.
    pub fn decoder(
        &mut self,
        order: Order,
        sample_rate_hz: f64,
        normalisation: Normalisation,
        orientation: HeadOrientation,
    ) -> Result<Decoder> {
        let format = InputFormat::default();
        self.decoder_for(format, order, sample_rate_hz, normalisation, orientation)
    }

    /// A decoder whose very first sample already has every setting, the room and EQ included.
    pub fn decoder_for(
        &mut self,
        format: InputFormat,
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
        control.set_input(format)?;
        control.set_room(self.room);
        decoder.set_room_level_db(self.options.room_level);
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
        design.adaptive = self.adaptive && Decoder::ADAPTIVE_ORDERS.contains(&order);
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

/// Writes so many frames of what still rings in the room and the filters after the input has ended.
pub(crate) fn write_tail(
    decoder: &mut Decoder,
    mut frames_left: usize,
    writer: &mut Writer,
) -> Result<()> {
    let no_input: [&[f32]; 0] = [];
    while frames_left > 0 {
        let frames = frames_left.min(BLOCK_FRAMES);
        let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
        decoder.process(&no_input, &mut left, &mut right);
        writer.write(&[left, right])?;
        frames_left -= frames;
    }
    Ok(())
}
