//! The newest pose, shared between threads without a lock.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64};

use crate::sh::HeadOrientation;

/// Yaw, pitch and roll share one atomic word, so that no reader sees half a pose.
const ANGLE_BITS: usize = 21;
const ANGLE_MASK: u64 = (1 << ANGLE_BITS) - 1;
const STEP_DEG: f64 = 360.0 / (1u64 << ANGLE_BITS) as f64;

/// Where a tracker last saw the head. Clones share it.
///
/// Every method but `new` is wait-free and allocates nothing, so any thread may call it.
///
/// ```
/// use auricle::{HeadOrientation, tracking::TrackedHead};
///
/// let head = TrackedHead::new();
/// head.update(HeadOrientation::from_degrees(40.0, -15.0, 0.0));
/// head.recentre();
/// let [yaw, pitch, _] = head.orientation().to_degrees();
/// assert!(yaw.abs() < 0.001 && (pitch + 15.0).abs() < 0.001);
/// ```
#[derive(Debug, Clone, Default)]
pub struct TrackedHead(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    angles: AtomicU64,
    /// The yaw, in steps, that counts as straight ahead.
    centre: AtomicU64,
    centre_is_new: AtomicBool,
    /// A bit each for yaw, pitch and roll.
    inverted: AtomicU8,
    updates: AtomicU64,
}

impl TrackedHead {
    /// A head that faces the front.
    pub fn new() -> Self {
        Self::default()
    }

    /// The newest pose, recentred and inverted. A tracker that stops leaves its last pose.
    pub fn orientation(&self) -> HeadOrientation {
        let (angles, inverted) = (self.0.angles.load(Relaxed), self.0.inverted.load(Relaxed));
        let centre = [self.0.centre.load(Relaxed), 0, 0];
        let [yaw, pitch, roll] = std::array::from_fn(|axis| {
            let steps = (angles >> (axis * ANGLE_BITS)).wrapping_sub(centre[axis]) & ANGLE_MASK;
            let sign = if inverted >> axis & 1 == 1 { -1.0 } else { 1.0 };
            sign * STEP_DEG * steps as f64
        });
        HeadOrientation::from_degrees(yaw, pitch, roll)
    }

    /// Stores a pose from a tracker, to within a thousandth of a degree.
    pub fn update(&self, pose: HeadOrientation) {
        let [yaw, pitch, roll] =
            (pose.to_degrees()).map(|angle| (angle / STEP_DEG).round() as i64 as u64 & ANGLE_MASK);
        let angles = yaw | pitch << ANGLE_BITS | roll << (2 * ANGLE_BITS);
        self.0.angles.store(angles, Relaxed);
        self.0.updates.fetch_add(1, Relaxed);
    }

    /// How many poses have come. Its change over a second is the tracker's rate.
    pub fn updates(&self) -> u64 {
        self.0.updates.load(Relaxed)
    }

    /// Makes the present yaw straight ahead. Pitch and roll stay, since the tracker knows gravity.
    ///
    /// Other heads that follow the same sender on the same port are recentred with it.
    pub fn recentre(&self) {
        let yaw = self.0.angles.load(Relaxed) & ANGLE_MASK;
        self.0.centre.store(yaw, Relaxed);
        self.0.centre_is_new.store(true, Release);
    }

    /// Chooses which of `[yaw, pitch, roll]` turn the other way.
    pub fn set_inverted(&self, inverted: [bool; 3]) {
        let [yaw, pitch, roll] = inverted.map(u8::from);
        self.0.inverted.store(yaw | pitch << 1 | roll << 2, Relaxed);
    }

    /// Faces the front again and forgets the centre, as when changing to another tracker.
    pub fn reset(&self) {
        self.0.angles.store(0, Relaxed);
        self.0.centre.store(0, Relaxed);
        self.0.centre_is_new.store(false, Relaxed);
    }

    /// Whether [`recentre`](Self::recentre) was called since the last time this was asked.
    pub(super) fn take_new_centre(&self) -> bool {
        self.0.centre_is_new.swap(false, Acquire)
    }

    /// Takes over the pose and the centre of a head that follows the same tracker.
    pub(super) fn align_with(&self, other: &Self) {
        self.0.angles.store(other.0.angles.load(Relaxed), Relaxed);
        self.0.centre.store(other.0.centre.load(Relaxed), Relaxed);
    }
}
