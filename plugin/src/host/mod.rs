//! The entry points that hosts call, in place of the framework's export macros.
//!
//! The framework describes the parameters and runs the editor's window. Buses, activation, audio,
//! MIDI and state are ours, because as it comes it drops inputs that have no output, gives VST3
//! masks that make hosts reorder the channels, learns of offline rendering late, refuses damaged
//! state without a word, and copies every channel in every block.

mod abi;
mod clap;
mod timeline;
mod vst3;
