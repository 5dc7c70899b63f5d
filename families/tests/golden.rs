//! Every kind of problem conforms, and its results are pinned: its scores, and each algorithm's runs.
//!
//! A change needs a higher revision of the family, of its `auto`, or of the algorithm.
//! `VOLERY_BLESS=1` then rewrites `golden.txt`.

use volery_datasets::air::{FlightOptions, Flights, Synthetic};
use volery_engine::air::{Aim, Objective, PerObjective, Scenario};
use volery_engine::conformance::{Pins, check_problem};
use volery_engine::pareto::{Goal, Pareto};
use volery_engine::*;
use volery_engine::{KnapsackFront, Profits};
use volery_features::{Dataset, Feature, Protocol, Question, Scaling, Target};

/// Classes with the usual protocol, and amounts with another value for every setting.
fn selections() -> [ProblemSpec; 2] {
    let mut rng = Rng::seeded(2);
    let mut codes = |levels| -> Vec<u32> { (0..48).map(|_| rng.below(levels) as u32).collect() };
    let amounts = |codes: Vec<u32>| Vec::from_iter(codes.iter().map(|&it| f64::from(it) / 10.0));
    let mut features = [2, 2, 3, 4, 4, 30, 900, 900, 900, 900]
        .map(|it| Feature::Numbers(amounts(codes(it))))
        .to_vec();
    features.extend([2, 6].map(|levels| Feature::Categories(codes(levels))));
    let classes = Question {
        data: Dataset {
            features: features.clone(),
            target: Target::Classes(codes(3)),
            groups: None,
        },
        protocol: Protocol::default(),
    };
    let amounts = Question {
        data: Dataset {
            features,
            target: Target::Amounts(amounts(codes(900))),
            groups: Some(codes(12)),
        },
        protocol: Protocol {
            neighbours: 3,
            folds: 4,
            test_share: 0.3,
            error_weight: 0.9,
            scaling: Scaling::Standard,
            max_features: Some(5),
            keep: vec![2],
            ..Protocol::default()
        },
    };
    [classes.spec(), amounts.spec()]
}

/// Small instances of every kind.
fn samples() -> Vec<ProblemSpec> {
    let mut rng = Rng::seeded(1);
    let mut numbers =
        |count, most| -> Vec<i64> { (0..count).map(|_| 1 + rng.below(most) as i64).collect() };
    let knapsacks = [(1, 1000), (4, 1000), (1, 1 << 40)].map(|(capacities, most)| KnapsackData {
        profits: numbers(60, 1000),
        weights: (0..capacities).map(|_| numbers(60, most)).collect(),
        capacities: vec![12 * most as i64; capacities],
        profit_decimals: 1,
    });
    let pairs = (0..70).flat_map(|a| (0..a).map(move |b| (a, b))).step_by(9);
    let edges: Vec<_> = pairs
        .zip(numbers(999, 19))
        .map(|((a, b), weight)| (a, b, weight - 8))
        .collect();
    let qubo = QuboData {
        bits: 70,
        terms: [&edges[..], &[(3, 3, -5), (9, 9, 4)]].concat(),
        decimals: 1,
        direction: Direction::Minimise,
    };
    let graph = MaxCutData {
        nodes: 70,
        edges,
        decimals: 0,
    };
    // A plain function, one with noise, and a composition.
    let functions = [
        (1, 1, Encoding::Binary),
        (4, 1, Encoding::Gray),
        (15, 10, Encoding::Binary),
    ];
    let functions = functions.map(|(function, shifts, encoding)| Cec2005Data {
        function,
        dimension: 3,
        bits_per_variable: 12,
        encoding,
        shifts: (numbers(3 * shifts, 80).iter())
            .map(|&it| it as f64 / 10.0 - 4.0)
            .collect(),
        matrices: Vec::new(),
    });
    let flights = Flights::synthetic(
        &Synthetic::new(150, None, 1).unwrap(),
        &FlightOptions::default(),
    );
    let weights = PerObjective::from_ranking(&Objective::ALL);
    let plain = Scenario::new(flights.unwrap().network().clone(), 0.5, weights);
    let mut ruled = plain.clone();
    ruled.keep_open = vec![0, 7, 99];
    ruled.limits[Objective::Passengers] = Some(0.6);
    let mut held = ruled.clone();
    held.rules.keep_closed = vec![20, 140];
    held.rules.decisions = (0..150).map(|it| it / 2).collect();
    held.rules.periods = vec![0, 80];

    let mut specs = vec![
        qubo.spec(),
        qubo.spin_spec(),
        graph.spec(),
        plain.spec(),
        ruled.spec(),
        held.spec(),
    ];
    specs.extend([MaxOnes { bits: 70 }.spec(), RoyalRoad { bits: 70 }.spec()]);
    specs.extend(knapsacks.iter().map(KnapsackData::spec));
    specs.extend(functions.iter().map(Cec2005Data::spec));
    specs.extend(selections());
    specs.extend(selections().map(|spec| ProblemSpec {
        kind: "features-front".to_owned(),
        ..spec
    }));
    let costs = [Objective::Revenue, Objective::AirlineSpread].map(Aim::Cost);
    for (scenario, aims) in [
        (plain, costs.to_vec()),
        (held, vec![Aim::Risk, Aim::Fitness, costs[1]]),
    ] {
        specs.push(ProblemSpec::new(
            "air-traffic-front",
            &(scenario.spec(), aims),
        ));
    }
    for (knapsack, objectives) in knapsacks.into_iter().zip([2, 3, 6]) {
        let profits = (0..objectives).map(|at| Profits {
            goal: Goal::new(
                &format!("p{at}"),
                if at == 2 {
                    Direction::Minimise
                } else {
                    Direction::Maximise
                },
            ),
            amounts: numbers(60, 1000),
            decimals: at % 2,
        });
        let data = KnapsackFront {
            profits: profits.collect(),
            weights: knapsack.weights,
            capacities: knapsack.capacities,
        };
        specs.push(ProblemSpec::new("knapsack-front", &data));
    }
    specs
}

fn registry() -> Registry {
    let mut registry = Registry::builtin();
    volery_families::complete(&mut registry);
    registry
}

#[test]
fn every_problem_conforms() {
    for spec in samples() {
        assert_eq!(
            check_problem(&*registry().build(&spec).unwrap()),
            Ok(()),
            "{}",
            spec.kind
        );
    }
}

fn scores(problem: &dyn Problem) -> Vec<Score> {
    let mut rng = Rng::seeded(1);
    let mut score = |_| problem.score(&Bits::random(problem.bits(), &mut rng));
    (0..50).map(&mut score).collect()
}

/// Its reference point, and then what it measures.
fn values(problem: &Pareto) -> Vec<(Vec<f64>, f64)> {
    let mut rng = Rng::seeded(1);
    let measure = |_| {
        problem
            .measure(&Bits::random(problem.bits(), &mut rng))
            .unwrap()
    };
    [(problem.reference_point().unwrap(), 0.0)]
        .into_iter()
        .chain((0..50).map(measure))
        .collect()
}

/// An algorithm's runs at its defaults. One of them also tries each handling.
fn outcomes(problem: &dyn Problem, algorithm: &dyn Algorithm) -> Vec<Outcome> {
    let handlings = ["penalty", "zero", "greedy-repair", "repair", "eis"].into_iter();
    let handlings = handlings.filter(|_| algorithm.describe().name == "bpso");
    let given = handlings.map(|it| vec![("constraints".to_owned(), it.into())]);
    let given = given.chain([Vec::new()]);
    given
        .filter_map(|given| outcome(problem, algorithm, &given))
        .collect()
}

fn outcome(
    problem: &dyn Problem,
    algorithm: &dyn Algorithm,
    given: &[(String, Value)],
) -> Option<Outcome> {
    let settings = algorithm.describe().resolve(given).unwrap();
    // `auto` has phases that only a long run reaches.
    let evaluations = if algorithm.describe().name == "auto" {
        100_000
    } else {
        1500
    };
    let options = RunOptions::new(7, Budget::Evaluations(evaluations));
    check(problem, algorithm, &settings).ok()?;
    Some(run(problem, algorithm, &settings, &options).unwrap())
}

#[test]
fn results_change_only_with_a_new_revision() {
    let (registry, samples, mut pins) = (registry(), samples(), Pins::default());
    for kind in registry.problem_kinds() {
        let specs = samples.iter().filter(|spec| spec.kind == kind);
        let problems: Vec<_> = specs.map(|spec| registry.build(spec).unwrap()).collect();
        assert!(!problems.is_empty(), "`{kind}` needs a sample");
        let revision = registry.problem_revision(kind).unwrap();
        match problems[0].pareto() {
            Some(_) => pins.add(
                kind,
                &[revision],
                problems.iter().filter_map(|it| it.pareto().map(values)),
            ),
            None => pins.add(kind, &[revision], problems.iter().map(|it| scores(&**it))),
        }
        for algorithm in registry.algorithms() {
            let description = algorithm.describe();
            let outcomes: Vec<_> = (problems.iter())
                .flat_map(|it| outcomes(&**it, algorithm))
                .collect();
            let revisions = [registry.algorithm_revision(&description, kind), revision];
            if !outcomes.is_empty() {
                pins.add(
                    &format!("{kind}/{}", description.name),
                    &revisions,
                    outcomes,
                );
            }
        }
    }
    pins.assert_pinned(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden.txt"));
}
