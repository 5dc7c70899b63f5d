//! How a subset is scored.

use serde::{Deserialize, Serialize};
use volery_engine::Error;

use crate::{Dataset, Target};

/// The settings of a selection. The default is the literature's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Protocol {
    /// How many rows vote.
    pub neighbours: usize,
    /// There are fewer where the search has fewer rows or groups.
    pub folds: usize,
    /// The share of the rows that is set aside.
    pub test_share: f64,
    /// The error's weight in the fitness. The share of features kept has the rest.
    pub error_weight: f64,
    /// Whether each class counts the same, however few rows it has.
    pub balanced: bool,
    /// How numbers are made comparable.
    pub scaling: Scaling,
    /// Those in `keep` count too.
    pub max_features: Option<usize>,
    /// The features that every subset has.
    pub keep: Vec<usize>,
    /// Each row's fold, in place of a seeded split. There is then no test part.
    pub given_folds: Option<Vec<u32>>,
}

/// What a column of numbers is divided by, as the rows of the search give it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scaling {
    /// Its range.
    MinMax,
    /// Its standard deviation.
    Standard,
    /// Nothing.
    None,
}

impl Scaling {
    /// Each with its name in a campaign file.
    pub const NAMED: [(&str, Self); 3] = [
        ("min-max", Self::MinMax),
        ("standard", Self::Standard),
        ("none", Self::None),
    ];
}

impl Default for Protocol {
    fn default() -> Self {
        Self {
            neighbours: 5,
            folds: 10,
            test_share: 0.2,
            error_weight: 0.99,
            balanced: false,
            scaling: Scaling::MinMax,
            max_features: None,
            keep: Vec::new(),
            given_folds: None,
        }
    }
}

impl Protocol {
    /// The limit on `neighbours`.
    pub const MAX_NEIGHBOURS: usize = 100;
    /// The limit on `folds`.
    pub const MAX_FOLDS: usize = 1000;
    /// The limit on `test_share`.
    pub const MAX_TEST_SHARE: f64 = 0.9;

    /// What `Rules` and `Split` do not check themselves.
    pub(crate) fn check(&self, data: &Dataset) -> Result<(), Error> {
        let are_folds = |folds: &Vec<u32>| {
            folds.len() == data.rows() && folds.iter().all(|&it| (it as usize) < data.rows())
        };
        let fault = if !(1..=Self::MAX_NEIGHBOURS).contains(&self.neighbours) {
            format!("`neighbours` must be from 1 to {}", Self::MAX_NEIGHBOURS)
        } else if !(2..=Self::MAX_FOLDS).contains(&self.folds) {
            format!("`folds` must be from 2 to {}", Self::MAX_FOLDS)
        } else if !(0.0..=Self::MAX_TEST_SHARE).contains(&self.test_share) {
            format!("`test_share` must be from 0 to {}", Self::MAX_TEST_SHARE)
        } else if self.balanced && matches!(data.target, Target::Amounts(_)) {
            "`balanced` needs classes, and the target is an amount; remove it".to_owned()
        } else if !self.given_folds.iter().all(are_folds) {
            "the given folds need a number for each row".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::new(fault))
    }
}
