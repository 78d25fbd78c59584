//! The objects that a VST3 host lends to the plugin.
//!
//! Their methods rely on the plugin to pass valid pointers, as VST3 asks.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use crate::SYSEX_ROOM_BYTES;
use crate::told::{Log, Told};

/// Takes and gives only a little at a time, as a host may.
#[derive(Default)]
pub struct Stream {
    pub bytes: RefCell<Vec<u8>>,
    pub position: Cell<usize>,
}

const STREAM_STEP_BYTES: usize = 4093;

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, asked: int32, done: *mut int32) -> tresult {
        let rest = &self.bytes.borrow()[self.position.get()..];
        let count = rest.len().min(asked as usize).min(STREAM_STEP_BYTES);
        self.position.set(self.position.get() + count);
        // SAFETY: the plugin's promise.
        unsafe {
            ptr::copy_nonoverlapping(rest.as_ptr(), buffer.cast(), count);
            *done = count as int32;
        }
        kResultOk
    }

    unsafe fn write(&self, buffer: *mut c_void, asked: int32, done: *mut int32) -> tresult {
        let count = STREAM_STEP_BYTES.min(asked as usize);
        // SAFETY: the plugin's promise.
        unsafe {
            let written: &[u8] = std::slice::from_raw_parts(buffer.cast(), count);
            self.bytes.borrow_mut().extend(written);
            *done = count as int32;
        }
        kResultOk
    }

    unsafe fn seek(&self, _: int64, _: int32, _: *mut int64) -> tresult {
        kNotImplemented
    }

    unsafe fn tell(&self, _: *mut int64) -> tresult {
        kNotImplemented
    }
}

/// One parameter's frames and values in a block.
pub struct Queue {
    id: ParamID,
    values: RefCell<Vec<(int32, ParamValue)>>,
}

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id
    }

    unsafe fn getPointCount(&self) -> int32 {
        self.values.borrow().len() as int32
    }

    unsafe fn getPoint(&self, index: int32, frame: *mut int32, value: *mut ParamValue) -> tresult {
        // SAFETY: the plugin's promise.
        unsafe { (*frame, *value) = self.values.borrow()[index as usize] };
        kResultOk
    }

    unsafe fn addPoint(&self, _: int32, _: ParamValue, _: *mut int32) -> tresult {
        kNotImplemented
    }
}

/// Queues stay once made, so some are empty in most blocks.
#[derive(Default)]
pub struct Changes(RefCell<Vec<ComWrapper<Queue>>>);

impl Changes {
    pub fn push(&self, id: ParamID, point: (int32, ParamValue)) {
        let mut queues = self.0.borrow_mut();
        match queues.iter().find(|queue| queue.id == id) {
            Some(queue) => queue.values.borrow_mut().push(point),
            None => queues.push(ComWrapper::new(Queue {
                id,
                values: RefCell::new(vec![point]),
            })),
        }
    }

    pub fn clear(&self) {
        for queue in self.0.borrow().iter() {
            queue.values.borrow_mut().clear();
        }
    }
}

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> int32 {
        self.0.borrow().len() as int32
    }

    unsafe fn getParameterData(&self, index: int32) -> *mut IParamValueQueue {
        lend(&self.0.borrow()[index as usize])
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut int32) -> *mut IParamValueQueue {
        ptr::null_mut()
    }
}

/// SysEx to the plugin, and from it.
pub struct Events {
    pub incoming: RefCell<Vec<&'static [u8]>>,
    pub received: RefCell<Vec<u8>>,
}

impl Default for Events {
    fn default() -> Self {
        Self {
            incoming: RefCell::default(),
            received: RefCell::new(Vec::with_capacity(SYSEX_ROOM_BYTES)),
        }
    }
}

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> int32 {
        self.incoming.borrow().len() as int32
    }

    unsafe fn getEvent(&self, index: int32, event: *mut Event) -> tresult {
        let message = self.incoming.borrow()[index as usize];
        // SAFETY: the plugin's promise; an event is plain data, valid as zeros.
        unsafe {
            *event = std::mem::zeroed();
            (*event).r#type = Event_::EventTypes_::kDataEvent as u16;
            (*event).__field0.data = DataEvent {
                size: message.len() as u32,
                r#type: DataEvent_::DataTypes_::kMidiSysEx as _,
                bytes: message.as_ptr(),
            };
        }
        kResultOk
    }

    unsafe fn addEvent(&self, event: *mut Event) -> tresult {
        // SAFETY: the plugin's promise, and the type is checked before the union is read.
        let message = unsafe {
            assert_eq!((*event).r#type, Event_::EventTypes_::kDataEvent as u16);
            let data = (*event).__field0.data;
            std::slice::from_raw_parts(data.bytes, data.size as usize)
        };
        let mut received = self.received.borrow_mut();
        if received.len() + message.len() <= SYSEX_ROOM_BYTES {
            received.extend(message);
        }
        kResultOk
    }
}

#[derive(Default)]
pub struct Project {
    pub is_dirty: AtomicBool,
    pub(crate) log: Log,
}

impl Class for Project {
    type Interfaces = (IComponentHandler, IComponentHandler2);
}

impl IComponentHandlerTrait for Project {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.log.write(Told::Begin(id));
        kResultOk
    }

    unsafe fn performEdit(&self, id: ParamID, value: ParamValue) -> tresult {
        self.log.write(Told::Set(id, value));
        kResultOk
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.log.write(Told::End(id));
        kResultOk
    }

    unsafe fn restartComponent(&self, flags: int32) -> tresult {
        if flags & RestartFlags_::kLatencyChanged != 0 {
            self.log.write(Told::Restart);
        }
        kResultOk
    }
}

impl IComponentHandler2Trait for Project {
    unsafe fn setDirty(&self, is_dirty: TBool) -> tresult {
        self.is_dirty.store(is_dirty != 0, Ordering::SeqCst);
        kResultOk
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}

/// A pointer to one of the object's interfaces, valid while the object lives.
pub fn lend<C: Class, I: vst3::Interface>(object: &ComWrapper<C>) -> *mut I {
    object.as_com_ref::<I>().expect("the interface").as_ptr()
}
