//! What a search for a plan leaves, for the command and for Python: its folder and its figures.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use serde_json::{Value, json};
use volery_datasets::Sources;
use volery_datasets::air::timetable_csv;
use volery_datasets::keys::Values;
use volery_datasets::text::printable;
use volery_engine::air::{Effort, Proposal};
use volery_families::air::{Case, Study, requirements};

use super::evaluate::as_json;
use super::folder::{Folder, SCENARIO_FILE};
use crate::context::read_campaign;
use crate::{Failure, logs};

/// Where a scenario is described.
pub enum AirScenario {
    /// In a campaign file, under a name if that has several.
    Campaign(PathBuf, Option<String>),
    /// In these keys, which are saved with the plan if the flag says that their files will last.
    Keys(Values, bool),
}

/// Does what `volery air plan` does. The answer is that of `--json`, with `headline` and `notices`.
pub fn plan_air_traffic(
    scenario: &AirScenario,
    effort: &Effort<'_>,
    out: &Path,
    force: bool,
) -> Result<Value, Failure> {
    let mut folder = Folder::open(out, matches!(scenario, AirScenario::Keys(_, true)), force)?;
    let (case, campaign, scenario_file) = match scenario {
        AirScenario::Campaign(path, name) => {
            let (file, text) = read_campaign(path)?;
            let sources = Sources::disk(path.parent().unwrap_or(Path::new("")));
            let case = Case::find_workable(&file, &text, name.as_deref(), &sources)?;
            (case, Some(path.as_path()), None)
        }
        AirScenario::Keys(keys, is_saved) => {
            let case = Case::from_keys(keys, &Sources::disk(""))?;
            let text = Values::new().set("scenarios", [keys]).to_text()?;
            (case, None, is_saved.then_some(text))
        }
    };
    folder.create()?;
    let proposal = case.problem.propose(effort);
    if !proposal.evaluation.feasible() {
        return Err(no_timetable(&case, &proposal));
    }
    let should_stop = || {
        effort
            .cancel
            .is_some_and(|flag| flag.load(Ordering::Relaxed))
    };
    folder.clear(campaign);
    let study = fill(&mut folder, &case, &proposal, scenario_file, &should_stop)?;
    let mut answer = answer(&case, &proposal);
    answer["headline"] = json!(study.headline(&case));
    answer["notices"] = json!(case.notices);
    Ok(answer)
}

/// Writes the plan and its brief.
pub(super) fn fill(
    folder: &mut Folder,
    case: &Case,
    proposal: &Proposal,
    scenario_file: Option<String>,
    should_stop: &(dyn Fn() -> bool + Sync),
) -> Result<Study, Failure> {
    // The plan itself comes first, so that an impatient second Ctrl-C does not lose it.
    let table = timetable_csv(&case.scenario.network, &proposal.timetable);
    folder.write("plan.csv", table.as_bytes())?;
    if let Some(text) = scenario_file {
        folder.write(SCENARIO_FILE, text.as_bytes())?;
    }
    logs::note("Wrote plan.csv. Comparing it with other plans for the brief.");
    let study = Study::new(
        case,
        proposal.timetable.clone(),
        proposal.bound,
        should_stop,
    );
    for (name, bytes) in study.files(case).map_err(Failure::work)? {
        folder.write(name, &bytes)?;
    }
    Ok(study)
}

pub(super) fn gap_percent(fitness: f64, bound: f64) -> f64 {
    if fitness > bound {
        100.0 * (1.0 - bound / fitness)
    } else {
        0.0
    }
}

pub(super) fn answer(case: &Case, proposal: &Proposal) -> Value {
    let evaluation = &proposal.evaluation;
    let gap = (proposal.bound.filter(|_| evaluation.feasible()))
        .map(|it| gap_percent(evaluation.fitness, it));
    let mut object = as_json(case, evaluation);
    object.insert("bound".to_owned(), json!(proposal.bound));
    object.insert("gap_percent".to_owned(), json!(gap));
    Value::Object(object)
}

pub(super) fn no_timetable(case: &Case, proposal: &Proposal) -> Failure {
    let broken = requirements(&case.scenario, &proposal.evaluation)
        .into_iter()
        .filter(|it| !it.met);
    let lines = broken.map(|it| {
        printable(&format!(
            "{}: {}, not {}",
            it.subject, it.achieved, it.demand
        ))
    });
    let nearest = format!(
        "The nearest plan breaks:\n  {}",
        lines.collect::<Vec<_>>().join("\n  ")
    );
    if proposal.bound == Some(f64::INFINITY) {
        Failure::input(format!(
            "the rules contradict each other: it is proved that no plan meets them all; relax one, or ask for a smaller reduction. {nearest}"
        ))
    } else {
        Failure::work(format!(
            "no plan that meets every rule was found, so none is written; relax a rule, or raise --seconds. {nearest}"
        ))
    }
}
