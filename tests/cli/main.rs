//! Tests that drive the real binary on one machine.

mod campaign_file;
mod commands;
mod extending;
mod run;
mod settings;
mod support;
mod verify;
