//! What any method should beat: random search, and the (1+1) evolutionary algorithm.

use crate::algorithms::Method;
use crate::algorithms::coin::Coin;
use crate::algorithms::population::Member;
use crate::{Bits, Description, Parameter, Search, Settings, Stop};

const ONE_AT_A_TIME: &str = "An iteration is one evaluation, so give it a budget in evaluations.";

pub(super) const RANDOM_SEARCH: Method = Method {
    describe: || Description::new("random-search", "Uniform random search").note(ONE_AT_A_TIME),
    run: |_, search| {
        let mut candidate = Bits::zeros(search.bits());
        loop {
            search.next_iteration()?;
            candidate.randomise(search.rng());
            search.evaluate(&mut candidate)?;
        }
    },
};

pub(super) const ONE_PLUS_ONE: Method = Method {
    describe: || {
        Description::new("one-plus-one-ea", "The (1+1) evolutionary algorithm")
            .note("The textbook algorithm: each bit flips by itself, and a child that is no worse is kept.")
            .note(ONE_AT_A_TIME)
            .parameter(Parameter::number("flips", 1.0, 0.01..=1000.0, "mean number of bits flipped"))
    },
    run: one_plus_one,
};

fn one_plus_one(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let mutation = Coin::new(settings.number("flips") / search.bits() as f64);
    let mut parent = Member::new(search.bits(), 0);
    parent.bits.randomise(search.rng());
    parent.evaluate(search)?;
    let mut child = parent.clone();
    loop {
        search.next_iteration()?;
        child.copy_from(&parent);
        mutation.flip(&mut child.bits, search.rng());
        if child.evaluate(search)? >= parent.fitness {
            std::mem::swap(&mut parent, &mut child);
        }
    }
}
