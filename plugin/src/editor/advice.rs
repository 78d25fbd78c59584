//! What the input and the tracker say is set wrongly, each with the click that mends it.

use std::sync::atomic::Ordering;

use auricle::analysis::{Finding, Suspicion};
use auricle::{Input, Normalisation, Order};

use super::monitor::Monitor;
use super::notices::{Closing, Fix, Notice};
use crate::bus::Bus;
use crate::params::{InputChoice, TrackerChoice};
use crate::shared::Shared;

const BAD_INPUT_SHOWN_S: f64 = 5.0;
/// A channel above this is meant to be heard.
const SOUNDING_DB: f32 = -70.0;

pub fn on_input(shared: &Shared, bus: Option<Bus>, monitor: &Monitor, now_s: f64) -> Vec<Notice> {
    let finding = monitor.check.finding();
    let bad_input = (monitor.bad_input_at_s)
        .filter(|at_s| now_s - at_s < BAD_INPUT_SHOWN_S)
        .map(|_| {
            Notice::warning(
                "The input holds samples that are huge or not numbers. Check the plugins before \
                 Auricle.",
            )
        });
    let notices = [
        on_correction(shared),
        on_bounce(shared),
        bus.and_then(|bus| on_kind(shared, &bus, monitor)),
        on_normalisation(shared, finding).or_else(|| on_leaning(shared, monitor.check.judged())),
        on_order(shared, finding),
        bad_input,
    ];
    notices.into_iter().flatten().collect()
}

/// Whether the bus holds something other than `Input` says.
fn on_kind(shared: &Shared, bus: &Bus, monitor: &Monitor) -> Option<Notice> {
    let request = shared.request(bus);
    if let Some(used) = request.input.channels() {
        let played = used + 2 * usize::from(request.routing().head_locked.is_some());
        let mut unplayed = monitor.channel_levels_db.iter().skip(played);
        let last = played + 1 + unplayed.rposition(|&level_db| level_db > SOUNDING_DB)?;
        let name = InputChoice::name_of(request.input);
        let notice = Notice::warning(format!(
            "{name} ends at channel {played}, and the sound after that is not played."
        ));
        return Some(match last <= used + 2 && used + 2 <= bus.inputs {
            true => notice.with_fix(Fix::HeadLocked),
            false => notice,
        });
    }
    let judged = monitor.check.judged();
    let is_scene = monitor.check.finding().normalisation.is_some() && judged.suspicion.is_none();
    if let Some(layout) = bus
        .layout()
        .filter(|_| request.following.is_some() && !is_scene)
    {
        let name = InputChoice::name_of(layout);
        let notice = Notice::warning(format!(
            "The host calls this bus {name}, and it is played as ambisonics."
        ));
        return Some(notice.with_fix(Fix::Input(layout)));
    }
    let (sentence, is_kind): (_, fn(Input) -> bool) = match judged.suspicion? {
        Suspicion::Capsules => ("the raw capsules of a microphone", Input::is_capsules),
        // Quad has no LFE, so on four channels this is FuMa on the horizon.
        _ if bus.inputs > 4 => ("a mix for loudspeakers", Input::is_loudspeakers),
        _ => return None,
    };
    let heard = judged.order_so_far.map(Order::channels);
    let fits = |input: &Input| {
        let is_heard = input.is_capsules() && input.channels() == heard;
        is_kind(*input) && (input.channels() == Some(bus.inputs) || is_heard)
    };
    let notice = Notice::warning(format!(
        "This sounds like {sentence}. If so, choose it under Input."
    ));
    Some((Input::ALL.iter().copied().filter(fits).map(Fix::Input)).fold(notice, Notice::with_fix))
}

/// A judgement, which following never acts on.
fn on_leaning(shared: &Shared, judged: Finding) -> Option<Notice> {
    let set: Normalisation = shared.params.normalisation.value().into();
    let is_open = set == Normalisation::N3d && !shared.following.memory().is_settled;
    let likeliest = judged.leaning.filter(|_| judged.normalisation.is_none())?;
    let fault = match likeliest {
        Normalisation::Fuma if set != likeliest => "misplaced",
        Normalisation::Sn3d if is_open => "narrow",
        _ => return None,
    };
    let sentence = format!("This may be {likeliest}, which sounds {fault} as {set}.");
    Some(Notice::warning(sentence).with_fix(Fix::Normalisation(likeliest)))
}

fn on_correction(shared: &Shared) -> Option<Notice> {
    let following = &shared.following;
    let is_news = following.correction_is_news.load(Ordering::SeqCst);
    let found = following.memory().correction.filter(|_| is_news)?;
    let sentence = format!("This sounds like {found}, so Auricle changed Normalisation from N3D.");
    Some(
        Notice::report(sentence)
            .with_fix(Fix::Undo)
            .closed_by(Closing::Correction),
    )
}

fn on_bounce(shared: &Shared) -> Option<Notice> {
    (shared.following.changed_a_bounce.load(Ordering::SeqCst)).then(|| {
        let text = "Auricle found out what the input is during the last bounce, whose start is \
                    therefore wrong. Bounce again.";
        Notice::warning(text).closed_by(Closing::Bounce)
    })
}

fn on_normalisation(shared: &Shared, finding: Finding) -> Option<Notice> {
    let set: Normalisation = shared.params.normalisation.value().into();
    let is_open = shared.params.follow_input.value() && !shared.following.memory().is_settled;
    if is_open && set == Normalisation::N3d {
        return None;
    }
    if finding.could_be_fuma && finding.normalisation.is_none() {
        return (set == Normalisation::Sn3d).then(|| {
            Notice::warning("This sounds like N3D or FuMa, but Normalisation is set to SN3D.")
                .with_fix(Fix::Normalisation(Normalisation::N3d))
                .with_fix(Fix::Normalisation(Normalisation::Fuma))
        });
    }
    let heard = finding.normalisation.filter(|&heard| heard != set)?;
    let sentence = format!("This sounds like {heard}, but Normalisation is set to {set}.");
    Some(Notice::warning(sentence).with_fix(Fix::Normalisation(heard)))
}

fn on_order(shared: &Shared, finding: Finding) -> Option<Notice> {
    let (heard, routing) = (finding.order?, shared.routing()?);
    let used = routing.order;
    if heard.get() == 0 && used > heard {
        return Some(Notice::warning(
            "Only the first channel carries sound, so it has no direction. Put an ambisonic \
             encoder before Auricle, and check the routing.",
        ));
    }
    let params = &shared.params;
    if params.follow_input.value() && params.order.value().fixed().is_none() {
        return None;
    }
    // Another order would move the pair, and the right place for that is not known.
    if routing.head_locked.is_some() && shared.params.order.value().fixed().is_some() {
        return None;
    }
    let sentence = if heard < used {
        format!("The input is order {heard}. Decoded at order {used}, it sounds dull.")
    } else if heard > used && shared.params.order.value().fixed() == Some(used) {
        format!("The input is order {heard}, but only order {used} is being decoded.")
    } else {
        return None;
    };
    Some(Notice::warning(sentence).with_fix(Fix::Order(heard)))
}

pub fn on_tracker(shared: &Shared, monitor: &Monitor) -> Option<Notice> {
    let (params, tracking) = (&shared.params, &shared.tracking);
    if params.tracker.value() == TrackerChoice::Midi {
        return tracking
            .midi_format_looks_wrong
            .load(Ordering::Relaxed)
            .then(|| {
                let quaternion = !params.midi_quaternion.value();
                let sent = if quaternion { "quaternions" } else { "angles" };
                Notice::warning(format!("The MIDI tracker seems to send {sent}."))
                    .with_fix(Fix::MidiQuaternion(quaternion))
            });
    }
    if let Some(error) = tracking.port_error() {
        let sentence = format!("No head tracking: {error}. Auricle keeps trying.");
        return Some(Notice::error(sentence));
    }
    // Beside a working tracker, strangers are only other traffic on the port.
    let stranger = (tracking.last_unrecognised())
        .filter(|stranger| !stranger.understood_by.is_empty())
        .filter(|_| monitor.tracker_rate.per_second() == 0.0)?;
    let port = tracking.port()?;
    let names = Vec::from_iter(stranger.understood_by.iter().map(ToString::to_string));
    let notice = Notice::warning(format!(
        "{} on port {port} seems to come from {}, but Tracker is set to {}.",
        stranger.address.as_deref().unwrap_or("What arrives"),
        names.join(" or "),
        params.tracker,
    ));
    let fixes = (stranger.understood_by.into_iter()).map(|sender| Fix::Tracker(sender, port));
    Some(fixes.fold(notice, Notice::with_fix))
}
