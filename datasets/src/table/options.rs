use std::fmt::{self, Display};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::header::key;
use crate::text;

/// Settles what a table itself leaves open. Nothing need be set until a message asks for it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct TableOptions {
    /// What `1,234` and `1.234` mean when no other number shows it.
    pub decimal: Option<DecimalMark>,
    /// What `03/04/2020` means when no other date shows it.
    pub date_order: Option<DateOrder>,
    /// The worksheet to read when several have the columns.
    pub sheet: Option<String>,
}

/// The mark between a number's whole part and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", try_from = "String")]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// The order of day and month in a date that ends with its year.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", try_from = "String")]
pub enum DateOrder {
    /// `31/01/2020`
    DayFirst,
    /// `01/31/2020`
    MonthFirst,
}

impl FromStr for DecimalMark {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name.trim().to_lowercase().as_str() {
            "point" | "dot" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(text::unknown("decimal mark", name, &["point", "comma"])),
        }
    }
}

impl FromStr for DateOrder {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match key(name).as_str() {
            "dayfirst" | "dmy" => Ok(Self::DayFirst),
            "monthfirst" | "mdy" => Ok(Self::MonthFirst),
            _ => Err(text::unknown(
                "date order",
                name,
                &["day-first", "month-first"],
            )),
        }
    }
}

impl TryFrom<String> for DecimalMark {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        name.parse()
    }
}

impl TryFrom<String> for DateOrder {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        name.parse()
    }
}

impl Display for DecimalMark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Point => "point",
            Self::Comma => "comma",
        })
    }
}

impl Display for DateOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::DayFirst => "day-first",
            Self::MonthFirst => "month-first",
        })
    }
}
