//! An algorithm's parameters: the one source of defaults, validation and listings.

use std::fmt;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::names::intern;
use crate::{limits, nearest};

/// A parameter's value, as a campaign file gives it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Value {
    /// `true` or `false`.
    Bool(bool),
    /// A whole number.
    Integer(i64),
    /// Any number.
    Number(f64),
    /// A word.
    Text(String),
    /// `[start, end]`: a number that moves linearly as the budget is spent.
    Ramp(f64, f64),
}

macro_rules! value_from {
    ($($type:ty => |$given:pat_param| $value:expr;)*) => {$(
        impl From<$type> for Value {
            fn from($given: $type) -> Self {
                $value
            }
        }
    )*};
}

value_from! {
    bool => |flag| Self::Bool(flag);
    i64 => |whole| Self::Integer(whole);
    f64 => |number| Self::Number(number);
    &str => |word| Self::Text(word.to_owned());
    (f64, f64) => |(start, end)| if start == end { Self::Number(end) } else { Self::Ramp(start, end) };
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(flag) => write!(out, "{flag}"),
            Self::Integer(whole) => write!(out, "{whole}"),
            Self::Number(number) => write!(out, "{number}"),
            Self::Text(word) => write!(out, "{word}"),
            Self::Ramp(start, end) => write!(out, "[{start}, {end}]"),
        }
    }
}

/// A number that moves linearly from the start of a run to its end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ramp(pub(crate) f64, pub(crate) f64);

impl Ramp {
    /// The value once this share of the budget is spent.
    #[inline]
    pub fn at(self, progress: f64) -> f64 {
        self.0 + (self.1 - self.0) * progress
    }
}

#[derive(Clone, Debug)]
enum Kind {
    Flag,
    Word,
    Integer(RangeInclusive<i64>),
    Number(RangeInclusive<f64>),
    Ramp(RangeInclusive<f64>),
}

/// One key that an algorithm takes in a campaign file.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// The key.
    pub name: &'static str,
    /// What it does, in a line.
    pub help: &'static str,
    /// Its value when the campaign gives none.
    pub default: Value,
    kind: Kind,
    words: Vec<&'static str>,
    pub(crate) is_labelled: bool,
}

impl Parameter {
    fn new(name: &str, default: impl Into<Value>, kind: Kind, help: &str) -> Self {
        Self {
            name: intern(name),
            help: intern(help),
            default: default.into(),
            kind,
            words: Vec::new(),
            is_labelled: false,
        }
    }

    /// `true` or `false`.
    pub fn flag(name: &str, default: bool, help: &str) -> Self {
        Self::new(name, default, Kind::Flag, help)
    }

    /// A whole number in a range.
    pub fn integer(name: &str, default: i64, range: RangeInclusive<i64>, help: &str) -> Self {
        Self::new(name, default, Kind::Integer(range), help)
    }

    /// A number in a range.
    pub fn number(name: &str, default: f64, range: RangeInclusive<f64>, help: &str) -> Self {
        Self::new(name, default, Kind::Number(range), help)
    }

    /// A constant number, or `[start, end]`.
    pub fn ramp(name: &str, default: (f64, f64), range: RangeInclusive<f64>, help: &str) -> Self {
        Self::new(name, default, Kind::Ramp(range), help)
    }

    /// One of some lower-case words.
    pub fn choice(name: &str, default: &str, words: &[&str], help: &str) -> Self {
        Self {
            words: words.iter().map(|word| intern(word)).collect(),
            ..Self::new(name, default, Kind::Word, help)
        }
    }

    /// `population`, which the engine holds to [`limits::POPULATION_BITS`].
    pub fn population(default: i64, least: i64) -> Self {
        Self::integer(
            "population",
            default,
            least..=limits::POPULATION as i64,
            "individuals",
        )
    }

    /// Accepts a word too, such as `auto` or `none`.
    #[must_use]
    pub fn or(mut self, word: &str) -> Self {
        self.words.push(intern(word));
        self
    }

    /// Makes any other value than the default stand in the algorithm's default label.
    pub(crate) fn labelled(mut self) -> Self {
        self.is_labelled = true;
        self
    }

    /// Replaces the default.
    #[must_use]
    pub fn default(mut self, value: impl Into<Value>) -> Self {
        self.default = value.into();
        self
    }

    /// The values it accepts, in words.
    pub fn range(&self) -> String {
        let numbers = match &self.kind {
            Kind::Flag => "true or false".to_owned(),
            Kind::Word => return self.words.join(", "),
            Kind::Integer(range) => {
                format!("a whole number from {} to {}", range.start(), range.end())
            }
            Kind::Number(range) => format!("a number from {} to {}", range.start(), range.end()),
            Kind::Ramp(range) => {
                format!(
                    "a number or [start, end], from {} to {}",
                    range.start(),
                    range.end()
                )
            }
        };
        self.words
            .iter()
            .fold(numbers, |text, word| format!("{text}, or \"{word}\""))
    }

    /// The value in its one canonical form, so that `1` and `1.0` name the same run.
    pub(crate) fn accept(&self, given: &Value) -> Result<Value, String> {
        // Adding zero turns −0 into 0.
        let ends = match *given {
            Value::Integer(whole) => Some((whole as f64, whole as f64)),
            Value::Number(number) => Some((number + 0.0, number + 0.0)),
            Value::Ramp(start, end) => Some((start + 0.0, end + 0.0)),
            _ => None,
        };
        let accepted = match (&self.kind, given, ends) {
            (_, Value::Text(text), _) => {
                let spelt = text.trim().to_lowercase().replace('_', "-");
                self.words
                    .contains(&spelt.as_str())
                    .then_some(Value::Text(spelt))
            }
            (Kind::Flag, Value::Bool(_), _) => Some(given.clone()),
            (Kind::Integer(range), _, Some((start, end))) => {
                let whole = start == end && end.fract() == 0.0 && range.contains(&(end as i64));
                whole.then_some(Value::Integer(end as i64))
            }
            (Kind::Number(range), _, Some((start, end))) => {
                (start == end && range.contains(&end)).then_some(Value::Number(end))
            }
            (Kind::Ramp(range), _, Some((start, end))) => {
                (range.contains(&start) && range.contains(&end)).then(|| (start, end).into())
            }
            _ => None,
        };
        accepted.ok_or_else(|| self.refusal(given))
    }

    /// Each word and flag, and the ends of a range.
    pub(crate) fn edges(&self) -> Vec<Value> {
        let ends: Vec<Value> = match &self.kind {
            Kind::Word => Vec::new(),
            Kind::Flag => vec![false.into(), true.into()],
            // The largest population only takes longer to allocate.
            Kind::Integer(range) if self.name == "population" => vec![(*range.start()).into()],
            Kind::Integer(range) => vec![(*range.start()).into(), (*range.end()).into()],
            Kind::Number(range) | Kind::Ramp(range) => {
                vec![(*range.start()).into(), (*range.end()).into()]
            }
        };
        self.words
            .iter()
            .map(|&word| word.into())
            .chain(ends)
            .collect()
    }

    fn refusal(&self, given: &Value) -> String {
        let (name, range) = (self.name, self.range());
        match (given, &self.kind) {
            (Value::Text(text), Kind::Word) => {
                let hint = nearest(text, self.words.iter().copied()).unwrap_or_default();
                format!("`{name}` cannot be {text:?}; did you mean \"{hint}\"? It takes {range}")
            }
            (Value::Text(text), _) => format!("`{name}` cannot be {text:?}; it takes {range}"),
            _ => format!("`{name}` cannot be {given}; it takes {range}"),
        }
    }
}
