//! The built-in problems.

pub(crate) mod knapsack;
pub(crate) mod toys;

use std::sync::Arc;

use crate::Registry;

pub(crate) fn register(registry: &mut Registry) {
    registry.add_problem(knapsack::KIND, |spec| {
        Ok(Arc::new(knapsack::Knapsack::new(spec.decode()?)?))
    });
    registry.add_problem(toys::MAX_ONES, |spec| {
        Ok(Arc::new(spec.decode::<toys::MaxOnes>()?))
    });
    registry.add_problem(toys::ROYAL_ROAD, |spec| {
        Ok(Arc::new(spec.decode::<toys::RoyalRoad>()?))
    });
}
