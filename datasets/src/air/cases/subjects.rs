//! Which country a row of figures is about.

use crate::Error;
use crate::air::amounts::cells;
use crate::air::facts::{self, Country};
use crate::air::words::fold;
use crate::table::Table;

/// Places with their own ISO code that Johns Hopkins lists as provinces. Georgia is not one.
const TERRITORIES: &str = "AI AS AW BL BM BQ CK CW FK FO GF GG GI GL GP GU HK IM JE KY MF MO MP MQ MS NC NU PF PM PN \
    PR RE SH SX TC VG VI WF YT";
/// What Johns Hopkins lists as countries, though no flight comes from there.
const NOT_PLACES: [&str; 4] = ["princess", "zaandam", "olympics", "cruiseship"];
const REGIONS: [&str; 3] = ["world", "europeanunion", "international"];

/// What a row is about.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Country(&'static Country),
    Province(&'static Country, &'a str),
    /// A county, a ship, or a sum of countries.
    Other,
    Unknown(&'a str),
}

pub(super) fn subjects(table: &Table) -> Result<Vec<Subject<'_>>, Error> {
    let (names, codes) = (cells(table, "country")?, cells(table, "code")?);
    let (provinces, counties) = (cells(table, "province")?, cells(table, "county")?);
    let subject = |row: usize| {
        let (name, code, province) = (names[row], codes[row], provinces[row]);
        let is_territory = |it: &&Country| province.len() > 3 && TERRITORIES.contains(it.code);
        match (
            facts::country(code).or_else(|| facts::country(name)),
            facts::country(province).filter(is_territory),
        ) {
            _ if !counties[row].is_empty() => Subject::Other,
            (_, Some(territory)) => Subject::Country(territory),
            (Some(country), _) if province.is_empty() => Subject::Country(country),
            (Some(country), _) => Subject::Province(country, province),
            _ if code.starts_with("OWID_") || is_no_country(name) => Subject::Other,
            _ => Subject::Unknown(if name.is_empty() { code } else { name }),
        }
    };
    let mut subjects: Vec<Subject<'_>> = Vec::with_capacity(table.len());
    let key = |row: usize| (names[row], codes[row], provinces[row], counties[row]);
    for row in 0..table.len() {
        let repeated = subjects
            .last()
            .filter(|_| key(row - 1) == key(row))
            .copied();
        subjects.push(repeated.unwrap_or_else(|| subject(row)));
    }
    Ok(subjects)
}

fn is_no_country(name: &str) -> bool {
    let name = fold(name);
    NOT_PLACES.iter().any(|word| name.contains(word))
        || REGIONS.contains(&name.as_str())
        || facts::CONTINENTS.iter().any(|it| fold(it.1) == name)
}
