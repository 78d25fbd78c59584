//! A copy of the input, the output's peaks and the directions found, for an open editor.
//!
//! All analysis happens on the editor's side. With no editor the audio thread reads one flag.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex};

use auricle::{Decoder, Direction};
use rtrb::{Consumer, Producer, RingBuffer};

use crate::threads::lock;

/// 170 ms of order 7 at 48 kHz. What does not fit is dropped, which no meter shows.
const RING_SAMPLES: usize = 1 << 19;
/// Long blocks go in pieces, so that some of one always fits.
const PIECE_FRAMES: usize = 1024;
/// A piece is its channel and frame counts, then each channel's samples.
const HEADER_SAMPLES: usize = 2;

/// Where adaptive decoding finds sources, each with its part of the loudness.
type Found = [Option<(Direction, f32)>; Decoder::MOST_FOUND_DIRECTIONS];

#[derive(Default)]
pub(crate) struct Tap {
    is_read: AtomicBool,
    /// The audio thread only tries this lock, which is free except as an editor opens or closes.
    ring: Mutex<Option<Producer<f32>>>,
    /// The bits of positive floats, which sort as the floats do.
    ear_peaks: [AtomicU32; 2],
    /// The audio thread only tries this lock too.
    found: Mutex<Found>,
}

impl Tap {
    /// Runs on the audio thread.
    pub fn write_found(&self, decoder: &Decoder) {
        if self.is_read.load(Ordering::Relaxed)
            && let Ok(mut found) = self.found.try_lock()
        {
            let mut directions = decoder.found_directions();
            found.fill_with(|| directions.next());
        }
    }

    /// Runs on the audio thread.
    pub fn write(&self, input: &[&[f32]], ears: [&[f32]; 2]) {
        if !self.is_read.load(Ordering::Relaxed) {
            return;
        }
        for (peak, ear) in self.ear_peaks.iter().zip(ears) {
            let bits = ear.iter().map(|sample| sample.abs().to_bits());
            peak.fetch_max(bits.max().unwrap_or(0), Ordering::Relaxed);
        }
        if let Ok(mut ring) = self.ring.try_lock()
            && let Some(ring) = ring.as_mut()
        {
            let frames = input.iter().map(|channel| channel.len()).min().unwrap_or(0);
            for start in (0..frames).step_by(PIECE_FRAMES) {
                let count = PIECE_FRAMES.min(frames - start);
                if ring.slots() < HEADER_SAMPLES + input.len() * count {
                    return;
                }
                // There is room for all of it.
                let _ = ring.push_entire_slice(&[input.len() as f32, count as f32]);
                for channel in input {
                    let _ = ring.push_entire_slice(&channel[start..][..count]);
                }
            }
        }
    }
}

/// The editor's end. The tap runs for as long as this lives.
pub(crate) struct TapReader {
    tap: Arc<Tap>,
    ring: Consumer<f32>,
    /// The header of a piece that is still being written.
    awaited: Option<[f32; HEADER_SAMPLES]>,
}

impl TapReader {
    pub fn new(tap: &Arc<Tap>) -> Self {
        let (producer, ring) = RingBuffer::new(RING_SAMPLES);
        *lock(&tap.ring) = Some(producer);
        tap.is_read.store(true, Ordering::Relaxed);
        Self {
            tap: Arc::clone(tap),
            ring,
            awaited: None,
        }
    }

    /// Puts all input since the last call in `channels`, or as much as has one channel count.
    pub fn read(&mut self, channels: &mut Vec<Vec<f32>>) {
        channels.iter_mut().for_each(Vec::clear);
        // An offline render writes faster than this reads, so stop at what is there now.
        let mut samples_left = self.ring.slots();
        while let Some(header) = self.awaited.take().or_else(|| self.read_header()) {
            let [count, frames] = header.map(|number| number as usize);
            let has_begun = channels.first().is_some_and(|first| !first.is_empty());
            if samples_left.min(self.ring.slots()) < count * frames
                || (has_begun && count != channels.len())
            {
                self.awaited = Some(header);
                return;
            }
            samples_left -= count * frames;
            channels.resize(count, Vec::new());
            for channel in channels.iter_mut() {
                if let Ok(chunk) = self.ring.read_chunk(frames) {
                    let (first, second) = chunk.as_slices();
                    channel.extend_from_slice(first);
                    channel.extend_from_slice(second);
                    chunk.commit_all();
                }
            }
        }
    }

    /// The largest sample in each ear since the last call.
    pub fn take_ear_peaks(&self) -> [f32; 2] {
        let take = |peak: &AtomicU32| f32::from_bits(peak.swap(0, Ordering::Relaxed));
        self.tap.ear_peaks.each_ref().map(take)
    }

    pub fn found(&self) -> impl Iterator<Item = (Direction, f32)> + use<> {
        let found = *lock(&self.tap.found);
        found.into_iter().flatten()
    }

    fn read_header(&mut self) -> Option<[f32; HEADER_SAMPLES]> {
        let mut header = [0.0; HEADER_SAMPLES];
        self.ring.pop_entire_slice(&mut header).ok()?;
        Some(header)
    }
}

impl Drop for TapReader {
    fn drop(&mut self) {
        let mut ring = lock(&self.tap.ring);
        // A host may open the next window before it closes this one, and the tap is then the next's.
        if !self.ring.is_abandoned() {
            self.tap.is_read.store(false, Ordering::Relaxed);
            *ring = None;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn input_arrives_whole_and_only_while_it_is_read() {
        let tap = Arc::new(Tap::default());
        let ramp: Vec<f32> = (0..3_000).map(|frame| frame as f32).collect();
        let write = |input: &[&[f32]]| tap.write(input, [&[0.25, -0.5], &[0.125, 0.0]]);
        write(&[&ramp]);

        let (mut reader, mut channels) = (TapReader::new(&tap), Vec::new());
        assert_eq!(reader.take_ear_peaks(), [0.0; 2]);
        write(&[&ramp[..2_500], &ramp[500..]]);
        write(&[&ramp[..7]]);
        reader.read(&mut channels);
        assert_eq!(channels, [&ramp[..2_500], &ramp[500..]]);
        reader.read(&mut channels);
        assert_eq!(channels, [&ramp[..7]]);
        assert_eq!(reader.take_ear_peaks(), [0.5, 0.125]);

        let next_reader = TapReader::new(&tap);
        drop(reader);
        assert!(tap.is_read.load(Ordering::Relaxed));
        drop(next_reader);
        assert!(!tap.is_read.load(Ordering::Relaxed) && lock(&tap.ring).is_none());
    }
}
