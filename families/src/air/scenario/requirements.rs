//! How a timetable stands against a scenario's constraints, in words.

use volery_engine::air::{Check, Constraint, Evaluation, Network, Scenario};

/// One constraint, and what a timetable achieves.
pub struct Requirement {
    /// What is measured.
    pub subject: String,
    /// Such as "at least 50%".
    pub demand: String,
    /// The timetable's figure.
    pub achieved: String,
    /// Whether that is enough.
    pub met: bool,
}

/// Every constraint of the scenario, the risk first.
pub fn requirements(scenario: &Scenario, evaluation: &Evaluation) -> Vec<Requirement> {
    let held = [
        (
            "Connections that must stay open",
            scenario.keep_open.len(),
            &evaluation.wrongly_closed,
        ),
        (
            "Connections that must stay closed",
            scenario.rules.keep_closed.len(),
            &evaluation.wrongly_open,
        ),
        (
            "Connections that follow their decision",
            scenario.rules.decisions.len(),
            &evaluation.strays,
        ),
    ];
    let held = held
        .into_iter()
        .filter(|it| it.1 > 0)
        .map(|(subject, count, wrong)| Requirement {
            subject: subject.to_owned(),
            demand: format!("all {count}"),
            achieved: (count - wrong.len()).to_string(),
            met: wrong.is_empty(),
        });
    let checks = evaluation.checks.iter();
    checks
        .map(|check| describe(scenario, evaluation, check))
        .chain(held)
        .collect()
}

/// Such as "BRU to MAD on 2020-09-17".
pub fn name_connection(network: &Network, index: usize) -> String {
    let connection = &network.connections[index];
    let [from, to] =
        [connection.origin, connection.destination].map(|end| &network.airport(end).code);
    format!("{from} to {to} on {}", connection.date)
}

pub(super) fn describe(scenario: &Scenario, evaluation: &Evaluation, check: &Check) -> Requirement {
    // A narrow miss must not be rounded to the demand.
    let narrow = !check.met && check.excess < 1e-4;
    let decimals = if narrow {
        2 + ((1.0 / check.excess) as u64).ilog10() as usize
    } else {
        4
    };
    let percent = |share: f64| format!("{:.*}%", decimals - 2, (100.0 * share).max(0.0));
    let at_least = |share: f64| format!("at least {}%", (share * 1e10).round() / 1e8);
    let value = |objective| format!("{:.decimals$}", evaluation.objectives[objective]);
    let (subject, demand, achieved) = match check.constraint {
        Constraint::Risk(_) => (
            "Risk reduction".to_owned(),
            at_least(scenario.risk_reduction),
            percent(1.0 - evaluation.risk),
        ),
        Constraint::PeriodRisk(period, allowed) => (
            format!(
                "Risk reduction from {}",
                scenario.network.connections[scenario.rules.periods[period] as usize].date
            ),
            at_least(scenario.risk_reduction),
            percent(1.0 - allowed - check.excess),
        ),
        Constraint::Traffic(rule, share) => (
            format!(
                "Passengers kept on {}",
                scenario.minimum_traffic[rule].description
            ),
            at_least(share),
            percent(share - check.excess),
        ),
        Constraint::Limit(objective, limit) => (
            format!("Limit on {objective}"),
            format!("at most {limit}"),
            value(objective),
        ),
        Constraint::Order(lower, higher) => (
            format!("Order of {lower} and {higher}"),
            format!("at most {}", value(higher)),
            value(lower),
        ),
        _ => (
            "Another constraint".to_owned(),
            "no excess".to_owned(),
            check.excess.to_string(),
        ),
    };
    Requirement {
        subject,
        demand,
        achieved,
        met: check.met,
    }
}
