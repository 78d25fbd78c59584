//! Levels, as the meters and the map show them.

pub const SILENCE_DB: f32 = -120.0;

pub fn decibels(power: f32) -> f32 {
    (10.0 * power.log10()).max(SILENCE_DB)
}
