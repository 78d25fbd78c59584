//! One socket and one thread per port, shared by every listener in the process.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, UdpSocket};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::{ListenError, PacketParser, TrackedHead, UdpConfig, Unrecognised};
use crate::dsp::lock;

/// How soon a port's thread notices that it should stop, rebind or pass on a new centre.
const TICK: Duration = Duration::from_millis(20);
const RETRY: Duration = Duration::from_millis(500);
const LARGEST_PACKET_BYTES: usize = 1 << 16;

/// The ports' threads never take this lock, so it can be held while one is joined.
static PORTS: Mutex<Vec<Port>> = Mutex::new(Vec::new());

struct Port {
    number: u16,
    listeners: Listeners,
    thread: JoinHandle<()>,
}

/// A port's thread ends when this is empty.
type Listeners = Arc<Mutex<Vec<Arc<Listener>>>>;

#[derive(Debug)]
pub(super) struct Listener {
    pub config: UdpConfig,
    head: TrackedHead,
    pub state: Mutex<ListenerState>,
}

#[derive(Debug)]
pub(super) struct ListenerState {
    parser: PacketParser,
    pub error: Option<ListenError>,
    pub unrecognised: Option<Unrecognised>,
}

/// Adds a listener to its port, opening the port if it is the first.
pub(super) fn join(config: UdpConfig, head: &TrackedHead) -> Arc<Listener> {
    let listener = Arc::new(Listener {
        config,
        head: head.clone(),
        state: Mutex::new(ListenerState {
            parser: PacketParser::new(config.sender),
            error: None,
            unrecognised: None,
        }),
    });
    let number = config.port_in_use();
    let mut ports = lock(&PORTS);
    if let Some(port) = ports.iter().find(|port| port.number == number) {
        let mut listeners = lock(&port.listeners);
        lock(&listener.state).error = listeners.first().and_then(|peer| lock(&peer.state).error);
        if let Some(peer) = listeners.iter().find(|peer| peer.is_twin_of(&listener)) {
            head.align_with(&peer.head);
        }
        listeners.push(listener.clone());
        return listener;
    }

    let listeners = Arc::new(Mutex::new(vec![listener.clone()]));
    let mut receiver = Receiver {
        number,
        listeners: listeners.clone(),
        socket: None,
    };
    // Here and not on the thread, so that the caller knows the outcome on return.
    receiver.bind(&lock(&listeners));
    let builder = thread::Builder::new().name(format!("auricle udp {number}"));
    match builder.spawn(move || receiver.run()) {
        Ok(thread) => ports.push(Port {
            number,
            listeners,
            thread,
        }),
        Err(error) => lock(&listener.state).error = Some(listen_error(number, &error)),
    }
    listener
}

/// Removes a listener. If it was the last, the thread has ended and the port is free on return.
pub(super) fn leave(listener: &Arc<Listener>) {
    let mut ports = lock(&PORTS);
    let unused = ports.extract_if(.., |port| {
        let mut listeners = lock(&port.listeners);
        listeners.retain(|other| !Arc::ptr_eq(other, listener));
        listeners.is_empty()
    });
    for port in unused {
        port.thread.thread().unpark();
        // A thread that panicked has ended too.
        let _ = port.thread.join();
    }
}

impl Listener {
    fn is_twin_of(&self, other: &Self) -> bool {
        self.config.sender == other.config.sender
            && self.config.accept_from_network == other.config.accept_from_network
    }

    fn receive(&self, packet: &[u8], from: IpAddr) {
        // The socket may be open to the network for the sake of another listener.
        if !(self.config.accept_from_network || from.is_loopback()) {
            return;
        }
        let mut state = lock(&self.state);
        match state.parser.parse(packet) {
            Ok(Some(pose)) => self.head.update(pose),
            Ok(None) => {}
            Err(unrecognised) => state.unrecognised = Some(unrecognised),
        }
    }
}

/// The thread's half of a port.
struct Receiver {
    number: u16,
    listeners: Listeners,
    socket: Option<(UdpSocket, Ipv4Addr)>,
}

impl Receiver {
    fn run(mut self) {
        let mut packet = vec![0; LARGEST_PACKET_BYTES];
        let shared = self.listeners.clone();
        loop {
            let received = self.wait_for(&mut packet);
            let listeners = lock(&shared);
            if listeners.is_empty() {
                return;
            }
            for listener in listeners.iter() {
                if listener.head.take_new_centre() {
                    let twins = listeners.iter().filter(|other| other.is_twin_of(listener));
                    twins.for_each(|twin| twin.head.align_with(&listener.head));
                }
            }
            for listener in listeners.iter() {
                if let Some((length, from)) = received {
                    listener.receive(&packet[..length], from);
                }
                if let Some(pose) = lock(&listener.state).parser.flush() {
                    listener.head.update(pose);
                }
            }
            self.bind(&listeners);
        }
    }

    fn wait_for(&self, packet: &mut [u8]) -> Option<(usize, IpAddr)> {
        let Some((socket, _)) = &self.socket else {
            thread::park_timeout(RETRY);
            return None;
        };
        match socket.recv_from(packet) {
            Ok((length, from)) => Some((length, from.ip())),
            Err(error) => {
                // An error that came at once may come again at once.
                if !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) {
                    thread::park_timeout(TICK);
                }
                None
            }
        }
    }

    /// Opens the socket, unless it is already open as widely as the listeners want.
    fn bind(&mut self, listeners: &[Arc<Listener>]) {
        let address = address_for(listeners.iter().map(|listener| listener.config));
        if matches!(self.socket, Some((_, bound)) if bound == address) {
            return;
        }
        self.socket = None;
        let socket = UdpSocket::bind((address, self.number))
            .and_then(|socket| socket.set_read_timeout(Some(TICK)).map(|()| socket));
        let error = (socket.as_ref().err()).map(|error| listen_error(self.number, error));
        self.socket = socket.ok().map(|socket| (socket, address));
        for listener in listeners {
            lock(&listener.state).error = error;
        }
    }
}

fn address_for(mut configs: impl Iterator<Item = UdpConfig>) -> Ipv4Addr {
    if configs.any(|config| config.accept_from_network) {
        Ipv4Addr::UNSPECIFIED
    } else {
        Ipv4Addr::LOCALHOST
    }
}

fn listen_error(port: u16, error: &io::Error) -> ListenError {
    match error.kind() {
        ErrorKind::AddrInUse => ListenError::Busy(port),
        kind => ListenError::Refused(port, kind),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tracking::Sender;

    fn config(accept_from_network: bool) -> UdpConfig {
        UdpConfig {
            accept_from_network,
            ..UdpConfig::new(Sender::Opentrack)
        }
    }

    #[test]
    fn the_socket_is_open_to_the_network_only_while_someone_wants_it() {
        let address = |wishes: &[bool]| address_for(wishes.iter().copied().map(config));
        assert_eq!(address(&[false, false]), Ipv4Addr::LOCALHOST);
        assert_eq!(address(&[false, true]), Ipv4Addr::UNSPECIFIED);
    }

    #[test]
    fn a_packet_from_the_network_reaches_only_those_who_want_it() {
        for accept_from_network in [false, true] {
            let listener = Listener {
                config: config(accept_from_network),
                head: TrackedHead::new(),
                state: Mutex::new(ListenerState {
                    parser: PacketParser::new(Sender::Opentrack),
                    error: None,
                    unrecognised: None,
                }),
            };
            listener.receive(&[0; 48], IpAddr::from([192, 0, 2, 1]));
            assert_eq!(listener.head.updates(), u64::from(accept_from_network));
        }
    }
}
