//! TOML text to [`Entry`]s.

use std::collections::HashMap;
use std::sync::Arc;

use crate::text::quote;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::field::Content;
use super::{Entry, Field, MAX_BYTES, MAX_NAME_CHARS, Place, fold, spaces};
use crate::Error;

impl Entry {
    /// Parses the text of a campaign file. `file` is its name in messages.
    #[doc(hidden)]
    pub fn parse(file: &str, text: &str) -> Result<Self, Error> {
        Self::parse_from(Some(file), text)
    }

    /// Without a `file`, messages give no place.
    pub(super) fn parse_from(file: Option<&str>, text: &str) -> Result<Self, Error> {
        if text.len() > MAX_BYTES {
            let message = format!("a campaign file may have {} MiB at most", MAX_BYTES >> 20);
            return Err(Error::in_file(file.unwrap_or("the campaign"), message));
        }
        let text = normalise(text);
        let line_ends = text.match_indices('\n').map(|(at, _)| at).collect();
        let parser = Parser {
            file: file.map(Arc::from),
            line_ends,
        };
        let table = DeTable::parse(&text).map_err(|error| {
            let at = error
                .span()
                .map_or(0, |span| span.start)
                .min(text.trim_end().len());
            let place = parser.place(at);
            let line = text.lines().nth(place.line - 1).unwrap_or_default().trim();
            let fault = error.message().replace('\n', "; ");
            place.error(format!(
                "{} is not valid TOML: {fault}{}",
                quote(line),
                hint(line)
            ))
        })?;
        parser.entry(parser.place(0), "the campaign".to_owned(), table.get_ref())
    }
}

/// The text with no byte-order mark, LF line ends and plain spaces, so that it is the same however
/// it was saved or pasted.
#[doc(hidden)]
pub fn normalise(text: &str) -> String {
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}');
    spaces::make_plain(&text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// The likely cause of a syntax error that the parser's message does not explain.
fn hint(line: &str) -> &'static str {
    let value = line.split_once('=').map_or("", |(_, value)| value.trim());
    if line.contains(['\u{201c}', '\u{201d}', '\u{2018}', '\u{2019}']) {
        ". Replace the curly quotes with straight ones"
    } else if value.starts_with('"') && value.contains('\\') {
        ". Write a path with / or in single quotes"
    } else if ["True", "False", "TRUE", "FALSE"]
        .iter()
        .any(|word| value.contains(word))
    {
        ". Write true and false in lower case"
    } else if value
        .as_bytes()
        .windows(3)
        .any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit())
    {
        ". Write numbers as 10000 or 10_000, and decimals with a point"
    } else {
        ""
    }
}

struct Parser {
    file: Option<Arc<str>>,
    line_ends: Vec<usize>,
}

impl Parser {
    fn place(&self, offset: usize) -> Place {
        Place {
            file: self.file.clone(),
            line: self.line_ends.partition_point(|&end| end < offset) + 1,
        }
    }

    fn entry(&self, place: Place, title: String, table: &DeTable<'_>) -> Result<Entry, Error> {
        let mut pairs: Vec<_> = table.iter().collect();
        pairs.sort_by_key(|(key, _)| key.span().start);
        let mut lines = HashMap::new();
        let mut fields = Vec::new();
        for (key, value) in pairs {
            let field = self.field(key.get_ref(), value, false)?;
            if let Some(line) = lines.insert(field.key.clone(), field.line()) {
                let key = quote(key.get_ref());
                return Err(field.error(format!(
                    "{key} is also on line {line}, spelled another way; use one spelling"
                )));
            }
            fields.push(field);
        }
        Ok(Entry {
            place,
            title,
            fields,
        })
    }

    fn field(
        &self,
        key: &str,
        value: &Spanned<DeValue<'_>>,
        in_list: bool,
    ) -> Result<Field, Error> {
        let place = self.place(value.span().start);
        // Each item of a list holds a copy of its key.
        if key.len() > MAX_NAME_CHARS {
            return Err(place.error(format!("the key {} is too long", quote(key))));
        }
        let too_large = || place.error(format!("the value of {} is too large", quote(key)));
        let content = match value.get_ref() {
            DeValue::String(text) => Content::Text(text.to_string()),
            DeValue::Datetime(date) => Content::Date(date.to_string()),
            DeValue::Boolean(truth) => Content::Bool(*truth),
            DeValue::Integer(digits) => Content::Integer(
                i128::from_str_radix(digits.as_str(), digits.radix()).map_err(|_| too_large())?,
            ),
            DeValue::Float(digits) => {
                Content::Number(digits.as_str().parse().map_err(|_| too_large())?)
            }
            DeValue::Array(items) => Content::List(
                items
                    .iter()
                    .map(|item| self.field(key, item, true))
                    .collect::<Result<_, _>>()?,
            ),
            DeValue::Table(table) => {
                let title = if in_list {
                    format!("this entry of {}", quote(key))
                } else {
                    quote(key)
                };
                Content::Table(self.entry(place.clone(), title, table)?)
            }
        };
        Ok(Field {
            place,
            key: fold(key),
            written_key: key.to_owned(),
            content,
        })
    }
}
