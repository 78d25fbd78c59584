//! The symbols that VST3 hosts look for, and the factory behind them.

use std::ffi::c_void;
use std::ptr;

use nice_plug::wrapper::setup_logger;
use nice_plug::wrapper::vst3::PluginInfo;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use super::instance::{Vst3Instance, answer};
use crate::plugin::Auricle;

#[unsafe(export_name = "GetPluginFactory")]
extern "system" fn get_factory() -> *mut IPluginFactory {
    setup_logger::<Auricle>();
    let factory = ComWrapper::new(Factory(PluginInfo::for_plugin::<Auricle>()));
    let factory = factory.to_com_ptr::<IPluginFactory>();
    factory.map_or(ptr::null_mut(), |factory| factory.into_raw())
}

#[cfg(not(windows))]
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleEntry"))]
#[cfg_attr(not(target_os = "macos"), unsafe(export_name = "ModuleEntry"))]
extern "C" fn enter(_library: *mut c_void) -> bool {
    true
}

#[cfg(windows)]
#[unsafe(export_name = "InitDll")]
extern "system" fn enter() -> bool {
    true
}

#[cfg_attr(windows, unsafe(export_name = "ExitDll"))]
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleExit"))]
#[cfg_attr(
    not(any(windows, target_os = "macos")),
    unsafe(export_name = "ModuleExit")
)]
extern "system" fn exit() -> bool {
    true
}

impl Class for Vst3Instance {
    type Interfaces = (
        IComponent,
        IAudioProcessor,
        IEditController,
        IMidiMapping,
        IProcessContextRequirements,
    );
}

struct Factory(PluginInfo);

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: `info` is lent for writing.
        unsafe { answer(info, Some(self.0.create_factory_info())) }
    }

    unsafe fn countClasses(&self) -> int32 {
        1
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        // SAFETY: `info` is lent for writing.
        unsafe { answer(info, (index == 0).then(|| self.0.create_class_info())) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: `class` is lent, and is 16 bytes.
        let class = unsafe { class.cast::<[u8; 16]>().as_ref() };
        if class != Some(self.0.cid) || interface.is_null() || object.is_null() {
            return kInvalidArgument;
        }
        let instance = Vst3Instance::new().map(ComWrapper::new);
        let Some(unknown) = instance.and_then(|instance| instance.to_com_ptr::<FUnknown>()) else {
            return kInternalError;
        };
        let unknown = unknown.as_ptr();
        // SAFETY: the object is alive, and `interface` and `object` are lent and not null.
        unsafe { ((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), object) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: `info` is lent for writing.
        unsafe { answer(info, (index == 0).then(|| self.0.create_class_info_2())) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        let class = (index == 0).then(|| self.0.create_class_info_unicode());
        // SAFETY: `info` is lent for writing.
        unsafe { answer(info, class) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}
