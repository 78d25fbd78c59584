//! A listener walks round a square of four drones in a hall. There is no window: use headphones.

use std::time::Duration;

use auricle_firewheel::{BinauralNode, BinauralState, SourceNode};
use bevy::app::ScheduleRunnerPlugin;
use bevy::prelude::*;
use bevy_seedling::firewheel::nodes::sampler::SamplerConfig;
use bevy_seedling::node::AudioState;
use bevy_seedling::prelude::*;

#[derive(PoolLabel, Debug, Clone, PartialEq, Eq, Hash)]
struct Binaural;

#[derive(Component)]
#[require(Transform)]
struct Listener;

fn main() {
    App::new()
        .add_plugins((
            MinimalPlugins.set(ScheduleRunnerPlugin::run_loop(Duration::from_millis(16))),
            bevy::log::LogPlugin::default(),
            AssetPlugin::default(),
            TransformPlugin,
            SeedlingPlugins,
        ))
        .register_node::<SourceNode>()
        .register_node::<BinauralNode>()
        .register_node_state::<BinauralNode, BinauralState>()
        .add_systems(Startup, spawn)
        .add_systems(Update, (furnish, walk))
        .add_systems(PostUpdate, listen.after(TransformSystems::Propagate))
        .run();
}

fn spawn(mut commands: Commands, mut samples: ResMut<Assets<AudioSample>>) -> Result {
    // Each of the pool's samplers feeds a source of its own, and all of those feed the pool's node.
    commands.spawn((
        SamplerPool(Binaural),
        SamplerConfig {
            channels: NonZeroChannelCount::MONO,
            ..default()
        },
        sample_effects![SourceNode::default()],
        BinauralNode::default(),
    ));
    commands.spawn(Listener);
    for (period_frames, x, z) in [(360, -3, -3), (288, 3, -3), (240, 3, 3), (180, -3, 3)] {
        let saw = |frame| 0.3 * ((frame % period_frames) as f32 / period_frames as f32 - 0.5);
        let drone: Vec<f32> = (0..100 * period_frames).map(saw).collect();
        let drone = samples.add(AudioSample::new(vec![drone], 48_000.try_into()?));
        commands.spawn((
            SamplePlayer::new(drone).looping(),
            Binaural,
            Transform::from_xyz(x as f32, 0.0, z as f32),
            sample_effects![SourceNode::at([x as f32, 0.0, z as f32])],
        ));
    }
    Ok(())
}

/// The state appears once the node is in the audio graph.
fn furnish(ears: Single<&AudioState<BinauralState>, Added<AudioState<BinauralState>>>) -> Result {
    ears.0.set_custom_room([18.0, 8.0, 18.0], 1.0)?;
    info!("Walking clockwise, with the drones passing on the left. Ctrl+C stops.");
    Ok(())
}

fn walk(mut listener: Single<&mut Transform, With<Listener>>, time: Res<Time>) {
    listener.rotation = Quat::from_rotation_y(-0.4 * time.elapsed_secs());
    listener.translation = 3.2 * listener.left();
}

/// Tells the nodes where everything is.
fn listen(
    listener: Single<&GlobalTransform, With<Listener>>,
    mut ears: Single<&mut BinauralNode>,
    mut sources: Query<(&mut SourceNode, &EffectOf)>,
    places: Query<&GlobalTransform>,
) {
    ears.orientation = listener.rotation().to_array();
    for (mut source, player) in &mut sources {
        if let Ok(place) = places.get(player.0) {
            source.offset_m = (place.translation() - listener.translation()).into();
            source.facing = place.forward().as_vec3().into();
        }
    }
}
