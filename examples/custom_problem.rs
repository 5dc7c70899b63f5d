//! Volery with one more kind of problem. Its campaigns may say `kind = "partition"`.

use std::process::ExitCode;
use std::sync::Arc;

use volery::campaign::ProblemInput;
use volery::engine::{Bits, Direction, Error, Problem, ProblemSpec, Registry, Score};

/// Splits numbers into two sets whose sums are as close as can be.
struct Partition {
    numbers: Vec<u32>,
}

impl Problem for Partition {
    fn bits(&self) -> usize {
        self.numbers.len()
    }

    fn direction(&self) -> Direction {
        Direction::Minimise
    }

    fn score(&self, bits: &Bits) -> Score {
        let signed = |(&number, side): (&u32, bool)| {
            if side {
                i64::from(number)
            } else {
                -i64::from(number)
            }
        };
        let difference: i64 = self.numbers.iter().zip(bits.iter()).map(signed).sum();
        Score::feasible(difference.abs() as f64)
    }
}

/// Reads the entry's `file`. This runs when the campaign is planned, and again on each worker.
fn build(spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
    let mut numbers = Vec::new();
    for (index, line) in ProblemInput::from_spec(spec)?.text()?.lines().enumerate() {
        for word in line.split_whitespace() {
            let fault = |_| {
                Error::new(format!(
                    "line {}: {word:?} is not a whole number",
                    index + 1
                ))
            };
            numbers.push(word.parse().map_err(fault)?);
        }
    }
    Ok(Arc::new(Partition { numbers }))
}

fn main() -> ExitCode {
    let mut registry = Registry::builtin();
    registry.add_problem("partition", build);
    volery::main(registry)
}
