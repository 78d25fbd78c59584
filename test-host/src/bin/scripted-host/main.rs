//! `scripted-host clap|vst3 PLUGIN`: one instance, driven from another program or another system.
//!
//! Each line of input is a command and its arguments, with tabs between, and gets one line in reply.
//! Audio files are raw floats, one channel after another.

#[cfg(windows)]
mod window;

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, fs, io, thread};

use anyhow::{Result, bail, ensure};
use test_host::{Audio, Format, Library, Plugin, Setup, Wiring};

const IDLE_PERIOD: Duration = Duration::from_millis(5);

struct Host {
    plugin: Plugin,
    channels: usize,
    is_editor_open: bool,
    #[cfg(windows)]
    window: Option<window::Window>,
}

fn main() -> Result<()> {
    let (format, path) = match &Vec::from_iter(env::args().skip(1))[..] {
        [format, path] if format == "clap" => (Format::Clap, path.clone()),
        [format, path] if format == "vst3" => (Format::Vst3, path.clone()),
        _ => bail!("usage: scripted-host clap|vst3 PLUGIN"),
    };
    let mut host = Host {
        plugin: Library::load(format, path.as_ref())?.instantiate_with_windows(),
        channels: 0,
        is_editor_open: false,
        #[cfg(windows)]
        window: None,
    };
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || io::stdin().lines().try_for_each(|line| sender.send(line)));
    loop {
        match lines.recv_timeout(IDLE_PERIOD) {
            Ok(line) => println!("{}", host.obey(&Vec::from_iter(line?.split('\t')))?),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        host.idle();
    }
    if host.is_editor_open {
        host.plugin.controller.close_editor();
    }
    Ok(())
}

impl Host {
    fn obey(&mut self, words: &[&str]) -> Result<String> {
        let plugin = &mut self.plugin;
        match *words {
            ["set", name, text] => plugin.set(name, text),
            ["get", name] => return Ok(plugin.get(name)),
            ["load", file] => ensure!(plugin.controller.load(&fs::read(file)?), "refused"),
            ["save", file] => fs::write(file, plugin.controller.save())?,
            ["activate", channels, mode @ ("live" | "offline")] => {
                self.channels = channels.parse()?;
                plugin.activate(Setup {
                    offline: mode == "offline",
                    ..Setup::live(self.channels)
                });
            }
            ["process", input, ears] => fs::write(ears, self.process(&fs::read(input)?))?,
            #[cfg(windows)]
            ["window", dpi_mode] => {
                let window = self.window.insert(window::Window::new(dpi_mode)?);
                return Ok((window.handle() as usize).to_string());
            }
            #[cfg(windows)]
            ["keys"] => return Ok(window::keys_received().join(" ")),
            ["open", parent, ref scale @ ..] => {
                let parent = parent.parse::<usize>()? as *mut _;
                let scale = scale.first().map(|scale| scale.parse()).transpose()?;
                // SAFETY: the script keeps its window until it has closed the editor.
                unsafe { plugin.controller.open_editor(parent, scale) };
                self.is_editor_open = true;
            }
            ["size"] => {
                let [width, height] = plugin.controller.editor_size();
                return Ok(format!("{width} {height}"));
            }
            ["close"] => {
                plugin.controller.close_editor();
                self.is_editor_open = false;
            }
            _ => bail!("{words:?} is no command"),
        }
        Ok(String::new())
    }

    fn process(&mut self, bytes: &[u8]) -> Vec<u8> {
        let samples = bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes);
        let samples = Vec::from_iter(samples);
        let frames = samples.len() / self.channels;
        let inputs = samples.chunks(frames).map(<[f32]>::to_vec).collect();
        let mut audio = Audio::new(inputs, self.channels, Wiring::Separate);
        self.plugin.play(&mut audio, 0..frames, 128);
        let ears = audio.outputs().take(2).flatten();
        ears.flat_map(|sample| sample.to_le_bytes()).collect()
    }

    fn idle(&mut self) {
        self.plugin.controller.told();
        #[cfg(windows)]
        if let Some(window) = self.window.as_mut().filter(|_| self.is_editor_open) {
            window.fit(self.plugin.controller.editor_size());
        }
    }
}
