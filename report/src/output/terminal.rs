//! What a command prints when a report is done.

use crate::Report;
use crate::analysis::Analysis;
use crate::prose::{self, Conclusion};
use crate::tables::comparison;
use volery_display::table::{Entry, Layout, Table};
use volery_display::text::{self, printable};

/// A longer table of results would push everything else off the screen.
const MAX_ROWS: usize = 60;
const LINE_LENGTH: usize = 100;

pub(crate) fn summary(report: &Report) -> String {
    let analysis = &report.analysis;
    let readings = analysis.results.readings.iter();
    let mut blocks: Vec<String> = vec![readings.map(|reading| wrapped(reading, "")).collect()];
    let rows = analysis.results.table.len();
    if (1..=MAX_ROWS).contains(&rows) {
        blocks.push(results(analysis).terminal());
    }
    if rows > MAX_ROWS || (analysis.compares() && analysis.instances.len() > 1) {
        let ranking = comparison::ranking(analysis);
        blocks.push(ranking.terminal() + &wrapped(&ranking.caption, ""));
    }
    let Conclusion {
        headline,
        sentences,
    } = Conclusion::new(analysis);
    blocks.push(wrapped(&format!("{headline}."), "") + &wrapped(&sentences.join(" "), ""));
    let printed = report.supplements.iter().flat_map(|part| &part.printed);
    for table in printed.filter(|table| table.rows.len() <= MAX_ROWS) {
        blocks.push(table.terminal() + &wrapped(&table.caption, ""));
    }
    blocks.push(
        prose::cautions(report)
            .iter()
            .map(|caution| wrapped(caution, "- "))
            .collect(),
    );
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}

fn results(analysis: &Analysis) -> Table {
    let header = [
        "Instance",
        "Algorithm",
        "Mean",
        "Deviation",
        "Best",
        "Gap (%)",
        "Hits",
        "Feasible",
        "Time",
    ];
    let mut table = Table::new("", header);
    table.layout = Layout::Words(2);
    for (instance, row) in analysis.results.instances.iter().zip(&analysis.instances) {
        for (algorithm, summary) in row.summaries.iter().enumerate() {
            let values = summary.values.as_ref();
            let of_runs = |count: usize| format!("{count}/{}", summary.runs);
            let figures = [
                values.map(|values| row.show_mean(values.mean)),
                values
                    .and_then(|values| values.deviation)
                    .map(|deviation| row.show_mean(deviation)),
                values.map(|values| row.show(values.best)),
                instance.reference.and(row.gap(algorithm)).map(text::gap),
                instance
                    .reference
                    .filter(|_| summary.runs > 0)
                    .map(|_| of_runs(summary.hits)),
                (summary.feasible < summary.runs).then(|| of_runs(summary.feasible)),
                summary.seconds.map(text::duration),
            ];
            let names = [
                Entry::new(&instance.name),
                Entry::new(analysis.label(algorithm)),
            ];
            table.rows.push(
                names
                    .into_iter()
                    .chain(figures.map(Entry::optional))
                    .collect(),
            );
        }
    }
    table.without_empty_columns()
}

/// A paragraph in lines, the first of which starts with `bullet`.
fn wrapped(paragraph: &str, bullet: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in printable(paragraph).split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < LINE_LENGTH => {
                line.extend([" ", word])
            }
            Some(_) => lines.push(" ".repeat(bullet.len()) + word),
            None => lines.push(format!("{bullet}{word}")),
        }
    }
    lines.iter().map(|line| format!("{line}\n")).collect()
}
