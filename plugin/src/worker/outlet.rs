//! The active decoder, and what it has been given.

use auricle::{DecoderControl, EngineError, Filters, HeadphoneEq, InputError, InputFormat, Room};

use super::designs::Recipe;
use super::files::Loaded;
use super::plan::Designed;
use crate::following::Epoch;

pub(super) struct Outlet {
    pub control: DecoderControl,
    pub recipe: Option<Recipe>,
    /// How many reserves came with the filters, and in which epoch: by the next they may be spent.
    reserves: Option<(usize, Epoch)>,
    eq_digest: Option<u64>,
    format: InputFormat,
    room: Room,
    /// The delays that the host was last asked to restart for.
    pub asked_delays: Option<[usize; 2]>,
}

impl Outlet {
    pub fn new(control: DecoderControl) -> Self {
        Self {
            control,
            recipe: None,
            reserves: None,
            eq_digest: None,
            format: InputFormat::default(),
            room: Room::Off,
            asked_delays: None,
        }
    }

    /// Tells whether either was new.
    pub fn offer_setting(&mut self, format: InputFormat, room: Room) -> Result<bool, InputError> {
        let is_new = (self.format, self.room) != (format, room);
        if is_new {
            (self.format, self.room) = (format, room);
            self.control.set_room(room);
            self.control.set_input(format)?;
        }
        Ok(is_new)
    }

    /// Tells whether it was new.
    pub fn offer_eq(&mut self, eq: Option<&Loaded<HeadphoneEq>>) -> bool {
        let is_new = self.eq_digest != eq.map(|eq| eq.digest);
        if is_new {
            self.eq_digest = eq.map(|eq| eq.digest);
            self.control.set_eq(eq.map(|eq| &eq.content));
        }
        is_new
    }

    /// Tells whether they were new.
    pub fn offer_filters(
        &mut self,
        designed: &Designed,
        reserves: &[Filters],
        epoch: Epoch,
    ) -> Result<bool, EngineError> {
        let offered = (!reserves.is_empty()).then_some((reserves.len(), epoch));
        let is_new = self.recipe != Some(designed.recipe) || self.reserves != offered;
        if is_new {
            (self.recipe, self.reserves) = (Some(designed.recipe), offered);
            (self.control).set_filters_with_reserves(&designed.filters, reserves)?;
        }
        Ok(is_new)
    }
}
