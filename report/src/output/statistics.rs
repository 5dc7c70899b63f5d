//! `statistics.json`: every test, at full precision. A figure that does not exist is `null`.

use serde::{Serialize, Serializer};

use crate::analysis::Analysis;
use crate::analysis::overall::{Pair, Record};
use crate::prose::{self, Conclusion};
use crate::stats::Method;

const FORMAT: u32 = 1;

#[derive(Serialize)]
struct Statistics<'a> {
    format: u32,
    name: &'a str,
    conclusion: String,
    cautions: Vec<String>,
    tables_read: &'a [String],
    alpha: f64,
    friedman: Friedman<'a>,
    critical_difference: Option<f64>,
    groups: Vec<Vec<&'a str>>,
    average_error: ByLabel<'a, f64>,
    average_best_error: ByLabel<'a, f64>,
    wilcoxon_convention: String,
    wilcoxon: Vec<SignedRank<'a>>,
    control: Option<&'a str>,
    win_tie_loss: ByLabel<'a, [usize; 3]>,
    mann_whitney: Vec<RankSum<'a>>,
}

#[derive(Serialize)]
struct Friedman<'a> {
    statistic: Option<f64>,
    p_value: Option<f64>,
    instances: usize,
    mean_ranks: ByLabel<'a, f64>,
    final_ranks: ByLabel<'a, usize>,
    iman_davenport: Option<ImanDavenport>,
}

#[derive(Serialize)]
struct ImanDavenport {
    statistic: Option<f64>,
    p_value: f64,
}

#[derive(Serialize)]
struct SignedRank<'a> {
    a: &'a str,
    b: &'a str,
    p_value: f64,
    p_holm: f64,
    method: Method,
    /// The rank sums and counts of the instances on which `a` is better, and worse.
    w_plus: f64,
    w_minus: f64,
    better: usize,
    equal: usize,
    worse: usize,
    p_nemenyi: Option<f64>,
}

#[derive(Serialize)]
struct RankSum<'a> {
    instance: &'a str,
    algorithm: &'a str,
    u: f64,
    a12: f64,
    p_value: f64,
    p_holm: f64,
    method: Method,
}

/// An object with a member for each algorithm that has the figure, in the campaign's order.
struct ByLabel<'a, T>(&'a Analysis, fn(&Record) -> Option<T>);

impl<T: Serialize> Serialize for ByLabel<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(analysis, figure) = self;
        let records = analysis.overall.records.iter().enumerate();
        serializer.collect_map(
            records.filter_map(|(index, record)| Some((analysis.label(index), figure(record)?))),
        )
    }
}

pub(crate) fn json(analysis: &Analysis, cautions: Vec<String>) -> String {
    let (results, overall) = (&analysis.results, &analysis.overall);
    let statistics = Statistics {
        format: FORMAT,
        name: &results.name,
        conclusion: Conclusion::new(analysis).headline,
        cautions,
        tables_read: &results.readings,
        alpha: results.level.alpha(),
        friedman: Friedman {
            statistic: overall.friedman.map(|test| test.statistic),
            p_value: overall.friedman.map(|test| test.p_value),
            instances: overall.ranked_instances,
            mean_ranks: ByLabel(analysis, |record| record.mean_rank),
            final_ranks: ByLabel(analysis, |record| record.final_rank),
            iman_davenport: overall.friedman.map(|test| ImanDavenport {
                statistic: test.f_statistic,
                p_value: test.f_p_value,
            }),
        },
        critical_difference: overall.critical_difference,
        groups: groups(analysis),
        average_error: ByLabel(analysis, |record| record.average_error),
        average_best_error: ByLabel(analysis, |record| record.average_best_error),
        wilcoxon_convention: prose::wilcoxon_convention(overall.rule),
        wilcoxon: overall
            .pairs
            .iter()
            .map(|pair| signed_rank(analysis, pair))
            .collect(),
        control: analysis.compares().then(|| analysis.label(results.control)),
        win_tie_loss: ByLabel(analysis, |record| record.against_control),
        mann_whitney: rank_sums(analysis),
    };
    serde_json::to_string_pretty(&statistics).expect("all keys are text") + "\n"
}

/// The diagram's bars, and then its links.
fn groups(analysis: &Analysis) -> Vec<Vec<&str>> {
    let overall = &analysis.overall;
    let label = |place: usize| analysis.label(overall.order[place]);
    let bars = overall
        .groups
        .bars
        .iter()
        .map(|bar| bar.clone().map(label).collect());
    let links = overall
        .groups
        .links
        .iter()
        .map(|link| link.map(label).into());
    bars.chain(links).collect()
}

fn signed_rank<'a>(analysis: &'a Analysis, pair: &Pair) -> SignedRank<'a> {
    let test = pair.signed_rank;
    let [better, equal, worse] = test.signs;
    SignedRank {
        a: analysis.label(pair.a),
        b: analysis.label(pair.b),
        p_value: test.p_value,
        p_holm: pair.p_holm,
        method: test.method,
        w_plus: test.plus,
        w_minus: test.minus,
        better,
        equal,
        worse,
        p_nemenyi: pair.p_nemenyi,
    }
}

fn rank_sums(analysis: &Analysis) -> Vec<RankSum<'_>> {
    let mut tests = Vec::new();
    for (instance, row) in analysis.results.instances.iter().zip(&analysis.instances) {
        for (algorithm, duel) in row.against_control.iter().enumerate() {
            tests.extend(duel.map(|duel| RankSum {
                instance: &instance.name,
                algorithm: analysis.label(algorithm),
                u: duel.test.u,
                a12: duel.test.a12,
                p_value: duel.test.p_value,
                p_holm: duel.p_holm,
                method: duel.test.method,
            }));
        }
    }
    tests
}
