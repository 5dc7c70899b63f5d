use std::fmt::{self, Display};

use volery_engine::ErrorKind;

/// Why data could not be read or downloaded: what is wrong, where, and what to do.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    file: Option<String>,
    line: Option<usize>,
    message: String,
    key: Option<&'static str>,
    kind: ErrorKind,
}

impl Error {
    /// A fault that belongs to no file.
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            file: None,
            line: None,
            message: message.into(),
            key: None,
            kind: ErrorKind::Input,
        }
    }

    /// A fault in a file as a whole.
    pub fn in_file(file: impl Display, message: impl Into<String>) -> Self {
        Self {
            file: Some(file.to_string()),
            ..Self::new(message)
        }
    }

    /// A fault on one line of a file, counted from 1.
    pub fn at_line(file: impl Display, line: usize, message: impl Into<String>) -> Self {
        Self {
            line: Some(line),
            ..Self::in_file(file, message)
        }
    }

    pub(crate) fn download(message: impl Into<String>) -> Self {
        Self::new(message).of_kind(ErrorKind::Network)
    }

    /// The same fault, of another kind.
    #[doc(hidden)]
    #[must_use]
    pub fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn for_key(self, key: &'static str) -> Self {
        Self {
            key: Some(key),
            ..self
        }
    }

    /// The same fault, with a remark after its message.
    pub(crate) fn noting(mut self, remark: impl Display) -> Self {
        self.message = format!("{} ({remark})", self.message);
        self
    }

    /// Whether a table has no header, or one without a wanted column.
    pub(crate) fn is_about_header(&self) -> bool {
        ["the header has no column", "the table has no header"]
            .iter()
            .any(|start| self.message.starts_with(start))
    }

    /// The file at fault, as the caller named it.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line at fault, or the row of a worksheet.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What is wrong, without the file and line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The campaign key whose value is at fault, such as `instances`, if it is one key's doing.
    pub fn key(&self) -> Option<&'static str> {
        self.key
    }

    /// Whether a download failed. Every other error is a fault in the input.
    pub fn is_download(&self) -> bool {
        self.kind == ErrorKind::Network
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file.as_deref().map(crate::text::printable), self.line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: {}", self.message),
            (Some(file), None) => write!(f, "{file}: {}", self.message),
            (None, _) => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Error {}

impl From<volery_engine::Error> for Error {
    fn from(error: volery_engine::Error) -> Self {
        Self::new(error.to_string()).of_kind(error.kind())
    }
}
