//! Adaptive decoding as a stage of the decoder: the delay, and when each step of the work is done.
//!
//! A window ends every hop. Its steps are spread evenly over the next hop, so that short blocks share
//! the cost, and each is tied to a frame, so that the blocks make no difference to the result.

use pulp::Simd;

use super::bands::{Bands, CHANNELS, GROUPS, Slice};
use super::corrector::{Corrector, Job};
use super::delay::FieldDelay;
use super::finder::{Analysis, Finder};
use super::found::Found;
use super::transform::Transform;
use crate::dsp::{Crossfade, Kernel, WideComplex, with_lanes};
use crate::engine::bank::Bank;
use crate::engine::bus::Bus;
use crate::engine::rotator::Rotator;
use crate::filters::{ADAPTIVE_ORDERS, Framing};
use crate::sh::{Direction, Order};

#[derive(Clone, Copy)]
enum Step {
    Begin,
    Analyse { channel: usize },
    Observe { group: usize },
    Find { group: usize, wave: usize },
    Correct { group: usize },
    Synthesise,
}

impl Step {
    /// About how many microseconds it takes at 48 kHz with AVX2.
    fn cost(self, order: Order) -> usize {
        let channels = order.channels();
        match self {
            Self::Begin => 0,
            Self::Analyse { .. } => 1,
            Self::Observe { group } => (group + 1) * channels.div_ceil(6),
            Self::Find { .. } => (channels * (order.get() + 1)).div_ceil(6),
            Self::Correct { group } => (group + 1) * (channels / 3 + 2),
            Self::Synthesise => 3,
        }
    }
}

/// How one order is worked on.
struct Plan {
    order: Order,
    finder: Finder,
    /// Each with its frame in the hop.
    steps: Vec<(usize, Step)>,
}

impl Plan {
    fn new(order: Order, framing: Framing) -> Self {
        let finder = Finder::new(order, framing);
        let mut steps = vec![Step::Begin];
        steps.extend((0..order.channels()).map(|channel| Step::Analyse { channel }));
        for group in 0..GROUPS {
            steps.push(Step::Observe { group });
            steps.extend((0..finder.waves).map(|wave| Step::Find { group, wave }));
        }
        // As late as can be, for the newest pose of the head.
        steps.extend((0..GROUPS).map(|group| Step::Correct { group }));
        steps.push(Step::Synthesise);
        let (total, mut spent) = (steps.iter().map(|it| it.cost(order)).sum::<usize>(), 0);
        let timed = |step: Step| {
            let frame = spent * framing.hop_frames / total;
            spent += step.cost(order);
            (frame, step)
        };
        Self {
            order,
            finder,
            steps: steps.into_iter().map(timed).collect(),
        }
    }
}

pub(in crate::engine) struct AdaptiveStage {
    kernel: Kernel,
    framing: Framing,
    bands: Bands,
    delay: FieldDelay,
    transform: Transform,
    plans: Vec<Plan>,
    corrector: Corrector,
    found: Found,
    spectra: Vec<Slice>,
    analyses: Vec<Analysis>,
    corrections: Vec<[WideComplex; 2]>,
    /// The frame at which the present piece begins.
    now: u64,
    /// Where the window that is being worked on ends.
    window_end: u64,
    /// That window's plan. `None` if there is nothing to do, and then nothing is remembered.
    plan: Option<usize>,
    next_step: usize,
    has_sound: bool,
    /// How much earlier than the filters the corrections are.
    advance_frames: usize,
    /// The frame at which the last correction ends.
    ringing_until: u64,
}

impl AdaptiveStage {
    pub fn new(kernel: Kernel, sample_rate_hz: f64, max_order: Order) -> Self {
        let framing = Framing::new(sample_rate_hz);
        let bands = Bands::new(framing);
        let orders = (0..=max_order.get()).filter_map(|order| Order::new(order).ok());
        let orders = orders.filter(|order| ADAPTIVE_ORDERS.contains(order));
        Self {
            kernel,
            framing,
            delay: FieldDelay::new(max_order.channels(), framing.latency_frames()),
            transform: Transform::new(framing),
            plans: orders.map(|order| Plan::new(order, framing)).collect(),
            corrector: Corrector::new(framing, &bands),
            found: Found::new(framing),
            spectra: bands.per_slice([WideComplex::ZERO; CHANNELS]),
            analyses: (0..GROUPS).map(|_| Analysis::SILENT).collect(),
            corrections: bands.per_slice([WideComplex::ZERO; 2]),
            bands,
            now: 0,
            window_end: 0,
            plan: None,
            next_step: 0,
            has_sound: false,
            advance_frames: 0,
            ringing_until: 0,
        }
    }

    pub fn reset(&mut self) {
        self.delay.reset();
        self.transform.reset();
        self.follow(None);
        (
            self.now,
            self.window_end,
            self.next_step,
            self.ringing_until,
        ) = (0, 0, 0, 0);
    }

    pub fn is_idle(&self) -> bool {
        self.delay.is_idle() && self.plan.is_none() && self.now >= self.ringing_until
    }

    pub fn found_directions(&self) -> impl Iterator<Item = (Direction, f32)> {
        self.found.directions()
    }

    /// Takes in a piece of the sound field, and leaves the delayed one in its place.
    /// Neither `banks` nor `rotator` may have advanced over the piece yet.
    pub fn process(
        &mut self,
        field: &mut Bus,
        frames: usize,
        banks: &Crossfade<Bank>,
        rotator: &Rotator,
    ) {
        self.delay.exchange(field, self.now, frames);
        loop {
            let steps = self
                .plan
                .map_or(&[(0, Step::Begin)][..], |it| &self.plans[it].steps);
            if self.next_step >= steps.len() {
                self.window_end += self.framing.hop_frames as u64;
                self.next_step = 0;
            }
            let (frame, step) = steps[self.next_step];
            if self.window_end + frame as u64 >= self.now + frames as u64 {
                break;
            }
            with_lanes!(self.kernel, |simd| self.take(simd, step, banks, rotator));
            self.next_step += 1;
        }
    }

    /// Adds the correction of that piece to the ears.
    pub fn add_to(&mut self, ears: [&mut [f32]; 2]) {
        if self.now < self.ringing_until {
            self.transform.add_to(ears, self.now);
        }
    }

    /// Lets a piece pass while it is idle, in place of [`process`](Self::process).
    pub fn skip(&mut self, frames: usize) {
        let hop = self.framing.hop_frames as u64;
        self.window_end = (self.now + frames as u64).next_multiple_of(hop);
        self.next_step = 0;
    }

    pub fn advance(&mut self, frames: usize) {
        self.now += frames as u64;
    }

    /// From the present piece to where the middle of the window leaves the delay.
    fn frames_to_middle(&self) -> usize {
        let to_middle = self.framing.latency_frames() - self.framing.window_frames() / 2;
        (self.window_end + to_middle as u64 - self.now) as usize
    }

    /// The filters that count most in the middle of the window, and the gain of their correction.
    /// It falls to 0 halfway through a fade, where it changes sides.
    fn bank<'a>(&self, banks: &'a Crossfade<Bank>) -> (Option<&'a Bank>, f32) {
        let weight = banks.weights().nth(self.frames_to_middle()).unwrap_or(1.0);
        match banks.incoming.as_deref() {
            Some(bank) if weight >= 0.5 => (Some(bank), 2.0 * weight - 1.0),
            Some(_) => (banks.playing.as_deref(), 1.0 - 2.0 * weight),
            None => (banks.playing.as_deref(), 1.0),
        }
    }

    /// What was learnt under one plan means nothing under another.
    fn follow(&mut self, plan: Option<usize>) {
        if std::mem::replace(&mut self.plan, plan) != plan {
            self.analyses.iter_mut().for_each(Analysis::forget);
            self.corrector.forget();
            self.found.forget();
        }
    }

    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, step: Step, banks: &Crossfade<Bank>, rotator: &Rotator) {
        match (step, self.plan) {
            (Step::Begin, _) => {
                let order = self.bank(banks).0.map(|bank| bank.order);
                self.follow(self.plans.iter().position(|it| Some(it.order) == order));
                self.has_sound = false;
            }
            (Step::Analyse { channel }, _) => {
                let source = (&self.delay, channel, self.window_end);
                self.has_sound |= (self.transform).analyse(source, &self.bands, &mut self.spectra);
            }
            (Step::Observe { group }, Some(plan)) if self.has_sound => {
                let spectra = &self.spectra[self.bands.slices[group].clone()];
                (self.plans[plan].finder).observe(spectra, &mut self.analyses[group]);
            }
            (Step::Find { group, wave }, Some(plan)) => {
                (self.plans[plan].finder).find(simd, &mut self.analyses[group].waves[wave]);
            }
            (Step::Correct { group }, Some(plan)) => {
                self.correct(simd, group, plan, banks, rotator)
            }
            (Step::Synthesise, Some(plan)) => {
                let start =
                    self.window_end + (self.framing.hop_frames + self.advance_frames) as u64;
                (self.transform).synthesise(&self.corrections, &self.bands, start);
                let end = start + self.framing.window_frames() as u64;
                self.ringing_until = self.ringing_until.max(end);
                (self.found).update(&self.analyses, self.plans[plan].finder.waves);
            }
            _ => self.follow(None),
        }
    }

    #[inline(always)]
    fn correct<S: Simd>(
        &mut self,
        simd: S,
        group: usize,
        plan: usize,
        banks: &Crossfade<Bank>,
        rotator: &Rotator,
    ) {
        let (Plan { order, finder, .. }, (bank, gain)) = (&self.plans[plan], self.bank(banks));
        let orientation = rotator.orientation_after(self.frames_to_middle());
        let slices = self.bands.slices[group].clone();
        let output = &mut self.corrections[slices.clone()];
        let bank = bank.filter(|bank| bank.order == *order);
        let Some((model, head)) =
            bank.and_then(|it| it.model.as_ref().zip(it.filters.head_table()))
        else {
            return output.fill([WideComplex::ZERO; 2]);
        };
        self.advance_frames = head.advance_frames;
        let job = Job {
            group,
            bands: &self.bands,
            channels: order.channels(),
            spectra: &self.spectra[slices.clone()],
            waves: &self.analyses[group].waves[..finder.waves],
            model: &model.slices[slices],
            head,
            orientation,
            gain,
        };
        self.corrector.correct(simd, &job, output);
    }
}
