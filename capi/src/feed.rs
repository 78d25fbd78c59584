//! The game's own audio, block by block.

use std::mem::MaybeUninit;

use auricle::scene::Feed;

use crate::arguments::{answer, array, given};
use crate::status::{AURICLE_ERROR_FULL, Failure, auricle_status, free, guard};

/// Gives a streamed source its samples.
pub struct auricle_feed(pub(crate) Feed);

/// [audio] Queues mono samples: all of them, or none if more than two seconds would then wait.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_feed_push(
    feed: Option<&mut auricle_feed>,
    samples: *const f32,
    frames: usize,
) -> auricle_status {
    guard(|| {
        let feed = &mut given("feed", feed)?.0;
        // SAFETY: The caller has `frames` samples.
        let samples = unsafe { array("samples", samples, frames, 1) }?;
        let free_frames = feed.free_frames();
        if frames > free_frames {
            let message = format_args!(
                "the feed has room for {free_frames} frames, not {frames}; push them later"
            );
            return Err(Failure::new(AURICLE_ERROR_FULL, message));
        }
        feed.push(samples);
        Ok(())
    })
}

/// [audio] How many samples wait to be played.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_feed_get_queued_frames(
    feed: Option<&auricle_feed>,
    frames: Option<&mut MaybeUninit<usize>>,
) -> auricle_status {
    guard(|| answer("frames", frames, given("feed", feed)?.0.queued_frames()))
}

/// [audio] How often the source ran dry. It then fades out, and back in when more comes.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_feed_get_underruns(
    feed: Option<&auricle_feed>,
    count: Option<&mut MaybeUninit<u64>>,
) -> auricle_status {
    guard(|| answer("count", count, given("feed", feed)?.0.underruns()))
}

/// [game] Frees the handle. The source ends when it has played all that it was given.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_feed_free(feed: Option<Box<auricle_feed>>) {
    free(feed);
}
