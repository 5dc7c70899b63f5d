//! What a timetable must achieve.

use super::{Objective, Scenario};

/// A requirement on a timetable, other than the connections that it must keep open or closed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Constraint {
    /// At most this share of the risk may remain.
    Risk(f64),
    /// At least this share must fly of the passengers of the rule with this index.
    Traffic(usize, f64),
    /// The objective must not exceed this value.
    Limit(Objective, f64),
    /// The first spread must not exceed the second.
    Order(Objective, Objective),
    /// At most this share may remain of the risk of the period with this index.
    PeriodRisk(usize, f64),
}

impl Constraint {
    pub(super) fn concerns_spreads(self) -> bool {
        match self {
            Self::Limit(objective, _) => objective.is_spread(),
            other => matches!(other, Self::Order(..)),
        }
    }

    /// How much closed connections may use up, if each uses a fixed amount.
    pub(super) fn room(self) -> Option<f64> {
        match self {
            Self::Traffic(_, share) => Some(1.0 - share),
            Self::Limit(objective, limit) if !objective.is_spread() => Some(limit),
            _ => None,
        }
    }
}

/// The risk comes first. A period without risk has no limit.
pub(super) fn constraints(scenario: &Scenario, period_risks: &[i64]) -> Vec<Constraint> {
    let rules = scenario.minimum_traffic.iter().enumerate();
    let limits = scenario.limits.iter();
    let order = scenario.ordered_spreads.windows(2);
    let risky_periods = (0..period_risks.len()).filter(|&period| period_risks[period] > 0);
    let allowed = 1.0 - scenario.risk_reduction;
    std::iter::once(Constraint::Risk(allowed))
        .chain(rules.map(|(index, rule)| Constraint::Traffic(index, rule.share)))
        .chain(limits.filter_map(|(it, limit)| Some(Constraint::Limit(it, limit?))))
        .chain(order.map(|pair| Constraint::Order(pair[0], pair[1])))
        .chain(risky_periods.map(|period| Constraint::PeriodRisk(period, allowed)))
        .collect()
}
