//! A campaign file as tables and values that know their lines, so that every error can name one.

mod field;
mod parse;
mod spaces;
mod values;

use std::fmt::Display;
use std::sync::Arc;

use crate::table::TableOptions;
use crate::text::quote;

pub use field::Field;
#[doc(hidden)]
pub use parse::normalise;
pub use values::Values;

use crate::Error;

/// Bytes of text in a campaign file.
#[doc(hidden)]
pub const MAX_BYTES: usize = 1 << 20;
/// Characters in a name, label or key.
#[doc(hidden)]
pub const MAX_NAME_CHARS: usize = 200;
/// The keys that the campaign and each of its entries may have. The planner reads them.
#[doc(hidden)]
pub const RUN_KEYS: [&str; 3] = ["runs", "budget", "target"];

/// A place in a file.
#[derive(Debug, Clone)]
struct Place {
    /// Absent where the keys came from [`Values`], whose lines nobody has seen.
    file: Option<Arc<str>>,
    line: usize,
}

impl Place {
    fn error(&self, message: impl Display) -> Error {
        match &self.file {
            Some(file) => Error::at_line(file, self.line, message.to_string()),
            None => Error::new(message.to_string()),
        }
    }
}

/// A table: the whole file, a `[[problems]]` entry, or an inline table.
#[derive(Debug, Clone)]
pub struct Entry {
    place: Place,
    /// How messages refer to it.
    title: String,
    fields: Vec<Field>,
}

impl Entry {
    /// The keys with their values, in the order of the file.
    #[doc(hidden)]
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The value of `key`, which is in lower case with underscores, however the file spells it.
    pub fn get(&self, key: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.key() == key)
    }

    /// The value of `key` as `read` gives it, as in `entry.optional("name", Field::text)`.
    pub fn optional<'a, T>(
        &'a self,
        key: &str,
        read: impl FnOnce(&'a Field) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.get(key).map(read).transpose()
    }

    /// The value of a key that must be there. `example` is a value for the message.
    pub fn require(&self, key: &str, example: &str) -> Result<&Field, Error> {
        self.get(key).ok_or_else(|| {
            self.error(format!(
                "{} has no `{key}`; add `{key} = {example}`",
                self.title
            ))
        })
    }

    /// The tables under `key`, as `[[key]]` or a list of inline tables gives them.
    #[doc(hidden)]
    pub fn tables(&self, key: &str) -> Result<Vec<&Entry>, Error> {
        self.get(key)
            .map_or(&[][..], Field::list)
            .iter()
            .map(Field::table)
            .collect()
    }

    /// Refuses every key but these, with the nearest spelling.
    #[doc(hidden)]
    pub fn allow(&self, keys: &[&str]) -> Result<(), Error> {
        match self
            .fields
            .iter()
            .find(|field| !keys.contains(&field.key()))
        {
            Some(field) => Err(field.error(format!(
                "{} has no key {}; {}",
                self.title,
                quote(field.written_key()),
                suggest(field.key(), keys)
            ))),
            None => Ok(()),
        }
    }

    /// An error from reading data, on the line of the key that it blames, or else of `key`.
    #[doc(hidden)]
    pub fn blame(&self, key: &str, error: &Error) -> Error {
        if (self.place.file.as_deref())
            .is_none_or(|file| error.file() == Some(file) && error.line().is_some())
        {
            return error.clone();
        }
        match error.key().and_then(|key| self.get(key)).or(self.get(key)) {
            Some(field) => field.error(error),
            None => self.error(error),
        }
    }

    /// `decimal`, `date_order` and `sheet`, which settle what a table leaves open.
    #[doc(hidden)]
    pub fn table_options(&self) -> Result<TableOptions, Error> {
        Ok(TableOptions {
            decimal: self.optional("decimal", |field| field.parsed(str::parse))?,
            date_order: self.optional("date_order", |field| field.parsed(str::parse))?,
            sheet: self.optional("sheet", Field::name)?,
        })
    }

    /// The fields that have none of these keys.
    #[doc(hidden)]
    pub fn all_but(&self, keys: &[&str]) -> Vec<&Field> {
        let others = self.fields.iter().filter(|it| !keys.contains(&it.key()));
        others.collect()
    }

    /// The line on which the table starts.
    #[doc(hidden)]
    pub fn line(&self) -> usize {
        self.place.line
    }

    /// An error at the start of the table.
    pub fn error(&self, message: impl Display) -> Error {
        self.place.error(message)
    }
}

/// What to say after an unknown word: the nearest spelling, if one is near, and the choices.
#[doc(hidden)]
pub fn suggest(word: &str, choices: &[&str]) -> String {
    const SHOWN: usize = 30;
    let mut list = choices
        .iter()
        .take(SHOWN)
        .map(|choice| quote(choice))
        .collect::<Vec<_>>()
        .join(", ");
    if choices.len() > SHOWN {
        list = format!("{list} and {} more", choices.len() - SHOWN);
    }
    let word: String = word.chars().take(MAX_NAME_CHARS).collect();
    match volery_engine::nearest(&word, choices.iter().copied()) {
        _ if choices.is_empty() => "there are none".to_owned(),
        Some(near) if choices.len() == 1 => format!("did you mean {}?", quote(near)),
        Some(near) => format!("did you mean {}? The choices are {list}", quote(near)),
        None => format!("the choices are {list}"),
    }
}

/// A name or key with its letter case, and the choice of `-` or `_`, taken out.
#[doc(hidden)]
pub fn fold(name: &str) -> String {
    name.trim().to_lowercase().replace('-', "_")
}

/// What to do about an unknown name, if it has the form of a Python import path.
#[doc(hidden)]
pub fn import_advice(name: &str) -> Option<String> {
    let (module, _) = name.split_once(':')?;
    Some(format!(
        "no imported Python module offers {}; it must stand at the top of its module with a `version`, \
         and the module must be named with {}",
        quote(name),
        quote(&format!("--import {module}"))
    ))
}

/// Refuses a name that could not stand on one line of a table.
#[doc(hidden)]
pub fn check_name(name: &str) -> Result<(), String> {
    let steers_terminals =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if name.trim().is_empty() {
        Err("a name must not be empty".to_owned())
    } else if name.chars().count() > MAX_NAME_CHARS {
        Err(format!(
            "the name {} has more than {MAX_NAME_CHARS} characters",
            quote(name)
        ))
    } else if name.contains(steers_terminals) {
        Err(format!("the name {} has a control character", quote(name)))
    } else {
        Ok(())
    }
}
