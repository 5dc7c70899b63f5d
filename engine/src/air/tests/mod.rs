mod front;
mod proof;
mod rules;

use proptest::prelude::*;

use super::*;
use crate::packing::Repair;
use crate::{Bits, Budget, Direction, Outcome, Problem, Registry, Rng, RunOptions};
use crate::{Score, run};

/// A random network, in which some connections have no risk and some groups have no revenue.
fn network(connections: usize, rng: &mut Rng) -> Network {
    let names = |count: usize| (0..count).map(|it| format!("N{it:04}")).collect::<Vec<_>>();
    let connection = |origin: usize| {
        let destination = rng.below(4) as u16;
        let first = rng.below(5) as u16;
        let airlines = first..first + 1 + rng.below(2) as u16;
        let mut amount = || {
            if rng.chance(0.1) {
                0.0
            } else {
                1.0 + 99.0 * rng.unit() * rng.unit()
            }
        };
        Connection {
            date: Date {
                year: 2020,
                month: 9,
                day: 17,
            },
            origin: origin as u16 + 4,
            destination,
            area: destination % 3,
            flights: 1,
            risk: amount(),
            revenue: amount(),
            fees: amount(),
            connectivity: amount(),
            loads: airlines
                .map(|airline| Load {
                    airline,
                    passengers: amount(),
                })
                .collect(),
        }
    };
    Network {
        synthetic: true,
        connections: (0..connections).map(connection).collect(),
        airports: (names(connections + 4).into_iter())
            .map(|code| Airport {
                code,
                name: String::new(),
                position: None,
            })
            .collect(),
        areas: names(3),
        airlines: names(6),
    }
}

fn risk_only(connections: usize, rng: &mut Rng) -> Scenario {
    let mut ranking = Objective::ALL;
    rng.shuffle(&mut ranking);
    Scenario::new(
        network(connections, rng),
        0.2 + 0.5 * rng.unit(),
        PerObjective::from_ranking(&ranking),
    )
}

/// A scenario with every kind of constraint that is linear.
fn linear(connections: usize, rng: &mut Rng) -> Scenario {
    let mut scenario = risk_only(connections, rng);
    scenario.keep_open = (0..connections as u32)
        .filter(|_| rng.chance(0.1))
        .collect();
    let every_third = (0..).zip(&scenario.network.connections).step_by(3);
    let passengers = every_third
        .map(|(index, it)| (index, it.passengers()))
        .collect();
    scenario.minimum_traffic = vec![TrafficRule {
        description: String::new(),
        share: 0.7,
        passengers,
    }];
    scenario.limits[Objective::Fees] = Some(0.5);
    scenario
}

fn constrained(connections: usize, rng: &mut Rng) -> Scenario {
    let mut scenario = linear(connections, rng);
    scenario.limits[Objective::AirlineSpread] = Some(0.35);
    scenario.ordered_spreads = vec![Objective::FeeSpread, Objective::RevenueSpread];
    scenario
}

/// Adds, each by chance, bans, an even cut, and at most so many decisions.
fn with_rules(mut scenario: Scenario, decisions: usize, rng: &mut Rng) -> Scenario {
    let connections = scenario.network.connections.len();
    let rules = &mut scenario.rules;
    if connections > decisions {
        let mut count = 0;
        for left in (1..=connections).rev() {
            let is_new = count == 0 || rng.below(left) < decisions - count;
            count += usize::from(is_new);
            rules
                .decisions
                .push(if is_new { count - 1 } else { rng.below(count) } as u32);
        }
        scenario.keep_open.truncate(1);
    }
    let open: Vec<u32> = scenario
        .keep_open
        .iter()
        .map(|&it| rules.decision(it))
        .collect();
    if rng.chance(0.5) {
        let may_close = |&it: &u32| !open.contains(&rules.decision(it));
        let banned = (0..connections as u32)
            .filter(may_close)
            .filter(|_| rng.chance(1.0 / connections as f64));
        rules.keep_closed = banned.collect();
    }
    if connections > 1 && rng.chance(0.5) {
        rules.periods = vec![0, 1 + rng.below(connections - 1) as u32];
    }
    scenario
}

/// The objectives straight from their definitions.
fn by_definition(network: &Network, timetable: &Bits) -> [f64; 7] {
    let loss = |amount: &dyn Fn(&Connection) -> f64| {
        let all = network.connections.iter().map(amount);
        let closed: f64 = all
            .clone()
            .zip(timetable.iter())
            .filter(|it| !it.1)
            .map(|it| it.0)
            .sum();
        if closed == 0.0 {
            0.0
        } else {
            closed / all.sum::<f64>()
        }
    };
    let spread = |groups: Vec<u16>, amount: &dyn Fn(&Connection, u16) -> f64| {
        let losses: Vec<f64> = groups
            .iter()
            .map(|&group| loss(&|it| amount(it, group)))
            .collect();
        let mean = losses.iter().sum::<f64>() / losses.len() as f64;
        (losses
            .iter()
            .map(|it| (it - mean) * (it - mean))
            .sum::<f64>()
            / losses.len() as f64)
            .sqrt()
    };
    let destinations =
        (0..4).filter(|&at| network.connections.iter().any(|it| it.destination == at));
    [
        loss(&|it| it.revenue),
        spread((0..3).collect(), &|it, area| {
            it.revenue * f64::from(it.area == area)
        }),
        spread((0..6).collect(), &|it, airline| {
            it.loads
                .iter()
                .filter(|it| it.airline == airline)
                .map(|it| it.passengers)
                .sum()
        }),
        loss(&|it| it.fees),
        spread(destinations.collect(), &|it, airport| {
            it.fees * f64::from(it.destination == airport)
        }),
        loss(&Connection::passengers),
        loss(&|it| it.connectivity),
    ]
}

fn every_timetable(connections: usize) -> impl Iterator<Item = Bits> {
    (0..1 << connections).map(move |word| {
        let mut timetable = Bits::zeros(connections);
        timetable.words_mut()[0] = word;
        timetable
    })
}

fn auto(problem: &AirTraffic, seed: u64, budget: Budget) -> Outcome {
    struct Direct;
    impl crate::Algorithm for Direct {
        fn describe(&self) -> crate::Description {
            crate::Description::new("auto", "")
        }
        fn run(
            &self,
            _: &crate::Settings,
            search: &mut crate::Search<'_>,
        ) -> Result<(), crate::Stop> {
            search.problem().solver().unwrap().search(search)
        }
    }
    let auto: &dyn crate::Algorithm = &Direct;
    run(
        problem,
        auto,
        &auto.describe().resolve(&[]).unwrap(),
        &RunOptions::new(seed, budget),
    )
    .unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn flips_and_jumps_give_the_bits_of_a_fresh_score(seed: u64, connections in 1..200_usize) {
        let rng = &mut Rng::seeded(seed);
        let scenario = with_rules(constrained(connections, rng), 1 + rng.below(2 * connections), rng);
        let problem = AirTraffic::new(&scenario).unwrap();
        let connections = problem.bits();
        let (mut flipped, mut scorer) = (problem.incremental().unwrap(), problem.scorer());
        let mut timetable = Bits::random(connections, rng);
        flipped.load(&timetable);
        for step in 0..500 {
            let index = rng.below(connections);
            timetable.flip(index);
            flipped.flip(index);
            prop_assert_eq!(flipped.score(), problem.score(&timetable));
            if step % 50 == 0 {
                scorer.turn_to(rng.below(300));
                prop_assert_eq!(scorer.score(&timetable, rng), problem.score(&timetable));
            }
        }
    }

    #[test]
    fn objectives_follow_their_definitions(seed: u64, connections in 1..200_usize) {
        let rng = &mut Rng::seeded(seed);
        let scenario = constrained(connections, rng);
        let timetable = Bits::random(connections, rng);
        let found = AirTraffic::new(&scenario).unwrap().evaluate(&timetable);
        for ((objective, found), expected) in found.objectives.iter().zip(by_definition(&scenario.network, &timetable)) {
            prop_assert!((found - expected).abs() < 1e-11, "{objective}: {found} {expected}");
        }
        let closed: Vec<usize> = scenario.keep_open.iter().map(|&it| it as usize).filter(|&it| !timetable.get(it)).collect();
        prop_assert_eq!(found.wrongly_closed, closed);
    }

    #[test]
    fn repair_meets_the_risk_and_leaves_nothing_that_fits(seed: u64, connections in 1..200_usize, randomness in 0.0..1.0) {
        let rng = &mut Rng::seeded(seed);
        let problem = AirTraffic::new(&risk_only(connections, rng)).unwrap();
        let (ranked, _) = problem.by_ratio().unwrap();
        let mut timetable = Bits::random(connections, rng);
        let score = ranked.scorer().repair(&mut timetable, Repair::new(randomness), rng);
        prop_assert!(score.is_feasible());
        prop_assert_eq!(score, ranked.score(&timetable));
        let mut state = ranked.incremental().unwrap();
        state.load(&timetable);
        for closed in (0..connections).filter(|&index| !timetable.get(index)) {
            prop_assert!(!state.score_if_flipped(closed).is_feasible());
        }
    }

    #[test]
    fn no_timetable_beats_the_largest_reduction(seed: u64) {
        let rng = &mut Rng::seeded(seed);
        let mut scenario = with_rules(linear(10 + rng.below(2) * 10, rng), 10, rng);
        scenario.risk_reduction = 0.0;
        let problem = AirTraffic::new(&scenario).unwrap();
        let feasible = every_timetable(10).map(|bits| problem.evaluate(&problem.timetable(&bits))).filter(Evaluation::feasible);
        let (whole, periods) = (problem.largest_reduction(), Vec::from_iter(problem.largest_reductions()));
        for evaluation in feasible {
            prop_assert!(1.0 - evaluation.risk <= whole + 1e-9);
            let cuts = evaluation.checks.iter().filter(|it| matches!(it.constraint, Constraint::PeriodRisk(..)));
            for (check, (_, most)) in cuts.zip(&periods) {
                prop_assert!(-check.excess <= most + 1e-9);
            }
        }
    }

    #[test]
    fn damaged_specs_are_refused_or_scored(seed: u64) {
        let rng = &mut Rng::seeded(seed);
        let intact = with_rules(constrained(8, rng), 5 + rng.below(6), rng).spec();
        for _ in 0..50 {
            let mut spec = intact.clone();
            let at = rng.below(spec.payload.len());
            spec.payload[at] = rng.next_u64() as u8;
            if let Ok(problem) = Registry::builtin().build(&spec) {
                prop_assert!((0.0..=1.0 + 1e-9).contains(&problem.score(&Bits::random(problem.bits(), rng)).value));
            }
        }
    }
}

#[test]
fn repair_mends_traffic_rules_and_limits_too() {
    let rng = &mut Rng::seeded(1);
    let mut scenario = linear(300, rng);
    scenario.risk_reduction = 0.55;
    scenario.limits[Objective::AirlineSpread] = Some(0.03);
    let problem = AirTraffic::new(&scenario).unwrap();
    let (ranked, _) = problem.by_ratio().unwrap();
    let mut scorer = ranked.scorer();
    for _ in 0..20 {
        let mut timetable = Bits::random(300, rng);
        assert!(!ranked.score(&timetable).is_feasible());
        assert!(
            scorer
                .repair(&mut timetable, Repair::new(0.01), rng)
                .is_feasible()
        );
        assert!(ranked.score(&timetable).is_feasible());
    }
}

#[test]
fn auto_finds_the_optimum_of_small_scenarios() {
    for seed in 0..60 {
        let rng = &mut Rng::seeded(seed);
        let problem = AirTraffic::new(&[risk_only, linear, constrained][seed as usize % 3](
            13, rng,
        ))
        .unwrap();
        let better = |a: Score, b: Score| {
            if b.beats(a, Direction::Minimise) {
                b
            } else {
                a
            }
        };
        let optimum = every_timetable(13)
            .map(|timetable| problem.score(&timetable))
            .reduce(better)
            .unwrap();
        let found = auto(&problem, seed, Budget::Evaluations(200_000)).best;
        assert_eq!(found.is_feasible(), optimum.is_feasible(), "seed {seed}");
        assert!(
            !found.is_feasible() || found == optimum,
            "seed {seed}: {found:?} {optimum:?}"
        );
    }
}

#[test]
fn auto_spends_its_exact_budget_and_repeats_itself() {
    let problem = AirTraffic::new(&risk_only(150, &mut Rng::seeded(3))).unwrap();
    for evaluations in [1, 2, 151, 1_000, 100_000] {
        let outcome = auto(&problem, 1, Budget::Evaluations(evaluations));
        assert!(outcome.best.is_feasible());
        assert_eq!(outcome.evaluations, evaluations);
        assert_eq!(outcome, auto(&problem, 1, Budget::Evaluations(evaluations)));
    }
    for iterations in [1, 2, 300] {
        let outcome = auto(&problem, 1, Budget::Iterations(iterations));
        assert_eq!(outcome.iterations, iterations);
        assert_eq!(outcome, auto(&problem, 1, Budget::Iterations(iterations)));
    }
}
