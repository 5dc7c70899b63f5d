//! Volery's gRPC API and queue messages, generated from the `.proto` files in this crate.

#[doc(hidden)]
pub mod words;

/// The public API, `volery.v1`.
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

/// The messages in Redis. They are private to Volery and may change in any release.
#[doc(hidden)]
pub mod queue {
    tonic::include_proto!("volery.queue.v1");
}
