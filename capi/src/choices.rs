//! Choices, as plain integers: C may pass any number, and a Rust enum may hold only its own.

use auricle::scene::Axes;
use auricle::tracking::Sender;
use auricle::{Method, Normalisation, Order, Room};

use crate::arguments::within;
use crate::status::{Failure, Outcome};

/// The axes that positions and rotations are given in.
pub type auricle_axes = i32;
/// x ahead, y left, z up: those of ambisonics, and the default.
pub const AURICLE_AXES_Z_UP_RIGHT_HANDED: auricle_axes = 0;
/// x right, y up, -z ahead: Godot, OpenGL, OpenXR.
pub const AURICLE_AXES_Y_UP_RIGHT_HANDED: auricle_axes = 1;
/// x right, y up, z ahead: Unity, Direct3D.
pub const AURICLE_AXES_Y_UP_LEFT_HANDED: auricle_axes = 2;
/// x ahead, y right, z up: Unreal, whose centimetres must first become metres.
pub const AURICLE_AXES_Z_UP_LEFT_HANDED: auricle_axes = 3;

pub(crate) fn axes(choice: auricle_axes) -> Outcome<Option<Axes>> {
    match choice {
        AURICLE_AXES_Z_UP_RIGHT_HANDED => Ok(None),
        AURICLE_AXES_Y_UP_RIGHT_HANDED => Ok(Some(Axes::YUpRightHanded)),
        AURICLE_AXES_Y_UP_LEFT_HANDED => Ok(Some(Axes::YUpLeftHanded)),
        AURICLE_AXES_Z_UP_LEFT_HANDED => Ok(Some(Axes::ZUpLeftHanded)),
        _ => Err(unknown(choice, "AURICLE_AXES_")),
    }
}

/// How a head becomes filters. All cost the same to play.
pub type auricle_method = i32;
/// The most accurate, and the default.
pub const AURICLE_METHOD_PERCEPTUAL: auricle_method = 0;
/// Magnitude least squares, which is much quicker to design.
pub const AURICLE_METHOD_MAGLS: auricle_method = 1;
/// Least squares.
pub const AURICLE_METHOD_LS: auricle_method = 2;
/// Virtual loudspeakers.
pub const AURICLE_METHOD_SPEAKERS: auricle_method = 3;

pub(crate) fn method(choice: auricle_method) -> Outcome<Method> {
    match choice {
        AURICLE_METHOD_PERCEPTUAL => Ok(Method::Perceptual),
        AURICLE_METHOD_MAGLS => Ok(Method::MagLs),
        AURICLE_METHOD_LS => Ok(Method::Ls),
        AURICLE_METHOD_SPEAKERS => Ok(Method::Speakers),
        _ => Err(unknown(choice, "AURICLE_METHOD_")),
    }
}

/// How ambisonic channels are ordered and scaled.
pub type auricle_normalisation = i32;
/// ACN order, N3D.
pub const AURICLE_NORMALISATION_N3D: auricle_normalisation = 0;
/// ACN order, SN3D: AmbiX.
pub const AURICLE_NORMALISATION_SN3D: auricle_normalisation = 1;
/// Furse-Malham, up to order 3.
pub const AURICLE_NORMALISATION_FUMA: auricle_normalisation = 2;

pub(crate) fn normalisation(choice: auricle_normalisation) -> Outcome<Normalisation> {
    match choice {
        AURICLE_NORMALISATION_N3D => Ok(Normalisation::N3d),
        AURICLE_NORMALISATION_SN3D => Ok(Normalisation::Sn3d),
        AURICLE_NORMALISATION_FUMA => Ok(Normalisation::Fuma),
        _ => Err(unknown(choice, "AURICLE_NORMALISATION_")),
    }
}

/// A computed room.
pub type auricle_room = i32;
/// None, at no cost: the default.
pub const AURICLE_ROOM_OFF: auricle_room = 0;
/// A control room, with a decay time of 0.25 s.
pub const AURICLE_ROOM_STUDIO: auricle_room = 1;
/// A living room, with 0.45 s.
pub const AURICLE_ROOM_LIVING: auricle_room = 2;
/// A cinema, with 0.8 s.
pub const AURICLE_ROOM_CINEMA: auricle_room = 3;

pub(crate) fn room(choice: auricle_room) -> Outcome<Room> {
    match choice {
        AURICLE_ROOM_OFF => Ok(Room::Off),
        AURICLE_ROOM_STUDIO => Ok(Room::Studio),
        AURICLE_ROOM_LIVING => Ok(Room::Living),
        AURICLE_ROOM_CINEMA => Ok(Room::Cinema),
        _ => Err(unknown(choice, "AURICLE_ROOM_")),
    }
}

/// Whose convention a head tracker's packets follow.
pub type auricle_sender = i32;
/// Anything set up for SPARTA, usually on port 9000.
pub const AURICLE_SENDER_SPARTA: auricle_sender = 0;
/// Anything set up for IEM's SceneRotator: 9000.
pub const AURICLE_SENDER_IEM: auricle_sender = 1;
/// Anything set up for the ambiX rotator: 7120.
pub const AURICLE_SENDER_AMBIX: auricle_sender = 2;
/// ADM-OSC: 4001.
pub const AURICLE_SENDER_ADM_OSC: auricle_sender = 3;
/// Supperware Bridgehead's generic profiles, GyrOSC and ZIG SIM: 8000.
pub const AURICLE_SENDER_BRIDGEHEAD: auricle_sender = 4;
/// opentrack: 4242.
pub const AURICLE_SENDER_OPENTRACK: auricle_sender = 5;

pub(crate) fn sender(choice: auricle_sender) -> Outcome<Sender> {
    match choice {
        AURICLE_SENDER_SPARTA => Ok(Sender::Sparta),
        AURICLE_SENDER_IEM => Ok(Sender::Iem),
        AURICLE_SENDER_AMBIX => Ok(Sender::Ambix),
        AURICLE_SENDER_ADM_OSC => Ok(Sender::AdmOsc),
        AURICLE_SENDER_BRIDGEHEAD => Ok(Sender::Bridgehead),
        AURICLE_SENDER_OPENTRACK => Ok(Sender::Opentrack),
        _ => Err(unknown(choice, "AURICLE_SENDER_")),
    }
}

pub(crate) fn order(order: u32) -> Outcome<Order> {
    Order::new(order as usize).map_err(Failure::argument)
}

pub(crate) fn room_level_db(level_db: f32) -> Outcome<f32> {
    within("level_db", level_db, Room::LEVELS_DB)
}

fn unknown(choice: i32, prefix: &str) -> Failure {
    Failure::argument(format_args!("{choice} is none of the {prefix} constants"))
}
