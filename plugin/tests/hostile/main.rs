//! A host that does, at random, all that the formats allow and some that they do not.
//!
//! | Variable | Default | |
//! |---|---|---|
//! | `AURICLE_HOSTILE_SECONDS` | 10 | Audio through each instance, in each format |
//! | `AURICLE_HOSTILE_INSTANCES` | 4 | Instances at once |
//! | `AURICLE_HOSTILE_SEED` | 1 | Fixes what the host does, though not how the threads interleave |
//! | `AURICLE_CLAP`, `AURICLE_VST3` | The library just built | Release bundles to test instead |
//!
//! It is the only test in its program, since it counts the threads and sockets of the process.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod heap;
mod track;

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, fs, process, thread};

use fastrand::Rng;
use test_host::{Format, Library};

use track::{Material, Track};

/// A longer run has longer rounds, or designs would take all its time.
const MOST_ROUNDS: usize = 210;
const ROUNDS_PER_SECOND: usize = 20;
const ROUNDS_PER_LOADING: usize = 70;
const HANG: Duration = Duration::from_secs(300);

fn setting(variable: &str, default: usize) -> usize {
    env::var(variable).map_or(default, |text| text.parse().expect(variable))
}

#[test]
fn nothing_that_a_host_does_breaks_the_plugin() {
    let seconds = setting("AURICLE_HOSTILE_SECONDS", 10);
    let instances = setting("AURICLE_HOSTILE_INSTANCES", 4);
    let mut random = Rng::with_seed(setting("AURICLE_HOSTILE_SEED", 1) as u64);
    let rounds = (seconds * ROUNDS_PER_SECOND).min(MOST_ROUNDS);
    let round_s = seconds as f64 / rounds as f64;
    let heartbeat = start_watchdog();
    let material = Material::new();
    let at_first = threads_and_sockets();

    for format in Format::BOTH {
        let started = Instant::now();
        for first_round in (0..rounds).step_by(ROUNDS_PER_LOADING) {
            let library = Library::under_test(format);
            let new_track = |_| Track::new(&library, format, &material, random.fork());
            let mut tracks: Vec<Track> = (0..instances).map(new_track).collect();
            let allocations = heap::calls_in(|| tracks[0].refuse_a_state());
            assert!(allocations > 0, "the plugin's allocations go unseen");
            for _ in first_round..rounds.min(first_round + ROUNDS_PER_LOADING) {
                for _ in 0..2 {
                    tracks[random.usize(..instances)].upset(&library);
                }
                play_round(&mut tracks, round_s);
                heartbeat.send(()).unwrap();
            }
            tracks[0].assert_plays_like_new(&library);
            // In real time, so that some are destroyed in the middle of a design.
            drop((tracks, library));
            assert_returns_to(at_first);
            let played_s = round_s * rounds.min(first_round + ROUNDS_PER_LOADING) as f64;
            let took = started.elapsed();
            println!("{format:?}: {instances} instances, {played_s:.0} s each, in {took:.0?}");
        }
    }
}

/// A new audio thread plays every track while this one loads and saves their states.
fn play_round(tracks: &mut [Track], seconds: f64) {
    let (mut audio_halves, mut main_halves): (Vec<_>, Vec<_>) =
        tracks.iter_mut().map(Track::halves).unzip();
    thread::scope(|scope| {
        scope.spawn(|| audio_halves.iter_mut().for_each(|half| half.play(seconds)));
        let share = 1.0 / main_halves.len() as f64;
        main_halves.iter_mut().for_each(|half| half.meddle(share));
    });
}

fn start_watchdog() -> mpsc::Sender<()> {
    let (heartbeat, beats) = mpsc::channel();
    thread::spawn(move || {
        loop {
            match beats.recv_timeout(HANG) {
                Ok(()) => {}
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {
                    eprintln!("the plugin has hung");
                    process::abort();
                }
            }
        }
    });
    heartbeat
}

fn threads_and_sockets() -> (usize, usize) {
    let list = |folder| fs::read_dir(folder).unwrap().flatten();
    let targets = list("/proc/self/fd").filter_map(|open| fs::read_link(open.path()).ok());
    let sockets = targets.filter(|target| target.to_string_lossy().starts_with("socket:"));
    (list("/proc/self/task").count(), sockets.count())
}

/// The kernel lists a thread for a moment after it has been joined.
fn assert_returns_to(expected: (usize, usize)) {
    let deadline = Instant::now() + Duration::from_secs(10);
    while threads_and_sockets() != expected && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(1));
    }
    assert_eq!(threads_and_sockets(), expected, "threads and sockets");
}
