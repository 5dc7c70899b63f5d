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
    "air-synthetic",
    "air-spain",
    "bkoa-table5",
    "bkoa-table6",
    "bkoa-table8",
    "bkoa-table11",
    "bkoa-table13",
    "ebpso-table2",
    "ebpso-table3",
    "ebpso-table4",
    "ebpso-table5",
    "ebpso-table6",
    "ebpso-table7",
    "tvms-table5",
    "tvms-table8",
    "tvms-table9",
    "xbpso-table3",
    "xbpso-table4",
    "xbpso-table5",
    "xbpso-table7",
    "fair-kp",
    "fair-mkp",
    "features-uci",
    "fronts",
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
