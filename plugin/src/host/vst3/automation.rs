//! A block's parameter changes. VST3 has a queue for each parameter, so they are merged by frame.

use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{int32, kResultOk};

use super::midi::{self, ControllerQueues};
use crate::host::timeline::Timeline;
use crate::params::{ParamTable, Parameter};

/// More than there are parameters.
const MAX_QUEUES: usize = 48;

/// The first point of a queue that has not been applied yet.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    queue: ComRef<'a, IParamValueQueue>,
    parameter: &'a Parameter,
    index: int32,
    frame: int32,
    value: ParamValue,
}

impl Cursor<'_> {
    fn next(mut self) -> Option<Self> {
        self.index += 1;
        // SAFETY: the queue is alive, and the pointers are to our own fields.
        let exists = unsafe {
            self.index < self.queue.getPointCount()
                && self
                    .queue
                    .getPoint(self.index, &mut self.frame, &mut self.value)
                    == kResultOk
        };
        exists.then_some(self)
    }
}

/// Passes on the queues that are MIDI, and plays `timeline` as far as the last point of the others.
pub fn receive(changes: ComRef<IParameterChanges>, table: &ParamTable, timeline: &mut Timeline) {
    // SAFETY: there are no pointers.
    let queues = unsafe { changes.getParameterCount() };
    if queues <= 0 {
        return;
    }
    let (mut cursors, mut count) = ([None; MAX_QUEUES], 0);
    let mut controllers = ControllerQueues::default();
    for index in 0..queues {
        // SAFETY: a queue is null, or lives as long as `changes`.
        let Some(queue) = (unsafe { ComRef::from_raw(changes.getParameterData(index)) }) else {
            continue;
        };
        // SAFETY: there are no pointers.
        let id = unsafe { queue.getParameterId() };
        if let Some(place) = midi::controller(id) {
            controllers[place] = Some(queue);
        } else if let (Some(parameter), Some(slot)) = (table.by_host_id(id), cursors.get_mut(count))
        {
            *slot = Cursor {
                queue,
                parameter,
                index: -1,
                frame: 0,
                value: 0.0,
            }
            .next();
            count += usize::from(slot.is_some());
        }
    }
    if let Some(processor) = &mut timeline.processor {
        midi::receive_controllers(&controllers, processor);
    }
    loop {
        let waiting = cursors[..count]
            .iter_mut()
            .filter_map(|slot| Some(((*slot)?, slot)));
        let Some((first, slot)) = waiting.min_by_key(|(cursor, _)| cursor.frame) else {
            return;
        };
        timeline.play_until(first.frame.max(0) as usize);
        first.parameter.set_normalised(first.value);
        *slot = first.next();
    }
}
