//! The choices that a report leaves to its author.

use std::str::FromStr;

use volery_campaign::Wilcoxon;
use volery_datasets::table::TableOptions;

/// How to read and compare results. What is left unset comes from the first campaign.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The report's title.
    pub name: Option<String>,
    /// Whether lower values are better, on instances for which no source says.
    pub minimize: bool,
    /// The label of the algorithm that the others are tested against on each instance.
    pub control: Option<String>,
    /// The convention for Wilcoxon's test.
    pub wilcoxon: Option<Wilcoxon>,
    /// What to do where an algorithm was not run on an instance.
    pub missing: Missing,
    /// Settles what an imported table leaves open.
    pub table: TableOptions,
}

/// What to do where an algorithm was not run on an instance.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Missing {
    /// `skip`: leave the instance out of the ranking.
    #[default]
    Skip,
    /// `last`: rank the algorithm last there, as some papers do.
    Last,
}

impl FromStr for Missing {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name.to_ascii_lowercase().as_str() {
            "skip" => Ok(Self::Skip),
            "last" => Ok(Self::Last),
            _ => Err("it must be `skip` or `last`".to_owned()),
        }
    }
}
