//! Loading heads and EQs, and failing to.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use super::Rig;

fn file(rig: &Rig, name: &str, bytes: &[u8]) -> PathBuf {
    let path = rig.folder.path().join(name);
    fs::write(&path, bytes).unwrap();
    path
}

fn load(rig: &mut Rig, noun: &str, path: &Path) {
    rig.click(&format!("Recent {noun} files"));
    rig.type_into("Path", &format!("\"{}\"", path.display()));
}

fn times_marked_dirty(rig: &Rig) -> usize {
    rig.host.times_marked_dirty.load(Ordering::Relaxed)
}

#[test]
fn a_head_loads_is_remembered_and_is_reset() {
    let mut rig = Rig::new(4);
    let sofa = include_bytes!("../../../../assets/MIT_KEMAR_normal_pinna.sofa");
    let path = file(&rig, "mine.sofa", sofa);
    load(&mut rig, "head", &path);
    rig.wait_until(|rig| !rig.shows("(built in)"));
    assert!(rig.shows("mine") && rig.shows("710 directions"));
    assert_eq!(times_marked_dirty(&rig), 1);

    rig.click("Reset head");
    rig.wait_for("(built in)");
    assert_eq!(times_marked_dirty(&rig), 2);

    rig.open();
    rig.click("Recent head files");
    rig.click("mine.sofa");
    rig.wait_until(|rig| !rig.shows("(built in)"));
}

#[test]
fn a_file_that_is_no_head_is_explained_and_the_old_head_plays_on() {
    let mut rig = Rig::new(4);
    let path = file(&rig, "page.sofa", b"<!DOCTYPE html><html>Not found</html>");
    load(&mut rig, "head", &path);
    rig.wait_for("web page");
    assert!(rig.shows("page.sofa") && rig.shows("MIT KEMAR (built in)"));

    rig.click("Dismiss");
    rig.wait_until(|rig| !rig.shows("web page"));
    rig.click("Recent head files");
    assert!(!rig.shows("page.sofa"));
}

#[test]
fn an_eq_loads_switches_and_clears() {
    let mut rig = Rig::new(4);
    let text = b"Preamp: -3 dB\nFilter 1: ON PK Fc 1000 Hz Gain 3 dB Q 1\n";
    let path = file(&rig, "cans.txt", text);
    load(&mut rig, "EQ", &path);
    rig.wait_until(|rig| !rig.shows("None loaded"));
    assert!(rig.shows("cans"));
    assert_eq!(times_marked_dirty(&rig), 1);

    rig.click("Headphone EQ");
    assert!(!rig.params().headphone_eq.value());
    rig.click("Clear EQ");
    rig.wait_for("None loaded");
}
