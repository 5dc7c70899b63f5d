//! Whether selection helped on each table.

use volery_display::table::{Entry, Layout, Table, Tone};
use volery_display::text::{fixed, list, share_of};
use volery_features::{Interval, over_splits};

use super::report::meanings;
use super::runs::{Run, Tested, accuracy};
use crate::{Part, Section};

const STEM: &str = "features-selection";
const HEADER: [&str; 8] = [
    "Table",
    "Algorithm",
    "Kept",
    "Search",
    "Test",
    "All",
    "Gain",
    "Selection",
];
const CAPTION: &str = "On each table, the algorithm with the best mean fitness: how many features it kept, its accuracy \
    in per cent in the search's own cross-validation and on the test rows, that of all features on the test rows, and the gain \
    over them with its 95% interval. The runs' splits share rows, which the interval allows for, as in Nadeau and Bengio (2003).";

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Helped,
    NoClearGain,
    Hurt,
    /// One run has no spread to go by.
    TooFewRuns,
    NoTestPart,
}

struct Finding<'a> {
    name: &'a str,
    verdict: Verdict,
    beats_guess: bool,
    row: Vec<Entry>,
}

pub(super) fn add(tables: &[Tested<'_>], part: &mut Part) {
    let findings: Vec<Finding<'_>> = tables.iter().filter_map(Finding::new).collect();
    if findings.is_empty() {
        return;
    }
    let mut table = Table::new(format!("{CAPTION}{}", meanings(tables)), HEADER);
    table.layout = Layout::Words(2);
    table.rows = findings.iter().map(|it| it.row.clone()).collect();
    // Not one of `part.tables`, which would stand after the other sections.
    (part.sections).push(Section::new(STEM, "Selection", table.html()));
    part.files.extend([
        (
            format!("tables/{STEM}.tex"),
            table.latex(STEM, &Default::default()),
        ),
        (format!("tables/{STEM}.md"), table.markdown()),
    ]);
    part.printed.push(table);
    part.cautions.extend(cautions(&findings));
}

fn cautions(findings: &[Finding<'_>]) -> Vec<String> {
    let on = |test: &dyn Fn(&Finding<'_>) -> bool| {
        let names: Vec<&str> = findings
            .iter()
            .filter(|it| test(it))
            .map(|it| it.name)
            .collect();
        match (names.len(), findings.len()) {
            (0, _) => None,
            (_, 1) => Some(list(names)),
            (count, all) => Some(format!(
                "{} ({})",
                share_of(count, all, "table"),
                list(names)
            )),
        }
    };
    let with = |verdict| on(&|it| it.verdict == verdict);
    let sentences = [
        Some("The ranking is by fitness, which the searches optimised and which therefore flatters them. Report the test accuracy.".to_owned()),
        with(Verdict::Helped).map(|on| format!("Selection helped on {on}: the test accuracy is clearly above that of all features.")),
        with(Verdict::NoClearGain).map(|on| format!("Selection did not help on {on}: the test accuracy is not clearly above that of all features.")),
        with(Verdict::Hurt).map(|on| format!("Selection did harm on {on}: the test accuracy is clearly below that of all features.")),
        on(&|it| !it.beats_guess).map(|on| format!("On {on}, the chosen features do not clearly beat a guess that uses no feature.")),
        with(Verdict::TooFewRuns).map(|on| format!("On {on}, one run cannot show whether selection helped.")),
        with(Verdict::NoTestPart).map(|on| format!("On {on} there is no test part, so nothing shows whether selection helped.")),
    ];
    sentences.into_iter().flatten().collect()
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (count, sum) = values.fold((0, 0.0), |(count, sum), it| (count + 1, sum + it));
    (count > 0).then(|| sum / f64::from(count))
}

impl<'a> Finding<'a> {
    fn new(table: &Tested<'a>) -> Option<Self> {
        // To choose the algorithm by its test error would make that figure optimistic too.
        let fitness = |runs: &[Run]| mean(runs.iter().map(|it| it.stored.value)).unwrap_or(0.0);
        let runs = table
            .by_algorithm()
            .min_by(|a, b| fitness(a).total_cmp(&fitness(b)))?;
        let of_runs = |figure: &dyn Fn(&Run) -> Option<f64>| mean(runs.iter().filter_map(figure));
        let gain_over = |other: &dyn Fn(&Run) -> Option<f64>| {
            let gain = |run| Some(other(run)? - run.scores.test_error?);
            let gains: Vec<f64> = runs.iter().filter_map(gain).collect();
            let test_rows = of_runs(&|run| Some(table.baseline(run).test_rows as f64))?;
            let search_rows = of_runs(&|run| Some(table.baseline(run).search_rows as f64))?;
            (!gains.is_empty()).then(|| over_splits(&gains, test_rows, search_rows))
        };
        let of_all_features = |run: &Run| table.baseline(run).all_features.test_error;
        let gain = gain_over(&of_all_features);
        let verdict = match gain {
            None => Verdict::NoTestPart,
            Some(gain) if !gain.low.is_finite() => Verdict::TooFewRuns,
            Some(gain) if gain.low > 0.0 => Verdict::Helped,
            Some(gain) if gain.high < 0.0 => Verdict::Hurt,
            Some(_) => Verdict::NoClearGain,
        };
        let as_accuracy =
            |error: Option<f64>| Entry::optional(error.map(|it| fixed(accuracy(it), 1)));
        let kept = of_runs(&|run| Some(run.scores.features as f64))?;
        let row = vec![
            Entry::new(table.name),
            Entry::new(&runs[0].stored.algorithm),
            Entry::new(format!("{} of {}", fixed(kept, 1), table.features.len())),
            as_accuracy(of_runs(&|run| Some(run.scores.cv_error))).toned(Tone::Quiet),
            as_accuracy(of_runs(&|run| run.scores.test_error)),
            as_accuracy(of_runs(&of_all_features)),
            gain.map_or(Entry::optional(None), gain_entry),
            verdict.entry(),
        ];
        let over_guess = gain_over(&|run| table.baseline(run).error_of_guess);
        Some(Self {
            name: table.name,
            verdict,
            beats_guess: over_guess.is_none_or(|it| it.low > 0.0 || !it.low.is_finite()),
            row,
        })
    }
}

fn gain_entry(gain: Interval) -> Entry {
    let points = |share: f64| fixed(100.0 * share, 1);
    let bounds = format!("({} to {})", points(gain.low), points(gain.high));
    Entry::new(points(gain.value)).detailed(gain.low.is_finite().then_some(bounds))
}

impl Verdict {
    fn entry(self) -> Entry {
        match self {
            Self::Helped => Entry::new("helped").toned(Tone::Win),
            Self::NoClearGain => Entry::new("did not help"),
            Self::Hurt => Entry::new("did harm").toned(Tone::Loss),
            Self::TooFewRuns => Entry::new("one run").toned(Tone::Quiet),
            Self::NoTestPart => Entry::new("not tested").toned(Tone::Quiet),
        }
    }
}
