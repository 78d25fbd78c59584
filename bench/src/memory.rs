//! What the process grows by with each instance.

use anyhow::{Context, Result};
use test_host::{Format, Library};

use crate::Subjects;
use crate::player::{Case, Player};

const MORE_INSTANCES: usize = 8;

pub fn run(subjects: &Subjects) -> Result<()> {
    let library = Library::load(Format::Clap, &subjects.clap)?;
    println!("Resident memory in MB once the design is done, without the program's own pages.");
    println!("{:28}first instance  each further", "");
    let own_head = Case {
        sofa: Some(&subjects.sofa),
        ..Case::still(7, 128)
    };
    let adaptive = Case {
        settings: &[("Adaptive", "On")],
        ..Case::still(1, 128)
    };
    let cases = [
        ("order 4", Case::still(4, 128)),
        ("order 7", Case::still(7, 128)),
        ("order 7, a user's head", own_head),
        ("order 1, Adaptive", adaptive),
    ];
    // All stay alive, so that none is counted as free because it reuses another's memory.
    let mut players = Vec::new();
    for (name, case) in cases {
        let mut grow_mb = |count: usize| -> Result<f64> {
            let before_mb = resident_mb()?;
            for _ in 0..count {
                players.push(Player::new(&library, case)?);
            }
            Ok((resident_mb()? - before_mb) / count as f64)
        };
        println!(
            "{name:28}{:14.1}{:14.1}",
            grow_mb(1)?,
            grow_mb(MORE_INSTANCES)?
        );
    }
    Ok(())
}

fn resident_mb() -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("RssAnon:"));
    let kib = line
        .and_then(|line| line.trim().strip_suffix(" kB"))
        .context("no RssAnon")?;
    Ok(kib.parse::<f64>()? * 1024e-6)
}
