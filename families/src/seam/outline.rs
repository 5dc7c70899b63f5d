//! What a family says of itself.

use volery_engine::{Kinds, Revisions};

/// A family as `volery list families` shows it, and as campaigns are checked against it.
///
/// A family that names no layout, suite or key is chosen by `kind = "NAME"`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outline {
    /// Its name, in lower case. It is also the kind of its specs.
    pub name: String,
    /// Its name in full.
    pub title: String,
    pub(super) kinds: Vec<String>,
    pub(super) revisions: Revisions,
    pub(super) method: Option<String>,
    pub(super) entrances: Vec<Entrance>,
}

/// One way for a campaign to ask for a family.
#[derive(Clone, Debug)]
pub(super) struct Entrance {
    pub way: Way,
    pub name: String,
    pub summary: String,
    /// The family's own keys that may stand beside it.
    pub keys: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    Suite,
    Layout,
    Kind,
    Key,
    List,
}

impl Entrance {
    pub fn new(way: Way, name: &str, summary: &str, keys: &[&str]) -> Self {
        Self {
            way,
            name: name.to_owned(),
            summary: summary.to_owned(),
            keys: keys.iter().map(|&key| key.to_owned()).collect(),
        }
    }

    /// As a campaign file has it.
    pub fn written(&self) -> String {
        let name = &self.name;
        match self.way {
            Way::Suite => format!("suite = \"{name}\""),
            Way::Layout => format!("format = \"{name}\""),
            Way::Kind => format!("kind = \"{name}\""),
            Way::Key => format!("{name} = ..."),
            Way::List => format!("[[{name}]]"),
        }
    }
}

impl Outline {
    /// A family at revision 1, on which `auto` uses a general method.
    pub fn new(name: &str, title: &str) -> Self {
        Self {
            name: name.to_owned(),
            title: title.to_owned(),
            kinds: vec![name.to_owned()],
            revisions: Revisions::FIRST,
            method: None,
            entrances: Vec::new(),
        }
    }

    /// For a family whose problems, and so their revisions, are in the engine.
    pub(crate) fn of_engine(name: &str, title: &str, kinds: Kinds) -> Self {
        Self {
            kinds: kinds.names.iter().map(|&kind| kind.to_owned()).collect(),
            revisions: kinds.revisions,
            ..Self::new(name, title)
        }
    }

    /// For a family whose specs have several kinds, of which none is its name.
    pub(crate) fn of_kinds(mut self, kinds: &[&str]) -> Self {
        self.kinds = kinds.iter().map(|&kind| kind.to_owned()).collect();
        self
    }

    /// Sets the revision of its problems. Raise it whenever a score or an ability changes, and every
    /// stored run on them is done again.
    #[must_use]
    pub fn revision(mut self, revision: u32) -> Self {
        self.revisions.problem = revision;
        self
    }

    /// Describes the best method that its problems [offer](volery_engine::Problem::solver), and sets
    /// the revision of `auto` on them. Raise it whenever that method changes, and only the runs of
    /// `auto` on this family are done again.
    ///
    /// Until then `auto`'s own revision holds, so a family with stored runs must start above that.
    #[must_use]
    pub fn best_method(mut self, summary: &str, revision: u32) -> Self {
        self.revisions.auto = Some(revision);
        self.method(summary)
    }

    pub(crate) fn method(mut self, summary: &str) -> Self {
        self.method = Some(summary.to_owned());
        self
    }

    /// Reads a `file` with `format = "NAME"`, and these keys beside it.
    #[must_use]
    pub fn layout(self, name: &str, summary: &str, keys: &[&str]) -> Self {
        self.with(Entrance::new(Way::Layout, name, summary, keys))
    }

    /// Reads `suite = "NAME"`, and these keys beside it.
    #[must_use]
    pub fn suite(self, name: &str, summary: &str, keys: &[&str]) -> Self {
        self.with(Entrance::new(Way::Suite, name, summary, keys))
    }

    /// Reads any `[[problems]]` entry that has the key `name`, and these keys beside it.
    #[must_use]
    pub fn key(self, name: &str, summary: &str, keys: &[&str]) -> Self {
        self.with(Entrance::new(Way::Key, name, summary, keys))
    }

    /// Reads the entries `[[NAME]]`, whose keys it checks itself.
    pub(crate) fn list(self, name: &str, summary: &str) -> Self {
        self.with(Entrance::new(Way::List, name, summary, &[]))
    }

    fn with(mut self, entrance: Entrance) -> Self {
        self.entrances.push(entrance);
        self
    }

    /// Its suites, with a summary of each.
    #[doc(hidden)]
    pub fn suites(&self) -> impl Iterator<Item = (&str, &str)> {
        let suites = self.entrances.iter().filter(|it| it.way == Way::Suite);
        suites.map(|it| (it.name.as_str(), it.summary.as_str()))
    }

    /// Its revisions, its best method and what it reads, as rows for a terminal.
    #[doc(hidden)]
    pub fn rows(&self) -> Vec<[String; 2]> {
        let method = match (&self.method, self.revisions.auto) {
            (Some(method), Some(revision)) => format!("{method} (revision {revision})"),
            _ => "a general method".to_owned(),
        };
        let mut rows = vec![
            ["revision".to_owned(), self.revisions.problem.to_string()],
            ["auto".to_owned(), method],
        ];
        rows.extend(
            self.entrances
                .iter()
                .map(|it| [it.written(), it.summary.clone()]),
        );
        rows
    }
}
