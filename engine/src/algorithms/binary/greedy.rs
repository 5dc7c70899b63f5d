//! Knapsack constructions: pack whatever fits, in one order.

use std::cmp::Reverse;

use crate::{
    Algorithm, Bits, Description, Error, Fidelity, Items, Problem, Search, Settings, Stop,
};

pub(super) enum Greedy {
    ByProfit,
    ByRatio,
}

impl Algorithm for Greedy {
    fn describe(&self) -> Description {
        match self {
            Self::ByProfit => Description::new("greedy-profit", "Greedy by profit")
                .source("Ezugwu, Pillay, Hirasen, Sivanarain and Govender 2019", Fidelity::Reconstruction)
                .note("Inferred from the results of the \"greedy search algorithm\". Ties go in the file's order."),
            Self::ByRatio => Description::new("greedy-ratio", "Greedy by profit over weight"),
        }
        .note("For knapsacks only. It makes one evaluation.")
    }

    fn check(&self, _: &Settings, problem: &dyn Problem) -> Result<(), Error> {
        let refusal = || Error::new("a greedy construction needs a knapsack's profits and weights");
        problem.items().map(drop).ok_or_else(refusal)
    }

    fn run(&self, _: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
        let Some(items) = search.problem().items() else {
            return Ok(());
        };
        let mut packed = match self {
            Self::ByRatio => by_ratio(items),
            Self::ByProfit => {
                let mut order: Vec<u32> = (0..search.bits() as u32).collect();
                order.sort_by_key(|&item| Reverse(items.data().profits[item as usize]));
                pack(items, &order)
            }
        };
        search.keep_own_candidates();
        search.evaluate(&mut packed).map(drop)
    }
}

pub(super) fn by_ratio(items: &Items) -> Bits {
    pack(items, items.by_falling_ratio())
}

fn pack(items: &Items, order: &[u32]) -> Bits {
    let data = items.data();
    let (mut packed, mut room) = (Bits::zeros(order.len()), data.capacities.clone());
    for item in order.iter().map(|&item| item as usize) {
        if data
            .weights
            .iter()
            .zip(&room)
            .all(|(row, &room)| row[item] <= room)
        {
            data.weights
                .iter()
                .zip(&mut room)
                .for_each(|(row, room)| *room -= row[item]);
            packed.set(item, true);
        }
    }
    packed
}
