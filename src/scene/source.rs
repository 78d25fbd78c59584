//! The game's handles on what is playing.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::effects::{Effect, EffectControls};
use super::{Directivity, Placement};
use crate::dsp::Latest;

/// What a handle shares with its voice on the audio thread.
#[derive(Debug)]
pub(super) struct Controls {
    pub position_m: Latest<3>,
    pub gain: Latest<1>,
    pub effects: EffectControls,
    pub removed: AtomicBool,
    pub ended: AtomicBool,
}

impl Controls {
    pub fn new(placement: &Placement) -> Arc<Self> {
        Arc::new(Self {
            position_m: Latest::new(placement.position_m),
            gain: Latest::new([placement.gain]),
            effects: EffectControls::new(placement.settings(), placement.facing),
            removed: AtomicBool::new(false),
            ended: AtomicBool::new(false),
        })
    }
}

/// A mono sound somewhere in the scene. It plays on if this handle is dropped.
///
/// Each setter glides to its value, clamps it to the range that [`Placement`] gives, and ignores NaN
/// and infinity.
#[derive(Debug)]
pub struct Source(pub(super) Bed);

impl Source {
    /// Moves it smoothly, over the time between recent moves. NaN and infinity are ignored.
    pub fn set_position(&mut self, position_m: [f32; 3]) {
        self.0.0.position_m.set(position_m);
    }

    /// Fades to a gain, as a factor. NaN and infinity are ignored.
    pub fn set_gain(&mut self, gain: f32) {
        self.0.set_gain(gain);
    }

    /// Sets its [`occlusion`](Placement::occlusion).
    pub fn set_occlusion(&mut self, occlusion: f32) {
        self.effects().set(Effect::Occlusion, occlusion);
    }

    /// Sets its [`directivity`](Placement::directivity).
    pub fn set_directivity(&mut self, directivity: Directivity) {
        self.effects()
            .set(Effect::DipoleWeight, directivity.dipole_weight);
        self.effects().set(Effect::Sharpness, directivity.sharpness);
    }

    /// Turns it to a new [`facing`](Placement::facing). A vector of no length is ignored.
    pub fn set_facing(&mut self, facing: [f32; 3]) {
        self.effects().set_facing(facing);
    }

    /// Sets its [`spread_deg`](Placement::spread_deg).
    pub fn set_spread_deg(&mut self, spread_deg: f32) {
        self.effects().set(Effect::SpreadDeg, spread_deg);
    }

    /// Sets its [`air_absorption`](Placement::air_absorption).
    pub fn set_air_absorption(&mut self, air_absorption: f32) {
        self.effects().set(Effect::AirAbsorption, air_absorption);
    }

    /// Sets its [`doppler`](Placement::doppler) factor.
    pub fn set_doppler(&mut self, doppler: f32) {
        self.effects().set(Effect::Doppler, doppler);
    }

    /// False once the sound has run out.
    pub fn is_playing(&self) -> bool {
        self.0.is_playing()
    }

    /// Fades it out in 20 ms, after which its room is free.
    pub fn remove(self) {
        self.0.remove();
    }

    fn effects(&self) -> &EffectControls {
        &self.0.0.effects
    }
}

/// An ambisonic sound that surrounds the listener everywhere, and turns with the world.
/// It plays on if this handle is dropped.
#[derive(Debug)]
pub struct Bed(pub(super) Arc<Controls>);

impl Bed {
    /// Fades to a gain, as a factor. NaN and infinity are ignored.
    pub fn set_gain(&mut self, gain: f32) {
        self.0.gain.set([gain]);
    }

    /// False once the sound has run out.
    pub fn is_playing(&self) -> bool {
        !self.0.ended.load(Ordering::Relaxed)
    }

    /// Fades it out in 20 ms, after which its room is free.
    pub fn remove(self) {
        self.0.removed.store(true, Ordering::Relaxed);
    }
}
