//! Putting together a pose that comes as one message per part.
//!
//! Nothing marks where one pose ends and the next begins, parts come in any order, packets get
//! lost, and some senders never send some parts. So a pose is whole when every part that this
//! sender is known to send has come once.

use std::time::{Duration, Instant};

/// The parts of one pose come far closer together than this, and poses further apart.
const SHORTEST_PAUSE: Duration = Duration::from_millis(3);

#[derive(Debug, Clone)]
pub(super) struct Gatherer<const PARTS: usize> {
    values: [f64; PARTS],
    /// Sets of parts, a bit each.
    pending: u8,
    expected: u8,
    last_unfinished: u8,
    last_arrival: Option<Instant>,
    /// The quiet time before the first of the pending parts.
    opening_pause: Duration,
}

impl<const PARTS: usize> Gatherer<PARTS> {
    const ALL: u8 = (1 << PARTS) - 1;

    /// `values` stand in for parts that never come.
    pub fn new(values: [f64; PARTS]) -> Self {
        Self {
            values,
            pending: 0,
            expected: Self::ALL,
            last_unfinished: 0,
            last_arrival: None,
            opening_pause: Duration::MAX,
        }
    }

    /// Takes one part, and returns all of them if it was the last.
    pub fn add(&mut self, place: usize, value: f64, now: Instant) -> Option<[f64; PARTS]> {
        let part = 1 << place;
        let pause = self.quiet_time(now);
        if self.pending & part != 0 {
            self.give_up_waiting();
        } else if pause > SHORTEST_PAUSE.max(self.opening_pause.saturating_mul(4)) {
            // Out of step since a lost packet: what is pending was the end of the pose before.
            self.pending = 0;
        }
        if self.expected & part == 0 {
            (self.expected, self.last_unfinished) = (Self::ALL, 0);
        }
        if self.pending == 0 {
            self.opening_pause = pause;
        }
        self.values[place] = value;
        self.pending |= part;
        self.last_arrival = Some(now);
        (self.pending == self.expected).then(|| {
            (self.pending, self.last_unfinished) = (0, 0);
            self.values
        })
    }

    /// Returns the parts as they are, if some have waited `patience` for the rest.
    pub fn flush(&mut self, patience: Duration, now: Instant) -> Option<[f64; PARTS]> {
        (self.pending != 0 && self.quiet_time(now) >= patience).then(|| {
            self.give_up_waiting();
            self.values
        })
    }

    /// Once may be a lost packet. Twice with the same parts is a sender that has no others.
    fn give_up_waiting(&mut self) {
        if self.pending == self.last_unfinished {
            self.expected = self.pending;
        }
        self.last_unfinished = std::mem::take(&mut self.pending);
    }

    fn quiet_time(&self, now: Instant) -> Duration {
        self.last_arrival.map_or(Duration::MAX, |last| now - last)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sends poses 20 ms apart, each as the given parts with the pose's number for a value.
    fn gather(poses: &[&[usize]]) -> Vec<[f64; 3]> {
        let (mut gatherer, start) = (Gatherer::new([-1.0; 3]), Instant::now());
        let mut gathered = Vec::new();
        for (number, places) in poses.iter().enumerate() {
            let now = start + Duration::from_millis(20) * number as u32;
            for &place in *places {
                gathered.extend(gatherer.add(place, number as f64, now));
            }
        }
        gathered
    }

    #[test]
    fn parts_may_come_in_any_order() {
        assert_eq!(gather(&[&[2, 0, 1], &[1, 2, 0]]), [[0.0; 3], [1.0; 3]]);
    }

    #[test]
    fn a_lost_part_does_not_leave_the_poses_out_of_step() {
        let all: &[usize] = &[0, 1, 2];
        for lossy in [[1, 2], [0, 2], [0, 1]] {
            let gathered = gather(&[all, &lossy, all, all, all]);
            assert!(gathered.ends_with(&[[3.0; 3], [4.0; 3]]), "{gathered:?}");
        }
    }

    #[test]
    fn a_sender_of_yaw_alone_is_followed_without_delay() {
        let gathered = gather(&[&[0], &[0], &[0], &[0]]);
        assert_eq!(gathered, [[2.0, -1.0, -1.0], [3.0, -1.0, -1.0]]);
    }
}
