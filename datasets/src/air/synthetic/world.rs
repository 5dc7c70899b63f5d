//! Made-up airports and airlines, with the skew of real ones: a few hubs and many small fields.

use volery_engine::Rng;
use volery_engine::air::Position;

/// A part of the world: continent, latitude, longitude, radius in degrees, and share of the origins.
const REGIONS: [(&str, f64, f64, f64, f64); 16] = [
    ("EU", 49.5, 9.5, 3.6, 0.22),
    ("EU", 47.0, 2.5, 2.6, 0.12),
    ("EU", 52.6, -1.5, 1.3, 0.09),
    ("EU", 50.5, 20.0, 3.4, 0.11),
    ("EU", 45.2, 10.0, 1.0, 0.06),
    ("EU", 44.5, 23.0, 2.8, 0.06),
    ("EU", 60.3, 12.5, 2.0, 0.06),
    ("EU", 55.0, 35.0, 4.0, 0.03),
    ("AF", 32.5, 0.0, 2.8, 0.04),
    ("AF", 11.0, 3.0, 4.5, 0.02),
    ("AS", 34.0, 43.0, 5.0, 0.04),
    ("AS", 29.0, 106.0, 8.0, 0.03),
    ("NA", 38.0, -87.0, 6.5, 0.05),
    ("NA", 22.0, -101.0, 2.5, 0.02),
    ("SA", -18.0, -54.0, 9.0, 0.03),
    ("SA", 4.0, -71.0, 4.5, 0.02),
];

const HOME: Position = Position {
    latitude: 40.0,
    longitude: -4.2,
};
const HOME_RADIUS: f64 = 2.9;

pub(super) struct Origin {
    pub continent: &'static str,
    pub position: Position,
    pub capital: bool,
    /// Its traffic relative to the largest origin's.
    pub size: f64,
    pub population: f64,
    /// Active cases for each inhabitant on the first day.
    pub prevalence: f64,
    /// The daily growth rate of the outbreak.
    pub growth: f64,
    pub immune_share: f64,
    /// What a visitor from there spends.
    pub spending: f64,
    /// The airline that is based there.
    pub airline: usize,
}

pub(super) struct Destination {
    pub position: Position,
    pub size: f64,
    pub area: usize,
    pub business_share: f64,
    pub fee_per_passenger: f64,
}

/// A factor whose logarithm is normal.
pub(super) fn scatter(rng: &mut Rng, deviation: f64) -> f64 {
    libm::exp(deviation * rng.normal())
}

/// An index below `count`, with odds that fall in inverse proportion to it.
pub(super) fn skewed(rng: &mut Rng, count: usize) -> usize {
    (libm::pow(count as f64 + 1.0, rng.unit()) as usize - 1).min(count - 1)
}

fn near(rng: &mut Rng, centre: Position, radius: f64) -> Position {
    let (distance, bearing) = (
        radius * rng.unit().sqrt(),
        std::f64::consts::TAU * rng.unit(),
    );
    Position {
        latitude: centre.latitude + distance * libm::cos(bearing),
        longitude: centre.longitude
            + distance * libm::sin(bearing) / libm::cos(centre.latitude.to_radians()),
    }
}

pub(super) fn origins(rng: &mut Rng, count: usize, airlines: usize) -> Vec<Origin> {
    let outbreaks = REGIONS.map(|_| {
        (
            0.003 * scatter(rng, 0.45),
            0.015 * rng.normal(),
            0.02 + 0.1 * rng.unit(),
        )
    });
    let origin = |rank: usize| {
        let mut draw = rng.unit();
        let chosen = REGIONS.iter().position(|region| {
            draw -= region.4;
            draw < 0.0
        });
        let region = chosen.unwrap_or(0);
        let (continent, latitude, longitude, radius, _) = REGIONS[region];
        let (prevalence, growth, immune_share) = outbreaks[region];
        let size = 1.0 / (1.0 + 40.0 * rank as f64 / count as f64);
        Origin {
            continent,
            position: near(
                rng,
                Position {
                    latitude,
                    longitude,
                },
                radius,
            ),
            capital: rank == 0 || rng.unit() < 0.08 + 0.7 * size,
            size,
            population: (9e6 * size * scatter(rng, 0.3)).round(),
            prevalence: prevalence * scatter(rng, 0.3),
            growth,
            immune_share,
            spending: if continent == "EU" { 900.0 } else { 1500.0 } * scatter(rng, 0.15),
            airline: skewed(rng, airlines),
        }
    };
    (0..count).map(origin).collect()
}

pub(super) fn destinations(rng: &mut Rng, count: usize) -> Vec<Destination> {
    let mut places: Vec<Destination> = Vec::with_capacity(count);
    for rank in 0..count {
        // Every tenth airport is the second one of an area.
        let neighbour = (rank % 10 == 9).then(|| &places[rng.below(rank)]);
        let (centre, radius, area) =
            neighbour.map_or((HOME, HOME_RADIUS, rank), |it| (it.position, 0.3, it.area));
        places.push(Destination {
            position: near(rng, centre, radius),
            size: libm::exp(-6.5 * rank as f64 / (count as f64 + 3.0)),
            area,
            business_share: 0.08 + 0.25 * rng.unit(),
            fee_per_passenger: 4.5 * scatter(rng, 0.2),
        });
    }
    places
}

/// The time in the air, with half an hour for climb and approach.
pub(super) fn hours(from: Position, to: Position) -> f64 {
    const HOURS_PER_RADIAN: f64 = 6371.0 / 820.0;
    0.5 + HOURS_PER_RADIAN * from.angle_to(to)
}
