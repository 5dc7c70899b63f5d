//! How often each feature was chosen.

use std::cmp::Reverse;
use std::fmt::Write;

use maud::{Markup, html};
use volery_display::table::{Entry, Ornament, Table};
use volery_display::text::{counted, csv_field, percent, printable};

use super::runs::{Run, Tested};
use crate::{Part, Section};

const FILE: &str = "tables/feature-frequencies.csv";
/// The page shows this many features of this many tables, and a column for each of this many
/// algorithms. The file has them all.
const MAX_FEATURES: usize = 40;
const MAX_TABLES: usize = 100;
const MAX_ALGORITHMS: usize = 8;

pub(super) fn add(tables: &[Tested<'_>], part: &mut Part) {
    let tables: Vec<&Tested<'_>> = tables.iter().filter(|it| !it.runs.is_empty()).collect();
    let mut csv = String::from("instance,algorithm,feature,chosen,runs\n");
    for table in &tables {
        for runs in table.by_algorithm() {
            let start = [table.name, &runs[0].stored.algorithm]
                .map(csv_field)
                .join(",");
            for (name, chosen) in table.features.iter().zip(counts(table, runs)) {
                // Writing to a `String` cannot fail.
                let _ = writeln!(csv, "{start},{},{chosen},{}", csv_field(name), runs.len());
            }
        }
    }
    part.files.push((FILE.to_owned(), csv));
    let body = html! {
        p.lede {
            "The share of the runs that chose each feature, in per cent. Each run number has another split, so a "
            "feature that few runs chose owes its place to chance, or can be replaced by others. " (FILE) " has every count."
        }
        div.instances { @for table in tables.iter().take(MAX_TABLES) { (details(table, tables.len() == 1)) } }
    };
    let section = Section::new("features-chosen", "Features chosen", body);
    part.sections
        .extend((!tables.is_empty()).then_some(section));
}

fn counts(table: &Tested<'_>, runs: &[Run]) -> Vec<usize> {
    let mut counts = vec![0; table.features.len()];
    (runs.iter().flat_map(|run| run.stored.bits.ones())).for_each(|at| counts[at] += 1);
    counts
}

fn details(tested: &Tested<'_>, is_open: bool) -> Markup {
    let mut algorithms: Vec<&[Run]> = tested.by_algorithm().collect();
    if !(2..=MAX_ALGORITHMS).contains(&algorithms.len()) {
        algorithms.clear();
    }
    let own: Vec<Vec<usize>> = algorithms.iter().map(|runs| counts(tested, runs)).collect();
    let (all, runs) = (counts(tested, &tested.runs), tested.runs.len());
    let mut order: Vec<usize> = (0..all.len()).collect();
    order.sort_by_key(|&at| Reverse(all[at]));

    let labels = algorithms
        .iter()
        .map(|runs| runs[0].stored.algorithm.as_str());
    let caption = match all.len() > MAX_FEATURES {
        true => format!("The {MAX_FEATURES} that were chosen most often."),
        false => String::new(),
    };
    let mut table = Table::new(caption, ["Feature", "All runs"].into_iter().chain(labels));
    for &at in order.iter().take(MAX_FEATURES) {
        let share = all[at] as f64 / runs as f64;
        let start = [
            Entry::new(&tested.features[at]),
            Entry::new(percent(share)).with(Ornament::Meter(share)),
        ];
        let shares = (own.iter().zip(&algorithms))
            .map(|(counts, runs)| counts[at] as f64 / runs.len() as f64);
        (table.rows).push(
            start
                .into_iter()
                .chain(shares.map(percent).map(Entry::new))
                .collect(),
        );
    }
    let steady = all
        .iter()
        .filter(|&&chosen| 10 * chosen >= 8 * runs)
        .count();
    html! {
        details open[is_open] {
            summary {
                (printable(tested.name)) " "
                span { (steady) " of " (counted(all.len(), "feature")) " in at least 80% of the runs" }
            }
            (table.html())
        }
    }
}
