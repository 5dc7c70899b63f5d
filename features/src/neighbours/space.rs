//! The rows of one split as points. Only the rows of the search decide how they are scaled.

use std::ops::Range;

use crate::{Dataset, Feature, Scaling, Split};

/// A test row that lies further out is as far from every row, and its square would overflow.
const FURTHEST: f64 = 1e12;

/// A row is known by its *place*: the folds come first, one after another, and then the test part.
pub(crate) struct Space {
    /// The places of each fold.
    pub folds: Vec<Range<usize>>,
    /// The places of the test part.
    pub test: Range<usize>,
    /// By place.
    pub target: Vec<f64>,
    /// Absent for amounts.
    pub classes: Option<usize>,
    pub columns: Vec<Column>,
    /// What two different categories add to a squared distance.
    pub mismatch: f64,
    /// By place, and then by feature.
    exact: Vec<f64>,
}

pub(crate) struct Column {
    pub is_category: bool,
    /// How many different values the search's rows have.
    pub levels: usize,
    /// By place, for the shortlist.
    pub rough: Vec<f32>,
}

/// What the search's rows say of a feature.
struct Spread {
    median: f64,
    range: f64,
    deviation: f64,
    levels: usize,
}

impl Spread {
    fn of(feature: &Feature, rows: &[u32]) -> Self {
        let all = || rows.iter().map(|&row| feature.value(row as usize));
        let mut known: Vec<f64> = all().filter(|value| !value.is_nan()).collect();
        known.sort_unstable_by(f64::total_cmp);
        if known.is_empty() {
            known.push(0.0);
        }
        let count = known.len();
        let median = (known[(count - 1) / 2] + known[count / 2]) / 2.0;
        let offsets = || all().map(|value| if value.is_nan() { 0.0 } else { value - median });
        let mean = offsets().sum::<f64>() / rows.len() as f64;
        let squares: f64 = offsets().map(|it| (it - mean) * (it - mean)).sum();
        Self {
            median,
            range: known[count - 1] - known[0],
            deviation: (squares / rows.len() as f64).sqrt(),
            levels: known.chunk_by(PartialEq::eq).count(),
        }
    }
}

impl Space {
    pub fn new(data: &Dataset, split: &Split, scaling: Scaling) -> Self {
        let rows = [split.folds.concat(), split.test.clone()].concat();
        let (searched, width) = (split.search_rows(), data.features.len());
        let spreads = (data.features.iter()).map(|it| (it, Spread::of(it, &rows[..searched])));
        let spreads: Vec<_> = spreads.collect();
        // Unscaled columns all shrink alike. That keeps every order, and fits them into `f32`.
        let numbers = spreads
            .iter()
            .filter(|(it, _)| matches!(it, Feature::Numbers(_)));
        let common = match scaling {
            Scaling::None => numbers.map(|(_, spread)| spread.range).fold(1.0, f64::max),
            _ => 1.0,
        };
        let mut exact = vec![0.0; rows.len() * width];
        let column = |(at, (feature, spread)): (usize, &(&Feature, Spread))| {
            let is_category = matches!(feature, Feature::Categories(_));
            let unit = match scaling {
                Scaling::MinMax => spread.range,
                Scaling::Standard => spread.deviation,
                Scaling::None => common,
            };
            let scale = |(place, &row): (usize, &u32)| {
                let scaled = match feature.value(row as usize) {
                    code if is_category => code,
                    value if value.is_nan() || spread.levels == 1 || unit == 0.0 => 0.0,
                    value => ((value - spread.median) / unit).clamp(-FURTHEST, FURTHEST),
                };
                exact[place * width + at] = scaled;
                scaled as f32
            };
            Column {
                is_category,
                levels: spread.levels,
                rough: rows.iter().enumerate().map(scale).collect(),
            }
        };
        let columns = spreads.iter().enumerate().map(column).collect();
        let mut end = 0;
        let places = |fold: &Vec<u32>| {
            end += fold.len();
            end - fold.len()..end
        };
        Self {
            folds: split.folds.iter().map(places).collect(),
            test: searched..rows.len(),
            target: (rows.iter().map(|&row| data.target.value(row as usize))).collect(),
            classes: data.target.classes(),
            columns,
            mismatch: 1.0 / (common * common),
            exact,
        }
    }

    /// The squared distance of two places.
    #[inline]
    pub fn distance(&self, subset: &Subset, a: usize, b: usize) -> f64 {
        let width = self.columns.len();
        let (a, b) = (
            &self.exact[a * width..][..width],
            &self.exact[b * width..][..width],
        );
        let mut sum = 0.0;
        for &at in &subset.numbers {
            sum += (a[at] - b[at]) * (a[at] - b[at]);
        }
        let mismatches = subset.categories.iter().filter(|&&at| a[at] != b[at]);
        sum + mismatches.count() as f64 * self.mismatch
    }
}

/// The features that a distance is taken over.
pub(crate) struct Subset {
    pub numbers: Vec<usize>,
    pub categories: Vec<usize>,
}

impl Subset {
    /// Constant features change no order, and are left out.
    pub fn new(space: &Space, features: impl Iterator<Item = usize>) -> Self {
        let varying = features.filter(|&at| space.columns[at].levels > 1);
        let (categories, numbers) = varying.partition(|&at| space.columns[at].is_category);
        Self {
            numbers,
            categories,
        }
    }

    /// The numbers, and then the categories.
    pub fn columns<'a>(&self, space: &'a Space) -> impl Iterator<Item = &'a Column> {
        (self.numbers.iter().chain(&self.categories)).map(|&at| &space.columns[at])
    }
}
