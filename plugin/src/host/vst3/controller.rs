//! Parameters and the editor, most of which the framework answers for.

use std::ptr;
use std::sync::atomic::Ordering;

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComRef};

use super::instance::{Vst3Instance, answer};
use super::midi;
use super::view::View;
use crate::host::abi::ascii;
use crate::threads::lock;

impl Vst3Instance {
    /// Some hosts stop sending blocks while they say they are processing. What the user set in the
    /// meantime must still be saved.
    pub(super) fn apply_announced_values(&self) {
        let blocks = self.blocks.load(Ordering::Relaxed);
        for (id, (value, blocks_then)) in lock(&self.announced).drain() {
            if let Some(parameter) = self.instance.shared().table.by_host_id(id)
                && blocks_then == blocks
            {
                parameter.set_normalised(value);
            }
        }
    }

    fn own_parameter_count(&self) -> usize {
        self.instance.shared().table.all().len()
    }
}

impl IEditControllerTrait for Vst3Instance {
    // The component is this same object, and its state is all there is.
    unsafe fn setComponentState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn setState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getParameterCount(&self) -> int32 {
        (self.own_parameter_count() + midi::CONTROLLERS.len()) as int32
    }

    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        // SAFETY: `info` is lent for writing. A negative index is past every list.
        unsafe {
            match (index as usize).checked_sub(self.own_parameter_count()) {
                None => self.framework.getParameterInfo(index, info),
                Some(index) => answer(info, midi::parameter_info(index)),
            }
        }
    }

    unsafe fn getParamStringByValue(
        &self,
        id: ParamID,
        value: ParamValue,
        text: *mut String128,
    ) -> tresult {
        if midi::controller(id).is_none() {
            // SAFETY: the framework's method, with the host's arguments for it.
            return unsafe { self.framework.getParamStringByValue(id, value, text) };
        }
        let digits = ascii(&midi::seven_bits(value).to_string());
        // SAFETY: `text` is lent for writing.
        unsafe { answer(text, Some(digits)) }
    }

    unsafe fn getParamValueByString(
        &self,
        id: ParamID,
        text: *mut TChar,
        value: *mut ParamValue,
    ) -> tresult {
        // SAFETY: the framework's method, with the host's arguments for it.
        unsafe { self.framework.getParamValueByString(id, text, value) }
    }

    unsafe fn normalizedParamToPlain(&self, id: ParamID, value: ParamValue) -> ParamValue {
        // SAFETY: there are no pointers.
        unsafe { self.framework.normalizedParamToPlain(id, value) }
    }

    unsafe fn plainParamToNormalized(&self, id: ParamID, value: ParamValue) -> ParamValue {
        // SAFETY: there are no pointers.
        unsafe { self.framework.plainParamToNormalized(id, value) }
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> ParamValue {
        match lock(&self.announced).get(&id) {
            Some(&(value, blocks)) if blocks == self.blocks.load(Ordering::Relaxed) => value,
            _ if midi::controller(id).is_some() => 0.0,
            // SAFETY: there are no pointers.
            _ => unsafe { self.framework.getParamNormalized(id) },
        }
    }

    /// While audio runs, each value also comes with a block, and on time. This copy may be stale.
    unsafe fn setParamNormalized(&self, id: ParamID, value: ParamValue) -> tresult {
        let Some(parameter) = self.instance.shared().table.by_host_id(id) else {
            return midi::controller(id).map_or(kInvalidArgument, |_| kResultOk);
        };
        let mut announced = lock(&self.announced);
        if self.is_processing.load(Ordering::Relaxed) {
            announced.insert(id, (value, self.blocks.load(Ordering::Relaxed)));
        } else {
            announced.remove(&id);
            parameter.set_normalised(value);
        }
        kResultOk
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: `handler` is lent, and whoever keeps it takes a reference.
        unsafe {
            (self.handler).set_host(ComRef::from_raw(handler).map(|host| host.to_com_ptr()));
            self.framework.setComponentHandler(handler)
        }
    }

    unsafe fn createView(&self, name: FIDString) -> *mut IPlugView {
        if !crate::editor::can_open() {
            return ptr::null_mut();
        }
        // SAFETY: `name` is lent, and the framework gives us its reference to the view.
        let view = unsafe { ComPtr::from_raw(self.framework.createView(name)) };
        let view = view.and_then(|view| View::wrap(view, self.instance.shared(), &self.handler));
        view.map_or(ptr::null_mut(), ComPtr::into_raw)
    }
}
