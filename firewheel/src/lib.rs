//! Auricle as two [Firewheel](https://docs.rs/firewheel/0.12) nodes.
//!
//! ```text
//! mono -> SourceNode -+
//! mono -> SourceNode -+-> bus -> BinauralNode -> left, right
//! ```
//!
//! The bus is ACN/N3D ambisonics in the world's frame, and then four channels that the room hears.
//! Connect each output to the input of the same number. Vectors are in Bevy's axes, in metres: x
//! right, y up, and -z ahead.
//!
//! ```
//! use auricle_firewheel::{BinauralNode, BinauralState, SourceNode};
//! # use firewheel_graph::FirewheelContext;
//!
//! let mut graph = FirewheelContext::new(Default::default());
//! let bee = graph.add_node(SourceNode::at([1.0, 0.0, -2.0]), None).unwrap();
//! let ears = graph.add_node(BinauralNode::default(), None).unwrap();
//! graph.auto_connect(bee, ears, false).unwrap();
//! graph.connect_stereo(ears, graph.graph_out_node_id(), false).unwrap();
//! graph.node_state::<BinauralState>(ears).unwrap().set_room(auricle::Room::Living);
//! ```

#![deny(missing_docs)]
#![forbid(unsafe_code)]

mod binaural;
mod bus;
mod source;
mod state;

pub use binaural::{BinauralConfig, BinauralNode};
pub use source::{SourceConfig, SourceNode};
pub use state::BinauralState;
