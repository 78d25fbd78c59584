//! The game thread's half of a scene.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use super::motion::Path;
use super::panner::{Group, Panner};
use super::processor::Listener;
use super::room::{RoomControl, RoomPlayer};
use super::stream::{Feed, Stream};
use super::voice::{BedFormat, Supply, Voice};
use super::{Bed, HeadSwap, Placement, Processor, SceneConfig, SceneError, Sound, Source};
use crate::design::DesignOptions;
use crate::dsp::{Latest, lock};
use crate::engine::{Decoder, DecoderConfig, DecoderControl};
use crate::eq::HeadphoneEq;
use crate::filters::Filters;
use crate::hrtf::Hrtf;
use crate::progress::Progress;
use crate::room::Room;
use crate::sh::{BATCH, HeadOrientation, Normalisation, Order};

const SOUND_RATES_HZ: RangeInclusive<f32> = 1_000.0..=768_000.0;
const ROOM_SIDES_M: RangeInclusive<f32> = 2.0..=200.0;
const DECAYS_SECONDS: RangeInclusive<f32> = 0.1..=20.0;

/// Adds sounds and moves the listener. Nothing here waits for the audio thread.
pub struct Scene {
    options: DesignOptions,
    /// Shared with the thread that loads a head.
    control: Arc<Mutex<DecoderControl>>,
    head_swap: Progress,
    listener: Arc<Listener>,
    room: RoomControl,
    arriving: rtrb::Producer<Box<Voice>>,
    leaving: rtrb::Consumer<Box<Voice>>,
    sounds: usize,
}

impl Scene {
    /// An empty scene, with the listener at the origin facing along x. Designs the head's filters.
    pub fn new(config: &SceneConfig) -> Result<(Self, Processor), SceneError> {
        let SceneConfig {
            sample_rate_hz,
            order,
            max_sounds,
            ..
        } = *config;
        let mut options = DesignOptions::new(order, sample_rate_hz);
        options.method = config.method;
        let (mut control, decoder) = Decoder::new(&DecoderConfig::new(sample_rate_hz, order))?;
        control.set_filters(&Filters::design(&config.head.compact(), &options)?)?;

        let listener = Arc::new(Listener {
            position_m: Latest::new([0.0; 3]),
            quaternion: Latest::new([1.0, 0.0, 0.0, 0.0]),
        });
        let (send, arriving) = rtrb::RingBuffer::new(max_sounds);
        let (leaving, collect) = rtrb::RingBuffer::new(max_sounds);
        let (room, room_player) = RoomPlayer::new(sample_rate_hz);
        let processor = Processor {
            decoder,
            panner: Panner::new(order, sample_rate_hz),
            room: room_player,
            groups: (0..max_sounds.div_ceil(BATCH))
                .map(|_| Group::empty())
                .collect(),
            arriving,
            leaving,
            listener: Arc::clone(&listener),
            listener_path: Path::at([0.0; 3], sample_rate_hz),
            tracked_head: config.tracked_head.clone(),
            has_played: false,
        };
        let scene = Self {
            options,
            control: Arc::new(Mutex::new(control)),
            head_swap: Progress::new(),
            listener,
            room,
            arriving: send,
            leaving: collect,
            sounds: 0,
        };
        Ok((scene, processor))
    }

    /// Starts a mono sound at a position, or at a whole [`Placement`].
    pub fn add_source(
        &mut self,
        sound: impl Sound,
        placement: impl Into<Placement>,
    ) -> Result<Source, SceneError> {
        self.add(self.supply(sound)?, None, &placement.into())
            .map(Source)
    }

    /// Starts a mono source that plays what is pushed to its [`Feed`], at a rate from 1 to 768 kHz.
    ///
    /// At the scene's rate, a block that is pushed is heard in the next one that is processed. With
    /// Doppler shift it is heard later, by its time in the air, of up to a second.
    pub fn add_stream(
        &mut self,
        sample_rate_hz: f64,
        placement: impl Into<Placement>,
    ) -> Result<(Source, Feed), SceneError> {
        SceneError::check("stream's rate in Hz", sample_rate_hz as f32, SOUND_RATES_HZ)?;
        let placement = placement.into();
        let (feed, stream) = Stream::new(sample_rate_hz, placement.fade_in_seconds);
        let source = self.add((Supply::Stream(stream), sample_rate_hz), None, &placement)?;
        Ok((Source(source), feed))
    }

    /// Starts an ambisonic sound of so many interleaved `channels`, at a gain.
    ///
    /// Orders above the scene's are left out. It is not played in the room.
    pub fn add_bed(
        &mut self,
        sound: impl Sound,
        channels: usize,
        normalisation: Normalisation,
        gain: f32,
    ) -> Result<Bed, SceneError> {
        let order = Order::fitting(channels).map(|order| order.min(normalisation.max_order()));
        if order.map(Order::channels) != Some(channels) {
            return Err(SceneError::BedChannels {
                channels,
                normalisation,
            });
        }
        let placement = Placement {
            gain,
            ..Placement::from([0.0; 3])
        };
        let format = BedFormat {
            channels,
            normalisation,
        };
        self.add(self.supply(sound)?, Some(format), &placement)
    }

    /// Moves and turns the listener smoothly. NaN and infinity are ignored.
    pub fn set_listener(&mut self, position_m: [f32; 3], orientation: HeadOrientation) {
        self.listener.position_m.set(position_m);
        self.listener.set_orientation(orientation);
        self.free_finished_sounds();
    }

    /// Fades in a quarter of a second to one of the engine's rooms, or to none, as
    /// [`set_custom_room`](Self::set_custom_room) does with that room's size and decay time.
    pub fn set_room(&mut self, room: Room) {
        let shape =
            (room.shoebox()).map(|it| (it.size_m.map(|side| side as f32), it.decay_s as f32));
        self.room.set(shape);
    }

    /// Fades to a room of 2 to 200 m along x, y and z, in which sound falls by 60 dB in
    /// `decay_seconds`, from 0.1 to 20. The room goes with the listener, and does not turn.
    ///
    /// A source's reverberation is as loud anywhere in the room, so its share grows with distance.
    pub fn set_custom_room(
        &mut self,
        size_m: [f32; 3],
        decay_seconds: f32,
    ) -> Result<(), SceneError> {
        Self::check_custom_room(size_m, decay_seconds)?;
        self.room.set(Some((size_m, decay_seconds)));
        Ok(())
    }

    /// Whether a scene would take it.
    #[doc(hidden)]
    pub fn check_custom_room(size_m: [f32; 3], decay_seconds: f32) -> Result<(), SceneError> {
        for side_m in size_m {
            SceneError::check("room's side in metres", side_m, ROOM_SIDES_M)?;
        }
        SceneError::check("decay time in seconds", decay_seconds, DECAYS_SECONDS)
    }

    /// Makes the room louder or quieter than a real one would be; 0 by default.
    ///
    /// It is clamped to [`Room::LEVELS_DB`]. NaN and infinity are ignored.
    pub fn set_room_level_db(&mut self, level_db: f32) {
        self.room.set_level_db(level_db);
    }

    /// Designs the filters of `head` in the background, and fades to them when they are ready.
    ///
    /// A newer call cancels this one.
    pub fn set_head(&mut self, head: &Hrtf) -> HeadSwap {
        let head = head.clone();
        self.swap_head(|| Ok(head))
    }

    /// Loads a SOFA file's bytes in the background, and fades to that head when it is ready.
    ///
    /// `name` is for messages. A newer call cancels this one.
    #[cfg(feature = "sofa")]
    pub fn load_head(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> HeadSwap {
        let (name, bytes) = (name.to_owned(), bytes.into());
        self.swap_head(move || Ok(Hrtf::from_bytes(&name, &bytes)?))
    }

    /// Fades to a headphone EQ, or to none.
    pub fn set_eq(&mut self, eq: Option<&HeadphoneEq>) {
        lock(&self.control).set_eq(eq);
    }

    fn swap_head(
        &mut self,
        load: impl FnOnce() -> Result<Hrtf, SceneError> + Send + 'static,
    ) -> HeadSwap {
        std::mem::take(&mut self.head_swap).cancel();
        let (options, control) = (self.options.clone(), Arc::clone(&self.control));
        HeadSwap::start(load, options, control, self.head_swap.clone())
    }

    fn supply(&self, sound: impl Sound) -> Result<(Supply, f64), SceneError> {
        let rate_hz = (sound.sample_rate_hz()).unwrap_or(self.options.sample_rate_hz);
        SceneError::check("sound's rate in Hz", rate_hz as f32, SOUND_RATES_HZ)?;
        Ok((Supply::Sound(Box::new(sound)), rate_hz))
    }

    fn add(
        &mut self,
        supply: (Supply, f64),
        bed: Option<BedFormat>,
        placement: &Placement,
    ) -> Result<Bed, SceneError> {
        placement.check()?;
        self.free_finished_sounds();
        let voice = Voice::new(supply, bed, placement, self.options.sample_rate_hz);
        let handle = Bed(Arc::clone(&voice.controls));
        let has_room = self.sounds < self.arriving.buffer().capacity();
        if !has_room || self.arriving.push(Box::new(voice)).is_err() {
            return Err(SceneError::Full(self.sounds));
        }
        self.sounds += 1;
        Ok(handle)
    }

    fn free_finished_sounds(&mut self) {
        while self.leaving.pop().is_ok() {
            self.sounds -= 1;
        }
        self.room.collect_garbage();
    }
}

impl Drop for Scene {
    fn drop(&mut self) {
        self.head_swap.cancel();
    }
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Scene")
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
