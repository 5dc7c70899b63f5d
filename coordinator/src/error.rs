use std::io;
use std::path::{Path, PathBuf};

use tonic::Status;

/// Why the coordinator cannot start, or cannot do what it was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is wrong, or the state folder is not one that can be used.
    #[error("{0}")]
    Settings(String),
    /// Redis cannot be used.
    #[error(transparent)]
    Redis(#[from] volery_queue::Error),
    /// Another coordinator is in charge of the state folder now.
    #[error("another coordinator has taken over")]
    Replaced,
    /// A coordinator with another state folder, or a copy of this one, is in charge of the namespace.
    #[error(
        "another coordinator is using Redis at {0}. Stop it, or give this one and its workers a \
         --namespace of their own. A standby needs the same state folder, and not a copy"
    )]
    Taken(String),
    /// A file in the state folder cannot be read or written.
    #[error(
        "the coordinator cannot use its state folder ({}: {cause}). Check that its disk has room",
        path.display()
    )]
    Disk {
        /// The file or folder.
        path: PathBuf,
        /// What the operating system said.
        cause: io::Error,
    },
    /// Something in the state folder is damaged.
    #[error("{0}")]
    Damaged(String),
    /// The server stopped by itself.
    #[error("the server failed: {0}")]
    Server(String),
}

impl Error {
    pub(crate) fn disk(path: &Path) -> impl Fn(io::Error) -> Self + Copy + '_ {
        move |cause| Self::Disk {
            path: path.to_owned(),
            cause,
        }
    }
}

impl From<volery_campaign::Error> for Error {
    fn from(error: volery_campaign::Error) -> Self {
        match error {
            volery_campaign::Error::Io { path, cause } => Self::Disk { path, cause },
            other => Self::Damaged(other.to_string()),
        }
    }
}

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
        match &error {
            Error::Disk { cause, .. }
                if matches!(cause.kind(), StorageFull | QuotaExceeded | FileTooLarge) =>
            {
                Self::resource_exhausted(error.to_string())
            }
            Error::Replaced => Self::unavailable(error.to_string()),
            _ => Self::data_loss(error.to_string()),
        }
    }
}
