//! A JACK client with a port for each ambisonic channel, two ears, and MIDI for a tracker.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use jack::{
    AsyncClient, AudioIn, AudioOut, Client, ClientOptions, ClientStatus, Control, MidiIn, MidiOut,
    NotificationHandler, Port, PortFlags, PortSpec, ProcessHandler, ProcessScope, RawMidi,
};

use crate::audio::decode;
use crate::bus::Bus;
use crate::instance::Instance;

const DEFAULT_CHANNELS: u16 = 25;

/// Runs until the client is dropped.
pub fn start(
    instance: &Arc<Instance>,
    channels: Option<u16>,
) -> Result<AsyncClient<Notifications, Ports>> {
    let (client, _) = Client::new("auricle", ClientOptions::NO_START_SERVER)
        .ok()
        .context(
            "JACK is not running; start it, or name a system audio device with --input \
         (--list-devices shows them)",
        )?;
    let register_input = |number| client.register_port(&format!("in_{number}"), AudioIn::default());
    let ports = Ports {
        instance: Arc::clone(instance),
        inputs: (1..=channels.unwrap_or(DEFAULT_CHANNELS))
            .map(register_input)
            .collect::<Result<_, _>>()?,
        ears: [
            client.register_port("out_left", AudioOut::default())?,
            client.register_port("out_right", AudioOut::default())?,
        ],
        midi_in: client.register_port("midi_in", MidiIn::default())?,
        midi_out: client.register_port("midi_out", MidiOut::default())?,
    };
    let bus = Bus::plain(
        ports.inputs.len(),
        ports.ears.len(),
        client.sample_rate().into(),
    );
    let is_active = instance.activate(bus, client.buffer_size() as usize);
    ensure!(is_active, "the decoder could not be started");
    let ear_names = [ports.ears[0].name()?, ports.ears[1].name()?];
    let active = client.activate_async(Notifications(Arc::clone(instance)), ports)?;

    let (client, audio) = (active.as_client(), AudioOut::default());
    let playback = PortFlags::IS_INPUT | PortFlags::IS_PHYSICAL;
    let speakers = client.ports(None, Some(audio.jack_port_type()), playback);
    for (ear, speaker) in ear_names.iter().zip(speakers) {
        if let Err(error) = client.connect_ports_by_name(ear, &speaker) {
            eprintln!("warning: {ear} is not connected to {speaker}: {error}");
        }
    }
    let (name, inputs) = (client.name(), bus.inputs);
    println!("On JACK: connect the ambisonics to {name}:in_1 to {name}:in_{inputs}.");
    Ok(active)
}

pub struct Ports {
    instance: Arc<Instance>,
    inputs: Vec<Port<AudioIn>>,
    ears: [Port<AudioOut>; 2],
    midi_in: Port<MidiIn>,
    midi_out: Port<MidiOut>,
}

impl ProcessHandler for Ports {
    fn process(&mut self, _: &Client, scope: &ProcessScope) -> Control {
        let inputs = self.inputs.iter().map(|port| port.as_slice(scope));
        let ears = self.ears.each_mut().map(|port| port.as_mut_slice(scope));
        let mut midi_out = self.midi_out.writer(scope);
        self.instance.on_audio_thread(|processor| {
            let Some(processor) = processor else {
                return decode(None, inputs, ears);
            };
            for event in self.midi_in.iter(scope) {
                processor.midi_in(event.bytes);
            }
            decode(Some(processor), inputs, ears);
            while let Some(bytes) = processor.next_sysex() {
                // It is sent again if the tracker does not answer.
                let _ = midi_out.write(&RawMidi { time: 0, bytes });
            }
        });
        Control::Continue
    }
}

pub struct Notifications(Arc<Instance>);

impl NotificationHandler for Notifications {
    /// Freewheeling is JACK's offline render.
    fn freewheel(&mut self, _: &Client, is_freewheeling: bool) {
        self.0.shared().mailbox.set_offline(is_freewheeling);
    }

    unsafe fn shutdown(&mut self, _: ClientStatus, reason: &str) {
        eprintln!("error: JACK has stopped ({reason}); start it, and then Auricle, again");
    }
}
