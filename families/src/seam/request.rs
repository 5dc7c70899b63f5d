//! What a family is asked to read.

use volery_datasets::keys::Entry;
use volery_datasets::{Error, Sources, text};
use volery_engine::ProblemSpec;

use super::NamedProblem;

/// One entry of a campaign, or the flags of `volery solve`. It has no key that the family does not take.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub(super) entry: &'a Entry,
    pub(super) sources: &'a Sources,
    pub(super) chosen: &'a str,
    pub(super) kind: &'a str,
}

impl<'a> Request<'a> {
    /// The entry's keys, whose errors give their lines.
    pub fn keys(&self) -> &'a Entry {
        self.entry
    }

    /// The files that the campaign may name. On a coordinator, those are the uploaded ones.
    pub fn sources(&self) -> &'a Sources {
        self.sources
    }

    /// The layout, suite or key of the family's [`Outline`](crate::Outline) that chose it.
    pub fn chosen(&self) -> &'a str {
        self.chosen
    }

    /// The entry's `file`, as it is written.
    ///
    /// # Errors
    /// If there is none.
    pub fn path(&self) -> Result<&'a str, Error> {
        self.entry.require("file", "\"instance.txt\"")?.text()
    }

    /// The text of that file, from UTF-8, UTF-16 or Windows-1252, with `\n` at the end of each line.
    ///
    /// # Errors
    /// If it cannot be read, is too large, or is not text.
    pub fn text(&self) -> Result<String, Error> {
        let path = self.path()?;
        let bytes = self.sources.read(path)?;
        let text = text::decode_data(&self.sources.display(path), &bytes)?;
        Ok(text::lines(&text).flat_map(|line| [line, "\n"]).collect())
    }

    /// A fault on a line of that file, counted from 1.
    pub fn error_at(&self, line: usize, message: impl Into<String>) -> Error {
        Error::at_line(
            self.sources.display(self.path().unwrap_or_default()),
            line,
            message,
        )
    }

    /// The problem that the entry holds, named after its file, or else after what chose it.
    pub fn problem(&self, spec: ProblemSpec) -> NamedProblem {
        let stem = self.path().map(volery_datasets::file_stem);
        NamedProblem::new(&text::printable(stem.unwrap_or(self.chosen)), spec)
    }

    /// The entry's `parameters` as JSON and its `file` as bytes, in the order of `ProblemInput`.
    pub(super) fn unread(&self) -> Result<NamedProblem, Error> {
        let parameters = (self.entry).optional("parameters", |field| {
            field.table().and_then(|_| field.json())
        })?;
        let file = self.entry.optional("file", |field| {
            let read = self.sources.read(field.text()?);
            Ok(read.map_err(|error| field.error(error))?.into_owned())
        })?;
        let parameters = parameters.map_or("{}".to_owned(), |json| json.to_string());
        Ok(NamedProblem {
            origin: self.chosen.to_owned(),
            ..NamedProblem::new(
                self.chosen,
                ProblemSpec::new(self.kind, &(parameters, file)),
            )
        })
    }
}
