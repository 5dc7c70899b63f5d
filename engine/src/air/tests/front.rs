//! Fronts of scenarios, against every timetable there is.

use super::*;
use crate::pareto::{self, ObjectiveSpace, Pareto};

fn trace(problem: &Pareto, name: &str) -> (Outcome, Vec<pareto::FrontPoint>) {
    let registry = Registry::builtin();
    let algorithm = registry.algorithm(name).unwrap();
    let settings = algorithm.describe().resolve(&[]).unwrap();
    let options = RunOptions::new(1, Budget::Evaluations(60_000));
    pareto::run(problem, algorithm, &settings, &options).unwrap()
}

#[test]
fn fronts_keep_the_rules_have_the_evaluations_values_and_come_near_the_true_one() {
    let mut scenario = risk_only(14, &mut Rng::seeded(1));
    scenario.risk_reduction = 0.2;
    scenario.keep_open = vec![3];
    scenario.rules.keep_closed = vec![8];
    scenario.limits[Objective::Passengers] = Some(0.7);
    let [revenue, spread] = [Objective::Revenue, Objective::AirlineSpread].map(Aim::Cost);
    let single = AirTraffic::new(&scenario).unwrap();
    for aims in [
        &[Aim::Risk, revenue][..],
        &[revenue, spread],
        &[Aim::Fitness, Aim::Risk, spread],
    ] {
        let values = |timetable: &Bits| {
            let found = single.evaluate(timetable);
            let value = |aim: &Aim| match *aim {
                Aim::Risk => found.risk,
                Aim::Fitness => found.fitness,
                Aim::Cost(objective) => found.objectives[objective],
            };
            found
                .feasible()
                .then(|| aims.iter().map(value).collect::<Vec<_>>())
        };
        let timetables = (0..1 << 14).filter_map(|it| Bits::from_words(14, vec![it]));
        let all: Vec<_> = timetables.filter_map(|it| values(&it)).collect();
        let problem = AirFront::problem(&scenario, aims).unwrap();
        let best = ObjectiveSpace::new(&problem, None, Vec::new())
            .unwrap()
            .hypervolume(&all);
        for name in ["auto", "nsga2", "nsga3", "moead", "mobpso"] {
            let (outcome, front) = trace(&problem, name);
            assert!(
                front
                    .iter()
                    .all(|it| values(&it.bits).as_ref() == Some(&it.values)),
                "{name}"
            );
            let ratio = outcome.best.value / best;
            assert!(
                (0.99..1.0 + 1e-12).contains(&ratio),
                "{name} on {aims:?}: {ratio}"
            );
        }
    }
}

#[test]
fn under_an_even_cut_the_risk_is_that_of_the_worst_period() {
    let mut scenario = risk_only(60, &mut Rng::seeded(2));
    scenario.risk_reduction = 0.0;
    scenario.rules.periods = vec![0, 20, 45];
    let aims = [Aim::Risk, Aim::Cost(Objective::Revenue)];
    let (_, front) = trace(&AirFront::problem(&scenario, &aims).unwrap(), "auto");
    assert!(front.len() > 20);
    for point in front
        .iter()
        .filter(|it| (0.01..0.99).contains(&it.values[0]))
    {
        for (more, is_met) in [(-1e-9, true), (1e-6, false)] {
            scenario.risk_reduction = 1.0 - point.values[0] + more;
            let found = AirTraffic::new(&scenario).unwrap().evaluate(&point.bits);
            assert_eq!(found.feasible(), is_met);
        }
    }
}
