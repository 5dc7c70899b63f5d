//! What the user should know about how an instance was read. It is kept with the plan, so that a
//! report written anywhere can say it.
//!
//! Notes end an instance's details: JSON, its length in four bytes, and [`MARK`]. A reader that does
//! not know them stops before them.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use volery_datasets::Interpretation;

/// It ends with the version of the notes.
const MARK: &[u8] = b"notes 1";

/// The notes on one instance. A new field needs a default.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Notes {
    /// What its file was taken to mean.
    pub interpretation: Interpretation,
    /// Keys that only its family reads.
    #[serde(flatten)]
    pub own: Map<String, Value>,
}

impl Notes {
    /// The notes in an instance's details. Suites' instances and older plans have none.
    pub fn decode(details: &[u8]) -> Option<Self> {
        let (rest, length) = details.strip_suffix(MARK)?.split_last_chunk()?;
        let start = rest
            .len()
            .checked_sub(u32::from_le_bytes(*length) as usize)?;
        serde_json::from_slice(&rest[start..]).ok()
    }

    pub(super) fn encode(&self) -> Vec<u8> {
        let mut kept = self.clone();
        // Where each item is one bit, results need no names.
        if kept.interpretation.bundles.is_empty() {
            kept.interpretation.names = Vec::new();
        }
        let json = serde_json::to_vec(&kept).expect("notes have only plain data");
        [&json[..], &(json.len() as u32).to_le_bytes(), MARK].concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_is_read_and_anything_else_is_no_notes() {
        let details =
            b"own{\"interpretation\":{\"format\":\"pairs\"},\"later\":1}\x2f\0\0\0notes 1";
        assert_eq!(
            Notes::decode(details).unwrap().interpretation.format,
            "pairs"
        );
        for details in [
            &b""[..],
            b"notes 1",
            b"{}\xff\xff\xff\xffnotes 1",
            b"{\x01\0\0\0notes 1",
        ] {
            assert!(Notes::decode(details).is_none());
        }
    }
}
