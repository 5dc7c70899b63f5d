//! What the results show, in plain words. It claims a difference only where a test finds one.

use std::cmp::Ordering;

use super::figures::{self, error, hits, in_feasible_runs};
use super::pairwise_test;
use crate::analysis::Analysis;
use crate::analysis::instance::InstanceAnalysis;
use crate::analysis::overall::{MAX_FOR_ALL_PAIRS, Verdict};
use volery_display::text::{counted, list, share_of};

pub(crate) struct Conclusion {
    pub(crate) headline: String,
    pub(crate) sentences: Vec<String>,
}

impl Conclusion {
    pub(crate) fn new(analysis: &Analysis) -> Self {
        let plain = |headline: &str| Self {
            headline: headline.to_owned(),
            sentences: Vec::new(),
        };
        let summaries = || analysis.instances.iter().flat_map(|row| &row.summaries);
        if analysis.instances.is_empty() {
            plain("No run has ended yet")
        } else if summaries().all(|summary| summary.runs == 0) {
            plain("Every run failed")
        } else if summaries().all(|summary| summary.feasible == 0) {
            plain("No run found a feasible solution")
        } else if !analysis.compares() {
            alone(analysis)
        } else if analysis.overall.ranked_instances == 0 {
            plain("No instance has results from every algorithm, so there is no ranking")
        } else {
            compared(analysis)
        }
    }
}

fn alone(analysis: &Analysis) -> Conclusion {
    let label = analysis.label(0);
    let rows = &analysis.instances;
    let lone = match &rows[..] {
        [row] => (row.summaries[0].values.as_ref()).map(|values| (row, values)),
        _ => None,
    };
    let headline = match (hits(analysis, 0), lone) {
        (Some(hits), _) => format!("{label} {}", hits.predicate),
        (None, Some((row, values))) => {
            format!(
                "{label} has a mean of {} and a best of {}{}",
                row.show_mean(values.mean),
                row.show(values.best),
                in_feasible_runs(analysis, 0)
            )
        }
        (None, None) => format!("{label} ran on {}", counted(rows.len(), "instance")),
    };
    let mut sentences: Vec<String> = error(analysis, 0)
        .map(|error| error.sentence(analysis.instances.len()))
        .into_iter()
        .collect();
    sentences.push("There is only one algorithm, so nothing is ranked or tested.".to_owned());
    Conclusion {
        headline,
        sentences,
    }
}

fn compared(analysis: &Analysis) -> Conclusion {
    let overall = &analysis.overall;
    let names = |algorithms: &[usize]| {
        list(
            algorithms
                .iter()
                .map(|&algorithm| analysis.label(algorithm)),
        )
    };
    let (leaders, leader) = (overall.leaders(), overall.order[0]);
    let label = analysis.label(leader);
    let verdicts: Vec<(usize, Verdict)> = overall.order[1..]
        .iter()
        .filter_map(|&other| Some((other, overall.verdict(leader, other)?)))
        .collect();
    let those = |test: fn(&Verdict) -> bool| -> Vec<usize> {
        verdicts
            .iter()
            .filter(|(_, verdict)| test(verdict))
            .map(|&(other, _)| other)
            .collect()
    };
    let beaten = those(|verdict| verdict.outcome == Ordering::Greater);
    let stronger = those(|verdict| verdict.outcome == Ordering::Less);
    let level = those(|verdict| verdict.outcome == Ordering::Equal && !verdict.identical);
    let same = those(|verdict| verdict.identical);
    let others = overall.order.len() - 1;

    let untested: Vec<usize> = overall.order[1..]
        .iter()
        .copied()
        .filter(|&other| overall.verdict(leader, other).is_none())
        .collect();
    let is_complete = overall.ranked_instances == analysis.instances.len();
    let ties = |row: &InstanceAnalysis| {
        let mut standings = row.standings.iter().flatten();
        standings
            .next()
            .is_none_or(|first| standings.all(|other| other == first))
    };
    let headline = match () {
        () if analysis.instances.iter().all(ties) && same.len() == verdicts.len() => {
            let scope = if is_complete {
                ""
            } else {
                " wherever they have one"
            };
            format!("No difference: the algorithms have the same mean result{scope}")
        }
        () if leaders.len() > 1 => format!("{} share first place", names(leaders)),
        () if beaten.len() == others && others == 1 => {
            format!("{label} is significantly better than {}", names(&beaten))
        }
        () if beaten.len() == others => {
            format!("{label} is significantly better than every other algorithm")
        }
        () if verdicts.is_empty() => format!("{label} ranks first, on too few results for a test"),
        () if beaten.is_empty() && !untested.is_empty() => {
            format!("{label} ranks first, but no test shows its lead")
        }
        () if beaten.is_empty() => format!("{label} ranks first, but its lead is not significant"),
        () => format!(
            "{label} ranks first, significantly ahead of {} of the {others} others",
            beaten.len()
        ),
    };

    let mut sentences = figures::of_leader(analysis, leader);
    let shared = if is_complete {
        ""
    } else {
        ", on the instances that each pair has"
    };
    let largest_p = verdicts
        .iter()
        .filter(|(other, _)| beaten.contains(other))
        .map(|(_, v)| v.p_holm)
        .reduce(f64::max);
    if let Some(p) = largest_p {
        let p = if beaten.len() > 1 {
            format!("largest {}", analysis.results.level.p_equals(p))
        } else {
            analysis.results.level.p_equals(p)
        };
        sentences.push(format!(
            "It beats {} by {} ({p} after Holm's correction){shared}.",
            names(&beaten),
            pairwise_test(analysis)
        ));
    }
    if !level.is_empty() {
        sentences.push(format!(
            "These results cannot tell it apart from {}, which does not show that they are equal.",
            names(&level)
        ));
    }
    if !same.is_empty() {
        let measure = match analysis.instances.len() {
            1 => "in the results",
            _ if is_complete => "in the mean on any instance",
            _ => "in the mean on any instance that both have",
        };
        sentences.push(format!(
            "There is no difference between it and {} {measure}.",
            names(&same)
        ));
    }
    if !stronger.is_empty() {
        sentences.push(format!(
            "Head to head it loses to {}, although its mean rank is no worse.",
            names(&stronger)
        ));
    }
    if !untested.is_empty() && !verdicts.is_empty() {
        let cause = if overall.order.len() > MAX_FOR_ALL_PAIRS {
            ""
        } else {
            ", for lack of results"
        };
        sentences.push(format!(
            "It was not tested against {}{cause}.",
            names(&untested)
        ));
    }
    sentences.extend(record_against_control(analysis, leader));
    Conclusion {
        headline,
        sentences,
    }
}

/// The tests on each instance, which can show what too few instances cannot.
fn record_against_control(analysis: &Analysis, leader: usize) -> Option<String> {
    let (control, overall) = (analysis.results.control, &analysis.overall);
    let (other, [won, tied, lost]) = match overall.order[1] {
        _ if analysis.instances.len() == 1 => return None,
        second if leader == control => (
            second,
            overall.records[second]
                .against_control
                .map(|[w, t, l]| [l, t, w])?,
        ),
        _ => (control, overall.records[leader].against_control?),
    };
    (won + lost > 0).then(|| {
        let (other, mut all) = (analysis.label(other), counted(won + tied + lost, "instance"));
        if won + tied + lost < analysis.instances.len() {
            all = format!("the {all} on which both have several runs");
        }
        format!("Run for run, it is significantly better than {other} on {won} of {all}, and worse on {lost}.")
    })
}

/// Friedman's test, if there are two algorithms and two instances.
pub(crate) fn friedman(analysis: &Analysis) -> Option<String> {
    let test = analysis.overall.friedman?;
    let instances = share_of(
        analysis.overall.ranked_instances,
        analysis.instances.len(),
        "instance",
    );
    if test.statistic == 0.0 {
        return Some(format!(
            "Over {instances}, Friedman's test finds no difference: all mean ranks are equal (χ² = 0, p = 1)."
        ));
    }
    let freedom = analysis.overall.order.len() - 1;
    let finding =
        match [test.p_value, test.f_p_value].map(|p| analysis.results.level.is_significant(p)) {
            [true, true] => "finds that the algorithms differ",
            [false, false] => "finds no significant difference between the algorithms",
            _ => "is on the border of significance",
        };
    let form = match test.f_statistic {
        Some(f) => {
            let residual = freedom * (analysis.overall.ranked_instances - 1);
            format!(
                "in Iman and Davenport's form, F({freedom}, {residual}) = {f:.2}, {}",
                analysis.results.level.p_equals(test.f_p_value)
            )
        }
        None => format!(
            "those instances all give the same order, so Iman and Davenport's F is unbounded, and exactly {}",
            analysis.results.level.p_equals(test.f_p_value)
        ),
    };
    Some(format!(
        "Over {instances}, Friedman's test {finding}: χ²({freedom}) = {:.2}, {}; {form}.",
        test.statistic,
        analysis.results.level.p_equals(test.p_value)
    ))
}
