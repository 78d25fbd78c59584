//! Every kind of signal, judged at every moment. The ignored tests print docs/input-check.md's rates.

use std::path::PathBuf;
use std::process::Command;

use auricle::Normalisation::{self, Fuma, N3d, Sn3d};

use crate::encoder::{Bus, scale};
use crate::kinds::{Draw, KINDS, Kind};
use crate::listening::Findings;
use crate::signals::{Random, at_rms, frames, synthetic};

#[derive(Default)]
struct Rates {
    signals: usize,
    /// The normalisation was named within a second, at all, and at all with SN3D expected.
    prompt: usize,
    sure: usize,
    tipped: usize,
    order: usize,
    leans_rightly: usize,
    leans_wrongly: usize,
    mistakes: Vec<String>,
}

impl Rates {
    /// Returns whether the normalisation was named within a second.
    fn judge(
        &mut self,
        name: &str,
        bus: &Bus,
        order: Option<usize>,
        truth: Option<Normalisation>,
    ) -> bool {
        let [plain, tipped] = [None, Some(Sn3d)].map(|expected| Findings::of(bus, expected));
        let sure_s = |findings: &Findings| findings.first_s(|found| found.normalisation.is_some());
        let is_prompt = sure_s(&plain).is_some_and(|time_s| time_s <= 1.0);
        let leaning = plain.last().leaning;
        self.signals += 1;
        self.prompt += usize::from(is_prompt);
        self.sure += usize::from(sure_s(&plain).is_some());
        self.tipped += usize::from(sure_s(&tipped).is_some());
        self.order += usize::from(plain.first_s(|found| found.order.is_some()).is_some());
        self.leans_rightly += usize::from(leaning.is_some() && leaning == truth);
        self.leans_wrongly += usize::from(leaning.is_some() && leaning != truth);
        let mistake = (plain.mistake(order, truth)).or_else(|| tipped.mistake(order, truth));
        (self.mistakes).extend(mistake.map(|mistake| format!("{name}: {mistake:.2?}")));
        is_prompt
    }

    fn print(&self, name: &str) {
        let counts = [
            self.prompt,
            self.sure,
            self.tipped,
            self.order,
            self.leans_rightly,
            self.leans_wrongly,
        ];
        let percentages = counts.map(|count| (100 * count / self.signals).to_string());
        println!(
            "| {name} | {} | {} | {} |",
            self.signals,
            percentages.join(" | "),
            self.mistakes.len()
        );
    }
}

fn print_heading() {
    println!(
        "| Signal | Count | Sure in 1 s | Sure | Expecting SN3D | Order | Leans rightly | Wrongly | Mistakes |"
    );
}

/// What is the very signal of another convention, or as good as: see docs/input-check.md.
fn cannot_be_told(kind: &Kind, order: usize) -> bool {
    kind.name == "Max-rE weights" && order == 1
}

/// Returns the mistakes, and the SN3D signals that were not named within a second as they should be.
fn run(
    seed: u64,
    draws: usize,
    orders: &[usize],
    material: impl Fn(&mut Random) -> Vec<Vec<f32>>,
) -> [Vec<String>; 2] {
    let (mut mistakes, mut slow) = (Vec::new(), Vec::new());
    let materials = [0, 1, 2].map(|index| material(&mut Random::new(seed + index)));
    let mut seeds = seed << 32..;
    print_heading();
    for kind in KINDS {
        let truths = kind.normalisations.iter().copied().map(Some);
        for truth in truths.chain(kind.normalisations.is_empty().then_some(None)) {
            let label = truth.map_or(kind.name.to_owned(), |truth| {
                format!("{}, {truth}", kind.name)
            });
            let mut rates = Rates::default();
            for (&order, seed) in orders.iter().cycle().take(draws).zip(&mut seeds) {
                let order = if truth == Some(Fuma) {
                    order.min(3)
                } else {
                    order
                };
                let order = order + usize::from(cannot_be_told(kind, order));
                let bus = (kind.make)(&mut Draw {
                    random: Random::new(seed),
                    material: &materials[seed as usize % materials.len()],
                    order,
                    normalisation: truth.unwrap_or_default(),
                });
                let name = format!("{label}, order {order}, seed {seed}");
                let is_prompt = rates.judge(&name, &bus, truth.map(|_| order), truth);
                if truth == Some(Sn3d)
                    && kind.prompt_from.is_some_and(|from| order >= from)
                    && !is_prompt
                {
                    slow.push(name);
                }
            }
            rates.print(&label);
            mistakes.append(&mut rates.mistakes);
        }
    }
    [mistakes, slow]
}

#[test]
fn synthetic_signals_are_never_misjudged_and_panned_sn3d_is_named_within_a_second() {
    let [mistakes, slow] = run(1, 6, &[1, 2, 1, 3], |random| synthetic(random, frames(1.2)));
    assert!(
        mistakes.is_empty() && slow.is_empty(),
        "{mistakes:#?}, slow: {slow:#?}"
    );
}

/// At 48 kHz, through ffmpeg, which keeps the stored order of these files' channels.
fn read(name: &str, channels: usize) -> Bus {
    let data = PathBuf::from(std::env::var_os("AURICLE_DATA").expect("AURICLE_DATA is set"));
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.args(["-v", "error", "-i"]).arg(data.join(name));
    let output = (ffmpeg.args(["-ar", "48000", "-f", "f32le", "-"]).output()).expect("ffmpeg runs");
    assert!(output.status.success(), "{name}");
    let samples = Vec::from_iter(
        output
            .stdout
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| f32::from_le_bytes(bytes)),
    );
    let channel = |first| {
        samples
            .iter()
            .copied()
            .skip(first)
            .step_by(channels)
            .collect()
    };
    (0..channels).map(channel).collect()
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect(name))
}

#[test]
#[ignore = "needs ffmpeg, and the reference data in AURICLE_DATA"]
fn the_corpus_of_clips_is_never_misjudged() {
    let length = frames(2.4);
    let clips = ["poem", "cello", "drums", "counting", "violin"]
        .map(|name| at_rms(&read(&format!("clips/{name}.flac"), 1)[0][..length], 0.05));
    let material = |random: &mut Random| {
        let pairs = synthetic(random, length)
            .into_iter()
            .zip(clips.iter().cycle());
        pairs
            .flat_map(|(made, clip)| [made, clip.clone()])
            .take(11)
            .collect()
    };
    let (seed, draws) = (
        setting("CORPUS_SEED", 100),
        setting("CORPUS_DRAWS", 12) as usize,
    );
    let [mistakes, slow] = run(seed, draws, &[1, 2, 3, 1, 4, 1, 2, 3, 1, 5, 3, 7], material);
    println!("Not named within a second: {slow:#?}");
    assert!(mistakes.is_empty(), "{mistakes:#?}");
}

#[test]
#[ignore = "needs ffmpeg, and the reference data in AURICLE_DATA"]
fn no_stretch_of_a_real_recording_is_misjudged() {
    let n3d = read("recordings/third-order-n3d.wav", 16);
    let mut sn3d = n3d.clone();
    scale(&mut sn3d, |acn| ((2 * acn.isqrt() + 1) as f64).powf(-0.5));
    let fuma = read("recordings/first-order-fuma.ogg", 4);
    let mut ambix = [0, 2, 3, 1].map(|channel| fuma[channel].clone()).to_vec();
    scale(&mut ambix, |acn| if acn == 0 { 2f64.sqrt() } else { 1.0 });
    let front = read("recordings/third-order-sn3d-front.wav", 16);
    let recordings = [
        ("Eigenmike, N3D", &n3d[..], N3d),
        ("Eigenmike, SN3D", &sn3d[..], Sn3d),
        ("Eigenmike cut to order 1, N3D", &n3d[..4], N3d),
        ("Eigenmike cut to order 1, SN3D", &sn3d[..4], Sn3d),
        ("First-order microphone, FuMa", &fuma[..], Fuma),
        ("First-order microphone, SN3D", &ambix[..], Sn3d),
        ("A source panned to the front, SN3D", &front[..], Sn3d),
    ];
    print_heading();
    let mut mistakes = Vec::new();
    for (name, bus, truth) in recordings {
        let mut rates = Rates::default();
        for start in (0..bus[0].len() - frames(1.0)).step_by(frames(0.13)) {
            let rest = Vec::from_iter(bus.iter().map(|channel| channel[start..].to_vec()));
            rates.judge(
                &format!("{name} from {start}"),
                &rest,
                Some(bus.len().isqrt() - 1),
                Some(truth),
            );
        }
        rates.print(name);
        mistakes.append(&mut rates.mistakes);
    }
    assert!(mistakes.is_empty(), "{mistakes:#?}");

    for (bus, truth, within_s) in [(&front, Sn3d, 1.0), (&n3d, N3d, 2.0), (&sn3d, Sn3d, 2.0)] {
        let findings = Findings::of(bus, None);
        let named_s = findings.first_s(|found| found.normalisation == Some(truth));
        let order_s = findings.first_s(|found| found.order.is_some());
        println!("{truth} after {named_s:.2?} s, and the order after {order_s:.2?} s");
        assert!(
            [named_s, order_s]
                .iter()
                .all(|time_s| time_s.is_some_and(|time_s| time_s <= within_s))
        );
    }
}
