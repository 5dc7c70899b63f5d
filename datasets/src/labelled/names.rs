//! What the columns are called, and which of them the user's keys mean.

use std::collections::HashMap;

use super::{LabelledOptions, Roles};
use crate::table::key;
use crate::table::sheet::Sheet;
use crate::{Error, text};

pub(super) struct Columns<'a> {
    pub file: &'a str,
    headings: Option<&'a [String]>,
    /// No two are the same.
    names: Vec<String>,
    by_name: HashMap<String, usize>,
}

impl<'a> Columns<'a> {
    pub fn new(file: &'a str, sheet: &'a Sheet, notices: &mut Vec<String>) -> Self {
        let headings = sheet.headings.as_deref();
        let mut uses: HashMap<&str, usize> = HashMap::new();
        (headings.into_iter().flatten()).for_each(|it| *uses.entry(it).or_default() += 1);
        let (mut by_name, mut renamed) = (HashMap::new(), Vec::new());
        let name = |at: usize| {
            let number = at + 1;
            let mut name = match headings.map(|all| all[at].as_str()) {
                None => number.to_string(),
                Some("") => format!("column {number}"),
                Some(shared) if uses[shared] > 1 => {
                    renamed.push(at);
                    format!("{shared} (column {number})")
                }
                Some(heading) => heading.to_owned(),
            };
            while by_name.contains_key(&name) {
                name = format!("{name} (column {number})");
            }
            by_name.insert(name.clone(), at);
            name
        };
        let names: Vec<String> = (0..sheet.width).map(name).collect();
        if !renamed.is_empty() {
            let list = text::list(renamed.iter().map(|&at| names[at].as_str()));
            notices.push(format!("columns that share a heading are called {list}"));
        }
        Self {
            file,
            headings,
            names,
            by_name,
        }
    }

    pub fn name(&self, column: usize) -> &str {
        &self.names[column]
    }

    pub fn heading(&self, column: usize) -> Option<&str> {
        self.headings.map(|all| all[column].as_str())
    }

    /// As a sentence has it.
    pub fn called(&self, column: usize) -> String {
        match self.heading(column) {
            None | Some("") => format!("column {}", column + 1),
            Some(_) => text::quote(self.name(column)),
        }
    }

    /// By its name, by that in another spelling, or by its number.
    fn find(&self, setting: &'static str, wanted: &str) -> Result<usize, Error> {
        if let Some(&at) = self.by_name.get(wanted) {
            return Ok(at);
        }
        let (width, loose) = (self.names.len(), key(wanted));
        let number = wanted.parse::<usize>().ok();
        let is_alike = |&at: &usize| {
            wanted.parse::<f64>().is_err() && self.heading(at).is_some_and(|it| key(it) == loose)
        };
        let alike: Vec<usize> = (0..width).filter(is_alike).collect();
        let fault = match (&alike[..], number) {
            (&[only], _) => return Ok(only),
            ([], Some(number)) if (1..=width).contains(&number) => return Ok(number - 1),
            ([], _) if self.headings.is_none() => format!(
                "there is no column {}; the table has no header, so name one by its number, from 1 to {width}",
                text::quote(wanted)
            ),
            ([], _) => {
                let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
                text::unknown("column", wanted, &names)
            }
            (several, _) => format!(
                "{} could be {}; name one of them",
                text::quote(wanted),
                text::list(several.iter().map(|&at| self.name(at)))
            ),
        };
        Err(Error::in_file(self.file, fault).for_key(setting))
    }

    fn misused(&self, setting: &'static str, column: usize, role: &str) -> Error {
        let fault = format!("`{setting}` names {}, which is {role}", self.called(column));
        Error::in_file(self.file, fault).for_key(setting)
    }

    pub fn roles(&self, options: &LabelledOptions) -> Result<Roles, Error> {
        let find = |setting, wanted: &Option<String>| {
            (wanted.as_ref().map(|it| self.find(setting, it))).transpose()
        };
        let (label, groups) = (
            find("label", &options.label)?,
            find("groups", &options.groups)?,
        );
        let mut is_left = vec![true; self.names.len()];
        for wanted in &options.ignore {
            is_left[self.find("ignore", wanted)?] = false;
        }
        match label {
            Some(at) if !is_left[at] => return Err(self.misused("ignore", at, "the target")),
            Some(at) if groups == label => return Err(self.misused("groups", at, "the target")),
            _ => groups.into_iter().for_each(|at| is_left[at] = false),
        }
        let mut features: Vec<usize> = (0..is_left.len()).filter(|&at| is_left[at]).collect();
        let label = label
            .or(features.last().copied())
            .filter(|_| features.len() > 1);
        let label =
            label.ok_or_else(|| Error::in_file(self.file, "no column is left to be a feature"))?;
        features.retain(|&at| at != label);
        Ok(Roles {
            features,
            label,
            groups,
        })
    }

    /// The places among the features of the columns that a key names, in rising order.
    pub fn features(
        &self,
        setting: &'static str,
        wanted: &[String],
        roles: &Roles,
    ) -> Result<Vec<usize>, Error> {
        let place = |name: &String| {
            let column = self.find(setting, name)?;
            let role = if column == roles.label {
                "the target"
            } else {
                "no feature"
            };
            (roles.features.binary_search(&column)).map_err(|_| self.misused(setting, column, role))
        };
        let mut places = wanted.iter().map(place).collect::<Result<Vec<_>, _>>()?;
        places.sort_unstable();
        places.dedup();
        Ok(places)
    }
}
