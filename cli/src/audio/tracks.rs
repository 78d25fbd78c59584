//! The roles that a container gives its channels.

use std::fmt;

use auricle::Ear;

/// All that a file declares besides its [`Mark`](super::Mark).
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Declared {
    /// None, or one for each channel. Where they name components they settle the order, and a mark
    /// of FuMa then means only its weights.
    pub tracks: Vec<Track>,
    pub source: TrackSource,
    /// Whether a recorder's mode says that these are raw capsules.
    pub is_a_format: bool,
    pub recorder: Option<String>,
    /// Such as "Upright". A recorder corrects for it, except in raw capsules.
    pub mic_position: Option<String>,
    /// A CAF file of whole orders with no mark, which ambiX defines as SN3D.
    pub is_basic_ambix: bool,
    /// WAV's bit for each channel. Many programs put a mask on any 4 or 6 channels.
    pub speaker_mask: Option<u32>,
    /// The channel of each of the mask's speakers, if they are not in its order.
    pub speaker_channels: Option<&'static [usize]>,
    /// A channel of which a lossy encoder kept only the bass.
    pub lfe_coded_channel: Option<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Track {
    pub name: String,
    pub role: Role,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// By its ACN number, whatever it is called. No two tracks are the same component.
    Component(usize),
    /// Of a tetrahedron, from 0: FLU, FRD, BLD, BRU.
    Capsule(usize),
    /// By its bit in WAV's speaker mask, such as 0x8 for LFE.
    Speaker(u32),
    HeadLocked(Ear),
    Other,
}

/// Where the tracks' roles come from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum TrackSource {
    #[default]
    Names,
    Adm,
    Labels,
    Opus,
    Sa3d,
}

impl fmt::Display for TrackSource {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Names => "track names",
            Self::Adm => "ADM chna chunk",
            Self::Labels => "channel labels",
            Self::Opus => "Opus header",
            Self::Sa3d => "SA3D box",
        })
    }
}

impl Declared {
    /// Whether the tracks name a scene.
    pub fn has_components(&self) -> bool {
        (self.tracks.iter()).any(|track| track.role == Role::Component(0))
    }

    /// A role that an earlier track has is taken from a later one, as a second microphone's is.
    pub(super) fn set_tracks(&mut self, source: TrackSource, mut tracks: Vec<Track>) {
        for index in 0..tracks.len() {
            if tracks[..index]
                .iter()
                .any(|it| it.role == tracks[index].role)
            {
                tracks[index].role = Role::Other;
            }
        }
        (self.source, self.tracks) = (source, tracks);
    }

    /// From the channel of each component. If just two are left, they are a head-locked pair.
    pub(super) fn set_scene(&mut self, source: TrackSource, scene: &[usize], channels: usize) {
        let mut pair =
            ([Ear::Left, Ear::Right].into_iter()).filter(|_| channels == scene.len() + 2);
        let role = |channel| match scene.iter().position(|&it| it == channel) {
            Some(acn) => Role::Component(acn),
            None => pair.next().map_or(Role::Other, Role::HeadLocked),
        };
        self.set_tracks(source, (0..channels).map(role).map(Track::of).collect());
    }

    /// A mask that does not account for every channel is dropped. WAV has no bits for the top sides
    /// of 5.1.2, 7.1.2 and 9.1.6, so those may have two more.
    pub(super) fn set_speaker_mask(&mut self, mask: u32, channels: usize) {
        let top_sides = 2 * usize::from(matches!(
            (mask, channels),
            (0x3F | 0x60F, 8) | (0x63F, 10) | (0x2D6FF, 16)
        ));
        self.speaker_mask =
            Some(mask).filter(|it| it.count_ones() as usize + top_sides == channels);
    }
}

impl Track {
    /// For a container that gives roles and no names.
    pub(super) fn of(role: Role) -> Self {
        let name = match role {
            Role::Component(acn) => format!("ACN {acn}"),
            Role::Capsule(index) => format!("capsule {}", index + 1),
            Role::Speaker(bit) => format!("loudspeaker {bit:#x}"),
            Role::HeadLocked(Ear::Left) => "head-locked left".to_owned(),
            Role::HeadLocked(Ear::Right) => "head-locked right".to_owned(),
            Role::Other => "unnamed".to_owned(),
        };
        Self { name, role }
    }
}
