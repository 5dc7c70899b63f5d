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

mod account;
mod airports;
mod amounts;
mod cases;
mod columns;
mod direction;
mod explain;
mod facts;
mod filter;
mod flights;
mod headings;
mod layout;
mod months;
mod names;
mod outbreak;
mod oversize;
mod passengers;
mod preview;
mod reader;
mod risk;
mod source;
mod synthetic;
#[cfg(test)]
mod tests;
mod timetable;
mod window;
mod words;

use chrono::{Datelike, NaiveDate};
use volery_engine::air::Date;

#[doc(hidden)]
pub use airports::Place;
#[doc(hidden)]
pub use cases::{MAX_INFECTIOUS_DAYS, case_column_names};
#[doc(hidden)]
pub use explain::Matched;
pub use filter::{Field, Filter};
pub use flights::Flights;
#[doc(hidden)]
pub use layout::column_names;
pub use outbreak::Outbreak;
#[doc(hidden)]
pub use preview::{Content, Preview, PreviewColumn};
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
