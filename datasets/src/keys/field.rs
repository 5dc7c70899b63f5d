//! One value of a campaign file, read as the type that its key needs.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::text::quote;
use volery_engine::Value;

use super::{Entry, Place, fold, suggest};
use crate::Error;

#[derive(Debug, Clone)]
pub(super) enum Content {
    Text(String),
    /// A bare TOML date or time, as written.
    Date(String),
    Integer(i128),
    Number(f64),
    Bool(bool),
    List(Vec<Field>),
    Table(Entry),
}

/// A value with its key and line. The items of a list have the list's key and their own lines.
#[derive(Debug, Clone)]
pub struct Field {
    pub(super) place: Place,
    pub(super) key: String,
    pub(super) written_key: String,
    pub(super) content: Content,
}

impl Field {
    /// The key, in lower case with underscores.
    #[doc(hidden)]
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The key as the file spells it.
    #[doc(hidden)]
    pub fn written_key(&self) -> &str {
        &self.written_key
    }

    /// The line of the value.
    #[doc(hidden)]
    pub fn line(&self) -> usize {
        self.place.line
    }

    /// An error on the line of the value.
    pub fn error(&self, message: impl Display) -> Error {
        self.place.error(message)
    }

    /// The error for a value that is not `expected`.
    #[doc(hidden)]
    pub fn must_be(&self, expected: impl Display) -> Error {
        let found = match &self.content {
            Content::Text(text) => format!("the text {}", quote(text)),
            Content::Date(date) => format!("the date {date}"),
            Content::Integer(integer) => integer.to_string(),
            Content::Number(number) => number.to_string(),
            Content::Bool(truth) => truth.to_string(),
            Content::List(_) => "a list".to_owned(),
            Content::Table(_) => "a table".to_owned(),
        };
        self.error(format!(
            "{} must be {expected}, not {found}",
            quote(&self.written_key)
        ))
    }

    /// Text. A bare TOML date comes as it is written, such as `2020-09-17`.
    pub fn text(&self) -> Result<&str, Error> {
        match &self.content {
            Content::Text(text) | Content::Date(text) => Ok(text),
            _ => Err(self.must_be("text in quotes")),
        }
    }

    /// Text as `parse` reads it.
    #[doc(hidden)]
    pub fn parsed<T, E: Display>(
        &self,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<T, Error> {
        parse(self.text()?).map_err(|fault| self.error(fault))
    }

    /// Each item of a list that must have some, as `read` gives it.
    pub fn each<'a, T>(
        &'a self,
        read: impl FnMut(&'a Field) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        self.some()?.iter().map(read).collect()
    }

    /// A name that the user chose, without spaces around it. A whole number will do.
    #[doc(hidden)]
    pub fn name(&self) -> Result<String, Error> {
        let name = match self.content {
            Content::Integer(integer) => integer.to_string(),
            _ => self.text()?.trim().to_owned(),
        };
        super::check_name(&name).map_err(|fault| self.error(fault))?;
        Ok(name)
    }

    /// A whole number in a range. `1e6` counts as one.
    pub fn integer<T>(&self, range: RangeInclusive<T>) -> Result<T, Error>
    where
        T: TryFrom<i128> + PartialOrd + Display,
    {
        let whole = match self.content {
            Content::Integer(integer) => Some(integer),
            Content::Number(number) if number.fract() == 0.0 => Some(number as i128),
            _ => None,
        };
        whole
            .and_then(|whole| T::try_from(whole).ok())
            .filter(|whole| range.contains(whole))
            .ok_or_else(|| {
                self.must_be(format!(
                    "a whole number from {} to {}",
                    range.start(),
                    range.end()
                ))
            })
    }

    /// A finite number.
    pub fn number(&self) -> Result<f64, Error> {
        match self.content {
            Content::Integer(integer) => Ok(integer as f64),
            Content::Number(number) if number.is_finite() => Ok(number),
            _ => Err(self.must_be("a finite number")),
        }
    }

    /// `true` or `false`.
    pub fn boolean(&self) -> Result<bool, Error> {
        match self.content {
            Content::Bool(truth) => Ok(truth),
            _ => Err(self.must_be("true or false")),
        }
    }

    /// The items of a list. Any other value is a list of one.
    #[doc(hidden)]
    pub fn list(&self) -> &[Field] {
        match &self.content {
            Content::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The items of a list that must have some.
    #[doc(hidden)]
    pub fn some(&self) -> Result<&[Field], Error> {
        match self.list() {
            [] => Err(self.error(format!(
                "{} is an empty list; fill it or remove it",
                quote(&self.written_key)
            ))),
            items => Ok(items),
        }
    }

    /// A table.
    #[doc(hidden)]
    pub fn table(&self) -> Result<&Entry, Error> {
        match &self.content {
            Content::Table(entry) => Ok(entry),
            _ => Err(self.must_be("a table, such as { key = value }")),
        }
    }

    /// The index of the one of `choices` that the text names, in any letter case. `kind` is what
    /// they are, for the message: "algorithm".
    pub fn choice(&self, kind: &str, choices: &[&str]) -> Result<usize, Error> {
        let text = self.text()?;
        let folded = fold(text);
        let exact = choices.iter().position(|choice| *choice == text);
        exact
            .or_else(|| choices.iter().position(|choice| fold(choice) == folded))
            .ok_or_else(|| {
                self.error(format!(
                    "there is no {kind} {}; {}",
                    quote(text),
                    suggest(text, choices)
                ))
            })
    }

    /// The value of an algorithm's parameter.
    #[doc(hidden)]
    pub fn value(&self) -> Result<Value, Error> {
        match &self.content {
            Content::Text(text) => Ok(Value::Text(text.clone())),
            Content::Integer(_) => self.integer(i64::MIN..=i64::MAX).map(Value::Integer),
            Content::Number(_) => self.number().map(Value::Number),
            Content::Bool(truth) => Ok(Value::Bool(*truth)),
            Content::List(ends) => {
                if let [start, end] = &ends[..]
                    && let (Ok(start), Ok(end)) = (start.number(), end.number())
                {
                    return Ok(Value::Ramp(start, end));
                }
                Err(self.error(format!(
                    "{} takes one value; to try several, write `sweep = {{ {} = [...] }}` in [[algorithms]]",
                    quote(&self.written_key),
                    self.key.escape_debug()
                )))
            }
            _ => Err(self.must_be("a number, text, true or false")),
        }
    }

    /// The value as JSON, whose objects have sorted keys.
    #[doc(hidden)]
    pub fn json(&self) -> Result<serde_json::Value, Error> {
        Ok(match &self.content {
            Content::Text(text) | Content::Date(text) => text.as_str().into(),
            Content::Integer(_) => self.integer(i64::MIN..=i64::MAX)?.into(),
            Content::Number(_) => self.number()?.into(),
            Content::Bool(truth) => (*truth).into(),
            Content::List(items) => items.iter().map(Self::json).collect::<Result<_, _>>()?,
            Content::Table(entry) => {
                let mut fields: Vec<_> = entry.fields().iter().collect();
                fields.sort_by_key(|field| field.written_key());
                let pairs = fields
                    .iter()
                    .map(|field| Ok((field.written_key.clone(), field.json()?)));
                serde_json::Value::Object(pairs.collect::<Result<_, Error>>()?)
            }
        })
    }
}
