//! Buses, activation and state.

use std::io::{self, Read, Write};
use std::sync::atomic::Ordering;

use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::instance::{Vst3Instance, answer, outcome};
use crate::host::abi::ascii;
use crate::shared::Item;
use crate::state;
use crate::threads::lock;

const AUDIO: MediaType = MediaTypes_::kAudio as MediaType;
const EVENT: MediaType = MediaTypes_::kEvent as MediaType;
pub(super) const INPUT: BusDirection = BusDirections_::kInput as BusDirection;
pub(super) const OUTPUT: BusDirection = BusDirections_::kOutput as BusDirection;

impl Vst3Instance {
    /// The name and the width of a bus. There is one of each kind, each way.
    fn bus(&self, media: MediaType, direction: BusDirection, index: int32) -> Option<(&str, u32)> {
        let setup = *lock(&self.setup);
        match (media, direction, index) {
            (AUDIO, INPUT, 0) => Some(("Ambisonics", setup.input.count_ones())),
            (AUDIO, OUTPUT, 0) => Some(("Ears", setup.output.count_ones())),
            (EVENT, INPUT | OUTPUT, 0) => Some(("Head tracker", 16)),
            _ => None,
        }
    }
}

impl IPluginBaseTrait for Vst3Instance {
    unsafe fn initialize(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }

    unsafe fn terminate(&self) -> tresult {
        // SAFETY: null is allowed. It lets go of the host's handler while the host still expects that.
        unsafe { self.setComponentHandler(std::ptr::null_mut()) }
    }
}

impl IComponentTrait for Vst3Instance {
    unsafe fn getControllerClassId(&self, _: *mut TUID) -> tresult {
        kNotImplemented
    }

    unsafe fn setIoMode(&self, _: IoMode) -> tresult {
        kResultOk
    }

    unsafe fn getBusCount(&self, media: MediaType, direction: BusDirection) -> int32 {
        self.bus(media, direction, 0).is_some().into()
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        info: *mut BusInfo,
    ) -> tresult {
        let bus = self
            .bus(media, direction, index)
            .map(|(text, channels)| BusInfo {
                mediaType: media,
                direction,
                channelCount: channels as int32,
                name: ascii(text),
                busType: BusTypes_::kMain as BusType,
                flags: BusInfo_::BusFlags_::kDefaultActive as _,
            });
        // SAFETY: `info` is lent for writing.
        unsafe { answer(info, bus) }
    }

    unsafe fn getRoutingInfo(&self, _: *mut RoutingInfo, _: *mut RoutingInfo) -> tresult {
        kNotImplemented
    }

    unsafe fn activateBus(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        _: TBool,
    ) -> tresult {
        self.bus(media, direction, index)
            .map_or(kInvalidArgument, |_| kResultOk)
    }

    unsafe fn setActive(&self, active: TBool) -> tresult {
        if active == 0 {
            self.is_processing.store(false, Ordering::Relaxed);
            self.apply_announced_values();
            // The host is restarting the plugin as it is.
            self.instance.shared().news.take(Item::Restart);
            self.handler.deliver_if_free();
        }
        self.change_setup(|setup| setup.is_active = active != 0)
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: `stream` is lent.
        let stream = unsafe { ComRef::from_raw(stream) };
        let is_loaded = stream.is_some_and(|s| self.instance.load_state(Stream(s)));
        if is_loaded {
            lock(&self.announced).clear();
        }
        outcome(is_loaded)
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        self.apply_announced_values();
        let bytes = state::save(self.instance.shared());
        // SAFETY: `stream` is lent.
        let stream = unsafe { ComRef::from_raw(stream) };
        outcome(stream.is_some_and(|stream| Stream(stream).write_all(&bytes).is_ok()))
    }
}

/// The host's stream. Hosts disagree on what to return at its end, so only the counts are believed.
struct Stream<'a>(ComRef<'a, IBStream>);

impl Read for Stream<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let (asked, mut count) = (bytes.len().try_into().unwrap_or(int32::MAX), 0);
        // SAFETY: the host writes at most the length given.
        unsafe { self.0.read(bytes.as_mut_ptr().cast(), asked, &mut count) };
        Ok(count.clamp(0, asked) as usize)
    }
}

impl Write for Stream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (asked, mut count) = (bytes.len().try_into().unwrap_or(int32::MAX), 0);
        // SAFETY: the host only reads, and at most the length given.
        unsafe {
            self.0
                .write(bytes.as_ptr().cast_mut().cast(), asked, &mut count)
        };
        Ok(count.clamp(0, asked) as usize)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
