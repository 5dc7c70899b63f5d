mod against_reference;
mod honesty;
mod searching;
mod splits;

use volery_engine::{Bits, Budget, Outcome, Problem, Registry, Rng, RunOptions, run};

use crate::{Dataset, Feature, Protocol, Question, Selection, Target};

/// Uniform numbers, with classes that have nothing to do with them.
fn noise(rows: usize, features: usize, classes: usize, seed: u64) -> Dataset {
    let mut rng = Rng::seeded(seed);
    let column = |_| Feature::Numbers((0..rows).map(|_| rng.unit()).collect());
    let features = (0..features).map(column).collect();
    let mut target: Vec<u32> = (0..rows).map(|row| (row % classes) as u32).collect();
    rng.shuffle(&mut target);
    Dataset {
        features,
        target: Target::Classes(target),
        groups: None,
    }
}

/// Noise whose class says whether exactly one of two features is high.
fn planted(rows: usize, features: usize, pair: [usize; 2], seed: u64) -> Dataset {
    let mut data = noise(rows, features, 2, seed);
    let is_high = |at: usize, row| data.features[at].value(row) > 0.5;
    let class = |row| u32::from(is_high(pair[0], row) != is_high(pair[1], row));
    data.target = Target::Classes((0..rows).map(class).collect());
    data
}

fn with(change: impl FnOnce(&mut Protocol)) -> Protocol {
    let mut protocol = Protocol::default();
    change(&mut protocol);
    protocol
}

fn selection(data: Dataset, protocol: Protocol, seed: u64) -> Selection {
    Question { data, protocol }.first_run(seed).unwrap()
}

fn subset(features: usize, ones: impl IntoIterator<Item = usize>) -> Bits {
    let mut bits = Bits::zeros(features);
    ones.into_iter().for_each(|at| bits.set(at, true));
    bits
}

fn search(problem: &dyn Problem, algorithm: &str, evaluations: u64, seed: u64) -> Outcome {
    let registry = Registry::builtin();
    let algorithm = registry.algorithm(algorithm).unwrap();
    let settings = algorithm.describe().resolve(&[]).unwrap();
    let options = RunOptions::new(seed, Budget::Evaluations(evaluations));
    run(problem, algorithm, &settings, &options).unwrap()
}
