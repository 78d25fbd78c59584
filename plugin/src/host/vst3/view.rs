//! The framework's view, made to take a scale before it is attached, as hosts may give it, and to
//! tell the host of the size that a scale leads to.
//!
//! The framework names its own view when it asks for a new size, so the host's frame is wrapped too.

use std::ffi::c_void;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::sync::{Arc, Mutex, Weak};
use std::{mem, ptr};

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::handler::Handler;
use crate::shared::Shared;
use crate::threads::lock;

pub struct View {
    inner: ComPtr<IPlugView>,
    shared: Weak<Shared>,
    handler: Arc<Handler>,
    /// This object as the host knows it.
    outer: AtomicPtr<IPlugView>,
    host_frame: Mutex<Option<ComPtr<IPlugFrame>>>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl View {
    pub fn wrap(
        inner: ComPtr<IPlugView>,
        shared: &Arc<Shared>,
        handler: &Arc<Handler>,
    ) -> Option<ComPtr<IPlugView>> {
        let view = ComWrapper::new(Self {
            inner,
            shared: Arc::downgrade(shared),
            handler: Arc::clone(handler),
            outer: AtomicPtr::default(),
            host_frame: Mutex::new(None),
        });
        let outer = view.to_com_ptr::<IPlugView>()?;
        view.outer.store(outer.as_ptr(), Ordering::SeqCst);
        Some(outer)
    }

    fn size(&self) -> ViewRect {
        // SAFETY: the size is plain data, and lives through the call.
        unsafe {
            let mut size = mem::zeroed();
            self.inner.getSize(&mut size);
            size
        }
    }

    /// Asks the host for a new size, if `change` leads to one.
    fn resizing<T>(&self, change: impl FnOnce() -> T) -> T {
        let before = self.size();
        let result = change();
        let mut after = self.size();
        let frame = lock(&self.host_frame).clone();
        if (after.right, after.bottom) != (before.right, before.bottom)
            && let Some(frame) = frame
        {
            // SAFETY: the view is this one, and the size lives through the call.
            unsafe { frame.resizeView(self.outer.load(Ordering::SeqCst), &mut after) };
        }
        result
    }
}

impl Drop for View {
    fn drop(&mut self) {
        // SAFETY: null is allowed. The framework keeps its view, whose frame would still name this one.
        unsafe { self.setFrame(ptr::null_mut()) };
    }
}

macro_rules! forward {
    ($to:ident: $($method:ident($($argument:ident: $type:ty),*);)*) => {$(
        unsafe fn $method(&self, $($argument: $type),*) -> tresult {
            // SAFETY: the same call, to an object that we hold, with what was lent to us.
            unsafe { self.$to.$method($($argument),*) }
        }
    )*};
}

impl IPlugViewTrait for View {
    forward! { inner:
        isPlatformTypeSupported(kind: FIDString);
        onWheel(distance: f32);
        onKeyDown(key: char16, code: int16, modifiers: int16);
        onKeyUp(key: char16, code: int16, modifiers: int16);
        getSize(size: *mut ViewRect);
        onSize(size: *mut ViewRect);
        onFocus(state: TBool);
        canResize();
        checkSizeConstraint(size: *mut ViewRect);
    }

    unsafe fn attached(&self, parent: *mut c_void, kind: FIDString) -> tresult {
        // VST3 demands a run loop on Linux. Without one, the framework aborts after the first edit.
        if cfg!(target_os = "linux") && !self.handler.has_run_loop.load(Ordering::SeqCst) {
            return kResultFalse;
        }
        // SAFETY: as in `forward`.
        let result = self.resizing(|| unsafe { self.inner.attached(parent, kind) });
        (self.handler.view_is_open).store(result == kResultOk, Ordering::SeqCst);
        result
    }

    unsafe fn removed(&self) -> tresult {
        self.handler.view_is_open.store(false, Ordering::SeqCst);
        // SAFETY: there are no pointers.
        unsafe { self.inner.removed() }
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: `frame` is lent.
        let host = unsafe { ComRef::from_raw(frame) }.map(|host| host.to_com_ptr());
        lock(&self.host_frame).clone_from(&host);
        let run_loop = host.as_ref().and_then(|host| host.cast::<IRunLoop>());
        (self.handler.has_run_loop).store(run_loop.is_some(), Ordering::SeqCst);
        let view = self.outer.load(Ordering::SeqCst);
        let frame = host.and_then(|host| match run_loop {
            Some(run_loop) => ComWrapper::new(Frame {
                host,
                view,
                run_loop,
            })
            .to_com_ptr(),
            None => ComWrapper::new(Frame {
                host,
                view,
                run_loop: (),
            })
            .to_com_ptr(),
        });
        // SAFETY: `frame` lives through the call, and the framework takes a reference of its own.
        unsafe {
            self.inner
                .setFrame(frame.as_ref().map_or(ptr::null_mut(), ComPtr::as_ptr))
        }
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        let Some(shared) = self
            .shared
            .upgrade()
            .filter(|_| scale.is_finite() && scale > 0.0)
        else {
            return kResultFalse;
        };
        self.resizing(|| {
            *lock(&shared.host_scale) = Some(scale.into());
            if let Some(inner) = self.inner.cast::<IPlugViewContentScaleSupport>() {
                // SAFETY: there are no pointers. It fails if there is no window yet, which is no matter.
                unsafe { inner.setContentScaleFactor(scale) };
            }
        });
        kResultOk
    }
}

/// `L` is the host's run loop, if it has one.
struct Frame<L> {
    host: ComPtr<IPlugFrame>,
    view: *mut IPlugView,
    run_loop: L,
}

impl Class for Frame<()> {
    type Interfaces = (IPlugFrame,);
}

impl Class for Frame<ComPtr<IRunLoop>> {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl<L> IPlugFrameTrait for Frame<L> {
    unsafe fn resizeView(&self, _: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: `size` is lent. `view` is alive, as it takes this frame away when it goes.
        unsafe { self.host.resizeView(self.view, size) }
    }
}

impl IRunLoopTrait for Frame<ComPtr<IRunLoop>> {
    forward! { run_loop:
        registerEventHandler(handler: *mut IEventHandler, file: FileDescriptor);
        unregisterEventHandler(handler: *mut IEventHandler);
        registerTimer(handler: *mut ITimerHandler, period_ms: TimerInterval);
        unregisterTimer(handler: *mut ITimerHandler);
    }
}
