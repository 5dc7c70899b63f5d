//! Keeps the flights that land in a country from abroad.

use std::collections::{BTreeSet, HashMap};

use super::account::Account;
use super::airports::Atlas;
use super::facts::{self, Country};
use super::names::no_such_country;
use super::words::{counted, listed};
use crate::Error;
use crate::table::Table;

/// The value of `into` that keeps flights in every direction.
const ANYWHERE: &str = "anywhere";

/// The countries at the two ends of a flight, where they are known.
pub(super) type Ends = [Option<&'static Country>; 2];

/// Which flights are wanted, and how many others there were.
#[derive(Debug, Default)]
pub(super) struct Direction {
    /// Empty if every direction is wanted.
    into: Vec<&'static Country>,
    is_inferred: bool,
    elsewhere: usize,
    domestic: usize,
    unnamed: usize,
    unplaced: usize,
    unknown_destinations: BTreeSet<String>,
}

pub(super) fn ends(table: &Table, atlas: &Atlas) -> Result<Vec<Ends>, Error> {
    let mut seen = HashMap::new();
    let mut country = |code| *seen.entry(code).or_insert_with(|| atlas.country(code));
    let codes = table
        .cells("origin")?
        .into_iter()
        .zip(table.cells("destination")?);
    Ok(codes
        .map(|(origin, destination)| [country(origin), country(destination)])
        .collect())
}

/// Whether some country is both left and entered.
pub(super) fn goes_both_ways(routes: &BTreeSet<Ends>) -> bool {
    let origins: BTreeSet<_> = routes.iter().filter_map(|ends| ends[0]).collect();
    routes
        .iter()
        .filter_map(|ends| ends[1])
        .any(|country| origins.contains(country))
}

impl Direction {
    pub fn named(names: &[String]) -> Result<Self, Error> {
        let country = |name: &String| {
            facts::country(name).ok_or_else(|| {
                Error::new(format!("in `into`, {}", no_such_country(name))).for_key("into")
            })
        };
        let into = match names {
            [name] if name.trim().eq_ignore_ascii_case(ANYWHERE) => Vec::new(),
            _ => names.iter().map(country).collect::<Result<_, _>>()?,
        };
        Ok(Self {
            into,
            ..Self::default()
        })
    }

    /// Into the one country that is at an end of every route.
    pub fn inferred(source: &str, routes: &BTreeSet<Ends>) -> Result<Self, Error> {
        let destinations: BTreeSet<_> = routes.iter().filter_map(|ends| ends[1]).collect();
        let is_everywhere = |&country: &&Country| {
            routes
                .iter()
                .all(|ends| ends.contains(&Some(country)) || ends.contains(&None))
        };
        let into: Vec<_> = destinations.iter().copied().filter(is_everywhere).collect();
        match into.len() {
            1 => Ok(Self {
                into,
                is_inferred: true,
                ..Self::default()
            }),
            _ if !goes_both_ways(routes) => Ok(Self::default()),
            _ => Err(Error::in_file(
                source,
                format!(
                    "the flights go in both directions, and land in {}; set `into` to the country \
                 whose arrivals are planned, or to \"{ANYWHERE}\" to keep them all",
                    listed(destinations.iter().map(|it| it.name))
                ),
            )
            .for_key("into")),
        }
    }

    /// Whether to keep a row. One that is not kept is counted.
    pub fn keeps(&mut self, codes: [&str; 2], ends: Ends) -> bool {
        let [leaves, lands] = ends.map(|end| end.is_some_and(|it| self.into.contains(&it)));
        let is_choosy = !self.into.is_empty();
        let count = if leaves && lands {
            &mut self.domestic
        } else if is_choosy && !lands && (leaves || ends[1].is_some()) {
            &mut self.elsewhere
        } else if codes.contains(&"") {
            &mut self.unnamed
        } else if is_choosy && !lands {
            self.unknown_destinations.insert(codes[1].to_uppercase());
            &mut self.unplaced
        } else {
            return true;
        };
        *count += 1;
        false
    }

    pub fn report(&self, account: &mut Account) {
        let into = listed(self.into.iter().map(|it| it.name));
        let others = [
            (self.elsewhere, "bound elsewhere"),
            (self.domestic, "of domestic flights"),
        ];
        let others: Vec<String> = (others.into_iter().filter(|it| it.0 > 0))
            .map(|(count, kind)| format!("{} {kind}", counted(count, "row")))
            .collect();
        let advice = if self.is_inferred {
            "every row has an end in that country, and `into` chooses another"
        } else {
            ""
        };
        if !others.is_empty() {
            let fact = format!(
                "only arrivals in {into} from abroad are planned, which leaves out {}",
                listed(others)
            );
            account.report(fact, advice);
        } else if self.is_inferred {
            account.report(
                format!("the flights are taken as arrivals in {into} from abroad"),
                advice,
            );
        }
        if self.unnamed > 0 {
            let rows = counted(self.unnamed, "row");
            account.report(
                format!("the plan leaves out {rows} with no origin or no destination"),
                "",
            );
        }
        if self.unplaced > 0 {
            let fact = format!(
                "the plan leaves out {} bound for an unknown country, at {}",
                counted(self.unplaced, "row"),
                listed(&self.unknown_destinations)
            );
            account.report(fact, "an `airports` table with `iata,country` places them");
        }
    }
}
