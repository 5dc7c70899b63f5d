//! What a timetable averts, what it costs, and whom.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use volery_display::text::printable;
use volery_engine::Bits;

use crate::air::Case;
use crate::air::brief::quantity::Quantity;
use crate::air::brief::{Subject, bearers, decision};
use crate::air::report::losses::{Account, Group};

/// The groups of a kind that are listed.
const MAX_GROUPS: usize = 50;

/// An amount, and how much of it is on closed connections.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    /// On all connections.
    pub all: f64,
    /// On the closed ones.
    pub lost: f64,
}

/// A timetable in a few numbers. Saved projects hold them, so a new field needs a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Totals {
    /// The weighted sum of the objectives.
    pub fitness: f64,
    /// Those of `infections`, `passengers`, `spending`, `fees` and `flights` that the data has.
    pub amounts: BTreeMap<String, Part>,
    /// Those that the data has.
    pub objectives: BTreeMap<String, f64>,
}

/// The totals, the decision in a sentence, and who bears the loss.
#[derive(Serialize)]
pub struct Figures {
    totals: Totals,
    decision: String,
    burdens: Vec<Burden>,
}

/// The largest losses among the groups of one kind.
#[derive(Serialize)]
pub struct Burden {
    title: &'static str,
    quantity: &'static str,
    /// How many groups there are, and how many of them lose more than half.
    count: usize,
    halved: usize,
    groups: Vec<(String, Part)>,
}

fn part(quantity: Quantity, account: &Account) -> Part {
    Part {
        all: quantity.of(&account.all),
        lost: quantity.of(&account.lost),
    }
}

impl Totals {
    /// # Panics
    /// If the timetable does not have one bit for each connection.
    pub fn new(case: &Case, timetable: &Bits) -> Self {
        let evaluation = case.problem.evaluate(timetable);
        let total = Account::of(&case.scenario.network, timetable, 0..timetable.len());
        let amounts = Quantity::known(case).into_iter();
        let objectives = evaluation
            .objectives
            .iter()
            .filter(|it| !case.unknown.contains(&it.0));
        Self {
            fitness: evaluation.fitness,
            amounts: amounts
                .map(|it| (it.key().to_owned(), part(it, &total)))
                .collect(),
            objectives: objectives
                .map(|it| (it.0.name().to_owned(), it.1))
                .collect(),
        }
    }
}

impl Figures {
    /// # Panics
    /// If the timetable does not have one bit for each connection.
    pub fn new(case: &Case, timetable: &Bits) -> Self {
        let subject = Subject::new(case);
        let burden = |(title, _, quantity, groups): (_, _, Quantity, Vec<Group>)| {
            let listed = groups
                .iter()
                .take(MAX_GROUPS)
                .filter(|it| quantity.of(&it.2.lost) > 0.0);
            let named = |(code, name, account): &Group| {
                (
                    printable(if name.is_empty() { code } else { name }),
                    part(quantity, account),
                )
            };
            Burden {
                title,
                quantity: quantity.key(),
                count: groups.len(),
                halved: groups
                    .iter()
                    .filter(|it| quantity.share(&it.2) > 0.5)
                    .count(),
                groups: listed.map(named).collect(),
            }
        };
        Self {
            totals: Totals::new(case, timetable),
            decision: decision(&subject, timetable),
            burdens: bearers(&subject, timetable)
                .into_iter()
                .map(burden)
                .collect(),
        }
    }
}
