//! Recentring and inverting.

use auricle::HeadOrientation;
use auricle::tracking::TrackedHead;

#[track_caller]
fn assert_angles(head: &TrackedHead, [yaw, pitch, roll]: [f64; 3]) {
    let orientation = nice_assert_no_alloc::assert_no_alloc(|| head.orientation());
    let error_deg = orientation.angle_to_deg(HeadOrientation::from_degrees(yaw, pitch, roll));
    assert!(error_deg < 0.001, "{:?}", orientation.to_degrees());
}

#[test]
fn any_pose_is_kept_even_straight_up() {
    let head = TrackedHead::new();
    for pose in [
        [-179.9, 3.0, 179.9],
        [70.0, 90.0, 25.0],
        [10.0, -135.0, -5.0],
    ] {
        head.update(HeadOrientation::from_degrees(pose[0], pose[1], pose[2]));
        assert_angles(&head, pose);
    }
}

#[test]
fn recentring_while_looking_down_does_not_make_later_turns_roll() {
    let head = TrackedHead::new();
    head.update(HeadOrientation::from_degrees(170.0, -40.0, 5.0));
    head.recentre();
    assert_angles(&head, [0.0, -40.0, 5.0]);
    head.update(HeadOrientation::from_degrees(-120.0, 0.0, 0.0));
    assert_angles(&head, [70.0, 0.0, 0.0]);
    head.reset();
    assert_angles(&head, [0.0; 3]);
}

#[test]
fn each_invert_turns_its_own_axis_about_the_centre() {
    let head = TrackedHead::new();
    head.update(HeadOrientation::from_degrees(15.0, 0.0, 0.0));
    head.recentre();
    head.update(HeadOrientation::from_degrees(45.0, 20.0, 10.0));
    for axis in 0..3 {
        head.set_inverted(std::array::from_fn(|other| other == axis));
        let mut expected = [30.0, 20.0, 10.0];
        expected[axis] *= -1.0;
        assert_angles(&head, expected);
    }
}
