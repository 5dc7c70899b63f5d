//! Volery's gRPC API and queue messages, generated from the `.proto` files in this crate.

#[doc(hidden)]
pub mod words;

/// The public API, `volery.v1`.
///
/// Its messages have the fields of the first release, and pass over later ones. To use those,
/// generate code from the `.proto` file.
pub mod v1 {
    tonic::include_proto!("volery.v1");

    /// The encoded descriptor set, for server reflection.
    pub const DESCRIPTOR_SET: &[u8] = tonic::include_file_descriptor_set!("volery.v1");

    /// The size of the chunks of uploads and downloads, well below gRPC's limit of 4 MiB.
    pub const CHUNK_BYTES: usize = 1 << 20;

    /// The most that one submission may upload.
    pub const MAX_UPLOAD_BYTES: usize = 256 << 20;

    impl State {
        /// Whether nothing more happens to the campaign unless somebody asks for it.
        pub fn has_ended(self) -> bool {
            matches!(self, Self::Finished | Self::Cancelled)
        }

        /// The state in one lower-case word.
        pub fn word(self) -> &'static str {
            match self {
                Self::Unspecified => "unknown",
                Self::Running => "running",
                Self::Paused => "paused",
                Self::Finished => "finished",
                Self::Cancelled => "cancelled",
            }
        }
    }
}

/// The same API with every field. Its structs may gain more in any release.
#[doc(hidden)]
pub mod latest {
    include!(concat!(env!("OUT_DIR"), "/latest/volery.v1.rs"));

    pub use crate::v1::{CHUNK_BYTES, DESCRIPTOR_SET, MAX_UPLOAD_BYTES, State};
}

/// The messages in Redis. They are private to Volery and may change in any release.
#[doc(hidden)]
pub mod queue {
    tonic::include_proto!("volery.queue.v1");
}

#[cfg(test)]
mod tests {
    use prost::Message;

    use super::{latest, v1};

    #[test]
    fn a_released_struct_keeps_its_fields_and_passes_over_later_ones() {
        let released = v1::SubmitHeader {
            campaign_toml: "runs = 1".to_owned(),
            priority: Some(2),
            fresh_key: "key".to_owned(),
        };
        let mut grown = latest::SubmitHeader::decode(&released.encode_to_vec()[..]).unwrap();
        grown.upload_bytes = Some(9);
        assert_eq!(
            v1::SubmitHeader::decode(&grown.encode_to_vec()[..]),
            Ok(released)
        );
    }
}
