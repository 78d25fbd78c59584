//! The CLAP plugin: [`entry`] makes an [`instance`], whose functions are in [`plugin`].

mod callback;
mod channels;
mod entry;
mod events;
mod extensions;
mod host;
mod instance;
mod layout;
mod plugin;
mod ports;
