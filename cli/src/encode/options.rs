//! The options that the encoders share.

use anyhow::{Result, ensure};
use auricle::encode::{EncodeOptions, Regularisation};
use auricle::{Normalisation, Order};
use clap::builder::TypedValueParser;

use crate::options::{self, OutputOptions};

#[derive(clap::Args)]
pub(super) struct SharedOptions {
    /// In metres per second
    #[arg(long, value_name = "M/S", default_value_t = 343.0, value_parser = options::finite)]
    speed_of_sound: f64,

    /// Channel order and scaling of the output
    #[arg(long, default_value = "n3d", help_heading = "Output")]
    #[arg(value_parser = options::normalisation(), ignore_case = true)]
    pub norm: Normalisation,

    #[command(flatten)]
    pub output: OutputOptions,
}

impl SharedOptions {
    /// The order asked for, or else as much of `natural` as the normalisation defines.
    /// Order 0 has no directions, so it is never taken unasked.
    pub fn encode_options(
        &self,
        asked: Option<Order>,
        natural: Order,
        sample_rate_hz: f64,
        max_gain_db: f64,
    ) -> Result<EncodeOptions> {
        let highest = self.norm.max_order();
        let order = asked.unwrap_or(natural.clamp(Order::new(1)?, highest));
        ensure!(
            order <= highest,
            "{} stops at order {highest}; lower --order, or use --norm n3d or --norm sn3d",
            self.norm
        );
        let mut options = EncodeOptions::new(order, sample_rate_hz);
        options.max_gain_db = Some(max_gain_db);
        options.speed_of_sound_m_s = self.speed_of_sound;
        Ok(options)
    }
}

#[derive(clap::Args)]
pub(super) struct Limit {
    /// How the filters keep to --max-gain
    #[arg(long, alias = "regularization", value_name = "KIND")]
    #[arg(default_value = "tikhonov", value_parser = regularisation(), ignore_case = true)]
    pub regularisation: Regularisation,
}

fn regularisation() -> impl TypedValueParser<Value = Regularisation> {
    options::one_of(&[
        (
            "tikhonov",
            "the gain peaks at the limit and falls beyond it",
            Regularisation::Tikhonov,
        ),
        (
            "soft",
            "soft limiting, or Ahrens's soft clipping: the gain levels off at the limit",
            Regularisation::SoftLimit,
        ),
    ])
}
