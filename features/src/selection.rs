//! The problem of choosing features on one split of a table.

use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use volery_engine::{Bits, Direction, Error, Problem, ProblemSpec, Repairer, Rng};
use volery_engine::{Score, Scorer, Search, Solver, Stop, instruction_set};

use crate::interval::Sample;
use crate::loss::{self, Loss};
use crate::neighbours::{Neighbours, Space, Vectors};
use crate::rules::Rules;
use crate::search::explore;
use crate::{Dataset, Interval, Protocol, Split, relevance};

/// The kind of its specs.
pub const KIND: &str = "features";
/// What a run may spend on the errors that it remembers.
const MEMORY_BYTES: usize = 16 << 20;

/// All that a spec holds. A change to its layout needs a higher revision of the family.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Question {
    /// The table.
    pub data: Dataset,
    /// How its subsets are scored.
    pub protocol: Protocol,
}

impl Question {
    /// The bytes that are stored and sent.
    pub fn spec(&self) -> ProblemSpec {
        ProblemSpec::new(KIND, self)
    }

    /// Checks it, and gives the problem of the first run of a campaign with this seed.
    pub fn first_run(self, seed: u64) -> Result<Selection, Error> {
        self.data.check()?;
        self.protocol.check(&self.data)?;
        let split = Split::new(&self.data, &self.protocol, seed, 1);
        if split.folds.len() < 2 {
            return Err(Error::new(
                "cross-validation needs two groups or folds, and there is one",
            ));
        }
        let largest = split.folds.iter().map(Vec::len).max().unwrap_or(0);
        let (left, wanted) = (split.search_rows() - largest, self.protocol.neighbours);
        if left < wanted {
            return Err(Error::new(format!(
                "a fold would be predicted from only {left} of the {} rows, which is too few for \
                 {wanted} neighbours; add rows, or lower `neighbours`",
                self.data.rows()
            )));
        }
        Selection::new(Arc::new(self), split)
    }
}

/// A question on one split. Its score never reads the test part.
pub struct Selection {
    question: Arc<Question>,
    split: Split,
    pub(crate) neighbours: Neighbours,
    pub(crate) rules: Rules,
    loss: Loss,
}

/// How a subset does on the test part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Assessment {
    /// Its error.
    pub chosen: Interval,
    /// That of all the features.
    pub all_features: Interval,
    /// That of always giving the search's commonest class, or its mean.
    pub guess: Interval,
    /// Its error less that of all the features.
    pub against_all_features: Interval,
    /// Its error less that of the guess.
    pub against_guess: Interval,
}

impl Selection {
    fn new(question: Arc<Question>, split: Split) -> Result<Self, Error> {
        let Question { data, protocol } = &*question;
        let space = Space::new(data, &split, protocol.scaling);
        let loss = Loss::new(&space, &space.folds, protocol.balanced);
        let mut varying = Bits::zeros(data.features.len());
        for (at, column) in space.columns.iter().enumerate() {
            varying.set(at, column.levels > 1);
        }
        Ok(Self {
            rules: Rules::new(protocol, varying, Some(loss.ceiling()))?,
            neighbours: Neighbours {
                space,
                count: protocol.neighbours,
                vectors: Vectors::named(instruction_set().unwrap_or("scalar")),
                threads: 1,
            },
            loss,
            split,
            question,
        })
    }

    /// The same question on the split of another run.
    pub fn of_run(&self, seed: u64, run: u32) -> Self {
        let split = Split::new(&self.question.data, &self.question.protocol, seed, run);
        Self::new(Arc::clone(&self.question), split)
            .expect("the rules were checked on another split")
    }

    /// Lets this many threads share each evaluation of a large table. Results stay the same.
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.neighbours.threads = threads;
        self
    }

    /// The table and the protocol.
    pub fn question(&self) -> &Question {
        &self.question
    }

    /// Its folds and its test part.
    pub fn split(&self) -> &Split {
        &self.split
    }

    /// A budget of some seconds' work. It follows from the table's size alone, so results repeat.
    pub fn usual_evaluations(&self) -> u64 {
        let (rows, features) = (self.split.search_rows() as u64, self.bits() as u64);
        let work = rows * (rows * (features + 16) / 60 + 2 * features + 200);
        (30_000_000_000 / work).clamp(200, 20_000)
    }

    /// The subset that leaves nothing out.
    pub fn all_features(&self) -> Bits {
        let mut bits = Bits::zeros(self.bits());
        (0..bits.len()).for_each(|at| bits.set(at, true));
        bits
    }

    /// The fitness of this many features with this error, whatever the limit on them.
    pub fn fitness(&self, error: f64, features: usize) -> f64 {
        self.rules.fitness(error, features)
    }

    /// The error that the search lowers, and that therefore flatters what it finds.
    pub fn cv_error(&self, features: &Bits) -> f64 {
        self.loss.error(&self.neighbours.cross_validate(features))
    }

    /// The error on the test part, if there is one.
    pub fn test_error(&self, features: &Bits) -> Option<f64> {
        Some(self.test_loss()?.error(&self.neighbours.test(features)))
    }

    /// That of a prediction without features.
    pub fn test_error_of_guess(&self) -> Option<f64> {
        Some(self.test_loss()?.error(&self.guesses()))
    }

    /// The errors on the test part with their uncertainty, if there is one.
    pub fn assess(&self, features: &Bits) -> Option<Assessment> {
        let (loss, data) = (self.test_loss()?, &self.question.data);
        let group = |&row: &u32| data.groups.as_ref().map_or(row, |all| all[row as usize]);
        let sample = Sample {
            weights: loss.weights().collect(),
            groups: self.split.test.iter().map(group).collect(),
            has_classes: data.target.classes().is_some(),
        };
        let predictions = [
            self.neighbours.test(features),
            self.neighbours.test(&self.all_features()),
            self.guesses(),
        ];
        let [chosen, all, guess] =
            predictions.map(|it| (loss.error(&it), loss.of_rows(&it).collect::<Vec<_>>()));
        let against =
            |other: &(f64, Vec<f64>)| sample.difference(chosen.0 - other.0, &chosen.1, &other.1);
        Some(Assessment {
            chosen: sample.error(chosen.0, &chosen.1),
            all_features: sample.error(all.0, &all.1),
            guess: sample.error(guess.0, &guess.1),
            against_all_features: against(&all),
            against_guess: against(&guess),
        })
    }

    fn test_loss(&self) -> Option<Loss> {
        let space = &self.neighbours.space;
        let (part, balanced) = (
            std::slice::from_ref(&space.test),
            self.question.protocol.balanced,
        );
        (!space.test.is_empty()).then(|| Loss::new(space, part, balanced))
    }

    fn guesses(&self) -> Vec<f64> {
        vec![loss::guess(&self.neighbours.space); self.split.test.len()]
    }

    fn score_by(&self, bits: &Bits, error: impl FnOnce(&Bits) -> f64) -> Score {
        let Ok(score) = (self.rules).score(bits, |chosen| Ok::<_, Infallible>(error(chosen)));
        score
    }
}

impl Problem for Selection {
    fn bits(&self) -> usize {
        self.rules.keep.len()
    }

    fn direction(&self) -> Direction {
        Direction::Minimise
    }

    fn score(&self, bits: &Bits) -> Score {
        self.score_by(bits, |chosen| self.cv_error(chosen))
    }

    fn scorer(&self) -> Box<dyn Scorer + '_> {
        Box::new(Remembering::new(self))
    }

    fn rescores_best(&self) -> bool {
        false
    }

    fn repairer(&self) -> Option<&dyn Repairer> {
        self.rules.is_constrained.then_some(&self.rules)
    }

    fn solver(&self) -> Option<&dyn Solver> {
        Some(self)
    }

    fn for_run(&self, seed: u64, run: u32) -> Option<Box<dyn Problem>> {
        Some(Box::new(self.of_run(seed, run)))
    }

    fn normalise(&self, bits: &mut Bits) {
        self.rules.add_kept(bits);
    }
}

impl Solver for Selection {
    fn search(&self, search: &mut Search<'_>) -> Result<(), Stop> {
        let ranking = relevance::ranking(&self.neighbours.space);
        // Many leaders together would fit the very noise that ranked them.
        explore(
            &self.rules,
            ranking,
            self.split.search_rows().isqrt(),
            search,
        )
    }
}

/// A swarm that has converged asks for the same subsets again and again.
pub(crate) struct Remembering<'a> {
    pub selection: &'a Selection,
    errors: HashMap<Box<[u64]>, f64>,
}

impl<'a> Remembering<'a> {
    pub fn new(selection: &'a Selection) -> Self {
        let errors = HashMap::new();
        Self { selection, errors }
    }

    pub fn error(&mut self, chosen: &Bits) -> f64 {
        if self.errors.len() * (size_of_val(chosen.words()) + 64) > MEMORY_BYTES {
            self.errors.clear();
        }
        let known = self.errors.entry(chosen.words().into());
        *known.or_insert_with(|| self.selection.cv_error(chosen))
    }
}

impl Scorer for Remembering<'_> {
    fn score(&mut self, bits: &Bits, _: &mut Rng) -> Score {
        self.selection.score_by(bits, |chosen| self.error(chosen))
    }
}
