//! Why a command ends without success, and the exit status that says so.

use std::fmt::{self, Display};

/// It displays as a message for the user.
#[derive(Debug)]
pub enum Failure {
    /// The work failed or is incomplete: status 1.
    Work(String),
    /// Bad usage or input: status 2.
    Input(String),
}

impl Failure {
    pub(crate) fn work(message: impl Display) -> Self {
        Self::Work(message.to_string())
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }

    pub(crate) fn new(is_input: bool, message: impl Display) -> Self {
        if is_input {
            Self::input(message)
        } else {
            Self::work(message)
        }
    }

    pub(crate) fn status(&self) -> u8 {
        match self {
            Self::Work(_) => 1,
            Self::Input(_) => 2,
        }
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Work(message) | Self::Input(message)) = self;
        f.write_str(message)
    }
}

impl From<volery_campaign::Error> for Failure {
    fn from(error: volery_campaign::Error) -> Self {
        Self::new(error.is_input(), error)
    }
}

impl From<volery_datasets::Error> for Failure {
    fn from(error: volery_datasets::Error) -> Self {
        Self::new(!error.is_download(), error)
    }
}
