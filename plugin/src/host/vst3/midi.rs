//! MIDI for head trackers. VST3 carries SysEx as events, but controllers only as parameters.

use std::slice;

use vst3::ComRef;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kIsHidden, kIsReadOnly};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::instance::{Vst3Instance, outcome};
use crate::audio::Processor;
use crate::host::abi::{Out, ascii};

/// MrHeadTracker's, on any channel, with each low half before the high halves as it sends them.
/// A parameter for every controller and channel would take some hosts a minute to load.
pub(super) const CONTROLLERS: [u8; 8] = [48, 49, 50, 51, 16, 17, 18, 19];

/// Their parameters' IDs are this plus their place in the list.
const FIRST_ID: ParamID = 0x7fff_ff00;

/// Of a block's values for one controller, only so many of the last can still matter.
const POINTS_KEPT: usize = 8;

const CONTROL_CHANGE: u8 = 0xb0;
const DATA_EVENT: u16 = Event_::EventTypes_::kDataEvent as u16;
const SYSEX: u32 = DataEvent_::DataTypes_::kMidiSysEx as _;

/// The place in [`CONTROLLERS`] of the one that this parameter carries.
pub(super) fn controller(id: ParamID) -> Option<usize> {
    Some(id.checked_sub(FIRST_ID)? as usize).filter(|&index| index < CONTROLLERS.len())
}

pub(super) fn seven_bits(value: ParamValue) -> u8 {
    (value.clamp(0.0, 1.0) * 127.0).round() as u8
}

pub(super) fn parameter_info(index: usize) -> Option<ParameterInfo> {
    let title = ascii(&format!("MIDI CC {}", CONTROLLERS.get(index)?));
    Some(ParameterInfo {
        id: FIRST_ID + index as ParamID,
        title,
        shortTitle: title,
        units: [0; 128],
        stepCount: 127,
        defaultNormalizedValue: 0.0,
        unitId: kRootUnitId,
        flags: kIsHidden | kIsReadOnly,
    })
}

impl IMidiMappingTrait for Vst3Instance {
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: int32,
        _channel: int16,
        number: CtrlNumber,
        id: *mut ParamID,
    ) -> tresult {
        let index = CONTROLLERS
            .iter()
            .position(|&known| number == CtrlNumber::from(known));
        let assigned = index
            .filter(|_| bus == 0)
            .map(|index| FIRST_ID + index as ParamID);
        // SAFETY: `id` is lent for writing.
        outcome(unsafe { Out::new(id) }.answer(assigned))
    }
}

/// A block's controller queues, by their place in [`CONTROLLERS`].
pub(super) type ControllerQueues<'a> = [Option<ComRef<'a, IParamValueQueue>>; CONTROLLERS.len()];

/// Merges the queues back into the order in which the tracker sent them.
pub(super) fn receive_controllers(queues: &ControllerQueues, processor: &mut Processor) {
    if queues.iter().all(Option::is_none) {
        return;
    }
    let mut points = [(0, 0, 0, 0); CONTROLLERS.len() * POINTS_KEPT];
    let mut count = 0;
    for (place, queue) in queues.iter().enumerate() {
        let Some(queue) = queue else { continue };
        // SAFETY: there are no pointers.
        let length = unsafe { queue.getPointCount() }.max(0);
        for index in (length - POINTS_KEPT as int32).max(0)..length {
            let (mut frame, mut value) = (0, 0.0);
            // SAFETY: the pointers are to our own variables.
            if unsafe { queue.getPoint(index, &mut frame, &mut value) } == kResultOk {
                points[count] = (frame, index - length, place, seven_bits(value));
                count += 1;
            }
        }
    }
    points[..count].sort_unstable();
    for &(_, _, place, value) in &points[..count] {
        processor.midi_in(&[CONTROL_CHANGE, CONTROLLERS[place], value]);
    }
}

/// # Safety
/// `block` is the host's for this call.
pub(super) unsafe fn exchange_sysex(block: &ProcessData, processor: &mut Processor) {
    // SAFETY: the lists are lent with `block`. An event is plain data, valid as zeros, whose type says which
    // field of its union to read.
    unsafe {
        if let Some(events) = ComRef::from_raw(block.inputEvents) {
            for index in 0..events.getEventCount() {
                let mut event: Event = std::mem::zeroed();
                if events.getEvent(index, &mut event) != kResultOk || event.r#type != DATA_EVENT {
                    continue;
                }
                let data = event.__field0.data;
                if data.r#type == SYSEX && !data.bytes.is_null() {
                    processor.midi_in(slice::from_raw_parts(data.bytes, data.size as usize));
                }
            }
        }
        if let Some(events) = ComRef::from_raw(block.outputEvents) {
            while let Some(message) = processor.next_sysex() {
                let mut event: Event = std::mem::zeroed();
                event.r#type = DATA_EVENT;
                event.__field0.data = DataEvent {
                    size: message.len() as u32,
                    r#type: SYSEX,
                    bytes: message.as_ptr(),
                };
                events.addEvent(&mut event);
            }
        }
    }
}
