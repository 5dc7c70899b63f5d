//! `auto` on a scenario with several objectives: annealing for one weighing of them after another,
//! and for one cut after another if the risk is among them.
//!
//! From each result, connections are closed and opened in the order of their ratios, which fills the
//! front between the cuts. Without spreads and further rules, that alone comes within one connection
//! of the true front.

use super::{ANCHORED, COLD, FIRMNESS, HOT, LANDING, RoundSettings, Walker, between};
use crate::air::front::{Aim, AirFront};
use crate::air::model::{Model, share};
use crate::air::tally::Tally;
use crate::air::{Constraint, Objective};
use crate::algorithms::several::random_direction;
use crate::{Bits, Search, Stop};

/// The annealing runs that a budget is shared between, and the rounds that one may have.
const LEGS: f64 = 48.0;
const ROUNDS: [f64; 2] = [3.0, 200.0];
/// How far the risk is moved from a result, each way.
const REACH: f64 = 0.06;
/// Multiples of this fill the range from 0 to 1 evenly, however many there are.
const GOLDEN: f64 = 0.618_033_988_749_895;

pub(in crate::air) fn trace_front(front: &AirFront, search: &mut Search<'_>) -> Result<(), Stop> {
    let (objectives, has_risk) = (front.aims.len(), front.aims.contains(&Aim::Risk));
    let mut tally = Tally::new(&front.model);
    search.spend(1)?;
    front.offer(&tally, search);
    let most_risk = share(tally.risk()).min(1.0 - front.model.risk_reduction);
    let kept = front.model.fixed.ones().map(|it| front.model.rows[it].risk);
    let least_risk = share(kept.sum()).min(most_risk);
    let mut model = front.model.clone();
    let mut order: Vec<usize> = model.closable().collect();
    if order.is_empty() {
        return Ok(());
    }
    let costs: Vec<usize> = (0..objectives)
        .filter(|&at| front.aims[at] != Aim::Risk)
        .collect();
    for leg in 0.. {
        // Equal weights first, then each aim alone, and then at random.
        model.weights = front.weights(&match leg {
            0 => [1.0; _],
            _ if leg <= costs.len() => std::array::from_fn(|at| f64::from(at == costs[leg - 1])),
            _ => random_direction(objectives, search.rng()),
        });
        order.sort_by_cached_key(|&it| (model.ratio(&model.rows[it]).to_bits(), it));
        if has_risk {
            let step = (0.5 + leg as f64 * GOLDEN).fract();
            allow_risk(&mut model, least_risk + step * (most_risk - least_risk));
        }
        let allowed = 1.0 - model.risk_reduction;
        tally.move_to(&model.all_open());
        slide(front, &mut tally, order.iter(), allowed, search)?;
        let greedy = tally.open().clone();
        if has_risk && leg <= costs.len() {
            slide(front, &mut tally, order.iter(), 0.0, search)?;
        }
        let annealed = anneal(&model, greedy, leg, search, |timetable, search| {
            tally.move_to(timetable);
            front.offer(&tally, search);
        })?;
        if has_risk {
            tally.move_to(&annealed);
            slide(front, &mut tally, order.iter(), allowed - REACH, search)?;
            tally.move_to(&annealed);
            slide(
                front,
                &mut tally,
                order.iter().rev(),
                allowed + REACH,
                search,
            )?;
        }
    }
    Ok(())
}

fn allow_risk(model: &mut Model, allowed: f64) {
    model.risk_reduction = 1.0 - allowed;
    for constraint in &mut model.constraints {
        if let Constraint::Risk(own) | Constraint::PeriodRisk(_, own) = constraint {
            *own = allowed;
        }
    }
}

/// Closes or opens connections in this order until the risk passes `goal`, but for those that would
/// break another constraint further. Each one tried is an evaluation.
fn slide<'a>(
    front: &AirFront,
    tally: &mut Tally<'_>,
    order: impl Iterator<Item = &'a usize>,
    goal: f64,
    search: &mut Search<'_>,
) -> Result<(), Stop> {
    let closes = share(tally.risk()) > goal;
    let mut missed = tally.violation_beyond_risk();
    for &index in order {
        if (share(tally.risk()) > goal) != closes {
            break;
        } else if tally.open().get(index) != closes {
            continue;
        }
        search.spend(1)?;
        tally.flip(index);
        match tally.violation_beyond_risk() {
            now if now > missed => tally.flip(index),
            now => {
                missed = now;
                front.offer(tally, search);
            }
        }
    }
    Ok(())
}

/// The best timetable of one short run. `offer` gets the best after each round.
fn anneal(
    model: &Model,
    start: Bits,
    leg: usize,
    search: &mut Search<'_>,
    mut offer: impl FnMut(&Bits, &mut Search<'_>),
) -> Result<Bits, Stop> {
    let rounds = match leg {
        0 => ROUNDS[0],
        _ => (search.expected_iterations() / LEGS).clamp(ROUNDS[0], ROUNDS[1]),
    };
    let rounds = rounds as usize;
    let hot = between(
        COLD,
        HOT,
        (rounds as f64 / super::FULL_HEAT_ROUNDS).min(1.0),
    );
    let mut walker = Walker::new(model, start);
    let [areas, _, airports] = walker.restart(FIRMNESS);
    // The small airlines can go together either way, and flips lead from neither to the other.
    let airlines = [None, Some(0.9), Some(0.1)][search.rng().below(3)]
        .filter(|_| model.weights[Objective::AirlineSpread] > 0.0);
    for round in 1..=rounds {
        search.next_iteration()?;
        let stage = round as f64 / rounds as f64;
        let settings = RoundSettings {
            temperature: between(hot, COLD, (stage / LANDING).min(1.0)) / search.bits() as f64,
            anchors: (airlines.filter(|_| stage < ANCHORED)).map(|it| [areas, it, airports]),
            landing: stage > LANDING,
            steady: false,
        };
        let ended = walker.round(settings, search);
        offer(walker.best().0, search);
        ended?;
    }
    Ok(walker.best().0.clone())
}
