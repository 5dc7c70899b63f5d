//! Flights and timetables as data, for a page on which to explore them.

mod figures;
mod traffic;

pub use figures::{Burden, Figures, Part, Totals};
pub use traffic::Traffic;
use volery_engine::air::Objective;

/// The outlines of the land, as rings of longitudes and latitudes.
pub fn coasts() -> Vec<Vec<[f32; 2]>> {
    let rings = super::report::globe::coasts();
    let corner = |it: volery_engine::air::Position| [it.longitude as f32, it.latitude as f32];
    rings
        .map(|ring| ring.into_iter().map(corner).collect())
        .collect()
}

/// What the brief calls an objective.
pub fn concern(objective: Objective) -> &'static str {
    super::brief::concern(objective)
}
