//! The whole plugin beside its peers, taking turns so that all meet the same machine.

use std::path::Path;

use anyhow::Result;
use test_host::{Format, Library};

use crate::Subjects;
use crate::peer::Peer;
use crate::player::{Case, Player};

const ROUNDS: usize = 150;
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
    println!(
        "Speed in ns per frame, best of {ROUNDS} runs. For blocks of 441 and 735, zita has 512."
    );
    println!(
        "{:20}order block  Auricle    zita  times     IEM  times",
        ""
    );
    for (name, case) in cases {
        let Case {
            order,
            block_frames,
            ..
        } = case;
        let zita_frames = if block_frames.is_power_of_two() {
            block_frames
        } else {
            512
        };
        let mut player = Player::new(&library, case)?;
        let mut peers = vec![Peer::start(&subjects.peers, "zita", order, zita_frames)?];
        if has_iem && name == "still" {
            peers.push(Peer::start(&subjects.peers, IEM, order, block_frames)?);
        }
        let (mut ours, mut theirs) = (f64::INFINITY, vec![f64::INFINITY; peers.len()]);
        for _ in 0..ROUNDS {
            ours = ours.min(player.ns_per_frame(ROUND_FRAMES));
            for (peer, best) in peers.iter_mut().zip(&mut theirs) {
                *best = best.min(peer.ns_per_frame(ROUND_FRAMES)?);
            }
        }
        let columns: String = theirs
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
