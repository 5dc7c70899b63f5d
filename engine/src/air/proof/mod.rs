//! A lower bound on the fitness of every feasible timetable.
//!
//! A spread σ over losses with mean M is neither convex nor a sum over its groups. Inside a
//! [`Region`] of the six numbers (M, σ) it is at least such a sum, with an error of second order in
//! the region's size. Prices on the groups' losses and on the constraints then split the problem
//! into single decisions and small [blocks], which are solved exactly. That gives a bound for
//! **any** prices, so it holds however early their [ascent] stops. The [`Tree`] splits the region
//! with the lowest bound, or fixes a decision in it.

mod ascent;
mod blocks;
mod dual;
mod node;
mod region;
mod relaxation;
mod solution;
mod tree;

pub(super) use dual::Dual;
pub(super) use region::{Region, disorders};
pub(super) use relaxation::Relaxation;
pub(super) use tree::Tree;
