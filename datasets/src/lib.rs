//! Volery's problem instances: public suites, users' own files, and the tables that they come in.
//!
//! ```
//! use volery_datasets::{FileOptions, Sources, SuiteOptions, load_file, load_suite};
//!
//! let sources = Sources::uploads([("items.csv".to_owned(), b"profit,weight\n6,2\n5,3\n".to_vec())]);
//! let mut options = FileOptions::default();
//! options.capacity = vec![4.0];
//! assert_eq!(load_file(&sources, "items.csv", &options)?[0].bits, 2);
//!
//! let pisinger = load_suite(&sources, "pisinger", &SuiteOptions::choosing(["knapPI_2_*"]))?;
//! assert_eq!(pisinger.len(), 7);
//! # Ok::<(), volery_datasets::Error>(())
//! ```

pub mod air;
#[doc(hidden)]
pub mod arrays;
mod decimal;
mod downloads;
mod error;
mod fetch;
mod files;
mod format;
mod instance;
mod interpretation;
pub mod keys;
#[doc(hidden)]
pub mod labelled;
mod sources;
mod suites;
pub mod table;
#[cfg(test)]
mod testing;
pub mod text;

pub use downloads::downloadable;
pub use error::Error;
pub use fetch::{Fetched, Fetcher};
pub use files::{FileOptions, load_file, parse_direction};
#[doc(hidden)]
pub use files::{FrontFile, MOBKP_LAYOUT, load_mobkp, load_profit_table, looks_like_mobkp};
pub use format::Format;
pub use instance::{Instance, Reference};
#[doc(hidden)]
pub use interpretation::{Bundle, Interpretation};
pub use sources::{Sources, cache_folder};
pub use suites::{Origin, Suite, SuiteOptions, load_suite, parse_encoding, published_name, suites};
#[doc(hidden)]
pub use {files::stem as file_stem, instance::choose as choose_instances, suites::uci_tables};
