//! What `volery select` prints.

use std::time::Duration;

use serde_json::{Value, json};
use volery_datasets::text::printable;
use volery_engine::Outcome;
use volery_families::features::Reading;
use volery_features::{Assessment, Interval};

use crate::output::{columns, counted};

pub(super) struct Answer<'a> {
    reading: &'a Reading,
    algorithm: &'a str,
    pub(super) outcome: Outcome,
    time: Duration,
    cv_error: f64,
    /// Absent without a test part.
    test: Option<Assessment>,
}

impl<'a> Answer<'a> {
    pub(super) fn new(
        reading: &'a Reading,
        algorithm: &'a str,
        outcome: Outcome,
        time: Duration,
    ) -> Self {
        Self {
            cv_error: reading.selection.cv_error(&outcome.bits),
            test: reading.selection.assess(&outcome.bits),
            reading,
            algorithm,
            outcome,
            time,
        }
    }

    fn features(&self) -> Vec<&str> {
        (self
            .outcome
            .bits
            .ones()
            .map(|at| self.reading.table.names[at].as_str()))
        .collect()
    }

    fn has_classes(&self) -> bool {
        !self.reading.table.classes.is_empty()
    }

    /// A key on each line, since the split has a number for every row.
    pub(super) fn json(&self) -> String {
        let (table, split) = (&self.reading.table, self.reading.selection.split());
        let lines =
            |rows: &Vec<u32>| Vec::from_iter(rows.iter().map(|&row| table.lines[row as usize]));
        let value = |of: fn(Assessment) -> Interval| json!(self.test.map(|it| of(it).value));
        let bounds =
            |of: fn(Assessment) -> Interval| json!(self.test.map(of).map(|it| [it.low, it.high]));
        let keys: [(&str, Value); 19] = [
            ("features", json!(self.features())),
            ("cv_error", json!(self.cv_error)),
            ("test_error", value(|it| it.chosen)),
            ("test_error_all_features", value(|it| it.all_features)),
            ("test_error_guess", value(|it| it.guess)),
            ("test_error_interval", bounds(|it| it.chosen)),
            (
                "test_error_all_features_interval",
                bounds(|it| it.all_features),
            ),
            ("difference_interval", bounds(|it| it.against_all_features)),
            (
                "helped",
                json!(self.test.map(|it| it.against_all_features.high < 0.0)),
            ),
            ("verdict", json!(self.verdict().join(" "))),
            ("fitness", json!(self.outcome.best.value)),
            ("bits", json!(self.outcome.bits.to_string())),
            (
                "task",
                json!(if self.has_classes() {
                    "classification"
                } else {
                    "regression"
                }),
            ),
            ("evaluations", json!(self.outcome.evaluations)),
            ("seconds", json!(self.time.as_secs_f64())),
            ("read_as", json!(table.content)),
            ("notices", json!(table.notices)),
            ("test_lines", json!(lines(&split.test))),
            (
                "fold_lines",
                json!(Vec::from_iter(split.folds.iter().map(lines))),
            ),
        ];
        let keys = keys.map(|(key, value)| format!("  \"{key}\": {value}"));
        format!("{{\n{}\n}}\n", keys.join(",\n"))
    }

    pub(super) fn text(&self) -> String {
        let (table, features) = (&self.reading.table, self.features());
        let mut text = format!(
            "Read {}.\nSearched {} with {}: {} in {:.1} s.\n\nChose {} of {}:\n",
            table.content,
            counted(self.reading.selection.split().search_rows() as u64, "row"),
            self.algorithm,
            counted(self.outcome.evaluations, "evaluation"),
            self.time.as_secs_f64(),
            features.len(),
            counted(table.names.len() as u64, "feature"),
        );
        text.extend(
            features
                .iter()
                .map(|name| format!("  {}\n", printable(name))),
        );
        text.extend(self.test.map(|test| format!("\n{}", self.errors(test))));
        text += "\n";
        text.extend(
            self.verdict()
                .iter()
                .map(|sentence| format!("{sentence}\n")),
        );
        text + &format!(
            "The search's own cross-validated error is {}. It was optimised, so do not report it.\n",
            percent(self.cv_error)
        )
    }

    fn errors(&self, test: Assessment) -> String {
        let selection = &self.reading.selection;
        let (measure, guess) = match (self.has_classes(), selection.question().protocol.balanced) {
            (true, false) => ("Error", "always the commonest class"),
            (true, true) => ("Balanced error", "always the commonest class"),
            (false, _) => (
                "Squared error over the target's variance,",
                "always the mean",
            ),
        };
        let row = |(name, error): (&str, Interval)| {
            // With two or three groups, the bound on a squared error runs into the millions.
            let bounds = match error.high <= (20.0 * error.value).max(1.0) {
                true => format!("({} to {})", percent(error.low), percent(error.high)),
                false => "(too few rows or groups for an interval)".to_owned(),
            };
            [
                format!("  {name}"),
                format!("{:>6}", percent(error.value)),
                bounds,
            ]
        };
        let rows = [
            ("the chosen features", test.chosen),
            ("all features", test.all_features),
            (guess, test.guess),
        ];
        format!(
            "{measure} on the {} that the search never saw, with its 95% interval:\n{}",
            counted(selection.split().test.len() as u64, "row"),
            columns(rows.map(row))
        )
    }

    fn verdict(&self) -> Vec<String> {
        let Some(test) = self.test else {
            return vec![
                "There is no test part, so nothing shows whether selection helped.".to_owned(),
            ];
        };
        let Interval { low, high, .. } = test.against_all_features;
        let [less, more] = [low, high].map(|bound| format!("{:.1}", 100.0 * bound.abs()));
        // Two errors of classes cannot differ by more than 100 points.
        let says_nothing = self.has_classes() && low < 0.0 && high > 0.0 && high.max(-low) > 1.0;
        let mut sentences = vec![match () {
            () if self.features().len() == self.reading.table.names.len() => {
                "Selection did not help: it kept every feature.".to_owned()
            }
            () if !high.is_finite() || says_nothing => {
                "The test part is too small to show whether selection helped.".to_owned()
            }
            () if high < 0.0 => format!(
                "Selection helped: the error is {more} to {less} points lower than with all features."
            ),
            () if low > 0.0 => format!(
                "Selection did harm: the error is {less} to {more} points higher than with all features."
            ),
            () => format!(
                "Selection did not help measurably: the error may be {less} points lower than with all features, or {more} higher."
            ),
        }];
        if test.against_guess.high >= 0.0 {
            sentences.push(
                "The chosen features do not clearly beat a guess that uses no feature.".to_owned(),
            );
        }
        sentences
    }
}

pub(super) fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}
