//! The built plugin, loaded as a host loads it, in both formats. In a debug build it aborts if a
//! block allocates, so every test here checks that as well.

mod adaptive;
mod clicks;
mod decoding;
mod following;
mod interface;
mod monitoring;
mod ports;
mod recording;
mod released;
mod rendering;
mod stalls;
mod state;
mod support;
