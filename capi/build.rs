//! Names the shared library, and makes the header that a test holds the committed one against.

use std::env;
use std::path::Path;

fn main() {
    name_the_library();
    make_the_header();
}

/// Without a name of its own, programs would record the path that it was linked from.
fn name_the_library() {
    let flag = match env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("linux" | "android") => "-soname,libauricle_capi.so",
        Ok("macos") => "-install_name,@rpath/libauricle_capi.dylib",
        _ => return,
    };
    println!("cargo::rustc-link-arg-cdylib=-Wl,{flag}");
}

fn make_the_header() {
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    let config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml");
    let builder = cbindgen::Builder::new()
        .with_config(config)
        .with_src("src/lib.rs");
    let mut header = Vec::new();
    match builder.generate() {
        Ok(bindings) => bindings.write(&mut header),
        // The compiler, which runs next, explains a slip in the source better.
        Err(error) => println!("cargo::warning=cbindgen made no header: {error}"),
    }
    let folder = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    std::fs::write(Path::new(&folder).join("auricle.h"), header).expect("OUT_DIR is writable");
}
