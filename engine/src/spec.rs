//! A problem as bytes, in which form it is hashed, stored and sent to workers.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Error, ErrorKind};

/// Everything that defines one instance. [`Registry::build`](crate::Registry::build) revives it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProblemSpec {
    /// The name that its builder is registered under.
    pub kind: String,
    /// Its data, in whatever form that builder reads.
    pub payload: Vec<u8>,
}

impl ProblemSpec {
    /// Encodes the data with `postcard`.
    ///
    /// # Panics
    /// If the type serialises a sequence of unknown length, which derived code never does.
    pub fn new(kind: &str, data: &impl Serialize) -> Self {
        let payload = postcard::to_stdvec(data).expect("problem data has known lengths");
        Self {
            kind: kind.to_owned(),
            payload,
        }
    }

    /// Decodes what [`new`](Self::new) encoded.
    ///
    /// # Errors
    /// If the payload is not of that type.
    pub fn decode<T: DeserializeOwned>(&self) -> Result<T, Error> {
        postcard::from_bytes(&self.payload).map_err(|error| {
            Error::new(format!("the data of a {} is damaged: {error}", self.kind))
                .of_kind(ErrorKind::Format)
        })
    }
}
