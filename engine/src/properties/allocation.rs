//! No search loop allocates.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use super::{outcome, settings};
use crate::conformance::samples::random_knapsack;
use crate::{Budget, Registry, check};

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

thread_local! {
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
}

// SAFETY: every call goes on to the system's allocator unchanged, and counting allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[test]
fn a_longer_run_allocates_no_more() {
    let problem = random_knapsack(70, 1, 1000, 1);
    for algorithm in Registry::builtin().algorithms() {
        let (name, settings) = (algorithm.describe().name, settings(algorithm, &[]));
        // The solvers behind `auto` grow their tables as they go.
        if name == "auto" || check(&problem, algorithm, &settings).is_err() {
            continue;
        }
        let allocations = |iterations| {
            let before = ALLOCATIONS.get();
            outcome(
                &problem,
                algorithm,
                &settings,
                Budget::Iterations(iterations),
            );
            ALLOCATIONS.get() - before
        };
        // The first run also fills the problem's caches.
        allocations(1);
        assert_eq!(allocations(10), allocations(120), "{name}");
    }
}
