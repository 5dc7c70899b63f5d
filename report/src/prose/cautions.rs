//! What a reader must know before relying on the conclusion.

use std::collections::BTreeMap;

use volery_campaign::Job;
use volery_engine::Budget;

use super::fairness;
use std::collections::BTreeSet;

use volery_campaign::older_revisions;

use crate::analysis::Analysis;
use crate::analysis::instance::InstanceAnalysis;
use crate::analysis::overall::{MAX_FOR_ALL_PAIRS, Pair};
use crate::analysis::summary::Summary;
use crate::results::Cell;
use crate::results::Kind;
use crate::stats::wilcoxon::Rule;
use crate::{Missing, Report};
use volery_display::text::{self, count, counted, list};

/// Evaluation counts that differ by a smaller factor than this are taken as equal.
const FAIR_RATIO: f64 = 1.05;

pub(crate) fn cautions(report: &Report) -> Vec<String> {
    let checks = [
        unfinished,
        fairness::mixed_handling,
        fairness::no_iteration,
        outdated,
        failed,
        infeasible,
        absent,
        few_instances,
        few_runs,
        unequal_runs,
        unequal_effort,
        mixed_directions,
        past_reference,
        timed,
        many_algorithms,
    ];
    let own = checks
        .into_iter()
        .filter_map(|check| check(&report.analysis));
    let supplied = report
        .supplements
        .iter()
        .flat_map(|supplement| &supplement.cautions);
    own.chain(
        report
            .analysis
            .results
            .remarks
            .iter()
            .chain(supplied)
            .cloned(),
    )
    .collect()
}

/// The labels of the algorithms that have such a cell.
fn algorithms_with(analysis: &Analysis, test: impl Fn(&Cell, &Summary) -> bool) -> String {
    let has = |&algorithm: &usize| {
        let mut rows = analysis.instances.iter().enumerate();
        rows.any(|(index, row)| {
            test(
                &analysis.results.cells(index)[algorithm],
                &row.summaries[algorithm],
            )
        })
    };
    list(
        (0..analysis.results.algorithms.len())
            .filter(has)
            .map(|algorithm| analysis.label(algorithm)),
    )
}

fn outdated(analysis: &Analysis) -> Option<String> {
    let results = &analysis.results;
    let plans = results.folders.iter().map(|folder| folder.stored.plan());
    let older: BTreeSet<String> = plans
        .flat_map(|plan| older_revisions(plan, &results.registry))
        .collect();
    (!older.is_empty()).then(|| {
        format!(
            "Some runs are of {}. Running the campaign again redoes only those.",
            Vec::from_iter(older).join("; and of ")
        )
    })
}

fn unfinished(analysis: &Analysis) -> Option<String> {
    let results = &analysis.results;
    let ended = results
        .table
        .iter()
        .map(|cell| (cell.runs.len() + cell.failed) as u64)
        .sum::<u64>();
    (results.pending > 0).then(|| {
        format!(
            "The campaign is unfinished: {} of {} runs have ended, so every figure is provisional.",
            count(ended),
            count(ended + results.pending)
        )
    })
}

fn failed(analysis: &Analysis) -> Option<String> {
    let cells = &analysis.results.table;
    let reason = cells.iter().find_map(|cell| cell.failure.as_ref())?;
    Some(format!(
        "{} of {} failed. Failed runs are left out of every figure, and an algorithm with no other run on an instance \
         ranks last there. The first reason: {}",
        counted(cells.iter().map(|cell| cell.failed).sum(), "run"),
        algorithms_with(analysis, |cell, _| cell.failed > 0),
        text::shortened(reason, 300)
    ))
}

fn infeasible(analysis: &Analysis) -> Option<String> {
    let runs: usize = analysis
        .instances
        .iter()
        .flat_map(|row| &row.summaries)
        .map(|s| s.runs - s.feasible)
        .sum();
    (runs > 0).then(|| {
        format!(
            "{} of {} ended infeasible. Means, gaps and box plots cover only feasible runs; in ranks and tests, a larger \
             share of feasible runs goes before a better mean.",
            counted(runs, "run"),
            algorithms_with(analysis, |_, summary| summary.feasible < summary.runs)
        )
    })
}

fn absent(analysis: &Analysis) -> Option<String> {
    let results = &analysis.results;
    let incomplete = (0..results.instances.len())
        .filter(|&index| !results.cells(index).iter().all(Cell::is_started))
        .count();
    let unranked = results.instances.len() - analysis.overall.ranked_instances;
    let treatment = match results.missing {
        _ if incomplete == 0 => return None,
        Missing::Last if unranked == 0 => "An algorithm ranks last where it has none.".to_owned(),
        _ => format!(
            "The ranking leaves out {}, and each pairwise test uses the instances that both algorithms have.",
            counted(unranked, "instance")
        ),
    };
    // Algorithms that lack equally many instances share a clause.
    let mut lacking: BTreeMap<usize, Vec<&str>> = BTreeMap::new();
    for algorithm in 0..results.algorithms.len() {
        let lacks = |&index: &usize| !results.cells(index)[algorithm].is_started();
        let instances = (0..results.instances.len()).filter(lacks).count();
        lacking
            .entry(instances)
            .or_default()
            .push(analysis.label(algorithm));
    }
    let clauses = lacking
        .range(1..)
        .rev()
        .enumerate()
        .map(|(place, (&instances, labels))| {
            let verb = if place == 0 { " are missing" } else { "" };
            let each = if labels.len() > 1 { " each" } else { "" };
            format!(
                "of {}{verb} on {}{each}",
                list(labels),
                counted(instances, "instance")
            )
        });
    Some(format!("Results {}. {treatment}", text::long_list(clauses)))
}

fn few_instances(analysis: &Analysis) -> Option<String> {
    let (instances, pairs) = (analysis.instances.len(), analysis.overall.pairs.len());
    if pairs == 0 {
        return None;
    }
    if instances == 1 {
        return Some("There is only one instance, so Friedman's and Wilcoxon's tests over instances do not apply, and the result may not hold on others.".to_owned());
    }
    // Even a win on each of n instances has an exact p-value of 2 / 2^n.
    let needed = (1..).find(|&n| {
        analysis
            .results
            .level
            .is_significant(2.0 * pairs as f64 * 0.5_f64.powi(n))
    })? as usize;
    let shared = |pair: &Pair| pair.signed_rank.signs.iter().sum::<usize>();
    let most = analysis.overall.pairs.iter().map(shared).max()?;
    let instances = match most {
        _ if most == instances => counted(most, "instance"),
        _ => format!("at most {} for a pair", counted(most, "instance")),
    };
    (most < needed && matches!(analysis.overall.rule, Rule::ExactUpTo(_))).then(|| {
        format!(
            "With {instances}, Wilcoxon's test cannot reach significance however large the differences are; \
             for {} that takes at least {needed}.",
            counted(analysis.results.algorithms.len(), "algorithm")
        )
    })
}

fn few_runs(analysis: &Analysis) -> Option<String> {
    let single = algorithms_with(analysis, |_, summary| summary.runs == 1);
    let everywhere = analysis
        .results
        .table
        .iter()
        .all(|cell| cell.runs.len() == 1);
    let place = if everywhere {
        "There is only one run of each algorithm on each instance".to_owned()
    } else {
        let has_single = |row: &&InstanceAnalysis| row.summaries.iter().any(|it| it.runs == 1);
        let instances = analysis.instances.iter().filter(has_single).count();
        let scope = text::share_of(instances, analysis.instances.len(), "instance");
        format!("On {scope} there is only one run of some algorithm ({single})")
    };
    (!single.is_empty())
        .then(|| format!("{place}, which gives no deviation and no Mann-Whitney test."))
}

fn unequal_runs(analysis: &Analysis) -> Option<String> {
    let results = &analysis.results;
    let uneven = |index: &usize| {
        let sizes = || {
            results
                .cells(*index)
                .iter()
                .map(|cell| cell.runs.len() + cell.failed)
                .filter(|&size| size > 0)
        };
        sizes().min() != sizes().max()
    };
    let (instances, all) = (
        (0..results.instances.len()).filter(uneven).count(),
        results.instances.len(),
    );
    (results.pending == 0 && instances > 0).then(|| {
        format!(
            "The algorithms have unequal numbers of runs on {}. The tests allow for that, but more runs give a better best \
             and a worse worst.",
            text::share_of(instances, all, "instance")
        )
    })
}

fn unequal_effort(analysis: &Analysis) -> Option<String> {
    let results = &analysis.results;
    let widest_spread = |index: usize| {
        let (row, cells) = (&analysis.instances[index], results.cells(index));
        let allowance = |algorithm: usize| {
            let cell = &cells[algorithm];
            let Some(target) = results.job(cell).and_then(|job| job.target()) else {
                return row.summaries[algorithm].evaluations;
            };
            // A run that stopped at its target says nothing of its budget.
            let short = cell.runs.iter().filter(|run| {
                !run.feasible || results.instances[index].sign() * (target - run.value) > 0.0
            });
            short
                .filter_map(|run| run.evaluations)
                .max()
                .map(|most| most as f64)
        };
        let mut spent: Vec<(f64, usize)> = (0..cells.len())
            .filter_map(|a| Some((allowance(a).filter(|&n| n > 0.0)?, a)))
            .collect();
        spent.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (least, most) = (spent.first()?, spent.last()?);
        Some((most.0 / least.0, most.1, least.1, index))
    };
    let (ratio, most, least, index) = (0..results.instances.len())
        .filter_map(widest_spread)
        .max_by(|a, b| a.0.total_cmp(&b.0))?;
    let budget = |algorithm: usize| {
        results
            .job(&results.cells(index)[algorithm])
            .map(Job::budget)
    };
    let advice = match budget(least) {
        Some(Budget::Evaluations(_) | Budget::EvaluationsPerBit(_))
            if budget(least) == budget(most) =>
        {
            "Both had the same budget, and the latter stopped before its end."
        }
        _ => {
            "Final results favour those that used more; compare the curves at one count, or set a budget in evaluations."
        }
    };
    (ratio > FAIR_RATIO).then(|| {
        format!(
            "The algorithms used unequal numbers of evaluations: on the instance {}, {} used {} times as many as {}. {advice}",
            results.instances[index].name,
            analysis.label(most),
            text::significant(ratio, 3),
            analysis.label(least)
        )
    })
}

fn mixed_directions(analysis: &Analysis) -> Option<String> {
    let instances = &analysis.results.instances;
    analysis.results.has_both_directions().then(|| {
        let minimised = instances.iter().filter(|instance| instance.sign() < 0.0).count();
        format!(
            "The instances mix minimisation ({minimised}) and maximisation ({}). Each is ranked and tested in its own direction.",
            instances.len() - minimised
        )
    })
}

fn past_reference(analysis: &Analysis) -> Option<String> {
    let passed = analysis
        .results
        .instances
        .iter()
        .zip(&analysis.instances)
        .filter(|(_, row)| {
            let mut bests = row
                .summaries
                .iter()
                .filter_map(|summary| summary.values.as_ref());
            row.yardstick.is_some_and(|known| {
                known.kind != Kind::BestFound
                    && bests.any(|values| known.shortfall(values.best) < 0.0)
            })
        });
    let passed: Vec<_> = passed.map(|(instance, _)| &instance.name).collect();
    let names = list(&passed);
    (!names.is_empty()).then(|| {
        format!("A run did better than the stated optimum or best known value on {} ({names}). It counts as a hit, and its gap is negative.", counted(passed.len(), "instance"))
    })
}

fn timed(analysis: &Analysis) -> Option<String> {
    let timed = analysis
        .results
        .folders
        .iter()
        .any(|folder| !folder.stored.plan().is_repeatable());
    timed.then(|| "A budget is in seconds, so its results depend on the machine and its load, and are not repeatable exactly.".to_owned())
}

fn many_algorithms(analysis: &Analysis) -> Option<String> {
    (analysis.results.algorithms.len() > MAX_FOR_ALL_PAIRS).then(|| {
        let control = analysis.label(analysis.results.control);
        format!("With more than {MAX_FOR_ALL_PAIRS} algorithms, only the pairs with the control, {control}, are tested.")
    })
}
