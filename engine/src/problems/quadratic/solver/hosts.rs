//! The solver as a run of `auto`, and as `solve`.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use super::{Host, Team};
use crate::problems::quadratic::Quadratic;
use crate::{Bits, Ending, Problem, Rng, Search, Solution, SolveOptions, Solver, Stop};

/// About what one thread of `solve` takes, with its chains and its smaller graphs.
const BYTES_PER_NODE: usize = 250;
const BYTES_PER_EDGE: usize = 40;

impl Solver for Quadratic {
    fn search(&self, search: &mut Search<'_>) -> Result<(), Stop> {
        let start = search.best().cloned();
        if start.is_none() {
            // The smallest budget has an answer too.
            search.spend(1)?;
            search.offer(&Bits::zeros(self.bits()));
        }
        let (team, seed) = (Team::new(self), search.rng().next_u64());
        if let Some(start) = &start {
            team.admit(team.kernel.sides(start));
        }
        match team.work(seed, true, search) {
            true => Ok(()),
            false => Err(Stop),
        }
    }

    fn solve(
        &self,
        options: &SolveOptions<'_>,
        watch: &mut dyn FnMut(f64, f64),
    ) -> Option<Solution> {
        let (started, is_over) = (Instant::now(), AtomicBool::new(false));
        let (team, mut seeds) = (Team::new(self), Rng::seeded(options.seed));
        let unbounded = self.direction.orient(f64::INFINITY);
        let timed = |offer| Timed {
            options,
            started,
            progress: 0.0,
            unclocked: 0,
            is_over: &is_over,
            offer,
        };
        let mut tell = |bits: &Bits| watch(self.score(bits).value, unbounded);
        let graph = team.kernel.graph();
        let bytes_each = BYTES_PER_NODE * graph.nodes() + BYTES_PER_EDGE * graph.edges();
        let threads = options.threads.min(options.memory / bytes_each.max(1));
        let own_seed = seeds.next_u64();
        let is_proved = std::thread::scope(|scope| {
            for _ in 1..threads {
                let (seed, team) = (seeds.next_u64(), &team);
                // The search needs no particular number of threads, so it goes on if one is refused.
                let _ = std::thread::Builder::new()
                    .spawn_scoped(scope, move || team.work(seed, false, &mut timed(None)));
            }
            let is_proved = team.work(own_seed, true, &mut timed(Some(&mut tell)));
            is_over.store(true, Relaxed);
            is_proved
        });
        let bits = team.kernel.bits(&team.elite().first()?.1);
        let best = self.score(&bits).value;
        let ending = match options.cancel.is_some_and(|flag| flag.load(Relaxed)) {
            _ if is_proved => Ending::Optimal,
            true => Ending::Cancelled,
            false => Ending::Time,
        };
        Some(Solution {
            bits,
            best,
            feasible: true,
            bound: if is_proved { best } else { unbounded },
            lp_bound: None,
            ending,
        })
    }
}

impl Host for Search<'_> {
    fn pay(&mut self, nodes: usize) -> bool {
        let wanted = nodes as u64;
        self.next_iteration().and_then(|()| self.spend(wanted)) == Ok(wanted)
    }

    fn progress(&self) -> f64 {
        Search::progress(self)
    }

    fn offer(&mut self, bits: &Bits) {
        Search::offer(self, bits);
    }
}

/// The clock is read after passes over this many nodes.
const NODES_PER_READING: usize = 512;

/// One thread of `solve`.
struct Timed<'a, 'b> {
    options: &'a SolveOptions<'a>,
    started: Instant,
    progress: f64,
    unclocked: usize,
    is_over: &'a AtomicBool,
    offer: Option<&'b mut dyn FnMut(&Bits)>,
}

impl Host for Timed<'_, '_> {
    fn pay(&mut self, nodes: usize) -> bool {
        self.unclocked += nodes + 1;
        if self.unclocked >= NODES_PER_READING {
            self.unclocked = 0;
            self.progress = self.started.elapsed().div_duration_f64(self.options.time);
        }
        let is_raised = |flag: &AtomicBool| flag.load(Relaxed);
        self.progress < 1.0
            && !is_raised(self.is_over)
            && !self.options.cancel.is_some_and(is_raised)
    }

    fn progress(&self) -> f64 {
        self.progress
    }

    fn offer(&mut self, bits: &Bits) {
        self.offer.iter_mut().for_each(|offer| offer(bits));
    }
}
