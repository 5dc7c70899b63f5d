//! What flights carry, and how its amounts read.

use volery_display::text::{count, significant};
use volery_engine::air::Objective;

use crate::air::Case;
use crate::air::report::losses::{Account, Amounts};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::air) enum Quantity {
    Infections,
    Passengers,
    Spending,
    Fees,
    Flights,
}

impl Quantity {
    /// Those that the case's data has. Monthly totals have rows, which are not flights.
    pub fn known(case: &Case) -> Vec<Self> {
        let has = |objective| !case.unknown.contains(&objective);
        let candidates = [
            (Self::Infections, true),
            (Self::Passengers, true),
            (Self::Spending, has(Objective::Revenue)),
            (Self::Fees, has(Objective::Fees)),
            (Self::Flights, !case.background.monthly),
        ];
        (candidates.into_iter().filter(|it| it.1).map(|it| it.0)).collect()
    }

    pub fn of(self, amounts: &Amounts) -> f64 {
        match self {
            Self::Infections => amounts.risk,
            Self::Passengers => amounts.passengers,
            Self::Spending => amounts.revenue,
            Self::Fees => amounts.fees,
            Self::Flights => amounts.flights,
        }
    }

    /// The share that is on closed connections.
    pub fn share(self, account: &Account) -> f64 {
        ratio(self.of(&account.lost), self.of(&account.all))
    }

    /// Its name in attributes and JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Infections => "infections",
            Self::Passengers => "passengers",
            Self::Spending => "spending",
            Self::Fees => "fees",
            Self::Flights => "flights",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Infections => "Infections, estimated",
            Self::Passengers => "Passengers",
            Self::Spending => "Visitor spending",
            Self::Fees => "Airport fees",
            Self::Flights => "Flights",
        }
    }

    pub fn loss_title(self) -> &'static str {
        match self {
            Self::Infections => "Infections averted, estimated",
            Self::Passengers => "Passengers lost",
            Self::Spending => "Spending lost",
            Self::Fees => "Fees lost",
            Self::Flights => "Flights cancelled",
        }
    }

    /// People and flights are counted. Infections and money are estimates.
    pub fn text(self, amount: f64) -> String {
        match self {
            Self::Passengers | Self::Flights => count(amount.round() as u64),
            _ => rough(amount),
        }
    }
}

/// Zero where there is nothing to take a part of.
pub(in crate::air) fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

/// To three digits: `0.0123`, `12,300`, `12.3 million`.
pub(in crate::air) fn rough(amount: f64) -> String {
    let rounded: f64 = format!("{amount:.2e}").parse().unwrap_or(amount);
    match rounded {
        1e15.. => format!("{rounded:.2e}"),
        1e12.. => format!("{} trillion", significant(rounded / 1e12, 3)),
        1e9.. => format!("{} billion", significant(rounded / 1e9, 3)),
        1e6.. => format!("{} million", significant(rounded / 1e6, 3)),
        1e3.. => count(rounded as u64),
        _ => significant(rounded, 3),
    }
}

/// A fitness as readers see it, out of a hundred.
pub(in crate::air) fn points(fitness: f64) -> String {
    format!("{:.2}", 100.0 * fitness + 0.0)
}

/// A proven gap in per cent, rounded up so that the claim stays true.
pub(in crate::air) fn gap(share: f64) -> String {
    let steps = if share < 0.01 { 100.0 } else { 10.0 };
    format!("{}%", ((100.0 * share * steps).ceil() / steps).max(0.01))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn estimates_have_three_digits() {
        let texts = [0.0, 0.012_34, 999.6, 12_345.0, 999_999.0, 2.5e9].map(rough);
        assert_eq!(
            texts,
            ["0", "0.0123", "1,000", "12,300", "1 million", "2.5 billion"]
        );
    }

    #[test]
    fn a_gap_is_never_understated() {
        assert_eq!(
            [1e-9, 0.001_01, 0.012_01].map(gap),
            ["0.01%", "0.11%", "1.3%"]
        );
    }
}
