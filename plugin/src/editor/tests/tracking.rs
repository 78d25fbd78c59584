//! Trackers, as the window reports them. Every port is on loopback, and one that was just free.

use std::net::{Ipv4Addr, UdpSocket};

use auricle::HeadOrientation;

use super::Rig;
use crate::params::TrackerChoice;

fn free_socket() -> (UdpSocket, u16) {
    let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let port = socket.local_addr().unwrap().port();
    (socket, port)
}

fn tracked_yaw_deg(rig: &Rig) -> f64 {
    let tracking = &rig.instance.shared().tracking;
    let pose = tracking.orientation(&rig.params(), HeadOrientation::FRONT);
    pose.to_degrees()[0].round()
}

#[test]
fn a_busy_port_then_the_wrong_sender_then_tracking() {
    let mut rig = Rig::new(4);
    let ((other_program, port), (out, _)) = (free_socket(), free_socket());
    rig.type_into("Tracker Port value", &port.to_string());
    assert_eq!(rig.params().tracker_port.value(), i32::from(port));
    rig.set(&rig.params().tracker, TrackerChoice::Iem);
    rig.wait_for(&format!("port {port} is in use"));
    drop(other_program);
    rig.wait_for(&format!("Waiting on port {port}"));

    let angles = [40f32, 0.0, 0.0].map(f32::to_be_bytes);
    let packet = [b"/ypr\0\0\0\0,fff\0\0\0\0", angles.as_flattened()].concat();
    let sending_until = |rig: &mut Rig, words| {
        rig.wait_until(|rig| {
            out.send_to(&packet, (Ipv4Addr::LOCALHOST, port)).unwrap();
            rig.shows(words)
        });
    };
    sending_until(&mut rig, "seems to come from SPARTA or Bridgehead");
    assert!(rig.shows("Not understood: /ypr"));
    rig.click("Switch to SPARTA");
    rig.gestures();
    sending_until(&mut rig, "Tracking at");
    assert!(!rig.shows("Not understood"));

    rig.wait_for("Stopped, holding the pose");
    assert_eq!(tracked_yaw_deg(&rig), 40.0);
    assert!(rig.gestures().is_empty(), "tracking writes no automation");
    rig.click("Invert Yaw");
    assert_eq!(tracked_yaw_deg(&rig), -40.0);
    rig.click("Recentre");
    assert_eq!(tracked_yaw_deg(&rig), 0.0);
}

#[test]
fn a_midi_tracker_in_the_other_format_is_noticed() {
    let mut rig = Rig::new(4);
    rig.set(&rig.params().tracker, TrackerChoice::Midi);
    let send_angles = |rig: &Rig| {
        rig.instance.on_audio_thread(|processor| {
            let processor = processor.unwrap();
            for (controller, value) in [(16, 80), (17, 64), (18, 64), (16, 80)] {
                processor.midi_in(&[0xB3, controller, value]);
            }
        });
    };
    send_angles(&rig);
    rig.wait_for("seems to send angles");
    rig.click("Switch to angles");
    send_angles(&rig);
    rig.wait_until(|rig| tracked_yaw_deg(rig) == 45.0 && !rig.shows("seems to send"));
}
