//! The measures against their definitions, and runs against fronts that are known.

use super::point::covers;
use super::*;
use crate::conformance::samples::{Conflicting, random_front};
use crate::simd::same_everywhere;
use crate::{Budget, MaxOnes, Registry, Rng, Value, check};

const SEVERAL: [&str; 5] = ["auto", "nsga2", "nsga3", "moead", "mobpso"];

pub(crate) fn points<const N: usize>(rows: &[[f64; N]]) -> Vec<Point> {
    rows.iter()
        .map(|it| Point::new(&goals(N), it, 0.0))
        .collect()
}

fn goals(count: usize) -> Vec<Goal> {
    (0..count)
        .map(|at| Goal::maximise(&at.to_string()))
        .collect()
}

/// Small whole numbers, so that ties and copies are common.
fn cloud(count: usize, objectives: usize, levels: usize, rng: &mut Rng) -> Vec<Vec<f64>> {
    let mut point = |_| {
        (0..objectives)
            .map(|_| rng.below(levels + 1) as f64)
            .collect()
    };
    (0..count).map(&mut point).collect()
}

fn dominates(a: &[f64], b: &[f64]) -> bool {
    a != b && a.iter().zip(b).all(|(a, b)| a >= b)
}

/// The distinct points that nothing dominates, sorted.
fn best_of(all: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut sorted = all.to_vec();
    sorted.sort_by(|a, b| b.partial_cmp(a).unwrap());
    sorted.dedup();
    let mut best: Vec<Vec<f64>> = Vec::new();
    for point in sorted {
        if !best.iter().any(|other| dominates(other, &point)) {
            best.push(point);
        }
    }
    best
}

fn search(
    problem: &dyn Problem,
    name: &str,
    given: &[(&str, Value)],
    options: &RunOptions<'_>,
) -> (Outcome, Vec<FrontPoint>) {
    let registry = Registry::builtin();
    let algorithm = registry.algorithm(name).unwrap();
    let given: Vec<_> = given
        .iter()
        .map(|it| (it.0.to_owned(), it.1.clone()))
        .collect();
    run(
        problem,
        algorithm,
        &algorithm.describe().resolve(&given).unwrap(),
        options,
    )
    .unwrap()
}

fn spending(evaluations: u64) -> RunOptions<'static> {
    RunOptions::new(1, Budget::Evaluations(evaluations))
}

#[test]
fn a_hypervolume_is_the_number_of_cells_that_are_dominated() {
    let mut rng = Rng::seeded(1);
    for (objectives, levels) in [(2, 30_usize), (3, 12), (4, 7), (5, 5), (6, 4), (8, 3)] {
        for count in [0, 1, 2, 9, 60] {
            let all = cloud(count, objectives, levels, &mut rng);
            let is_dominated = |&cell: &usize| {
                let side = |at: usize| (cell / levels.pow(at as u32) % levels) as f64;
                all.iter()
                    .any(|it| (0..objectives).all(|at| it[at] > side(at)))
            };
            let cells = (0..levels.pow(objectives as u32)).filter(is_dominated);
            let space = ObjectiveSpace {
                goals: goals(objectives),
                reference_point: vec![0.0; objectives],
                exact_front: Vec::new(),
            };
            assert_eq!(space.hypervolume(&all), cells.count() as f64, "{all:?}");
        }
    }
}

#[test]
fn a_rank_is_one_more_than_the_highest_of_those_that_dominate() {
    let mut rng = Rng::seeded(2);
    for (objectives, levels) in [(2, 9), (2, 500), (3, 6), (3, 500), (5, 3), (8, 50)] {
        let all = cloud(300, objectives, levels, &mut rng);
        let found = same_everywhere(|| ranks(&goals(objectives), &all));
        for (point, &rank) in all.iter().zip(&found) {
            let above = all.iter().zip(&found).filter(|it| dominates(it.0, point));
            assert_eq!(rank, above.map(|it| it.1 + 1).max().unwrap_or(0));
        }
    }
}

#[test]
fn infeasible_points_rank_after_the_others_by_their_violation() {
    let point = |value, violation| Point::new(&goals(2), &[value, value], violation);
    let all = [
        (9.0, 2.0),
        (1.0, 0.0),
        (8.0, 1.0),
        (2.0, 0.0),
        (7.0, 2.0),
        (f64::NAN, 0.0),
    ];
    let mut sorter = Sorter::default();
    sorter.sort(&all.map(|(value, violation)| point(value, violation)));
    assert_eq!(sorter.ranks, [3, 1, 2, 0, 3, 4]);
    assert!(point(1.0, 0.0).dominates(&point(8.0, 1.0)));
    assert!(!point(1.0, 0.0).dominates(&point(1.0, 0.0)));
}

#[test]
fn an_archive_holds_the_best_of_all_that_it_was_offered_with_their_own_bits() {
    let mut rng = Rng::seeded(3);
    for (objectives, levels) in [(2, 40), (3, 40), (4, 12), (5, 9)] {
        let mut all = cloud(3000, objectives, levels, &mut rng);
        // Near a plane, many points survive.
        all.retain(|it| it.iter().sum::<f64>() <= (objectives * levels / 2) as f64);
        let found = same_everywhere(|| {
            let mut archive = Archive::new(objectives, 64);
            for (number, point) in all.iter().enumerate() {
                let values = Point::new(&goals(objectives), point, 0.0).all;
                if !archive.covers(&values) {
                    archive.add(&values).words_mut()[0] = number as u64;
                }
            }
            let member = |index| {
                let point = all[archive.bits(index).words()[0] as usize].clone();
                assert_eq!(archive.values(index)[..objectives], point);
                point
            };
            let mut members: Vec<Vec<f64>> = (0..archive.len()).map(member).collect();
            members.sort_by(|a, b| b.partial_cmp(a).unwrap());
            members
        });
        assert!(found.len() > 16);
        assert_eq!(found, best_of(&all));
    }
}

#[test]
fn a_front_past_its_cap_keeps_its_ends_and_no_wide_gap() {
    let (mut archive, most) = (Archive::new(2, 100_000), max_points(2, 100_000));
    let mut steps: Vec<f64> = (0..=3000).map(f64::from).collect();
    Rng::seeded(4).shuffle(&mut steps);
    for step in steps {
        archive.add(&points(&[[step, -1e6 * step]])[0].all);
        assert!(archive.len() <= 2 * most);
    }
    let kept: Vec<f64> = archive
        .reported()
        .iter()
        .map(|&it| archive.values(it)[0])
        .collect();
    assert_eq!((kept.len(), kept[0], kept[most - 1]), (30, 3000.0, 0.0));
    assert!(
        kept.windows(2)
            .all(|it| it[0] - it[1] < 2.5 * 3000.0 / 29.0),
        "{kept:?}"
    );
}

#[test]
fn every_algorithm_finds_the_whole_front_of_a_small_knapsack() {
    // The last has items that do harm, and a minimised objective.
    for (objectives, capacities, harms) in [(2, 1, false), (3, 2, false), (3, 1, true)] {
        let problem = random_front(15, objectives, capacities, harms, 5);
        let subset = |number: u64| Bits::from_words(15, vec![number]).unwrap();
        let oriented = |it: &[f64]| Point::new(problem.goals(), it, 0.0).values().to_vec();
        let all = (0..1 << 15).map(|number| problem.measure(&subset(number)).unwrap());
        let feasible: Vec<_> = all
            .filter(|it| it.1 == 0.0)
            .map(|it| oriented(&it.0))
            .collect();
        let exact = best_of(&feasible);
        assert!(exact.len() > 3);
        for name in SEVERAL {
            let (_, front) = search(&problem, name, &[], &spending(300_000));
            let found: Vec<_> = front.iter().map(|it| oriented(&it.values)).collect();
            assert_eq!(best_of(&found), exact, "{name} on {objectives} objectives");
            assert_eq!(found.len(), exact.len());
        }
    }
}

/// Draws as many candidates as the others do, with their repair.
struct Chance;

impl Algorithm for Chance {
    fn describe(&self) -> crate::Description {
        let description = crate::Description::new("chance", "Random search");
        description
            .for_several_objectives()
            .constraints(crate::Handling::Repair)
    }

    fn run(&self, _: &Settings, search: &mut crate::Search<'_>) -> Result<(), crate::Stop> {
        loop {
            search.next_iteration()?;
            let mut bits = Bits::random(search.bits(), search.rng());
            search.measure(&mut bits)?;
        }
    }
}

#[test]
fn every_algorithm_beats_random_search_by_a_margin() {
    assert_eq!(crate::conformance::check_algorithm(&Chance), Ok(()));
    let settings = Chance.describe().resolve(&[]).unwrap();
    for problem in [
        random_front(200, 2, 1, false, 1),
        random_front(120, 5, 3, false, 2),
        Conflicting::problem(150, false),
    ] {
        let chance = run(&problem, &Chance, &settings, &spending(20_000))
            .unwrap()
            .0
            .best
            .value;
        for name in SEVERAL {
            let found = search(&problem, name, &[], &spending(20_000)).0.best.value;
            assert!(found > 1.05 * chance, "{name}: {found} against {chance}");
        }
    }
}

#[test]
fn a_mismatch_of_objectives_is_refused_either_way() {
    let (several, one) = (random_front(9, 3, 1, false, 1), MaxOnes { bits: 9 });
    for algorithm in Registry::builtin().algorithms() {
        let description = algorithm.describe();
        let (name, settings) = (description.name, description.resolve(&[]).unwrap());
        let refusal = |problem| {
            check(problem, algorithm, &settings)
                .err()
                .map(|it| it.to_string())
        };
        let says = |problem, words| refusal(problem).is_some_and(|it| it.contains(words));
        assert_eq!(
            says(&several, "this problem has 3"),
            !SEVERAL.contains(&name),
            "{name}"
        );
        assert_eq!(
            says(&one, "this problem has one"),
            SEVERAL[1..].contains(&name),
            "{name}"
        );
    }
}

#[test]
fn neither_batches_nor_the_reference_point_change_a_search() {
    for name in SEVERAL {
        let plain = search(&Conflicting::problem(70, false), name, &[], &spending(1234));
        let batched = search(&Conflicting::problem(70, true), name, &[], &spending(1234));
        assert_eq!(plain, batched, "{name}");
        let mut options = spending(1234);
        options.reference_point = Some(&[-1e3, 1e3]);
        let moved = search(&Conflicting::problem(70, false), name, &[], &options);
        assert!(
            moved.1 == plain.1 && moved.0.best.value > plain.0.best.value,
            "{name}"
        );
    }
}

#[test]
fn a_front_is_never_worse_than_its_starts_and_a_target_ends_the_run() {
    let problem = random_front(90, 2, 1, false, 3);
    let (_, known) = search(&problem, "auto", &[], &spending(200_000));
    let starts: Vec<Bits> = known.iter().map(|it| it.bits.clone()).collect();
    let oriented = |it: &FrontPoint| Point::new(problem.goals(), &it.values, 0.0).all;
    for name in SEVERAL {
        let mut options = spending(500);
        options.starts = &starts;
        let (_, front) = search(&problem, name, &[], &options);
        let is_covered = |start| {
            front
                .iter()
                .any(|it| covers(&oriented(it), &oriented(start), 2))
        };
        assert!(known.iter().all(is_covered), "{name}");

        let mut options = spending(1_000_000);
        let target = search(&problem, name, &[], &spending(2000)).0.best.value;
        options.target = Some(target);
        let (outcome, _) = search(&problem, name, &[], &options);
        assert!(
            outcome.best.value >= target && outcome.evaluations < 100_000,
            "{name}"
        );
    }
}

#[test]
fn without_a_feasible_solution_the_front_is_empty() {
    struct Impossible;
    impl Objectives for Impossible {
        fn bits(&self) -> usize {
            40
        }
        fn goals(&self) -> Vec<Goal> {
            goals(2)
        }
        fn measure(&self, bits: &Bits, _: &mut [f64]) -> Result<f64, Error> {
            Ok(1.0 + bits.count_ones().abs_diff(13) as f64)
        }
        fn is_constrained(&self) -> bool {
            true
        }
    }
    for name in SEVERAL {
        let (outcome, front) = search(
            &Pareto::new(Impossible).unwrap(),
            name,
            &[],
            &spending(3000),
        );
        let found = (
            outcome.best.value,
            outcome.best.violation,
            outcome.bits.count_ones(),
        );
        assert_eq!((found, front), ((0.0, 1.0, 13), Vec::new()), "{name}");
    }
}
