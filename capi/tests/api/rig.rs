//! What a C program would have: handles, and structs filled by their `_init`.

use std::ffi::CStr;
use std::mem::MaybeUninit;

use auricle_capi::*;

pub const TOY_SOFA: &[u8] = include_bytes!("../../../plugin/tests/fixtures/toy-head.sofa");
pub const EQ_TEXT: &str = "Preamp: -3 dB\nFilter 1: ON PK Fc 900 Hz Gain -7 dB Q 1.2\n";

pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

pub fn last_error() -> &'static str {
    // SAFETY: The text is terminated, and no test keeps it past its next failure.
    unsafe { CStr::from_ptr(auricle_last_error()) }
        .to_str()
        .unwrap()
}

#[track_caller]
pub fn ok(status: auricle_status) {
    assert_eq!(status, AURICLE_OK, "{}", last_error());
}

#[track_caller]
pub fn fails(status: auricle_status, code: auricle_status, words: &str) {
    assert!(
        status == code && last_error().contains(words),
        "{status}: {}",
        last_error()
    );
}

#[track_caller]
pub fn get<T>(call: impl FnOnce(Out<T>) -> auricle_status) -> T {
    let mut value = MaybeUninit::uninit();
    ok(call(Some(&mut value)));
    // SAFETY: A call that succeeds writes its answer.
    unsafe { value.assume_init() }
}

#[track_caller]
pub fn make<T>(call: impl FnOnce(Out<*mut T>) -> auricle_status) -> Box<T> {
    // SAFETY: A handle is a box.
    unsafe { Box::from_raw(get(call)) }
}

#[track_caller]
pub fn make_two<A, B>(
    call: impl FnOnce(Out<*mut A>, Out<*mut B>) -> auricle_status,
) -> (Box<A>, Box<B>) {
    let mut first = None;
    let second = make(|second| {
        first = Some(make(|first| call(first, second)));
        AURICLE_OK
    });
    (first.unwrap(), second)
}

pub fn defaults<T>(init: unsafe extern "C" fn(*mut T, usize) -> auricle_status) -> T {
    // SAFETY: The place is as large as it is said to be.
    get(|place: Out<T>| unsafe { init(place.unwrap().as_mut_ptr(), size_of::<T>()) })
}

pub fn vector([x, y, z]: [f32; 3]) -> auricle_vector {
    auricle_vector { x, y, z }
}

pub fn quaternion([x, y, z, w]: [f32; 4]) -> auricle_quaternion {
    auricle_quaternion { x, y, z, w }
}

pub fn noise(seed: u32, count: usize) -> Vec<f32> {
    let mut state = seed;
    let mut next = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        state as f32 / u32::MAX as f32 - 0.5
    };
    (0..count).map(|_| next()).collect()
}

pub fn clip(samples: &[f32], channels: u32, rate_hz: f64) -> Box<auricle_clip> {
    let frames = samples.len() / channels as usize;
    // SAFETY: There are so many frames.
    make(|out| unsafe { auricle_clip_new(samples.as_ptr(), frames, channels, rate_hz, out) })
}

pub fn toy_head() -> Box<auricle_head> {
    let (name, bytes) = (c"toy".as_ptr(), TOY_SOFA.as_ptr().cast());
    // SAFETY: The name is terminated, and there are so many bytes.
    make(|out| unsafe { auricle_head_from_bytes(name, bytes, TOY_SOFA.len(), out) })
}

pub fn eq() -> Box<auricle_eq> {
    let (name, bytes) = (c"eq".as_ptr(), EQ_TEXT.as_ptr().cast());
    // SAFETY: The name is terminated, and there are so many bytes.
    make(|out| unsafe { auricle_eq_from_bytes(name, bytes, EQ_TEXT.len(), out) })
}

/// Of first order and by least squares, which is quick to design.
pub fn scene(
    change: impl FnOnce(&mut auricle_scene_config),
) -> (Box<auricle_scene>, Box<auricle_processor>) {
    let mut config = defaults(auricle_scene_config_init);
    (config.order, config.method) = (1, AURICLE_METHOD_LS);
    change(&mut config);
    // SAFETY: The struct is whole, and its handles live.
    make_two(|scene, processor| unsafe { auricle_scene_new(&config, scene, processor) })
}

pub fn decoder(
    change: impl FnOnce(&mut auricle_decoder_config),
) -> (Box<auricle_decoder_control>, Box<auricle_decoder>) {
    let mut config = defaults(auricle_decoder_config_init);
    (config.order, config.method) = (1, AURICLE_METHOD_LS);
    change(&mut config);
    // SAFETY: The struct is whole, and its handles live.
    make_two(|control, decoder| unsafe { auricle_decoder_new(&config, control, decoder) })
}

pub fn add_source(
    scene: &mut auricle_scene,
    clip: &auricle_clip,
    placement: &auricle_placement,
    source: Out<*mut auricle_source>,
) -> auricle_status {
    // SAFETY: No test makes the struct's size larger than it is.
    unsafe { auricle_scene_add_source(Some(scene), Some(clip), 1, placement, source) }
}

pub fn add_stream(scene: &mut auricle_scene) -> (Box<auricle_source>, Box<auricle_feed>) {
    let placement = defaults(auricle_placement_init);
    // SAFETY: The struct is whole.
    make_two(|source, feed| unsafe {
        auricle_scene_add_stream(Some(scene), 48e3, &placement, source, feed)
    })
}

pub fn push(feed: &mut auricle_feed, samples: &[f32]) -> auricle_status {
    // SAFETY: There are so many samples.
    nice_assert_no_alloc::assert_no_alloc(|| unsafe {
        auricle_feed_push(Some(feed), samples.as_ptr(), samples.len())
    })
}

#[track_caller]
pub fn assert_same(actual: &[f32], expected: &[f32]) {
    let energy: f32 = expected.iter().map(|sample| sample * sample).sum();
    let error: f32 = actual
        .iter()
        .zip(expected)
        .map(|(a, e)| (a - e).powi(2))
        .sum();
    assert!(
        actual.len() == expected.len() && error < 1e-11 * energy,
        "{error} of {energy}"
    );
}
