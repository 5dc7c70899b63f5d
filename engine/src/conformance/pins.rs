//! Pinned results, which may change only with a revision.
//!
//! A line has a name, its revisions with dots between, and a hash. Revisions of 1 at the end are
//! left out, so that a pin can come to depend on one more.

use std::fmt::Write;

use serde::Serialize;

use crate::Error;

/// Results as they are now, to hold against those that were pinned.
#[derive(Default)]
pub struct Pins(Vec<Pin>);

struct Pin {
    name: String,
    revisions: Vec<u32>,
    hash: u64,
}

impl Pins {
    /// Adds results that may change only when one of `revisions` is raised.
    pub fn add(
        &mut self,
        name: &str,
        revisions: &[u32],
        results: impl IntoIterator<Item = impl Serialize>,
    ) {
        let encode = |result| postcard::to_stdvec(&result).expect("results have only plain data");
        // FNV-1a, as the standard library's hash may change between versions.
        let hash = (results.into_iter().flat_map(encode))
            .fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| {
                (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
            });
        let kept = revisions
            .iter()
            .rposition(|&revision| revision != 1)
            .map_or(1, |last| last + 1);
        self.0.push(Pin {
            name: name.to_owned(),
            revisions: revisions[..kept].to_vec(),
            hash,
        });
    }

    /// Holds them against the file at `path`, which `VOLERY_BLESS=1` renews.
    ///
    /// # Panics
    /// If the file is out of date.
    pub fn assert_pinned(&self, path: &str) {
        let pinned = std::fs::read_to_string(path).expect("the pins are in the repository");
        match self.renew(&pinned) {
            Ok(None) => {}
            Ok(Some(text)) if std::env::var_os("VOLERY_BLESS").is_some() => {
                std::fs::write(path, text).expect("the pins can be written");
            }
            Ok(Some(_)) => panic!("pins are new, or have new revisions; test with VOLERY_BLESS=1"),
            Err(refusal) => panic!("{refusal}"),
        }
    }

    /// The text to pin in the place of `pinned`, if that is out of date.
    ///
    /// # Errors
    /// If results have changed and no revision of theirs has been raised, or one has been lowered.
    pub(super) fn renew(&self, pinned: &str) -> Result<Option<String>, Error> {
        let (mut text, mut refused) = (String::new(), Vec::new());
        for pin in &self.0 {
            let revisions: Vec<_> = pin.revisions.iter().map(u32::to_string).collect();
            let _ = writeln!(
                text,
                "{} {} {:016x}",
                pin.name,
                revisions.join("."),
                pin.hash
            );
            let old = pinned
                .lines()
                .find(|line| line.split(' ').next() == Some(&pin.name));
            if old.is_some_and(|old| !Pin::parse(old).is_some_and(|old| pin.may_replace(&old))) {
                refused.push(pin.name.as_str());
            }
        }
        if !refused.is_empty() {
            return Err(Error::new(format!(
                "these results have changed with no higher revision, so stored runs would be mixed \
                 with new ones: {}",
                refused.join(", ")
            )));
        }
        Ok((text != pinned).then_some(text))
    }
}

impl Pin {
    fn parse(line: &str) -> Option<Self> {
        let [name, revisions, hash] = line.split(' ').collect::<Vec<_>>().try_into().ok()?;
        Some(Self {
            name: name.to_owned(),
            revisions: revisions
                .split('.')
                .map(|it| it.parse().ok())
                .collect::<Option<_>>()?,
            hash: u64::from_str_radix(hash, 16).ok()?,
        })
    }

    fn may_replace(&self, old: &Self) -> bool {
        let at = |pin: &Self, place: usize| pin.revisions.get(place).copied().unwrap_or(1);
        let mut places = 0..self.revisions.len().max(old.revisions.len());
        places.all(|place| at(self, place) >= at(old, place))
            && (self.hash == old.hash || self.revisions != old.revisions)
    }
}
