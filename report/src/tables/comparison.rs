//! The tables that compare algorithms with one another.

use std::cmp::Ordering;

use crate::analysis::Analysis;
use crate::analysis::instance::Duel;
use crate::analysis::overall::Verdict;
use crate::stats::{Level, Method};
use crate::{prose, stats, text};
use volery_display::table::{Entry, Layout, Ornament, Table, Tone};

/// The pairwise matrix shows at most this many algorithms, from the best.
const MAX_IN_MATRIX: usize = 40;
const NO_DIFFERENCE: &str = "no difference";

/// An algorithm's name and marker, at the head of a row.
pub(crate) fn algorithm_entry(analysis: &Analysis, algorithm: usize) -> Entry {
    Entry::new(analysis.label(algorithm)).with(Ornament::Marker(analysis.series(algorithm).colour))
}

/// It explains the columns that are there, and says which instances each covers.
fn ranking_caption(analysis: &Analysis) -> String {
    let (results, overall) = (&analysis.results, &analysis.overall);
    let of_all = |instances| text::share_of(instances, results.instances.len(), "instance");
    let mut sentences = Vec::new();
    if analysis.compares() && overall.ranked_instances > 0 {
        sentences.push(format!("Ranks over {}.", of_all(overall.ranked_instances)));
    }
    let references = results
        .instances
        .iter()
        .filter(|it| it.reference.is_some())
        .count();
    let reference = match references {
        0 => "the best value that any run found",
        _ if references == results.instances.len() => "the optimum or best known value",
        _ => "the optimum, the best known value or, failing both, the best that any run found",
    };
    sentences.push(format!("Hits are runs that reached {reference}."));
    if overall.error_instances > 0 {
        sentences.push(format!(
            "Error is the gap of the mean to it, averaged over {}.",
            of_all(overall.error_instances)
        ));
    }
    if results.table.iter().any(|cell| cell.runs.is_empty()) {
        sentences.push(
            "Shares of runs and costs cover the instances that each algorithm has, which differ."
                .to_owned(),
        );
    }
    if overall
        .records
        .iter()
        .any(|record| record.against_control.is_some())
    {
        let control = analysis.label(results.control);
        sentences.push(format!("W/T/L counts the instances on which the runs are significantly better than those of {control}, not significantly different, and worse."));
    }
    sentences.join(" ")
}

pub(crate) fn ranking(analysis: &Analysis) -> Table {
    let (results, overall) = (&analysis.results, &analysis.overall);
    let header = [
        "Algorithm",
        "Rank",
        "Mean rank",
        "Error (%)",
        "Hits (%)",
        "Feasible (%)",
        "W/T/L",
        "Evaluations",
        "Time",
    ];
    let mut table = Table::new(ranking_caption(analysis), header);
    let least_error = overall
        .records
        .iter()
        .filter_map(|record| record.average_error)
        .reduce(f64::min);
    let all_feasible = analysis
        .instances
        .iter()
        .flat_map(|row| &row.summaries)
        .all(|s| s.feasible == s.runs);
    let any_tested = overall
        .records
        .iter()
        .any(|record| record.against_control.is_some());
    for &algorithm in &overall.order {
        let record = &overall.records[algorithm];
        let summaries = || {
            analysis
                .instances
                .iter()
                .map(|row| &row.summaries[algorithm])
                .filter(|s| s.runs > 0)
        };
        let runs: usize = summaries().map(|summary| summary.runs).sum();
        let share = |count: usize| (runs > 0).then(|| count as f64 / runs as f64);
        let mean = |figures: Option<Vec<f64>>| stats::mean(&figures?);
        let first = record.final_rank == Some(1) && analysis.compares();
        let hits = share(summaries().map(|summary| summary.hits).sum());
        let feasible =
            share(summaries().map(|summary| summary.feasible).sum()).filter(|_| !all_feasible);
        let tally = match record.against_control {
            Some([won, tied, lost]) => Entry::new(format!("{won}/{tied}/{lost}")),
            None if algorithm == results.control && any_tested => {
                Entry::new("control").toned(Tone::Quiet)
            }
            None => Entry::optional(None),
        };
        table.rows.push(vec![
            algorithm_entry(analysis, algorithm),
            Entry::optional(
                record
                    .final_rank
                    .filter(|_| analysis.compares())
                    .map(|rank| rank.to_string()),
            )
            .best_if(first),
            Entry::optional(
                record
                    .mean_rank
                    .filter(|_| analysis.compares())
                    .map(|rank| text::fixed(rank, 2)),
            )
            .best_if(first),
            Entry::optional(record.average_error.map(text::gap)).best_if(
                analysis.compares() && least_error.is_some() && record.average_error == least_error,
            ),
            Entry::optional(hits.map(text::percent))
                .with(hits.map_or(Ornament::None, Ornament::Meter)),
            Entry::optional(feasible.map(text::percent)),
            tally,
            Entry::optional(
                mean(summaries().map(|summary| summary.evaluations).collect())
                    .map(text::rounded_count),
            ),
            Entry::optional(
                mean(summaries().map(|summary| summary.seconds).collect()).map(text::duration),
            ),
        ]);
    }
    table.without_empty_columns()
}

/// Each algorithm against each other, if any pair could be tested.
pub(crate) fn pairwise(analysis: &Analysis) -> Option<Table> {
    let overall = &analysis.overall;
    let shown = &overall.order[..overall.order.len().min(MAX_IN_MATRIX)];
    shown
        .iter()
        .find(|&&a| shown.iter().any(|&b| overall.verdict(a, b).is_some()))?;
    let differs = |&a: &usize| {
        shown
            .iter()
            .any(|&b| overall.verdict(a, b).is_some_and(|it| it.outcome.is_ne()))
    };
    let key = match shown.iter().any(differs) {
        true => "the row's algorithm is better (▲) or worse (▼) than the column's",
        false => "none of these pairs differs",
    };
    let mut caption = format!(
        "Holm-adjusted p-values of {}. At the {} level {key}.",
        prose::pairwise_test(analysis),
        analysis.results.level
    );
    if analysis.instances.len() > 1 {
        let mut summaries = analysis.instances.iter().flat_map(|row| &row.summaries);
        caption += match summaries.all(|it| it.runs > 0 && it.feasible == it.runs) {
            true => " In brackets, the instances with a better, equal and worse mean.",
            false => {
                " In brackets, the instances on which it ranks above, with and below the other."
            }
        };
    }
    if shown.len() < overall.order.len() {
        caption += &format!(" Only the best {} algorithms are shown.", shown.len());
    }
    let labels = shown.iter().map(|&algorithm| analysis.label(algorithm));
    let mut table = Table::new(caption, ["Algorithm"].into_iter().chain(labels));
    table.layout = Layout::Matrix;
    for &a in shown {
        let entry = |&b: &usize| match overall.verdict(a, b) {
            Some(verdict) => verdict_entry(analysis, [a, b], verdict),
            None if a == b => Entry::default(),
            None => Entry::optional(None),
        };
        table.rows.push(
            [algorithm_entry(analysis, a)]
                .into_iter()
                .chain(shown.iter().map(entry))
                .collect(),
        );
    }
    Some(table)
}

fn verdict_entry(analysis: &Analysis, [a, b]: [usize; 2], verdict: Verdict) -> Entry {
    let [better, equal, worse] = verdict.signs;
    let entry = match verdict.identical {
        true => Entry::new(NO_DIFFERENCE).toned(Tone::Quiet),
        false => signed(
            verdict.outcome,
            &analysis.results.level.show(verdict.p_holm),
        ),
    };
    let entry = entry
        .detailed((analysis.instances.len() > 1).then(|| format!("({better}/{equal}/{worse})")));
    let tooltip = format!(
        "{} against {}: {}",
        analysis.label(a),
        analysis.label(b),
        entry.line()
    );
    entry.with(Ornament::Tooltip(tooltip))
}

/// A figure with the sign and tone of a test's outcome, so that colour is never the only cue.
fn signed(outcome: Ordering, figure: &str) -> Entry {
    match outcome {
        Ordering::Greater => Entry::new(format!("▲ {figure}")).toned(Tone::Win),
        Ordering::Less => Entry::new(format!("▼ {figure}")).toned(Tone::Loss),
        Ordering::Equal => Entry::new(figure).toned(Tone::Quiet),
    }
}

/// A12, and the adjusted p-value.
pub(crate) fn duel_entry(duel: Option<Duel>, level: Level) -> Entry {
    match duel {
        None => Entry::optional(None),
        Some(duel) if duel.test.method == Method::Identical => {
            Entry::new(NO_DIFFERENCE).toned(Tone::Quiet)
        }
        Some(duel) => signed(duel.verdict(), &text::fixed(duel.test.a12, 2))
            .detailed(Some(format!("({})", level.show(duel.p_holm)))),
    }
}

/// Each algorithm against the control on each instance, if any could be tested.
pub(crate) fn against_control(analysis: &Analysis) -> Option<Table> {
    let (results, overall) = (&analysis.results, &analysis.overall);
    let tested =
        |&algorithm: &usize| Some((algorithm, overall.records[algorithm].against_control?));
    let tested: Vec<(usize, [usize; 3])> = overall.order.iter().filter_map(tested).collect();
    tested.first()?;
    let control = analysis.label(results.control);
    let occurs = |outcome: usize| tested.iter().any(|(_, tally)| tally[outcome] > 0);
    let key = match (occurs(0), occurs(2)) {
        (true, true) => "▲ is better and ▼ worse",
        (true, false) => "▲ is better",
        (false, true) => "▼ is worse",
        (false, false) => "none is significant",
    };
    let level = results.level;
    let caption = format!(
        "Vargha-Delaney A12 against {control}: the chance that a run beats one of {control}, a tie counting a half. \
         In brackets, the Mann-Whitney p-value with Holm's correction within the instance; {key} at the {level} level."
    );
    let labels = tested
        .iter()
        .map(|&(algorithm, _)| analysis.label(algorithm));
    let mut table = Table::new(caption, ["Instance"].into_iter().chain(labels));
    for (instance, row) in results.instances.iter().zip(&analysis.instances) {
        let duels = tested
            .iter()
            .map(|&(algorithm, _)| duel_entry(row.against_control[algorithm], results.level));
        table.rows.push(
            [Entry::new(&instance.name)]
                .into_iter()
                .chain(duels)
                .collect(),
        );
    }
    let tallies = tested
        .iter()
        .map(|(_, [won, tied, lost])| Entry::new(format!("{won}/{tied}/{lost}")));
    table.footer.push(
        [Entry::new("Win/tie/loss")]
            .into_iter()
            .chain(tallies)
            .collect(),
    );
    Some(table)
}
