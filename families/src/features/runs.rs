//! Scores each stored run on the test part of its own split.

use std::collections::BTreeMap;

use rayon::prelude::*;
use volery_engine::{Bits, Problem};
use volery_features::Selection;

use crate::{Error, Notes, Solved, StoredRun};

/// A table and the runs on it.
pub(super) struct Tested<'a> {
    pub name: &'a str,
    pub features: Vec<String>,
    pub has_classes: bool,
    pub is_balanced: bool,
    /// By algorithm, and then by run.
    pub runs: Vec<Run>,
    /// By the campaign's seed and the run's number.
    pub splits: BTreeMap<(u64, u32), Baseline>,
}

pub(super) struct Run {
    pub stored: StoredRun,
    pub scores: Scores,
}

/// Of one subset on one split.
#[derive(Clone, Copy)]
pub(super) struct Scores {
    pub features: usize,
    pub fitness: f64,
    pub cv_error: f64,
    pub test_error: Option<f64>,
}

/// What one split gives without a search.
pub(super) struct Baseline {
    pub all_features: Scores,
    pub error_of_guess: Option<f64>,
    pub test_rows: usize,
    pub search_rows: usize,
}

impl<'a> Tested<'a> {
    pub fn new(instance: &Solved<'a>) -> Result<Self, Error> {
        let (first, stored) = (super::first_run(instance.spec)?, instance.runs());
        if stored.iter().any(|run| run.bits.len() != first.bits()) {
            return Err(Error::new("a stored solution does not fit its table"));
        }
        let mut by_split: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (at, run) in stored.into_iter().enumerate() {
            by_split
                .entry((run.seed, run.run))
                .or_default()
                .push((at, run));
        }
        let on_split = |(key, runs): ((u64, u32), Vec<(usize, StoredRun)>)| {
            let own = first.of_run(key.0, key.1);
            let baseline = Baseline {
                all_features: Scores::of(&own, &own.all_features()),
                error_of_guess: own.test_error_of_guess(),
                test_rows: own.split().test.len(),
                search_rows: own.split().search_rows(),
            };
            let score = |(at, stored): (usize, StoredRun)| {
                let scores = Scores::of(&own, &stored.bits);
                (at, Run { stored, scores })
            };
            (
                (key, baseline),
                runs.into_iter().map(score).collect::<Vec<_>>(),
            )
        };
        let (splits, runs): (BTreeMap<_, _>, Vec<_>) =
            by_split.into_par_iter().map(on_split).unzip();
        let mut runs: Vec<(usize, Run)> = runs.into_iter().flatten().collect();
        runs.sort_unstable_by_key(|&(at, _)| at);
        Ok(Self {
            name: instance.name,
            features: super::names(Notes::decode(instance.details).as_ref(), first.bits()),
            has_classes: first.question().data.target.classes().is_some(),
            is_balanced: first.question().protocol.balanced,
            runs: runs.into_iter().map(|(_, run)| run).collect(),
            splits,
        })
    }

    /// The runs of each algorithm that has some.
    pub fn by_algorithm(&self) -> impl Iterator<Item = &[Run]> {
        (self.runs).chunk_by(|a, b| a.stored.algorithm == b.stored.algorithm)
    }

    pub fn baseline(&self, run: &Run) -> &Baseline {
        &self.splits[&(run.stored.seed, run.stored.run)]
    }
}

impl Scores {
    fn of(selection: &Selection, bits: &Bits) -> Self {
        let (features, cv_error) = (bits.count_ones(), selection.cv_error(bits));
        Self {
            features,
            fitness: selection.fitness(cv_error, features),
            cv_error,
            test_error: selection.test_error(bits),
        }
    }
}

/// An error as an accuracy in per cent.
pub(super) fn accuracy(error: f64) -> f64 {
    100.0 * (1.0 - error)
}
