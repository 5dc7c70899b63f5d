//! The seven objectives and their weights.

use std::fmt;
use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

/// A cost of closing connections. All are minimised and lie in [0, 1].
///
/// A *loss* is the share of a quantity that cancelled flights carried. A *spread* is the
/// population standard deviation of the losses of some groups, each counting equally.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Objective {
    /// Loss of tourist and business spending.
    Revenue,
    /// Spread of the loss of spending over catchment areas.
    RevenueSpread,
    /// Spread of the loss of passengers over airlines.
    AirlineSpread,
    /// Loss of airport fees.
    Fees,
    /// Spread of the loss of fees over destination airports.
    FeeSpread,
    /// Loss of passengers.
    Passengers,
    /// Loss of connectivity.
    Connectivity,
}

impl Objective {
    /// Every objective, in the order of the model's definition.
    pub const ALL: [Self; 7] = [
        Self::Revenue,
        Self::RevenueSpread,
        Self::AirlineSpread,
        Self::Fees,
        Self::FeeSpread,
        Self::Passengers,
        Self::Connectivity,
    ];

    /// The objectives that are sums over connections.
    pub(super) const LOSSES: [Self; 4] = [
        Self::Revenue,
        Self::Fees,
        Self::Passengers,
        Self::Connectivity,
    ];

    /// The objectives that compare groups.
    pub(super) const SPREADS: [Self; 3] =
        [Self::RevenueSpread, Self::AirlineSpread, Self::FeeSpread];

    /// The name used in campaign files and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Revenue => "revenue",
            Self::RevenueSpread => "revenue_spread",
            Self::AirlineSpread => "airline_spread",
            Self::Fees => "fees",
            Self::FeeSpread => "fee_spread",
            Self::Passengers => "passengers",
            Self::Connectivity => "connectivity",
        }
    }

    /// Whether this is one of the three spreads.
    pub fn is_spread(self) -> bool {
        Self::SPREADS.contains(&self)
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// One value for each objective, indexed by [`Objective`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PerObjective<T>([T; 7]);

impl<T: Copy> PerObjective<T> {
    /// Each objective with its value, in the order of [`Objective::ALL`].
    pub fn iter(&self) -> impl Iterator<Item = (Objective, T)> + use<T> {
        Objective::ALL.into_iter().zip(self.0)
    }
}

impl PerObjective<f64> {
    /// Sum-reciprocal weights: rank i of K weighs 1/i + (K + 1 − i)/K, scaled to add up to 1.
    /// Objectives left out of the ranking weigh nothing.
    pub fn from_ranking(ranking: &[Objective]) -> Self {
        let count = ranking.len() as f64;
        let mut weights = Self::default();
        for (above, &objective) in ranking.iter().enumerate() {
            weights[objective] = 1.0 / (above + 1) as f64 + (count - above as f64) / count;
        }
        weights.normalized()
    }

    /// The same proportions, adding up to 1.
    pub fn normalized(self) -> Self {
        let total: f64 = self.0.iter().sum();
        Self(self.0.map(|weight| weight / total))
    }
}

impl<T> Index<Objective> for PerObjective<T> {
    type Output = T;

    fn index(&self, objective: Objective) -> &T {
        &self.0[objective as usize]
    }
}

impl<T> IndexMut<Objective> for PerObjective<T> {
    fn index_mut(&mut self, objective: Objective) -> &mut T {
        &mut self.0[objective as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seven_ranks_get_the_published_weights() {
        let published = [
            0.30336, 0.20585, 0.15890, 0.12459, 0.09534, 0.06862, 0.04334,
        ];
        let weights = PerObjective::from_ranking(&Objective::ALL);
        for ((_, weight), expected) in weights.iter().zip(published) {
            assert!((weight - expected).abs() < 5e-6, "{weight} {expected}");
        }
    }

    #[test]
    fn a_short_ranking_leaves_the_rest_unweighted() {
        let weights = PerObjective::from_ranking(&[Objective::Fees, Objective::Revenue]);
        assert_eq!(weights[Objective::Fees], 2.0 / 3.0);
        assert_eq!(weights[Objective::Revenue], 1.0 / 3.0);
        assert_eq!(weights[Objective::Passengers], 0.0);
    }
}
