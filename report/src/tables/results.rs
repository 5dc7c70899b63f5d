//! The tables of results: one statistic over all instances, or all statistics on one.

use super::comparison::{algorithm_entry, duel_entry};
use crate::analysis::Analysis;
use crate::analysis::instance::InstanceAnalysis;
use crate::analysis::summary::Values;
use crate::results::Kind;
use crate::stats::noise::restore_ties_of_results;
use volery_display::table::{Entry, Table, Tone};
use volery_display::text;

/// A statistic of one algorithm on one instance.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Measure {
    Mean,
    Gap,
    Median,
    Best,
    Worst,
    Hits,
    Ert,
    Time,
}

impl Measure {
    pub(crate) const ALL: [Self; 8] = [
        Self::Mean,
        Self::Gap,
        Self::Median,
        Self::Best,
        Self::Worst,
        Self::Hits,
        Self::Ert,
        Self::Time,
    ];

    /// Its file's name, its heading and its caption.
    pub(crate) fn names(self) -> [&'static str; 3] {
        match self {
            Self::Mean => ["mean", "Mean", "Mean ± standard deviation of the results"],
            Self::Gap => [
                "gap",
                "Gap (%)",
                "Gap of the mean to the reference, in per cent",
            ],
            Self::Median => ["median", "Median", "Median result"],
            Self::Best => ["best", "Best", "Best result"],
            Self::Worst => ["worst", "Worst", "Worst result"],
            Self::Hits => ["hits", "Hits", "Runs that reached the reference"],
            Self::Ert => [
                "ert",
                "ERT",
                "Expected running time to the target, in evaluations (∞: never reached)",
            ],
            Self::Time => ["time", "Time", "Mean time of a run"],
        }
    }

    /// The entry, and how good it is, if it may be called the best.
    fn entry(self, row: &InstanceAnalysis, algorithm: usize, sign: f64) -> (Entry, Option<f64>) {
        let summary = &row.summaries[algorithm];
        let of_values = |pick: fn(&Values) -> f64, show: fn(&InstanceAnalysis, f64) -> String| {
            summary
                .values
                .as_ref()
                .map(pick)
                .map(|value| (show(row, value), Some(sign * value)))
        };
        let leads = row.leads(algorithm).then_some(0.0);
        let figure = match self {
            Self::Mean => summary.mean().map(|mean| (row.show_mean(mean), leads)),
            Self::Gap => row.gap(algorithm).map(|gap| (text::gap(gap), leads)),
            Self::Median => of_values(
                |values| values.distribution.quartiles[1],
                InstanceAnalysis::show_median,
            ),
            Self::Best => of_values(|values| values.best, InstanceAnalysis::show),
            Self::Worst => of_values(|values| values.worst, InstanceAnalysis::show),
            Self::Hits => (summary.runs > 0).then(|| {
                let share = summary.hits as f64 / summary.runs as f64;
                (
                    format!("{}/{}", summary.hits, summary.runs),
                    Some(share).filter(|&share| share > 0.0),
                )
            }),
            Self::Ert => row.progress[algorithm]
                .ert
                .map(|ert| (text::rounded_count(ert), ert.is_finite().then_some(-ert))),
            Self::Time => summary
                .seconds
                .map(|seconds| (text::duration(seconds), None)),
        };
        let of_feasible_runs = !matches!(self, Self::Hits | Self::Ert | Self::Time);
        let Some((text, merit)) = figure else {
            let word = (of_feasible_runs && summary.runs > 0 && summary.feasible == 0)
                .then_some("infeasible");
            return (
                Entry::optional(word.map(str::to_owned)).toned(Tone::Quiet),
                None,
            );
        };
        let deviation = summary
            .values
            .as_ref()
            .and_then(|values| values.deviation)
            .filter(|_| self == Self::Mean);
        let details = [
            deviation.map(|deviation| format!("± {}", row.show_mean(deviation))),
            (of_feasible_runs && summary.feasible < summary.runs)
                .then(|| format!("({}/{})", summary.feasible, summary.runs)),
        ];
        (
            Entry::new(text).detailed(
                details
                    .into_iter()
                    .flatten()
                    .reduce(|a, b| format!("{a} {b}")),
            ),
            merit,
        )
    }

    /// The entries of all algorithms on an instance in the order of the ranking, the best in bold.
    fn entries(self, analysis: &Analysis, instance: usize) -> Vec<Entry> {
        let (row, sign) = (
            &analysis.instances[instance],
            analysis.results.instances[instance].sign(),
        );
        let mut entries: Vec<_> = analysis
            .overall
            .order
            .iter()
            .map(|&algorithm| self.entry(row, algorithm, sign))
            .collect();
        restore_ties_of_results(entries.iter_mut().flat_map(|(_, merit)| merit).collect());
        let top = entries
            .iter()
            .filter_map(|(_, merit)| *merit)
            .reduce(f64::max)
            .filter(|_| analysis.compares());
        entries
            .into_iter()
            .map(|(entry, merit)| entry.best_if(top.is_some() && merit == top))
            .collect()
    }
}

/// One statistic for each instance and algorithm, unless no run gives it.
pub(crate) fn across_instances(analysis: &Analysis, measure: Measure) -> Option<Table> {
    let (results, overall) = (&analysis.results, &analysis.overall);
    let labels = overall
        .order
        .iter()
        .map(|&algorithm| analysis.label(algorithm));
    let mixed = results.has_both_directions();
    let second = if measure == Measure::Ert {
        "Target"
    } else {
        "Reference"
    };
    let mut table = Table::new("", ["Instance", second].into_iter().chain(labels));
    for (index, (instance, row)) in results
        .instances
        .iter()
        .zip(&analysis.instances)
        .enumerate()
    {
        let reference = match row.yardstick {
            _ if measure == Measure::Ert && instance.target.is_some() => {
                instance.target.map(|target| row.show(target))
            }
            Some(found) if found.kind == Kind::BestFound => {
                Some(format!("†{}", row.show(found.value)))
            }
            known => known.map(|known| row.show(known.value)),
        };
        let name = match mixed {
            true => format!(
                "{} ({})",
                instance.name,
                if instance.sign() > 0.0 { "max" } else { "min" }
            ),
            false => instance.name.clone(),
        };
        let start = [
            Entry::new(name),
            Entry::optional(reference).toned(Tone::Quiet),
        ];
        table.rows.push(
            start
                .into_iter()
                .chain(measure.entries(analysis, index))
                .collect(),
        );
    }
    table
        .rows
        .iter()
        .flat_map(|row| &row[2..])
        .find(|entry| entry.text != text::ABSENT)?;
    let mut add_footer =
        |name: &str, figure: &dyn Fn(usize) -> Option<f64>, show: fn(f64) -> String| {
            let least = overall
                .order
                .iter()
                .filter_map(|&algorithm| figure(algorithm))
                .reduce(f64::min);
            if least.is_some() && results.instances.len() > 1 {
                let entry = |&algorithm: &usize| {
                    Entry::optional(figure(algorithm).map(show))
                        .best_if(analysis.compares() && figure(algorithm) == least)
                };
                table.footer.push(
                    [Entry::new(name), Entry::default()]
                        .into_iter()
                        .chain(overall.order.iter().map(entry))
                        .collect(),
                );
            }
        };
    match measure {
        Measure::Mean if analysis.compares() => {
            add_footer("Mean rank", &|a| overall.records[a].mean_rank, |r| {
                text::fixed(r, 2)
            })
        }
        Measure::Gap => add_footer(
            "Average error (%)",
            &|a| overall.records[a].average_error,
            text::gap,
        ),
        Measure::Best => add_footer(
            "Average error (%)",
            &|a| overall.records[a].average_best_error,
            text::gap,
        ),
        _ => {}
    }
    table.caption = caption(analysis, measure, &table);
    Some(table)
}

/// It explains the marks and the footer that `table` has.
fn caption(analysis: &Analysis, measure: Measure, table: &Table) -> String {
    let (instances, overall) = (&analysis.results.instances, &analysis.overall);
    let entries = || table.rows.iter().flat_map(|row| &row[2..]);
    let has_deviations =
        entries().any(|it| it.detail.as_ref().is_some_and(|it| it.starts_with('±')));
    let mut caption = match measure {
        Measure::Mean if !has_deviations => "Mean result",
        _ => measure.names()[2],
    }
    .to_owned();
    caption += match entries().any(|entry| entry.tone == Tone::Best) {
        true => ", with the best in bold.",
        false => ".",
    };
    let mut summaries = analysis.instances.iter().flat_map(|row| &row.summaries);
    if !matches!(measure, Measure::Hits | Measure::Ert | Measure::Time)
        && summaries.any(|s| 0 < s.feasible && s.feasible < s.runs)
    {
        caption += " Where only some runs were feasible, the figure is theirs and their number is in brackets.";
        if matches!(measure, Measure::Mean | Measure::Gap) && analysis.compares() {
            caption += " A larger share of feasible runs is better than any mean.";
        }
    }
    if measure != Measure::Ert && instances.iter().any(|it| it.reference.is_some()) {
        caption += " The reference is the optimum or best known value.";
    }
    if table.rows.iter().any(|row| row[1].text.starts_with('†')) {
        caption += " † No optimum is known, so this is the best value that any run found.";
    }
    let covered = match measure {
        Measure::Mean => overall.ranked_instances,
        _ => overall.error_instances,
    };
    if !table.footer.is_empty() && covered < instances.len() {
        caption += &format!(
            " The last row covers {}.",
            text::share_of(covered, instances.len(), "instance")
        );
    }
    caption
}

/// Every statistic of every algorithm on one instance.
pub(crate) fn of_instance(analysis: &Analysis, instance: usize) -> Table {
    let row = &analysis.instances[instance];
    let control = format!(
        "A12 (p) against {}",
        text::shortened(analysis.label(analysis.results.control), 20)
    );
    let measures = Measure::ALL.map(|measure| measure.names()[1]);
    let mut table = Table::new(
        "",
        ["Algorithm"]
            .into_iter()
            .chain(measures)
            .chain(["Evaluations", &control]),
    );
    let mut columns = Measure::ALL.map(|measure| measure.entries(analysis, instance).into_iter());
    for &algorithm in &analysis.overall.order {
        let mut entries = vec![algorithm_entry(analysis, algorithm)];
        entries.extend(columns.iter_mut().filter_map(Iterator::next));
        entries.push(Entry::optional(
            row.summaries[algorithm]
                .evaluations
                .map(text::rounded_count),
        ));
        entries.push(duel_entry(
            row.against_control[algorithm],
            analysis.results.level,
        ));
        table.rows.push(entries);
    }
    table.without_empty_columns()
}
