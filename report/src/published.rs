//! The papers' figures beside ours.
//!
//! `data/published.csv` has them as printed, errors included, from the four papers that [`PAPERS`]
//! names. The deviations of EBPSO's Table 7 are left out, since many of them are impossible.

use std::collections::HashMap;
use std::fmt::Write;

use volery_families::{Part, Section};

use crate::analysis::Analysis;
use crate::{stats, text};
use volery_display::table::{Entry, Table};

const FIGURES: &str = include_str!("../data/published.csv");
const HEADER: &str = "table,instance,algorithm,statistic,published,published_deviation,ours,runs,feasible_runs,lead,lead_percent\n";

const PAPERS: [(&str, &str); 4] = [
    ("ebpso", "Peña, Jiménez-Martín and Mateos (2025)"),
    (
        "bkoa",
        "Abdel-Basset, Mohamed, Hezam, Sallam, Alshamrani and Hameed (2023)",
    ),
    ("xbpso", "the manuscript of Beheshti (2021)"),
    ("tvms", "Beheshti (2020)"),
];

/// A line of [`FIGURES`].
#[derive(Clone, Copy)]
struct Figure {
    table: &'static str,
    instance: &'static str,
    algorithm: &'static str,
    /// `mean` or `best`.
    statistic: &'static str,
    value: f64,
    deviation: &'static str,
}

fn figures() -> impl Iterator<Item = Figure> {
    FIGURES.lines().skip(1).filter_map(|line| {
        let [table, instance, algorithm, statistic, value, deviation] =
            line.split(',').collect::<Vec<_>>().try_into().ok()?;
        Some(Figure {
            table,
            instance,
            algorithm,
            statistic,
            value: value.parse().ok()?,
            deviation,
        })
    })
}

/// The values that a campaign's key `published` may have.
pub fn published_tables() -> Vec<&'static str> {
    let mut tables: Vec<_> = figures().map(|figure| figure.table).collect();
    tables.dedup();
    tables
}

/// A published figure and its counterpart in the results.
struct Pair {
    figure: Figure,
    instance: usize,
    algorithm: usize,
    /// Absent if no run was feasible.
    ours: Option<f64>,
    /// By how much ours is the better.
    lead: Option<f64>,
}

impl Pair {
    fn lead_percent(&self) -> Option<f64> {
        Some(100.0 * self.lead? / self.figure.value.abs()).filter(|lead| lead.is_finite())
    }
}

pub(crate) fn part(analysis: &Analysis) -> Part {
    let plans = analysis
        .results
        .folders
        .iter()
        .map(|folder| folder.stored.plan());
    let wanted: Vec<&str> = plans
        .flat_map(|plan| &plan.published)
        .map(String::as_str)
        .collect();
    let (mut panels, mut csv) = (Vec::new(), HEADER.to_owned());
    for name in published_tables()
        .into_iter()
        .filter(|name| wanted.contains(name))
    {
        let pairs = pairs(analysis, name);
        if !pairs.is_empty() {
            panels.push((name, table(analysis, &pairs).html()));
            pairs
                .iter()
                .for_each(|pair| write_row(&mut csv, analysis, pair));
        }
    }
    let mut part = Part::default();
    if !panels.is_empty() {
        let body = volery_display::tabs("published", panels);
        part.sections = vec![Section::new("published", "Beside the paper", body)];
        part.files = vec![("tables/published.csv".to_owned(), csv)];
    }
    part
}

/// Instances pair by the papers' names for them, and algorithms by their labels.
fn pairs(analysis: &Analysis, table: &str) -> Vec<Pair> {
    let results = &analysis.results;
    let instances: HashMap<&str, usize> = results
        .instances
        .iter()
        .map(|it| it.name.as_str())
        .zip(0..)
        .collect();
    let pair = |figure: Figure| {
        let name = match figure.instance.strip_prefix("scenario-") {
            Some(name) => name.to_owned(),
            None => volery_datasets::published_name(figure.instance)?.1,
        };
        let instance = *instances.get(name.as_str())?;
        let algorithm = results
            .algorithms
            .iter()
            .position(|it| it.label.eq_ignore_ascii_case(figure.algorithm))?;
        let summary = &analysis.instances[instance].summaries[algorithm];
        let ours = summary.values.as_ref().map(|values| {
            if figure.statistic == "best" {
                values.best
            } else {
                values.mean
            }
        });
        let lead =
            ours.map(|ours| results.instances[instance].sign() * (ours - figure.value) + 0.0);
        (summary.runs > 0).then_some(Pair {
            figure,
            instance,
            algorithm,
            ours,
            lead,
        })
    };
    figures()
        .filter(|figure| figure.table == table)
        .filter_map(pair)
        .collect()
}

fn table(analysis: &Analysis, pairs: &[Pair]) -> Table {
    let used = |of: fn(&Pair) -> usize| {
        pairs
            .iter()
            .map(of)
            .collect::<std::collections::BTreeSet<_>>()
    };
    let (instances, algorithms) = (used(|pair| pair.instance), used(|pair| pair.algorithm));
    let Figure {
        table, statistic, ..
    } = pairs[0].figure;
    let (paper, number) = table.split_once("-table").unwrap_or_default();
    let authors = PAPERS
        .iter()
        .find(|(name, _)| *name == paper)
        .map_or(paper, |(_, authors)| authors);
    let is_case_study = pairs[0].figure.instance.starts_with("scenario-");
    let meaning = if is_case_study {
        "The paper's days and rankings are not public, so these are other scenarios, and a lower figure does not mean a better search."
    } else {
        "A positive lead means that ours is the better; its mean covers the instances with both figures, unless the \
         paper's is zero. They compare only if the campaign keeps the paper's protocol."
    };
    let caption = format!(
        "Our {statistic} and, in brackets, that of Table {number} of {authors}, as printed. {meaning}"
    );
    let mut table = Table::new(
        caption,
        ["Instance"]
            .into_iter()
            .chain(algorithms.iter().map(|&at| analysis.label(at))),
    );
    for instance in instances {
        let row = &analysis.instances[instance];
        let entry = |&algorithm: &usize| match pairs
            .iter()
            .find(|pair| (pair.instance, pair.algorithm) == (instance, algorithm))
        {
            Some(pair) => Entry::new(
                pair.ours
                    .map_or("infeasible".to_owned(), |ours| row.show_mean(ours)),
            )
            .detailed(Some(format!("({})", pair.figure.value))),
            None => Entry::optional(None),
        };
        let name = Entry::new(&analysis.results.instances[instance].name);
        table.rows.push(
            [name]
                .into_iter()
                .chain(algorithms.iter().map(entry))
                .collect(),
        );
    }
    if is_case_study {
        return table;
    }
    let mean_lead = |&algorithm: &usize| {
        let leads: Vec<f64> = pairs
            .iter()
            .filter(|pair| pair.algorithm == algorithm)
            .filter_map(Pair::lead_percent)
            .collect();
        Entry::optional(stats::mean(&leads).map(text::gap))
    };
    table.footer.push(
        [Entry::new("Mean lead (%)")]
            .into_iter()
            .chain(algorithms.iter().map(mean_lead))
            .collect(),
    );
    table
}

/// Every name in the row is the paper's, so none needs quoting.
fn write_row(csv: &mut String, analysis: &Analysis, pair: &Pair) {
    let Figure {
        table,
        instance,
        algorithm,
        statistic,
        value,
        deviation,
    } = pair.figure;
    let summary = &analysis.instances[pair.instance].summaries[pair.algorithm];
    let [ours, lead, percent] = [pair.ours, pair.lead, pair.lead_percent()]
        .map(|it| it.map_or(String::new(), |it| it.to_string()));
    let _ = writeln!(
        csv,
        "{table},{instance},{algorithm},{statistic},{value},{deviation},{ours},{},{},{lead},{percent}",
        summary.runs, summary.feasible
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_published_line_is_read_and_names_a_known_instance() {
        assert_eq!(figures().count(), FIGURES.lines().count() - 1);
        assert_eq!(published_tables().len(), 19);
        for Figure { instance, .. } in figures() {
            assert!(
                instance.starts_with("scenario-")
                    || volery_datasets::published_name(instance).is_some(),
                "{instance}"
            );
        }
    }
}
