//! The public benchmark suites.

mod cec2005;
mod generator;
mod knapsacks;
mod quadratic;
mod sized;
mod uci;

pub use cec2005::parse_encoding;
pub use uci::uci_tables;
use volery_engine::Encoding;

use crate::downloads::{downloads, sha256};
use crate::table::key;
use crate::{Error, Instance, Sources, text};

/// A named collection of public instances.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Suite {
    /// The value of the `suite` key.
    pub name: &'static str,
    /// What it holds, in a line.
    pub summary: &'static str,
    /// Where its data comes from.
    pub origin: Origin,
}

/// Where a suite's data comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// The program generates it.
    BuiltIn,
    /// `volery data fetch` gets it, unless the data folder has it.
    Download,
    /// It has no public file, so the data folder must have it.
    DataFolder,
}

/// Which of a suite's instances to take, and in which form.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SuiteOptions {
    /// Names or papers' aliases, in any letter case, with `*` and `?`. All, if empty.
    pub instances: Vec<String>,
    /// The sizes of `max-ones` or `royal-road`, in bits.
    pub sizes: Vec<usize>,
    /// The number of variables of `cec2005`. By default 5 for F1-F14 and 10 for F15-F25.
    pub dimension: Option<usize>,
    /// The bits for each variable of `cec2005`, by default 15.
    pub bits_per_variable: Option<usize>,
    /// How `cec2005` reads those bits, by default as plain binary.
    pub encoding: Option<Encoding>,
}

const SUITES: [Suite; 14] = {
    const fn suite(name: &'static str, origin: Origin, summary: &'static str) -> Suite {
        Suite {
            name,
            summary,
            origin,
        }
    }
    [
        suite(
            "pisinger",
            Origin::BuiltIn,
            "0-1 knapsacks of 100 to 10,000 items (Pisinger 2005)",
        ),
        suite(
            "peng",
            Origin::BuiltIn,
            "0-1 knapsacks of 100 to 1,000 items (Peng et al.)",
        ),
        suite(
            "kreher",
            Origin::Download,
            "0-1 knapsacks of 8 to 24 items (Kreher and Stinson 1999)",
        ),
        suite(
            "low-dimensional",
            Origin::Download,
            "classic 0-1 knapsacks of 4 to 23 items",
        ),
        suite(
            "medium",
            Origin::DataFolder,
            "0-1 knapsacks of 30 to 75 items (Kulkarni and Shabir 2016)",
        ),
        suite(
            "chu-beasley",
            Origin::Download,
            "multidimensional knapsacks of 100 to 500 items (Chu and Beasley 1998)",
        ),
        suite(
            "sac94",
            Origin::Download,
            "small multidimensional knapsacks from the older literature (OR-Library)",
        ),
        suite(
            "gk",
            Origin::Download,
            "multidimensional knapsacks of 100 to 2,500 items (Glover and Kochenberger)",
        ),
        suite(
            "gset",
            Origin::Download,
            "MAX-CUT graphs of 800 to 20,000 nodes (Helmberg and Rendl 2000)",
        ),
        suite(
            "bqp",
            Origin::Download,
            "QUBO problems of 50 to 1,000 bits (Beasley 1998)",
        ),
        suite(
            "cec2005",
            Origin::Download,
            "real functions F1 to F25, encoded in bits (Suganthan et al. 2005)",
        ),
        suite(
            "max-ones",
            Origin::BuiltIn,
            "the number of ones, at any size",
        ),
        suite(
            "royal-road",
            Origin::BuiltIn,
            "the number of whole blocks of eight ones, at any size",
        ),
        suite(
            uci::SUITE,
            Origin::Download,
            "classification tables of 9 to 325 features, for feature selection (UCI)",
        ),
    ]
};

/// Every suite.
pub fn suites() -> &'static [Suite] {
    &SUITES
}

impl Suite {
    /// The names of the instances that it holds when none is chosen.
    pub fn instance_names(&self) -> Vec<String> {
        match self.name {
            "cec2005" => cec2005::names(),
            uci::SUITE => uci::listed().map(|(name, _)| name.to_owned()).collect(),
            "max-ones" | "royal-road" => sized::usual_names(self.name),
            "gset" | "bqp" => quadratic::of_suite(self.name)
                .map(|listed| listed.name.to_owned())
                .collect(),
            suite => knapsacks::of_suite(suite)
                .iter()
                .map(|listed| listed.names[0].to_owned())
                .collect(),
        }
    }

    /// Whether its data is at hand.
    pub fn is_available(&self, sources: &Sources) -> bool {
        let has = |path: &str| path.is_empty() || sources.locate_data(self.name, path).is_ok();
        match self.name {
            "cec2005" => has(cec2005::FOLDER),
            uci::SUITE => uci::listed().all(|(_, path)| has(path)),
            "gset" | "bqp" => quadratic::of_suite(self.name).all(|listed| has(&listed.file())),
            suite => knapsacks::of_suite(suite)
                .iter()
                .all(|listed| has(listed.file)),
        }
    }
}

impl SuiteOptions {
    /// These instances, in their usual form.
    pub fn choosing(instances: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            instances: instances.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }

    /// A setting that would be ignored is a mistake.
    fn check_apply_to(&self, suite: &str) -> Result<(), Error> {
        let settings = [
            (
                "sizes",
                !self.sizes.is_empty(),
                &["max-ones", "royal-road"][..],
            ),
            ("dimension", self.dimension.is_some(), &["cec2005"]),
            (
                "bits_per_variable",
                self.bits_per_variable.is_some(),
                &["cec2005"],
            ),
            ("encoding", self.encoding.is_some(), &["cec2005"]),
        ];
        match settings
            .into_iter()
            .find(|(_, is_set, owners)| *is_set && !owners.contains(&suite))
        {
            Some((key, _, owners)) => Err(Error::new(format!(
                "`{key}` is for `{}`, not for `{suite}`; remove it",
                owners.join("` and `")
            ))
            .for_key(key)),
            None => Ok(()),
        }
    }
}

/// Loads instances of a suite, each with its optimum or best known value.
pub fn load_suite(
    sources: &Sources,
    suite: &str,
    options: &SuiteOptions,
) -> Result<Vec<Instance>, Error> {
    let unknown = || {
        Error::new(text::unknown(
            "suite",
            suite,
            &SUITES.map(|suite| suite.name),
        ))
        .for_key("suite")
    };
    let suite = SUITES
        .iter()
        .find(|known| key(known.name) == key(suite))
        .ok_or_else(unknown)?
        .name;
    options.check_apply_to(suite)?;
    match suite {
        "cec2005" => cec2005::load(sources, options),
        uci::SUITE => uci::load(sources, &options.instances),
        "max-ones" | "royal-road" => sized::load(suite, options),
        "gset" | "bqp" => quadratic::load(sources, suite, &options.instances),
        _ => knapsacks::load(sources, suite, &options.instances),
    }
}

/// Git and editors change a file's line ends and encoding, and so its checksum.
fn is_published(file: &str, bytes: &[u8]) -> bool {
    let plain = || text::decode(bytes).replace("\r\n", "\n");
    (downloads().iter())
        .filter(|public| public.file == file)
        .any(|public| public.sha256 == sha256(bytes) || public.sha256 == sha256(plain().as_bytes()))
}

/// `key` is the one that reads any such file.
fn not_as_published(file: &str, name: &str, key: &str) -> Error {
    let message = format!(
        "the file differs from the published copy of `{name}`; get a fresh copy, or read this \
         one with the `{key}` key"
    );
    Error::in_file(file, message)
}

/// The suite and the name of the instance that a paper's table calls `name`, such as `KP21`.
pub fn published_name(name: &str) -> Option<(&'static str, String)> {
    let is_it = |known: &str| known.eq_ignore_ascii_case(name.trim());
    if let Some(listed) = knapsacks::LISTED
        .iter()
        .find(|listed| listed.names.iter().any(|known| is_it(known)))
    {
        return Some((listed.suite, listed.names[0].to_owned()));
    }
    let sized = |suite| {
        Some((suite, format!("{suite}-{}", sized::size_in(suite, name)?)))
            .filter(|(_, known)| is_it(known))
    };
    let function = || {
        Some((
            "cec2005",
            cec2005::names().into_iter().find(|known| is_it(known))?,
        ))
    };
    sized("max-ones")
        .or_else(|| sized("royal-road"))
        .or_else(function)
}

#[cfg(test)]
mod tests;
