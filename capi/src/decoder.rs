//! Decoding an ambisonic bus.

use std::mem::MaybeUninit;

use auricle::scene::Axes;
use auricle::tracking::TrackedHead;
use auricle::{
    Decoder, DecoderConfig, DecoderControl, DesignOptions, Filters, HeadOrientation, Hrtf,
    Normalisation, Order,
};

use crate::arguments::{Slot, answer, array, extent, finite, given};
use crate::choices::{self, auricle_axes, auricle_method, auricle_normalisation, auricle_room};
use crate::clip::whole_order;
use crate::ears::Ears;
use crate::files::{auricle_eq, auricle_head};
use crate::geometry::auricle_quaternion;
use crate::growable::{self, Growable};
use crate::status::{Failure, Outcome, auricle_status, free, guard};
use crate::tracker::auricle_tracker;

const MAX_CHANNELS: usize = Order::MAX.channels();

/// What a decoder is built with.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct auricle_decoder_config {
    pub size: usize,
    /// From 8000 to 384000; 48000 by default.
    pub sample_rate_hz: f64,
    /// The head to start with. NULL, the default, is the built-in one.
    pub head: *const auricle_head,
    /// A tracker to follow. NULL, the default, is none.
    pub tracker: *const auricle_tracker,
    /// The bus's order, from 0 to 7; 3 by default.
    pub order: u32,
    /// The bus's; N3D by default.
    pub normalisation: auricle_normalisation,
    pub method: auricle_method,
    /// Those of the listener's orientation. The bus always has its own.
    pub axes: auricle_axes,
}

// SAFETY: It is `repr(C)`, and holds its size and then numbers and raw pointers.
unsafe impl Growable for auricle_decoder_config {
    const NAME: &str = "auricle_decoder_config";

    fn defaults() -> Self {
        Self {
            size: size_of::<Self>(),
            sample_rate_hz: 48_000.0,
            head: std::ptr::null(),
            tracker: std::ptr::null(),
            order: 3,
            normalisation: choices::AURICLE_NORMALISATION_N3D,
            method: choices::AURICLE_METHOD_PERCEPTUAL,
            axes: choices::AURICLE_AXES_Z_UP_RIGHT_HANDED,
        }
    }
}

/// Turns an ambisonic bus into headphone stereo, with no added latency: the audio thread's half.
pub struct auricle_decoder {
    decoder: Decoder,
    normalisation: Normalisation,
    axes: Option<Axes>,
    body: HeadOrientation,
    tracked_head: Option<TrackedHead>,
}

/// Gives a decoder its head, room and EQ: the half for any other thread.
pub struct auricle_decoder_control {
    control: DecoderControl,
    options: DesignOptions,
}

impl auricle_decoder {
    /// Takes up the newest pose, for a bus of `channels`.
    fn begin_block(&mut self, channels: u32) -> Outcome<usize> {
        let channels = whole_order(channels)?;
        check_fits(self.normalisation, channels)?;
        let head = (self.tracked_head.as_ref()).map(|head| self.body.then(head.orientation()));
        self.decoder.set_orientation(head.unwrap_or(self.body));
        Ok(channels)
    }
}

impl auricle_decoder_control {
    fn set_head(&mut self, head: &Hrtf) -> Outcome {
        Ok(self
            .control
            .set_filters(&Filters::design(head, &self.options)?)?)
    }
}

fn check_fits(normalisation: Normalisation, channels: usize) -> Outcome {
    let most = normalisation.max_order().channels();
    match channels <= most {
        true => Ok(()),
        false => Err(Failure::argument(format_args!(
            "{normalisation} has no more than {most} channels, not {channels}; use a lower order"
        ))),
    }
}

/// [any] Fills in the defaults. `size` is sizeof(auricle_decoder_config).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_decoder_config_init(
    config: *mut auricle_decoder_config,
    size: usize,
) -> auricle_status {
    // SAFETY: The caller's struct has `size` bytes.
    guard(|| unsafe { growable::init("config", config, size) })
}

/// [any] A decoder and its control. It designs the head's filters, so call it while the game loads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_decoder_new(
    config: *const auricle_decoder_config,
    control: Option<&mut MaybeUninit<*mut auricle_decoder_control>>,
    decoder: Option<&mut MaybeUninit<*mut auricle_decoder>>,
) -> auricle_status {
    guard(|| {
        let slots = (Slot::new("control", control), Slot::new("decoder", decoder));
        let slots = (slots.0?, slots.1?);
        // SAFETY: The caller's struct is as large as it says.
        let wanted = unsafe { growable::read("config", config) }?;
        // SAFETY: Each is null or a handle that has not been freed.
        let (head, tracker) = unsafe { (wanted.head.as_ref(), wanted.tracker.as_ref()) };
        let (order, axes) = (choices::order(wanted.order)?, choices::axes(wanted.axes)?);
        let normalisation = choices::normalisation(wanted.normalisation)?;
        check_fits(normalisation, order.channels())?;
        let mut options = DesignOptions::new(order, wanted.sample_rate_hz);
        options.method = choices::method(wanted.method)?;

        let (control, mut decoder) =
            Decoder::new(&DecoderConfig::new(wanted.sample_rate_hz, order))?;
        let mut control = auricle_decoder_control { control, options };
        control.set_head(&head.map_or_else(Hrtf::built_in, |it| it.head.clone()))?;
        decoder.set_normalisation(normalisation);
        slots.0.fill(control)?;
        slots.1.fill(auricle_decoder {
            decoder,
            normalisation,
            axes,
            body: HeadOrientation::FRONT,
            tracked_head: tracker.map(|it| it.head.clone()),
        })
    })
}

/// [audio] Turns the listener smoothly, starting with the next frame.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_decoder_set_orientation(
    decoder: Option<&mut auricle_decoder>,
    orientation: auricle_quaternion,
) -> auricle_status {
    guard(|| {
        let handle = given("decoder", decoder)?;
        handle.body = orientation.to_scene(handle.axes)?;
        Ok(())
    })
}

/// [audio] Fades the output to a gain; 1 by default.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_decoder_set_gain(
    decoder: Option<&mut auricle_decoder>,
    gain: f32,
) -> auricle_status {
    guard(|| {
        given("decoder", decoder)?
            .decoder
            .set_gain(finite("gain", gain)?);
        Ok(())
    })
}

/// [audio] Sets the room's level against the direct sound: from -24 to 12; 0 by default.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_decoder_set_room_level_db(
    decoder: Option<&mut auricle_decoder>,
    level_db: f32,
) -> auricle_status {
    guard(|| {
        let decoder = &mut given("decoder", decoder)?.decoder;
        decoder.set_room_level_db(choices::room_level_db(level_db)?);
        Ok(())
    })
}

/// [audio] Overwrites `left` and `right`, from a bus of 1, 4, 9... 64 `channels`, each of `frames`.
/// Orders above the decoder's are left out. `left` and `right` may be channels of the bus.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_decoder_process(
    decoder: Option<&mut auricle_decoder>,
    bus: *const *const f32,
    channels: u32,
    left: *mut f32,
    right: *mut f32,
    frames: usize,
) -> auricle_status {
    guard(|| {
        let handle = given("decoder", decoder)?;
        let channels = handle.begin_block(channels)?;
        // SAFETY: The caller has so many pointers, and room for `frames` in each ear.
        let (bus, ears) = unsafe {
            (
                array("bus", bus, channels, 1)?,
                Ears::planar(left, right, frames)?,
            )
        };
        for &channel in bus {
            extent("a channel of bus", channel, frames, 1)?;
        }
        ears.fill(|piece, left, right| {
            let mut input = [&[][..]; MAX_CHANNELS];
            for (samples, channel) in input.iter_mut().zip(bus) {
                // SAFETY: Each channel has `frames`, and no ear is written while this is borrowed.
                *samples =
                    unsafe { std::slice::from_raw_parts(channel.add(piece.start), piece.len()) };
            }
            handle.decoder.process(&input[..channels], left, right);
        })
    })
}

/// [audio] The same, from frames of `channels` samples to frames of two. With more than one channel,
/// `stereo` may be `bus`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_decoder_process_interleaved(
    decoder: Option<&mut auricle_decoder>,
    bus: *const f32,
    channels: u32,
    stereo: *mut f32,
    frames: usize,
) -> auricle_status {
    guard(|| {
        let handle = given("decoder", decoder)?;
        let channels = handle.begin_block(channels)?;
        extent("bus", bus, frames, channels)?;
        if channels == 1 && bus == stereo {
            return Err(Failure::argument(
                "`stereo` would overtake a `bus` of 1 channel; give two buffers",
            ));
        }
        // SAFETY: The caller has room for `frames` pairs.
        let ears = unsafe { Ears::interleaved(stereo, frames) }?;
        let mut pairs = [[0.0; 2]; Ears::PIECE_FRAMES];
        ears.fill(|piece, left, right| {
            let (first, count) = (piece.start * channels, piece.len() * channels);
            // SAFETY: The bus has `frames`, and no ear is written while this is borrowed.
            let input = unsafe { std::slice::from_raw_parts(bus.add(first), count) };
            let pairs = &mut pairs[..piece.len()];
            (handle.decoder).process_interleaved(input, channels, pairs.as_flattened_mut());
            for ((left, right), pair) in left.iter_mut().zip(right).zip(pairs) {
                [*left, *right] = *pair;
            }
        })
    })
}

/// [audio] Forgets all past input, and ends all fades.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_decoder_reset(decoder: Option<&mut auricle_decoder>) -> auricle_status {
    guard(|| given("decoder", decoder).map(|handle| handle.decoder.reset()))
}

/// [audio] How many samples were NaN, infinite or above +36 dBFS, and were played as silence.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_decoder_get_rejected_samples(
    decoder: Option<&auricle_decoder>,
    count: Option<&mut MaybeUninit<u64>>,
) -> auricle_status {
    guard(|| {
        answer(
            "count",
            count,
            given("decoder", decoder)?.decoder.rejected_samples(),
        )
    })
}

/// [game] Frees it, once the audio thread has stopped calling it.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_decoder_free(decoder: Option<Box<auricle_decoder>>) {
    free(decoder);
}

/// [game] Designs the head's filters before it returns, while the decoder plays on, and fades to them.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_decoder_control_set_head(
    control: Option<&mut auricle_decoder_control>,
    head: Option<&auricle_head>,
) -> auricle_status {
    guard(|| given("control", control)?.set_head(&given("head", head)?.head))
}

/// [game] Fades to a room to listen in, or to none. Loudness and tone are held.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_decoder_control_set_room(
    control: Option<&mut auricle_decoder_control>,
    room: auricle_room,
) -> auricle_status {
    guard(|| {
        given("control", control)?
            .control
            .set_room(choices::room(room)?);
        Ok(())
    })
}

/// [game] Fades to a headphone EQ.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_decoder_control_set_eq(
    control: Option<&mut auricle_decoder_control>,
    eq: Option<&auricle_eq>,
) -> auricle_status {
    guard(|| {
        let handle = given("control", control)?;
        let eq = given("eq", eq)?.at(handle.options.sample_rate_hz)?;
        handle.control.set_eq(Some(eq));
        Ok(())
    })
}

/// [game] Fades to no headphone EQ.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_decoder_control_clear_eq(
    control: Option<&mut auricle_decoder_control>,
) -> auricle_status {
    guard(|| given("control", control).map(|handle| handle.control.set_eq(None)))
}

/// [game] Frees it. Its decoder plays on.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_decoder_control_free(control: Option<Box<auricle_decoder_control>>) {
    free(control);
}
