//! Tests that drive the real binary on one machine.

mod air;
mod air_data;
mod air_plan;
mod campaign_file;
mod cases;
mod commands;
mod extending;
mod families;
mod fetch;
mod fronts;
mod manual;
mod memory;
mod planning;
mod published;
mod revisions;
mod run;
mod select;
// For the test that it has of itself.
#[allow(dead_code)]
#[path = "../../examples/set_cover.rs"]
mod set_cover;
mod settings;
mod solve;
mod support;
mod verify;
