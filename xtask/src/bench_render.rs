//! `cargo xtask bench-render`: `auricle render` against ffmpeg's `afir`, and its peak memory.

use std::fs::{self, File};
use std::io::{BufReader, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use anyhow::{Context, Result, bail, ensure};

use crate::workspace::{self, run as run_command};

const RATE_HZ: usize = 48_000;
const THIRD_ORDER_CHANNELS: usize = 16;
const RUNS: usize = 3;
/// The two outputs must agree at least this well, or they did not do the same work.
const NULL_LIMIT_DB: f64 = -90.0;

/// Takes the minutes at order 3 (10) and, for the memory figure, at order 7 (60).
pub fn run(arguments: &[String]) -> Result<()> {
    let minutes = |index: usize, default: usize| {
        (arguments
            .get(index)
            .map_or(Ok(default), |text| text.parse()))
        .context("usage: cargo xtask bench-render [MINUTES_AT_ORDER_3 [MINUTES_AT_ORDER_7]]")
    };
    let (speed_minutes, memory_minutes) = (minutes(0, 10)?, minutes(1, 60)?);
    let auricle = workspace::command_under_test()?;
    let folder = tempfile::tempdir_in(workspace::target()?)?;
    env::set_current_dir(folder.path())?;
    compare_speed(&auricle, speed_minutes)?;
    measure_memory(&auricle, memory_minutes)?;
    Ok(env::set_current_dir(workspace::root())?)
}

fn compare_speed(auricle: &Path, minutes: usize) -> Result<()> {
    write_noise("scene.wav", THIRD_ORDER_CHANNELS, minutes)?;
    run_command(&mut quiet(
        auricle,
        "filters filters.wav --order 3 --rate 48000",
    ))?;
    let mut ours = quiet(auricle, "render scene.wav ours.wav");
    println!("{minutes} minutes of order 3, 32-bit float at 48 kHz, best of {RUNS} runs:");
    let ours_s = best_time_s(&mut ours, "ours.wav")?;
    println!("  auricle render, design included  {ours_s:6.2} s");

    let (afir_s, afir_options) = fastest_afir()?;
    println!("  ffmpeg afir ({afir_options})  {afir_s:6.2} s");
    let null_db = null_db("ours.wav", "theirs.wav")?;
    println!(
        "  {:.1} times as fast; the outputs null to {null_db:.0} dB",
        afir_s / ours_s
    );
    ensure!(
        null_db < NULL_LIMIT_DB,
        "the outputs differ, so the times cannot be compared"
    );
    Ok(fs::remove_file("scene.wav")?)
}

/// afir at its default partition size, and at a size tuned for short filters.
fn fastest_afir() -> Result<(f64, &'static str)> {
    let unity = afir_unity_options()?;
    let mut best = (f64::INFINITY, "");
    for partitions in ["minp=8192:maxp=8192", "minp=1024:maxp=1024"] {
        let mut ffmpeg = Command::new("ffmpeg");
        ffmpeg.args("-v error -y -i scene.wav -i filters.wav -filter_complex".split(' '));
        ffmpeg
            .arg(afir_graph(&format!("{unity}:{partitions}")))
            .args(["-c:a", "pcm_f32le", "theirs.wav"]);
        let time_s = best_time_s(&mut ffmpeg, "theirs.wav")?;
        if time_s < best.0 {
            best = (time_s, partitions);
        }
    }
    Ok(best)
}

/// The options with which afir passes a unit impulse unchanged.
fn afir_unity_options() -> Result<String> {
    let ffmpeg = |arguments: &str| {
        let output = Command::new("ffmpeg").args(arguments.split(' ')).output();
        Ok::<_, anyhow::Error>(output.context("cannot start ffmpeg; install it")?.stdout)
    };
    // Version 7 changed the option that leaves the gain of the responses alone.
    let unscaled = match String::from_utf8_lossy(&ffmpeg("-h filter=afir")?).contains("irnorm") {
        true => "irnorm=-1",
        false => "gtype=none",
    };
    // Version 5.1 doubles its output even so.
    let impulse = "aevalsrc=not(n):d=0.01";
    let response = ffmpeg(&format!(
        "-filter_complex {impulse}[a];{impulse}[b];[a][b]afir={unscaled} -f f32le -"
    ))?;
    let first = response.first_chunk().context("afir gave no output")?;
    let gain = f32::from_le_bytes(*first);
    Ok(format!("{unscaled}:irgain={:.4}", gain.recip()))
}

/// afir filters each channel with its own response, so it runs once for each ear and is summed.
fn afir_graph(options: &str) -> String {
    let channels = || 0..THIRD_ORDER_CHANNELS;
    let sum = channels()
        .map(|it| format!("c{it}"))
        .collect::<Vec<_>>()
        .join("+");
    let mut graph = "[0]asplit[scene0][scene1];[1]asplit[all0][all1];".to_owned();
    for ear in 0..2 {
        let picks: String = channels()
            .map(|it| format!("|c{it}=c{}", 2 * it + ear))
            .collect();
        graph += &format!(
            "[all{ear}]pan={THIRD_ORDER_CHANNELS}c{picks}[filters{ear}];\
             [scene{ear}][filters{ear}]afir={options},pan=mono|c0={sum}[ear{ear}];"
        );
    }
    graph + "[ear0][ear1]amerge"
}

fn best_time_s(command: &mut Command, output: &str) -> Result<f64> {
    let mut best_s = f64::INFINITY;
    for _ in 0..RUNS {
        // Neither side should pay for freeing the last run's output.
        if Path::new(output).exists() {
            fs::remove_file(output)?;
        }
        let start = Instant::now();
        run_command(command)?;
        best_s = best_s.min(start.elapsed().as_secs_f64());
    }
    Ok(best_s)
}

/// The file has ten seconds of sound. The rest is a hole, which takes no disk space.
fn measure_memory(auricle: &Path, minutes: usize) -> Result<()> {
    const CHANNELS: usize = 64;
    if !cfg!(target_os = "linux") {
        println!("Peak memory is measured only on Linux.");
        return Ok(());
    }
    let mut file = File::create("long.wav")?;
    file.write_all(&wav_header(CHANNELS, u32::MAX))?;
    let second = noise_second(CHANNELS);
    (0..10).try_for_each(|_| file.write_all(&second))?;
    file.set_len((WAV_HEADER_BYTES + second.len() * 60 * minutes) as u64)?;

    let mut render = quiet(auricle, "render long.wav ours.wav").spawn()?;
    let mut peak_kib = 0;
    let status = loop {
        peak_kib = peak_resident_kib(render.id()).unwrap_or(peak_kib);
        match render.try_wait()? {
            Some(status) => break status,
            None => thread::sleep(Duration::from_millis(10)),
        }
    };
    ensure!(status.success(), "the render failed with {status}");
    println!(
        "{minutes} minutes of order 7: peak memory {:.0} MB",
        peak_kib as f64 * 1024e-6
    );
    Ok(())
}

fn peak_resident_kib(process_id: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process_id}/status")).ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    line.trim().strip_suffix(" kB")?.parse().ok()
}

fn quiet(program: &Path, arguments: &str) -> Command {
    let mut command = Command::new(program);
    command.args(arguments.split(' ')).stderr(Stdio::null());
    command
}

const WAV_HEADER_BYTES: usize = 44;

/// Of 32-bit float. The largest size means "to the end of the file".
fn wav_header(channels: usize, data_bytes: u32) -> Vec<u8> {
    let (channels, rate_hz) = (channels as u32, RATE_HZ as u32);
    let [riff, wave, fmt, data] = [*b"RIFF", *b"WAVE", *b"fmt ", *b"data"].map(u32::from_le_bytes);
    let format = [
        3 | channels << 16,
        rate_hz,
        4 * channels * rate_hz,
        (4 * channels) | 32 << 16,
    ];
    let words = [
        &[riff, data_bytes.saturating_add(36), wave, fmt, 16][..],
        &format,
        &[data, data_bytes],
    ];
    words
        .concat()
        .into_iter()
        .flat_map(u32::to_le_bytes)
        .collect()
}

/// Different in every channel, so that neither side can skip any work.
fn noise_second(channels: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..channels * RATE_HZ)
        .flat_map(|_| (0.1 * (random.f32() - 0.5)).to_le_bytes())
        .collect()
}

fn write_noise(name: &str, channels: usize, minutes: usize) -> Result<()> {
    let second = noise_second(channels);
    let data_bytes = u32::try_from(second.len() * 60 * minutes).unwrap_or(u32::MAX);
    let mut file = File::create(name)?;
    file.write_all(&wav_header(channels, data_bytes))?;
    (0..60 * minutes).try_for_each(|_| file.write_all(&second))?;
    // Otherwise the system would be writing it out during the first runs.
    Ok(file.sync_all()?)
}

/// Over the length of ffmpeg's output, which has no tail.
fn null_db(ours: &str, theirs: &str) -> Result<f64> {
    let (mut ours, mut theirs) = (open_samples(ours)?, open_samples(theirs)?);
    let (mut difference, mut energy) = (0.0, 0.0);
    let (mut our_bytes, mut their_bytes) = (vec![0; 8 * RATE_HZ], vec![0; 8 * RATE_HZ]);
    while theirs.read_exact(&mut their_bytes).is_ok() {
        ours.read_exact(&mut our_bytes)?;
        for (&a, &b) in our_bytes
            .as_chunks()
            .0
            .iter()
            .zip(their_bytes.as_chunks().0)
        {
            let (a, b) = (
                f64::from(f32::from_le_bytes(a)),
                f64::from(f32::from_le_bytes(b)),
            );
            difference += (a - b) * (a - b);
            energy += b * b;
        }
    }
    Ok(10.0 * (difference / energy).log10())
}

fn open_samples(name: &str) -> Result<impl Read> {
    let mut file = BufReader::new(File::open(name)?);
    let header = std::io::BufRead::fill_buf(&mut file)?;
    let Some(data) = header.windows(4).position(|id| id == b"data") else {
        bail!("{name} has no data chunk");
    };
    file.seek_relative(data as i64 + 8)?;
    Ok(file)
}
