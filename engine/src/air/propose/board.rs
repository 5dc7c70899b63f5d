//! What the threads of one search share.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::guide::Guide;
use super::{Effort, Progress};
use crate::air::proof::Tree;
use crate::{Bits, Direction, Score};

/// Guides whose means differ by less than this lie in the same basin.
const SAME_BASIN: f64 = 0.02;
const MAX_GUIDES: usize = 4;

pub(super) struct Board<'a> {
    effort: &'a Effort<'a>,
    best: Mutex<(Bits, Score)>,
    /// The best of each basin, by rising value.
    guides: Mutex<Vec<Arc<Guide>>>,
    tree: Mutex<Tree>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn show(effort: &Effort<'_>, (bits, score): &(Bits, Score)) {
    if let Some(found) = effort.found.filter(|_| score.is_feasible()) {
        found(bits);
    }
}

impl<'a> Board<'a> {
    pub fn new(effort: &'a Effort<'a>, first: (Bits, Score), tree: Tree) -> Self {
        show(effort, &first);
        Self {
            effort,
            best: Mutex::new(first),
            guides: Mutex::default(),
            tree: Mutex::new(tree),
        }
    }

    pub fn best(&self) -> Bits {
        lock(&self.best).0.clone()
    }

    /// That of the best timetable, if it is feasible.
    pub fn fitness(&self) -> Option<f64> {
        let score = lock(&self.best).1;
        score.is_feasible().then_some(score.value)
    }

    pub fn offer(&self, (timetable, score): (Bits, Score)) {
        let mut best = lock(&self.best);
        if score.beats(best.1, Direction::Minimise) {
            *best = (timetable, score);
            show(self.effort, &best);
            drop(best);
            self.announce();
        }
    }

    pub fn tree(&self) -> MutexGuard<'_, Tree> {
        lock(&self.tree)
    }

    pub fn progress(&self) -> Progress {
        let fitness = self.fitness();
        let bound = self.tree().bound().min(fitness.unwrap_or(f64::INFINITY));
        Progress { fitness, bound }
    }

    /// The share of the fitness that is not proved yet.
    pub fn gap(&self) -> f64 {
        let Progress { fitness, bound } = self.progress();
        fitness.map_or(1.0, |it| (it - bound) / it.max(1e-9))
    }

    pub fn announce(&self) {
        if let Some(watch) = self.effort.watch {
            watch(self.progress());
        }
    }

    pub fn guides(&self) -> Vec<Arc<Guide>> {
        lock(&self.guides).clone()
    }

    pub fn add_guide(&self, guide: Arc<Guide>) {
        let mut guides = lock(&self.guides);
        guides.push(guide);
        guides.sort_by(|a, b| a.value.total_cmp(&b.value));
        let mut kept: Vec<Arc<Guide>> = Vec::new();
        for guide in guides.drain(..) {
            let is_near = |other: &Arc<Guide>| {
                (0..3).all(|at| (other.means[at] - guide.means[at]).abs() < SAME_BASIN)
            };
            if kept.len() < MAX_GUIDES && !kept.iter().any(is_near) {
                kept.push(guide);
            }
        }
        *guides = kept;
    }
}
