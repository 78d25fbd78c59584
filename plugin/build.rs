//! Keeps the library mapped after a host unloads it.
//!
//! Rust's standard library leaves an exit handler on each host thread that has called us. With the
//! code unmapped, that thread would crash the host when it ends. macOS keeps such libraries mapped
//! by itself, and Windows drops the handlers with the library.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}
