use std::io;

use rustls::{AlertDescription, CertificateError};

/// Whether a server that cannot be used now may be usable later, with the same settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prospect {
    /// Its name is unknown: a slip, unless its container is about to start.
    Doubtful,
    /// It may be starting, or be failing over.
    Likely,
    /// It is there, and the settings do not suit it.
    Never,
}

/// Why a server cannot be used.
#[derive(Debug)]
pub struct Fault {
    /// Whether to wait.
    pub prospect: Prospect,
    /// What went wrong.
    pub cause: String,
}

impl Fault {
    /// A fault that may pass.
    pub fn passing(cause: impl Into<String>) -> Self {
        let (prospect, cause) = (Prospect::Likely, cause.into());
        Self { prospect, cause }
    }

    /// A fault that only other settings can mend.
    pub fn lasting(cause: impl Into<String>) -> Self {
        let (prospect, cause) = (Prospect::Never, cause.into());
        Self { prospect, cause }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        match error.get_ref().and_then(|inner| inner.downcast_ref()) {
            Some(refusal) => Self::lasting(explain(refusal)),
            None => Self::passing(error.to_string()),
        }
    }
}

fn explain(error: &rustls::Error) -> String {
    use AlertDescription as Alert;
    use rustls::Error::{AlertReceived, InvalidCertificate, InvalidMessage};
    match error {
        InvalidMessage(_) => "it does not use TLS".to_owned(),
        AlertReceived(Alert::CertificateRequired) => "it wants a client certificate".to_owned(),
        AlertReceived(Alert::UnknownCA | Alert::BadCertificate | Alert::DecryptError) => {
            "it does not trust our client certificate".to_owned()
        }
        InvalidCertificate(CertificateError::NotValidForNameContext { .. }) => {
            format!("{error}. Only the names in its subjectAltName count")
        }
        InvalidCertificate(fault) if crate::trust::is_untrusted(fault) => {
            "its certificate is not from an authority that is trusted here".to_owned()
        }
        _ => error.to_string(),
    }
}
