//! Bad arguments get a code and a message, and change nothing.

use std::mem::MaybeUninit;
use std::ptr::{dangling_mut, null, null_mut};

use auricle_capi::*;
use nice_assert_no_alloc::assert_no_alloc;

use crate::rig::*;

const ARGUMENT: auricle_status = AURICLE_ERROR_ARGUMENT;

/// Calls each function with zeros for all its arguments.
macro_rules! with_nulls {
    ($($function:ident($($argument:tt),*)),* $(,)?) => {
        [$((stringify!($function), {
            // SAFETY: Zeros are null pointers and numbers, and any pointer may be null.
            unsafe { $function($(with_nulls!(@zero $argument)),*) }
        })),*]
    };
    (@zero $argument:tt) => { std::mem::zeroed() };
}

#[test]
fn every_function_refuses_null() {
    let statuses = with_nulls![
        auricle_clip_new(_, _, _, _, _),
        auricle_decoder_config_init(_, _),
        auricle_decoder_new(_, _, _),
        auricle_decoder_set_orientation(_, _),
        auricle_decoder_set_gain(_, _),
        auricle_decoder_set_room_level_db(_, _),
        auricle_decoder_process(_, _, _, _, _, _),
        auricle_decoder_process_interleaved(_, _, _, _, _),
        auricle_decoder_reset(_),
        auricle_decoder_get_rejected_samples(_, _),
        auricle_decoder_control_set_head(_, _),
        auricle_decoder_control_set_room(_, _),
        auricle_decoder_control_set_eq(_, _),
        auricle_decoder_control_clear_eq(_),
        auricle_feed_push(_, _, _),
        auricle_feed_get_queued_frames(_, _),
        auricle_feed_get_underruns(_, _),
        auricle_head_built_in(_),
        auricle_head_from_file(_, _),
        auricle_head_from_bytes(_, _, _, _),
        auricle_head_get_warnings(_, _),
        auricle_eq_from_file(_, _),
        auricle_eq_from_bytes(_, _, _, _),
        auricle_eq_get_warnings(_, _),
        auricle_placement_init(_, _),
        auricle_processor_process(_, _, _, _),
        auricle_processor_process_interleaved(_, _, _),
        auricle_processor_get_rejected_samples(_, _),
        auricle_scene_config_init(_, _),
        auricle_scene_new(_, _, _),
        auricle_scene_add_source(_, _, _, _, _),
        auricle_scene_add_stream(_, _, _, _, _),
        auricle_scene_add_bed(_, _, _, _, _, _),
        auricle_scene_set_listener(_, _, _),
        auricle_scene_set_room(_, _),
        auricle_scene_set_custom_room(_, _, _),
        auricle_scene_set_room_level_db(_, _),
        auricle_scene_set_head(_, _),
        auricle_scene_is_head_finished(_, _),
        auricle_scene_wait_for_head(_),
        auricle_scene_set_eq(_, _),
        auricle_scene_clear_eq(_),
        auricle_source_set_position(_, _),
        auricle_source_set_facing(_, _),
        auricle_source_set_gain(_, _),
        auricle_source_set_occlusion(_, _),
        auricle_source_set_spread_deg(_, _),
        auricle_source_set_air_absorption(_, _),
        auricle_source_set_doppler(_, _),
        auricle_source_set_directivity(_, _, _),
        auricle_source_is_playing(_, _),
        auricle_source_remove(_),
        auricle_bed_set_gain(_, _),
        auricle_bed_is_playing(_, _),
        auricle_bed_remove(_),
        auricle_tracker_new(_),
        auricle_tracker_listen(_, _, _, _),
        auricle_tracker_stop(_),
        auricle_tracker_push_midi(_, _, _),
        auricle_tracker_recentre(_),
        auricle_tracker_get_angles(_, _),
        auricle_tracker_get_updates(_, _),
    ];
    for (name, status) in statuses {
        assert_eq!(status, AURICLE_ERROR_NULL, "{name}");
    }
    let header = include_str!("../../include/auricle.h");
    let declared = header
        .lines()
        .filter(|line| line.starts_with("auricle_status auricle_"));
    assert_eq!(
        statuses.len(),
        declared.count(),
        "a function is missing above"
    );
    auricle_scene_free(None);
}

#[test]
fn a_bad_config_is_named_and_gives_null_handles() {
    type Fault = fn(&mut auricle_scene_config);
    let faults: [(Fault, &str); 7] = [
        (|it| it.sample_rate_hz = f64::NAN, "sample rate"),
        (|it| it.order = 8, "8"),
        (|it| it.max_sounds = 0, "max_sounds"),
        (|it| it.method = -1, "AURICLE_METHOD_"),
        (|it| it.axes = 4, "AURICLE_AXES_"),
        (|it| it.size = 0, "auricle_scene_config_init"),
        (|it| it.size += 8, "no older than the header"),
    ];
    for (fault, words) in faults {
        let mut config = defaults(auricle_scene_config_init);
        fault(&mut config);
        let (mut scene, mut processor) = (
            MaybeUninit::new(dangling_mut()),
            MaybeUninit::new(dangling_mut()),
        );
        // SAFETY: A size that is not the struct's is refused before the rest is read.
        fails(
            unsafe { auricle_scene_new(&config, Some(&mut scene), Some(&mut processor)) },
            ARGUMENT,
            words,
        );
        // SAFETY: Both were initialised.
        assert!(unsafe { scene.assume_init().is_null() && processor.assume_init().is_null() });
    }
}

#[test]
fn a_scene_refuses_what_is_nan_or_out_of_range() {
    let (mut scene, _processor) = scene(|config| config.max_sounds = 1);
    let (mono, placement) = (clip(&[1.0], 1, 48e3), defaults(auricle_placement_init));
    let mut add = |clip: &auricle_clip, placement| {
        add_source(
            &mut scene,
            clip,
            &placement,
            Some(&mut MaybeUninit::uninit()),
        )
    };
    fails(
        add(&clip(&[1.0; 4], 4, 48e3), placement),
        ARGUMENT,
        "as a bed",
    );
    fails(
        add(
            &mono,
            auricle_placement {
                rolloff: -1.0,
                ..placement
            },
        ),
        ARGUMENT,
        "distance law",
    );
    let (mut source, mut feed) = add_stream(&mut scene);
    fails(
        add_source(
            &mut scene,
            &mono,
            &placement,
            Some(&mut MaybeUninit::uninit()),
        ),
        AURICLE_ERROR_FULL,
        "max_sounds",
    );
    fails(
        push(&mut feed, &vec![0.0; 96_001]),
        AURICLE_ERROR_FULL,
        "room for 96000",
    );
    assert_eq!(
        get(|out| auricle_feed_get_queued_frames(Some(&feed), out)),
        0
    );

    type Setter = extern "C" fn(Option<&mut auricle_source>, f32) -> auricle_status;
    let setters: [(Setter, f32, &str); 5] = [
        (auricle_source_set_gain, f32::INFINITY, "gain"),
        (auricle_source_set_occlusion, 1.1, "occlusion"),
        (auricle_source_set_spread_deg, 361.0, "spread"),
        (auricle_source_set_air_absorption, -1.0, "air"),
        (auricle_source_set_doppler, 11.0, "Doppler"),
    ];
    for (set, too_far, words) in setters {
        fails(set(Some(&mut source), f32::NAN), ARGUMENT, words);
        fails(set(Some(&mut source), too_far), ARGUMENT, words);
    }
    let (origin, nowhere) = (vector([0.0; 3]), vector([1.0, f32::NAN, 1.0]));
    fails(
        auricle_source_set_position(Some(&mut source), nowhere),
        ARGUMENT,
        "position",
    );
    fails(
        auricle_source_set_facing(Some(&mut source), origin),
        ARGUMENT,
        "facing",
    );
    fails(
        auricle_source_set_directivity(Some(&mut source), 0.5, 0.0),
        ARGUMENT,
        "sharpness",
    );
    let ahead = quaternion([0.0, 0.0, 0.0, 1.0]);
    fails(
        auricle_scene_set_listener(Some(&mut scene), nowhere, ahead),
        ARGUMENT,
        "position",
    );
    fails(
        auricle_scene_set_listener(Some(&mut scene), origin, quaternion([0.0; 4])),
        ARGUMENT,
        "orientation",
    );
    fails(
        auricle_scene_set_room(Some(&mut scene), 4),
        ARGUMENT,
        "AURICLE_ROOM_",
    );
    fails(
        auricle_scene_set_custom_room(Some(&mut scene), vector([5.0, -5.0, 5.0]), 1.0),
        ARGUMENT,
        "-5",
    );
    fails(
        auricle_scene_set_room_level_db(Some(&mut scene), 13.0),
        ARGUMENT,
        "-24 to 12",
    );
}

#[test]
fn the_audio_thread_fails_without_allocating() {
    let ((_scene, mut processor), (_control, mut decoder)) = (scene(|_| ()), decoder(|_| ()));
    let mut samples = [0.0f32; 64];
    let (left, right) = (samples.as_mut_ptr(), samples.as_mut_ptr().wrapping_add(32));
    let bus = [left.cast_const(), right, null(), left];
    // SAFETY: Each call is refused before a sample is touched.
    assert_no_alloc(|| unsafe {
        let mut process =
            |right, frames| auricle_processor_process(Some(&mut processor), left, right, frames);
        fails(process(null_mut(), 8), AURICLE_ERROR_NULL, "`right`");
        fails(process(right, 33), ARGUMENT, "overlap");
        fails(process(right, -1isize as usize), ARGUMENT, "long");
        let mut decode = |channels| {
            auricle_decoder_process(Some(&mut decoder), bus.as_ptr(), channels, left, right, 8)
        };
        fails(decode(2), ARGUMENT, "give 1, 4, 9");
        fails(decode(4), AURICLE_ERROR_NULL, "a channel of bus");
        fails(
            auricle_decoder_set_gain(Some(&mut decoder), f32::NAN),
            ARGUMENT,
            "gain",
        );
    });
    let elsewhere = std::thread::spawn(|| last_error().to_owned());
    assert_eq!(elsewhere.join().unwrap(), "");
}

#[test]
fn a_bad_file_or_clip_is_named() {
    let (page, file) = (c"<html></html>", AURICLE_ERROR_FILE);
    let (head, eq, clip) = (
        &mut MaybeUninit::uninit(),
        &mut MaybeUninit::uninit(),
        &mut MaybeUninit::uninit(),
    );
    // SAFETY: Texts are terminated, and arrays are as long as they are said to be.
    unsafe {
        fails(
            auricle_head_from_file(c"absent.sofa".as_ptr(), Some(head)),
            file,
            "absent.sofa",
        );
        fails(
            auricle_head_from_file(c"\xFF".as_ptr(), Some(head)),
            ARGUMENT,
            "UTF-8",
        );
        fails(
            auricle_head_from_bytes(c"page.sofa".as_ptr(), page.as_ptr().cast(), 13, Some(head)),
            file,
            "page.sofa",
        );
        fails(
            auricle_eq_from_file(c"absent.txt".as_ptr(), Some(eq)),
            file,
            "absent.txt",
        );
        fails(
            auricle_eq_from_bytes(c"page.txt".as_ptr(), page.as_ptr().cast(), 13, Some(eq)),
            file,
            "page.txt",
        );
        let samples = [0.0, f32::NAN];
        fails(
            auricle_clip_new(samples.as_ptr(), 2, 1, 48e3, Some(clip)),
            ARGUMENT,
            "sample 1 is NaN",
        );
        fails(
            auricle_clip_new(samples.as_ptr(), 1, 2, 48e3, Some(clip)),
            ARGUMENT,
            "channels",
        );
        fails(
            auricle_clip_new(samples.as_ptr(), 1, 1, 0.0, Some(clip)),
            ARGUMENT,
            "sample_rate_hz",
        );
    }
}
