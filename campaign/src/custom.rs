//! How a campaign file describes an instance of a user's own kind of problem.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use volery_engine::{Error, ProblemSpec};

/// What a `[[problems]]` entry with a `kind` gives to that kind's builder.
///
/// It travels with the campaign, so workers need no files.
// The default `Family::read` writes these fields, in this order.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ProblemInput {
    /// A JSON object with sorted keys, so that their order in the file changes no seed.
    parameters: String,
    file: Option<Vec<u8>>,
}

impl ProblemInput {
    /// Unpacks the argument of a builder.
    pub fn from_spec(spec: &ProblemSpec) -> Result<Self, Error> {
        spec.decode()
    }

    /// The entry's `parameters` table, as a type of your own.
    pub fn parameters<T: DeserializeOwned>(&self) -> Result<T, Error> {
        // By way of a value, so that a message has no position in text that the user never saw.
        serde_json::from_str(&self.parameters)
            .and_then(serde_json::from_value)
            .map_err(|fault| Error::new(format!("in `parameters`: {fault}")))
    }

    /// The content of the entry's `file`.
    pub fn bytes(&self) -> Result<&[u8], Error> {
        self.file
            .as_deref()
            .ok_or_else(|| Error::new("this kind of problem needs a `file`"))
    }

    /// The content of the entry's `file` as text, from UTF-8, UTF-16 or Windows-1252.
    pub fn text(&self) -> Result<String, Error> {
        Ok(volery_datasets::text::decode(self.bytes()?).into_owned())
    }
}
