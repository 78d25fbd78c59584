//! The parameters that are lists. Automation stores a place in the list, so none may be reordered.

use auricle::tracking::Sender;
use auricle::{Method, Normalisation, Order};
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
