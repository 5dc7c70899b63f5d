//! Instances from numbers in memory, which become integers by the same rules as a file's.

use volery_engine::{Direction, limits};

use crate::decimal::Decimal;
use crate::files::{Content, Draft, Knapsack, Pairs};
use crate::text::counted;
use crate::{Error, Instance};

/// A knapsack with a row of `weights` for each capacity.
pub fn knapsack(
    profits: &[f64],
    weights: &[Vec<f64>],
    capacities: &[f64],
) -> Result<Instance, Error> {
    if weights.len() != capacities.len() || weights.iter().any(|row| row.len() != profits.len()) {
        return Err(Error::new(format!(
            "for {} and {} the weights need the shape ({}, {}), not ({}, {})",
            counted(profits.len(), "profit"),
            match capacities.len() {
                1 => "1 capacity".to_owned(),
                count => format!("{count} capacities"),
            },
            capacities.len(),
            profits.len(),
            weights.len(),
            weights.first().map_or(0, Vec::len)
        )));
    }
    if capacities.is_empty() {
        return Err(Error::new("a knapsack needs a capacity"));
    }
    let weights = weights
        .iter()
        .map(|row| decimals("weight", row, Decimal::amount));
    let content = Content::Knapsack(Knapsack {
        profits: decimals("profit", profits, Decimal::profit)?,
        weights: weights.collect::<Result<_, _>>()?,
        capacities: decimals("capacity", capacities, Decimal::amount)?,
    });
    Draft::new(content).into_instance("knapsack", "knapsack")
}

/// The sum of `weight * x[i] * x[j]` over the pairs `(i, j)` of `ends`, counted from 0.
pub fn qubo(
    bits: usize,
    ends: Vec<(u32, u32)>,
    weights: &[f64],
    direction: Direction,
) -> Result<Instance, Error> {
    let content = Content::Qubo(pairs(bits, ends, weights)?, direction);
    Draft::new(content).into_instance("qubo", "qubo")
}

/// The cut of a graph in which each of `ends` is one edge.
pub fn max_cut(nodes: usize, ends: Vec<(u32, u32)>, weights: &[f64]) -> Result<Instance, Error> {
    let content = Content::MaxCut(pairs(nodes, ends, weights)?);
    Draft::new(content).into_instance("max-cut", "max-cut")
}

fn pairs(bits: usize, ends: Vec<(u32, u32)>, weights: &[f64]) -> Result<Pairs, Error> {
    if weights.len() > limits::TERMS {
        return Err(Error::new(format!(
            "{} terms are more than the limit of {}",
            weights.len(),
            limits::TERMS
        )));
    }
    let read = |(&weight, (i, j)): (&f64, &(u32, u32))| {
        decimal(weight, Decimal::profit)
            .map_err(|fault| Error::new(format!("the entry ({i}, {j}), {weight:?}, {fault}")))
    };
    let weights = weights
        .iter()
        .zip(&ends)
        .map(read)
        .collect::<Result<_, _>>()?;
    Ok(Pairs {
        bits,
        ends,
        weights,
    })
}

type Check = fn(Decimal) -> Result<Decimal, &'static str>;

fn decimals(what: &str, numbers: &[f64], check: Check) -> Result<Vec<Decimal>, Error> {
    let read = |(index, &number): (usize, &f64)| {
        decimal(number, check).map_err(|fault| {
            Error::new(format!("the {what} at index {index}, {number:?}, {fault}"))
        })
    };
    numbers.iter().enumerate().map(read).collect()
}

/// By its shortest spelling, so that 0.1 is a tenth.
fn decimal(number: f64, check: Check) -> Result<Decimal, &'static str> {
    match number {
        _ if !number.is_finite() => Err("is not a finite number"),
        // What arithmetic leaves of a zero. It counts among the rounded numbers.
        _ if number != 0.0 && number.abs() < 1e-17 => Ok(Decimal {
            is_rounded: true,
            ..Decimal::default()
        }),
        _ => Decimal::parse(&format!("{number:e}")).and_then(check),
    }
}
