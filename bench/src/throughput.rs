//! The whole plugin beside its peers, taking turns so that all meet the same machine.

use std::path::Path;

use anyhow::Result;
use test_host::{Format, Library};

use crate::Subjects;
use crate::peer::Peer;
use crate::player::{Case, Player};

/// A shared machine is slow for seconds on end, so each case is run at several times.
const PASSES: usize = 6;
const ROUNDS: usize = 50;
const ROUND_FRAMES: usize = 16_384;
const IEM: &str = "/usr/lib/lxvst/iem.at/libBinauralDecoder.so";

pub fn run(subjects: &Subjects) -> Result<()> {
    let library = Library::load(Format::Clap, &subjects.clap)?;
    let usual = Case::still(4, 128);
    let sofa = Some(subjects.sofa.as_path());
    let cases = [
        ("still", Case::still(4, 64)),
        ("still", usual),
        (
            "asymmetric head",
            Case {
                sofa,
                ..Case::still(4, 64)
            },
        ),
        ("asymmetric head", Case { sofa, ..usual }),
        (
            "resting, turned",
            Case {
                turned: &["Yaw", "Pitch", "Roll"],
                ..usual
            },
        ),
        (
            "yaw every block",
            Case {
                turning: &["Yaw"],
                ..usual
            },
        ),
        (
            "3 axes every block",
            Case {
                turning: &["Yaw", "Pitch", "Roll"],
                ..usual
            },
        ),
        ("still", Case::still(4, 441)),
        ("still", Case::still(4, 735)),
        ("still", Case::still(1, 128)),
        ("still", Case::still(3, 128)),
        ("still", Case::still(7, 128)),
        (
            "denormal input",
            Case {
                peak: 1e-39,
                ..usual
            },
        ),
        ("long silence", Case { peak: 0.0, ..usual }),
    ];
    let has_iem = Path::new(IEM).exists();
    let mut bests = cases.map(|(name, _)| {
        let subjects = if has_iem && name == "still" { 3 } else { 2 };
        vec![f64::INFINITY; subjects]
    });
    for _ in 0..PASSES {
        for (&(_, case), best_ns) in cases.iter().zip(&mut bests) {
            race(&library, &subjects.peers, case, best_ns)?;
        }
    }

    let runs = PASSES * ROUNDS;
    println!(
        "Speed in ns per frame, best of {runs} runs. For blocks of 441 and 735, zita has 512."
    );
    println!(
        "{:20}order block  Auricle    zita  times     IEM  times",
        ""
    );
    for ((name, case), best_ns) in cases.into_iter().zip(bests) {
        let (order, block_frames, ours) = (case.order, case.block_frames, best_ns[0]);
        let columns: String = best_ns[1..]
            .iter()
            .map(|ns| format!("{ns:8.1}{:7.2}", ns / ours))
            .collect();
        println!("{name:20}{order:5}{block_frames:6}{ours:9.1}{columns}");
    }
    if !has_iem {
        println!("IEM was not timed: install iem-plugin-suite-vst.");
    }
    Ok(())
}

/// Lowers `best_ns`, the best times per frame of Auricle, of zita and, if it has room, of IEM.
fn race(library: &Library, peers: &Path, case: Case, best_ns: &mut [f64]) -> Result<()> {
    let zita_frames = if case.block_frames.is_power_of_two() {
        case.block_frames
    } else {
        512
    };
    let mut player = Player::new(library, case)?;
    let mut peers = [("zita", zita_frames), (IEM, case.block_frames)][..best_ns.len() - 1]
        .iter()
        .map(|&(name, frames)| Peer::start(peers, name, case.order, frames))
        .collect::<Result<Vec<_>>>()?;
    for _ in 0..ROUNDS {
        best_ns[0] = best_ns[0].min(player.ns_per_frame(ROUND_FRAMES));
        for (peer, best) in peers.iter_mut().zip(&mut best_ns[1..]) {
            *best = best.min(peer.ns_per_frame(ROUND_FRAMES)?);
        }
    }
    Ok(())
}
