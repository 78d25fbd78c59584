//! Head trackers.

use std::mem::MaybeUninit;
use std::sync::Mutex;

use auricle::internal::lock;
use auricle::tracking::{MidiParser, TrackedHead, UdpConfig, UdpTracker};

use crate::arguments::{Slot, answer, array, flag, given, within};
use crate::choices::{self, auricle_sender};
use crate::status::{AURICLE_ERROR_SYSTEM, Failure, auricle_status, free, guard};

/// Where a head tracker last saw the head. A scene or a decoder that has one in its config reads it
/// on the audio thread, and turns the head on the listener's body.
#[derive(Default)]
pub struct auricle_tracker {
    pub(crate) head: TrackedHead,
    udp: Mutex<Option<UdpTracker>>,
    midi: Mutex<MidiParser>,
}

/// What a tracker has seen. Yaw is to the left, then pitch up, then roll to the right.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct auricle_angles {
    pub yaw_deg: f32,
    pub pitch_deg: f32,
    pub roll_deg: f32,
}

/// [any] A tracker that faces ahead, and listens to nothing yet.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_tracker_new(
    tracker: Option<&mut MaybeUninit<*mut auricle_tracker>>,
) -> auricle_status {
    guard(|| Slot::new("tracker", tracker)?.fill(auricle_tracker::default()))
}

/// [any] Follows a sender over UDP, on a thread of its own, in place of any other. Port 0 is the
/// sender's usual one. With `accept_from_network`, anyone on the network can turn the head;
/// without, only this machine.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_tracker_listen(
    tracker: Option<&auricle_tracker>,
    sender: auricle_sender,
    port: u32,
    accept_from_network: i32,
) -> auricle_status {
    guard(|| {
        let tracker = given("tracker", tracker)?;
        let mut config = UdpConfig::new(choices::sender(sender)?);
        config.port = within("port", port, 0..=u16::MAX.into())? as u16;
        config.accept_from_network = flag("accept_from_network", accept_from_network)?;
        let udp = UdpTracker::listen(config, &tracker.head);
        if let Some(error) = udp.error() {
            return Err(Failure::new(AURICLE_ERROR_SYSTEM, error));
        }
        *lock(&tracker.udp) = Some(udp);
        Ok(())
    })
}

/// [any] Closes the port, and faces ahead again.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_tracker_stop(tracker: Option<&auricle_tracker>) -> auricle_status {
    guard(|| {
        let tracker = given("tracker", tracker)?;
        *lock(&tracker.udp) = None;
        tracker.head.reset();
        Ok(())
    })
}

/// [any] Takes one whole MIDI message from a Supperware tracker, or from a MrHeadTracker that sends
/// quaternions. Other messages are ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_tracker_push_midi(
    tracker: Option<&auricle_tracker>,
    message: *const u8,
    size: usize,
) -> auricle_status {
    guard(|| {
        let tracker = given("tracker", tracker)?;
        let mut midi = lock(&tracker.midi);
        // SAFETY: The caller has `size` bytes.
        match unsafe { array("message", message, size, 1) }? {
            &[0xB0..=0xBF, controller, value] => midi.control_change(controller, value),
            sysex @ [0xF0, ..] => midi.sysex(sysex),
            _ => (),
        }
        midi.take_pose()
            .into_iter()
            .for_each(|pose| tracker.head.update(pose));
        Ok(())
    })
}

/// [any] Makes the present yaw straight ahead.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_tracker_recentre(tracker: Option<&auricle_tracker>) -> auricle_status {
    guard(|| given("tracker", tracker).map(|tracker| tracker.head.recentre()))
}

/// [any] The newest pose. A sender that stops leaves its last one.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_tracker_get_angles(
    tracker: Option<&auricle_tracker>,
    angles: Option<&mut MaybeUninit<auricle_angles>>,
) -> auricle_status {
    guard(|| {
        let pose = given("tracker", tracker)?.head.orientation();
        let [yaw_deg, pitch_deg, roll_deg] = pose.to_degrees().map(|angle| angle as f32);
        answer(
            "angles",
            angles,
            auricle_angles {
                yaw_deg,
                pitch_deg,
                roll_deg,
            },
        )
    })
}

/// [any] How many poses have come. Its change over a second is the tracker's rate.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_tracker_get_updates(
    tracker: Option<&auricle_tracker>,
    count: Option<&mut MaybeUninit<u64>>,
) -> auricle_status {
    guard(|| answer("count", count, given("tracker", tracker)?.head.updates()))
}

/// [game] Closes the port and frees the handle. Whatever followed it keeps its last pose.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_tracker_free(tracker: Option<Box<auricle_tracker>>) {
    free(tracker);
}
