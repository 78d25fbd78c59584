//! Paths that never answer.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, process, thread};

use serde_json::{Value, json};

use crate::support::*;

const ABSENT_DRIVE: &str = "/absent-drive/";

static STALLS: AtomicUsize = AtomicUsize::new(0);

/// A program's own `statx` comes before glibc's for every library that it loads.
#[unsafe(no_mangle)]
unsafe extern "C" fn statx(
    folder: c_int,
    path: *const c_char,
    flags: c_int,
    mask: c_uint,
    facts: *mut c_void,
) -> c_int {
    // SAFETY: a path is null or ends with a zero.
    let name = (!path.is_null()).then(|| unsafe { CStr::from_ptr(path) });
    if name.is_some_and(|name| name.to_bytes().starts_with(ABSENT_DRIVE.as_bytes())) {
        STALLS.fetch_add(1, Ordering::SeqCst);
        loop {
            thread::park();
        }
    }
    // SAFETY: the same call that glibc would make, with the caller's arguments.
    unsafe { libc::syscall(libc::SYS_statx, folder, path, flags, mask, facts) as c_int }
}

#[test]
fn a_path_on_an_absent_drive_holds_nothing_up() {
    let mut state: Value =
        serde_json::from_slice(&fs::read(fixture("state-1.json")).unwrap()).unwrap();
    let input = noise(16, 500);
    for mut plugin in both_formats() {
        load(&mut plugin, &state);
        let expected = render(&mut plugin, &input);
        let stalls = STALLS.load(Ordering::SeqCst);
        state["sofa_path"] = json!(format!("{ABSENT_DRIVE}head.sofa"));
        load(&mut plugin, &state);
        until(|| STALLS.load(Ordering::SeqCst) > stalls);
        assert!(render(&mut plugin, &input) == expected);
        assert_eq!(saved(&mut plugin)["sofa_path"], state["sofa_path"]);
    }
}

#[test]
fn a_path_that_is_a_pipe_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    assert!(
        process::Command::new("mkfifo")
            .arg(&pipe)
            .status()
            .unwrap()
            .success()
    );
    let input = noise(4, 500);
    for mut plugin in both_formats() {
        load(
            &mut plugin,
            &json!({ "version": 1, "parameters": { "method": "magls" }, "sofa_path": pipe, "eq_path": pipe }),
        );
        assert_nulls(
            &render(&mut plugin, &input),
            &decode(built_in_decoder(1), &input),
            "built in",
        );
    }
}
