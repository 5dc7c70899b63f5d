//! The family's part of a report: the tables that papers on feature selection have.

use std::fmt::Write;

use volery_display::text::csv_field;
use volery_engine::Direction;

use super::runs::{Scores, Tested, accuracy};
use super::{frequencies, verdicts};
use crate::{Measure, Part};

pub(super) fn part(tables: &[Tested<'_>]) -> Part {
    let mut part = Part::default();
    verdicts::add(tables, &mut part);
    frequencies::add(tables, &mut part);
    part.files
        .push(("tables/selections.csv".to_owned(), csv(tables)));

    let mut baseline = "All features".to_owned();
    while (tables.iter().flat_map(|it| &it.runs)).any(|run| run.stored.algorithm == baseline) {
        baseline += " (no search)";
    }
    let measure = |title: &str, meaning: &str, figure: fn(&Scores) -> Option<f64>| Measure {
        title: title.to_owned(),
        meaning: meaning.to_owned(),
        direction: Direction::Minimise,
        decimals: 2,
        is_tested: false,
        baseline: Some(baseline.clone()),
        series: series(tables, &baseline, figure),
    };
    let on_test_rows = format!(
        "Accuracy on the test rows, in per cent.{}",
        meanings(tables)
    );
    part.measures = vec![
        Measure {
            direction: Direction::Maximise,
            is_tested: true,
            ..measure("Test accuracy", &on_test_rows, |it| {
                it.test_error.map(accuracy)
            })
        },
        measure("Features kept", "The number of features.", |it| {
            Some(it.features as f64)
        }),
        Measure {
            decimals: 4,
            ..measure(
                "Fitness",
                "The fitness, which the searches lowered.",
                |it| Some(it.fitness),
            )
        },
    ];
    part
}

/// What accuracy means on tables where it is not the share of right classes.
pub(super) fn meanings(tables: &[Tested<'_>]) -> String {
    let kinds = [
        (
            tables.iter().any(|it| it.is_balanced),
            " Where the error is balanced, each class counts the same.",
        ),
        (
            tables.iter().any(|it| !it.has_classes),
            " For regression, accuracy is the share of the variance that is explained.",
        ),
    ];
    kinds
        .into_iter()
        .filter_map(|(occurs, sentence)| occurs.then_some(sentence))
        .collect()
}

fn series(
    tables: &[Tested<'_>],
    baseline: &str,
    figure: fn(&Scores) -> Option<f64>,
) -> Vec<(String, String, Vec<f64>)> {
    let mut series = Vec::new();
    for table in tables {
        for runs in table.by_algorithm() {
            let values = runs.iter().filter_map(|run| figure(&run.scores)).collect();
            series.push((
                table.name.to_owned(),
                runs[0].stored.algorithm.clone(),
                values,
            ));
        }
        let values = table
            .splits
            .values()
            .filter_map(|it| figure(&it.all_features));
        series.push((
            table.name.to_owned(),
            baseline.to_owned(),
            values.collect::<Vec<_>>(),
        ));
    }
    series.retain(|(.., values)| !values.is_empty());
    series
}

fn csv(tables: &[Tested<'_>]) -> String {
    let mut csv = String::from(
        "instance,algorithm,campaign_seed,run,fitness,cv_error,test_error,test_error_all_features,features,bits\n",
    );
    let optional = |figure: Option<f64>| figure.map_or(String::new(), |it| it.to_string());
    for table in tables {
        for run in &table.runs {
            let (stored, scores) = (&run.stored, run.scores);
            // Writing to a `String` cannot fail.
            let _ = writeln!(
                csv,
                "{},{},{},{},{},{},{},{},{},{}",
                csv_field(table.name),
                csv_field(&stored.algorithm),
                stored.seed,
                stored.run,
                stored.value,
                scores.cv_error,
                optional(scores.test_error),
                optional(table.baseline(run).all_features.test_error),
                scores.features,
                stored.bits
            );
        }
    }
    csv
}
