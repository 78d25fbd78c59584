//! The game thread's half of a scene.

use std::sync::{Arc, Mutex};

use super::panner::{Group, Panner};
use super::processor::Listener;
use super::voice::{Kind, Path, Voice};
use super::{Bed, Placement, Processor, SceneConfig, SceneError, Sound, Source};
use crate::design::DesignOptions;
use crate::dsp::{Latest, lock};
use crate::engine::{Decoder, DecoderConfig, DecoderControl};
use crate::eq::HeadphoneEq;
use crate::filters::Filters;
use crate::progress::Progress;
use crate::sh::{BATCH, HeadOrientation, Normalisation, Order};

/// Adds sounds and moves the listener. Nothing here waits for the audio thread.
pub struct Scene {
    options: DesignOptions,
    /// Shared with the thread that loads a head.
    control: Arc<Mutex<DecoderControl>>,
    head_swap: Progress,
    listener: Arc<Listener>,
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
        let processor = Processor {
            decoder,
            panner: Panner::new(order),
            groups: (0..max_sounds.div_ceil(BATCH))
                .map(|_| Group::empty())
                .collect(),
            arriving,
            leaving,
            listener: Arc::clone(&listener),
            listener_path: Path::at([0.0; 3], sample_rate_hz),
            has_played: false,
        };
        let scene = Self {
            options,
            control: Arc::new(Mutex::new(control)),
            head_swap: Progress::new(),
            listener,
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
        let placement = placement.into();
        let path = Path::at(placement.position_m, self.options.sample_rate_hz);
        let kind = Kind::Source {
            path,
            distance_law: placement.distance_law,
        };
        self.add(sound, kind, &placement).map(Source)
    }

    /// Starts an ambisonic sound of so many interleaved `channels`, at a gain.
    ///
    /// Orders above the scene's are left out.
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
        self.add(
            sound,
            Kind::Bed {
                channels,
                normalisation,
            },
            &placement,
        )
    }

    /// Moves and turns the listener smoothly. NaN and infinity are ignored.
    pub fn set_listener(&mut self, position_m: [f32; 3], orientation: HeadOrientation) {
        self.listener.position_m.set(position_m);
        self.listener
            .quaternion
            .set(orientation.to_quaternion().map(|part| part as f32));
        self.free_finished_sounds();
    }

    /// Loads a SOFA file's bytes in the background, and fades to that head when it is ready.
    ///
    /// `name` is for messages. A newer call cancels this one.
    #[cfg(feature = "sofa")]
    pub fn load_head(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> super::HeadSwap {
        std::mem::take(&mut self.head_swap).cancel();
        let (options, control) = (self.options.clone(), Arc::clone(&self.control));
        super::HeadSwap::start(
            name.into(),
            bytes.into(),
            options,
            control,
            self.head_swap.clone(),
        )
    }

    /// Fades to a headphone EQ, or to none.
    pub fn set_eq(&mut self, eq: Option<&HeadphoneEq>) {
        lock(&self.control).set_eq(eq);
    }

    fn add(
        &mut self,
        sound: impl Sound,
        kind: Kind,
        placement: &Placement,
    ) -> Result<Bed, SceneError> {
        placement.check()?;
        self.free_finished_sounds();
        let voice = Voice::new(sound, kind, placement, self.options.sample_rate_hz);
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
