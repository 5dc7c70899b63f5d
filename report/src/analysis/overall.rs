//! The algorithms compared over all instances.

use std::cmp::Ordering;
use std::collections::HashMap;

use rayon::prelude::*;
use volery_campaign::Wilcoxon;

use super::groups::Groups;
use super::instance::{self, Duel, InstanceAnalysis};
use crate::results::Results;
use crate::stats::friedman::{self, Friedman};
use crate::stats::nemenyi::Nemenyi;
use crate::stats::noise::restore_ties_within;
use crate::stats::wilcoxon::{self, Rule, SignedRank};
use crate::stats::{self, Level, Method, Ranks};

/// Beyond this many algorithms, only the pairs with the control are tested.
pub(crate) const MAX_FOR_ALL_PAIRS: usize = 300;

pub(crate) struct Overall {
    /// How many instances have every algorithm's result, and so enter the ranking.
    pub(crate) ranked_instances: usize,
    /// How many of those give every algorithm a gap, and so enter the average errors.
    pub(crate) error_instances: usize,
    /// One for each algorithm.
    pub(crate) records: Vec<Record>,
    /// The algorithms, from the best.
    pub(crate) order: Vec<usize>,
    pub(crate) friedman: Option<Friedman>,
    pub(crate) critical_difference: Option<f64>,
    pub(crate) rule: Rule,
    /// Sorted by `[a, b]`, with `a < b`.
    pub(crate) pairs: Vec<Pair>,
    pub(crate) groups: Groups,
    level: Level,
}

/// How one algorithm did over the instances.
pub(crate) struct Record {
    pub(crate) mean_rank: Option<f64>,
    /// Algorithms with the same mean rank share the better place.
    pub(crate) final_rank: Option<usize>,
    /// The mean over instances of the gap of the mean, and of the best run, in per cent.
    pub(crate) average_error: Option<f64>,
    pub(crate) average_best_error: Option<f64>,
    /// Instances won, tied and lost against the control, if any could be tested.
    pub(crate) against_control: Option<[usize; 3]>,
}

pub(crate) struct Pair {
    pub(crate) a: usize,
    pub(crate) b: usize,
    /// On the instances that both have. Positive differences favour `a`.
    pub(crate) signed_rank: SignedRank,
    pub(crate) p_holm: f64,
    pub(crate) p_nemenyi: Option<f64>,
    /// The test on the runs, in a report on one instance.
    pub(crate) duel: Option<Duel>,
}

/// The test that decides a pair, from one side.
#[derive(Clone, Copy)]
pub(crate) struct Verdict {
    /// `Greater` for significantly better.
    pub(crate) outcome: Ordering,
    pub(crate) p_holm: f64,
    pub(crate) identical: bool,
    /// The instances with a better, an equal and a worse mean.
    pub(crate) signs: [usize; 3],
}

impl Overall {
    pub(crate) fn new(results: &Results, instances: &[InstanceAnalysis]) -> Self {
        let algorithms = results.algorithms.len();
        let ranked: Vec<&InstanceAnalysis> =
            instances.iter().filter(|row| row.ranks.is_some()).collect();
        let ranks: Vec<&Ranks> = ranked.iter().filter_map(|row| row.ranks.as_ref()).collect();
        let has_gaps =
            |row: &&InstanceAnalysis| (0..algorithms).all(|algorithm| row.gap(algorithm).is_some());
        let with_gaps: Vec<&InstanceAnalysis> = ranked.iter().copied().filter(has_gaps).collect();

        let mean_rank = |algorithm: usize| {
            stats::mean(
                &ranks
                    .iter()
                    .map(|row| row.of[algorithm])
                    .collect::<Vec<_>>(),
            )
        };
        let mean_ranks: Vec<Option<f64>> = (0..algorithms).map(mean_rank).collect();
        let mut order: Vec<usize> = (0..algorithms).collect();
        order.sort_by(|&a, &b| {
            mean_ranks[a]
                .partial_cmp(&mean_ranks[b])
                .unwrap_or(Ordering::Equal)
        });
        let record = |algorithm: usize| {
            let average = |gap: fn(&InstanceAnalysis, usize) -> Option<f64>| {
                stats::mean(
                    &with_gaps
                        .iter()
                        .filter_map(|row| gap(row, algorithm))
                        .collect::<Vec<_>>(),
                )
            };
            let mean_rank = mean_ranks[algorithm];
            Record {
                mean_rank,
                final_rank: mean_rank
                    .map(|_| 1 + order.partition_point(|&other| mean_ranks[other] < mean_rank)),
                average_error: average(InstanceAnalysis::gap),
                average_best_error: average(InstanceAnalysis::gap_of_best),
                against_control: tally(instances, algorithm),
            }
        };
        let friedman = friedman::test(&ranks);
        let rule = match results.wilcoxon {
            Wilcoxon::PrattNormal => Rule::Pratt,
            // The work grows with the cube of the instances and the square of the algorithms.
            _ => Rule::ExactUpTo(if algorithms <= 10 { 500 } else { 100 }),
        };
        let mut pairs = pairs(results, instances, rule);
        let critical_difference = friedman.map(|_| {
            let nemenyi = Nemenyi::new(algorithms, ranks.len());
            // Many pairs share a difference, and each p-value takes an integral.
            let mut known = HashMap::new();
            for pair in &mut pairs {
                pair.p_nemenyi = mean_ranks[pair.a].zip(mean_ranks[pair.b]).map(|(a, b)| {
                    *known
                        .entry((a - b).abs().to_bits())
                        .or_insert_with(|| nemenyi.p_value(a - b))
                });
            }
            nemenyi.critical_difference(results.level)
        });
        let mut records: Vec<Record> = (0..algorithms).map(record).collect();
        restore_ties_of_errors(records.iter_mut().map(|it| &mut it.average_error));
        restore_ties_of_errors(records.iter_mut().map(|it| &mut it.average_best_error));
        let mut overall = Self {
            ranked_instances: ranks.len(),
            error_instances: with_gaps.len(),
            records,
            order,
            friedman,
            critical_difference,
            rule,
            pairs,
            groups: Groups::default(),
            level: results.level,
        };
        let order = &overall.order;
        let rising: Vec<f64> = order.iter().filter_map(|&it| mean_ranks[it]).collect();
        overall.groups = Groups::new(&rising, |a, b| {
            overall
                .verdict(order[a], order[b])
                .is_some_and(|verdict| verdict.outcome.is_eq())
        });
        overall
    }

    /// How `algorithm` fares against `other`, if the two could be tested.
    pub(crate) fn verdict(&self, algorithm: usize, other: usize) -> Option<Verdict> {
        let key = [algorithm.min(other), algorithm.max(other)];
        let pair = &self.pairs[self
            .pairs
            .binary_search_by_key(&key, |pair| [pair.a, pair.b])
            .ok()?];
        let SignedRank {
            plus,
            minus,
            mut signs,
            method,
            ..
        } = pair.signed_rank;
        let (outcome, p_holm, method) = match pair.duel {
            Some(duel) => (duel.verdict(), duel.p_holm, duel.test.method),
            None if signs.iter().sum::<usize>() < 2 => return None,
            None if self.level.is_significant(pair.p_holm) => {
                (plus.total_cmp(&minus), pair.p_holm, method)
            }
            None => (Ordering::Equal, pair.p_holm, method),
        };
        if algorithm > other {
            signs.reverse();
        }
        let outcome = if algorithm > other {
            outcome.reverse()
        } else {
            outcome
        };
        Some(Verdict {
            outcome,
            p_holm,
            identical: method == Method::Identical,
            signs,
        })
    }

    /// The algorithms in first place.
    pub(crate) fn leaders(&self) -> &[usize] {
        &self.order[..self
            .order
            .partition_point(|&algorithm| self.records[algorithm].final_rank == Some(1))]
    }
}

/// A gap has the rounding of a number near 100%, however small it is.
fn restore_ties_of_errors<'a>(errors: impl Iterator<Item = &'a mut Option<f64>>) {
    let errors = errors.flatten().filter(|error| **error != 0.0);
    restore_ties_within(errors.collect(), |error| {
        f64::EPSILON * (100.0 + 2.0 * error.abs())
    });
}

fn tally(instances: &[InstanceAnalysis], algorithm: usize) -> Option<[usize; 3]> {
    let mut counts = [0; 3];
    for duel in instances
        .iter()
        .filter_map(|row| row.against_control[algorithm])
    {
        counts[(1 - duel.verdict() as isize) as usize] += 1;
    }
    (counts != [0; 3]).then_some(counts)
}

fn pairs(results: &Results, instances: &[InstanceAnalysis], rule: Rule) -> Vec<Pair> {
    let algorithms = results.algorithms.len();
    let wanted =
        |pair: &[usize; 2]| algorithms <= MAX_FOR_ALL_PAIRS || pair.contains(&results.control);
    let keys: Vec<[usize; 2]> = (0..algorithms)
        .flat_map(|a| (a + 1..algorithms).map(move |b| [a, b]))
        .filter(wanted)
        .collect();
    let test = |&[a, b]: &[usize; 2]| {
        let difference = |row: &InstanceAnalysis| {
            Some(
                row.standings[a]
                    .as_ref()?
                    .lead_over(row.standings[b].as_ref()?),
            )
        };
        let differences: Vec<_> = instances.iter().filter_map(difference).collect();
        (!differences.is_empty()).then(|| ([a, b], wilcoxon::test(differences, rule)))
    };
    let (keys, tests): (Vec<[usize; 2]>, Vec<SignedRank>) =
        keys.par_iter().filter_map(test).unzip();
    let adjusted = stats::holm(&tests.iter().map(|test| test.p_value).collect::<Vec<_>>());
    let duels = match &results.instances[..] {
        [only] => instance::duels(only, results.cells(0), &keys, results.level),
        _ => vec![None; keys.len()],
    };
    let pair = |(index, [a, b]): (usize, [usize; 2])| Pair {
        a,
        b,
        signed_rank: tests[index],
        p_holm: adjusted[index],
        p_nemenyi: None,
        duel: duels[index],
    };
    keys.into_iter().enumerate().map(pair).collect()
}
