//! The projects behind `Try an example`.

use std::fmt::Write;

use serde::Deserialize;
use volery_datasets::air::{Content, SPAIN_2020};
use volery_engine::Rng;

use crate::fault::Fault;
use crate::store::{Id, Project, Store};

/// Real places, so that rules can name cities and countries. A line's airports share a made-up
/// airline and prevalence, and the first has the most traffic.
#[rustfmt::skip]
const ORIGINS: [&str; 26] = [
    "LHR LGW STN MAN EDI", "FRA MUC BER DUS HAM", "CDG ORY LYS NCE", "MAD BCN VLC SVQ", "AMS EIN",
    "ZRH GVA", "BRU CRL", "VIE", "WAW KRK", "OTP CLJ", "LIS OPO", "ATH SKG", "DUB", "CPH", "ARN",
    "PRG", "BUD", "IST", "OSL", "HEL", "TUN", "CMN", "CAI", "DXB", "JFK ORD", "GRU",
];
/// The last lines are far away, with larger aircraft and few destinations.
const DISTANT_LINES: usize = 3;
#[rustfmt::skip]
const DESTINATIONS: [(&str, &str); 9] = [
    ("FCO", "Lazio"), ("MXP", "Lombardy"), ("VCE", "Veneto"), ("NAP", "Campania"), ("BLQ", "Emilia-Romagna"),
    ("CTA", "Sicily"), ("PSA", "Tuscany"), ("BRI", "Apulia"), ("PMO", "Sicily"),
];

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Example {
    Spain,
    Synthetic,
}

impl Example {
    pub fn create(self, store: &Store) -> Result<Id, Fault> {
        let (mut project, mut uploads) = (Project::default(), Vec::new());
        let scenario = &mut project.scenario;
        scenario.settings.period_days = 7;
        match self {
            Self::Spain => {
                project.name = "Spain, September 2020".to_owned();
                scenario.data.set = Some(SPAIN_2020.to_owned());
                scenario.settings.reading.from = Some("2020-09-17".to_owned());
                scenario.settings.reading.to = Some("2020-09-30".to_owned());
            }
            Self::Synthetic => {
                project.name = "Synthetic example".to_owned();
                uploads.push(store.stage(
                    "synthetic-flights.csv",
                    Content::Flights,
                    flights().as_bytes(),
                )?);
                scenario.data.files.push(uploads[0].file.clone());
            }
        }
        store.create(project, &uploads)
    }
}

/// Two weeks of made-up flights, in a year that nobody can take for a record.
fn flights() -> String {
    let mut csv = String::from(
        "date,origin,destination,airline,passengers,risk,revenue,fees,area,synthetic\n",
    );
    let mut rng = Rng::seeded(1);
    for (line, origins) in ORIGINS.iter().enumerate() {
        let is_distant = line + DISTANT_LINES >= ORIGINS.len();
        let prevalence = 0.0005 + 0.006 * rng.unit() * rng.unit();
        let spending = if is_distant { 1100.0 } else { 450.0 } + 400.0 * rng.unit();
        let destinations = &DESTINATIONS[..if is_distant { 2 } else { DESTINATIONS.len() }];
        for (rank, origin) in origins.split(' ').enumerate() {
            for (size, (destination, area)) in destinations.iter().enumerate() {
                let demand = 9.0
                    / ((1.0 + 0.12 * line as f64)
                        * (1.0 + 0.6 * rank as f64)
                        * (1.0 + 0.7 * size as f64));
                if !is_distant && !rng.chance(demand.min(1.0) * 0.9) {
                    continue;
                }
                let airline = format!(
                    "Example Air {}",
                    1 + if rng.chance(0.6) {
                        line % 10
                    } else {
                        10 + rng.below(4)
                    }
                );
                let seats = if is_distant { 290.0 } else { 170.0 };
                for day in 2..16 {
                    for _ in 0..(0.5 * demand + 0.2 + rng.unit()) as usize {
                        let passengers = (seats * (0.55 + 0.4 * rng.unit())).round();
                        let (risk, revenue) = (passengers * prevalence, passengers * spending);
                        // Writing to a `String` cannot fail.
                        let _ = writeln!(
                            csv,
                            "2040-01-{day:02},{origin},{destination},{airline},{passengers},{risk:.4},{revenue:.0},{:.0},{area},true",
                            passengers * (14.0 - size as f64)
                        );
                    }
                }
            }
        }
    }
    csv
}
