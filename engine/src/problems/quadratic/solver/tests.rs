use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::chains::{CHAINS, Layout};
use super::cooling::Cooling;
use super::graph::{Builder, Graph};
use super::groups::recombine;
use super::reduce::Reduced;
use super::*;
use crate::auto::Auto;
use crate::simd::same_everywhere;
use crate::{Algorithm, Budget, Direction, Ending, MaxCutData, Outcome, Problem, QuboData};
use crate::{RunOptions, SolveOptions, solve_problem};

type Edges = Vec<(u32, u32, i64)>;

/// With loops, parallel edges and weights of zero.
fn random_edges(nodes: usize, count: usize, most: i64, rng: &mut Rng) -> Edges {
    let mut edge = |_| {
        let [a, b] = [(); 2].map(|()| rng.below(nodes) as u32);
        (a, b, rng.below(2 * most as usize + 1) as i64 - most)
    };
    (0..count).map(&mut edge).collect()
}

fn graph_of(nodes: usize, edges: &Edges) -> Graph {
    let mut rows = vec![Vec::new(); nodes];
    for &(a, b, weight) in edges {
        rows[a as usize].push((b as usize, weight));
        rows[b as usize].push((a as usize, weight));
    }
    let mut builder = Builder::new(nodes, 0);
    (rows.into_iter()).for_each(|row| builder.push_row(row.into_iter()));
    builder.finish()
}

fn every_way(count: usize) -> impl Iterator<Item = Sides> {
    (0..1u32 << count).map(move |all| (0..count).map(|it| all >> it & 1 == 1).collect())
}

fn best_cut(graph: &Graph) -> Sides {
    (every_way(graph.nodes()).max_by_key(|sides| graph.cut(sides))).unwrap()
}

fn cut_problem(nodes: usize, edges: Edges) -> Quadratic {
    let decimals = 0;
    let data = MaxCutData {
        nodes,
        edges,
        decimals,
    };
    data.build().unwrap()
}

fn run_auto(problem: &dyn Problem, options: RunOptions) -> Outcome {
    let settings = Auto.describe().resolve(&[]).unwrap();
    crate::run(problem, &Auto, &settings, &options).unwrap()
}

#[test]
fn reductions_and_proofs_each_keep_the_best_cut() {
    let (rng, mut removed) = (&mut Rng::seeded(1), 0);
    for case in 0..900 {
        let nodes = 1 + rng.below(12);
        let edges = random_edges(nodes, rng.below(4 * nodes), [1, 9, 1 << 50][case % 3], rng);
        let graph = graph_of(nodes, &edges);
        let best = graph.cut(&best_cut(&graph));

        let reduced = Reduced::new(graph_of(nodes, &edges));
        let inner = best_cut(&reduced.graph);
        let restored = reduced.restore(&inner);
        assert_eq!(graph.cut(&restored), best, "{edges:?}");
        assert_eq!(reduced.project(restored), inner);
        removed += nodes - reduced.graph.nodes();

        let mut proof = Proof::new(&graph).unwrap();
        let proved = std::iter::repeat_with(|| proof.advance(3).cloned()).find_map(|it| it);
        assert_eq!(graph.cut(&proved.unwrap()), best, "{edges:?}");
    }
    assert!(removed > 3000, "{removed}");
}

#[test]
fn solve_proves_the_optimum_of_every_kind_of_small_problem() {
    let rng = &mut Rng::seeded(2);
    for case in 0..150 {
        let bits = 1 + rng.below(13);
        let terms = random_edges(bits, rng.below(7 * bits), [2, 500, 1 << 46][case % 3], rng);
        let qubo = QuboData {
            bits,
            terms: terms.clone(),
            decimals: 2,
            direction: [Direction::Minimise, Direction::Maximise][case % 2],
        };
        let cut = cut_problem(bits, terms);
        for problem in [qubo.build().unwrap(), qubo.build_over_spins().unwrap(), cut] {
            let way = problem.direction();
            let values = every_way(bits).map(|it| problem.score(&it.into_iter().collect()).value);
            let best = way.orient(values.map(|it| way.orient(it)).fold(f64::MIN, f64::max));
            let mut options = SolveOptions::new(Duration::MAX);
            options.threads = 1 + case % 4;
            let found = solve_problem(&problem, &options, |_, _| ()).unwrap();
            assert_eq!(
                (found.best, found.bound, found.ending),
                (best, best, Ending::Optimal)
            );
            assert_eq!(problem.score(&found.bits).value, best);
            let endless = RunOptions::new(1, Budget::Iterations(u64::MAX));
            assert_eq!(run_auto(&problem, endless).best.value, best);
        }
    }
}

#[test]
fn recombination_is_never_worse_than_either_parent_and_often_better() {
    let (rng, mut better) = (&mut Rng::seeded(3), 0);
    for _ in 0..200 {
        let graph = graph_of(40, &random_edges(40, 60, 9, rng));
        let [mut ours, theirs] = [(); 2].map(|()| Vec::from_iter(Bits::random(40, rng).iter()));
        let best = graph.cut(&ours).max(graph.cut(&theirs));
        recombine(&graph, &mut ours, &theirs);
        assert!(graph.cut(&ours) >= best);
        better += usize::from(graph.cut(&ours) > best);
    }
    assert!(better > 150, "{better}");
}

#[test]
fn every_layout_and_instruction_set_makes_the_same_flips_and_ranks_the_chains_truly() {
    // Narrow lanes, wide ones, rounded weights in each, and an anchor.
    for (most, skew, hub) in [
        (9, 0, 0),
        (9, 16, 0),
        (1 << 40, 0, 0),
        (1 << 20, 20, 0),
        (9, 0, 99),
    ] {
        let mut edges = random_edges(70, 600, most, &mut Rng::seeded(4));
        edges[..50].iter_mut().for_each(|edge| edge.2 <<= skew);
        edges.extend((1..70).map(|node| (0, node, hub)));
        let graph = graph_of(70, &edges);
        let [first, others @ ..] =
            [Layout::Gathered, Layout::Linked, Layout::Dense].map(|layout| {
                same_everywhere(|| {
                    let (rng, cooling) = (&mut Rng::seeded(5), Cooling::new(&graph));
                    let mut chains = chains::new(&graph, layout, rng);
                    chains.scatter(rng);
                    (0..5).for_each(|step| chains.sweep(cooling.at(f64::from(step) / 5.0), rng));
                    (chains.sides(), chains.cuts())
                })
            });
        assert!(others.iter().all(|other| *other == first));
        let (sides, ranked) = first;
        let cut = |chain| graph.cut(&Vec::from_iter(sides.iter().map(|it| it >> chain & 1 == 1)));
        let mut order = Vec::from_iter(0..CHAINS);
        order.sort_by_key(|&chain| ranked[chain]);
        assert!(cut(order[0]) < cut(order[CHAINS - 1]));
        assert!(most > 9 || order.into_iter().map(cut).is_sorted());
    }
}

/// A torus whose every square has one light edge against it at most, behind a random mask. Leaving
/// just those edges unsatisfied is the best: each square needs one, and an edge is in two.
fn planted_torus(side: u32, scale: impl Fn(&mut Rng) -> i64) -> (Quadratic, f64) {
    let rng = &mut Rng::seeded(6);
    let (mask, mut edges, mut best) = (Bits::random((side * side) as usize, rng), Vec::new(), 0);
    for (row, column) in (0..side).flat_map(|row| (0..side).map(move |column| (row, column))) {
        let node = row * side + column;
        let ends = [
            row * side + (column + 1) % side,
            (node + side) % (side * side),
        ];
        for (other, is_against) in ends
            .into_iter()
            .zip([row % 2 == 0 && rng.chance(0.5), false])
        {
            let is_cut = mask.get(node as usize) != mask.get(other as usize);
            let size = if is_against { 1 } else { scale(rng) };
            let weight = if is_cut != is_against { size } else { -size };
            edges.push((node, other, weight));
            best += weight * i64::from(is_cut);
        }
    }
    (cut_problem((side * side) as usize, edges), best as f64)
}

#[test]
fn auto_finds_a_planted_optimum_whatever_the_weights_and_keeps_to_its_budget() {
    let scales: [fn(&mut Rng) -> i64; 3] = [
        |_| 1,
        |rng| 1 + rng.below(1000) as i64,
        |rng| 1 << rng.below(38),
    ];
    for scale in scales {
        let (problem, best) = planted_torus(30, scale);
        let options = RunOptions::new(7, Budget::Evaluations(2_000_001));
        let outcome = same_everywhere(|| run_auto(&problem, options));
        assert_eq!(outcome.best.value, best);
        assert!(outcome.evaluations <= 2_000_001);
    }
}

#[test]
fn auto_spends_any_budget_exactly_and_builds_on_a_start() {
    let problem = cut_problem(300, random_edges(300, 3000, 50, &mut Rng::seeded(8)));
    let spend = |budget| run_auto(&problem, RunOptions::new(1, budget));
    for evaluations in [1, 2, 299, 5000, 400_000] {
        let outcome = spend(Budget::Evaluations(evaluations));
        assert_eq!(outcome.evaluations, evaluations);
        assert!(
            outcome
                .trace
                .is_sorted_by(|a, b| a.evaluations < b.evaluations)
        );
    }
    assert_eq!(spend(Budget::Iterations(33)).iterations, 33);

    let good = spend(Budget::Evaluations(400_000));
    let mut options = RunOptions::new(2, Budget::Evaluations(1000));
    assert!(run_auto(&problem, options).best.value < good.best.value);
    options.starts = std::slice::from_ref(&good.bits);
    assert!(run_auto(&problem, options).best.value >= good.best.value);
}

#[test]
fn a_large_problem_ends_with_an_answer_and_no_bound() {
    let problem = cut_problem(300, random_edges(300, 3000, 50, &mut Rng::seeded(8)));
    let (raised, mut options) = (AtomicBool::new(true), SolveOptions::new(Duration::ZERO));
    options.threads = 3;
    for (cancel, ending) in [(None, Ending::Time), (Some(&raised), Ending::Cancelled)] {
        options.cancel = cancel;
        let found = solve_problem(&problem, &options, |_, _| ()).unwrap();
        assert_eq!((found.ending, found.bound), (ending, f64::INFINITY));
        assert_eq!(problem.score(&found.bits).value, found.best);
    }
}

#[test]
fn short_rounds_follow_lubys_sequence() {
    assert!(
        (1..16)
            .map(luby)
            .eq([1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8])
    );
}
