//! The worker, with designs that end when the test says so.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use auricle::{DesignOptions, Filters, Hrtf, Method, Progress};
use serde_json::{Value, json};

use super::Designs;
use crate::bus::Bus;
use crate::instance::Instance;
use crate::state;
use crate::status::{Severity, Status, Topic};
use crate::threads::lock;

/// Stands in for design. Perceptual ones run until they are released or cancelled.
struct Bench {
    is_released: AtomicBool,
    started: Mutex<Vec<(Method, usize)>>,
    cancelled: AtomicUsize,
}

impl Bench {
    const fn new() -> Self {
        Self {
            is_released: AtomicBool::new(false),
            started: Mutex::new(Vec::new()),
            cancelled: AtomicUsize::new(0),
        }
    }

    fn design(&self, options: &DesignOptions, progress: &Progress) -> Result<Filters, String> {
        lock(&self.started).push((options.method, options.order.get()));
        if options.method == Method::Perceptual {
            until(|| self.is_released.load(SeqCst) || progress.is_cancelled());
        }
        if progress.is_cancelled() {
            self.cancelled.fetch_add(1, SeqCst);
            return Err("cancelled".into());
        }
        any_filters(options)
    }

    fn has_started(&self, order: usize) -> bool {
        lock(&self.started).contains(&(Method::Perceptual, order))
    }
}

/// A `Bench`, and the `Designs` that use it, for one test alone.
macro_rules! bench {
    () => {{
        static BENCH: Bench = Bench::new();
        static DESIGNS: Designs =
            Designs::new(|_, options, progress| BENCH.design(options, progress));
        (&BENCH, &DESIGNS)
    }};
}

static INSTANT: Designs = Designs::new(|_, options, _| any_filters(options));

fn any_filters(options: &DesignOptions) -> Result<Filters, String> {
    let samples = vec![0.1; 2 * options.order.channels() * 16];
    Ok(Filters::from_responses(options.order, options.sample_rate_hz, samples).unwrap())
}

#[track_caller]
fn until(is_so: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !is_so() {
        assert!(Instant::now() < deadline, "it never happened");
        thread::sleep(Duration::from_millis(1));
    }
}

fn bus(sample_rate_hz: f64) -> Bus {
    Bus::plain(16, 2, sample_rate_hz)
}

fn active(designs: &'static Designs) -> Instance {
    let instance = Instance::with_designs(designs);
    assert!(instance.activate(bus(48_000.0), 128));
    instance
}

fn settled(instance: &Instance) -> Status {
    instance.shared().mailbox.wait_until_final();
    instance.shared().status()
}

fn load(instance: &Instance, state: Value) -> bool {
    state::load(instance.shared(), state.to_string().as_bytes())
}

fn saved(instance: &Instance) -> Value {
    serde_json::from_slice(&state::save(instance.shared())).unwrap()
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures")
        .join(name)
}

fn head_name(instance: &Instance) -> String {
    settled(instance).playing.unwrap().head.name().into()
}

#[track_caller]
fn assert_says(instance: &Instance, topic: Topic, severity: Severity, words: &str) {
    let messages = settled(instance).messages;
    let mut fitting = messages
        .iter()
        .filter(|m| (m.topic, m.severity) == (topic, severity));
    assert!(
        fitting.any(|m| m.text.contains(words)),
        "{words:?} is not in {messages:#?}"
    );
}

#[test]
fn magls_plays_until_the_perceptual_filters_are_ready() {
    let (bench, designs) = bench!();
    let instance = active(designs);
    let method = || {
        instance
            .shared()
            .status()
            .playing
            .map(|playing| playing.method)
    };
    until(|| method() == Some(Method::MagLs));
    assert!(instance.shared().status().design.is_some());
    bench.is_released.store(true, SeqCst);
    assert!(settled(&instance).design.is_none());
    assert_eq!(method(), Some(Method::Perceptual));
}

#[test]
fn a_render_designs_no_stand_in() {
    let (bench, designs) = bench!();
    bench.is_released.store(true, SeqCst);
    let instance = Instance::with_designs(designs);
    instance.shared().mailbox.set_offline(true);
    instance.activate(bus(48_000.0), 128);
    settled(&instance);
    assert_eq!(*lock(&bench.started), [(Method::Perceptual, 3)]);
}

#[test]
fn a_newer_request_cancels_the_design_and_so_does_closing() {
    let (bench, designs) = bench!();
    let instance = active(designs);
    until(|| bench.has_started(3));
    assert!(load(
        &instance,
        json!({ "version": 1, "parameters": { "order": "1" } })
    ));
    until(|| bench.has_started(1));
    assert_eq!(bench.cancelled.load(SeqCst), 1);
    drop(instance);
    assert_eq!(bench.cancelled.load(SeqCst), 2, "closing joins the design");
}

#[test]
fn instances_share_a_design_which_outlives_the_one_that_began_it() {
    let (bench, designs) = bench!();
    let [first, second] = [active(designs), active(designs)];
    until(|| {
        [&first, &second]
            .iter()
            .all(|each| each.shared().status().playing.is_some())
    });
    drop(first);
    bench.is_released.store(true, SeqCst);
    for instance in [&second, &active(designs)] {
        assert_eq!(
            settled(instance).playing.unwrap().method,
            Method::Perceptual
        );
    }
    assert_eq!(
        *lock(&bench.started),
        [(Method::MagLs, 3), (Method::Perceptual, 3)]
    );
}

#[test]
fn a_panic_in_a_design_is_shown_and_the_worker_carries_on() {
    static FAULTY: Designs = Designs::new(|_, options, _| {
        assert!(options.method != Method::Perceptual, "out of cheese");
        any_filters(options)
    });
    let instance = active(&FAULTY);
    assert_says(&instance, Topic::Head, Severity::Error, "out of cheese");
    assert_eq!(settled(&instance).playing.unwrap().method, Method::MagLs);
    load(
        &instance,
        json!({ "version": 1, "parameters": { "method": "ls" } }),
    );
    assert_eq!(settled(&instance).playing.unwrap().method, Method::Ls);
    assert_eq!(settled(&instance).messages, []);
}

#[test]
fn a_file_that_fails_leaves_the_head_playing_and_says_why() {
    let instance = active(&INSTANT);
    let dirty = Arc::new(AtomicUsize::new(0));
    let count = Arc::clone(&dirty);
    instance
        .shared()
        .news
        .set_messenger(Some(Arc::new(move || _ = count.fetch_add(1, SeqCst))));
    instance
        .shared()
        .choose_head(Some(fixture("toy-head.sofa")));
    assert_eq!(dirty.load(SeqCst), 1);

    instance.shared().choose_head(Some(fixture("toy-eq.txt")));
    assert_says(&instance, Topic::Head, Severity::Error, "toy-eq.txt");
    assert_eq!(head_name(&instance), "toy-head.sofa");
    assert_eq!(
        saved(&instance)["sofa_path"],
        json!(fixture("toy-head.sofa"))
    );

    instance.shared().dismiss(Topic::Head);
    assert!(
        settled(&instance)
            .messages
            .iter()
            .all(|m| m.severity == Severity::Warning)
    );
    instance.shared().choose_head(None);
    assert_eq!(head_name(&instance), Hrtf::built_in().name());
    assert_eq!(saved(&instance)["sofa_data"], Value::Null);
}

#[test]
fn missing_files_are_told_and_their_paths_kept() {
    let instance = active(&INSTANT);
    assert!(state::load(
        instance.shared(),
        fs::File::open(fixture("state-1.json")).unwrap()
    ));
    for words in ["toy-head.sofa is missing", "toy-eq.txt is missing"] {
        until(|| {
            settled(&instance)
                .messages
                .iter()
                .any(|m| m.text.contains(words))
        });
    }
    assert_eq!(head_name(&instance), "toy-head.sofa");

    let instance = active(&INSTANT);
    assert!(load(
        &instance,
        json!({ "version": 1, "sofa_path": "away.sofa" })
    ));
    assert_says(&instance, Topic::Head, Severity::Error, "away.sofa");
    assert_eq!(settled(&instance).playing.unwrap().path, None);
    assert_eq!(saved(&instance)["sofa_path"], "away.sofa");
}

#[test]
fn a_damaged_copy_gives_way_to_the_file() {
    let instance = active(&INSTANT);
    load(
        &instance,
        json!({ "version": 1, "sofa_data": "not Base64" }),
    );
    assert_says(&instance, Topic::Head, Severity::Error, "damaged");
    load(
        &instance,
        json!({ "version": 1, "sofa_data": "AAAA", "sofa_path": fixture("toy-head.sofa") }),
    );
    assert_says(&instance, Topic::Head, Severity::Warning, "was read again");
    assert_eq!(head_name(&instance), "toy-head.sofa");
    assert_eq!(saved(&instance)["sofa_data"], "AAAA");
    instance
        .shared()
        .choose_head(Some(fixture("toy-head.sofa")));
    assert_ne!(saved(&instance)["sofa_data"], "AAAA");
}

#[test]
fn bad_state_is_told_until_good_state_comes() {
    let instance = active(&INSTANT);
    let says = |severity, words| assert_says(&instance, Topic::State, severity, words);
    assert!(!state::load(
        instance.shared(),
        &b"{\"version\": 1, \"para"[..]
    ));
    says(Severity::Error, "damaged");
    assert!(!state::load(instance.shared(), std::io::repeat(b' ')));
    says(Severity::Error, "over 16 MB");
    assert!(!load(&instance, json!({ "version": 2, "parameters": 7 })));
    says(Severity::Error, "newer Auricle");
    let odd = json!({ "gain": 200, "order": 2, "yaw": 12, "colour": "red" });
    assert!(load(&instance, json!({ "version": 1, "parameters": odd })));
    says(Severity::Warning, "(colour = \"red\", gain = 200)");
    let parameters = saved(&instance)["parameters"].take();
    assert_eq!([&parameters["gain"], &parameters["yaw"]], [0.0, 12.0]);
    assert_eq!(parameters["order"], "2");
    assert!(load(&instance, json!({ "version": 1 })));
    assert_eq!(settled(&instance).messages, []);
}

#[test]
fn no_damage_to_a_state_goes_untold_or_stops_the_sound() {
    let good = fs::read(fixture("state-1.json")).unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let instance = active(&INSTANT);
    for _ in 0..300 {
        let mut bytes = good.clone();
        let at = random.usize(..bytes.len());
        match random.u8(..3) {
            0 => bytes.truncate(at),
            1 => bytes[at] = random.u8(..),
            _ => bytes[at] = random.alphanumeric() as u8,
        }
        if !state::load(instance.shared(), &bytes[..]) {
            assert_says(&instance, Topic::State, Severity::Error, "not loaded");
        }
        let status = settled(&instance);
        assert!(status.playing.is_some());
        assert!(
            status
                .messages
                .iter()
                .all(|m| !m.text.contains("fault of its own"))
        );
    }
}

#[test]
fn what_the_bus_cannot_do_is_told() {
    let instance = active(&INSTANT);
    load(
        &instance,
        json!({ "version": 1, "parameters": { "order": "5" } }),
    );
    assert_says(
        &instance,
        Topic::Input,
        Severity::Warning,
        "Order 5 needs 36 channels",
    );
    instance.activate(bus(4000.0), 128);
    assert_says(
        &instance,
        Topic::Input,
        Severity::Error,
        "4000 Hz is not supported",
    );
}
