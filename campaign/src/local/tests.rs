use std::cell::Cell;

use volery_engine::{Bits, Direction, Problem, Score};

use super::*;
use crate::{JobKey, Planner, RunRecord, Sources};

#[test]
fn a_save_is_asked_for_once_and_well_before_a_thread_must_wait() {
    let record = RunRecord::failure(JobKey([0; 16]), 1, &"x".repeat(1000));
    let (unsaved, asked) = (Unsaved::default(), Cell::new(0));
    // A thread that waited would never be let go.
    for _ in 0..(12 << 20) / record.memory() {
        let ask = || asked.set(asked.get() + 1);
        unsaved.push(record.clone(), &AtomicBool::new(false), ask);
    }
    assert_eq!(asked.get(), 1);
}

static ALIVE: AtomicUsize = AtomicUsize::new(0);
static MAX_ALIVE: AtomicUsize = AtomicUsize::new(0);

/// A problem that counts its kind.
struct Counted;

impl Problem for Counted {
    fn bits(&self) -> usize {
        8
    }

    fn direction(&self) -> Direction {
        Direction::Maximise
    }

    fn score(&self, bits: &Bits) -> Score {
        Score::feasible(bits.count_ones() as f64)
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        ALIVE.fetch_sub(1, Ordering::SeqCst);
    }
}

#[test]
fn no_more_problems_are_alive_than_there_are_threads() {
    let mut registry = Registry::builtin();
    registry.add_problem("counted", |_| {
        MAX_ALIVE.fetch_max(ALIVE.fetch_add(1, Ordering::SeqCst) + 1, Ordering::SeqCst);
        Ok(Arc::new(Counted))
    });
    let threads = rayon::current_num_threads();
    let mut text =
        "runs = 3\nbudget = { evaluations = 5 }\nalgorithms = [{ name = \"bpso\" }]\n".to_owned();
    for number in 0..threads + 10 {
        text += &format!(
            "[[problems]]\nkind = \"counted\"\nname = \"p{number}\"\nparameters = {{ number = {number} }}\n"
        );
    }
    let plan = Planner::new(&registry, &Sources::uploads([])).plan("c.toml", &text);
    let dir = tempfile::tempdir().unwrap();
    let mut store = Store::create(dir.path(), plan.unwrap(), false).unwrap();
    run_missing(&mut store, &registry, &AtomicBool::new(false), |_| ()).unwrap();
    assert_eq!(store.done_runs(), 3 * (threads as u64 + 10));
    assert!(MAX_ALIVE.load(Ordering::SeqCst) <= threads);
}
