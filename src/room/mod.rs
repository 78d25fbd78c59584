//! Designs rooms, to listen in and for games, from a size and a decay time.

mod early;
mod late;
mod plan;
mod preset;
mod shoebox;
mod tone;

pub(crate) use plan::of as plan_of;
pub use preset::Room;
pub(crate) use shoebox::{SPEED_OF_SOUND_M_S, Shoebox};

use crate::engine::DecoderControl;

impl DecoderControl {
    /// Fades to another room, or to none. It adds no latency, and leaves head-locked stereo and
    /// the LFE dry.
    ///
    /// The room's tone is fitted to the filters, here and whenever they change.
    pub fn set_room(&mut self, room: Room) {
        let plan = (room.shoebox()).map(|shoebox| plan::of(&shoebox, self.sample_rate_hz()));
        self.set_room_plan(plan, tone::fit);
    }
}
