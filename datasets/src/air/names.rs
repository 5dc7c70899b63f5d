//! What the names in a filter stand for, and what to say of one that stands for nothing.

use std::collections::BTreeSet;

use super::facts::{self, AIRPORTS, CONTINENTS, COUNTRIES};
use super::words::fold;
use super::{Field, Flights};
use crate::Error;
use crate::text::{self, quote};

/// How alike two names must be for one to pass as a slip for the other. `BRV` does for `BRU`.
const MIN_LIKENESS: f64 = 0.66;

fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = fold(&name.chars().take(100).collect::<String>());
    let likeness = |known: &'a str| {
        (
            strsim::normalized_damerau_levenshtein(&name, &fold(known)),
            known,
        )
    };
    let alike = known
        .into_iter()
        .filter(|it| it.len() <= 100)
        .map(likeness)
        .filter(|it| it.0 >= MIN_LIKENESS);
    alike.min_by(|a, b| b.0.total_cmp(&a.0)).map(|it| it.1)
}

pub(super) fn no_such_country(name: &str) -> String {
    match nearest(name, COUNTRIES.iter().map(|it| it.name)) {
        Some(near) => format!(
            "there is no country {}; did you mean {}?",
            quote(name),
            quote(near)
        ),
        None => format!(
            "there is no country {}; write its English name or its ISO code, such as `Spain` or `ES`",
            quote(name)
        ),
    }
}

fn continent(name: &str) -> Option<&'static str> {
    let name = fold(name);
    CONTINENTS
        .iter()
        .find(|it| fold(it.0) == name || fold(it.1) == name)
        .map(|it| it.0)
}

/// The built-in city with this name or code.
fn built_in_city(name: &str) -> Option<&'static str> {
    let key = Some(fold(name)).filter(|key| !key.is_empty())?;
    let has_code = AIRPORTS
        .iter()
        .find(|it| it.city_code.eq_ignore_ascii_case(&key));
    let has_name = || {
        AIRPORTS
            .iter()
            .find(|it| it.city_names().any(|name| fold(name) == key))
    };
    has_code.or_else(has_name).map(|it| it.city)
}

impl Flights {
    fn names(&self, field: Field) -> Vec<&str> {
        let list = match field {
            Field::Origin | Field::Destination => {
                return self
                    .network
                    .airports
                    .iter()
                    .map(|it| it.code.as_str())
                    .collect();
            }
            Field::City => return self.places.iter().map(|it| it.city.as_str()).collect(),
            Field::Country => {
                return self
                    .places
                    .iter()
                    .map(|it| it.country_name.as_str())
                    .collect();
            }
            Field::Airline => &self.network.airlines,
            Field::Continent => &self.continents,
            Field::Area => &self.network.areas,
        };
        list.iter().map(String::as_str).collect()
    }

    /// For each name of a field, whether a flight has it there.
    pub(super) fn used(&self, field: Field) -> Vec<bool> {
        let mut used = vec![false; self.names(field).len()];
        for flight in &self.flights {
            used[field.of(flight)] = true;
        }
        used
    }

    /// For each name of a field, whether one of `wanted` stands for it.
    pub(super) fn marks(&self, field: Field, wanted: &[impl AsRef<str>]) -> Vec<bool> {
        let (names, used) = (self.names(field), self.used(field));
        let mut marks = vec![false; names.len()];
        for name in wanted {
            for at in self.meaning(field, text::trim(name.as_ref()), &names, &used) {
                marks[at] = true;
            }
        }
        marks
    }

    /// The first reading of a name that fits some flight.
    fn meaning(&self, field: Field, name: &str, names: &[&str], used: &[bool]) -> Vec<usize> {
        let (upper, key) = (name.to_uppercase(), fold(name));
        let is_key = |text: &str| !key.is_empty() && fold(text) == key;
        let known = |at: usize| facts::airport(&self.network.airports[at].code);
        let (airport, country) = (facts::airport(name), facts::country(name));

        let is_written = |at: usize| !name.is_empty() && names[at].to_uppercase() == upper;
        let is_spelt = |at: usize| is_key(names[at]);
        let has_code = |at: usize| {
            airport
                .zip(known(at))
                .is_some_and(|(a, b)| a.iata == b.iata)
        };
        let has_name = |at: usize| is_key(&self.network.airports[at].name);
        // As in "Raleigh/Durham".
        let in_city = |at: usize| {
            is_key(&self.places[at].city) || self.places[at].city.split('/').any(is_key)
        };
        let has_city_code = |at: usize| known(at).is_some_and(|it| is_key(it.city_code));
        let in_known_city = |at: usize| known(at).is_some_and(|it| it.city_names().any(is_key));
        let shares_city = |at: usize| {
            let city = |it: &facts::Airport| (it.city, facts::country_of(it.iata));
            airport
                .zip(known(at))
                .is_some_and(|(a, b)| a.iata == b.iata || !a.city.is_empty() && city(a) == city(b))
        };
        let in_country = |at: usize| country.is_some_and(|it| it.code == self.places[at].country);
        let in_continent =
            |at: usize| continent(name).is_some_and(|it| continent(names[at]) == Some(it));

        let readings: &[&dyn Fn(usize) -> bool] = match field {
            // `BRU` is one airport, though it is also the code of a city with two.
            Field::Origin | Field::Destination if airport.is_some_and(|it| it.iata == name) => {
                &[&is_written, &has_code]
            }
            Field::Origin | Field::Destination if airport.is_some() => {
                &[&is_written, &has_code, &in_city, &in_known_city]
            }
            Field::Origin | Field::Destination => &[
                &is_written,
                &in_city,
                &has_city_code,
                &in_known_city,
                &has_name,
            ],
            Field::City => &[&in_city, &has_city_code, &in_known_city, &shares_city],
            Field::Country => &[&in_country],
            Field::Continent => &[&is_written, &in_continent],
            Field::Airline | Field::Area => &[&is_written, &is_spelt],
        };
        let fitting = |fits: &&dyn Fn(usize) -> bool| {
            (0..names.len())
                .filter(|&at| used[at] && fits(at))
                .collect()
        };
        readings
            .iter()
            .map(fitting)
            .find(|found: &Vec<usize>| !found.is_empty())
            .unwrap_or_default()
    }

    /// Refuses a name that no flight has in this field.
    pub fn check_name(&self, field: Field, name: &str) -> Result<(), Error> {
        if self.marks(field, &[name]).contains(&true) {
            return Ok(());
        }
        Err(Error::in_file(
            &self.source,
            self.refusal(field, text::trim(name)),
        ))
    }

    fn refusal(&self, field: Field, name: &str) -> String {
        let used = self.used(field);
        let in_use = |names: Vec<_>| {
            let names = names.into_iter().zip(&used);
            names
                .filter(|&(name, &used): &(&str, _)| used && !name.is_empty())
                .map(|it| it.0)
                .collect::<BTreeSet<_>>()
        };
        let (known, noun) = (in_use(self.names(field)), field.noun());
        if known.is_empty() {
            let column = if matches!(field, Field::City | Field::Country) {
                "origin_"
            } else {
                ""
            };
            return format!("the flights have no column `{column}{noun}` to filter by");
        }
        let others: &[(Field, &str)] = match field {
            Field::Origin | Field::City => &[
                (Field::Country, "countries"),
                (Field::Continent, "continents"),
            ],
            Field::Country => &[(Field::City, "cities"), (Field::Continent, "continents")],
            Field::Continent => &[(Field::Country, "countries")],
            Field::Area => &[(Field::Destination, "destinations")],
            Field::Destination => &[(Field::Area, "areas")],
            Field::Airline => &[],
        };
        let is_place = matches!(field, Field::Origin | Field::Destination | Field::City);
        let is_origin = matches!(field, Field::Origin | Field::City);
        let opposite = is_origin.then_some(&(Field::Destination, "destinations"));
        let start = format!("there is no {noun} {}", quote(name));
        // What the name is in this field, though no flight has it.
        let real = match field {
            Field::Country => facts::country(name).map(|it| it.name),
            _ if is_place => facts::airport(name)
                .map(|it| it.name)
                .filter(|_| name == name.to_uppercase())
                .or_else(|| built_in_city(name)),
            _ => None,
        };
        let fits = |it: &&(Field, &str)| self.marks(it.0, &[name]).contains(&true);
        let other = others
            .iter()
            .filter(|_| real.is_none())
            .chain(opposite)
            .find(fits);
        if let Some((other, key)) = other {
            return format!(
                "{start}; for the {}, write `{key} = [\"{}\"]`",
                other.noun(),
                text::printable(name)
            );
        }
        let cities = if is_place {
            in_use(self.names(Field::City))
        } else {
            BTreeSet::new()
        };
        let is_code = facts::airport(name).is_some() && field != Field::Country;
        let near = nearest(name, known.iter().chain(&cities).copied())
            .filter(|_| real.is_none() || is_code);
        let start = match real {
            Some(real) if fold(real) != fold(name) => format!("{start} ({real}) among the flights"),
            Some(_) => format!("{start} among the flights"),
            None => start,
        };
        match near {
            Some(near) => format!(
                "{start}; did you mean {}? The choices are {}",
                quote(near),
                text::list(known)
            ),
            None => format!("{start}; the choices are {}", text::list(known)),
        }
    }
}
