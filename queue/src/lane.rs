use std::hash::{DefaultHasher, Hasher};

use prost::Message;
use volery_proto::queue::Abilities;

use crate::PROTOCOL;

/// The lane of the workers that have exactly these abilities.
///
/// Another release of Rust may hash differently, which only makes two lanes of one.
pub fn lane_of(abilities: &Abilities) -> String {
    let mut hasher = DefaultHasher::new();
    hasher.write(&abilities.encode_to_vec());
    format!("{PROTOCOL}-{:016x}", hasher.finish())
}

/// Whether the workers of a lane speak our protocol.
pub(crate) fn is_compatible(lane: &str) -> bool {
    lane.starts_with(&format!("{PROTOCOL}-"))
}
