//! A campaign, or one of its entries, that a program builds.

use serde::{Serialize, Serializer, ser};

use super::Entry;
use crate::Error;

/// The keys of a campaign file, with values in place of text. They nest as its tables do.
#[derive(Debug, Clone, Default)]
pub struct Values {
    table: toml::Table,
    /// The first value that no campaign can hold. It is reported when they are used.
    fault: Option<String>,
}

impl Values {
    /// No keys.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets a key to a number, text, a list, a `Budget`, other `Values`, or anything else that
    /// `serde` writes as those.
    #[must_use]
    pub fn set(mut self, key: &str, value: impl Serialize) -> Self {
        match toml::Value::try_from(value) {
            Ok(value) => _ = self.table.insert(key.to_owned(), value),
            Err(cause) => _ = self.fault.get_or_insert(format!("in `{key}`: {cause}")),
        }
        self
    }

    /// The campaign file that says the same.
    pub fn to_text(&self) -> Result<String, Error> {
        toml::to_string(self).map_err(|cause| Error::new(cause.to_string()))
    }

    /// The same keys, to be read.
    #[doc(hidden)]
    pub fn to_entry(&self) -> Result<Entry, Error> {
        Entry::parse_from(None, &self.to_text()?)
    }
}

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.fault {
            Some(fault) => Err(ser::Error::custom(fault)),
            None => self.table.serialize(serializer),
        }
    }
}
