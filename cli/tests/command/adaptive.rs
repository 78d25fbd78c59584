//! `render --adaptive`.

use crate::support::*;

const HINT: &str = "sharper with --adaptive";

#[test]
fn the_delay_is_taken_out_of_the_scene_and_of_head_locked_stereo() {
    let folder = Folder::new();
    // So low that the fixed filters leave little to correct.
    let scene = panned(&tone(130.0, 6_000), &n3d_gains(101.0, 24.0)[..4]);
    folder.write("scene.wav", &[scene, noises(2, 6_000)].concat());
    let (mut fixed, said) = folder.render("scene.wav --norm n3d --yaw 30");
    said.mentions(HINT);
    let (mut adaptive, said) = folder.render("scene.wav --norm n3d --yaw 30 --adaptive");
    said.omits(HINT).omits("does nothing");
    assert_eq!(adaptive[0].len(), fixed[0].len() + 512);
    (fixed.iter_mut().chain(&mut adaptive)).for_each(|ear| ear.truncate(6_000));
    assert_ne!(adaptive, fixed);
    assert_nulls(&adaptive, &fixed, -20.0);
}

#[test]
fn above_third_order_it_says_that_it_does_nothing() {
    let folder = Folder::new();
    folder.write("scene.wav", &noises(25, 1_000));
    let (fixed, said) = folder.render("scene.wav --norm n3d");
    said.omits(HINT);
    let (adaptive, said) = folder.render("scene.wav --norm n3d --adaptive");
    said.mentions("--adaptive does nothing at order 4");
    assert_eq!(adaptive, fixed);
}
