//! Features that would make a selection look better than it is. They are named, and never removed.

use volery_features::{Dataset, Feature, Target};

use crate::table::key;
use crate::text;

/// With fewer rows, order and agreement come by chance.
const LEAST_ROWS: usize = 20;
const HEADINGS_OF_ROW_NUMBERS: [&str; 8] = [
    "",
    "id",
    "index",
    "row",
    "rowid",
    "rownumber",
    "rownames",
    "unnamed0",
];

/// `named` gives a feature's name, and its heading if the table has a header.
pub(super) fn all<'a>(
    data: &Dataset,
    named: impl Fn(usize) -> (&'a str, Option<&'a str>),
) -> Vec<String> {
    let (mut constant, mut row_numbers, mut copies) = (Vec::new(), Vec::new(), Vec::new());
    for (at, feature) in data.features.iter().enumerate() {
        let (name, heading) = named(at);
        let pairs = (0..data.rows()).map(|row| (feature.value(row), data.target.value(row)));
        let mut pairs: Vec<(f64, f64)> = pairs.filter(|it| !it.0.is_nan()).collect();
        pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let levels: Vec<&[(f64, f64)]> = pairs.chunk_by(|a, b| a.0 == b.0).collect();
        if levels.len() < 2 {
            constant.push(name);
        } else if is_row_number(feature, levels.len(), heading) {
            row_numbers.push(name);
        } else if pairs.len() >= LEAST_ROWS && is_copy(feature, &data.target, &levels) {
            copies.push(name);
        }
    }
    let findings = [
        (
            constant,
            [
                "has only one value, and says nothing",
                "have only one value each, and say nothing",
            ],
        ),
        (
            row_numbers,
            [
                "looks like a row number or a name, which says nothing of new rows; if it is, name it in `ignore`",
                "look like row numbers or names, which say nothing of new rows; if they are, name them in `ignore`",
            ],
        ),
        (
            copies,
            [
                "looks like a copy of the target; if it will not be known when you predict, name it in `ignore`",
                "look like copies of the target; if they will not be known when you predict, name them in `ignore`",
            ],
        ),
    ];
    let notice = |(names, [one, several]): (Vec<&str>, [&str; 2])| match names.len() {
        0 => None,
        1 => Some(format!("the feature {} {one}", text::list(names))),
        _ => Some(format!("the features {} {several}", text::list(names))),
    };
    findings.into_iter().filter_map(notice).collect()
}

fn is_row_number(feature: &Feature, levels: usize, heading: Option<&str>) -> bool {
    let numbers = match feature {
        Feature::Categories(codes) => {
            return codes.len() >= LEAST_ROWS && 10 * levels >= 9 * codes.len();
        }
        Feature::Numbers(numbers) => numbers,
    };
    let rows = numbers.len();
    if 2 * levels <= rows || numbers.iter().any(|it| it.fract() != 0.0) {
        return false;
    }
    let is_called_so = heading.is_some_and(|heading| {
        let last_word = heading.rsplit([' ', '_', '-', '.']).next().unwrap_or("");
        HEADINGS_OF_ROW_NUMBERS.contains(&key(heading).as_str())
            || last_word.eq_ignore_ascii_case("id")
            || heading.ends_with("Id")
            || heading.ends_with("ID")
    });
    let rising = numbers.windows(2).filter(|pair| pair[0] <= pair[1]).count();
    let falling = numbers.windows(2).filter(|pair| pair[0] >= pair[1]).count();
    let (low, high) = (numbers.iter()).fold((f64::MAX, f64::MIN), |(low, high), &it| {
        (low.min(it), high.max(it))
    });
    let is_in_order = 10 * rising.max(falling) >= 9 * rows;
    let is_shuffled = levels == rows && high - low < 1.5 * rows as f64;
    is_called_so || (rows >= LEAST_ROWS && (is_in_order || is_shuffled))
}

/// `levels` has the feature's values in rising order, each with the targets of its rows.
fn is_copy(feature: &Feature, target: &Target, levels: &[&[(f64, f64)]]) -> bool {
    let pairs = || levels.iter().copied().flatten();
    let (rows, is_numeric) = (pairs().count(), matches!(feature, Feature::Numbers(_)));
    let Some(classes) = target.classes() else {
        // The same order, whatever the unit or the scale.
        let targets: Vec<f64> = pairs().map(|it| it.1).collect();
        let is_in_order = targets.is_sorted() || targets.iter().rev().is_sorted();
        return is_numeric
            && ((is_in_order && levels.len() >= LEAST_ROWS) || correlation(pairs()).abs() > 0.999);
    };
    let mut sizes = vec![0; classes];
    pairs().for_each(|it| sizes[it.1 as usize] += 1);
    let outside_largest = rows - sizes.iter().max().unwrap_or(&0);
    let largest = |level: &&[(f64, f64)]| level.chunk_by(|a, b| a.1 == b.1).map(<[_]>::len).max();
    let exceptions = rows - levels.iter().filter_map(largest).sum::<usize>();
    let changes = levels
        .windows(2)
        .filter(|pair| pair[0][0].1 != pair[1][0].1)
        .count();
    // Each value has one class: because there are few values, or because thresholds divide them.
    outside_largest >= 5
        && 50 * exceptions <= outside_largest
        && ((levels.len() <= 3 * classes && 4 * levels.len() <= rows)
            || (is_numeric && changes < classes && outside_largest >= 10))
}

fn correlation<'a>(pairs: impl Iterator<Item = &'a (f64, f64)> + Clone) -> f64 {
    let count = pairs.clone().count() as f64;
    let (x, y) = (pairs.clone()).fold((0.0, 0.0), |sum, it| {
        (sum.0 + it.0 / count, sum.1 + it.1 / count)
    });
    let (mut xx, mut yy, mut xy) = (0.0_f64, 0.0_f64, 0.0);
    for (a, b) in pairs.map(|it| (it.0 - x, it.1 - y)) {
        (xx, yy, xy) = (xx + a * a, yy + b * b, xy + a * b);
    }
    xy / xx.sqrt() / yy.sqrt()
}
