//! Volery with one more kind of problem, which has two objectives and a constraint. Its campaigns
//! may say `kind = "masts"`.

use std::process::ExitCode;
use std::sync::Arc;

use volery::campaign::ProblemInput;
use volery::engine::pareto::{Goal, Objectives, Pareto};
use volery::engine::{Bits, Error, Problem, ProblemSpec, Registry};

const MAX_MASTS: usize = 10;

/// Villages along a road. A mast in one serves it and its two neighbours.
struct Masts {
    people: Vec<u32>,
}

impl Objectives for Masts {
    fn bits(&self) -> usize {
        self.people.len()
    }

    fn goals(&self) -> Vec<Goal> {
        vec![Goal::maximise("served"), Goal::minimise("masts")]
    }

    fn measure(&self, bits: &Bits, values: &mut [f64]) -> Result<f64, Error> {
        let near = |village: usize| village.saturating_sub(1)..bits.len().min(village + 2);
        let served = (0..bits.len()).filter(|&village| near(village).any(|it| bits.get(it)));
        values[0] = served.map(|village| f64::from(self.people[village])).sum();
        values[1] = bits.count_ones() as f64;
        Ok(bits.count_ones().saturating_sub(MAX_MASTS) as f64)
    }

    fn is_constrained(&self) -> bool {
        true
    }

    fn reference_point(&self) -> Option<Vec<f64>> {
        Some(vec![-1.0, MAX_MASTS as f64 + 1.0])
    }
}

/// Reads the people of each village from the entry's `file`.
fn build(spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
    let input = ProblemInput::from_spec(spec)?;
    let number = |word: &str| {
        (word.parse()).map_err(|_| Error::new(format!("{word:?} is not a number of people")))
    };
    let people = input
        .text()?
        .split_whitespace()
        .map(number)
        .collect::<Result<_, _>>()?;
    Ok(Arc::new(Pareto::new(Masts { people })?))
}

fn main() -> ExitCode {
    let mut registry = Registry::builtin();
    registry.add_problem("masts", build);
    volery::main(registry)
}
