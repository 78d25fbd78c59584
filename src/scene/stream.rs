//! A source that the game feeds as it plays.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering, fence};

use crate::dsp::{Ramp, smoothstep};

/// The queue holds what the game is ahead by, and what is on its way through the air.
const QUEUE_SECONDS: f64 = 2.0;
pub(super) const LONGEST_FLIGHT_SECONDS: f64 = 1.0;
/// As the time of flight nears either end of its range, the shift dies away with this time constant.
const EASING_SECONDS: f64 = 0.02;
/// The fades around a gap.
const GAP_FADE_SECONDS: f64 = 0.005;
/// Blocks at another rate are whole frames, and so come a little early or late.
const SLACK_FRAMES: usize = 4;

/// Gives a streamed source its samples, from any one thread. No method allocates, locks or waits.
///
/// Drop it, off the audio thread, to have the source end when it has played all that it was given.
#[derive(Debug)]
pub struct Feed {
    queue: rtrb::Producer<f32>,
    underruns: Arc<AtomicU64>,
}

impl Feed {
    /// Queues mono samples, and returns how many. That is all of them, unless two seconds wait.
    pub fn push(&mut self, samples: &[f32]) -> usize {
        self.queue.push_partial_slice(samples).0.len()
    }

    /// How many samples wait to be played.
    pub fn queued_frames(&self) -> usize {
        self.queue.buffer().capacity() - self.queue.slots()
    }

    /// How many more samples it has room for.
    pub fn free_frames(&self) -> usize {
        self.queue.slots()
    }

    /// How often the source ran dry. It then fades out, and back in when more comes.
    pub fn underruns(&self) -> u64 {
        self.underruns.load(Ordering::Relaxed)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Dry,
    /// Samples have come, and are held back for so many frames.
    Waiting(usize),
    Playing,
    /// It fades out, in order to wait.
    Pausing,
}

/// The audio thread's end of a [`Feed`]. Its frames are at the feed's rate.
pub(super) struct Stream {
    queue: rtrb::Consumer<f32>,
    underruns: Arc<AtomicU64>,
    sample_rate_hz: f64,
    state: State,
    /// What is kept in hand for a resampler to read ahead.
    lead_frames: usize,
    /// With Doppler shift, the queue is also the air between the source and the listener.
    flight_frames: Option<f64>,
    fade: Ramp,
    fade_in_seconds: f64,
    /// The last sample before a gap is held, and faded out.
    last_sample: f32,
    held: (f32, Ramp),
}

impl Stream {
    pub fn new(sample_rate_hz: f64, fade_in_seconds: f32) -> (Feed, Self) {
        let (producer, queue) = rtrb::RingBuffer::new((QUEUE_SECONDS * sample_rate_hz) as usize);
        let underruns = Arc::default();
        let feed = Feed {
            queue: producer,
            underruns: Arc::clone(&underruns),
        };
        let stream = Self {
            queue,
            underruns,
            sample_rate_hz,
            state: State::Dry,
            lead_frames: 0,
            flight_frames: None,
            fade: Ramp::at(0.0),
            fade_in_seconds: fade_in_seconds.into(),
            last_sample: 0.0,
            held: (0.0, Ramp::at(0.0)),
        };
        (feed, stream)
    }

    /// Drops what is queued or in the air. What comes next starts at once, and does not fade in.
    pub fn restart(&mut self) {
        if let Ok(queued) = self.queue.read_chunk(self.queue.slots()) {
            queued.commit_all();
        }
        (self.state, self.flight_frames) = (State::Dry, None);
        (self.lead_frames, self.fade_in_seconds) = (0, 0.0);
    }

    pub fn keep_in_hand(&mut self, lookahead_frames: usize) {
        self.lead_frames = lookahead_frames + SLACK_FRAMES;
    }

    /// Puts `seconds` of air in the way, unless there is air already.
    pub fn begin_flight(&mut self, seconds: f32, lookahead_frames: usize) {
        if self.flight_frames.is_some() {
            return;
        }
        self.keep_in_hand(lookahead_frames);
        let seconds = f64::from(seconds).min(LONGEST_FLIGHT_SECONDS);
        self.flight_frames = Some(seconds * self.sample_rate_hz);
        if self.state == State::Playing {
            self.state = State::Pausing;
            self.fade.aim(0.0, self.frames(GAP_FADE_SECONDS));
        } else {
            self.state = State::Dry;
        }
    }

    /// As much of `pitch` for the next `seconds` as the sound in flight can pay for.
    pub fn afford(&mut self, pitch: f32, seconds: f32) -> f32 {
        let (Some(flight_frames), false) = (&mut self.flight_frames, self.state == State::Pausing)
        else {
            return 1.0;
        };
        let flight_seconds = *flight_frames / self.sample_rate_hz;
        let shift = (f64::from(pitch) - 1.0)
            .min(flight_seconds / EASING_SECONDS)
            .max((flight_seconds - LONGEST_FLIGHT_SECONDS) / EASING_SECONDS);
        let pitch = (1.0 + shift) as f32;
        *flight_frames -= (f64::from(pitch) - 1.0) * f64::from(seconds) * self.sample_rate_hz;
        pitch
    }

    /// As [`Sound::fill`](super::Sound::fill).
    pub fn fill(&mut self, samples: &mut [f32]) -> usize {
        let is_closed = self.queue.is_abandoned();
        // All that was pushed before the feed was dropped is now in sight.
        fence(Ordering::Acquire);
        let mut done = 0;
        while done < samples.len() {
            if is_closed && self.queue.is_empty() && self.held.1.frames_left() == 0 {
                break;
            }
            let count = self.next_piece(&mut samples[done..]);
            let (held, fade) = &mut self.held;
            let piece = samples[done..][..count].iter_mut();
            for (frame, sample) in piece.take(fade.frames_left()).enumerate() {
                *sample += *held * smoothstep(fade.after(frame + 1));
            }
            fade.advance(count);
            done += count;
            self.last_sample = samples[..done].last().map_or(self.last_sample, |it| *it);
        }
        done
    }

    /// Writes the start of `samples`, up to the next change of state. Returns how many.
    fn next_piece(&mut self, samples: &mut [f32]) -> usize {
        let mut count = 0;
        match self.state {
            State::Dry if self.queue.is_empty() => count = samples.len(),
            State::Dry => {
                let flight_frames = self.flight_frames.unwrap_or(0.0) as usize;
                self.state = State::Waiting(self.lead_frames + flight_frames);
            }
            State::Waiting(0) => {
                self.fade = Ramp::at(0.0);
                self.fade.aim(1.0, self.frames(self.fade_in_seconds));
                (self.state, self.fade_in_seconds) = (State::Playing, GAP_FADE_SECONDS);
            }
            State::Waiting(frames) => {
                count = frames.min(samples.len());
                self.state = State::Waiting(frames - count);
            }
            State::Pausing if self.fade.frames_left() == 0 => self.state = State::Dry,
            State::Playing | State::Pausing if self.queue.is_empty() => {
                self.underruns.fetch_add(1, Ordering::Relaxed);
                self.held = (self.last_sample, Ramp::at(1.0));
                self.held.1.aim(0.0, self.frames(GAP_FADE_SECONDS));
                self.state = State::Dry;
            }
            State::Playing | State::Pausing => {
                let wanted = match self.state {
                    State::Pausing => samples.len().min(self.fade.frames_left()),
                    _ => samples.len(),
                };
                let popped = self.queue.pop_partial_slice(&mut samples[..wanted]).0;
                self.fade.scale(popped);
                self.fade.advance(popped.len());
                return popped.len();
            }
        }
        samples[..count].fill(0.0);
        count
    }

    fn frames(&self, seconds: f64) -> usize {
        (seconds * self.sample_rate_hz) as usize
    }
}
