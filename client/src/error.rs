use volery_campaign::ErrorKind;

/// Why a call to the coordinator failed. No message holds the token.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is wrong, or the coordinator refuses the request as it stands.
    #[error("{0}")]
    Input(String),
    /// There never was an answer.
    #[error(
        "cannot reach a coordinator at {address}: {cause}. Check that it is running and that \
         --coordinator names it (with https:// and perhaps --ca if it uses TLS)"
    )]
    Unreachable {
        /// Its URL.
        address: String,
        /// What went wrong.
        cause: String,
    },
    /// The coordinator went away, and stayed away.
    #[error(
        "lost the coordinator at {address}: {cause}. It keeps its campaigns; run this command \
         again when it is back"
    )]
    Lost {
        /// Its URL.
        address: String,
        /// What went wrong last.
        cause: String,
    },
    /// The token is wrong or missing.
    #[error(
        "the coordinator at {0} wants another token. Give it with --token-file or VOLERY_TOKEN"
    )]
    Token(String),
    /// The coordinator could not do it.
    #[error("{0}")]
    Failed(String),
    /// A plan or result cannot be read or stored.
    #[error(transparent)]
    Campaign(#[from] volery_campaign::Error),
}

impl Error {
    /// What went wrong, in the terms that every part of Volery uses.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Input(_) | Self::Token(_) => ErrorKind::Input,
            Self::Unreachable { .. } | Self::Lost { .. } | Self::Failed(_) => ErrorKind::Network,
            Self::Campaign(error) => error.kind(),
        }
    }

    /// Whether the user must change the input, as opposed to trying again.
    pub fn is_input(&self) -> bool {
        match self {
            Self::Input(_) | Self::Unreachable { .. } | Self::Token(_) => true,
            Self::Lost { .. } | Self::Failed(_) => false,
            Self::Campaign(error) => error.is_input(),
        }
    }
}
