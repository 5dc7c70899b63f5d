//! The built-in problems.

pub(crate) mod cec2005;
pub(crate) mod knapsack;
pub(crate) mod quadratic;
pub(crate) mod toys;

use crate::Kinds;

pub(crate) const ALL: [Kinds; 5] = [
    crate::air::AIR_TRAFFIC,
    knapsack::KNAPSACKS,
    toys::TOYS,
    cec2005::CEC_2005,
    quadratic::QUADRATIC,
];
