//! The bound against brute force.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::*;
use crate::air::proof::{Dual, Region, Relaxation, Tree};
use crate::air::tally::Tally;
use crate::alarm::Alarm;

fn small(rng: &mut Rng) -> AirTraffic {
    let connections = [1 + rng.below(12), 12, 30][rng.below(3)];
    any(connections, 12, rng)
}

/// A scenario with any rules, and groups both large and small.
fn any(connections: usize, decisions: usize, rng: &mut Rng) -> AirTraffic {
    let mut scenario = [risk_only, linear, constrained][rng.below(3)](connections, rng);
    if rng.chance(0.3) {
        let mut ranking = Objective::ALL;
        rng.shuffle(&mut ranking);
        scenario.weights = PerObjective::from_ranking(&ranking[..1 + rng.below(3)]);
    }
    if rng.chance(0.5) {
        for connection in &mut scenario.network.connections {
            connection.area = u16::from(connection.destination == 3);
            connection.loads[0].airline = 0;
        }
    }
    if rng.chance(0.1) {
        scenario.risk_reduction = rng.below(2) as f64;
    }
    AirTraffic::new(&with_rules(scenario, decisions, rng)).unwrap()
}

fn feasible(problem: &AirTraffic) -> impl Iterator<Item = (Bits, Evaluation)> {
    let evaluated = every_timetable(problem.bits()).map(|bits| {
        let evaluation = problem.evaluate(&problem.timetable(&bits));
        (bits, evaluation)
    });
    evaluated.filter(|it| it.1.feasible())
}

fn optimum(problem: &AirTraffic) -> f64 {
    feasible(problem)
        .map(|it| it.1.fitness)
        .fold(f64::INFINITY, f64::min)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(300))]

    /// The tree is told of no timetable, so nothing caps its bound but its own soundness.
    #[test]
    fn the_bound_holds_after_every_node(seed: u64) {
        let problem = small(&mut Rng::seeded(seed));
        let optimum = optimum(&problem);
        let mut relaxation = Relaxation::new(&problem.model);
        relaxation.tried_in_full = (seed % 3) as usize;
        let (mut tree, mut dual) = (Tree::new(&relaxation, 0.1), Dual::new(&relaxation));
        for _ in 0..400 {
            let Some(node) = tree.take(None) else { break };
            prop_assert!(tree.bound() <= optimum);
            tree.put(node.expand(&mut dual, None, Alarm::NEVER));
            prop_assert!(tree.bound() <= optimum, "{} {optimum}", tree.bound());
        }
    }

    #[test]
    fn any_prices_bound_every_timetable_in_their_region(seed: u64) {
        let rng = &mut Rng::seeded(seed);
        let problem = small(rng);
        let relaxation = Relaxation::new(&problem.model);
        let mut dual = Dual::new(&relaxation);
        for (bits, evaluation) in feasible(&problem).step_by(97) {
            let mut tally = Tally::new(&problem.model);
            tally.move_to(&bits);
            let width = rng.unit().powi(4);
            let mut around = |it: f64| [(it - width * rng.unit()).max(0.0), it + 1e-12 + width * rng.unit()];
            dual.region = Region {
                means: tally.mean_losses().map(&mut around),
                deviations: Objective::SPREADS.map(|it| around(evaluation.objectives[it])),
            };
            let size = 10.0 * rng.unit().powi(6);
            dual.prices.iter_mut().for_each(|price| *price = size * rng.normal());
            dual.softness = 0.1 * rng.unit() + 1e-6;
            dual.solve();
            prop_assert!(dual.bound <= evaluation.fitness);
            prop_assert!(dual.ascend(60, f64::INFINITY, 0.0, Alarm::NEVER) <= evaluation.fitness);
        }
    }

    #[test]
    fn a_search_that_is_stopped_still_has_a_bound_and_keeps_its_start(seed: u64, micros in 0..3000_u64) {
        let rng = &mut Rng::seeded(seed);
        let problem = small(rng);
        let start = feasible(&problem).last().map(|it| (problem.timetable(&it.0), it.1.fitness));
        let cancel = AtomicBool::new(rng.chance(0.1));
        let mut effort = Effort::timed(Duration::from_micros(micros), 1 + rng.below(3));
        (effort.cancel, effort.start) = (Some(&cancel), start.as_ref().map(|it| &it.0));
        let proposal = problem.propose(&effort);
        prop_assert!((0.0..=optimum(&problem)).contains(&proposal.bound.unwrap()));
        if let Some((_, fitness)) = start {
            prop_assert!(proposal.evaluation.feasible() && proposal.evaluation.fitness <= fitness);
        }
    }
}

#[test]
fn branching_alone_closes_the_gap() {
    for seed in 0..20 {
        let problem = AirTraffic::new(&risk_only(12, &mut Rng::seeded(seed))).unwrap();
        let optimum = optimum(&problem);
        let mut relaxation = Relaxation::new(&problem.model);
        relaxation.tried_in_full = 0;
        let (mut tree, mut dual) = (Tree::new(&relaxation, 0.1), Dual::new(&relaxation));
        while tree.bound() < 0.99 * optimum {
            let node = tree.take(Some(optimum)).unwrap();
            tree.put(node.expand(&mut dual, Some(optimum), Alarm::NEVER));
        }
        assert!(tree.bound() <= optimum, "seed {seed}");
    }
}

#[test]
fn small_scenarios_are_solved_or_proved_impossible() {
    let mut impossible = 0;
    for seed in 0..100 {
        let problem = small(&mut Rng::seeded(seed));
        let optimum = optimum(&problem);
        // The search ends with its proof, long before the time.
        let proposal = problem.propose(&Effort::timed(Duration::from_secs(20), 2));
        let bound = proposal.bound.unwrap();
        if optimum.is_finite() {
            assert!(proposal.evaluation.feasible(), "seed {seed}");
            assert!(
                proposal.evaluation.fitness <= optimum * 1.0001,
                "seed {seed}"
            );
            assert!(
                (optimum * 0.999 - 1e-6..=optimum).contains(&bound),
                "seed {seed}: {bound} {optimum}"
            );
        } else {
            assert_eq!(bound, f64::INFINITY, "seed {seed}");
            impossible += 1;
        }
    }
    assert!((5..70).contains(&impossible), "{impossible}");
}

/// These have too many decisions for the search to try every timetable.
#[test]
fn whole_searches_stay_below_the_optimum() {
    let mut close = 0;
    for seed in 0..24 {
        let problem = any(19 + 20 * (seed % 2), 19, &mut Rng::seeded(seed as u64));
        let (mut flipped, mut optimum) = (problem.incremental().unwrap(), f64::INFINITY);
        for step in 1..=1_usize << 19 {
            if flipped.score().is_feasible() {
                optimum = optimum.min(flipped.score().value);
            }
            flipped.flip((step.trailing_zeros() as usize).min(18));
        }
        let bound = problem
            .propose(&Effort::quick().with_proof())
            .bound
            .unwrap();
        assert!(bound <= optimum, "seed {seed}: {bound} {optimum}");
        close += usize::from(bound >= 0.98 * optimum);
    }
    assert!(close >= 12, "{close}");
}

#[test]
fn a_quick_search_repeats_itself_and_comes_close_to_its_bound() {
    let rng = &mut Rng::seeded(5);
    let problem = AirTraffic::new(&with_rules(risk_only(1000, rng), 600, rng)).unwrap();
    let effort = Effort::quick().with_proof();
    let proposal = problem.propose(&effort);
    assert_eq!(proposal, problem.propose(&effort));
    assert!(proposal.evaluation.feasible());
    assert!(proposal.bound.unwrap() > 0.98 * proposal.evaluation.fitness);
    assert_eq!(problem.propose(&Effort::quick()).bound, None);
}
