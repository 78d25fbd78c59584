//! Takes the news to the host's component handler.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};

use nice_plug::prelude::{AsyncExecutor, Param};
use vst3::ComPtr;
use vst3::Steinberg::Vst::*;

use crate::params::host_id;
use crate::plugin::Auricle;
use crate::shared::{Item, Shared};
use crate::threads::{lock, spawn_detached};

pub struct Handler {
    shared: Weak<Shared>,
    /// Locked for the whole of a delivery, so that none is under way once the host has taken it back.
    host: Mutex<Option<ComPtr<IComponentHandler>>>,
    /// On Linux, the framework can reach the host's main thread only through an open editor's frame.
    pub has_run_loop: AtomicBool,
    pub view_is_open: AtomicBool,
}

impl Handler {
    pub fn install(shared: &Arc<Shared>, main_thread: AsyncExecutor<Auricle>) -> Arc<Self> {
        let handler = Arc::new(Self {
            shared: Arc::downgrade(shared),
            host: Mutex::new(None),
            has_run_loop: AtomicBool::new(false),
            view_is_open: AtomicBool::new(false),
        });
        let weak = Arc::downgrade(&handler);
        shared.news.set_messenger(Some(Arc::new(move || {
            let Some(handler) = weak.upgrade() else {
                return;
            };
            let needs = [&handler.has_run_loop, &handler.view_is_open];
            if !cfg!(target_os = "linux") || needs.iter().all(|it| it.load(Ordering::SeqCst)) {
                main_thread.execute_gui(Box::new(move || handler.deliver()));
            } else {
                // Not the worker: the host may hold a lock while it waits for that. If there is no
                // thread to be had, the news goes with the next deactivation.
                let _ = spawn_detached("auricle-news", move || handler.deliver());
            }
        })));
        handler
    }

    pub fn set_host(&self, host: Option<ComPtr<IComponentHandler>>) {
        *lock(&self.host) = host;
    }

    /// Does nothing if a delivery is under way, since the host may call back from within that.
    pub fn deliver_if_free(&self) {
        if let Ok(host) = self.host.try_lock() {
            self.deliver_to(host.as_ref());
        }
    }

    fn deliver(&self) {
        self.deliver_to(lock(&self.host).as_ref());
    }

    fn deliver_to(&self, host: Option<&ComPtr<IComponentHandler>>) {
        let (Some(host), Some(shared)) = (host, self.shared.upgrade()) else {
            return;
        };
        // SAFETY: we hold a reference to the handler, and there are no pointers.
        unsafe {
            // The host may have overruled the correction since.
            if shared.news.take(Item::Correction) && shared.following.memory().correction.is_some()
            {
                let id = host_id("normalisation");
                let value = shared.params.normalisation.unmodulated_normalized_value();
                host.beginEdit(id);
                host.performEdit(id, value.into());
                host.endEdit(id);
            }
            if shared.news.take(Item::Dirty)
                && let Some(host) = host.cast::<IComponentHandler2>()
            {
                host.setDirty(1);
            }
            if shared.news.take(Item::Restart) {
                host.restartComponent(RestartFlags_::kLatencyChanged);
            }
        }
    }
}
