//! The parameters, their ranges and their defaults. New ones go last, as some hosts count them.

use std::sync::{Arc, Mutex};

use auricle::Normalisation;
use auricle::reading::typed_number;
use nice_plug::params::InternalParamMut;
use nice_plug::prelude::*;

use super::choices::*;
use crate::bus::Delays;
use crate::following::Following;
use crate::threads::Wake;

#[derive(Params)]
pub(crate) struct AuricleParams {
    #[id = "order"]
    pub order: EnumParam<OrderChoice>,
    #[id = "normalisation"]
    pub normalisation: EnumParam<NormalisationChoice>,
    #[id = "method"]
    pub method: EnumParam<MethodChoice>,
    #[id = "yaw"]
    pub yaw_deg: FloatParam,
    #[id = "pitch"]
    pub pitch_deg: FloatParam,
    #[id = "roll"]
    pub roll_deg: FloatParam,
    #[id = "gain"]
    pub gain_db: FloatParam,
    #[id = "raw_hrtf"]
    pub raw_hrtf: BoolParam,
    #[id = "bypass"]
    pub bypass: BoolParam,
    #[id = "head_locked"]
    pub head_locked: BoolParam,
    #[id = "headphone_eq"]
    pub headphone_eq: BoolParam,
    #[id = "tracker"]
    pub tracker: EnumParam<TrackerChoice>,
    /// 0 stands for the sender's usual port.
    #[id = "tracker_port"]
    pub tracker_port: IntParam,
    #[id = "accept_network"]
    pub accept_network: BoolParam,
    #[id = "invert_yaw"]
    pub invert_yaw: BoolParam,
    #[id = "invert_pitch"]
    pub invert_pitch: BoolParam,
    #[id = "invert_roll"]
    pub invert_roll: BoolParam,
    /// Whether a MrHeadTracker sends a quaternion or angles.
    #[id = "midi_quaternion"]
    pub midi_quaternion: BoolParam,
    /// Whether a MrHeadTracker is mounted back to front.
    #[id = "midi_reversed"]
    pub midi_reversed: BoolParam,
    /// Recentres each time that it goes on, so that a footswitch can do it.
    #[id = "recentre"]
    pub recentre: BoolParam,
    #[id = "follow_input"]
    pub follow_input: BoolParam,
    #[id = "input"]
    pub input: EnumParam<InputChoice>,
    #[id = "channel_order"]
    pub channel_order: EnumParam<ChannelOrderChoice>,
    #[id = "lfe_gain"]
    pub lfe_gain_db: FloatParam,
    #[id = "room"]
    pub room: EnumParam<RoomChoice>,
    #[id = "room_level"]
    pub room_level_db: FloatParam,
    #[id = "swap_ears"]
    pub swap_ears: BoolParam,
    #[id = "adaptive"]
    pub adaptive: BoolParam,
    /// The window's width and height in points, once the user has changed them.
    #[persist = "editor_size"]
    pub editor_size: Mutex<Option<[f32; 2]>>,
}

impl AuricleParams {
    /// The defaults. Those that the worker acts on call `wake` when they change.
    pub fn new(wake: &Arc<Wake>, following: &Arc<Following>) -> Self {
        let [on_normalisation, on_switch] =
            [(); 2].map(|()| (Arc::clone(following), Arc::clone(wake)));
        let ports = IntRange::Linear {
            min: 0,
            max: u16::MAX.into(),
        };
        let switch = |name| BoolParam::new(name, false);
        Self {
            order: EnumParam::new("Order", OrderChoice::Auto).with_callback(waking(wake)),
            normalisation: EnumParam::new("Normalisation", NormalisationChoice::N3d).with_callback(
                Arc::new(move |_| {
                    on_normalisation.0.normalisation_changed();
                    on_normalisation.1.changed();
                }),
            ),
            method: EnumParam::new("Method", MethodChoice::Perceptual).with_callback(waking(wake)),
            yaw_deg: number("Yaw", -180.0, 180.0, "°"),
            pitch_deg: number("Pitch", -180.0, 180.0, "°"),
            roll_deg: number("Roll", -180.0, 180.0, "°"),
            gain_db: number("Gain", -60.0, 20.0, " dB"),
            raw_hrtf: switch("Raw HRTF").with_callback(waking(wake)),
            bypass: switch("Bypass").make_bypass(),
            head_locked: switch("Head-locked").with_callback(waking(wake)),
            headphone_eq: BoolParam::new("Headphone EQ", true).with_callback(waking(wake)),
            tracker: EnumParam::new("Tracker", TrackerChoice::Off)
                .non_automatable()
                .with_callback(waking(wake)),
            tracker_port: IntParam::new("Tracker Port", 0, ports)
                .non_automatable()
                .with_callback(waking(wake)),
            accept_network: switch("Accept from Network")
                .non_automatable()
                .with_callback(waking(wake)),
            invert_yaw: switch("Invert Yaw").non_automatable(),
            invert_pitch: switch("Invert Pitch").non_automatable(),
            invert_roll: switch("Invert Roll").non_automatable(),
            midi_quaternion: BoolParam::new("MIDI Quaternion", true).non_automatable(),
            midi_reversed: switch("MIDI Reversed").non_automatable(),
            recentre: switch("Recentre"),
            follow_input: BoolParam::new("Follow Input", true).with_callback(Arc::new(
                move |is_on| {
                    on_switch.0.switched(is_on);
                    on_switch.1.changed();
                },
            )),
            input: EnumParam::new("Input", InputChoice::Ambisonics)
                .non_automatable()
                .with_callback(waking(wake)),
            channel_order: EnumParam::new("Channel Order", ChannelOrderChoice::Host)
                .non_automatable()
                .with_callback(waking(wake)),
            lfe_gain_db: number("LFE Gain", -60.0, 20.0, " dB"),
            room: EnumParam::new("Room", RoomChoice::Off).with_callback(waking(wake)),
            room_level_db: number("Room Level", -24.0, 12.0, " dB"),
            swap_ears: switch("Swap Ears").with_callback(waking(wake)),
            adaptive: switch("Adaptive")
                .non_automatable()
                .with_callback(waking(wake)),
            editor_size: Mutex::new(None),
        }
    }

    pub fn delays(&self) -> Delays {
        Delays {
            input: self.input.value().into(),
            adaptive: self.adaptive.value(),
        }
    }

    /// Sets the parameter without the host, on any thread, and tells whether that changed it.
    pub fn set_normalisation(&self, normalisation: Normalisation) -> bool {
        // SAFETY: the parameter is made of atomics. The framework only wants its wrappers to do this.
        unsafe { (self.normalisation)._internal_set_plain_value(normalisation.into()) }
    }
}

fn waking<T>(wake: &Arc<Wake>) -> Arc<dyn Fn(T) + Send + Sync> {
    let wake = Arc::clone(wake);
    Arc::new(move |_| wake.changed())
}

/// Continuous, so that slow automation has no steps, and shown to two decimals.
fn number(name: &str, min: f32, max: f32, unit: &'static str) -> FloatParam {
    FloatParam::new(name, 0.0, FloatRange::Linear { min, max })
        .with_unit(unit)
        .with_value_to_string(formatters::v2s_f32_rounded(2))
        .with_string_to_value(Arc::new(parse_number))
}

fn parse_number(text: &str) -> Option<f32> {
    Some(typed_number(text)? as f32).filter(|number| number.is_finite())
}
