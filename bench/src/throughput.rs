//! The whole plugin beside its peers, taking turns so that all meet the same machine.

use std::path::Path;

use anyhow::Result;
use test_host::{Format, Library};

use crate::Subjects;
use crate::peer::Peer;
use crate::player::{Case, Player};

/// A shared machine is slow for seconds on end, and an instance may be unlucky in where its buffers
/// lie. So each case is run at several times, by a new instance each time.
const PASSES: usize = 6;
const TURNS_PER_PASS: usize = 50;
const TURNS: usize = PASSES * TURNS_PER_PASS;
const TURN_FRAMES: usize = 16_384;
/// Dear cases play fewer frames, so that some turns pass without an interruption.
const LONGEST_TURN_NS: f64 = 1e6;
const IEM: &str = "/usr/lib/lxvst/iem.at/libBinauralDecoder.so";
const YAW: &[&str] = &["Yaw"];

/// Orders, heads and motion, against peers that have the same order and block.
pub fn speed(subjects: &Subjects) -> Result<()> {
    let (usual, sofa) = (Case::still(4, 128), Some(subjects.sofa.as_path()));
    let turned = &[("Yaw", "20"), ("Pitch", "20"), ("Roll", "20")];
    let with = |settings, turning| Case {
        settings,
        turning,
        ..usual
    };
    let at_peak = |peak| Case {
        noise: (usual.channels, peak),
        ..usual
    };
    let cases = [
        ("still", Case::still(4, 64)),
        ("still", usual),
        ("asymmetric head", Case { sofa, ..usual }),
        ("resting, turned", with(turned, &[])),
        ("yaw every block", with(&[], YAW)),
        ("3 axes every block", with(&[], &["Yaw", "Pitch", "Roll"])),
        ("still", Case::still(4, 441)),
        ("still", Case::still(4, 735)),
        ("still", Case::still(1, 128)),
        ("still", Case::still(3, 128)),
        ("still", Case::still(7, 128)),
        ("denormal input", at_peak(1e-39)),
        ("long silence", at_peak(0.0)),
    ];
    let has_iem = Path::new(IEM).exists();
    let mut runners = Vec::new();
    for (name, case) in cases {
        let is_ragged = !case.block_frames.is_power_of_two();
        let zita_frames = if is_ragged { 512 } else { case.block_frames };
        let peers = [("zita", zita_frames), (IEM, case.block_frames)];
        let peers = peers[..1 + usize::from(has_iem && name == "still")].iter();
        let start =
            |&(name, frames): &(&str, _)| Peer::start(&subjects.peers, name, case.order, frames);
        runners.push((case, peers.map(start).collect::<Result<_>>()?));
    }
    let bests = race(subjects, runners)?;
    println!("Speed in ns per frame, best of {TURNS}. For blocks of 441 and 735, zita has 512.");
    println!(
        "{:20}order block  Auricle    zita  times     IEM  times",
        ""
    );
    for ((name, case), best_ns) in cases.into_iter().zip(bests) {
        let (order, block_frames, ours) = (case.order, case.block_frames, best_ns[0]);
        let column = |ns: &f64| format!("{ns:8.1}{:7.2}", ns / ours);
        let columns: String = best_ns[1..].iter().map(column).collect();
        println!("{name:20}{order:5}{block_frames:6}{ours:9.1}{columns}");
    }
    if !has_iem {
        println!("IEM was not timed: install iem-plugin-suite-vst.");
    }
    Ok(())
}

/// Short blocks against those of 128.
pub fn blocks(subjects: &Subjects) -> Result<()> {
    let mut cases = Vec::from([128, 64, 32, 16, 8, 4, 1].map(|frames| Case::still(4, frames)));
    for turning in [&[], YAW] {
        cases.push(Case {
            rate_hz: 192_000.0,
            turning,
            ..Case::still(4, 1)
        });
    }
    let bests = race(subjects, cases.iter().map(|&it| (it, Vec::new())).collect())?;
    println!("Order 4 in short blocks, best of {TURNS}.");
    println!("block   kHz     yaw  ns per frame  over block 128  % of a core");
    for (case, best_ns) in cases.iter().zip(&bests) {
        let (frames, kilohertz, ns) = (case.block_frames, case.rate_hz / 1e3, best_ns[0]);
        let yaw = if case.turning.is_empty() {
            "still"
        } else {
            "moves"
        };
        let (ratio, percent) = (ns / bests[0][0], ns * case.rate_hz / 1e7);
        println!("{frames:5}{kilohertz:6}{yaw:>8}{ns:14.1}{ratio:16.2}{percent:13.2}");
    }
    Ok(())
}

/// What each stage adds, against zita's convolution of 25 channels.
pub fn stages(subjects: &Subjects) -> Result<()> {
    let with = |order, settings, turning| Case {
        settings,
        turning,
        ..Case::still(order, 128)
    };
    let on = |channels, loud, case| Case {
        channels,
        noise: (loud, 0.05),
        ..case
    };
    let adaptive = &[("Adaptive", "On")];
    let deaf = &[("Follow Input", "Off")];
    let fixed = &[("Follow Input", "Off"), ("Order", "3")];
    let cases = [
        ("order 4, Follow Input off", with(4, deaf, &[])),
        ("order 4, the check is sure", with(4, &[], &[])),
        (
            "order 3 on 25 channels, set",
            on(25, 16, with(3, fixed, &[])),
        ),
        (
            "order 3 on 25 channels, found",
            on(25, 16, with(3, &[], &[])),
        ),
        (
            "order 3 on 64 channels, set",
            on(64, 16, with(3, fixed, &[])),
        ),
        (
            "order 3 on 64 channels, found",
            on(64, 16, with(3, &[], &[])),
        ),
        ("order 4, Studio", with(4, &[("Room", "Studio")], &[])),
        (
            "7.1.4, still",
            on(12, 12, with(2, &[("Input", "7.1.4")], &[])),
        ),
        (
            "7.1.4, turning",
            on(12, 12, with(2, &[("Input", "7.1.4")], YAW)),
        ),
        (
            "em32, turning",
            on(32, 32, with(4, &[("Input", "em32")], YAW)),
        ),
        ("Adaptive, order 1, turning", with(1, adaptive, YAW)),
        ("Adaptive, order 2, turning", with(2, adaptive, YAW)),
        ("Adaptive, order 3, turning", with(3, adaptive, YAW)),
        ("Adaptive, order 4, turning", with(4, adaptive, YAW)),
    ];
    let mut runners = Vec::from(cases.map(|(_, case)| (case, Vec::new())));
    runners[0]
        .1
        .push(Peer::start(&subjects.peers, "zita", 4, 128)?);
    let bests = race(subjects, runners)?;
    let zita_ns = bests[0][1];
    println!("Blocks of 128, best of {TURNS}. zita takes {zita_ns:.1} ns per frame at order 4.");
    println!("{:32}ns per frame  over zita  % of a core", "");
    for ((name, case), best_ns) in cases.into_iter().zip(bests) {
        let (ns, percent) = (best_ns[0], best_ns[0] * case.rate_hz / 1e7);
        println!("{name:32}{ns:12.1}{:11.2}{percent:13.2}", ns / zita_ns);
    }
    Ok(())
}

/// The best time per frame of each case, followed by those of its peers.
fn race(subjects: &Subjects, runners: Vec<(Case, Vec<Peer>)>) -> Result<Vec<Vec<f64>>> {
    let library = Library::load(Format::Clap, &subjects.clap)?;
    let mut lanes = Vec::new();
    for (case, peers) in runners {
        let best_ns = vec![f64::INFINITY; 1 + peers.len()];
        lanes.push((case, Player::new(&library, case)?, peers, best_ns));
    }
    let frames = |best_ns: f64| ((LONGEST_TURN_NS / best_ns) as usize).clamp(1024, TURN_FRAMES);
    for _ in 0..PASSES {
        for (case, player, peers, best_ns) in &mut lanes {
            // While the old one lives, the new one need not design its filters.
            *player = Player::new(&library, *case)?;
            for _ in 0..TURNS_PER_PASS {
                best_ns[0] = best_ns[0].min(player.ns_per_frame(frames(best_ns[0]) & !1023));
                for (peer, best) in peers.iter_mut().zip(&mut best_ns[1..]) {
                    *best = best.min(peer.ns_per_frame(frames(*best))?);
                }
            }
        }
    }
    Ok(lanes.into_iter().map(|lane| lane.3).collect())
}
