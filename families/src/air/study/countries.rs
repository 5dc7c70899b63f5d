//! Where flights come from, and what readers call airports.

use std::collections::BTreeMap;

use volery_display::text::printable;

use crate::air::Case;

/// The origins of one country. An origin whose country is unknown stands alone.
pub(in crate::air) struct Country {
    /// Its ISO code, or the lone origin's code.
    pub code: String,
    pub name: String,
    pub known: bool,
    /// The indices of the connections from it, rising.
    pub connections: Vec<usize>,
}

pub(in crate::air) struct Countries {
    pub all: Vec<Country>,
    /// For each airport that is an origin, its place in `all`.
    of_airport: Vec<usize>,
}

impl Countries {
    pub fn new(case: &Case) -> Self {
        let network = &case.scenario.network;
        let mut all: Vec<Country> = Vec::new();
        let mut of_airport = vec![0; network.airports.len()];
        let mut seen = BTreeMap::new();
        for (index, connection) in network.connections.iter().enumerate() {
            let origin = connection.origin;
            let place = (case.background.places.get(usize::from(origin)))
                .filter(|it| !it.country.is_empty());
            let code = place.map_or(&network.airport(origin).code, |it| &it.country);
            let at = *seen.entry((place.is_some(), code)).or_insert_with(|| {
                all.push(Country {
                    code: code.clone(),
                    name: match place {
                        Some(it) if it.country_name.is_empty() => printable(code),
                        Some(it) => printable(&it.country_name),
                        None => airport_label(case, origin),
                    },
                    known: place.is_some(),
                    connections: Vec::new(),
                });
                all.len() - 1
            });
            of_airport[usize::from(origin)] = at;
            all[at].connections.push(index);
        }
        Self { all, of_airport }
    }

    /// The place in `all` of an origin's country.
    pub fn of(&self, origin: u16) -> usize {
        self.of_airport[usize::from(origin)]
    }

    /// What to call one of them, and several.
    pub fn nouns(&self) -> [&'static str; 2] {
        if self.all.iter().any(|it| it.known) {
            ["country", "countries"]
        } else {
            ["origin", "origins"]
        }
    }
}

/// An airport's city, or else its own name, or nothing.
pub(in crate::air) fn town(case: &Case, airport: u16) -> String {
    let city = (case.background.places.get(usize::from(airport))).map_or("", |it| &it.city);
    town_of(city, &case.scenario.network.airport(airport).name)
}

pub(in crate::air) fn town_of(city: &str, name: &str) -> String {
    let short = name.trim_end_matches(" Airport");
    printable(match city {
        "" => short.trim_end_matches(" International"),
        city => city,
    })
}

/// Such as `Paris CDG`.
pub(in crate::air) fn airport_label(case: &Case, airport: u16) -> String {
    let code = printable(&case.scenario.network.airport(airport).code);
    match town(case, airport) {
        town if town.is_empty() || town == code => code,
        town => format!("{town} {code}"),
    }
}
