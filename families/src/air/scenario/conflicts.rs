//! Names the rules that no timetable can meet together, before any search.

use volery_datasets::text::{printable, quote};
use volery_engine::Bits;
use volery_engine::air::{AirTraffic, Constraint, Date, Scenario};

use super::background::{Background, Demand};
use super::requirements::{Requirement, describe, name_connection};

/// With more rules than this, the ones to blame are not sought out one by one.
const MAX_SUSPECTS: usize = 20;

/// Demands that no timetable can meet together.
pub struct Conflict {
    /// How they clash.
    pub clash: Clash,
    /// The rules to relax.
    pub blamed: Vec<Blamed>,
}

/// The ways in which demands clash. Connections are named as in "BRU to MAD on 2020-09-17".
pub enum Clash {
    /// This connection must be both open and closed.
    Both(String),
    /// One decision covers the first connection, which must stay open, and the second, which must close.
    Together(String, String),
    /// The closures that are asked for break this by themselves.
    Broken(Requirement),
    /// At most this many per cent of the risk can go, in the window or in the period from this day.
    OutOfReach(f64, Option<Date>),
}

/// A rule, and where it was written.
pub struct Blamed {
    /// Such as `keep_open`.
    pub key: &'static str,
    /// Its place among the rules under that key, from 0.
    pub place: usize,
    /// Such as "Keep open: flights from Paris".
    pub description: String,
}

impl Conflict {
    fn new(clash: Clash, rules: impl IntoIterator<Item = usize>, background: &Background) -> Self {
        let blame = |index: usize| Blamed {
            key: key(index, background),
            place: (0..index)
                .filter(|&it| key(it, background) == key(index, background))
                .count(),
            description: printable(&background.rules[index].description),
        };
        let blamed = rules.into_iter().map(blame).collect();
        Self { clash, blamed }
    }

    /// For the author of a campaign file, whose scenario `name` asks for `percent`.
    pub(super) fn message(&self, name: &str, percent: f64) -> String {
        let opposed = |how: String| {
            let rules = self.named();
            format!("`keep_open` and `keep_closed` contradict each other, in {rules}: {how}")
        };
        match &self.clash {
            Clash::Both(connection) => {
                opposed(format!("both match {connection}; narrow one of them"))
            }
            Clash::Together(open, closed) => opposed(format!(
                "one decision covers {open}, which must stay open, and {closed}, which must close; narrow a \
                 rule, or decide more finely with `decide_by` and `period_days`"
            )),
            Clash::Broken(broken) => format!(
                "`keep_closed` contradicts another rule. {}: {} with those closures alone, not {}; relax one of the two",
                printable(&broken.subject),
                broken.achieved,
                broken.demand
            ),
            Clash::OutOfReach(largest, period) => {
                let mut keys: Vec<String> = self.blamed.iter().map(|it| quote(it.key)).collect();
                keys.dedup();
                let keys = keys.join(" and ");
                let period = period.map_or(String::new(), |it| format!(" in the period from {it}"));
                format!(
                    "the constraints of scenario {} contradict each other: with {keys}, the best possible risk reduction{period} is \
                     at most {largest:.2}%, not {percent}%; ask for less, or relax {keys} ({})",
                    quote(name),
                    self.named()
                )
            }
        }
    }

    fn named(&self) -> String {
        let shown = self.blamed.iter().take(MAX_SUSPECTS);
        let names: Vec<String> = shown.map(|it| format!("\"{}\"", it.description)).collect();
        match self.blamed.len() - names.len() {
            0 => names.join(" and "),
            more => format!("{} and {more} more", names.join(", ")),
        }
    }
}

/// Two rules of which one keeps open what the other closes.
pub(super) fn opposed(scenario: &Scenario, background: &Background) -> Option<Conflict> {
    let rules = &scenario.rules;
    let mut kept: Vec<Option<(usize, u32)>> = vec![None; scenario.network.connections.len()];
    for (index, rule) in background.rules.iter().enumerate() {
        if let Demand::Open(connections) = &rule.demand {
            for &connection in connections {
                kept[rules.decision(connection) as usize].get_or_insert((index, connection));
            }
        }
    }
    background.rules.iter().enumerate().find_map(|(ban, rule)| {
        let Demand::Closed(connections) = &rule.demand else {
            return None;
        };
        let (closed, (keeper, open)) =
            (connections.iter()).find_map(|&it| Some((it, kept[rules.decision(it) as usize]?)))?;
        let name = |index: u32| name_connection(&scenario.network, index as usize);
        let clash = match &background.rules[keeper].demand {
            Demand::Open(all) if all.binary_search(&closed).is_ok() => Clash::Both(name(closed)),
            _ => Clash::Together(name(open), name(closed)),
        };
        Some(Conflict::new(clash, [keeper, ban], background))
    })
}

/// A rule that the closures which are asked for break by themselves.
pub(super) fn broken_by_bans(
    scenario: &Scenario,
    background: &Background,
    problem: &AirTraffic,
) -> Option<Conflict> {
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
    let is_broken = |&index: &usize| match (&background.rules[index].demand, check.constraint) {
        (&Demand::Traffic(rule), Constraint::Traffic(broken, _)) => rule == broken,
        (&Demand::Limit(objective), Constraint::Limit(broken, _)) => objective == broken,
        _ => false,
    };
    let rules = (0..background.rules.len()).filter(is_broken);
    let clash = Clash::Broken(describe(scenario, &evaluation, check));
    Some(Conflict::new(clash, rules, background))
}

/// The largest reduction that the rules leave, and the period that allows no more.
pub(super) fn reach(problem: &AirTraffic) -> (f64, Option<usize>) {
    let periods = (problem.largest_reductions()).map(|(period, most)| (most, Some(period)));
    let lower = |a: (f64, _), b: (f64, _)| if b.0 < a.0 { b } else { a };
    periods.fold((problem.largest_reduction(), None), lower)
}

/// The rules that put `percent` out of [`reach`], if they do.
pub(super) fn out_of_reach(
    percent: f64,
    (largest, period): (f64, Option<usize>),
    scenario: &Scenario,
    background: &Background,
) -> Option<Conflict> {
    if percent / 100.0 <= largest + 1e-12 {
        return None;
    }
    let indices = 0..background.rules.len();
    let matters = |&index: &usize| {
        AirTraffic::new(&background.without(index, scenario))
            .is_ok_and(|freer| reach(&freer).0 > largest + 1e-9)
    };
    let mut blamed = Vec::new();
    if (2..=MAX_SUSPECTS).contains(&indices.len()) {
        blamed.extend(indices.clone().filter(matters));
    }
    if blamed.is_empty() {
        blamed.extend(indices.filter(|&it| !matches!(background.rules[it].demand, Demand::Order)));
    }
    let first_day =
        |period: usize| scenario.network.connections[scenario.rules.periods[period] as usize].date;
    let clash = Clash::OutOfReach(
        (largest * 1e4 + 1e-9).floor() / 100.0,
        period.map(first_day),
    );
    Some(Conflict::new(clash, blamed, background))
}

fn key(index: usize, background: &Background) -> &'static str {
    match background.rules[index].demand {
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
