//! A family's further measures of each run, such as accuracy on test rows. They go through the same
//! statistics as the results do.

use std::collections::HashMap;
use std::panic::AssertUnwindSafe;

use maud::{Markup, html};
use volery_display::table::Table;
use volery_display::tabs;
use volery_display::text::printable;
use volery_families::{Measure, Part, Section};

use crate::analysis::Analysis;
use crate::output::statistics;
use crate::plots::Gallery;
use crate::prose::{self, Conclusion};
use crate::results::{Algorithm, Cell, Instance, Results, Run};
use crate::tables::{comparison, results as of_results};
use crate::{Error, Missing};

/// Gives `part` the section and the files of a measure.
pub(crate) fn add(results: &Results, measure: &Measure, part: &mut Part) -> Result<(), Error> {
    let mut analysis = Analysis::new(as_results(results, measure))?;
    for row in &mut analysis.instances {
        row.decimals = measure.decimals;
    }
    let Some(means) = means(&analysis, measure) else {
        return Ok(());
    };
    let stem = stem(&measure.title);
    let mut tables = vec![("Mean", stem.clone(), means)];
    let is_tested = measure.is_tested && analysis.compares();
    if is_tested {
        let tests = [
            ("Head to head", "pairwise", comparison::pairwise(&analysis)),
            (
                "On each instance",
                "control",
                comparison::against_control(&analysis),
            ),
        ];
        for (title, name, table) in tests {
            tables.extend(table.map(|table| (title, format!("{stem}-{name}"), table)));
        }
        let json = statistics::json(&analysis, Vec::new());
        (part.files).push((format!("tables/{stem}-statistics.json"), json));
    }
    let reconstructed = results.reconstructed();
    for (_, name, table) in &tables {
        part.files.extend([
            (
                format!("tables/{name}.tex"),
                table.latex(name, &reconstructed),
            ),
            (format!("tables/{name}.md"), table.markdown()),
        ]);
    }
    let body = match is_tested {
        true => tested(&analysis, &measure.title, &tables, part),
        false => tables[0].2.html(),
    };
    part.sections
        .push(Section::new(&stem, &measure.title, body));
    Ok(())
}

fn stem(title: &str) -> String {
    let title = title.replace('+', " plus");
    let words = title.split(|c: char| !c.is_ascii_alphanumeric());
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    words.join("-").to_lowercase()
}

/// The tables with the conclusion above them, and the ranking below.
fn tested(
    analysis: &Analysis,
    title: &str,
    tables: &[(&str, String, Table)],
    part: &mut Part,
) -> Markup {
    let (conclusion, ranking) = (Conclusion::new(analysis), Gallery::ranking(analysis));
    let is_abbreviation = !title.contains(char::is_lowercase);
    let name = if is_abbreviation {
        title.to_owned()
    } else {
        title.to_lowercase()
    };
    let stem = &stem(title);
    (part.cautions).push(format!("By {name}: {}.", conclusion.headline));
    if let Some([wide, _]) = &ranking {
        let path = format!("plots/{stem}-critical-difference.svg");
        part.files.push((path, wide.standalone()));
    }
    let panels = tables
        .iter()
        .map(|(title, _, table)| (*title, table.html()));
    html! {
        p {
            strong { (printable(&conclusion.headline)) ". " }
            (printable(&prose::friedman(analysis).unwrap_or_default()))
        }
        (tabs(stem, panels))
        @if let Some([wide, narrow]) = &ranking {
            @let caption = prose::diagram(analysis);
            figure.wide { (wide.inline()) figcaption { (caption) } }
            figure.narrow { (narrow.inline()) figcaption { (caption) } }
        }
    }
}

/// A measure has no reference value, so that column goes.
fn means(analysis: &Analysis, measure: &Measure) -> Option<Table> {
    let mut table = of_results::across_instances(analysis, of_results::Measure::Mean)?;
    table.header.remove(1);
    for row in table.rows.iter_mut().chain(&mut table.footer) {
        row.remove(1);
    }
    table.caption = format!(
        "{} Mean ± standard deviation over the runs, with the best in bold.",
        measure.meaning
    );
    Some(table)
}

fn as_results(results: &Results, measure: &Measure) -> Results {
    let (mut names, mut labels, mut cells) = (Vec::new(), Vec::new(), HashMap::new());
    for (name, label, values) in &measure.series {
        let run = |&value| Run {
            value,
            feasible: true,
            evaluations: None,
            evaluations_to_best: None,
            seconds: None,
        };
        let cell = Cell {
            runs: values.iter().map(run).collect(),
            ..Cell::default()
        };
        cells.insert([place(&mut names, name), place(&mut labels, label)], cell);
    }
    let own_control = results.algorithms.get(results.control).map(|it| &it.label);
    let control = measure.baseline.as_ref().or(own_control);
    let keys = (0..names.len()).flat_map(|row| (0..labels.len()).map(move |column| [row, column]));
    let instance = |name: &&String| Instance {
        name: name.to_string(),
        direction: measure.direction,
        reference: None,
        target: None,
        planned: None,
    };
    let algorithm = |label: &&String| Algorithm {
        label: label.to_string(),
        configuration: None,
    };
    Results {
        name: format!("{}: {}", results.name, measure.title),
        registry: AssertUnwindSafe(results.registry.clone()),
        folders: Vec::new(),
        imports: Vec::new(),
        readings: Vec::new(),
        instances: names.iter().map(instance).collect(),
        algorithms: labels.iter().map(algorithm).collect(),
        table: (keys.map(|key| cells.remove(&key).unwrap_or_default())).collect(),
        pending: 0,
        control: (labels.iter().position(|&label| Some(label) == control)).unwrap_or(0),
        wilcoxon: results.wilcoxon,
        level: results.level,
        missing: Missing::Skip,
        remarks: Vec::new(),
    }
}

/// Where a name stands in a list, to which it is added if it is new.
fn place<'a>(list: &mut Vec<&'a String>, name: &'a String) -> usize {
    list.iter().rposition(|&it| it == name).unwrap_or_else(|| {
        list.push(name);
        list.len() - 1
    })
}
