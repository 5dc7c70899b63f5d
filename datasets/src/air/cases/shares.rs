//! A table of `country,prevalence`.

use super::{ByCountry, Figures, Subject};
use crate::Error;
use crate::air::headings::Role;
use crate::table::{DecimalMark, Table, key, number};
use crate::text::quote;

pub(super) const ROLE: Role = ("prevalence", &["prevalencia"]);

/// The roles by which `case_columns` gives a unit that the heading does not.
pub(super) const WITH_UNITS: [&str; 3] = [
    "prevalence_percent",
    "prevalence_per_100k",
    "prevalence_per_million",
];

const PERCENT: (f64, &str) = (100.0, "in per cent");
/// What may follow "prevalence" in the heading, the number that then means everyone, and its name.
const UNITS: [(&[&str], (f64, &str)); 6] = [
    (
        &["", "share", "fraction", "proportion", "01"],
        (1.0, "as a share of the people"),
    ),
    (&["percent", "pct", "percentage", "per100"], PERCENT),
    (
        &["per1000", "per1k", "perthousand"],
        (1e3, "per 1,000 people"),
    ),
    (&["per10000", "per10k"], (1e4, "per 10,000 people")),
    (
        &["per100000", "per100k", "100k", "100000"],
        (1e5, "per 100,000 people"),
    ),
    (
        &["permillion", "per1000000", "per1m"],
        (1e6, "per million people"),
    ),
];

/// Finds a heading such as `prevalence_per_100k`, and says whether there is one.
pub(super) fn adopt(table: &mut Table) -> bool {
    let column = table
        .headers()
        .into_iter()
        .position(|it| key(it).starts_with(ROLE.0));
    column
        .map(|column| table.adopt(ROLE.0.to_owned(), column))
        .is_some()
}

/// The role of the table's column of prevalence, if it has one.
pub(super) fn role(table: &Table) -> Option<&'static str> {
    let mut roles = WITH_UNITS.into_iter().chain([ROLE.0]);
    roles.find(|role| table.has(role))
}

/// The unit in a heading, or in the name of a role.
fn unit(table: &Table, heading: &str) -> Result<(f64, &'static str), Error> {
    let spelt = key(&heading.replace('%', "percent").replace('‰', "per1000"));
    let mut unit = [ROLE.0, ROLE.1[0]]
        .iter()
        .find_map(|name| spelt.strip_prefix(name))
        .unwrap_or(&spelt);
    unit = unit.strip_prefix("in").unwrap_or(unit);
    for people in ["people", "inhabitants", "population"] {
        unit = unit.strip_suffix(people).unwrap_or(unit);
    }
    let found = UNITS
        .iter()
        .find(|(spellings, _)| spellings.contains(&unit));
    found.map(|it| it.1).ok_or_else(|| {
        table.header_error(format!(
            "the unit of {} is not known; call the column `prevalence` for shares from 0 to 1, `prevalence (%)` or `prevalence per 100k`",
            quote(heading)
        ))
    })
}

/// A column with percent signs. Without a sign, only 0 is clear, unless the heading has one.
fn percentages(table: &Table, cells: &[&str], is_percent: bool) -> Result<Vec<Option<f64>>, Error> {
    let read = |(row, cell): (usize, &&str)| {
        let digits = cell.trim_end_matches(['%', '％']).trim();
        // No percentage has a thousands separator, so the smaller reading is the right one.
        let readings = [DecimalMark::Point, DecimalMark::Comma]
            .map(|mark| number::standard(digits, mark)?.parse().ok());
        match readings.into_iter().flatten().reduce(f64::min) {
            _ if cell.is_empty() => Ok(None),
            Some(value) if is_percent || value == 0.0 || digits != *cell => Ok(Some(value)),
            Some(_) => Err(table.error(
                row,
                format!(
                    "{} has no percent sign, but other rows have; write them all one way",
                    quote(cell)
                ),
            )),
            None => Err(table.error(
                row,
                format!("the prevalence {} is not a number", quote(cell)),
            )),
        }
    };
    cells.iter().enumerate().map(read).collect()
}

pub(super) fn read(
    table: &Table,
    subjects: &[Subject<'_>],
    chosen: &[(String, String)],
) -> Result<Figures, Error> {
    let role = role(table).unwrap_or(ROLE.0);
    let heading = match chosen.iter().any(|it| it.0 == role) {
        true => role,
        false => table.header().cell(table.position(role)?).text,
    };
    let (cells, mut unit) = (table.cells(role)?, unit(table, heading)?);
    let values = match cells.iter().position(|cell| cell.ends_with(['%', '％'])) {
        Some(row) if unit.0 > PERCENT.0 => {
            return Err(table.error(
                row,
                format!(
                    "{} is in per cent, but the heading says {}",
                    quote(cells[row]),
                    unit.1
                ),
            ));
        }
        Some(_) => percentages(
            table,
            &cells,
            std::mem::replace(&mut unit, PERCENT) == PERCENT,
        )?,
        None => table.optional_numbers(role)?,
    };
    let mut rows = ByCountry::new();
    for (row, value) in values.iter().enumerate() {
        let fault = |fault: &str| {
            Err(table.error(row, format!("the prevalence {} {fault}", quote(cells[row]))))
        };
        match (subjects[row], *value) {
            (_, Some(..0.0)) => return fault("is negative"),
            (_, Some(value)) if value > unit.0 => {
                return fault(&format!(
                    "is more than everyone when read {}; give the unit in the heading, as in `prevalence (%)` or `prevalence per 100k`",
                    unit.1
                ));
            }
            (Subject::Country(country), Some(value)) => {
                let (earlier, known) = *rows.entry(country).or_insert((row, value));
                if known != value {
                    return Err(table.error(
                        row,
                        format!(
                            "{} has another prevalence on line {}; give each country one",
                            country.name,
                            table.line(earlier)
                        ),
                    ));
                }
            }
            _ => {}
        }
    }
    let shares = rows
        .into_iter()
        .map(|(country, (_, value))| (country, value.abs() / unit.0));
    Ok(Figures::Shares(shares.collect(), unit.1))
}
