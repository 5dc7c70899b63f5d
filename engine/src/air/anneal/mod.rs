//! `auto` for air traffic: a series of annealing runs that share their best timetable.
//!
//! Many airlines and airports have one or two connections, so they lose all or nothing, and they
//! follow the mean loss of their kind. That gives the fitness a basin for each way the small groups
//! can go together, and no sequence of flips leads from one to the next. Short *scouting* runs
//! therefore hold the means at different places while they are hot. The rest of the budget goes to
//! longer runs in the basin of the best timetable.

mod front;
mod groups;
mod meter;
mod price;
mod walker;

pub(super) use self::front::trace_front;
pub(super) use self::meter::Meter;
pub(super) use self::walker::{RoundSettings, Walker};
use super::model::Model;
use crate::{Bits, Rng, Search, Stop};

/// Temperatures, as multiples of a connection's mean part in the fitness.
const HOT: f64 = 1.5;
const COLD: f64 = 2e-4;

/// The usual stiffness of a constraint, in units of its scale.
const FIRMNESS: f64 = 20.0;

/// The shares of a run for which its anchors hold, and after which it lands.
const ANCHORED: f64 = 0.25;
const LANDING: f64 = 0.85;

/// The most of the budget that goes to scouts, the rounds that one needs, and how many are useful.
const SCOUTING: f64 = 0.4;
const SCOUT_ROUNDS: f64 = 25.0;
const MAX_SCOUTS: f64 = 60.0;

/// With fewer rounds than this, a run cannot cool from the full heat.
const FULL_HEAT_ROUNDS: f64 = 16.0;

/// One annealing run.
struct Leg {
    /// The share of the budget that is spent when it ends.
    until: f64,
    hot: f64,
    anchors: Option<[f64; 3]>,
}

/// Searches until the budget is spent. The search must be on the problem of `model`.
pub(super) fn optimise(
    model: &Model,
    start: impl FnOnce(&mut Rng) -> Bits,
    search: &mut Search<'_>,
) -> Result<(), Stop> {
    search.spend(1)?;
    let mut walker = Walker::new(model, start(search.rng()));
    walker.report(search);
    if !walker.has_choices() {
        return Ok(());
    }
    // A cold round improves the greedy timetable, and shows how many rounds the budget holds.
    walker.restart(FIRMNESS);
    round(
        &mut walker,
        search,
        RoundSettings {
            temperature: 0.0,
            anchors: None,
            landing: true,
            steady: false,
        },
    )?;
    let rounds = search.expected_iterations();

    let scouts = (SCOUTING * rounds / SCOUT_ROUNDS).min(MAX_SCOUTS) as usize;
    let scouts = if scouts < 2 { 0 } else { scouts };
    let scouting = (scouts as f64 * 4.0 * SCOUT_ROUNDS / rounds).min(SCOUTING);
    for scout in 0..scouts {
        let [areas, _, airports] = walker.restart(FIRMNESS);
        let airlines = [0.9, 0.1, 0.5][scout % 3];
        let places = search.rng().unit();
        let anchors = if scout < 3 {
            [areas, airlines, airports]
        } else {
            [places, airlines, places]
        };
        let until = scouting * (scout + 1) as f64 / scouts as f64;
        anneal(
            &mut walker,
            search,
            &Leg {
                until,
                hot: HOT,
                anchors: Some(anchors),
            },
        )?;
    }

    // More budget buys both longer runs and more of them.
    let legs = ((1.0 - scouting) * rounds / SCOUT_ROUNDS).sqrt().max(1.0) as usize;
    let heat = (rounds / FULL_HEAT_ROUNDS).min(1.0);
    for leg in 0..legs {
        let mut vary = |low: f64, high: f64| {
            if leg == 0 {
                1.0
            } else {
                between(low, high, search.rng().unit())
            }
        };
        let hot = between(COLD, HOT, heat) * vary(0.01, 2.0);
        let means = walker.restart(FIRMNESS * vary(0.1, 10.0));
        let until = scouting + (1.0 - scouting) * (leg + 1) as f64 / legs as f64;
        anneal(
            &mut walker,
            search,
            &Leg {
                until,
                hot,
                anchors: (scouts > 0).then_some(means),
            },
        )?;
    }
    Ok(())
}

fn anneal(walker: &mut Walker<'_>, search: &mut Search<'_>, leg: &Leg) -> Result<(), Stop> {
    let (from, connections) = (search.progress(), search.bits() as f64);
    let mut pace = 0.0;
    while search.progress() < leg.until {
        let before = search.progress();
        // Where this round will end, so that even the shortest run lands.
        let stage = ((before + pace - from) / (leg.until - from)).min(1.0);
        let round_settings = RoundSettings {
            temperature: between(leg.hot, COLD, (stage / LANDING).min(1.0)) / connections,
            anchors: leg.anchors.filter(|_| stage < ANCHORED),
            landing: stage > LANDING,
            steady: false,
        };
        round(walker, search, round_settings)?;
        pace = search.progress() - before;
    }
    Ok(())
}

fn round(
    walker: &mut Walker<'_>,
    search: &mut Search<'_>,
    round_settings: RoundSettings,
) -> Result<(), Stop> {
    search.next_iteration()?;
    let outcome = walker.round(round_settings, search);
    walker.report(search);
    outcome
}

/// The point that lies `share` of the way from one number to another, on a logarithmic scale.
pub(super) fn between(from: f64, to: f64, share: f64) -> f64 {
    from * libm::pow(to / from, share)
}
