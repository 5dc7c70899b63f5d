//! A swarm's state, and who follows whom.

use crate::algorithms::update::Round;
use crate::simd::Reals;
use crate::{Bits, Parameter, Rng, Search, Settings, Stop};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Topology {
    /// The best position that any particle has held.
    Global,
    /// The best that the particle or its two neighbours have held.
    Ring,
    /// The best current position among the others that are no farther than their mean distance.
    Hamming,
}

const TOPOLOGIES: [(&str, Topology); 3] = [
    ("global", Topology::Global),
    ("ring", Topology::Ring),
    ("hamming", Topology::Hamming),
];

impl Topology {
    pub fn parameter() -> Parameter {
        let names = TOPOLOGIES.map(|(name, _)| name);
        Parameter::choice(
            "topology",
            "global",
            &names,
            "whose best position a particle follows",
        )
    }

    pub fn from_settings(settings: &Settings) -> Self {
        settings.choice("topology", &TOPOLOGIES)
    }
}

pub(crate) struct Swarm {
    pub positions: Vec<Bits>,
    pub fitness: Vec<f64>,
    pub velocities: Vec<Reals>,
    pub bests: Vec<Bits>,
    pub best_fitness: Vec<f64>,
    /// The particle with the best personal best. It changes as soon as it is beaten.
    pub leader: usize,
    distances: Vec<u32>,
}

/// What one move reads and changes.
pub(crate) struct Pull<'a> {
    pub velocity: &'a mut Reals,
    pub position: &'a Bits,
    pub best: &'a Bits,
    pub guide: &'a Bits,
}

impl Swarm {
    /// Random positions at rest, each evaluated.
    pub fn start(settings: &Settings, search: &mut Search<'_>) -> Result<Self, Stop> {
        Self::start_at(settings, search, |_, position, rng| position.randomise(rng))
    }

    /// The same from other positions. `place` is given each particle's number and its zeros.
    pub fn start_at(
        settings: &Settings,
        search: &mut Search<'_>,
        place: impl Fn(usize, &mut Bits, &mut Rng),
    ) -> Result<Self, Stop> {
        let (size, bits) = (settings.count("population"), search.bits());
        let mut swarm = Self {
            positions: vec![Bits::zeros(bits); size],
            fitness: vec![f64::NEG_INFINITY; size],
            velocities: Vec::with_capacity(size),
            bests: vec![Bits::zeros(bits); size],
            best_fitness: vec![f64::NEG_INFINITY; size],
            leader: 0,
            distances: vec![0; size],
        };
        let is_batched = search.wants_population_at_once();
        for particle in 0..size {
            // One at a time, since clearing the memory of a large swarm can outlast the run.
            swarm.velocities.push(Reals::zeros(bits));
            place(particle, &mut swarm.positions[particle], search.rng());
            if !is_batched {
                swarm.evaluate(particle, search)?;
            }
        }
        if is_batched {
            let mut fitness = Vec::new();
            search.evaluate_batch(&mut swarm.positions, &mut fitness)?;
            (0..size).for_each(|particle| swarm.arrive(particle, fitness[particle]));
        }
        Ok(swarm)
    }

    pub fn size(&self) -> usize {
        self.positions.len()
    }

    /// Evaluates a particle where it now is.
    pub fn evaluate(&mut self, particle: usize, search: &mut Search<'_>) -> Result<(), Stop> {
        search.turn_to(particle);
        let fitness = search.evaluate(&mut self.positions[particle])?;
        self.arrive(particle, fitness);
        Ok(())
    }

    /// Moves a particle to a position that is already evaluated, and leaves its old one there.
    #[inline]
    pub fn move_to(&mut self, particle: usize, position: &mut Bits, fitness: f64) {
        std::mem::swap(&mut self.positions[particle], position);
        self.arrive(particle, fitness);
    }

    /// Evaluates a candidate for each particle, and moves them all there.
    pub fn move_all(&mut self, round: &mut Round, search: &mut Search<'_>) -> Result<(), Stop> {
        round.evaluate(self.size(), search)?;
        for (particle, position) in round.candidates.iter_mut().enumerate() {
            self.move_to(particle, position, round.fitness[particle]);
        }
        Ok(())
    }

    #[inline]
    fn arrive(&mut self, particle: usize, fitness: f64) {
        self.fitness[particle] = fitness;
        if fitness > self.best_fitness[particle] {
            if fitness > self.best_fitness[self.leader] {
                self.leader = particle;
            }
            self.best_fitness[particle] = fitness;
            self.bests[particle].copy_from(&self.positions[particle]);
        }
    }

    #[inline(always)]
    pub fn pull(&mut self, particle: usize, topology: Topology) -> Pull<'_> {
        let size = self.size();
        let guide = match topology {
            Topology::Global => &self.bests[self.leader],
            Topology::Ring => {
                let before = particle.checked_sub(1).unwrap_or(size - 1);
                let after = if particle + 1 == size {
                    0
                } else {
                    particle + 1
                };
                let better = |a: usize, b: usize| {
                    if self.best_fitness[b] > self.best_fitness[a] {
                        b
                    } else {
                        a
                    }
                };
                &self.bests[better(better(particle, before), after)]
            }
            Topology::Hamming => {
                let neighbour = vectorised!(|_isa| self.best_nearby(particle));
                &self.positions[neighbour]
            }
        };
        let (position, best) = (&self.positions[particle], &self.bests[particle]);
        Pull {
            velocity: &mut self.velocities[particle],
            position,
            best,
            guide,
        }
    }

    #[inline(always)]
    fn best_nearby(&mut self, particle: usize) -> usize {
        let here = self.positions[particle].words();
        let mut total = 0u64;
        for (distance, other) in self.distances.iter_mut().zip(&self.positions) {
            *distance = 0;
            for (a, b) in here.iter().zip(other.words()) {
                *distance += (a ^ b).count_ones();
            }
            total += u64::from(*distance);
        }
        let mean = (total / (self.size() as u64 - 1).max(1)) as u32;
        self.distances[particle] = u32::MAX;
        let mut best = (particle, f64::NEG_INFINITY);
        for (other, (&distance, &fitness)) in self.distances.iter().zip(&self.fitness).enumerate() {
            if (fitness > best.1) & (distance <= mean) {
                best = (other, fitness);
            }
        }
        best.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_topology_follows_its_own_guide() {
        let parse = |texts: [&str; 5]| texts.map(|text| text.parse().unwrap()).to_vec();
        let mut swarm = Swarm {
            positions: parse(["000000", "100000", "110000", "111111", "111110"]),
            fitness: vec![9.0, 1.0, 2.0, 8.0, 7.0],
            velocities: vec![Reals::zeros(6); 5],
            bests: parse(["000001", "000010", "000100", "001000", "010000"]),
            best_fitness: vec![9.0, 10.0, 3.0, 20.0, 11.0],
            leader: 3,
            distances: vec![0; 5],
        };
        let mut guide = |topology| swarm.pull(0, topology).guide.to_string();
        assert_eq!(guide(Topology::Global), "001000");
        assert_eq!(guide(Topology::Ring), "010000");
        assert_eq!(guide(Topology::Hamming), "110000");
    }
}
