//! The campaign files of `presets/`, built in.

use crate::Failure;
use crate::names::find;

pub(crate) struct Preset {
    pub(crate) name: &'static str,
    pub(crate) text: &'static str,
}

macro_rules! presets {
    ($($name:literal,)*) => {
        &[$(Preset { name: $name, text: include_str!(concat!("../presets/", $name, ".toml")) }),*]
    };
}

/// The first is the one that `volery init` writes when it is given no name.
pub(crate) const PRESETS: &[Preset] = presets! {
    "quick-start",
};

impl Preset {
    pub(crate) fn named(name: &str) -> Result<&'static Self, Failure> {
        find("preset", name, PRESETS, |preset| preset.name)
    }

    /// The comment on its first line.
    pub(crate) fn summary(&self) -> &'static str {
        self.text
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches('#')
            .trim()
    }
}
