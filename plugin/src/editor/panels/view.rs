//! What every panel is given.

use auricle::HeadOrientation;

use crate::editor::edits::Edits;
use crate::editor::monitor::Monitor;
use crate::params::AuricleParams;
use crate::shared::Shared;
use crate::status::Status;

/// What a panel may read and change during one frame.
pub struct View<'a> {
    pub shared: &'a Shared,
    pub params: &'a AuricleParams,
    pub status: &'a Status,
    pub monitor: &'a mut Monitor,
    pub edits: &'a mut Edits,
}

impl View<'_> {
    /// The parameters and the tracker together.
    pub fn orientation(&self) -> HeadOrientation {
        let params = self.params;
        let [yaw, pitch, roll] = [&params.yaw_deg, &params.pitch_deg, &params.roll_deg]
            .map(|angle| f64::from(angle.value()));
        let manual = HeadOrientation::from_degrees(yaw, pitch, roll);
        self.shared.tracking.orientation(params, manual)
    }
}
