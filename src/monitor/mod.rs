//! Designs the input stage: what makes ambisonics of loudspeakers, capsules and TBE.

#[cfg(feature = "encode")]
mod capsules;
mod encoder;
mod plan;

pub use encoder::InputEncoder;

use crate::engine::DecoderControl;
use crate::input::{InputError, InputFormat};

impl DecoderControl {
    /// Says what the input is, in place of ambisonics. The old input fades out, and then the new
    /// one fades in. The normalisation applies to ambisonics alone.
    ///
    /// Give the decoder filters of [`Input::order`](crate::Input::order), or of a lower one. Its
    /// `max_order` bounds those filters, and not the number of channels that it takes.
    ///
    /// ```
    /// use auricle::{Decoder, DecoderConfig, Input, Order};
    /// let (mut control, decoder) = Decoder::new(&DecoderConfig::new(48_000.0, Order::MAX))?;
    /// control.set_input(Input::Surround51)?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_input(&mut self, format: impl Into<InputFormat>) -> Result<(), InputError> {
        let format = format.into();
        if format != self.input_format() {
            let plan = plan::of(format, self.max_order(), self.sample_rate_hz())?;
            self.set_input_plan(format, plan.as_ref());
        }
        Ok(())
    }
}
