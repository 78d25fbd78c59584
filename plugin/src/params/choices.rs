//! The parameters that are lists. Automation stores a place in the list, so none may be reordered.

use auricle::tracking::Sender;
use auricle::{ChannelOrder, Input, Method, Normalisation, Order, Room};
use nice_plug::prelude::Enum;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Enum)]
pub(crate) enum OrderChoice {
    #[id = "auto"]
    Auto,
    #[id = "1"]
    #[name = "1"]
    First,
    #[id = "2"]
    #[name = "2"]
    Second,
    #[id = "3"]
    #[name = "3"]
    Third,
    #[id = "4"]
    #[name = "4"]
    Fourth,
    #[id = "5"]
    #[name = "5"]
    Fifth,
    #[id = "6"]
    #[name = "6"]
    Sixth,
    #[id = "7"]
    #[name = "7"]
    Seventh,
}

impl OrderChoice {
    /// The order asked for, or `None` to follow the bus.
    pub fn fixed(self) -> Option<Order> {
        match self {
            Self::Auto => None,
            _ => Order::new(self.to_index()).ok(),
        }
    }
}

impl From<Order> for OrderChoice {
    /// Order 0 cannot be chosen, and gives `Auto`.
    fn from(order: Order) -> Self {
        Self::from_index(order.get())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Enum)]
pub(crate) enum NormalisationChoice {
    #[id = "n3d"]
    #[name = "N3D"]
    N3d,
    #[id = "sn3d"]
    #[name = "SN3D"]
    Sn3d,
    #[id = "fuma"]
    #[name = "FuMa"]
    Fuma,
}

impl From<NormalisationChoice> for Normalisation {
    fn from(choice: NormalisationChoice) -> Self {
        match choice {
            NormalisationChoice::N3d => Self::N3d,
            NormalisationChoice::Sn3d => Self::Sn3d,
            NormalisationChoice::Fuma => Self::Fuma,
        }
    }
}

impl From<Normalisation> for NormalisationChoice {
    fn from(normalisation: Normalisation) -> Self {
        match normalisation {
            Normalisation::Sn3d => Self::Sn3d,
            Normalisation::Fuma => Self::Fuma,
            _ => Self::N3d,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Enum)]
pub(crate) enum MethodChoice {
    #[id = "perceptual"]
    Perceptual,
    #[id = "magls"]
    #[name = "MagLS"]
    MagLs,
    #[id = "ls"]
    #[name = "LS"]
    Ls,
    #[id = "speakers"]
    Speakers,
}

impl From<MethodChoice> for Method {
    fn from(choice: MethodChoice) -> Self {
        match choice {
            MethodChoice::Perceptual => Self::Perceptual,
            MethodChoice::MagLs => Self::MagLs,
            MethodChoice::Ls => Self::Ls,
            MethodChoice::Speakers => Self::Speakers,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Enum)]
pub(crate) enum TrackerChoice {
    #[id = "off"]
    Off,
    #[id = "sparta"]
    #[name = "SPARTA"]
    Sparta,
    #[id = "iem"]
    #[name = "IEM"]
    Iem,
    #[id = "ambix"]
    #[name = "ambiX"]
    Ambix,
    #[id = "adm-osc"]
    #[name = "ADM-OSC"]
    AdmOsc,
    #[id = "bridgehead"]
    Bridgehead,
    #[id = "opentrack"]
    #[name = "opentrack"]
    Opentrack,
    #[id = "midi"]
    #[name = "MIDI"]
    Midi,
}

const SENDERS: [(TrackerChoice, Sender); 6] = [
    (TrackerChoice::Sparta, Sender::Sparta),
    (TrackerChoice::Iem, Sender::Iem),
    (TrackerChoice::Ambix, Sender::Ambix),
    (TrackerChoice::AdmOsc, Sender::AdmOsc),
    (TrackerChoice::Bridgehead, Sender::Bridgehead),
    (TrackerChoice::Opentrack, Sender::Opentrack),
];

impl TrackerChoice {
    /// The choice that listens to this sender.
    pub fn of(sender: Sender) -> Option<Self> {
        let known = SENDERS.iter().find(|known| known.1 == sender)?;
        Some(known.0)
    }

    /// `None` for the choices that open no socket.
    pub fn sender(self) -> Option<Sender> {
        let known = SENDERS.iter().find(|known| known.0 == self)?;
        Some(known.1)
    }
}

/// In the order of [`Input::ALL`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Enum)]
pub(crate) enum InputChoice {
    #[id = "ambisonics"]
    Ambisonics,
    #[id = "stereo"]
    Stereo,
    #[id = "quad"]
    Quad,
    #[id = "5.1"]
    #[name = "5.1"]
    Surround51,
    #[id = "7.1"]
    #[name = "7.1"]
    Surround71,
    #[id = "5.1.2"]
    #[name = "5.1.2"]
    Surround512,
    #[id = "5.1.4"]
    #[name = "5.1.4"]
    Surround514,
    #[id = "7.1.2"]
    #[name = "7.1.2"]
    Surround712,
    #[id = "7.1.4"]
    #[name = "7.1.4"]
    Surround714,
    #[id = "9.1.6"]
    #[name = "9.1.6"]
    Surround916,
    #[id = "ambeo"]
    Ambeo,
    #[id = "h3vr"]
    #[name = "H3-VR"]
    H3Vr,
    #[id = "zm1"]
    #[name = "ZM-1"]
    Zm1,
    #[id = "em32"]
    #[name = "em32"]
    Em32,
    #[id = "em64"]
    #[name = "em64"]
    Em64,
    #[id = "tbe"]
    #[name = "TBE"]
    Tbe,
}

impl InputChoice {
    /// What the editor and the host call an input.
    pub fn name_of(input: Input) -> &'static str {
        Self::variants()[Self::from(input).to_index()]
    }
}

impl From<InputChoice> for Input {
    fn from(choice: InputChoice) -> Self {
        Self::ALL
            .get(choice.to_index())
            .copied()
            .unwrap_or_default()
    }
}

impl From<Input> for InputChoice {
    fn from(input: Input) -> Self {
        Self::from_index(Input::ALL.iter().position(|&it| it == input).unwrap_or(0))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Enum)]
pub(crate) enum ChannelOrderChoice {
    #[id = "host"]
    Host,
    #[id = "wav"]
    #[name = "WAV"]
    Wav,
    #[id = "protools"]
    #[name = "Pro Tools"]
    ProTools,
    #[id = "dolby"]
    Dolby,
}

impl ChannelOrderChoice {
    /// `None` follows the host.
    pub fn fixed(self) -> Option<ChannelOrder> {
        match self {
            Self::Host => None,
            Self::Wav => Some(ChannelOrder::Wav),
            Self::ProTools => Some(ChannelOrder::ProTools),
            Self::Dolby => Some(ChannelOrder::Dolby),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Enum)]
pub(crate) enum RoomChoice {
    #[id = "off"]
    Off,
    #[id = "studio"]
    Studio,
    #[id = "living"]
    Living,
    #[id = "cinema"]
    Cinema,
}

impl From<RoomChoice> for Room {
    fn from(choice: RoomChoice) -> Self {
        match choice {
            RoomChoice::Off => Self::Off,
            RoomChoice::Studio => Self::Studio,
            RoomChoice::Living => Self::Living,
            RoomChoice::Cinema => Self::Cinema,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inputs_are_saved_under_the_commands_words() {
        let words = Vec::from_iter(Input::ALL.iter().map(ToString::to_string));
        assert_eq!(InputChoice::ids().unwrap(), words);
    }
}
