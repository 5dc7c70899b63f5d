//! Flights and timetables for air-traffic scenarios: their files, the cabin's outbreak model, and a
//! generator of synthetic networks.
//!
//! ```
//! use volery_datasets::air::{FlightOptions, Flights, Synthetic};
//!
//! let flights = Flights::synthetic(&Synthetic::new(300, None, 1)?, &FlightOptions::default())?;
//! assert_eq!(flights.network().connections.len(), 300);
//! # Ok::<(), volery_datasets::Error>(())
//! ```

mod airports;
mod columns;
mod filter;
mod flights;
mod outbreak;
mod oversize;
mod source;
mod synthetic;
mod timetable;

use chrono::{Datelike, NaiveDate};
use volery_engine::air::Date;

pub use filter::{Field, Filter};
pub use flights::Flights;
pub use outbreak::Outbreak;
pub use source::{FlightOptions, SPAIN_2020};
pub use synthetic::Synthetic;
#[doc(hidden)]
pub use timetable::read_timetable_with_notices;
#[allow(deprecated)]
pub use timetable::{plan_csv, read_plan};
pub use timetable::{read_timetable, timetable_csv};

/// A year that the engine cannot hold becomes one that it refuses.
fn engine_date(date: NaiveDate) -> Date {
    Date {
        year: u16::try_from(date.year()).unwrap_or(u16::MAX),
        month: date.month() as u8,
        day: date.day() as u8,
    }
}
