//! `volery solve` on several objectives: one run of `auto`, and its front.

use std::time::Instant;

use serde_json::json;
use volery_datasets::Interpretation;
use volery_display::text::{counted, printable};
use volery_engine::pareto::{self, ObjectiveSpace, Pareto, spread_out};
use volery_engine::{Budget, Direction, Registry, RunOptions, SolveOptions};
use volery_families::NamedProblem;

use crate::Failure;
use crate::output::{self, columns};

/// The points that are printed for people.
const MAX_SHOWN: usize = 15;

pub(super) fn trace(
    registry: &Registry,
    (instance, read): (&NamedProblem, &Interpretation),
    problem: &Pareto,
    limits: &SolveOptions<'_>,
    as_json: bool,
) -> Result<(), Failure> {
    let (given, exact) = (
        instance.reference_point.clone(),
        instance.exact_front.clone(),
    );
    let space = ObjectiveSpace::new(problem, given, exact).map_err(Failure::input)?;
    let auto =
        (registry.algorithm("auto")).ok_or_else(|| Failure::work("this program has no `auto`"))?;
    let settings = (auto.describe().resolve(&[])).map_err(|it| Failure::work(it.message))?;
    let mut options = RunOptions::new(limits.seed, Budget::Seconds(limits.time.as_secs_f64()));
    (options.cancel, options.keep_if_cancelled) = (limits.cancel, true);
    options.reference_point = Some(&space.reference_point);
    let started = Instant::now();
    let (outcome, front) =
        pareto::run(problem, auto, &settings, &options).map_err(Failure::work)?;
    let (seconds, best) = (started.elapsed().as_secs_f64(), outcome.best.value);
    let stated = space.exact_hypervolume();
    let names = || space.goals.iter().map(|goal| printable(&goal.name));

    let text = if as_json {
        let way = |it| {
            if it == Direction::Maximise {
                "max"
            } else {
                "min"
            }
        };
        let goals = (space.goals.iter())
            .map(|it| json!({ "name": it.name, "direction": way(it.direction) }));
        let points =
            (front.iter()).map(|it| json!({ "values": it.values, "bits": it.bits.to_string() }));
        let object = json!({
            "instance": instance.name,
            "best": best,
            "feasible": !front.is_empty(),
            "bound": null,
            "optimal": false,
            "bits": outcome.bits.to_string(),
            "seconds": seconds,
            "format": read.format,
            "direction": "max",
            "notices": read.notices,
            "objectives": goals.collect::<Vec<_>>(),
            "reference_point": space.reference_point,
            "front": points.collect::<Vec<_>>(),
        });
        format!("{object:#}\n")
    } else {
        let spelt = |values: &[f64]| {
            let named = names()
                .zip(values)
                .map(|(name, value)| format!("{name} {value}"));
            named.collect::<Vec<_>>().join(", ")
        };
        let shown = spread_out(&space.goals, front.iter().map(|it| &it.values), MAX_SHOWN);
        let some =
            (shown.len() < front.len()).then(|| format!(", of which these are {}", shown.len()));
        let rows = [
            ("instance", Some(printable(&instance.name))),
            (
                "read as",
                Some(printable(&read.content)).filter(|it| !it.is_empty()),
            ),
            (
                "hypervolume",
                Some(format!("{best}, from {}", spelt(&space.reference_point))),
            ),
            (
                "stated",
                stated.map(|it| format!("{it}, for {}", counted(space.exact_front.len(), "point"))),
            ),
            ("seconds", Some(format!("{seconds:.3}"))),
            (
                "front",
                Some(format!(
                    "{}{}; --json gives all, with their bits",
                    counted(front.len(), "point"),
                    some.unwrap_or_default()
                )),
            ),
        ];
        let rows = (rows.into_iter()).filter_map(|(name, value)| Some([name.to_owned(), value?]));
        columns(
            rows.chain(
                shown
                    .iter()
                    .map(|&at| [String::new(), spelt(&front[at].values)]),
            ),
        )
    };
    output::print(text)?;
    match front.is_empty() {
        false => Ok(()),
        true => Err(Failure::work(
            "no solution was found that keeps every constraint",
        )),
    }
}
