//! Samples in memory.

use std::mem::MaybeUninit;
use std::sync::Arc;

use auricle::Order;
use auricle::scene::Clip;

use crate::arguments::{Slot, array, flag, within};
use crate::status::{Failure, Outcome, auricle_status, free, guard};

/// Samples in memory, which any number of sounds in any scenes can share. It never changes.
pub struct auricle_clip {
    samples: Arc<[f32]>,
    pub(crate) channels: usize,
    sample_rate_hz: f64,
}

impl auricle_clip {
    pub(crate) fn play(&self, looped: i32) -> Outcome<Clip> {
        let clip = match flag("looped", looped)? {
            true => Clip::looped(self.samples.clone()),
            false => Clip::once(self.samples.clone()),
        };
        Ok(clip.at_rate(self.sample_rate_hz))
    }
}

/// [any] Copies interleaved frames, of 1 channel for a source, or of 1, 4, 9... 64 for a bed. The
/// rate is from 1000 to 768000, and need not be the scene's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_clip_new(
    samples: *const f32,
    frames: usize,
    channels: u32,
    sample_rate_hz: f64,
    clip: Option<&mut MaybeUninit<*mut auricle_clip>>,
) -> auricle_status {
    guard(|| {
        let slot = Slot::new("clip", clip)?;
        let channels = whole_order(channels)?;
        let sample_rate_hz = within("sample_rate_hz", sample_rate_hz, 1e3..=768e3)?;
        // SAFETY: The caller has so many frames of so many channels.
        let samples = unsafe { array("samples", samples, frames, channels) }?;
        if let Some(at) = samples.iter().position(|sample| !sample.is_finite()) {
            let value = samples[at];
            return Err(Failure::argument(format_args!(
                "sample {at} is {value}; give finite numbers"
            )));
        }
        slot.fill(auricle_clip {
            samples: samples.into(),
            channels,
            sample_rate_hz,
        })
    })
}

/// [game] Frees the handle. Sounds that play the clip play on.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_clip_free(clip: Option<Box<auricle_clip>>) {
    free(clip);
}

pub(crate) fn whole_order(channels: u32) -> Outcome<usize> {
    let fitting = Order::fitting(channels as usize).map(Order::channels);
    fitting
        .filter(|&it| it == channels as usize)
        .ok_or_else(|| {
            Failure::argument(format_args!(
                "`channels` is {channels}; give 1, 4, 9, 16, 25, 36, 49 or 64"
            ))
        })
}
