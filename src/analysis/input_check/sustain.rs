//! Telling sound that goes on from a click or an impulse response, which only dies away.

/// Levels are taken over steps this long, which evens out the flutter of a reverberant tail.
const STEP_S: f64 = 0.085;
/// Sound is steady if its first five steps are within 0.5 dB.
const STEADY_STEPS: u64 = 5;
const STEADY_RANGE: f64 = 1.12;
/// Sound is held if a step is as loud as all that came at least six steps before it, less 2 dB for
/// each second since. Only a room that rings for 30 s decays so slowly.
const HOLD_STEPS: usize = 6;
const HOLD_DECAY_PER_STEP: f64 = 0.96;
/// Sound starts anew if it rises by 8 dB, to within 10 dB of its loudest, after a room's
/// early reflections are over.
const RISE: f64 = 6.3;
const RISE_REACHES: f64 = 0.1;
const EARLY_STEPS: u64 = 5;
/// This much must be heard in runs of three windows or more, which clicks never make.
const SOUND_S: f64 = 0.3;

#[derive(Debug, Clone, Default)]
pub(super) struct Sustain {
    windows_per_step: usize,
    windows_needed: u64,
    run: u64,
    windows_in_runs: u64,
    has_started: bool,
    open_power: f64,
    open_windows: usize,
    steps: u64,
    /// The newest is last.
    recent: [f64; HOLD_STEPS],
    held: f64,
    loudest: f64,
    quietest: f64,
    goes_on: bool,
}

impl Sustain {
    pub fn new(window_s: f64) -> Self {
        Self {
            windows_per_step: (STEP_S / window_s).round() as usize,
            windows_needed: (SOUND_S / window_s) as u64,
            quietest: f64::INFINITY,
            ..Self::default()
        }
    }

    pub fn is_sustained(&self) -> bool {
        self.goes_on && self.windows_in_runs >= self.windows_needed
    }

    /// Takes the power of a window, which is 0 if it is silent.
    pub fn hear(&mut self, power: f64) {
        self.run = if power > 0.0 { self.run + 1 } else { 0 };
        self.windows_in_runs += u64::from(self.run >= 3);
        if !self.has_started {
            // The sound fills only a part of its first window, so that counts as no step.
            self.has_started = power > 0.0;
            self.held = power / self.windows_per_step as f64;
            return;
        }
        self.open_power += power;
        self.open_windows += 1;
        if self.open_windows == self.windows_per_step && !self.goes_on {
            self.step(self.open_power / self.open_windows as f64);
            (self.open_power, self.open_windows) = (0.0, 0);
        }
    }

    fn step(&mut self, power: f64) {
        self.steps += 1;
        self.held = (HOLD_DECAY_PER_STEP * self.held).max(self.recent[0]);
        self.loudest = self.loudest.max(power);
        self.quietest = self.quietest.min(power);
        let is_steady = self.steps == STEADY_STEPS && self.loudest < STEADY_RANGE * self.quietest;
        let is_held = self.steps > HOLD_STEPS as u64 + 2 && power > self.held;
        let trough = self.recent[3..].iter().copied().fold(power, f64::min);
        let rises = self.steps > EARLY_STEPS
            && power > RISE * trough
            && power > RISE_REACHES * self.loudest.max(self.held);
        self.goes_on = is_steady || is_held || rises;
        self.recent.rotate_left(1);
        self.recent[HOLD_STEPS - 1] = power;
    }
}
