//! The parts of a figure in SVG.

pub mod axes;
pub mod labels;
pub mod series;
pub mod svg;
