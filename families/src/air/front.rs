//! A scenario with `objectives`: its spec, and plans along its front.

use maud::html;
use volery_datasets::air::timetable_csv;
use volery_display::table::{Entry, Layout, Table};
use volery_display::text::{count, printable};
use volery_engine::air::{Aim, AirFront, Scenario};
use volery_engine::pareto::{Goal, Pareto, spread_out};
use volery_engine::{Problem, ProblemSpec};

use super::Case;
use super::report::percent;
use crate::fronts::AIR_TRAFFIC;
use crate::{Error, Part, Section, Solved};

/// How many points of a front get a plan's file, besides the compromise.
const PLANS: usize = 10;

/// The scenario's own spec, and the aims. A change to it needs a higher revision of its family.
type Payload = (ProblemSpec, Vec<Aim>);

pub(super) fn spec(scenario: &Scenario, aims: &[Aim]) -> ProblemSpec {
    ProblemSpec::new(AIR_TRAFFIC, &(scenario.spec(), aims))
}

pub(crate) fn build(spec: &ProblemSpec) -> Result<Pareto, Error> {
    let (scenario, aims): Payload = spec.decode()?;
    Ok(AirFront::problem(&Scenario::from_spec(&scenario)?, &aims)?)
}

pub(crate) fn report(instances: &[&Solved<'_>], part: &mut Part) -> Result<(), Error> {
    let mut tables = Vec::new();
    for instance in instances {
        let (scenario, aims): Payload = instance.spec.decode()?;
        let (name, case) = (instance.name, Case::of_spec(instance, &scenario)?);
        if case.scenario.network.synthetic {
            part.cautions.push(format!(
                "The flights of {name} are synthetic: they say nothing about any real airport or airline."
            ));
        }
        match plans(instance, &case, &aims, &mut part.files) {
            Some(table) => tables.push(html! { h3 { (printable(name)) } (table.html()) }),
            None => part.cautions.push(format!(
                "No run found a feasible plan for {name}, so no plan is written. Relax the constraints, raise the budget, or add the algorithm auto."
            )),
        }
    }
    if !tables.is_empty() {
        let body = html! { @for table in &tables { (table) } };
        (part.sections).push(Section::new("front-plans", "Plans on the front", body));
    }
    Ok(())
}

fn plans(
    instance: &Solved<'_>,
    case: &Case,
    aims: &[Aim],
    files: &mut Vec<(String, String)>,
) -> Option<Table> {
    let (best, stem) = (instance.best()?, instance.stem);
    let goals: Vec<Goal> = aims.iter().map(|it| Goal::minimise(it.name())).collect();
    let mut chosen = spread_out(&goals, best.front.iter().map(|it| &it.values), PLANS);
    let compromise = best.front.iter().position(|it| it.bits == best.bits)?;
    if let Err(place) = chosen.binary_search(&compromise) {
        chosen.insert(place, compromise);
    }
    let caption = format!(
        "Points along the front with the most hypervolume, from run {} of {}. Risk is the share that \
         remains. The compromise, in bold, is the point that alone has the most hypervolume, and is \
         also in plans/{stem}.csv.",
        best.run, best.algorithm
    );
    let names = aims.iter().map(|it| it.name());
    let mut table = Table::new(caption, ["Plan"].into_iter().chain(names).chain(["Closed"]));
    table.layout = Layout::Words(1);
    for (number, at) in (1..).zip(chosen) {
        let point = Some(&best.front[at]).filter(|it| it.bits.len() == case.problem.bits())?;
        // A timetable is checked again here, since someone may act on it.
        let timetable = case.problem.timetable(&point.bits);
        case.problem.evaluate(&timetable).feasible().then_some(())?;
        let file = format!("plans/{stem}-front/{number}.csv");
        let csv = timetable_csv(&case.scenario.network, &timetable);
        if at == compromise {
            files.push((format!("plans/{stem}.csv"), csv.clone()));
        }
        let closed = count((timetable.len() - timetable.count_ones()) as u64);
        let shares = point.values.iter().map(|&share| percent(share));
        let texts = [file.clone()].into_iter().chain(shares).chain([closed]);
        (table.rows).push(
            texts
                .map(|it| Entry::new(it).best_if(at == compromise))
                .collect(),
        );
        files.push((file, csv));
    }
    Some(table)
}
