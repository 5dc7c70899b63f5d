//! The standard velocity update, and the parameters that shape it.

use super::particles::{Pull, Topology};
use crate::simd::{Block, Draws, Isa};
use crate::transfer::draw_by_sigmoid;
use crate::{Bits, Error, Parameter, Ramp, Rng, Settings};

/// Stands for no limit, and keeps a velocity's square finite.
const UNLIMITED: f32 = 1e18;
/// Stands for no pull. A velocity that decayed to a subnormal would be a hundred times slower.
const NO_PULL: f32 = 1e-15;

/// How the coefficients move over a run.
pub(super) struct Motion {
    pub inertia: Ramp,
    pub cognitive: Ramp,
    pub social: Ramp,
    pub limit: f32,
    pub topology: Topology,
}

/// The coefficients of one iteration.
#[derive(Clone, Copy)]
pub(super) struct Coefficients {
    pub inertia: f32,
    pub cognitive: f32,
    pub social: f32,
    pub limit: f32,
}

impl Motion {
    /// The parameters that every swarm has, with the defaults of standard BPSO.
    pub fn parameters() -> [Parameter; 6] {
        [
            Parameter::population(40, 1),
            Parameter::ramp(
                "inertia",
                (0.9, 0.4),
                0.0..=2.0,
                "weight of the last velocity (w)",
            ),
            Parameter::ramp(
                "c1",
                (2.0, 2.0),
                0.0..=100.0,
                "pull towards a particle's own best",
            ),
            Parameter::ramp(
                "c2",
                (2.0, 2.0),
                0.0..=100.0,
                "pull towards its neighbourhood's best",
            ),
            Parameter::number("v_max", 6.0, 0.001..=1e6, "limit on a velocity's size").or("none"),
            Topology::parameter(),
        ]
    }

    pub fn from_settings(settings: &Settings) -> Self {
        Self {
            inertia: settings.ramp("inertia"),
            cognitive: settings.ramp("c1"),
            social: settings.ramp("c2"),
            limit: settings
                .optional("v_max")
                .map_or(UNLIMITED, |limit| limit as f32),
            topology: Topology::from_settings(settings),
        }
    }

    pub fn at(&self, progress: f64) -> Coefficients {
        Coefficients {
            inertia: self.inertia.at(progress) as f32,
            cognitive: self.cognitive.at(progress) as f32,
            social: self.social.at(progress) as f32,
            limit: self.limit,
        }
    }

    pub fn check_constriction(&self, settings: &Settings) -> Result<(), Error> {
        if settings.is_changed("inertia") {
            return Err(Error::new(
                "constriction takes the place of `inertia`; leave one out",
            ));
        }
        if [0.0, 1.0]
            .iter()
            .any(|&end| self.cognitive.at(end) + self.social.at(end) <= 4.0)
        {
            return Err(Error::new(
                "constriction needs c1 + c2 above 4; the usual choice is 2.05 each",
            ));
        }
        Ok(())
    }
}

impl Coefficients {
    /// Clerc and Kennedy's factor on the whole update, in place of the inertia.
    pub fn constricted(self) -> Self {
        let sum = self.cognitive + self.social;
        let factor = 2.0 / (sum - 2.0 + (sum * sum - 4.0 * sum).max(0.0).sqrt());
        Self {
            inertia: factor,
            cognitive: factor * self.cognitive,
            social: factor * self.social,
            ..self
        }
    }

    /// v ← w·v + c1·u·(p − x) + c2·u·(g − x), with fresh draws for each bit.
    pub fn accelerate(self, pull: Pull<'_>, rng: &mut Rng) {
        let masks = [pull.position, pull.best, pull.guide].map(|bits| bits.masks());
        vectorised!(|isa| self.kernel(isa, pull.velocity.blocks_mut(), masks, &mut rng.draws(isa)));
    }

    /// The same, and then sets `next` by a sigmoid. One kernel saves a short vector much of its time.
    #[inline]
    pub fn accelerate_and_draw(self, pull: Pull<'_>, slope: f32, next: &mut Bits, rng: &mut Rng) {
        let masks = [pull.position, pull.best, pull.guide].map(|bits| bits.masks());
        vectorised!(|isa| {
            let draws = &mut rng.draws(isa);
            self.kernel(isa, pull.velocity.blocks_mut(), masks, draws);
            draw_by_sigmoid(isa, pull.velocity.blocks(), slope, next, draws);
        });
    }

    #[inline(always)]
    fn kernel<I: Isa>(
        self,
        isa: I,
        velocity: &mut [Block<f32>],
        masks: [&[u16]; 3],
        draws: &mut Draws<'_, I>,
    ) {
        let [position, best, guide] = masks;
        for (((velocity, &x), &p), &g) in velocity.iter_mut().zip(position).zip(best).zip(guide) {
            let (own, social) = draws.pair(self.cognitive, self.social);
            // Both pulls point away from the current bit.
            let pull = own.keep(p ^ x) + isa.select(g ^ x, social, isa.splat(NO_PULL));
            let kept = isa.load(velocity) * self.inertia;
            *velocity = isa
                .select(x, kept - pull, kept + pull)
                .clamp(-self.limit, self.limit)
                .block();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::Reals;

    #[test]
    fn the_mean_update_is_the_textbook_one_for_every_mix_of_bits() {
        const COUNT: usize = 80_000;
        let pattern = |bit: usize| {
            (0..COUNT)
                .map(|index| index >> bit & 1 == 1)
                .collect::<Bits>()
        };
        let (position, best, guide) = (&pattern(0), &pattern(1), &pattern(2));
        let mut velocity = Reals::zeros(COUNT);
        velocity.fill(2.0);
        let coefficients = Coefficients {
            inertia: 0.5,
            cognitive: 1.0,
            social: 3.0,
            limit: 6.0,
        };
        coefficients.accelerate(
            Pull {
                velocity: &mut velocity,
                position,
                best,
                guide,
            },
            &mut Rng::seeded(1),
        );
        for case in 0..8 {
            let [x, p, g] = [0, 1, 2].map(|bit| (case >> bit & 1) as f32);
            let mean = velocity.iter().skip(case).step_by(8).sum::<f32>() / (COUNT / 8) as f32;
            assert!(
                (mean - (1.0 + 0.5 * (p - x) + 1.5 * (g - x))).abs() < 0.04,
                "{case}: {mean}"
            );
        }
    }

    #[test]
    fn constriction_gives_clercs_constants() {
        let usual = Coefficients {
            inertia: 1.0,
            cognitive: 2.05,
            social: 2.05,
            limit: 6.0,
        }
        .constricted();
        assert!((usual.inertia - 0.7298).abs() < 1e-4 && (usual.social - 1.4962).abs() < 1e-4);
    }
}
