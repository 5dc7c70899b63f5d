//! What a government might do without a search, carried just far enough to reach the same cut.

use std::collections::BTreeMap;

use volery_engine::air::{Constraint, Evaluation};
use volery_engine::{Bits, Rng};

use super::countries::Countries;
use crate::air::Case;
use crate::air::report::losses::Account;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::air) enum Policy {
    /// Whole countries, by falling risk for each passenger. The last is banned only until the cut
    /// is reached, since banning more than is asked would flatter the plan.
    BanCountries,
    /// Every route on the same share of its dates, which are drawn by lot.
    CutAlike,
}

impl Policy {
    pub const ALL: [Self; 2] = [Self::BanCountries, Self::CutAlike];

    /// Its heading in `alternatives.csv`.
    pub fn column(self) -> &'static str {
        match self {
            Self::BanCountries => "ban_riskiest",
            Self::CutAlike => "cut_alike",
        }
    }

    /// It heeds none of the scenario's rules.
    pub(super) fn timetable(self, case: &Case, countries: &Countries) -> Bits {
        let connections = &case.scenario.network.connections;
        let mut timetable: Bits = connections.iter().map(|_| true).collect();
        let queue = match self {
            Self::BanCountries => riskiest_first(case, countries, &timetable),
            Self::CutAlike => routes_in_step(case),
        };
        let total: f64 = connections.iter().map(|it| it.risk).sum();
        let mut excess = case.scenario.risk_reduction * total;
        for index in queue {
            if excess <= 1e-13 * total {
                break;
            }
            timetable.set(index, false);
            excess -= connections[index].risk;
        }
        timetable
    }
}

fn riskiest_first(case: &Case, countries: &Countries, timetable: &Bits) -> Vec<usize> {
    let network = &case.scenario.network;
    let rate = |connections: &[usize]| {
        let all = Account::of(network, timetable, connections.iter().copied()).all;
        all.risk / all.passengers.max(f64::MIN_POSITIVE)
    };
    let mut rated: Vec<_> = (countries.all.iter())
        .map(|it| (rate(&it.connections), &it.connections))
        .collect();
    rated.sort_by(|a, b| b.0.total_cmp(&a.0));
    rated.into_iter().flat_map(|it| it.1).copied().collect()
}

/// Any first part of the list holds the same share of each route, to within one connection.
fn routes_in_step(case: &Case) -> Vec<usize> {
    let mut routes: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, it) in case.scenario.network.connections.iter().enumerate() {
        routes
            .entry((it.origin, it.destination))
            .or_default()
            .push(index);
    }
    let (mut rng, mut turns) = (Rng::seeded(1), Vec::new());
    for route in routes.values_mut() {
        rng.shuffle(route);
        let (head_start, length) = (rng.unit(), route.len() as f64);
        let turn = |(at, &index): (usize, &usize)| ((at as f64 + head_start) / length, index);
        turns.extend(route.iter().enumerate().map(turn));
    }
    turns.sort_by(|a, b| a.0.total_cmp(&b.0));
    turns.into_iter().map(|turn| turn.1).collect()
}

/// How a timetable breaks the scenario's rules, in phrases that follow "it".
pub(in crate::air) fn breaches(evaluation: &Evaluation) -> Vec<&'static str> {
    let mut breaches = Vec::new();
    if !evaluation.wrongly_closed.is_empty() {
        breaches.push("closes flights that must stay open");
    }
    if !evaluation.wrongly_open.is_empty() {
        breaches.push("leaves open flights that must close");
    }
    if !evaluation.strays.is_empty() {
        breaches.push("splits flights that must be decided together");
    }
    for check in &evaluation.checks {
        let breach = match check.constraint {
            Constraint::Traffic(..) => "keeps less traffic than is required",
            Constraint::Limit(..) => "passes a limit on losses",
            Constraint::Order(..) => "shares the losses out of the order required",
            Constraint::PeriodRisk(..) => "misses the cut in some period",
            _ => "misses the cut",
        };
        if !check.met && !breaches.contains(&breach) {
            breaches.push(breach);
        }
    }
    breaches
}
