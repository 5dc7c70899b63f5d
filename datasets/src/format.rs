use std::fmt::{self, Display};
use std::str::FromStr;

use crate::table::key;
use crate::text;

/// The layout of an instance file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Items in CSV, TSV or xlsx, with named columns.
    Table,
    /// The most common 0-1 knapsack layout, as in the `pisinger` suite and Coursera's course.
    Pairs,
    /// Like [`Pairs`](Self::Pairs) with the weight first. It is never detected.
    WeightFirst,
    /// The layout of kplib.
    Kplib,
    /// Numbered items, as Peng and Jooken publish them.
    Indexed,
    /// Kreher and Stinson's four lines.
    Kreher,
    /// Pisinger's own files of many instances.
    PisingerCsv,
    /// Burkardt's sets of files.
    Burkardt,
    /// OR-Library's files of many multidimensional knapsacks.
    Orlib,
    /// One multidimensional knapsack in OR-Library's order.
    OrlibSingle,
    /// Multidimensional knapsacks in the older order of `mknap2.txt`.
    Sac94,
    /// A graph's edges, as in Gset, DIMACS and Matrix Market files.
    MaxCut,
    /// The terms of a quadratic function, as in qbsolv's files.
    Qubo,
    /// One triangle of a symmetric matrix, as in OR-Library's `bqp` files.
    Bqp,
    /// Like [`Pairs`](Self::Pairs) with the capacity before the number of items.
    CapacityFirst,
}

/// Each format with its name and layout, in which `/` is a line break.
const FORMATS: [(Format, &str, &str); 15] = [
    (
        Format::Table,
        "table",
        "named columns `profit` and `weight`",
    ),
    (
        Format::Pairs,
        "pairs",
        "n capacity / n lines: profit weight",
    ),
    (
        Format::WeightFirst,
        "weight-first",
        "n capacity / n lines: weight profit",
    ),
    (
        Format::Kplib,
        "kplib",
        "n / capacity / n lines: profit weight",
    ),
    (
        Format::Indexed,
        "indexed",
        "n / n lines: index profit weight / capacity",
    ),
    (Format::Kreher, "kreher", "n / weights / profits / capacity"),
    (
        Format::PisingerCsv,
        "pisinger-csv",
        "name / n / c / z / time / n lines: index,profit,weight,x",
    ),
    (
        Format::Burkardt,
        "burkardt",
        "the files NAME_c.txt, NAME_w.txt and NAME_p.txt",
    ),
    (
        Format::Orlib,
        "orlib",
        "count / for each: n m optimum / profits / weights / capacities",
    ),
    (
        Format::OrlibSingle,
        "orlib-single",
        "n m optimum / profits / weights / capacities",
    ),
    (
        Format::Sac94,
        "sac94",
        "m n / profits / capacities / weights / optimum",
    ),
    (
        Format::MaxCut,
        "max-cut",
        "nodes edges / lines: node node weight",
    ),
    (
        Format::Qubo,
        "qubo",
        "n terms / lines: i j q, each counted once, minimised",
    ),
    (
        Format::Bqp,
        "bqp",
        "n entries / lines: i j q, counted twice if i differs from j, maximised",
    ),
    (
        Format::CapacityFirst,
        "capacity-first",
        "capacity n / n lines: profit weight",
    ),
];

impl Format {
    /// The value of the `format` key.
    pub fn name(self) -> &'static str {
        FORMATS[self as usize].1
    }

    /// The layout in a few words, with `/` for a line break.
    pub fn layout(self) -> &'static str {
        FORMATS[self as usize].2
    }

    pub(crate) fn described(self) -> String {
        format!("`{}` ({})", self.name(), self.layout())
    }

    pub(crate) fn names() -> [&'static str; FORMATS.len()] {
        FORMATS.map(|(_, name, _)| name)
    }

    /// Every layout.
    #[doc(hidden)]
    pub fn all() -> impl Iterator<Item = Self> {
        FORMATS.into_iter().map(|(format, ..)| format)
    }

    /// Whether it holds a graph or a matrix, and not a knapsack.
    #[doc(hidden)]
    pub fn is_quadratic(self) -> bool {
        matches!(self, Self::MaxCut | Self::Qubo | Self::Bqp)
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let typed = key(name);
        let known = match typed.as_str() {
            "csv" | "tsv" | "xlsx" => "table",
            "pisinger" | "coursera" => "pairs",
            "peng" | "jooken" => "indexed",
            "gk" => "orlibsingle",
            "gset" | "rudy" => "maxcut",
            other => other,
        };
        let found = FORMATS.iter().find(|(_, name, _)| key(name) == known);
        found
            .map(|&(format, ..)| format)
            .ok_or_else(|| text::unknown("format", name, &Self::names()))
    }
}

impl Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_format_has_its_own_name() {
        for (format, name, _) in FORMATS {
            assert_eq!(format.name(), name);
            assert_eq!(name.to_uppercase().parse(), Ok(format));
        }
        assert!(
            "kreer"
                .parse::<Format>()
                .unwrap_err()
                .contains("did you mean `kreher`")
        );
    }
}
