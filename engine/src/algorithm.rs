//! What the engine needs to know of an algorithm.

use std::fmt;
use std::ops::RangeInclusive;

use crate::names::intern;
use crate::pareto::MAX_OBJECTIVES;
use crate::{Error, Handling, Parameter, Problem, Search, Settings, Stop, Value};

/// A search method. One instance serves many runs at once.
pub trait Algorithm: Send + Sync {
    /// Its name, origin and parameters.
    fn describe(&self) -> Description;

    /// Refuses, before any run, settings or a problem that it cannot work with.
    ///
    /// # Errors
    /// With the reason, for the user.
    fn check(&self, _settings: &Settings, _problem: &dyn Problem) -> Result<(), Error> {
        Ok(())
    }

    /// Searches until `search` says to stop, or there is nothing left to try.
    ///
    /// # Errors
    /// [`Stop`], passed up from `search` with `?`. That is the usual way for a run to end.
    fn run(&self, settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop>;
}

/// How closely an algorithm is known to follow its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fidelity {
    /// Follows its authors' own description. The notes name any gap that had to be filled.
    Checked,
    /// Rebuilt from second-hand accounts, so it may differ from what its authors ran.
    Reconstruction,
    /// Claims to follow no publication.
    Original,
}

impl fmt::Display for Fidelity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Checked => "checked against its authors' description",
            Self::Reconstruction => "reconstruction",
            Self::Original => "original",
        })
    }
}

/// An algorithm as `volery list algorithms` shows it, and as campaigns are checked against it.
///
/// Its texts may be made at run time. Each distinct one is then kept until the program ends.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Description {
    /// Its name in a campaign file, in lower case.
    pub name: &'static str,
    /// Its name in full.
    pub title: &'static str,
    /// The paper that it comes from.
    pub source: &'static str,
    /// That paper's DOI, from `10.` on. It is empty if none is known.
    pub doi: &'static str,
    /// How closely it is known to follow that paper.
    pub fidelity: Fidelity,
    /// Choices made where the paper is silent or misprinted.
    pub notes: Vec<&'static str>,
    /// Raised whenever its results change, so that older ones are not reused.
    pub revision: u32,
    /// Its own parameters, then those of constraint handling.
    pub parameters: Vec<Parameter>,
    /// Whether it hands a problem to its own [`Solver`](crate::Solver), whose revision then counts.
    pub(crate) uses_solvers: bool,
    /// Whether it scores each generation in one batch, with no change to its settings.
    #[doc(hidden)]
    pub scores_generations: bool,
    /// The numbers of objectives that it can work with.
    pub objectives: RangeInclusive<usize>,
}

const HANDLING_PARAMETERS: usize = 4;

impl Description {
    /// An original algorithm at revision 1, under the feasibility rules.
    pub fn new(name: &str, title: &str) -> Self {
        let mut parameters = vec![Handling::Feasibility.parameter()];
        parameters.extend(Handling::tuning_parameters());
        let (source, fidelity) = ("", Fidelity::Original);
        Self {
            name: intern(name),
            title: intern(title),
            source,
            doi: "",
            fidelity,
            notes: Vec::new(),
            revision: 1,
            parameters,
            uses_solvers: false,
            scores_generations: false,
            objectives: 1..=1,
        }
    }

    /// Names its paper.
    #[must_use]
    pub fn source(self, source: &str, fidelity: Fidelity) -> Self {
        Self {
            source: intern(source),
            fidelity,
            ..self
        }
    }

    /// Gives its paper's DOI, from `10.` on.
    #[must_use]
    pub fn doi(self, doi: &str) -> Self {
        Self {
            doi: intern(doi),
            ..self
        }
    }

    /// Adds a note.
    #[must_use]
    pub fn note(mut self, note: &str) -> Self {
        self.notes.push(intern(note));
        self
    }

    /// Sets the revision.
    #[must_use]
    pub fn revision(self, revision: u32) -> Self {
        Self { revision, ..self }
    }

    /// Adds a parameter.
    #[must_use]
    pub fn parameter(mut self, parameter: Parameter) -> Self {
        let place = self.parameters.len().saturating_sub(HANDLING_PARAMETERS);
        self.parameters.insert(place, parameter);
        self
    }

    /// Adds several parameters.
    #[must_use]
    pub fn parameters(self, parameters: impl IntoIterator<Item = Parameter>) -> Self {
        parameters.into_iter().fold(self, Self::parameter)
    }

    /// Sets the default constraint handling.
    #[must_use]
    pub fn constraints(self, handling: Handling) -> Self {
        self.default("constraints", handling.name())
    }

    /// Makes it an algorithm for two objectives or more, which scores with [`Search::measure`]. It is
    /// then refused on problems with one.
    #[must_use]
    pub fn for_several_objectives(self) -> Self {
        Self {
            objectives: 2..=MAX_OBJECTIVES,
            ..self
        }
    }

    /// Refuses a problem with a number of objectives that it cannot work with.
    pub(crate) fn check_objectives(&self, problem: &dyn Problem) -> Result<(), Error> {
        let (name, count) = (self.name, problem.pareto().map_or(1, |it| it.goals().len()));
        let (least, most) = (self.objectives.start(), self.objectives.end());
        let own = match most {
            _ if self.objectives.contains(&count) => return Ok(()),
            1 => "one objective".to_owned(),
            _ => format!("{least} to {most} objectives"),
        };
        Err(Error::new(match count {
            1 => format!(
                "`{name}` is for {own}, and this problem has one; use another, such as `auto` or `ebpso`"
            ),
            _ => format!(
                "`{name}` is for {own}, and this problem has {count}; use `auto`, `nsga2`, `nsga3`, `moead` or `mobpso`"
            ),
        }))
    }

    /// Its name, followed by any setting that makes it another method than the one of that name.
    #[doc(hidden)]
    pub fn label(&self, settings: &Settings) -> String {
        let shown =
            (self.parameters.iter()).filter(|it| it.is_labelled && settings.is_changed(it.name));
        let shown = shown.filter_map(|it| Some(format!(" {}={}", it.name, settings.get(it.name)?)));
        self.name.to_owned() + &shown.collect::<String>()
    }

    /// Changes a default, for a variant that shares another algorithm's parameters.
    pub(crate) fn default(mut self, name: &str, value: impl Into<Value>) -> Self {
        let parameter = self
            .parameters
            .iter_mut()
            .find(|parameter| parameter.name == name);
        parameter
            .expect("a variant changes only parameters that it has")
            .default = value.into();
        self
    }
}
