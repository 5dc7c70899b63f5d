//! Predictions by the nearest neighbours, which are the same bits on every machine.

mod points;
mod shortlist;
mod space;
mod vote;

use std::sync::{Mutex, PoisonError};

use points::Points;
pub(crate) use shortlist::Vectors;
use shortlist::{BLOCK, Panel, Shortlist};
pub(crate) use space::Space;
use space::Subset;
use volery_engine::Bits;
use vote::Vote;

/// Pairs of rows times features that are worth a thread's start.
const WORK_OF_A_THREAD: usize = 20_000_000;

pub(crate) struct Neighbours {
    pub space: Space,
    pub count: usize,
    pub vectors: Vectors,
    /// How many may share one prediction. It changes only the time.
    pub threads: usize,
}

impl Neighbours {
    /// For each row of the search, from the rows of the other folds.
    pub fn cross_validate(&self, features: &Bits) -> Vec<f64> {
        let subset = Subset::new(&self.space, features.ones());
        let searched = self.searched(&subset);
        self.predict(&subset, &searched, &searched)
    }

    /// For each test row, from all the rows of the search.
    pub fn test(&self, features: &Bits) -> Vec<f64> {
        let (space, subset) = (&self.space, Subset::new(&self.space, features.ones()));
        let part = std::slice::from_ref(&space.test);
        let points = Points::new(space, &subset, part, space.folds.len());
        let tested = (Panel::new(space, &subset, &points.all), points);
        self.predict(&subset, &tested, &self.searched(&subset))
    }

    fn searched(&self, subset: &Subset) -> (Panel, Points) {
        let points = Points::new(&self.space, subset, &self.space.folds, 0);
        (Panel::new(&self.space, subset, &points.all), points)
    }

    fn predict(
        &self,
        subset: &Subset,
        (query_panel, queries): &(Panel, Points),
        (candidate_panel, candidates): &(Panel, Points),
    ) -> Vec<f64> {
        let shortlist = Shortlist {
            queries: query_panel,
            candidates: candidate_panel,
            neighbours: self.count,
            vectors: self.vectors,
        };
        let mut predicted = vec![0.0; queries.all.len()];
        let features = subset.columns(&self.space).count();
        let work =
            (predicted.len().saturating_mul(candidates.all.len())).saturating_mul(features + 4);
        let threads = (work / WORK_OF_A_THREAD).clamp(1, self.threads.max(1));
        let share = predicted
            .len()
            .div_ceil(threads)
            .max(1)
            .next_multiple_of(BLOCK);
        let shares = Mutex::new(predicted.chunks_mut(share).enumerate());
        let next = || shares.lock().unwrap_or_else(PoisonError::into_inner).next();
        let drain = || {
            let mut vote = Vote::new(&self.space, subset, &candidates.all, self.count);
            while let Some((number, predicted)) = next() {
                let first = number * share;
                shortlist.each(first..first + predicted.len(), &mut |query, list| {
                    predicted[query - first] =
                        vote.predict(queries.all[query].place as usize, list);
                });
            }
        };
        std::thread::scope(|scope| {
            // If the system refuses a thread, the others do its share.
            (1..threads).for_each(|_| _ = std::thread::Builder::new().spawn_scoped(scope, drain));
            drain();
        });
        let of_places = queries.of_place.iter();
        of_places.map(|&point| predicted[point as usize]).collect()
    }
}
