//! The nodes in a real Firewheel graph with no sound card, against a `Scene`, with allocation trapped.

use std::time::Duration;

use audioadapter_buffers::direct::InterleavedSlice;
use auricle::scene::{Axes, Clip, Placement, Processor, Scene, SceneConfig};
use auricle::{Direction, HeadOrientation, HeadphoneEq, Hrtf, Method, Order, Room};
use auricle_firewheel::{BinauralConfig, BinauralNode, BinauralState, SourceConfig, SourceNode};
use firewheel_core::channel_config::ChannelCount;
use firewheel_core::diff::{Diff, PathBuilder};
use firewheel_core::node::{NodeID, StreamStatus};
use firewheel_graph::backend::BackendProcessInfo;
use firewheel_graph::processor::FirewheelProcessor;
use firewheel_graph::{ActivateInfo, FirewheelConfig, FirewheelContext};
use nice_assert_no_alloc::assert_no_alloc;

#[cfg(debug_assertions)]
#[global_allocator]
static ALLOCATOR: nice_assert_no_alloc::AllocDisabler = nice_assert_no_alloc::AllocDisabler;

const BLOCK_FRAMES: usize = 480;

/// Each input of the graph goes through a source, and all of those to the ears.
struct Graph {
    processor: Option<FirewheelProcessor>,
    context: FirewheelContext,
    sources: Vec<(NodeID, SourceNode)>,
    ears: NodeID,
    state: BinauralState,
}

impl Graph {
    fn new(nodes: &[SourceNode]) -> Self {
        let mut context = FirewheelContext::new(FirewheelConfig {
            num_graph_inputs: ChannelCount::new(nodes.len() as u32).unwrap(),
            ..Default::default()
        });
        let mut config = BinauralConfig::default();
        config.method = Method::Ls;
        let ears = context
            .add_node(BinauralNode::default(), Some(config))
            .unwrap();
        let (input, output) = (context.graph_in_node_id(), context.graph_out_node_id());
        context.connect_stereo(ears, output, true).unwrap();
        let add = |(port, &node)| {
            let source = context.add_node(node, None).unwrap();
            context.connect(input, source, &[(port, 0)], true).unwrap();
            context.auto_connect(source, ears, true).unwrap();
            (source, node)
        };
        Self {
            sources: (0..).zip(nodes).map(add).collect(),
            state: context.node_state::<BinauralState>(ears).unwrap().clone(),
            processor: None,
            context,
            ears,
        }
    }

    fn start(&mut self, rate_hz: u32) {
        self.processor = None;
        self.context.update().unwrap();
        let stream = ActivateInfo {
            sample_rate: rate_hz.try_into().unwrap(),
            max_block_frames: 512.try_into().unwrap(),
            num_stream_in_channels: self.sources.len() as u32,
            num_stream_out_channels: 2,
            input_to_output_latency_seconds: 0.0,
        };
        self.processor = Some(self.context.activate(stream).unwrap());
    }

    fn change(&mut self, change: impl FnOnce(&mut SourceNode)) {
        let (id, node) = &mut self.sources[0];
        let before = *node;
        change(node);
        node.diff(
            &before,
            PathBuilder::default(),
            &mut self.context.event_queue(*id),
        );
    }

    /// From interleaved input to interleaved stereo.
    fn play(&mut self, input: &[f32]) -> Vec<f32> {
        let channels = self.sources.len();
        let mut stereo = vec![f32::NAN; 2 * input.len() / channels];
        for (input, output) in input
            .chunks(channels * BLOCK_FRAMES)
            .zip(stereo.chunks_mut(2 * BLOCK_FRAMES))
        {
            self.context.update().unwrap();
            let frames = input.len() / channels;
            let info = BackendProcessInfo {
                frames,
                process_timestamp: None,
                duration_since_stream_start: Duration::ZERO,
                input_stream_status: StreamStatus::empty(),
                output_stream_status: StreamStatus::empty(),
                dropped_frames: 0,
                process_to_playback_delay: None,
            };
            let input = InterleavedSlice::new(input, channels, frames).unwrap();
            let mut output = InterleavedSlice::new_mut(output, 2, frames).unwrap();
            let processor = self.processor.as_mut().unwrap();
            assert_no_alloc(|| processor.process(&input, &mut output, info));
        }
        stereo
    }
}

fn scene(rate_hz: f64, head: Hrtf) -> (Scene, Processor) {
    let mut config = SceneConfig::new(rate_hz);
    (config.method, config.head) = (Method::Ls, head);
    Scene::new(&config).unwrap()
}

fn play(processor: &mut Processor, frames: usize) -> Vec<f32> {
    let mut stereo = vec![0.0; 2 * frames];
    (stereo.chunks_mut(2 * BLOCK_FRAMES)).for_each(|block| processor.process_interleaved(block));
    stereo
}

/// In the scene's axes, from Bevy's.
fn placed([right, up, behind]: [f32; 3]) -> Placement {
    let mut placement = Placement::from([-behind, -right, up]);
    placement.fade_in_seconds = 0.0;
    placement
}

fn noise(mut state: u32, frames: usize) -> Vec<f32> {
    let mut next = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        state as f32 / u32::MAX as f32 - 0.5
    };
    (0..frames).map(|_| next()).collect()
}

#[track_caller]
fn assert_null(actual: &[f32], expected: &[f32]) {
    let energy: f32 = expected.iter().map(|sample| sample * sample).sum();
    let error: f32 = actual
        .iter()
        .zip(expected)
        .map(|(a, e)| (a - e).powi(2))
        .sum();
    let null_db = 10.0 * (error / energy).log10();
    assert!(
        actual.len() == expected.len() && null_db < -90.0,
        "{null_db} dB"
    );
}

#[test]
fn two_sources_in_a_room_sound_as_in_a_scene_while_all_of_it_changes() {
    let (near_m, far_m) = ([0.7, 0.4, -1.1], [-9.0, 2.0, 14.0]);
    let near = SourceNode {
        gain: 0.8,
        occlusion: 0.3,
        dipole_weight: 0.4,
        sharpness: 2.0,
        facing: [0.2, -0.5, 1.0].into(),
        spread_deg: 50.0,
        air_absorption: 8.0,
        ..SourceNode::at(near_m)
    };
    let far = SourceNode {
        room_span_m: 13.0,
        ..SourceNode::at(far_m)
    };
    let mut graph = Graph::new(&[near, far]);
    graph.state.set_custom_room([4.0, 3.0, 12.0], 0.5).unwrap();
    graph.start(48_000);

    let (mut scene, mut processor) = scene(48e3, Hrtf::built_in());
    scene.set_custom_room([12.0, 4.0, 3.0], 0.5).unwrap();
    let mut same = placed(near_m);
    (same.gain, same.occlusion, same.facing) = (0.8, 0.3, [-1.0, -0.2, -0.5]);
    (same.directivity.dipole_weight, same.directivity.sharpness) = (0.4, 2.0);
    (same.spread_deg, same.air_absorption) = (50.0, 8.0);
    let signals = [1, 2].map(|seed| noise(seed, 4_800));
    let mut source = scene
        .add_source(Clip::looped(signals[0].clone()), same)
        .unwrap();
    scene
        .add_source(Clip::looped(signals[1].clone()), placed(far_m))
        .unwrap();
    let input = Clip::interleave(&signals);
    assert_null(&graph.play(&input), &play(&mut processor, 4_800));

    graph.change(|node| (node.offset_m, node.occlusion) = ([-2.0, -1.0, 0.5].into(), 0.9));
    source.set_position(placed([-2.0, -1.0, 0.5]).position_m);
    source.set_occlusion(0.9);
    let (orientation, neck) = (
        [0.2, -0.4, 0.4, 0.8],
        HeadOrientation::from_degrees(45.0, 0.0, 0.0),
    );
    let mut events = graph.context.event_queue(graph.ears);
    BinauralNode { orientation }.diff(
        &BinauralNode::default(),
        PathBuilder::default(),
        &mut events,
    );
    graph.state.tracked_head().update(neck);
    scene.set_listener(
        [0.0; 3],
        Axes::YUpRightHanded
            .orientation(orientation)
            .unwrap()
            .then(neck),
    );
    graph.state.set_room_level_db(-5.0);
    scene.set_room_level_db(-5.0);
    assert_null(&graph.play(&input), &play(&mut processor, 4_800));
}

#[test]
fn a_node_that_fell_silent_starts_its_next_sound_afresh() {
    let mut graph = Graph::new(&[SourceNode {
        doppler: 1.0,
        ..SourceNode::at([0.0, 0.0, -100.0])
    }]);
    graph.start(48_000);
    let shot = [noise(3, 480), vec![0.0; 59_520]].concat();
    for offset_m in [[0.0, 0.0, -100.0], [3.0, 1.0, 2.0]] {
        graph.change(|node| node.offset_m = offset_m.into());
        let (mut scene, mut processor) = scene(48e3, Hrtf::built_in());
        let mut placement = placed(offset_m);
        placement.doppler = 1.0;
        let (_, mut feed) = scene.add_stream(48e3, placement).unwrap();
        feed.push(&shot);
        let heard = graph.play(&shot);
        assert_null(&heard, &play(&mut processor, 60_000));

        let distance_m = offset_m.iter().map(|part| part * part).sum::<f32>().sqrt();
        let onset = heard.iter().position(|sample| sample.abs() > 1e-4).unwrap() / 2;
        assert!(
            (onset as f32 / 48e3 - distance_m / 343.0).abs() < 0.002,
            "{onset}"
        );
    }
}

#[test]
fn the_head_the_room_and_the_eq_hold_through_a_change_of_rate() {
    let sides = [90.0, -90.0].map(|azimuth| Direction::from_degrees(azimuth, 0.0));
    let toy = Hrtf::from_responses("toy", 48e3, &sides, vec![1.0, 0.1, 0.1, 1.0]).unwrap();
    let eq = HeadphoneEq::from_bytes("eq", b"Filter 1: ON PK Fc 900 Hz Gain -7 dB Q 1.2").unwrap();
    let (offset_m, signal) = ([0.7, 0.4, -1.1], noise(4, 2_400));
    let mut graph = Graph::new(&[SourceNode::at(offset_m)]);
    graph.start(48_000);
    graph.state.set_head(&toy).unwrap().wait().unwrap();
    graph.state.set_room(Room::Living);
    graph.state.set_room_level_db(4.0);
    graph.state.set_eq(Some(&eq));
    for rate_hz in [48_000, 44_100] {
        graph.start(rate_hz);
        let (mut scene, mut processor) = scene(rate_hz.into(), toy.clone());
        scene.set_room(Room::Living);
        scene.set_room_level_db(4.0);
        scene.set_eq(Some(&eq));
        scene
            .add_source(Clip::once(signal.clone()), placed(offset_m))
            .unwrap();
        assert_null(&graph.play(&signal), &play(&mut processor, 2_400));
    }
    graph.start(4_000);
    assert!(graph.play(&signal).iter().all(|&sample| sample == 0.0));
}

#[test]
fn bad_settings_are_refused_or_ignored() {
    let mut graph = Graph::new(&[SourceNode::at([1.0, 0.0, 0.0])]);
    let mut config = SourceConfig::default();
    config.order = Order::MAX;
    let error = graph
        .context
        .add_node(SourceNode::default(), Some(config))
        .unwrap_err();
    assert!(error.to_string().contains("use 0 to 6"), "{error}");
    (config.order, config.distance_law.reference_m) = (Order::MIN, 0.0);
    let error = graph
        .context
        .add_node(SourceNode::default(), Some(config))
        .unwrap_err();
    assert!(error.to_string().contains("distance law"), "{error}");
    assert!(graph.state.set_custom_room([5.0; 3], f32::NAN).is_err());

    graph.state.set_room(Room::Studio);
    graph.start(48_000);
    let signal = noise(5, 960);
    let before = graph.play(&signal);
    let mut spoilt = Graph::new(&[SourceNode::at([1.0, 0.0, 0.0])]);
    spoilt.state.set_room(Room::Studio);
    spoilt.start(48_000);
    spoilt
        .change(|node| (node.gain, node.occlusion, node.room_span_m) = (f32::NAN, -3.0, f32::NAN));
    assert_null(&spoilt.play(&signal), &before);
}
