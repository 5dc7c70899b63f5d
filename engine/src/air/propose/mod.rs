//! One timetable to act on, with a bound on every other.
//!
//! The relaxation of the [proof](super::proof) is nearly a timetable: few of its decisions are in
//! doubt. So the search looks for the relaxation's basins, and anneals only those decisions. The
//! proof passes through every basin that could be better, and hands each on to the search.

mod board;
mod effort;
mod guide;
mod polish;
mod searcher;

pub use effort::{Effort, Progress, Proposal};

use self::board::Board;
use self::searcher::Searcher;
use super::AirTraffic;
use super::proof::{Relaxation, Tree};
use crate::alarm::{Alarm, now};
use crate::{Bits, Problem, Rng};

pub(super) fn propose(problem: &AirTraffic, effort: &Effort<'_>) -> Proposal {
    let alarm = Alarm {
        cancel: effort.cancel,
        deadline: effort.time.and_then(|time| now().checked_add(time)),
    };
    let scored = |mut bits: Bits| {
        problem.normalise(&mut bits);
        let score = problem.score(&bits);
        (bits, score)
    };
    let relaxation = Relaxation::new(&problem.model);
    let greedy = scored(problem.greedy_timetable(&mut Rng::seeded(effort.seed)));
    let scale = greedy.1.value.max(1e-3);
    let board = Board::new(effort, greedy, Tree::new(&relaxation, 0.5 * scale));
    if let Some(start) = effort.start {
        board.offer(scored(problem.decide(start).0));
    }
    let searcher = |thread: usize| {
        let rng = Rng::seeded(effort.seed.wrapping_add((thread as u64) << 32));
        Searcher::new(problem, &relaxation, &board, rng, alarm)
    };
    let mut first = searcher(0);
    first.begin(scale);
    if let Some(time) = effort.time {
        std::thread::scope(|scope| {
            for thread in 1..effort.threads {
                // The threads that the system does grant do the work.
                let work = move || searcher(thread).work(time, effort.proof);
                let _ = std::thread::Builder::new().spawn_scoped(scope, work);
            }
            first.work(time, effort.proof);
        });
    } else {
        first.finish();
        if effort.proof {
            first.prove_nodes(1.0);
        }
    }
    let timetable = problem.timetable(&board.best());
    Proposal {
        evaluation: problem.evaluate(&timetable),
        timetable,
        bound: effort.proof.then(|| board.progress().bound),
    }
}
