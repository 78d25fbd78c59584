//! The command, run as a user runs it, and its parsers on bytes that it did not write.

mod adaptive;
mod channels;
mod compressed;
mod containers;
mod convert;
mod damage;
mod decision;
mod declarations;
mod eq;
mod handmade;
mod info;
mod monitoring;
mod motion;
mod ogg_pages;
mod output;
mod pipes;
mod release;
mod render;
mod support;
mod tables;
