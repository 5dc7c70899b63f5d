//! Knapsacks for the tests, and plain ways to their optima.

use crate::{KnapsackData, Rng};

pub(super) const FAMILIES: usize = 11;

/// A knapsack of one of Pisinger's (2005) families, or of a few awkward ones.
pub(super) fn generate(
    family: usize,
    items: usize,
    rows: usize,
    range: i64,
    seed: u64,
) -> KnapsackData {
    let mut rng = Rng::seeded(seed);
    let mut draw = |most: i64| 1 + rng.below(most.max(1) as usize) as i64;
    let spanners = [draw(range / 5), draw(range / 5)];
    let mut item = |index: usize| {
        let weight = draw(range);
        match family {
            0 => (draw(range), weight),
            1 => (weight + range / 10, weight),
            2 => (weight, weight + range / 10),
            3 => (weight, weight),
            4 => ((weight + 2) / 3 * 3, weight),
            5 => (
                (4.0 * (range as f64).powi(2) - ((weight - 2 * range) as f64).powi(2)).sqrt()
                    as i64,
                weight,
            ),
            6 => {
                let (base, multiple) = (spanners[index % 2], draw(10));
                ((base + range / 50) * multiple, base * multiple)
            }
            7 => (
                (range >> (index % 5)) + draw(20),
                (range >> (index % 5)) + draw(20),
            ),
            8 => (draw(3) - 1, draw(3) - 1),
            9 => (draw(range), weight << (index % 3 * 7)),
            _ => (weight + draw(range / 10), weight),
        }
    };
    let (profits, first): (Vec<_>, Vec<_>) = (0..items).map(&mut item).unzip();
    let mut weights = vec![first];
    weights.extend((1..rows).map(|_| (0..items).map(|index| item(index).1).collect()));
    let capacities = weights
        .iter()
        .map(|row| (row.iter().sum::<i64>() as f64 * (draw(110) - 1) as f64 / 100.0) as i64)
        .collect();
    KnapsackData {
        profits,
        weights,
        capacities,
        profit_decimals: 0,
    }
}

/// A knapsack made as Chu and Beasley's were.
pub(super) fn correlated(items: usize, rows: usize, seed: u64) -> KnapsackData {
    let mut rng = Rng::seeded(seed);
    let weights: Vec<Vec<i64>> = (0..rows)
        .map(|_| (0..items).map(|_| rng.below(1000) as i64).collect())
        .collect();
    let profit = |item: usize| {
        weights.iter().map(|row| row[item]).sum::<i64>() / rows as i64 + rng.below(500) as i64
    };
    let profits = (0..items).map(profit).collect();
    let capacities = weights
        .iter()
        .map(|row| row.iter().sum::<i64>() / 2)
        .collect();
    KnapsackData {
        profits,
        weights,
        capacities,
        profit_decimals: 0,
    }
}

pub(super) fn brute_force(data: &KnapsackData, item: usize, room: &mut [i64]) -> i64 {
    if item == data.profits.len() {
        return 0;
    }
    let mut best = brute_force(data, item + 1, room);
    room.iter_mut()
        .zip(&data.weights)
        .for_each(|(room, row)| *room -= row[item]);
    if room.iter().all(|&room| room >= 0) {
        best = best.max(data.profits[item] + brute_force(data, item + 1, room));
    }
    room.iter_mut()
        .zip(&data.weights)
        .for_each(|(room, row)| *room += row[item]);
    best
}

pub(super) fn optimum_by_table(data: &KnapsackData) -> i64 {
    let mut table = vec![0; data.capacities[0] as usize + 1];
    for (&profit, &weight) in data.profits.iter().zip(&data.weights[0]) {
        for room in (weight as usize..table.len()).rev() {
            table[room] = table[room].max(table[room - weight as usize] + profit);
        }
    }
    table[table.len() - 1]
}

/// Groups of items near a half of the capacity, a quarter and so on, after Jooken and others (2022).
pub(super) fn clustered(seed: u64) -> KnapsackData {
    let mut rng = Rng::seeded(seed);
    let (capacity, groups, excess) = (20_000, 2 + rng.below(7), rng.below(300) as i64);
    let noise = 2 + rng.below(30);
    let item = |index: usize| {
        let base = match index % groups {
            0 => 0,
            group => (capacity >> group) + excess,
        };
        [(); 2].map(|()| base + 1 + rng.below(noise) as i64).into()
    };
    let (profits, weights) = (0..40 + seed as usize % 90).map(item).unzip();
    KnapsackData {
        profits,
        weights: vec![weights],
        capacities: vec![capacity],
        profit_decimals: 0,
    }
}

pub(super) fn subset_sum(weights: Vec<i64>, capacity: i64) -> KnapsackData {
    KnapsackData {
        profits: weights.clone(),
        weights: vec![weights],
        capacities: vec![capacity],
        profit_decimals: 0,
    }
}
