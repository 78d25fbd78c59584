//! What the user has said about a file.

use auricle::{ChannelOrder, Input, Normalisation, Order};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::options;

/// The options of every subcommand that reads a scene, a mix or a microphone.
#[derive(Debug, Clone, Copy, clap::Args)]
pub struct InputOptions {
    /// What the channels hold; auto goes by what the file declares, and then by the signal
    #[arg(long, value_name = "KIND", value_parser = kind(), ignore_case = true, default_value = "auto")]
    // Spelled out, so that clap takes `None` for a value, and not for a missing option.
    input: std::option::Option<Input>,

    /// The order of a loudspeaker mix's channels [default: what the file declares, else wav]
    #[arg(long, value_name = "ORDER", value_parser = options::one_of(CHANNEL_ORDERS), ignore_case = true)]
    channel_order: Option<ChannelOrder>,

    /// Gain of a loudspeaker mix's LFE, in decibels
    #[arg(long, value_name = "DB", default_value_t = 0.0)]
    #[arg(value_parser = options::gain_db, allow_hyphen_values = true)]
    lfe_gain: f64,
}

const CHANNEL_ORDERS: &[(&str, &str, ChannelOrder)] = &[
    ("wav", "L R C LFE, rears, sides", ChannelOrder::Wav),
    (
        "protools",
        "L C R, sides, rears, LFE",
        ChannelOrder::ProTools,
    ),
    ("dolby", "L R C LFE, sides, rears", ChannelOrder::Dolby),
];

/// `None` is auto.
fn kind() -> impl TypedValueParser<Value = Option<Input>> {
    // clap keeps names for good, and there are few.
    let names = (Input::ALL.iter()).map(|input| &*input.to_string().leak());
    PossibleValuesParser::new(["auto"].into_iter().chain(names)).map(|word| word.parse().ok())
}

#[derive(Debug, Clone, Copy)]
pub struct Request {
    /// `None` is auto.
    pub input: Option<Input>,
    pub channel_order: Option<ChannelOrder>,
    pub lfe_gain: f32,
    pub order: Option<Order>,
    pub normalisation: Option<Normalisation>,
    /// The option that gives the normalisation, for messages.
    pub normalisation_flag: &'static str,
}

impl InputOptions {
    pub fn request(
        self,
        order: Option<Order>,
        normalisation_flag: &'static str,
        normalisation: Option<Normalisation>,
    ) -> Request {
        Request {
            input: self.input,
            channel_order: self.channel_order,
            lfe_gain: 10f32.powf(self.lfe_gain as f32 / 20.0),
            order,
            normalisation,
            normalisation_flag,
        }
    }
}
