//! The genetic algorithm of the BKOA paper, and IGA-SA, which anneals its best member.

use super::annealing::{self, Annealer};
use crate::algorithms::Method;
use crate::algorithms::coin::Coin;
use crate::algorithms::crossover::Crossover;
use crate::algorithms::population::{Member, Population, distinct, evaluate_all, fittest, rank};
use crate::{Description, Fidelity, Handling, Parameter, Rng, Search, Settings, Stop};

pub(super) const ROULETTE: Method = Method {
    describe: || published("ga", "Genetic algorithm"),
    run,
};

pub(super) const TOURNAMENT: Method = Method {
    describe: || {
        published("gat", "Genetic algorithm with tournaments").default("selection", "tournament")
    },
    run,
};

pub(super) const WITH_ANNEALING: Method = Method {
    describe: || {
        family("iga-sa", "Genetic algorithm refined by simulated annealing")
            .source(annealing::SOURCE, Fidelity::Reconstruction)
            .note("Its operators are not known. This is `ga`, whose best member gets some steps of `sa` after each generation.")
            .parameter(Parameter::integer("annealing_steps", 250, 0..=1_000_000, "steps after each generation"))
            .parameters(Annealer::parameters())
    },
    run: run_with_annealing,
};

fn family(name: &'static str, title: &'static str) -> Description {
    let mut description = Description::new(name, title);
    description.scores_generations = true;
    description.parameters([
        Parameter::population(100, 3),
        Parameter::choice(
            "selection",
            "roulette",
            &["roulette", "tournament"],
            "by fitness, or the best of three",
        ),
        Parameter::number(
            "crossover",
            0.8,
            0.01..=1.0,
            "chance that a pair has children",
        ),
        Parameter::number(
            "mutation",
            0.01,
            0.0..=1.0,
            "chance that a child's bit flips",
        ),
    ])
}

fn published(name: &'static str, title: &'static str) -> Description {
    family(name, title)
        .source("Huang and Wang 2006", Fidelity::Reconstruction)
        .note("Follows a third party's program that the BKOA paper probably ran. The roulette weighs by fitness, our choice.")
        .constraints(Handling::Zero)
}

struct Generations {
    parents: Population,
    /// The parents, then their children.
    pool: Vec<Member>,
    order: Vec<usize>,
    wheel: Vec<f64>,
    by_tournament: bool,
    crossover: f64,
    mutation: Coin,
}

impl Generations {
    fn start(settings: &Settings, search: &mut Search<'_>) -> Result<Self, Stop> {
        let parents = Population::random(settings, search)?;
        Ok(Self {
            pool: vec![parents.trial.clone(); 3 * parents.size()],
            order: Vec::with_capacity(3 * parents.size()),
            wheel: Vec::with_capacity(parents.size()),
            by_tournament: settings.word("selection") == "tournament",
            crossover: settings.number("crossover"),
            mutation: Coin::new(settings.number("mutation")),
            parents,
        })
    }

    fn choose(&self, rng: &mut Rng) -> usize {
        let (members, total) = (&self.parents.members, self.wheel[self.wheel.len() - 1]);
        if self.by_tournament {
            let better = |a: usize, b: usize| {
                if members[b].fitness > members[a].fitness {
                    b
                } else {
                    a
                }
            };
            let [a, b, c] = distinct(members.len(), &[], rng);
            better(better(a, b), c)
        } else if total > 0.0 {
            let mark = rng.unit() * total;
            self.wheel
                .partition_point(|&edge| edge <= mark)
                .min(members.len() - 1)
        } else {
            rng.below(members.len())
        }
    }

    fn advance(&mut self, search: &mut Search<'_>) -> Result<(), Stop> {
        search.next_iteration()?;
        let (size, mut total) = (self.parents.size(), 0.0);
        self.wheel.clear();
        self.wheel.extend(self.parents.weights().map(|weight| {
            total += weight;
            total
        }));
        // No child depends on another's fitness, so scoring them together changes nothing.
        let (mut end, is_batched) = (size, search.wants_population_at_once());
        for _ in 0..size {
            if !search.rng().chance(self.crossover) {
                continue;
            }
            let couple = [self.choose(search.rng()), self.choose(search.rng())];
            let [first, second, ..] = &mut self.pool[end..] else {
                break;
            };
            first.bits.copy_from(&self.parents.members[couple[0]].bits);
            second.bits.copy_from(&self.parents.members[couple[1]].bits);
            Crossover::OnePoint.cross(&mut first.bits, &mut second.bits, search.rng());
            for child in [first, second] {
                self.mutation.flip(&mut child.bits, search.rng());
                if !is_batched {
                    child.evaluate(search)?;
                }
            }
            end += 2;
        }
        if is_batched {
            evaluate_all(&mut self.pool[size..end], search)?;
        }
        self.pool[..size].swap_with_slice(&mut self.parents.members);
        rank(&self.pool[..end], &mut self.order);
        for (parent, &survivor) in self.parents.members.iter_mut().zip(&self.order) {
            std::mem::swap(parent, &mut self.pool[survivor]);
        }
        Ok(())
    }
}

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let mut generations = Generations::start(settings, search)?;
    loop {
        generations.advance(search)?;
    }
}

fn run_with_annealing(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (mut annealer, steps) = (
        Annealer::new(settings, search),
        settings.count("annealing_steps"),
    );
    let mut generations = Generations::start(settings, search)?;
    loop {
        generations.advance(search)?;
        let leader = fittest(&generations.parents.members);
        let leader = &mut generations.parents.members[leader];
        annealer.current.copy_from(leader);
        for step in 0..steps {
            annealer.step(step as f64 / steps as f64, search)?;
            if annealer.current.fitness > leader.fitness {
                leader.copy_from(&annealer.current);
            }
        }
    }
}
