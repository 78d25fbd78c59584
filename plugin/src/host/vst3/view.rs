//! The framework's view, made to take a scale before it is attached, as hosts may give it.
//!
//! The framework names its own view when it asks for a new size, so the host's frame is wrapped too.

use std::ffi::c_void;
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::sync::{Arc, Weak};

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
        });
        let outer = view.to_com_ptr::<IPlugView>()?;
        view.outer.store(outer.as_ptr(), Ordering::SeqCst);
        Some(outer)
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
        // SAFETY: as in `forward`.
        let result = unsafe { self.inner.attached(parent, kind) };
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
        *lock(&shared.host_scale) = Some(scale.into());
        if let Some(inner) = self.inner.cast::<IPlugViewContentScaleSupport>() {
            // SAFETY: there are no pointers. It fails if there is no window yet, which is no matter.
            unsafe { inner.setContentScaleFactor(scale) };
        }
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
