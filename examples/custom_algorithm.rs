//! Volery with one more algorithm. Its campaigns may say `name = "hill-climber"`.

use std::process::ExitCode;

use volery::engine::{Algorithm, Bits, Description, Parameter, Registry, Search, Settings, Stop};

/// Flips a few bits and keeps the change unless it is worse.
struct HillClimber;

impl Algorithm for HillClimber {
    // Campaign files are checked against this, and `volery list algorithms` shows it.
    fn describe(&self) -> Description {
        Description::new("hill-climber", "Random-mutation hill climbing")
            .parameter(Parameter::integer(
                "flips",
                2,
                1..=64,
                "the most bits flipped in one step",
            ))
            // Raise this whenever the results change, so that older ones are not reused.
            .revision(1)
    }

    // `search` counts evaluations, handles constraints, keeps the best and ends the run.
    // Higher fitness is better on every problem.
    fn run(&self, settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
        let (bits, most_flips) = (search.bits(), settings.count("flips"));
        let mut current = Bits::random(bits, search.rng());
        let mut fitness = search.evaluate(&mut current)?;
        let mut candidate = current.clone();
        loop {
            search.next_iteration()?;
            candidate.copy_from(&current);
            for _ in 0..=search.rng().below(most_flips) {
                candidate.flip(search.rng().below(bits));
            }
            let candidate_fitness = search.evaluate(&mut candidate)?;
            if candidate_fitness >= fitness {
                std::mem::swap(&mut current, &mut candidate);
                fitness = candidate_fitness;
            }
        }
    }
}

fn main() -> ExitCode {
    let mut registry = Registry::builtin();
    registry.add_algorithm(HillClimber);
    volery::main(registry)
}
