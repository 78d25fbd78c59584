//! What `Follow Input` has found out. Any thread may read and change it, and none waits.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};

use auricle::{Normalisation, Order};

/// What the project keeps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Memory {
    /// `Normalisation` has been decided, and is left alone.
    pub is_settled: bool,
    /// What following set `Normalisation` to, for as long as it stays there.
    pub correction: Option<Normalisation>,
    pub heard: Heard,
}

/// The orders that have had sound on a bus.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Heard {
    /// The bus's width.
    pub channels: u8,
    pub highest_order: u8,
    /// There has been enough sound to take it that the higher orders are unused.
    pub is_sure: bool,
}

impl Heard {
    /// The order to play on a bus of this width, if that is known.
    pub fn order_on(self, channels: usize) -> Option<Order> {
        let is_known = self.is_sure && usize::from(self.channels) == channels;
        Order::new(self.highest_order.max(1).into())
            .ok()
            .filter(|_| is_known)
    }
}

/// Goes up each time that the memory is replaced or cleared: what was heard before then is void.
pub(crate) type Epoch = u16;

const CORRECTIONS: [Option<Normalisation>; 3] =
    [None, Some(Normalisation::Sn3d), Some(Normalisation::Fuma)];

#[derive(Debug, Default)]
pub(crate) struct Following {
    /// The [`Memory`] and its [`Epoch`], in one word so that they change together.
    packed: AtomicU64,
    /// A copy of the switch, which the other parameters' callbacks cannot reach.
    is_off: AtomicBool,
    /// Audio has run since the memory was loaded. Until then a host may be only probing widths.
    pub is_in_use: AtomicBool,
    /// The correction was made since the project was opened, and the user has not closed its notice.
    pub correction_is_news: AtomicBool,
    /// The sound changed in the course of the last offline render.
    pub changed_a_bounce: AtomicBool,
}

impl Following {
    pub fn read(&self) -> (Memory, Epoch) {
        unpack(self.packed.load(SeqCst))
    }

    pub fn memory(&self) -> Memory {
        self.read().0
    }

    /// Changes the memory unless its epoch is past, and gives it as it was.
    pub fn learn(&self, epoch: Epoch, change: impl Fn(&mut Memory)) -> Option<Memory> {
        self.update(|memory, now| (*now == epoch).then(|| change(memory)))
    }

    /// Replaces the memory, as when a project is opened.
    pub fn restore(&self, saved: Memory) {
        self.is_in_use.store(false, SeqCst);
        self.start_epoch(|memory| *memory = saved);
    }

    /// The editor's Listen Again.
    pub fn listen_again(&self) {
        self.start_epoch(|memory| (memory.is_settled, memory.heard) = (false, Heard::default()));
    }

    /// Forgets what was heard on a bus of another width.
    pub fn meet_bus(&self, channels: usize) {
        let channels = channels as u8;
        self.update(|memory, epoch| {
            (memory.heard.channels != channels).then(|| {
                memory.heard = Heard {
                    channels,
                    ..Heard::default()
                };
                *epoch = epoch.wrapping_add(1);
            })
        });
    }

    pub fn switched(&self, is_on: bool) {
        self.is_off.store(!is_on, SeqCst);
    }

    /// `Normalisation` has taken a different value, from whomever.
    pub fn normalisation_changed(&self) {
        let is_on = !self.is_off.load(SeqCst);
        self.update(|memory, _| {
            (memory.is_settled, memory.correction) = (memory.is_settled || is_on, None);
            Some(())
        });
    }

    fn start_epoch(&self, change: impl Fn(&mut Memory)) {
        self.correction_is_news.store(false, SeqCst);
        self.changed_a_bounce.store(false, SeqCst);
        self.update(|memory, epoch| {
            change(memory);
            *epoch = epoch.wrapping_add(1);
            Some(())
        });
    }

    fn update(&self, change: impl Fn(&mut Memory, &mut Epoch) -> Option<()>) -> Option<Memory> {
        let before = self.packed.fetch_update(SeqCst, SeqCst, |packed| {
            let (mut memory, mut epoch) = unpack(packed);
            change(&mut memory, &mut epoch).map(|()| pack(memory, epoch))
        });
        Some(unpack(before.ok()?).0)
    }
}

fn pack(
    Memory {
        is_settled,
        correction,
        heard,
    }: Memory,
    epoch: Epoch,
) -> u64 {
    let correction = CORRECTIONS.iter().position(|&known| known == correction);
    let [low, high] = epoch.to_le_bytes();
    u64::from_le_bytes([
        is_settled.into(),
        correction.unwrap_or(0) as u8,
        heard.channels,
        heard.highest_order,
        heard.is_sure.into(),
        0,
        low,
        high,
    ])
}

fn unpack(packed: u64) -> (Memory, Epoch) {
    let [
        is_settled,
        correction,
        channels,
        highest_order,
        is_sure,
        _,
        low,
        high,
    ] = packed.to_le_bytes();
    let memory = Memory {
        is_settled: is_settled != 0,
        correction: CORRECTIONS.get(usize::from(correction)).copied().flatten(),
        heard: Heard {
            channels,
            highest_order,
            is_sure: is_sure != 0,
        },
    };
    (memory, Epoch::from_le_bytes([low, high]))
}
