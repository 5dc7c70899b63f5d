//! One model of a table, rendered as HTML, LaTeX, Markdown or terminal text.

mod blocks;
mod html;
mod latex;
mod plain;

use crate::text::ABSENT;

/// A table whose first column names its rows. All text is plain; each renderer escapes it.
pub struct Table {
    pub caption: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<Entry>>,
    /// Rows that sum up the others.
    pub footer: Vec<Vec<Entry>>,
    pub layout: Layout,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Figures,
    /// The same names head the rows and the columns.
    Matrix,
    /// This many columns at the left hold words, and the rest figures.
    Words(usize),
}

#[derive(Clone, Default)]
pub struct Entry {
    pub text: String,
    /// A second figure, such as a deviation, set smaller or after the first.
    pub detail: Option<String>,
    pub tone: Tone,
    pub ornament: Ornament,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Tone {
    #[default]
    Plain,
    Best,
    Quiet,
    Win,
    Loss,
}

/// What only the page shows of an entry.
#[derive(Clone, Default)]
pub enum Ornament {
    #[default]
    None,
    /// An algorithm's marker, by its place in the palette.
    Marker(Option<usize>),
    /// A bar, filled to this share.
    Meter(f64),
    Tooltip(String),
}

impl Table {
    pub fn new<S: Into<String>>(
        caption: impl Into<String>,
        header: impl IntoIterator<Item = S>,
    ) -> Self {
        Self {
            caption: caption.into(),
            header: header.into_iter().map(Into::into).collect(),
            rows: Vec::new(),
            footer: Vec::new(),
            layout: Layout::Figures,
        }
    }

    /// The table without the columns in which no row has a figure.
    pub fn without_empty_columns(mut self) -> Self {
        for column in (1..self.header.len()).rev() {
            if self.rows.iter().all(|row| row[column].text == ABSENT) {
                self.header.remove(column);
                for row in self.rows.iter_mut().chain(&mut self.footer) {
                    row.remove(column);
                }
            }
        }
        self
    }

    fn holds_words(&self, column: usize) -> bool {
        column == 0 || matches!(self.layout, Layout::Words(columns) if column < columns)
    }
}

impl Entry {
    pub fn new(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }

    /// An entry for a figure that may not exist.
    pub fn optional(text: Option<String>) -> Self {
        text.map_or_else(|| Self::new(ABSENT).toned(Tone::Quiet), Self::new)
    }

    pub fn toned(self, tone: Tone) -> Self {
        Self { tone, ..self }
    }

    pub fn best_if(self, best: bool) -> Self {
        if best { self.toned(Tone::Best) } else { self }
    }

    pub fn detailed(self, detail: Option<String>) -> Self {
        Self { detail, ..self }
    }

    pub fn with(self, ornament: Ornament) -> Self {
        Self { ornament, ..self }
    }

    /// The text and its detail on one line.
    pub fn line(&self) -> String {
        match &self.detail {
            Some(detail) => format!("{} {detail}", self.text),
            None => self.text.clone(),
        }
    }
}
