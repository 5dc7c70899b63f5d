//! The variants of a scenario that a study searches.

use volery_engine::Rng;
use volery_engine::air::{Objective, PerObjective, Scenario};

use super::countries::Countries;
use crate::air::Case;

/// Other risk reductions, in per cent. Any first few of them span the curve.
const CUTS: [u8; 9] = [80, 20, 50, 90, 10, 70, 30, 60, 40];
/// The objectives that another ranking puts first, the likeliest choices first.
const FAVOURITES: [Objective; 7] = [
    Objective::Passengers,
    Objective::Revenue,
    Objective::AirlineSpread,
    Objective::Connectivity,
    Objective::Fees,
    Objective::RevenueSpread,
    Objective::FeeSpread,
];
const MAX_RANKINGS: usize = 5;
const ERROR_TRIALS: u8 = 9;
/// A trial multiplies each country's risk by one of these. The brief says so in words.
const ERROR_FACTORS: [f64; 3] = [2.0 / 3.0, 1.0, 1.5];

/// What would the best timetable be...
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::air) enum Question {
    /// ...without the case's rule of this index?
    Without(usize),
    /// ...for this risk reduction in per cent?
    Cut(u8),
    /// ...with this objective ranked first?
    First(Objective),
    /// ...if the risk were wrong as in this trial, from 1?
    Error(u8),
}

/// The kinds take turns, so that a limit on searches thins them all and empties none.
pub(super) fn by_priority(case: &Case, closes_any: bool) -> Vec<Question> {
    let target = 100.0 * case.scenario.risk_reduction;
    let has_risk = (case.scenario.network.connections.iter()).any(|it| it.risk > 0.0);
    let first = ranking(&case.scenario.weights).first().copied();
    let rules = (0..case.background.rules.len()).map(Question::Without);
    let cuts = (CUTS.into_iter()).filter(|&it| has_risk && (f64::from(it) - target).abs() > 2.0);
    let favourites = (FAVOURITES.into_iter())
        .filter(|it| closes_any && !case.unknown.contains(it) && Some(*it) != first);
    let trials = (1..=ERROR_TRIALS).filter(|_| closes_any && has_risk);
    let kinds: [Vec<Question>; 4] = [
        rules.collect(),
        cuts.map(Question::Cut).collect(),
        favourites.take(MAX_RANKINGS).map(Question::First).collect(),
        trials.map(Question::Error).collect(),
    ];
    let mut turns: Vec<_> = (kinds.into_iter())
        .flat_map(|kind| kind.into_iter().enumerate())
        .collect();
    turns.sort_by_key(|turn| turn.0);
    turns.into_iter().map(|turn| turn.1).collect()
}

/// The objectives that weigh anything, the heaviest first.
pub(in crate::air) fn ranking(weights: &PerObjective<f64>) -> Vec<Objective> {
    let mut ranking: Vec<_> = (Objective::ALL.into_iter())
        .filter(|&it| weights[it] > 0.0)
        .collect();
    ranking.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    ranking
}

/// What a trial multiplies each country's risk by. Each three trials give a country each factor
/// once, so that no country's closures look firm by luck.
pub(in crate::air) fn error_factors(trial: u8, countries: &Countries) -> Vec<f64> {
    let earlier = usize::from(trial - 1);
    let mut rng = Rng::seeded((earlier / ERROR_FACTORS.len()) as u64);
    let factor = |_| {
        let mut factors = ERROR_FACTORS;
        rng.shuffle(&mut factors);
        factors[earlier % factors.len()]
    };
    countries.all.iter().map(factor).collect()
}

impl Question {
    pub(super) fn scenario(self, case: &Case, countries: &Countries) -> Scenario {
        let mut scenario = match self {
            Self::Without(rule) => case.without_rule(rule),
            _ => case.scenario.clone(),
        };
        match self {
            Self::Without(_) => {}
            Self::Cut(percent) => scenario.risk_reduction = f64::from(percent) / 100.0,
            Self::First(favourite) => {
                let mut ranking = ranking(&scenario.weights);
                ranking.retain(|&it| it != favourite);
                ranking.insert(0, favourite);
                scenario.weights = PerObjective::from_ranking(&ranking);
            }
            Self::Error(trial) => {
                let factors = error_factors(trial, countries);
                for connection in &mut scenario.network.connections {
                    connection.risk *= factors[countries.of(connection.origin)];
                }
            }
        }
        scenario
    }

    /// Its heading in `alternatives.csv`.
    pub fn column(self) -> String {
        match self {
            Self::Without(rule) => format!("without_rule_{}", rule + 1),
            Self::Cut(percent) => format!("cut_{percent}"),
            Self::First(objective) => format!("{objective}_first"),
            Self::Error(trial) => format!("risk_error_{trial}"),
        }
    }

    /// Sorts questions as the brief takes them.
    pub(super) fn position(self) -> (u8, usize) {
        match self {
            Self::Without(rule) => (0, rule),
            Self::Cut(percent) => (1, percent.into()),
            Self::First(objective) => (2, objective as usize),
            Self::Error(trial) => (3, trial.into()),
        }
    }

    pub fn is_cut(&self) -> bool {
        matches!(self, Self::Cut(_))
    }

    pub fn is_ranking(&self) -> bool {
        matches!(self, Self::First(_))
    }

    pub fn is_error(&self) -> bool {
        matches!(self, Self::Error(_))
    }

    /// Whether it tests how firm the closures are.
    pub fn is_trial(&self) -> bool {
        self.is_ranking() || self.is_error()
    }
}
