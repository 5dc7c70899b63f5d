//! Members that are replaced one trial at a time, as in every algorithm but the swarms.

use super::decoder::Decoder;
use super::update::Round;
use crate::simd::Reals;
use crate::{Bits, Rng, Search, Settings, Stop};

#[derive(Clone)]
pub(super) struct Member {
    pub bits: Bits,
    pub fitness: f64,
    /// The real vector that the bits were drawn from. It is empty in a binary method.
    pub place: Reals,
}

impl Member {
    pub fn new(bits: usize, reals: usize) -> Self {
        Self {
            bits: Bits::zeros(bits),
            fitness: f64::NEG_INFINITY,
            place: Reals::zeros(reals),
        }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.bits.copy_from(&other.bits);
        self.place.copy_from_slice(&other.place);
        self.fitness = other.fitness;
    }

    pub fn evaluate(&mut self, search: &mut Search<'_>) -> Result<f64, Stop> {
        self.fitness = search.evaluate(&mut self.bits)?;
        Ok(self.fitness)
    }
}

/// When a trial takes its parent's place.
#[derive(Clone, Copy)]
pub(super) enum Keep {
    IfBetter,
    UnlessWorse,
    Always,
}

pub(super) struct Population {
    pub members: Vec<Member>,
    /// The best so far, which need not be a member.
    pub best: Member,
    /// Where a step builds its candidate.
    pub trial: Member,
    /// Draws a trial's bits from its place. Without one, the step sets the bits itself.
    decoder: Option<Decoder>,
}

impl Population {
    /// Uniform places, with the bits that `observe` reads from them, each member evaluated.
    pub fn uniform(
        settings: &Settings,
        search: &mut Search<'_>,
        observe: impl Fn(&mut Member, &mut Rng),
    ) -> Result<Self, Stop> {
        let (size, reals) = (settings.count("population"), search.bits());
        Self::start(size, reals, None, search, |trial, rng| {
            rng.fill_uniform(&mut trial.place);
            observe(trial, rng);
        })
    }

    /// Random bits, each member evaluated.
    pub fn random(settings: &Settings, search: &mut Search<'_>) -> Result<Self, Stop> {
        Self::start(
            settings.count("population"),
            0,
            None,
            search,
            |trial, rng| trial.bits.randomise(rng),
        )
    }

    /// Members as `make` builds them, each evaluated.
    pub fn start(
        size: usize,
        reals: usize,
        decoder: Option<Decoder>,
        search: &mut Search<'_>,
        mut make: impl FnMut(&mut Member, &mut Rng),
    ) -> Result<Self, Stop> {
        let blank = Member::new(search.bits(), reals);
        let mut population = Self {
            members: Vec::with_capacity(size),
            best: blank.clone(),
            trial: blank.clone(),
            decoder,
        };
        if search.wants_population_at_once() {
            return population.start_at_once(size, search, make);
        }
        // One at a time, since clearing the memory of a large population can outlast the run.
        for member in 0..size {
            population.members.push(blank.clone());
            make(&mut population.trial, search.rng());
            population.select(member, Keep::Always, search)?;
        }
        Ok(population)
    }

    /// The same members as one after another would give, evaluated in one batch.
    fn start_at_once(
        mut self,
        size: usize,
        search: &mut Search<'_>,
        mut make: impl FnMut(&mut Member, &mut Rng),
    ) -> Result<Self, Stop> {
        for _ in 0..size {
            let mut member = self.trial.clone();
            make(&mut member, search.rng());
            if let Some(decoder) = &self.decoder {
                decoder.decode(
                    &mut member.place,
                    &mut member.bits,
                    &self.trial.bits,
                    search.rng(),
                );
            }
            self.members.push(member);
        }
        evaluate_all(&mut self.members, search)?;
        self.best.copy_from(&self.members[fittest(&self.members)]);
        Ok(self)
    }

    pub fn size(&self) -> usize {
        self.members.len()
    }

    #[inline]
    fn decode(&mut self, parent: usize, rng: &mut Rng) {
        if let Some(decoder) = &self.decoder {
            let Member { place, bits, .. } = &mut self.trial;
            decoder.decode(place, bits, &self.members[parent].bits, rng);
        }
    }

    /// Sets the trial aside as the child of `parent`, for [`select_all`](Self::select_all).
    pub fn hold(&mut self, parent: usize, held: &mut Held, rng: &mut Rng) {
        self.decode(parent, rng);
        std::mem::swap(&mut self.trial.bits, &mut held.round.candidates[parent]);
        std::mem::swap(&mut self.trial.place, &mut held.places[parent]);
    }

    /// Evaluates a held child of each member, and keeps those that are better than their parents.
    pub fn select_all(&mut self, held: &mut Held, search: &mut Search<'_>) -> Result<(), Stop> {
        held.round.evaluate(self.size(), search)?;
        for (index, member) in self.members.iter_mut().enumerate() {
            if held.round.fitness[index] > member.fitness {
                member.fitness = held.round.fitness[index];
                std::mem::swap(&mut member.bits, &mut held.round.candidates[index]);
                std::mem::swap(&mut member.place, &mut held.places[index]);
                if member.fitness > self.best.fitness {
                    self.best.copy_from(member);
                }
            }
        }
        Ok(())
    }

    /// Evaluates the trial as a child of `parent`, and updates the best.
    pub fn evaluate(&mut self, parent: usize, search: &mut Search<'_>) -> Result<f64, Stop> {
        self.decode(parent, search.rng());
        search.turn_to(parent);
        if self.trial.evaluate(search)? > self.best.fitness {
            self.best.copy_from(&self.trial);
        }
        Ok(self.trial.fitness)
    }

    /// Evaluates the trial, and says whether it took the place of `parent`.
    pub fn select(
        &mut self,
        parent: usize,
        keep: Keep,
        search: &mut Search<'_>,
    ) -> Result<bool, Stop> {
        let (new, old) = (self.evaluate(parent, search)?, self.members[parent].fitness);
        let kept = match keep {
            Keep::IfBetter => new > old,
            Keep::UnlessWorse => new >= old,
            Keep::Always => true,
        };
        if kept {
            self.exchange(parent);
        }
        Ok(kept)
    }

    /// Swaps the trial with a member.
    pub fn exchange(&mut self, member: usize) {
        std::mem::swap(&mut self.members[member], &mut self.trial);
    }

    /// Replaces a member of a binary method by random bits.
    pub fn redraw(&mut self, member: usize, search: &mut Search<'_>) -> Result<(), Stop> {
        self.trial.bits.randomise(search.rng());
        self.select(member, Keep::Always, search).map(drop)
    }

    /// Redraws every member of a binary method but the fittest.
    pub fn restart(&mut self, search: &mut Search<'_>) -> Result<(), Stop> {
        let fittest = fittest(&self.members);
        (0..self.size())
            .filter(|&member| member != fittest)
            .try_for_each(|member| self.redraw(member, search))
    }

    pub fn any(&self, rng: &mut Rng) -> usize {
        rng.below(self.size())
    }

    /// Different members, none of them in `taken`. The population must have that many.
    pub fn others<const N: usize>(&self, taken: &[usize], rng: &mut Rng) -> [usize; N] {
        distinct(self.size(), taken, rng)
    }

    /// Each member's fitness, raised if need be so that none is negative.
    pub fn weights(&self) -> impl Iterator<Item = f64> {
        let floor = self.members[weakest(&self.members)].fitness.min(0.0);
        self.members
            .iter()
            .map(move |member| member.fitness - floor)
    }
}

/// The trials of a synchronous iteration, one for each member.
pub(super) struct Held {
    round: Round,
    places: Vec<Reals>,
}

impl Held {
    pub fn if_synchronous(
        settings: &Settings,
        size: usize,
        search: &mut Search<'_>,
    ) -> Result<Option<Self>, Stop> {
        let round = Round::if_synchronous(settings, size, search);
        let with_places = |round| blank_reals(size, search).map(|places| Self { round, places });
        round.map(with_places).transpose()
    }
}

/// Evaluates members in one batch.
pub(super) fn evaluate_all(members: &mut [Member], search: &mut Search<'_>) -> Result<(), Stop> {
    let lent = members.iter_mut().map(|it| std::mem::take(&mut it.bits));
    let (mut candidates, mut fitness) = (lent.collect::<Vec<_>>(), Vec::new());
    search.evaluate_batch(&mut candidates, &mut fitness)?;
    for (member, evaluated) in members.iter_mut().zip(candidates.into_iter().zip(fitness)) {
        (member.bits, member.fitness) = evaluated;
    }
    Ok(())
}

/// A vector of zeros for each member, with a real for each bit. The run must have had an evaluation.
pub(super) fn blank_reals(members: usize, search: &mut Search<'_>) -> Result<Vec<Reals>, Stop> {
    let mut blanks = Vec::with_capacity(members);
    for _ in 0..members {
        search.checkpoint(search.bits())?;
        blanks.push(Reals::zeros(search.bits()));
    }
    Ok(blanks)
}

/// Different numbers below `bound`, none of them in `taken`. There must be that many.
pub(super) fn distinct<const N: usize>(bound: usize, taken: &[usize], rng: &mut Rng) -> [usize; N] {
    let mut chosen = [0; N];
    let mut count = 0;
    while count < N {
        chosen[count] = rng.below(bound);
        count += usize::from(
            !taken.contains(&chosen[count]) && !chosen[..count].contains(&chosen[count]),
        );
    }
    chosen
}

pub(super) fn fittest(members: &[Member]) -> usize {
    extreme(members, |a, b| a > b)
}

pub(super) fn weakest(members: &[Member]) -> usize {
    extreme(members, |a, b| a < b)
}

fn extreme(members: &[Member], beats: impl Fn(f64, f64) -> bool) -> usize {
    let mut found = (0, members[0].fitness);
    for (index, member) in members.iter().enumerate() {
        if beats(member.fitness, found.1) {
            found = (index, member.fitness);
        }
    }
    found.0
}

/// Lists the members best first. Ties go by index, so no sorting method can change a result.
pub(super) fn rank(members: &[Member], order: &mut Vec<usize>) {
    order.clear();
    order.extend(0..members.len());
    order.sort_unstable_by(|&a, &b| {
        members[b]
            .fitness
            .total_cmp(&members[a].fitness)
            .then(a.cmp(&b))
    });
}

/// Each member's share of the fitness above the weakest's. Equal members get equal shares.
pub(super) fn masses(members: &[Member], masses: &mut Vec<f64>) {
    let floor = members[weakest(members)].fitness;
    let total: f64 = members.iter().map(|member| member.fitness - floor).sum();
    masses.clear();
    masses.extend(members.iter().map(|member| {
        if total > 0.0 {
            (member.fitness - floor) / total
        } else {
            1.0 / members.len() as f64
        }
    }));
}
