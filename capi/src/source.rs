//! The game's handles on what is playing.

use std::mem::MaybeUninit;

use auricle::scene::{Axes, Bed, Directivity, Placement, Source};

use crate::arguments::{answer, finite, given};
use crate::geometry::auricle_vector;
use crate::status::{auricle_status, free, guard};

/// A mono sound somewhere in a scene. Its setters take the ranges that auricle_placement gives, and
/// glide, so none clicks. Once it has ended or been removed they do nothing.
pub struct auricle_source {
    pub(crate) source: Option<Source>,
    pub(crate) axes: Option<Axes>,
}

/// An ambisonic sound that surrounds the listener everywhere, and turns with the world.
pub struct auricle_bed(pub(crate) Option<Bed>);

/// Has `set` make a change, if a scene would start a source with what `state` writes. Rust's setters
/// would clamp instead.
fn change(
    source: Option<&mut auricle_source>,
    state: impl FnOnce(&mut Placement, Option<Axes>),
    set: impl FnOnce(&mut Source, &Placement),
) -> auricle_status {
    guard(|| {
        let (handle, mut placement) = (given("source", source)?, Placement::from([0.0; 3]));
        state(&mut placement, handle.axes);
        placement.check()?;
        if let Some(source) = &mut handle.source {
            set(source, &placement);
        }
        Ok(())
    })
}

/// [game] Moves it smoothly, over the time between recent moves.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_source_set_position(
    source: Option<&mut auricle_source>,
    position_m: auricle_vector,
) -> auricle_status {
    change(
        source,
        |it, axes| it.position_m = position_m.to_scene(axes),
        |source, it| source.set_position(it.position_m),
    )
}

/// [game] Turns it.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_source_set_facing(
    source: Option<&mut auricle_source>,
    facing: auricle_vector,
) -> auricle_status {
    change(
        source,
        |it, axes| it.facing = facing.to_scene(axes),
        |source, it| source.set_facing(it.facing),
    )
}

/// [game] Fades it to a gain.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_source_set_gain(
    source: Option<&mut auricle_source>,
    gain: f32,
) -> auricle_status {
    change(
        source,
        |it, _| it.gain = gain,
        |source, it| source.set_gain(it.gain),
    )
}

/// [game] Says how far it is hidden, from 0 to 1.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_source_set_occlusion(
    source: Option<&mut auricle_source>,
    occlusion: f32,
) -> auricle_status {
    change(
        source,
        |it, _| it.occlusion = occlusion,
        |source, it| source.set_occlusion(it.occlusion),
    )
}

/// [game] Says how wide it is, from 0 to 360.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_source_set_spread_deg(
    source: Option<&mut auricle_source>,
    spread_deg: f32,
) -> auricle_status {
    change(
        source,
        |it, _| it.spread_deg = spread_deg,
        |source, it| source.set_spread_deg(it.spread_deg),
    )
}

/// [game] Says how much treble the air takes, from 0 to 10.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_source_set_air_absorption(
    source: Option<&mut auricle_source>,
    air_absorption: f32,
) -> auricle_status {
    change(
        source,
        |it, _| it.air_absorption = air_absorption,
        |source, it| source.set_air_absorption(it.air_absorption),
    )
}

/// [game] Says how much motion shifts its pitch, from 0 to 10.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_source_set_doppler(
    source: Option<&mut auricle_source>,
    doppler: f32,
) -> auricle_status {
    change(
        source,
        |it, _| it.doppler = doppler,
        |source, it| source.set_doppler(it.doppler),
    )
}

/// [game] Says how it radiates.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_source_set_directivity(
    source: Option<&mut auricle_source>,
    dipole_weight: f32,
    sharpness: f32,
) -> auricle_status {
    let directivity = Directivity {
        dipole_weight,
        sharpness,
    };
    change(
        source,
        |it, _| it.directivity = directivity,
        |source, it| source.set_directivity(it.directivity),
    )
}

/// [game] Gives 0 once it has run out or been removed.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_source_is_playing(
    source: Option<&auricle_source>,
    is_playing: Option<&mut MaybeUninit<i32>>,
) -> auricle_status {
    guard(|| {
        let plays = given("source", source)?
            .source
            .as_ref()
            .is_some_and(Source::is_playing);
        answer("is_playing", is_playing, plays.into())
    })
}

/// [game] Fades it out in 20 ms. The handle must still be freed.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_source_remove(source: Option<&mut auricle_source>) -> auricle_status {
    guard(|| {
        if let Some(source) = given("source", source)?.source.take() {
            source.remove();
        }
        Ok(())
    })
}

/// [game] Frees the handle. The sound plays on, unless it was removed.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_source_free(source: Option<Box<auricle_source>>) {
    free(source);
}

/// [game] Fades it to a gain.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_bed_set_gain(bed: Option<&mut auricle_bed>, gain: f32) -> auricle_status {
    guard(|| {
        let (bed, gain) = (given("bed", bed)?, finite("gain", gain)?);
        bed.0.iter_mut().for_each(|bed| bed.set_gain(gain));
        Ok(())
    })
}

/// [game] Gives 0 once it has run out or been removed.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_bed_is_playing(
    bed: Option<&auricle_bed>,
    is_playing: Option<&mut MaybeUninit<i32>>,
) -> auricle_status {
    guard(|| {
        let plays = given("bed", bed)?.0.as_ref().is_some_and(Bed::is_playing);
        answer("is_playing", is_playing, plays.into())
    })
}

/// [game] Fades it out in 20 ms. The handle must still be freed.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_bed_remove(bed: Option<&mut auricle_bed>) -> auricle_status {
    guard(|| {
        if let Some(bed) = given("bed", bed)?.0.take() {
            bed.remove();
        }
        Ok(())
    })
}

/// [game] Frees the handle. The sound plays on, unless it was removed.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_bed_free(bed: Option<Box<auricle_bed>>) {
    free(bed);
}
