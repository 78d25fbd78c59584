//! The settings that take too long to make on the audio thread.

use std::sync::{Arc, Mutex};

use auricle::internal::lock;
use auricle::scene::{HeadSwap, Processor, Scene, SceneConfig, SceneError};
use auricle::tracking::TrackedHead;
use auricle::{HeadphoneEq, Hrtf, Method, Order, Room};

/// A [`BinauralNode`](crate::BinauralNode)'s room, head and EQ, from any thread but the audio thread.
///
/// Firewheel's `node_state` gives it, and clones share it. The setters are those of a [`Scene`].
/// They work before the stream starts, and hold through a change of sample rate.
#[derive(Debug, Clone)]
pub struct BinauralState {
    settings: Arc<Mutex<Settings>>,
    tracked_head: TrackedHead,
}

#[derive(Debug)]
struct Settings {
    config: SceneConfig,
    room: Room,
    /// It stands in for `room`.
    custom_room: Option<([f32; 3], f32)>,
    room_level_db: f32,
    eq: Option<HeadphoneEq>,
    /// `None` until the stream starts.
    scene: Option<Scene>,
}

impl BinauralState {
    pub(crate) fn new(order: Order, method: Method) -> Self {
        let (mut config, tracked_head) = (SceneConfig::new(0.0), TrackedHead::new());
        (config.order, config.method, config.max_sounds) = (order, method, 0);
        config.tracked_head = Some(tracked_head.clone());
        let settings = Settings {
            config,
            room: Room::Off,
            custom_room: None,
            room_level_db: 0.0,
            eq: None,
            scene: None,
        };
        Self {
            settings: Arc::new(Mutex::new(settings)),
            tracked_head,
        }
    }

    /// A processor with all that was set so far, which later settings go to.
    pub(crate) fn start(&self, sample_rate_hz: f64) -> Result<Processor, SceneError> {
        let mut settings = lock(&self.settings);
        settings.config.sample_rate_hz = sample_rate_hz;
        let (mut scene, processor) = Scene::new(&settings.config)?;
        match settings.custom_room {
            Some((size_m, decay_seconds)) => scene.set_custom_room(size_m, decay_seconds)?,
            None => scene.set_room(settings.room),
        }
        scene.set_room_level_db(settings.room_level_db);
        scene.set_eq(settings.eq.as_ref());
        settings.scene = Some(scene);
        Ok(processor)
    }

    /// See [`Scene::set_room`].
    pub fn set_room(&self, room: Room) {
        let mut settings = lock(&self.settings);
        (settings.room, settings.custom_room) = (room, None);
        settings.scene.iter_mut().for_each(|it| it.set_room(room));
    }

    /// See [`Scene::set_custom_room`]. The size is along x, y and z: width, height and depth.
    pub fn set_custom_room(&self, size_m: [f32; 3], decay_seconds: f32) -> Result<(), SceneError> {
        let [width_m, height_m, depth_m] = size_m;
        let size_m = [depth_m, width_m, height_m];
        Scene::check_custom_room(size_m, decay_seconds)?;
        let mut settings = lock(&self.settings);
        settings.custom_room = Some((size_m, decay_seconds));
        (settings.scene.iter_mut()).try_for_each(|it| it.set_custom_room(size_m, decay_seconds))
    }

    /// See [`Scene::set_room_level_db`].
    pub fn set_room_level_db(&self, level_db: f32) {
        let mut settings = lock(&self.settings);
        if level_db.is_finite() {
            settings.room_level_db = level_db;
            (settings.scene.iter_mut()).for_each(|it| it.set_room_level_db(level_db));
        }
    }

    /// See [`Scene::set_head`]. `None` before the stream starts: it will then start with this head.
    pub fn set_head(&self, head: &Hrtf) -> Option<HeadSwap> {
        let mut settings = lock(&self.settings);
        settings.config.head = head.clone();
        settings.scene.as_mut().map(|it| it.set_head(head))
    }

    /// See [`Scene::set_eq`].
    pub fn set_eq(&self, eq: Option<&HeadphoneEq>) {
        let mut settings = lock(&self.settings);
        settings.eq = eq.cloned();
        settings.scene.iter_mut().for_each(|it| it.set_eq(eq));
    }

    /// The head on the listener's body. Give it to a [`UdpTracker`](auricle::tracking::UdpTracker).
    pub fn tracked_head(&self) -> &TrackedHead {
        &self.tracked_head
    }
}
