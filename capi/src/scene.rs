//! The game thread's half of a scene.

use std::mem::MaybeUninit;

use auricle::scene::{Axes, HeadSwap, Scene, SceneConfig};

use crate::arguments::{Slot, answer, finite, given, within};
use crate::choices::{self, auricle_axes, auricle_method, auricle_normalisation, auricle_room};
use crate::clip::auricle_clip;
use crate::feed::auricle_feed;
use crate::files::{auricle_eq, auricle_head};
use crate::geometry::{auricle_quaternion, auricle_vector};
use crate::growable::{self, Growable};
use crate::placement::auricle_placement;
use crate::processor::auricle_processor;
use crate::source::{auricle_bed, auricle_source};
use crate::status::{Failure, auricle_status, free, guard};
use crate::tracker::auricle_tracker;

/// What a scene is built with.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct auricle_scene_config {
    pub size: usize,
    /// The output's rate, from 8000 to 384000; 48000 by default.
    pub sample_rate_hz: f64,
    /// The head to start with. NULL, the default, is the built-in one.
    pub head: *const auricle_head,
    /// A tracker to follow. NULL, the default, is none.
    pub tracker: *const auricle_tracker,
    /// The order of the mix, from 0 to 7; 3 by default. Higher is sharper, and costs more.
    pub order: u32,
    /// How many sources and beds may play at once, from 1 to 65536; 256 by default.
    pub max_sounds: u32,
    pub method: auricle_method,
    pub axes: auricle_axes,
}

// SAFETY: It is `repr(C)`, and holds its size and then numbers and raw pointers.
unsafe impl Growable for auricle_scene_config {
    const NAME: &str = "auricle_scene_config";

    fn defaults() -> Self {
        Self {
            size: size_of::<Self>(),
            sample_rate_hz: 48_000.0,
            head: std::ptr::null(),
            tracker: std::ptr::null(),
            order: 3,
            max_sounds: 256,
            method: choices::AURICLE_METHOD_PERCEPTUAL,
            axes: choices::AURICLE_AXES_Z_UP_RIGHT_HANDED,
        }
    }
}

/// Sounds around a listener: the game thread's half.
pub struct auricle_scene {
    /// Dropping it cancels the head on its way, so it comes before `head_swaps`, which waits for that.
    scene: Scene,
    head_swaps: HeadSwaps,
    axes: Option<Axes>,
    sample_rate_hz: f64,
}

/// Oldest first. No thread outlives the scene, since an editor may then unload the library.
#[derive(Default)]
struct HeadSwaps(Vec<HeadSwap>);

impl Drop for HeadSwaps {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|swap| drop(swap.wait()));
    }
}

/// [any] Fills in the defaults. `size` is sizeof(auricle_scene_config).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_scene_config_init(
    config: *mut auricle_scene_config,
    size: usize,
) -> auricle_status {
    // SAFETY: The caller's struct has `size` bytes.
    guard(|| unsafe { growable::init("config", config, size) })
}

/// [any] An empty scene, with the listener at the origin facing ahead, and its half for the audio
/// thread. It designs the head's filters, so call it while the game loads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_scene_new(
    config: *const auricle_scene_config,
    scene: Option<&mut MaybeUninit<*mut auricle_scene>>,
    processor: Option<&mut MaybeUninit<*mut auricle_processor>>,
) -> auricle_status {
    guard(|| {
        let slots = (Slot::new("scene", scene), Slot::new("processor", processor));
        let slots = (slots.0?, slots.1?);
        // SAFETY: The caller's struct is as large as it says.
        let wanted = unsafe { growable::read("config", config) }?;
        // SAFETY: Each is null or a handle that has not been freed.
        let (head, tracker) = unsafe { (wanted.head.as_ref(), wanted.tracker.as_ref()) };
        let mut config = SceneConfig::new(wanted.sample_rate_hz);
        config.order = choices::order(wanted.order)?;
        config.max_sounds = within("max_sounds", wanted.max_sounds, 1..=1 << 16)? as usize;
        config.method = choices::method(wanted.method)?;
        config.head = head.map_or(config.head, |it| it.head.clone());
        config.tracked_head = tracker.map(|it| it.head.clone());
        let axes = choices::axes(wanted.axes)?;
        let (scene, processor) = Scene::new(&config)?;
        slots.1.fill(auricle_processor(processor))?;
        slots.0.fill(auricle_scene {
            scene,
            head_swaps: HeadSwaps::default(),
            axes,
            sample_rate_hz: config.sample_rate_hz,
        })
    })
}

/// [game] Starts a mono clip, once or `looped`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_scene_add_source(
    scene: Option<&mut auricle_scene>,
    clip: Option<&auricle_clip>,
    looped: i32,
    placement: *const auricle_placement,
    source: Option<&mut MaybeUninit<*mut auricle_source>>,
) -> auricle_status {
    guard(|| {
        let slot = Slot::new("source", source)?;
        let (handle, clip) = (given("scene", scene)?, given("clip", clip)?);
        if clip.channels != 1 {
            let channels = clip.channels;
            return Err(Failure::argument(format_args!(
                "the clip has {channels} channels; give a source 1, or add it as a bed"
            )));
        }
        // SAFETY: The caller's struct is as large as it says.
        let placement = unsafe { growable::read("placement", placement) }?.to_scene(handle.axes);
        let source = Some(handle.scene.add_source(clip.play(looped)?, placement)?);
        slot.fill(auricle_source {
            source,
            axes: handle.axes,
        })
    })
}

/// [game] Starts a mono source that plays what is pushed to `feed`, at a rate from 1000 to 768000.
/// At the scene's rate, a block that is pushed is heard in the next one that is processed. With
/// Doppler shift it is heard later, by its time in the air, of up to a second.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_scene_add_stream(
    scene: Option<&mut auricle_scene>,
    sample_rate_hz: f64,
    placement: *const auricle_placement,
    source: Option<&mut MaybeUninit<*mut auricle_source>>,
    feed: Option<&mut MaybeUninit<*mut auricle_feed>>,
) -> auricle_status {
    guard(|| {
        let slots = (Slot::new("source", source), Slot::new("feed", feed));
        let (slots, handle) = ((slots.0?, slots.1?), given("scene", scene)?);
        // SAFETY: The caller's struct is as large as it says.
        let placement = unsafe { growable::read("placement", placement) }?.to_scene(handle.axes);
        let (source, feed) = handle.scene.add_stream(sample_rate_hz, placement)?;
        slots.1.fill(auricle_feed(feed))?;
        slots.0.fill(auricle_source {
            source: Some(source),
            axes: handle.axes,
        })
    })
}

/// [game] Starts an ambisonic clip, once or `looped`. Orders above the scene's are left out, and it
/// is not played in the room.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_scene_add_bed(
    scene: Option<&mut auricle_scene>,
    clip: Option<&auricle_clip>,
    looped: i32,
    normalisation: auricle_normalisation,
    gain: f32,
    bed: Option<&mut MaybeUninit<*mut auricle_bed>>,
) -> auricle_status {
    guard(|| {
        let slot = Slot::new("bed", bed)?;
        let (scene, clip) = (&mut given("scene", scene)?.scene, given("clip", clip)?);
        let normalisation = choices::normalisation(normalisation)?;
        let bed = scene.add_bed(clip.play(looped)?, clip.channels, normalisation, gain)?;
        slot.fill(auricle_bed(Some(bed)))
    })
}

/// [game] Moves and turns the listener smoothly, and frees the sounds that have ended.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_scene_set_listener(
    scene: Option<&mut auricle_scene>,
    position_m: auricle_vector,
    orientation: auricle_quaternion,
) -> auricle_status {
    guard(|| {
        let handle = given("scene", scene)?;
        let position_m = position_m.to_scene(handle.axes);
        for part_m in position_m {
            finite("position_m", part_m)?;
        }
        handle
            .scene
            .set_listener(position_m, orientation.to_scene(handle.axes)?);
        Ok(())
    })
}

/// [game] Fades to a room, or to none. A source's share of it grows with distance.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_scene_set_room(
    scene: Option<&mut auricle_scene>,
    room: auricle_room,
) -> auricle_status {
    guard(|| {
        given("scene", scene)?.scene.set_room(choices::room(room)?);
        Ok(())
    })
}

/// [game] Fades to a room of 2 to 200 m along each axis, in which sound falls by 60 dB in
/// `decay_seconds`, from 0.1 to 20. The room goes with the listener, and does not turn.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_scene_set_custom_room(
    scene: Option<&mut auricle_scene>,
    size_m: auricle_vector,
    decay_seconds: f32,
) -> auricle_status {
    guard(|| {
        let handle = given("scene", scene)?;
        // Sides change places with the axes, and keep their signs.
        let signs = auricle_vector::new([1.0; 3]).to_scene(handle.axes);
        let size_m = size_m.to_scene(handle.axes);
        let size_m = [0, 1, 2].map(|axis| signs[axis] * size_m[axis]);
        Ok(handle.scene.set_custom_room(size_m, decay_seconds)?)
    })
}

/// [game] Makes the room louder or quieter than a real one would be: from -24 to 12; 0 by default.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_scene_set_room_level_db(
    scene: Option<&mut auricle_scene>,
    level_db: f32,
) -> auricle_status {
    guard(|| {
        let scene = &mut given("scene", scene)?.scene;
        scene.set_room_level_db(choices::room_level_db(level_db)?);
        Ok(())
    })
}

/// [game] Returns at once, designs the head's filters on a thread of its own, and fades to them when
/// they are ready. A newer call cancels this one.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_scene_set_head(
    scene: Option<&mut auricle_scene>,
    head: Option<&auricle_head>,
) -> auricle_status {
    guard(|| {
        let (handle, head) = (given("scene", scene)?, given("head", head)?);
        let swaps = &mut handle.head_swaps.0;
        drop(HeadSwaps(
            swaps.extract_if(.., |it| it.is_finished()).collect(),
        ));
        swaps.push(handle.scene.set_head(&head.head));
        Ok(())
    })
}

/// [game] Gives 1 if auricle_scene_wait_for_head would return at once.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_scene_is_head_finished(
    scene: Option<&auricle_scene>,
    is_finished: Option<&mut MaybeUninit<i32>>,
) -> auricle_status {
    guard(|| {
        let newest = given("scene", scene)?.head_swaps.0.last();
        answer(
            "is_finished",
            is_finished,
            newest.is_none_or(HeadSwap::is_finished).into(),
        )
    })
}

/// [game] Waits for the head that was last set. If this fails, the old head plays on.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_scene_wait_for_head(scene: Option<&mut auricle_scene>) -> auricle_status {
    guard(|| {
        let swaps = &mut given("scene", scene)?.head_swaps;
        let outcome = swaps.0.pop().map(HeadSwap::wait).transpose();
        drop(std::mem::take(swaps));
        outcome?;
        Ok(())
    })
}

/// [game] Fades to a headphone EQ.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_scene_set_eq(
    scene: Option<&mut auricle_scene>,
    eq: Option<&auricle_eq>,
) -> auricle_status {
    guard(|| {
        let handle = given("scene", scene)?;
        handle
            .scene
            .set_eq(Some(given("eq", eq)?.at(handle.sample_rate_hz)?));
        Ok(())
    })
}

/// [game] Fades to no headphone EQ.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_scene_clear_eq(scene: Option<&mut auricle_scene>) -> auricle_status {
    guard(|| given("scene", scene).map(|handle| handle.scene.set_eq(None)))
}

/// [game] Frees it, and ends its threads. Its processor plays on.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_scene_free(scene: Option<Box<auricle_scene>>) {
    free(scene);
}
