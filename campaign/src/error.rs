use std::io;
use std::path::{Path, PathBuf};

use volery_engine::ErrorKind;

/// Why a campaign could not be planned, run or stored.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is at fault. The message says where, and what to do.
    #[error("{0}")]
    Input(String),
    /// Stored or transmitted bytes are damaged, or of a format that this version cannot read.
    #[error("{0}")]
    Format(String),
    /// Another process is writing to the folder.
    #[error("{} is in use by another volery process; wait for it to end, or choose another folder", .0.display())]
    Busy(PathBuf),
    /// A file could not be read or written.
    #[error("{}: {cause}", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the operating system said.
        cause: io::Error,
    },
    /// The planner's cancel flag was raised.
    #[error("planning was cancelled")]
    Cancelled,
}

impl Error {
    /// What went wrong, in the terms that every part of Volery uses.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Input(_) => ErrorKind::Input,
            Self::Format(_) => ErrorKind::Format,
            Self::Busy(_) => ErrorKind::Busy,
            Self::Io { .. } => ErrorKind::Io,
            Self::Cancelled => ErrorKind::Cancelled,
        }
    }

    /// Whether the user must change the input, as opposed to trying again.
    pub fn is_input(&self) -> bool {
        matches!(self, Self::Input(_) | Self::Format(_))
    }

    pub(crate) fn io(path: &Path) -> impl Fn(io::Error) -> Self + Copy + '_ {
        move |cause| Self::Io {
            path: path.to_owned(),
            cause,
        }
    }
}

impl From<volery_datasets::Error> for Error {
    fn from(error: volery_datasets::Error) -> Self {
        match error.kind() {
            ErrorKind::Format => Self::Format(error.to_string()),
            _ => Self::Input(error.to_string()),
        }
    }
}
