//! The best answer in a given time: `volery solve` and `volery air plan`.

use std::path::PathBuf;
use std::time::Duration;

use pyo3::exceptions::{PyKeyboardInterrupt, PyValueError};
use pyo3::prelude::*;
use serde_json::json;
use volery::embedding::{self, AirScenario};
use volery::engine::air::Effort;
use volery::engine::{Ending, SolveOptions, solve_problem};

use crate::errors::Raise;
use crate::instance::Instance;
use crate::library::built_in;
use crate::lock::in_pool;
use crate::values;

/// An answer as JSON, and whether Ctrl-C cut its search short.
type Answer = (String, bool);

fn duration(seconds: f64) -> PyResult<Duration> {
    Duration::try_from_secs_f64(seconds).map_err(|error| PyValueError::new_err(error.to_string()))
}

/// Ctrl-C is passed on only if there is nothing to keep.
fn best_so_far(
    py: Python<'_>,
    (answer, exception): (Result<serde_json::Value, impl Raise>, Option<PyErr>),
) -> PyResult<Answer> {
    match (answer, exception) {
        (Ok(answer), None) => Ok((answer.to_string(), false)),
        (Ok(answer), Some(it)) if it.is_instance_of::<PyKeyboardInterrupt>(py) => {
            Ok((answer.to_string(), true))
        }
        (_, Some(exception)) => Err(exception),
        (Err(error), None) => Err(error.raise()),
    }
}

#[pyfunction]
pub fn solve(
    py: Python<'_>,
    instance: &Instance,
    seconds: f64,
    threads: usize,
    seed: u64,
    memory_mib: usize,
) -> PyResult<Answer> {
    let time = duration(seconds)?;
    let ended = in_pool(py, 1, |cancel| {
        let mut options = SolveOptions::new(time);
        (options.threads, options.seed, options.cancel) = (threads, seed, Some(cancel));
        options.memory = memory_mib.saturating_mul(1 << 20);
        solve_problem(&*instance.problem, &options, |_, _| ()).map(|solution| {
            let families = volery::families::of(&built_in());
            let family = families.owner(&instance.named.spec.kind);
            let explanation =
                family.map(|(family, _)| family.explain(&instance.named, &solution.bits));
            json!({
                "best": solution.best,
                "bits": solution.bits.to_string(),
                "feasible": solution.feasible,
                "optimal": solution.ending == Ending::Optimal,
                "bound": Some(solution.bound).filter(|bound| bound.is_finite()),
                "counts": explanation.and_then(|mut it| it.json.remove("counts")),
            })
        })
    });
    best_so_far(py, ended?)
}

#[derive(FromPyObject)]
pub enum Scenario {
    Keys(String, bool),
    Campaign(PathBuf, Option<String>),
}

#[pyfunction]
pub fn plan_air_traffic(
    py: Python<'_>,
    scenario: Scenario,
    out: PathBuf,
    seconds: f64,
    threads: usize,
    seed: u64,
    force: bool,
) -> PyResult<Answer> {
    let scenario = match scenario {
        Scenario::Keys(keys, is_saved) => AirScenario::Keys(values::from_json(&keys)?, is_saved),
        Scenario::Campaign(path, name) => AirScenario::Campaign(path, name),
    };
    let time = duration(seconds)?;
    let ended = in_pool(py, threads, |cancel| {
        let mut effort = Effort::timed(time, threads);
        (effort.seed, effort.cancel) = (seed, Some(cancel));
        embedding::plan_air_traffic(&scenario, &effort, &out, force)
    });
    best_so_far(py, ended?)
}
