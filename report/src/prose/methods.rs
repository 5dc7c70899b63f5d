//! How the figures were obtained, in enough detail for a paper's methods section.

use crate::analysis::Analysis;
use crate::analysis::progress::CURVE_RUNS;
use crate::stats::mann_whitney::EXACT_PAIRS;
use crate::stats::noise::COMPUTED_DIGITS;
use crate::stats::wilcoxon::Rule;
use volery_display::text;

/// The test that decides between two algorithms.
pub(crate) fn pairwise_test(analysis: &Analysis) -> &'static str {
    match analysis.overall.rule {
        _ if analysis.instances.len() == 1 => "the Mann-Whitney test on the runs",
        Rule::Pratt => {
            "Wilcoxon's signed-rank test with Pratt's zeros and the normal approximation"
        }
        Rule::ExactUpTo(limit) if analysis.instances.len() <= limit => {
            "Wilcoxon's exact signed-rank test"
        }
        Rule::ExactUpTo(_) => "Wilcoxon's signed-rank test",
    }
}

pub(crate) fn wilcoxon_convention(rule: Rule) -> String {
    match rule {
        Rule::Pratt => "zero differences are ranked and then dropped (Pratt), and the p-value is the normal approximation, \
                        corrected for ties but not for continuity"
            .to_owned(),
        Rule::ExactUpTo(limit) => format!(
            "zero differences are dropped, and the p-value is exact, ties included, for up to {limit} other differences; \
             beyond that it is the normal approximation, corrected for ties but not for continuity"
        ),
    }
}

/// A name and a paragraph for each method that the report uses.
pub(crate) fn methods(analysis: &Analysis) -> Vec<(&'static str, String)> {
    let overall = &analysis.overall;
    let origin = match (
        analysis.results.folders.is_empty(),
        analysis.results.imports.is_empty(),
    ) {
        (false, true) => "A run's result is the best solution that it evaluated.",
        (false, false) => {
            "A run's result is the best solution that it evaluated or, if it was imported, what its table says."
        }
        (true, _) => "A run's result is what its table says.",
    };
    let paragraph = format!(
        "{origin} The deviation has the divisor n − 1. The gap is how far the mean falls short of the reference, in per \
         cent of the reference; a reference of zero gives none."
    );
    let mut methods = vec![("Results", paragraph)];
    if analysis.compares() {
        let paragraph = format!(
            "Means and their differences are exact fractions of the results as they are written. A result that is not whole \
             and has {COMPUTED_DIGITS} or more significant digits is taken to be rounded, by up to 5 parts in 10¹⁵ and at \
             most 0.001; figures that differ by no more than such rounding tie."
        );
        methods.push(("Ties", paragraph));
    }
    if overall.friedman.is_some() {
        methods.push((
            "Ranks",
            "On each instance the algorithms are ranked by their share of feasible runs and then by their mean, 1 being \
             best and ties sharing the mean of their places. Friedman's statistic is corrected for ties. Nemenyi's critical \
             difference depends on which other algorithms take part, so the conclusion and the diagram rest on the pairwise tests."
                .to_owned(),
        ));
    }
    if !overall.pairs.is_empty() && analysis.instances.len() > 1 {
        let paragraph = format!(
            "Wilcoxon's signed-rank test, two-sided, on the differences between two algorithms' means: {}. Differences are in \
             each instance's own units, so instances with large values weigh more. Holm's correction covers {}.",
            wilcoxon_convention(overall.rule),
            text::counted(overall.pairs.len(), "pair")
        );
        methods.push(("Pairs", paragraph));
    }
    let has_duels = overall.pairs.iter().any(|pair| pair.duel.is_some());
    if has_duels
        || overall
            .records
            .iter()
            .any(|record| record.against_control.is_some())
    {
        let family = match has_duels {
            true => {
                "covers all pairs in the conclusion and the matrix, and elsewhere the pairs with the control"
            }
            false => {
                "covers the pairs with the control within each instance, and not across instances"
            }
        };
        let paragraph = format!(
            "The Mann-Whitney test, two-sided, with infeasible runs tied for last. The p-value is exact, ties included, while \
             the two numbers of runs multiply to at most {EXACT_PAIRS}; beyond that it is the normal approximation, corrected \
             for ties and continuity. Holm's correction {family}."
        );
        methods.push(("Runs", paragraph));
    }
    if analysis
        .instances
        .iter()
        .flat_map(|row| &row.progress)
        .any(|progress| progress.ert.is_some())
    {
        let mut paragraph = String::from(
            "The expected running time (ERT) is the evaluations that all runs spent until they reached the target or ended, \
             divided by the number that reached it. The target is the campaign's, or else the reference.",
        );
        if !analysis.results.folders.is_empty() {
            paragraph += &format!(
                " Curves are read from each run's trace at twelve points a decade, and a time short of the run's final \
                 result may be up to 12.5% late; a convergence curve uses the first {} runs.",
                text::count(CURVE_RUNS as u64)
            );
        }
        methods.push(("Speed", paragraph));
    }
    methods
}
