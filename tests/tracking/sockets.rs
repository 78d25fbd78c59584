//! Real sockets, on loopback, each on a port that the system has just called free.

use std::net::{Ipv4Addr, UdpSocket};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use auricle::tracking::{ListenError, Sender, TrackedHead, UdpConfig, UdpTracker};

use crate::{assert_test_pose, floats};

struct Rig {
    port: u16,
    out: UdpSocket,
    /// One test at a time, or the system could give a port that one has freed to another.
    _turn: MutexGuard<'static, ()>,
}

impl Rig {
    fn new() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let any_port = || UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        Self {
            out: any_port(),
            port: any_port().local_addr().unwrap().port(),
            _turn: turn,
        }
    }

    fn listen(&self, sender: Sender) -> (UdpTracker, TrackedHead) {
        let (mut config, head) = (UdpConfig::new(sender), TrackedHead::new());
        config.port = self.port;
        (UdpTracker::listen(config, &head), head)
    }

    fn send(&self, packet: &[u8]) {
        let port = (Ipv4Addr::LOCALHOST, self.port);
        self.out.send_to(packet, port).unwrap();
    }

    fn take_port(&self) -> Option<UdpSocket> {
        UdpSocket::bind((Ipv4Addr::LOCALHOST, self.port)).ok()
    }
}

#[track_caller]
fn wait_until(mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(30);
    while !condition() {
        assert!(Instant::now() < deadline, "timed out");
        std::thread::sleep(Duration::from_millis(2));
    }
}

fn has_yaw(head: &TrackedHead, yaw_deg: f64) -> bool {
    (head.orientation().to_degrees()[0] - yaw_deg).abs() < 0.01
}

#[test]
fn trackers_share_a_port_and_the_last_one_frees_it() {
    let rig = Rig::new();
    let (first, sparta) = rig.listen(Sender::Sparta);
    let (second, bridgehead) = rig.listen(Sender::Bridgehead);
    assert_eq!((first.error(), second.error()), (None, None));
    rig.send(&floats("/ypr", &[30.0, -20.0, 10.0]));
    wait_until(|| has_yaw(&sparta, 30.0) && has_yaw(&bridgehead, -30.0));

    drop(first);
    assert!(rig.take_port().is_none());
    rig.send(&floats("/ypr", &[-30.0, 20.0, 10.0]));
    wait_until(|| bridgehead.updates() == 2);
    drop(second);
    assert!(rig.take_port().is_some());
    assert_test_pose(Some(sparta.orientation()));
    assert_test_pose(Some(bridgehead.orientation()));
}

#[test]
fn a_busy_port_is_reported_and_tried_again() {
    let rig = Rig::new();
    let other_program = rig.take_port().unwrap();
    let (tracker, head) = rig.listen(Sender::Sparta);
    let (latecomer, _) = rig.listen(Sender::Iem);
    assert_eq!(tracker.error(), Some(ListenError::Busy(rig.port)));
    assert_eq!(latecomer.error(), tracker.error());

    drop(other_program);
    wait_until(|| tracker.error().is_none() && latecomer.error().is_none());
    rig.send(&floats("/ypr", &[30.0, 0.0, 0.0]));
    wait_until(|| has_yaw(&head, 30.0) && latecomer.last_unrecognised().is_some());
}

/// Linux has many loopback addresses, and a socket open to the network would hold them all.
#[cfg(target_os = "linux")]
#[test]
fn only_loopback_is_bound_by_default() {
    let rig = Rig::new();
    let _listening = rig.listen(Sender::Sparta);
    assert!(UdpSocket::bind((Ipv4Addr::new(127, 0, 0, 2), rig.port)).is_ok());
}

#[test]
fn heads_that_follow_one_tracker_share_their_centre() {
    let rig = Rig::new();
    let (_first, first) = rig.listen(Sender::Sparta);
    let (_second, second) = rig.listen(Sender::Sparta);
    rig.send(&floats("/ypr", &[50.0, 0.0, 0.0]));
    wait_until(|| has_yaw(&first, 50.0) && has_yaw(&second, 50.0));
    second.recentre();
    wait_until(|| has_yaw(&first, 0.0));

    let (_third, third) = rig.listen(Sender::Sparta);
    rig.send(&floats("/ypr", &[60.0, 0.0, 0.0]));
    wait_until(|| {
        [&first, &second, &third]
            .iter()
            .all(|head| has_yaw(head, 10.0))
    });
}

#[test]
fn one_lone_angle_turns_the_head() {
    let rig = Rig::new();
    let (_tracker, head) = rig.listen(Sender::Sparta);
    rig.send(&floats("/yaw", &[75.0]));
    wait_until(|| has_yaw(&head, 75.0));
}

#[test]
fn a_flood_of_rubbish_leaves_the_pose_and_the_tracker_working() {
    let rig = Rig::new();
    let (tracker, head) = rig.listen(Sender::Sparta);
    for length in (0..5_000).map(|step| step % 100 * 90) {
        rig.send(&vec![b'/'; length]);
    }
    wait_until(|| tracker.last_unrecognised().is_some());
    assert_eq!(head.updates(), 0);
    wait_until(|| {
        rig.send(&floats("/ypr", &[30.0, 0.0, 0.0]));
        has_yaw(&head, 30.0)
    });
}
