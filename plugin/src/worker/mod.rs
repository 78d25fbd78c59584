//! Each instance's worker: it reads files, has filters designed, and hands them to the decoder.
//!
//! It sleeps until something changes. Then it compares what the settings call for with what the
//! decoder has, closes the gap as far as it can, and reports.

mod designs;
mod files;
mod mailbox;
mod plan;
#[cfg(test)]
mod tests;

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread;
use std::time::Duration;

use auricle::{DecoderControl, HeadphoneEq, Hrtf};

use crate::routing::RoutingRequest;
use crate::shared::Shared;
use crate::status::{Bus, Message, Status, Topic};
use designs::Recipe;
pub(crate) use designs::{DESIGNS, Designs};
use files::Slot;
pub(crate) use files::{SavedFile, SavedFiles};
pub(crate) use mailbox::{Command, Mailbox};
use plan::{Designed, Plan};

/// By this long after a hand-over, a running decoder has retired what it had.
const GARBAGE_DELAY: Duration = Duration::from_millis(500);

/// Runs until the mailbox is closed.
pub(crate) fn run(shared: Arc<Shared>, designs: &'static Designs) {
    shared.mailbox.wake.adopt_this_thread();
    let mut worker = Worker {
        shared: Arc::clone(&shared),
        designs,
        bus: None,
        outlet: None,
        silence: None,
        head: Slot::default(),
        eq: Slot::default(),
        plan: None,
        designed: None,
        notices: Vec::new(),
        logged: Vec::new(),
    };
    while !shared.mailbox.is_closed() {
        let changes = shared.mailbox.wake.changes();
        let step = catching(|| Ok(worker.step())).unwrap_or_else(|fault| {
            worker.notice(Message::error(Topic::State, fault));
            Step {
                // A render must not wait for ever.
                settled: true,
                again_after: None,
            }
        });
        worker.report(step.settled.then_some(changes));
        match step.again_after {
            Some(delay) => thread::park_timeout(delay),
            None => thread::park(),
        }
    }
    shared.live.tracking.close();
}

/// Turns a panic into an error to show.
fn catching<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let literal = panic.downcast_ref::<&str>().copied();
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let cause = literal.or(formatted).unwrap_or("no cause given");
        Err(format!(
            "Auricle met a fault of its own ({cause}). Please report it"
        ))
    })
}

struct Worker {
    shared: Arc<Shared>,
    designs: &'static Designs,
    /// Outlasts deactivation: hosts switch plugins off and on often, and the design goes on.
    bus: Option<Bus>,
    outlet: Option<Outlet>,
    /// Why the engine cannot run on the bus.
    silence: Option<Message>,
    head: Slot<Hrtf>,
    eq: Slot<HeadphoneEq>,
    plan: Option<Plan>,
    designed: Option<Designed>,
    /// Messages that stay until they are dismissed or replaced.
    notices: Vec<Message>,
    logged: Vec<Message>,
}

/// The active decoder, and what it was last given.
struct Outlet {
    control: DecoderControl,
    recipe: Option<Recipe>,
    eq_digest: Option<u64>,
}

struct Step {
    /// The decoder has all that it will get for the present settings.
    settled: bool,
    again_after: Option<Duration>,
}

impl Worker {
    fn step(&mut self) -> Step {
        while let Some(command) = self.shared.mailbox.next_command() {
            self.obey(command);
        }
        self.pursue_filters();
        let may_hand_over = self.shared.mailbox.may_hand_over();
        let handed_over = may_hand_over && self.hand_over();
        self.shared.live.tracking.tend(&self.shared.params);
        Step {
            settled: may_hand_over && self.plan.as_ref().and_then(Plan::progress).is_none(),
            again_after: handed_over.then_some(GARBAGE_DELAY),
        }
    }

    fn obey(&mut self, command: Command) {
        match command {
            Command::Activate(bus, control) => {
                self.silence = control.as_ref().err().map(|reason| {
                    Message::error(Topic::Input, format!("The output is silent: {reason}"))
                });
                self.outlet = control.ok().map(|control| Outlet {
                    control,
                    recipe: None,
                    eq_digest: None,
                });
                self.bus = Some(bus);
                let fits = |designed: &Designed| {
                    designed.recipe.sample_rate_hz == bus.sample_rate_hz
                        && designed.recipe.order.channels() <= bus.inputs
                };
                if self.designed.take_if(|designed| !fits(designed)).is_some() {
                    // The next command may bring the old bus back, and its plan is spent.
                    self.plan = None;
                }
            }
            Command::Deactivate => self.outlet = None,
            Command::Head(path) => self.head.load(path),
            Command::Eq(path) => self.eq.load(path),
            Command::Restore(files) => {
                self.head.restore(files.head);
                self.eq.restore(files.eq);
            }
            Command::StateMessages(messages) => {
                self.forget(Topic::State);
                self.notices.extend(messages);
            }
            Command::Dismiss(topic) => {
                self.forget(topic);
                self.head.outcome.take_if(|told| told.topic == topic);
                self.eq.outcome.take_if(|told| told.topic == topic);
            }
        }
    }

    fn pursue_filters(&mut self) {
        let (Some(bus), None) = (self.bus, &self.silence) else {
            self.plan = None;
            return;
        };
        let params = &self.shared.params;
        let loaded = self.head.loaded.as_ref();
        let wanted = Recipe {
            head_digest: loaded.map(|loaded| loaded.digest),
            order: RoutingRequest::new(params, bus.inputs).routing().order,
            sample_rate_hz: bus.sample_rate_hz,
            method: params.method.value().into(),
            raw: params.raw_hrtf.value(),
        };
        let path = self.head.path();
        let is_current = |plan: &Plan| plan.wanted == wanted && plan.head_path == path;
        if !self.plan.as_ref().is_some_and(is_current) {
            let head = loaded.map_or_else(Hrtf::built_in, |loaded| loaded.content.clone());
            let offline = self.shared.mailbox.is_offline();
            self.plan = Some(Plan::start(self.designs, wanted, head, path, offline));
        }
        let newest = self.plan.as_mut().and_then(|p| p.advance(self.designs));
        self.designed = newest.or(self.designed.take());
    }

    /// Gives the decoder what it lacks, and tells whether there was anything.
    fn hand_over(&mut self) -> bool {
        let Some(outlet) = &mut self.outlet else {
            return false;
        };
        outlet.control.collect_garbage();
        let eq_is_on = self.shared.params.headphone_eq.value();
        let eq = self.eq.loaded.as_ref().filter(|_| eq_is_on);
        let eq_is_new = outlet.eq_digest != eq.map(|eq| eq.digest);
        if eq_is_new {
            outlet.eq_digest = eq.map(|eq| eq.digest);
            outlet.control.set_eq(eq.map(|eq| &eq.content));
        }
        let is_final = self.plan.as_ref().and_then(Plan::progress).is_none();
        let is_fit = is_final || !self.shared.mailbox.is_offline();
        let designed = self.designed.as_ref();
        let new = designed.filter(|designed| is_fit && outlet.recipe != Some(designed.recipe));
        let refusal = new.and_then(|designed| {
            outlet.recipe = Some(designed.recipe);
            outlet.control.set_filters(&designed.filters).err()
        });
        let tail_frames = outlet.control.tail_frames();
        self.shared
            .tail_frames
            .fetch_max(tail_frames, Ordering::Relaxed);
        let handed_over = eq_is_new || new.is_some();
        if let Some(refusal) = refusal {
            self.notice(Message::error(Topic::Head, refusal));
        }
        handed_over
    }

    fn report(&mut self, settled_changes: Option<u64>) {
        let messages = self.messages();
        // Without a window, the log is all that a user sees. Some hosts
        // probe a plugin in mono as they load it, and complaints about that would be noise.
        let is_probe = self.bus.is_some_and(|bus| bus.inputs == 1);
        for new in messages.iter().filter(|m| !self.logged.contains(m)) {
            if !(is_probe && new.topic == Topic::Input) {
                nice_plug::nice_warn!("Auricle: {}", new.text);
            }
        }
        self.logged.clone_from(&messages);
        let status = Status {
            bus: self.bus,
            playing: self.designed.as_ref().map(|d| d.playing.clone()),
            loading: None,
            design: self.plan.as_ref().and_then(Plan::progress),
            eq: self.eq.loaded.as_ref().map(|eq| eq.content.clone()),
            eq_path: self.eq.path(),
            messages,
        };
        let files = SavedFiles {
            head: self.head.saved(),
            eq: self.eq.saved(),
        };
        self.shared.mailbox.report(status, files, settled_changes);
    }

    fn messages(&self) -> Vec<Message> {
        let mut messages = self.notices.clone();
        messages.extend(self.silence.clone());
        if let Some(bus) = self.bus {
            messages.extend(RoutingRequest::new(&self.shared.params, bus.inputs).shortfalls());
            if bus.outputs < 2 {
                let text = "There is only one output, so the ears are mixed. Give the track two.";
                messages.push(Message::warning(Topic::Input, text));
            }
        }
        messages.extend(self.plan.as_ref().and_then(|plan| plan.failure.clone()));
        messages.extend(self.head.messages());
        messages.extend(self.eq.messages());
        messages
    }

    fn notice(&mut self, message: Message) {
        if !self.notices.contains(&message) {
            self.notices.push(message);
        }
    }

    fn forget(&mut self, topic: Topic) {
        self.notices.retain(|notice| notice.topic != topic);
    }
}
