//! The best method for QUBO and MAX-CUT: exact reductions, rounds of annealing in sixteen chains,
//! and beside them a proof where the graph is small.

mod chains;
mod cooling;
mod exact;
mod graph;
mod groups;
mod hosts;
mod kernel;
mod reduce;
mod round;
#[cfg(test)]
mod tests;

use std::sync::{Mutex, MutexGuard, PoisonError};

use self::exact::Proof;
use self::graph::Sides;
use self::kernel::Kernel;
use self::round::{Annealer, Plan, SWEEPS_TO_COMBINE};
use super::Quadratic;
use crate::{Bits, Rng};

/// For this share of the budget rounds are short and start cool, which solves easy problems soonest.
const SHORT_ROUNDS_END: f64 = 0.05;
const FIRST_SWEEPS: u64 = 10;
const SHORT_SWEEPS: u64 = 32;
/// The rest is shared by this many rounds, or by more if they would have more sweeps than this.
const LONG_ROUNDS: f64 = 2.0;
const MAX_SWEEPS_PER_NODE: u64 = 100;
/// Combining the best cuts of all rounds may take this share of the budget.
const ELITE_SHARE: f64 = 0.03;
/// A proof gets a step for each node of each sweep, in slices of this many.
const PROOF_SLICE: usize = 1024;

/// What the search needs from a run of `auto`, or from `solve`.
trait Host {
    /// Accounts for a pass over so many nodes. Returns whether it may be made.
    fn pay(&mut self, nodes: usize) -> bool;

    /// The share of the budget that is spent.
    fn progress(&self) -> f64;

    /// Takes the best solution so far.
    fn offer(&mut self, bits: &Bits);
}

/// What the threads of one search share.
struct Team {
    kernel: Kernel,
    /// The best cuts of different rounds with their weights, best first.
    elite: Mutex<Vec<(i64, Sides)>>,
}

impl Team {
    fn new(problem: &Quadratic) -> Self {
        Self {
            kernel: Kernel::new(problem),
            elite: Mutex::default(),
        }
    }

    /// Searches until the host ends it. Returns whether it ended with a proof instead.
    fn work(&self, seed: u64, may_prove: bool, host: &mut dyn Host) -> bool {
        let (graph, rng) = (self.kernel.graph(), &mut Rng::seeded(seed));
        let mut offered = None;
        let mut keep = |sides, host: &mut dyn Host| {
            self.admit(sides);
            let (cut, best) = &self.elite()[0];
            if offered.replace(*cut) != Some(*cut) {
                host.offer(&self.kernel.bits(best));
            }
        };
        let Some(mut annealer) = Annealer::new(graph, rng) else {
            host.pay(1);
            keep(vec![false; graph.nodes()], host);
            return true;
        };
        let mut proof = may_prove.then(|| Proof::new(graph)).flatten();
        for number in 0.. {
            let plan = plan(number, graph.nodes(), host.progress(), rng);
            keep(annealer.round(plan, rng, host), host);
            if plan.sweeps >= SWEEPS_TO_COMBINE {
                let elite: Vec<Sides> = self.elite().iter().map(|it| it.1.clone()).collect();
                let ends_at = (host.progress() + ELITE_SHARE).min(host.progress().midpoint(1.0));
                keep(
                    round::combine(graph, &elite, Plan { ends_at, ..plan }, rng, host),
                    host,
                );
            }
            if let Some(proof) = &mut proof {
                let slices = 0..=plan.sweeps * graph.nodes() as u64 / PROOF_SLICE as u64;
                let mut paid = slices.take_while(|_| host.pay(PROOF_SLICE));
                if let Some(sides) = paid.find_map(|_| proof.advance(PROOF_SLICE).cloned()) {
                    keep(sides, host);
                    return true;
                }
            }
            if !host.pay(graph.nodes()) {
                break;
            }
        }
        false
    }

    fn admit(&self, sides: Sides) {
        let cut = self.kernel.graph().cut(&sides);
        let mut elite = self.elite();
        if let Err(rank) = elite.binary_search_by(|other| cut.cmp(&other.0)) {
            elite.insert(rank, (cut, sides));
            elite.truncate(chains::CHAINS);
        }
    }

    /// A thread that panics takes the whole search with it, so a poisoned lock needs no care.
    fn elite(&self) -> MutexGuard<'_, Vec<(i64, Sides)>> {
        self.elite.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn plan(number: u64, nodes: usize, progress: f64, rng: &mut Rng) -> Plan {
    let last = progress.midpoint(1.0).max(1.0 - ELITE_SHARE);
    let longest = MAX_SWEEPS_PER_NODE * nodes as u64;
    if progress < SHORT_ROUNDS_END {
        return Plan {
            sweeps: match number {
                0 => FIRST_SWEEPS,
                _ => longest.min(SHORT_SWEEPS * luby(number)),
            },
            ends_at: last,
            skips: 0.5 + 0.2 * rng.unit(),
        };
    }
    let rounds_left = ((1.0 - progress) * LONG_ROUNDS).round().max(1.0);
    Plan {
        sweeps: longest,
        ends_at: progress + (last - progress) / rounds_left,
        skips: 0.0,
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4 of Luby, Sinclair and Zuckerman (1993), which gives each length
/// of run the same time.
fn luby(mut number: u64) -> u64 {
    while !(number + 1).is_power_of_two() {
        number -= (1 << number.ilog2()) - 1;
    }
    number.div_ceil(2)
}
