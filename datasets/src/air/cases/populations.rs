//! A column of populations.

use super::{ByCountry, Subject};
use crate::Error;
use crate::air::amounts::optional;
use crate::table::Table;

/// More people than any country has.
const MAX_POPULATION: f64 = 1e10;

/// A country without a row of its own has the sum of its provinces.
pub(super) fn read(table: &Table, subjects: &[Subject<'_>]) -> Result<ByCountry<f64>, Error> {
    let (mut countries, mut provinces) = (ByCountry::new(), std::collections::BTreeMap::new());
    for (row, people) in optional(table, "population", MAX_POPULATION)?
        .into_iter()
        .enumerate()
    {
        match (subjects[row], people) {
            (Subject::Country(country), Some(..1.0)) => {
                return Err(table.error(
                    row,
                    format!(
                        "the population of {} is less than 1; give it, or leave the cell empty",
                        country.name
                    ),
                ));
            }
            (Subject::Country(country), Some(people)) => {
                let earlier = *countries.entry(country).or_insert(people);
                if earlier != people {
                    return Err(table.error(row, format!(
                        "{} has {people} people here but {earlier} in an earlier row; give each country one population",
                        country.name
                    )));
                }
            }
            (Subject::Province(country, name), Some(people)) => {
                provinces.insert((country, name), people);
            }
            _ => {}
        }
    }
    let mut sums = ByCountry::new();
    for ((country, _), people) in provinces {
        *sums.entry(country).or_default() += people;
    }
    sums.extend(countries);
    Ok(sums)
}
