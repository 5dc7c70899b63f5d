//! What a filter matched, and what its author may have overlooked.

use std::collections::BTreeSet;

use super::risk::EARTH_RADIUS_KM;
use super::words::{counted, fold, grouped, listed};
use super::{Field, Filter, Flights};
use crate::text::printable;

/// Airports this close serve the same travellers.
const MAX_NEARBY_KM: f64 = 100.0;
/// More airports than this are counted, not named.
const MAX_NAMED: usize = 6;

/// What a filter matched. Airports are indices into the network's.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matched {
    /// The origins of the flights that match.
    pub origins: Vec<u16>,
    /// Such as "BRU (Brussels) and CDG (Paris): 412 connections, 61,204 passengers".
    pub summary: String,
    /// Airports with flights that a rule on airports or cities left out, though they are in the
    /// city of one that it matched, or within 100 km.
    pub nearby: Vec<u16>,
}

impl Flights {
    /// Says what a filter matches.
    #[doc(hidden)]
    pub fn explain(&self, filter: &Filter) -> Matched {
        let Ok(matches) = self.matching(filter) else {
            return Matched {
                summary: "no flights".to_owned(),
                ..Matched::default()
            };
        };
        let connections = || {
            matches
                .iter()
                .map(|it| &self.network.connections[it.0 as usize])
        };
        let origins: BTreeSet<u16> = connections().map(|it| it.origin).collect();
        let destinations: BTreeSet<u16> = connections().map(|it| it.destination).collect();
        let mut nearby = self.overlooked(filter, &[Field::Origin, Field::City], &origins);
        nearby.extend(self.overlooked(filter, &[Field::Destination], &destinations));

        let mut airports = self.in_words(&origins);
        if filter
            .names
            .iter()
            .any(|it| matches!(it.0, Field::Destination | Field::Area))
        {
            airports = format!("{airports}, to {}", self.in_words(&destinations));
        }
        let passengers: f64 = matches.iter().map(|it| it.1).sum();
        Matched {
            origins: origins.into_iter().collect(),
            summary: format!(
                "{airports}: {}, {} passengers",
                counted(matches.len(), "connection"),
                grouped(passengers)
            ),
            nearby: nearby.into_iter().collect(),
        }
    }

    /// The airports near `matched` that the filter's names in `fields` leave out.
    fn overlooked(
        &self,
        filter: &Filter,
        fields: &[Field],
        matched: &BTreeSet<u16>,
    ) -> BTreeSet<u16> {
        let named = filter.names.iter().filter(|it| fields.contains(&it.0));
        let marks: Vec<Vec<bool>> = named
            .map(|(field, names)| self.marks(*field, names))
            .collect();
        let cities: Vec<_> = self
            .places
            .iter()
            .map(|it| (fold(&it.city), &it.country))
            .collect();
        let is_near = |a: usize, b: usize| {
            let positions = self.network.airports[a]
                .position
                .zip(self.network.airports[b].position);
            match positions.map(|(a, b)| a.angle_to(b) * EARTH_RADIUS_KM) {
                Some(..=MAX_NEARBY_KM) => true,
                // One country may have two cities of one name.
                distance => {
                    !cities[a].0.is_empty()
                        && cities[a] == cities[b]
                        && distance.is_none_or(|km| km <= 3.0 * MAX_NEARBY_KM)
                }
            }
        };
        let used = self.used(fields[0]);
        (0..used.len())
            .filter(|&at| used[at] && marks.iter().any(|marks| !marks[at]))
            .filter(|&at| matched.iter().any(|&other| is_near(at, other.into())))
            .map(|at| at as u16)
            .collect()
    }

    fn in_words(&self, airports: &BTreeSet<u16>) -> String {
        let place = |at: &u16| &self.places[usize::from(*at)];
        if airports.len() > MAX_NAMED {
            let countries = airports.iter().map(|at| place(at).country_name.as_str());
            let countries: BTreeSet<&str> = countries.filter(|name| !name.is_empty()).collect();
            let airports = counted(airports.len(), "airport");
            return match countries.len() {
                0 => airports,
                1..=MAX_NAMED => format!("{airports} in {}", listed(countries)),
                count => format!("{airports} in {}", counted(count, "country")),
            };
        }
        let describe = |at: &u16| {
            let (code, own) = (&self.network.airport(*at).code, place(at));
            let city = fold(&own.city);
            let has_namesake = self
                .places
                .iter()
                .any(|it| it.country != own.country && fold(&it.city) == city);
            printable(
                &match (own.city.as_str(), has_namesake && !own.country.is_empty()) {
                    ("", _) => code.clone(),
                    (city, true) => format!("{code} ({city}, {})", own.country_name),
                    (city, false) => format!("{code} ({city})"),
                },
            )
        };
        listed(airports.iter().map(describe))
    }
}
