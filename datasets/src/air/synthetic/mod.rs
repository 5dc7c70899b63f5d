//! A seeded network of made-up flights, written as a flight file.

mod world;

use std::fmt::Write;

use chrono::{Datelike, NaiveDate};
use volery_engine::Rng;

use self::world::{Destination, Origin, hours, scatter, skewed};
use super::Outbreak;
use crate::Error;

const USUAL_DAYS: usize = 14;

/// A Monday too far ahead to be taken for a record of real flights.
const FIRST_DAY: NaiveDate = NaiveDate::from_ymd_opt(2040, 1, 2).expect("the date exists");

/// Traffic from Monday to Sunday.
const WEEK: [f64; 7] = [1.0, 0.8, 0.8, 0.95, 1.25, 1.35, 1.3];

/// The size and seed of a synthetic network. The same three numbers give the same flights anywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Synthetic {
    connections: usize,
    days: usize,
    seed: u64,
}

/// A day, an origin and a destination.
type Slot = (u16, u16, u16);

impl Synthetic {
    /// The most connections, whose file is still within the table reader's limits.
    pub const MAX_CONNECTIONS: usize = 500_000;
    /// The first line of the file.
    pub const HEADER: &str = "date,origin,destination,airline,passengers,risk,tourist_spending,business_spending,fees,area,\
        connectivity,departures,continent,capital,origin_latitude,origin_longitude,destination_latitude,\
        destination_longitude,duration_hours,active_cases,population,immune_share,synthetic\n";
    /// The most days.
    pub const MAX_DAYS: usize = 366;

    /// A network of exactly this many connections, by default over two weeks.
    pub fn new(connections: usize, days: Option<usize>, seed: u64) -> Result<Self, Error> {
        if !(1..=Self::MAX_CONNECTIONS).contains(&connections) {
            return Err(Error::new(format!(
                "a synthetic network has 1 to {} connections, not {connections}",
                Self::MAX_CONNECTIONS
            )));
        }
        let (days, most) = (
            days.unwrap_or(USUAL_DAYS.min(connections)),
            Self::MAX_DAYS.min(connections),
        );
        if !(1..=most).contains(&days) {
            return Err(Error::new(format!(
                "a synthetic network of {connections} connections has 1 to {most} days, not {days}"
            )));
        }
        Ok(Self {
            connections,
            days,
            seed,
        })
    }

    /// The flight file, with every column. Its `risk` is the outbreak model's for β = 0.2 and
    /// γ = 0.004 an hour.
    pub fn csv(&self) -> String {
        let mut rng = Rng::seeded(self.seed);
        // These proportions are those of Spain's flights in September 2020.
        let scale = (self.connections as f64 / self.days as f64).sqrt();
        let [origins, destinations, airlines] =
            [12.5, 1.6, 11.0].map(|factor| (factor * scale).ceil() as usize);
        let origins = world::origins(&mut rng, origins, airlines);
        let destinations = world::destinations(&mut rng, destinations);

        let mut csv = String::from(Self::HEADER);
        for (day, from, to) in self.schedule(&mut rng, &origins, &destinations) {
            let (origin, destination) =
                (&origins[usize::from(from)], &destinations[usize::from(to)]);
            let another = 0.12 + 0.6 * (origin.size * destination.size).sqrt();
            for _ in 0..6 {
                let (airline, seats) = match rng.unit() {
                    ..0.04 => (
                        rng.below(airlines),
                        if rng.chance(0.5) { 12.0 } else { 150.0 },
                    ),
                    ..0.45 if origin.continent == "EU" => {
                        (skewed(&mut rng, airlines.min(4)), 186.0)
                    }
                    _ => (
                        origin.airline,
                        if hours(origin.position, destination.position) > 6.0 {
                            330.0
                        } else {
                            170.0
                        },
                    ),
                };
                let passengers = (seats * (0.45 + 0.3 * rng.unit())).round();
                write_flight(
                    &mut csv,
                    (day, from, to),
                    origin,
                    destination,
                    airline,
                    passengers,
                );
                if !rng.chance(another) {
                    break;
                }
            }
        }
        csv
    }

    /// The connections, drawn by a gravity model: large airports near each other fly daily.
    fn schedule(
        &self,
        rng: &mut Rng,
        origins: &[Origin],
        destinations: &[Destination],
    ) -> Vec<Slot> {
        let mut draws: Vec<(f32, Slot)> =
            Vec::with_capacity(self.days * origins.len() * destinations.len());
        for (from, origin) in (0..).zip(origins) {
            for (to, destination) in (0..).zip(destinations) {
                let hours = hours(origin.position, destination.position);
                // Long-haul flights go to the hubs.
                let reach = if hours > 5.0 { destination.size } else { 1.0 };
                let pull =
                    origin.size * destination.size * reach * scatter(rng, 1.2) / hours.sqrt();
                for day in 0..self.days {
                    // The largest airports are always joined, so that no day is empty.
                    let draw = if (from, to) == (0, 0) {
                        -1.0
                    } else {
                        rng.unit() / (pull * WEEK[day % 7])
                    };
                    draws.push((draw as f32, (day as u16, from, to)));
                }
            }
        }
        draws.select_nth_unstable_by(self.connections - 1, |a, b| {
            a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))
        });
        let mut slots: Vec<Slot> = draws[..self.connections]
            .iter()
            .map(|draw| draw.1)
            .collect();
        slots.sort_unstable();
        slots
    }
}

fn write_flight(
    csv: &mut String,
    (day, from, to): Slot,
    origin: &Origin,
    destination: &Destination,
    airline: usize,
    passengers: f64,
) {
    let date = FIRST_DAY + chrono::Days::new(day.into());
    let hours = (hours(origin.position, destination.position) * 100.0).round() / 100.0;
    // Waves, so that an outbreak that grows for a year stays below the population.
    let growth = libm::exp(origin.growth * 40.0 * libm::sin(f64::from(day) / 40.0));
    let cases = (origin.population * (origin.prevalence * growth).min(0.2)).round();
    let immune = (origin.immune_share * 1e4).round() / 1e4;
    let risk = passengers
        * Outbreak::SYNTHETIC.infected_at_landing(cases / origin.population, immune, hours);
    let spending = passengers * origin.spending;
    let departures =
        2.0 + 500.0 * origin.size * WEEK[date.weekday().num_days_from_monday() as usize];
    // Writing to a `String` cannot fail.
    let _ = writeln!(
        csv,
        "{date},SO{},SD{},SA{},{passengers},{risk:.6},{:.2},{:.2},{:.2},Synthetic area {},{:.0},{departures:.0},{},{},\
         {:.4},{:.4},{:.4},{:.4},{hours},{cases},{},{immune:.4},true",
        from + 1,
        to + 1,
        airline + 1,
        spending * (1.0 - destination.business_share),
        spending * destination.business_share,
        passengers * destination.fee_per_passenger * if hours > 6.0 { 2.4 } else { 1.0 },
        destination.area + 1,
        70_000.0 * origin.size * origin.size,
        origin.continent,
        origin.capital,
        origin.position.latitude,
        origin.position.longitude,
        destination.position.latitude,
        destination.position.longitude,
        origin.population,
    );
}
