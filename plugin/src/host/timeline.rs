//! Plays a block in pieces between its events, so that each takes effect on its own frame.

use crate::audio::{HostAudio, Processor};

pub struct Timeline<'a, 'b> {
    /// `None` if the plugin is not active. The block is then silent.
    pub processor: Option<&'a mut Processor>,
    audio: HostAudio<'b>,
    played_frames: usize,
}

impl<'a, 'b> Timeline<'a, 'b> {
    pub fn new(processor: Option<&'a mut Processor>, audio: HostAudio<'b>) -> Self {
        Self {
            processor,
            audio,
            played_frames: 0,
        }
    }

    /// Plays what lies before `frame`. A frame that is past, or beyond the block, does no harm.
    pub fn play_until(&mut self, frame: usize) {
        let frames = self.played_frames..frame.clamp(self.played_frames, self.audio.frames());
        self.played_frames = frames.end;
        match &mut self.processor {
            Some(processor) => processor.process(&mut self.audio, frames),
            None => self.audio.silence(0, &frames),
        }
    }
}
