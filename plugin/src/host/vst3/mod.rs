//! The VST3 plugin: one object that is component, processor and controller.
//!
//! Every pointer that a host passes to its methods is lent, as [`Out`](super::abi::Out) defines.

mod arrangement;
mod automation;
mod component;
mod controller;
mod entry;
mod handler;
mod instance;
mod midi;
mod processor;
mod view;
