//! Auricle's benchmarks. `cargo xtask bench` builds what they need, and runs them.

mod library;
mod memory;
mod peer;
mod player;
mod reaction;
mod spikes;
mod throughput;

use std::path::PathBuf;

use anyhow::{Result, bail};

const RATE_HZ: f64 = 48_000.0;

/// What is measured.
struct Subjects {
    clap: PathBuf,
    /// The program built from `peers.cpp`.
    peers: PathBuf,
    /// A head that is not left-right symmetric.
    sofa: PathBuf,
}

type Part = (&'static str, fn(&Subjects) -> Result<()>);

/// Memory comes first, while the heap has no free room left over from the others.
const PARTS: [Part; 9] = [
    ("memory", memory::run),
    ("reaction", reaction::run),
    ("speed", throughput::speed),
    ("blocks", throughput::blocks),
    ("stages", throughput::stages),
    ("spikes", spikes::run),
    ("evenness", spikes::evenness),
    ("scene", library::scene),
    ("design", library::design),
];

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [clap, peers, sofa, chosen @ ..] = &arguments[..] else {
        bail!("run this through cargo xtask bench");
    };
    if let Some(unknown) = chosen
        .iter()
        .find(|name| PARTS.iter().all(|part| part.0 != *name))
    {
        bail!(
            "there is no benchmark called {unknown}; use {}",
            PARTS.map(|part| part.0).join(", ")
        );
    }
    let subjects = Subjects {
        clap: clap.into(),
        peers: peers.into(),
        sofa: sofa.into(),
    };
    for (name, run) in PARTS {
        if chosen.is_empty() || chosen.iter().any(|choice| choice == name) {
            run(&subjects)?;
            println!();
        }
    }
    Ok(())
}

fn noise(seed: usize, frames: usize, peak: f32) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed as u64);
    (0..frames)
        .map(|_| peak * (2.0 * random.f32() - 1.0))
        .collect()
}
