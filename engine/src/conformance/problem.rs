//! What must hold for any problem.

use super::ensure;
use super::trial::Trial;
use crate::search::is_usable;
use crate::{Bits, Error, Handling, Problem, Registry, Rng, Score, limits};

const SAMPLES: usize = 40;
const FLIPS: usize = 30;
const EVALUATIONS: u64 = 300;

/// Checks a problem on seeded solutions: its scores are numbers and repeat, each ability that it
/// offers agrees with them, no solution beats its bound, and runs on it repeat and end.
///
/// It scores some thousands of candidates, so give it a small instance.
///
/// # Errors
/// With the first property that fails, and on which solution.
pub fn check_problem(problem: &dyn Problem) -> Result<(), Error> {
    limits::check_bits(problem.bits())?;
    let mut rng = Rng::seeded(1);
    // From no ones to all, since constraints often hold only near one end.
    let sample = |number: usize| {
        let mut bits = Bits::zeros(problem.bits());
        let density = number as f64 / SAMPLES as f64;
        (0..bits.len()).for_each(|index| bits.set(index, rng.chance(density)));
        bits
    };
    let samples: Vec<Bits> = (0..=SAMPLES).map(sample).collect();
    let mut scores = Vec::new();
    for bits in &samples {
        let on_solution = |error| Error::new(format!("{error}, on the solution {}", shown(bits)));
        if let Some(pareto) = problem.pareto() {
            super::front::check_values(pareto, bits).map_err(on_solution)?;
            continue;
        }
        let score = check_score(problem, bits).map_err(on_solution)?;
        check_flips(problem, bits, &mut rng).map_err(on_solution)?;
        check_repair(problem, bits, score).map_err(on_solution)?;
        check_items(problem, bits, score).map_err(on_solution)?;
        scores.push(score);
    }
    if problem.pareto().is_some() {
        return check_runs(problem);
    }
    let batch = problem.score_batch(&samples)?;
    ensure(batch == scores, || {
        "`score_batch` does not give what `score` gives".to_owned()
    })?;
    check_scorer(problem, &samples, &scores)?;
    check_runs(problem)
}

fn shown(bits: &Bits) -> String {
    let mut text = bits.to_string();
    if text.len() > 100 {
        text.replace_range(100.., "...");
    }
    text
}

/// Running sums may round differently.
fn agree(a: Score, b: Score) -> bool {
    let near = |a: f64, b: f64| (a - b).abs() <= 1e-9 * a.abs().max(b.abs()).max(1.0);
    near(a.value, b.value) && near(a.violation, b.violation)
}

fn check_score(problem: &dyn Problem, bits: &Bits) -> Result<Score, Error> {
    let score = problem.try_score(bits)?;
    ensure(is_usable(score), || {
        format!("{score:?} needs a finite value, and a violation of 0 or more")
    })?;
    ensure(problem.score(bits) == score, || {
        "two scores differ; noise belongs in `scorer`".to_owned()
    })?;
    ensure(score.is_feasible() || problem.is_constrained(), || {
        "a constraint is broken, but `is_constrained` is false".to_owned()
    })?;
    let mut normal = bits.clone();
    problem.normalise(&mut normal);
    ensure(agree(problem.score(&normal), score), || {
        "`normalise` changes the score".to_owned()
    })?;
    check_bound(problem, score).map(|()| score)
}

fn check_bound(problem: &dyn Problem, score: Score) -> Result<(), Error> {
    let mut bounds = problem.bound().into_iter().chain(problem.optimum());
    bounds.try_for_each(|bound| {
        ensure(
            !score.is_feasible() || problem.direction().reaches(bound, score.value),
            || {
                format!(
                    "the value {} beats the bound or optimum {bound}",
                    score.value
                )
            },
        )
    })
}

fn check_flips(problem: &dyn Problem, start: &Bits, rng: &mut Rng) -> Result<(), Error> {
    let Some(mut state) = problem.incremental() else {
        return Ok(());
    };
    let mut bits = start.clone();
    state.load(&bits);
    for flips in 1..=FLIPS {
        let index = rng.below(bits.len());
        let foreseen = state.score_if_flipped(index);
        state.flip(index);
        bits.flip(index);
        let (followed, score) = (state.score(), problem.score(&bits));
        ensure(agree(foreseen, score) && agree(followed, score), || {
            format!(
                "after {flips} flips `incremental` foresaw {foreseen:?} and has {followed:?}, but the score is {score:?}"
            )
        })?;
    }
    Ok(())
}

fn check_repair(problem: &dyn Problem, bits: &Bits, before: Score) -> Result<(), Error> {
    let Some(repairer) = problem.repairer() else {
        return Ok(());
    };
    let repaired = |randomness, seed| {
        let mut bits = bits.clone();
        repairer
            .repair(&mut bits, randomness, &mut Rng::seeded(seed))
            .map(|()| bits)
    };
    for randomness in [0.0, 0.5, 1.0] {
        let first = repaired(randomness, 1)?;
        ensure(
            first.len() == bits.len() && first == repaired(randomness, 1)?,
            || "a repair must keep the length, and repeat from its generator".to_owned(),
        )?;
        let after = check_score(problem, &first)?;
        ensure(
            after.is_feasible() || after.violation < before.violation,
            || {
                format!(
                    "a repair leaves a violation of {}, from {}",
                    after.violation, before.violation
                )
            },
        )?;
    }
    Ok(())
}

fn check_items(problem: &dyn Problem, bits: &Bits, score: Score) -> Result<(), Error> {
    let Some(data) = problem.items().map(|items| items.data()) else {
        return Ok(());
    };
    ensure(data.profits.len() == bits.len(), || {
        "`items` needs one item for each bit".to_owned()
    })?;
    ensure(
        score.is_feasible() || !data.score(bits).is_feasible(),
        || "the items fit their capacities, but the score is not feasible".to_owned(),
    )
}

fn check_scorer(problem: &dyn Problem, samples: &[Bits], scores: &[Score]) -> Result<(), Error> {
    let mut scorer = problem.scorer();
    for (bits, &score) in samples.iter().zip(scores) {
        let mut rng = Rng::seeded(1);
        let found = scorer.score(bits, &mut rng);
        let has_noise = rng.next_u64() != Rng::seeded(1).next_u64();
        ensure(has_noise || agree(found, score), || {
            format!(
                "`scorer` gives {found:?} and `score` {score:?}, on the solution {}",
                shown(bits)
            )
        })?;
    }
    Ok(())
}

fn check_runs(problem: &dyn Problem) -> Result<(), Error> {
    let registry = Registry::builtin();
    let algorithms = ["auto", "bpso", "nsga2"].map(|name| registry.algorithm(name));
    for algorithm in algorithms.into_iter().flatten() {
        let handlings =
            Handling::all().filter(|&it| problem.is_constrained() || it == Handling::Feasibility);
        for handling in handlings {
            let given = [("constraints", handling.name().into())];
            if let Some(trial) = Trial::new(problem, algorithm, &given)? {
                check_bound(problem, trial.check_evaluations(EVALUATIONS)?.best)?;
                trial.check_iterations()?;
            }
        }
    }
    Ok(())
}
