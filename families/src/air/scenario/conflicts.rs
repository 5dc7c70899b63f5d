//! Names the rules that no timetable can meet together, before any search.

use volery_datasets::text::{printable, quote};
use volery_engine::Bits;
use volery_engine::air::{AirTraffic, Constraint, Scenario};

use super::background::{Background, Demand, Rule};
use super::requirements::{describe, name_connection};

/// With more rules than this, the ones to blame are not sought out one by one.
const MAX_SUSPECTS: usize = 20;

/// Two rules of which one keeps open what the other closes.
pub(super) fn opposed(scenario: &Scenario, background: &Background) -> Option<String> {
    let rules = &scenario.rules;
    let mut kept: Vec<Option<(&Rule, u32)>> = vec![None; scenario.network.connections.len()];
    for rule in &background.rules {
        if let Demand::Open(connections) = &rule.demand {
            for &connection in connections {
                kept[rules.decision(connection) as usize].get_or_insert((rule, connection));
            }
        }
    }
    background.rules.iter().find_map(|ban| {
        let Demand::Closed(connections) = &ban.demand else {
            return None;
        };
        let (closed, (keeper, open)) =
            (connections.iter()).find_map(|&it| Some((it, kept[rules.decision(it) as usize]?)))?;
        let name = |index: u32| name_connection(&scenario.network, index as usize);
        let clash = match &keeper.demand {
            Demand::Open(all) if all.binary_search(&closed).is_ok() => {
                format!("both match {}; narrow one of them", name(closed))
            }
            _ => format!(
                "one decision covers {}, which must stay open, and {}, which must close; narrow a \
                 rule, or decide more finely with `decide_by` and `period_days`",
                name(open),
                name(closed)
            ),
        };
        Some(format!(
            "`keep_open` and `keep_closed` contradict each other, in {}: {clash}",
            named(&[keeper, ban])
        ))
    })
}

/// A rule that the closures which are asked for break by themselves.
pub(super) fn broken_by_bans(scenario: &Scenario, problem: &AirTraffic) -> Option<String> {
    if scenario.rules.keep_closed.is_empty() {
        return None;
    }
    let mut decisions = Bits::zeros(volery_engine::Problem::bits(problem));
    (0..decisions.len()).for_each(|index| decisions.set(index, true));
    volery_engine::Problem::normalise(problem, &mut decisions);
    let evaluation = problem.evaluate(&problem.timetable(&decisions));
    let only_worsens = |constraint| match constraint {
        Constraint::Limit(objective, _) => !objective.is_spread(),
        other => matches!(other, Constraint::Traffic(..)),
    };
    let check = (evaluation.checks.iter()).find(|it| !it.met && only_worsens(it.constraint))?;
    let broken = describe(scenario, &evaluation, check);
    Some(format!(
        "`keep_closed` contradicts another rule. {}: {} with those closures alone, not {}; relax one of the two",
        printable(&broken.subject),
        broken.achieved,
        broken.demand
    ))
}

/// The largest reduction that the rules leave, and the period that allows no more.
pub(super) fn reach(problem: &AirTraffic) -> (f64, Option<usize>) {
    let periods = (problem.largest_reductions()).map(|(period, most)| (most, Some(period)));
    let lower = |a: (f64, _), b: (f64, _)| if b.0 < a.0 { b } else { a };
    periods.fold((problem.largest_reduction(), None), lower)
}

/// Says that `percent` is out of reach, and which rules put it there.
pub(super) fn out_of_reach(
    name: &str,
    percent: f64,
    (largest, period): (f64, Option<usize>),
    scenario: &Scenario,
    background: &Background,
) -> String {
    let all: Vec<&Rule> = (background.rules.iter())
        .filter(|rule| !matches!(rule.demand, Demand::Order))
        .collect();
    let matters = |&index: &usize| {
        AirTraffic::new(&background.without(index, scenario))
            .is_ok_and(|freer| reach(&freer).0 > largest + 1e-9)
    };
    let mut blamed = Vec::new();
    if (2..=MAX_SUSPECTS).contains(&background.rules.len()) {
        let indices = (0..background.rules.len()).filter(matters);
        blamed.extend(indices.map(|index| &background.rules[index]));
    }
    let blamed = if blamed.is_empty() { all } else { blamed };
    let mut keys: Vec<String> = blamed
        .iter()
        .map(|rule| quote(key(rule, background)))
        .collect();
    keys.dedup();
    let keys = keys.join(" and ");
    let period = period.map_or(String::new(), |period| {
        let first = scenario.rules.periods[period] as usize;
        format!(
            " in the period from {}",
            scenario.network.connections[first].date
        )
    });
    format!(
        "the constraints of scenario {} contradict each other: with {keys}, the best possible risk reduction{period} is \
         at most {:.2}%, not {percent}%; ask for less, or relax {keys} ({})",
        quote(name),
        (largest * 1e4 + 1e-9).floor() / 100.0,
        named(&blamed)
    )
}

fn key(rule: &Rule, background: &Background) -> &'static str {
    match rule.demand {
        Demand::Open(_) => "keep_open",
        Demand::Closed(_) => "keep_closed",
        Demand::Traffic(_) => "minimum_traffic",
        Demand::Limit(_) => "limits",
        Demand::Order => "ordered_spreads",
        Demand::EvenCut => "even_cut",
        Demand::Together if background.period_days > 1 => "period_days",
        Demand::Together => "decide_by",
    }
}

fn named(rules: &[&Rule]) -> String {
    let shown = rules.iter().take(MAX_SUSPECTS);
    let names: Vec<String> = shown
        .map(|it| format!("\"{}\"", printable(&it.description)))
        .collect();
    match rules.len() - names.len() {
        0 => names.join(" and "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}
