//! The editor, opened in VST3's order of calls.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::{mem, ptr};

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::IEditControllerTrait;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::objects::lend;
use super::{Vst3Controller, succeed};
use crate::Editor;

const WINDOW_SYSTEM: FIDString = if cfg!(windows) {
    kPlatformTypeHWND
} else if cfg!(target_os = "macos") {
    kPlatformTypeNSView
} else {
    kPlatformTypeX11EmbedWindowID
};

pub struct OpenView {
    view: ComPtr<IPlugView>,
    frame: ComWrapper<Frame>,
}

impl OpenView {
    /// Calls the plugin's handlers, which must bear being called when there is nothing to read.
    pub fn run_loop_once(&self) {
        let handlers = self.frame.handlers.borrow().clone();
        for (handler, file) in handlers {
            // SAFETY: there are no pointers.
            unsafe { handler.onFDIsSet(file) };
        }
    }
}

struct Frame {
    /// As the host was last told.
    size: Cell<[u32; 2]>,
    handlers: RefCell<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(
        &self,
        handler: *mut IEventHandler,
        file: FileDescriptor,
    ) -> tresult {
        // SAFETY: it is lent.
        let handler = unsafe { ComRef::from_raw(handler) }.expect("a handler");
        (self.handlers.borrow_mut()).push((handler.to_com_ptr(), file));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        (self.handlers.borrow_mut()).retain(|(other, _)| other.as_ptr() != handler);
        kResultOk
    }

    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}

impl IPlugFrameTrait for Frame {
    /// Answers from within the call, as the SDK says.
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: both are lent.
        unsafe {
            self.size.set(sides(*size));
            ComRef::from_raw(view).expect("a view").onSize(size)
        }
    }
}

fn sides(rect: ViewRect) -> [u32; 2] {
    [rect.right - rect.left, rect.bottom - rect.top].map(|side| side as u32)
}

impl Vst3Controller {
    /// The size in pixels that an editor asks for, when it is given a scale before any window.
    pub fn editor_size_at(&mut self, scale: f32) -> [u32; 2] {
        self.sized_view(Some(scale)).1
    }

    fn sized_view(&mut self, scale: Option<f32>) -> (ComPtr<IPlugView>, [u32; 2]) {
        // SAFETY: the name ends with a zero, the view is ours to release, and the size is plain data.
        unsafe {
            let view = self.controller.createView(c"editor".as_ptr());
            let view = ComPtr::from_raw(view).expect("a view");
            if let Some(scale) = scale {
                let scaling: ComPtr<IPlugViewContentScaleSupport> = view.cast().expect("scaling");
                succeed(scaling.setContentScaleFactor(scale));
            }
            let mut size = mem::zeroed();
            succeed(view.getSize(&mut size));
            (view, sides(size))
        }
    }
}

impl Editor for Vst3Controller {
    unsafe fn open_editor(&mut self, parent: *mut c_void, scale: Option<f64>) {
        let (view, size) = self.sized_view(scale.map(|scale| scale as f32));
        let frame = ComWrapper::new(Frame {
            size: Cell::new(size),
            handlers: RefCell::default(),
        });
        // SAFETY: the frame and the caller's window last for as long as the editor is open.
        unsafe {
            succeed(view.setFrame(lend(&frame)));
            succeed(view.attached(parent, WINDOW_SYSTEM));
        }
        self.open_view = Some(OpenView { view, frame });
    }

    fn editor_size(&mut self) -> [u32; 2] {
        self.open_view.as_ref().expect("an editor").frame.size.get()
    }

    fn close_editor(&mut self) {
        let open = self.open_view.take().expect("an editor");
        // SAFETY: null is allowed.
        unsafe {
            succeed(open.view.removed());
            succeed(open.view.setFrame(ptr::null_mut()));
        }
    }
}
