//! Large campaigns and large tables stay within a small heap.

// Only Linux holds a process's heap to `ulimit -d`.
#![cfg(target_os = "linux")]

use crate::support::{CommandExt, Ended, Sandbox, VOLERY};

/// Runs `volery` with this many mebibytes of heap.
fn within(sandbox: &Sandbox, mebibytes: usize, arguments: &str) -> Ended {
    let script = format!("ulimit -d {} && exec \"$0\" {arguments}", mebibytes << 10);
    let mut command = sandbox.program("sh", &["-c", &script, VOLERY]);
    // Each thread's stack counts.
    command
        .env("VOLERY_THREADS", "2")
        .env("RAYON_NUM_THREADS", "2");
    command.end()
}

#[test]
fn unsaved_results_do_not_pile_up() {
    // 150 MB of solutions, which are made far faster than they are saved.
    let campaign = r#"
        runs = 1200
        budget = { evaluations = 2 }
        problems = [{ suite = "max-ones", sizes = [1000000] }]
        algorithms = [{ name = "random-search" }]
    "#;
    let sandbox = Sandbox::new();
    sandbox.write("campaign.toml", campaign);
    within(&sandbox, 128, "run campaign.toml --out results").success();
    assert_eq!(sandbox.table("results/runs.csv").len(), 1200);
}

#[test]
fn a_selection_keeps_no_table_of_distances() {
    // Those of 16,000 rows would take 1 GB in single precision.
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", crate::select::table(20_000));
    within(&sandbox, 64, "select t.csv --evaluations 3").success();
}
