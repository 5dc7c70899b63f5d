//! Which air connections to close, so that imported infections fall by a given share at the least
//! economic and social cost.
//!
//! A [`Scenario`] is a [`Network`] with weights and constraints, and [`AirTraffic`] is the
//! [`Problem`](crate::Problem) that it poses. A *timetable* has one bit for each connection: 1 keeps it
//! open. Commands and reports call it a plan, which in the code is only ever a campaign's.

mod anneal;
mod constraint;
mod decisions;
mod evaluation;
mod front;
mod model;
mod network;
mod objective;
mod problem;
mod proof;
mod propose;
mod reach;
mod repair;
mod rules;
mod scenario;
mod tally;
#[cfg(test)]
mod tests;

pub use constraint::Constraint;
pub use evaluation::{Check, Evaluation};
#[doc(hidden)]
pub use front::{Aim, AirFront};
pub use network::{
    Airport, Connection, Date, Load, MAX_AMOUNT, MAX_CONNECTIONS, MAX_NAMES, Network, Position,
};
pub use objective::{Objective, PerObjective};
#[doc(hidden)]
pub use problem::AIR_TRAFFIC;
pub use problem::AirTraffic;
#[doc(hidden)]
pub use propose::{Effort, Progress, Proposal};
pub use rules::{MAX_PERIODS, Rules};
pub use scenario::{MAX_TRAFFIC_RULES, Scenario, TrafficRule};
