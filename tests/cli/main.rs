//! Tests that drive the real binary on one machine.

mod air;
mod campaign_file;
mod cases;
mod commands;
mod extending;
mod fetch;
mod manual;
mod memory;
mod planning;
mod published;
mod run;
mod settings;
mod solve;
mod support;
mod verify;
