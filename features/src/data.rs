//! A table of features, and the target to predict from them.

use serde::{Deserialize, Serialize};
use volery_engine::Error;

/// How large a table may be.
pub mod limits {
    use volery_engine::Error;

    /// The time of an evaluation grows with their square.
    pub const ROWS: usize = 100_000;
    /// Columns besides the target and the groups.
    pub const FEATURES: usize = 100_000;
    /// Rows times features.
    pub const CELLS: usize = 10_000_000;
    /// Distinct values of a target that is not an amount.
    pub const CLASSES: usize = 1_000;
    /// The size of a number, whose square must not overflow.
    pub const NUMBER: f64 = 1e100;

    /// Refuses a table that has at least this many rows and features.
    pub fn check(rows: usize, features: usize) -> Result<(), Error> {
        let fault = if rows > ROWS {
            format!("more than the limit of {ROWS} rows; select on a sample of them")
        } else if features > FEATURES {
            format!("more than the limit of {FEATURES} features; remove some")
        } else if rows * features > CELLS {
            format!("more than the limit of {CELLS} cells; select on a sample of its rows")
        } else {
            return Ok(());
        };
        Err(Error::new(format!("the table has {fault}")))
    }
}

/// One column, with a value for each row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Feature {
    /// A missing one is NaN.
    Numbers(Vec<f64>),
    /// Codes below the number of rows, which are only equal or not.
    Categories(Vec<u32>),
}

/// What is to be predicted, for each row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Target {
    /// A tied vote goes to the lowest code.
    Classes(Vec<u32>),
    /// For regression.
    Amounts(Vec<f64>),
}

/// A table without its names.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dataset {
    /// One for each bit of a solution.
    pub features: Vec<Feature>,
    /// It has no missing value.
    pub target: Target,
    /// Codes below the number of rows. Rows with the same one are never split.
    pub groups: Option<Vec<u32>>,
}

impl Feature {
    /// A number, NaN, or a category's code.
    pub fn value(&self, row: usize) -> f64 {
        match self {
            Self::Numbers(numbers) => numbers[row],
            Self::Categories(codes) => codes[row].into(),
        }
    }

    /// Whether it has two values, not counting missing numbers.
    pub fn varies(&self) -> bool {
        match self {
            Self::Numbers(numbers) => varies(numbers.iter().filter(|it| !it.is_nan())),
            Self::Categories(codes) => varies(codes.iter()),
        }
    }
}

impl Target {
    /// An amount, or a class's code.
    pub fn value(&self, row: usize) -> f64 {
        match self {
            Self::Classes(codes) => codes[row].into(),
            Self::Amounts(amounts) => amounts[row],
        }
    }

    /// One more than the highest code. Amounts have none.
    pub fn classes(&self) -> Option<usize> {
        match self {
            Self::Classes(codes) => Some(codes.iter().max().map_or(0, |&top| top as usize + 1)),
            Self::Amounts(_) => None,
        }
    }

    /// A row's class. Amounts count as one.
    pub(crate) fn class(&self, row: usize) -> usize {
        match self {
            Self::Classes(codes) => codes[row] as usize,
            Self::Amounts(_) => 0,
        }
    }
}

impl Dataset {
    /// The length of the target.
    pub fn rows(&self) -> usize {
        match &self.target {
            Target::Classes(codes) => codes.len(),
            Target::Amounts(amounts) => amounts.len(),
        }
    }

    /// Data arrives over the network, so nothing is taken on trust.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let rows = self.rows();
        limits::check(rows, self.features.len())?;
        let are_codes =
            |codes: &Vec<u32>| codes.len() == rows && codes.iter().all(|&it| (it as usize) < rows);
        let fits = |number: &f64| number.abs() <= limits::NUMBER;
        let is_whole = |feature: &Feature| match feature {
            Feature::Numbers(all) => {
                all.len() == rows && all.iter().all(|it| it.is_nan() || fits(it))
            }
            Feature::Categories(codes) => are_codes(codes),
        };
        let fault = if let Some(at) = self.features.iter().position(|it| !is_whole(it)) {
            let (number, most) = (at + 1, limits::NUMBER);
            format!("feature {number} needs a value for each row, of a size up to {most:e}")
        } else if !self.groups.iter().all(are_codes) {
            "the groups need a value for each row".to_owned()
        } else if matches!(&self.target, Target::Amounts(all) if !all.iter().all(fits)) {
            format!(
                "the target needs numbers of a size up to {:e}",
                limits::NUMBER
            )
        } else if self.target.classes() > Some(limits::CLASSES) {
            format!(
                "the target has more than the limit of {} classes",
                limits::CLASSES
            )
        } else if !varies((0..rows).map(|row| self.target.value(row))) {
            "the target has only one class or value, so there is nothing to predict".to_owned()
        } else if !self.features.iter().any(Feature::varies) {
            "no feature has two different values, so there is nothing to choose".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::new(fault))
    }
}

fn varies<T: PartialEq>(mut values: impl Iterator<Item = T>) -> bool {
    (values.next()).is_some_and(|first| values.any(|other| other != first))
}
