//! Each instance's worker: it reads files, has filters designed, and hands them to the decoder.
//!
//! It sleeps until something changes. Then it compares what the settings call for with what the
//! decoder has, closes the gap as far as it can, and reports.

mod designs;
mod files;
mod outlet;
mod plan;
mod remarks;
mod reserves;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use auricle::{HeadphoneEq, Hrtf};

use crate::bus::Bus;
use crate::shared::{Command, Item, Readiness, SavedFiles, Shared};
use crate::status::{Message, Status, Topic};
use crate::threads::catching;
use designs::Recipe;
pub(crate) use designs::{DESIGNS, Designs};
use files::Slot;
use outlet::Outlet;
use plan::{Designed, Plan};
use reserves::Reserves;

/// By this long after a hand-over, a running decoder has retired what it had.
const GARBAGE_DELAY: Duration = Duration::from_millis(500);

/// Runs until the mailbox is closed.
pub(crate) fn run(shared: Arc<Shared>, designs: &'static Designs) {
    let mut worker = Worker {
        shared: Arc::clone(&shared),
        designs,
        bus: None,
        outlet: None,
        silence: None,
        head: Slot::new(&files::HEAD),
        eq: Slot::new(&files::EQ),
        eq_refusal: None,
        plan: None,
        designed: None,
        reserves: Reserves::default(),
        notices: Vec::new(),
        logged: Vec::new(),
    };
    while !shared.mailbox.is_closed() {
        let changes = shared.mailbox.wake.changes();
        let (readiness, handed_over) = catching(|| Ok(worker.step())).unwrap_or_else(|fault| {
            worker.notice(Message::error(Topic::State, fault));
            // A render must not wait for ever.
            (Readiness::Final, false)
        });
        worker.report(readiness, changes);
        shared.news.announce();
        (shared.mailbox.wake).wait(handed_over.then_some(GARBAGE_DELAY));
    }
    shared.tracking.close();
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
    /// Why the EQ is not played at the bus's rate.
    eq_refusal: Option<Message>,
    plan: Option<Plan>,
    designed: Option<Designed>,
    reserves: Reserves,
    /// Messages that stay until they are dismissed or replaced.
    notices: Vec<Message>,
    logged: Vec<Message>,
}

impl Worker {
    /// Gives how far the decoder now is, and whether it was handed anything.
    fn step(&mut self) -> (Readiness, bool) {
        while let Some(command) = self.shared.mailbox.next_command() {
            self.obey(command);
        }
        self.pursue_filters();
        self.ask_for_restart();
        let may_hand_over = self.shared.mailbox.may_hand_over();
        let handed_over = may_hand_over && self.hand_over();
        self.shared.tracking.tend(&self.shared.params);
        let readiness = if !may_hand_over {
            Readiness::Stale
        } else if self.is_designing() || self.reserves.ready().is_none() {
            let given = self.outlet.as_ref().and_then(|outlet| outlet.recipe);
            match given.is_some_and(|given| self.will_do(given)) {
                true => Readiness::StandIn,
                false => Readiness::Stale,
            }
        } else {
            Readiness::Final
        };
        (readiness, handed_over)
    }

    fn obey(&mut self, command: Command) {
        match command {
            Command::Activate(bus, control) => {
                self.silence = control.as_ref().err().map(|reason| {
                    Message::error(Topic::Input, format!("The output is silent: {reason}"))
                });
                self.outlet = control.ok().map(|control| Outlet::new(*control));
                self.bus = Some(bus);
                let top_order = self.shared.request(&bus).routing().top_order;
                let fits = |designed: &Designed| {
                    designed.recipe.sample_rate_hz == bus.sample_rate_hz
                        && designed.recipe.adaptive == bus.delays.adaptive
                        && designed.recipe.order <= top_order
                };
                if self.designed.take_if(|designed| !fits(designed)).is_some() {
                    // The next command may bring the old bus back, and its plan is spent.
                    self.plan = None;
                }
            }
            Command::Deactivate => return self.outlet = None,
            Command::Head(path) => return self.head.load(path.as_deref()),
            Command::Eq(path) => self.eq.load(path.as_deref()),
            Command::Restore(files) => {
                self.head.restore(files.head, &self.shared.mailbox.wake);
                self.eq.restore(files.eq, &self.shared.mailbox.wake);
            }
            Command::StateMessages(messages) => {
                self.forget(Topic::State);
                return self.notices.extend(messages);
            }
            Command::Dismiss(topic) => {
                self.forget(topic);
                self.head.outcome.take_if(|told| told.topic == topic);
                self.eq.outcome.take_if(|told| told.topic == topic);
                return;
            }
        }
        self.judge_eq();
    }

    /// The decoder refuses an EQ that is too loud at its rate. This is for the reason.
    fn judge_eq(&mut self) {
        let (eq, bus) = (
            self.eq.loaded.as_ref(),
            self.bus.filter(|_| self.silence.is_none()),
        );
        let refusal = eq
            .zip(bus)
            .and_then(|(eq, bus)| eq.content.check_at(bus.sample_rate_hz).err());
        self.eq_refusal = refusal.map(|reason| {
            Message::warning(
                Topic::Eq,
                format!("The headphone EQ is not played: {reason}"),
            )
        });
    }

    fn pursue_filters(&mut self) {
        let (Some(bus), None) = (self.bus, &self.silence) else {
            (self.plan, self.reserves) = (None, Reserves::default());
            return;
        };
        let (params, mailbox) = (&self.shared.params, &self.shared.mailbox);
        let routing = self.shared.request(&bus).routing();
        let loaded = self.head.loaded.as_ref();
        let wanted = Recipe {
            head_digest: loaded.map(|loaded| loaded.digest),
            swaps_ears: params.swap_ears.value(),
            order: routing.order,
            sample_rate_hz: bus.sample_rate_hz,
            method: params.method.value().into(),
            raw: params.raw_hrtf.value(),
            adaptive: bus.delays.adaptive,
        };
        let head = loaded.map_or_else(Hrtf::built_in, |loaded| loaded.content.clone());
        let path = loaded.and_then(|loaded| loaded.path.clone());
        let offline = mailbox.is_offline();
        let is_current = |plan: &Plan| plan.wanted == wanted && plan.head_path == path;
        if !self.plan.as_ref().is_some_and(is_current) {
            let (head, wake) = (head.clone(), Arc::clone(&mailbox.wake));
            self.plan = Some(Plan::start(self.designs, wanted, head, path, offline, wake));
        }
        let newest = self.plan.as_mut().and_then(|p| p.advance(self.designs));
        self.designed = newest.or(self.designed.take());
        // A render waits for whatever it comes to need.
        let top = if offline {
            routing.order
        } else {
            routing.top_order
        };
        self.reserves = Reserves::pursue(self.designs, wanted, top, &head, &mailbox.wake);
    }

    fn ask_for_restart(&mut self) {
        let (Some(bus), Some(outlet)) = (&self.bus, &mut self.outlet) else {
            return;
        };
        let asked = self.shared.awaited_delays(bus);
        if std::mem::replace(&mut outlet.asked_delays, asked) != asked && asked.is_some() {
            self.shared.news.post(Item::Restart);
        }
    }

    fn is_designing(&self) -> bool {
        self.plan.as_ref().and_then(Plan::progress).is_some()
    }

    /// Whether these are the filters wanted, or their stand-in.
    fn will_do(&self, recipe: Recipe) -> bool {
        (self.plan.as_ref()).is_some_and(|plan| plan.wanted.quick() == recipe.quick())
    }

    /// Gives the decoder what it lacks, and tells whether there was anything.
    fn hand_over(&mut self) -> bool {
        let (Some(bus), Some(mut outlet)) = (self.bus, self.outlet.take()) else {
            return false;
        };
        outlet.control.collect_garbage();
        let eq_is_on = self.shared.params.headphone_eq.value();
        let mut handed_over = outlet.offer_eq(self.eq.loaded.as_ref().filter(|_| eq_is_on));
        match outlet.offer_setting(
            self.shared.format(&bus),
            self.shared.params.room.value().into(),
        ) {
            Ok(is_new) => handed_over |= is_new,
            Err(refusal) => self.notice(Message::error(Topic::Input, refusal)),
        }
        let reserves = self.reserves.ready();
        let is_fit = |designed: &&Designed| match self.shared.mailbox.is_offline() {
            true => !self.is_designing(),
            // A lower order waits for its reserves, unless the choice is silence.
            false => {
                outlet.recipe.is_none() || (self.will_do(designed.recipe) && reserves.is_some())
            }
        };
        if let Some(designed) = self.designed.as_ref().filter(is_fit) {
            let epoch = self.shared.following.read().1;
            match outlet.offer_filters(designed, &reserves.unwrap_or_default(), epoch) {
                Ok(is_new) => handed_over |= is_new,
                Err(refusal) => self.notice(Message::error(Topic::Head, refusal)),
            }
        }
        (self.shared.tail_frames).fetch_max(outlet.control.tail_frames(), Ordering::Relaxed);
        self.outlet = Some(outlet);
        handed_over
    }

    fn report(&mut self, readiness: Readiness, changes: u64) {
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
        let eq = self.eq.loaded.as_ref();
        let files = SavedFiles {
            head: self.head.saved.clone(),
            eq: self.eq.saved.clone(),
        };
        let status = Status {
            bus: self.bus,
            playing: self.designed.as_ref().map(|d| d.playing.clone()),
            loading: None,
            design: self.plan.as_ref().and_then(Plan::progress),
            eq: eq.map(|eq| eq.content.clone()),
            eq_path: eq.and_then(|eq| eq.path.clone()),
            holds_head: files.head != Default::default(),
            holds_eq: files.eq != Default::default(),
            messages,
        };
        self.shared
            .mailbox
            .report(status, files, readiness, changes);
    }

    fn messages(&self) -> Vec<Message> {
        let mut messages = self.notices.clone();
        messages.extend(self.silence.clone());
        messages.extend((self.bus.iter()).flat_map(|bus| remarks::on_bus(&self.shared, bus)));
        let head = self.head.loaded.as_ref().map(|loaded| &loaded.content);
        messages.extend(remarks::on_ears(head, self.shared.params.swap_ears.value()));
        messages.extend(self.plan.as_ref().and_then(|plan| plan.failure.clone()));
        messages.extend(self.head.messages());
        messages.extend(self.eq.messages().chain(self.eq_refusal.clone()));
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
