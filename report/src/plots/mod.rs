//! Figures as SVG.

mod boxes;
mod curves;
mod gallery;
mod ranking;

pub(crate) use gallery::Gallery;

/// The width of a figure that shares a row of the page, or fills a phone or a paper's column.
pub(crate) const WIDTH: f64 = 460.0;
