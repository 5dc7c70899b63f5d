//! A binary swarm for several objectives. Each particle has a direction of its own, by which it
//! judges its positions and chooses a guide from the run's front.

use super::motion::Coefficients;
use super::particles::Pull;
use crate::algorithms::Method;
use crate::algorithms::several::{self, Scales, directions, start_at};
use crate::simd::Reals;
use crate::{Parameter, Search, Settings, Stop};

pub(in crate::algorithms) const MOBPSO: Method = Method {
    describe: || {
        let mut description = several::family("mobpso", "Multi-objective binary particle swarm", 40)
            .note("Velocities and the sigmoid are those of `bpso`, with no loss of inertia.")
            .note("Each particle has a direction as in `moead`, and follows the best for it of some points drawn from the front.")
            .parameters([
                Parameter::number("c1", 2.0, 0.0..=100.0, "pull towards a particle's own best"),
                Parameter::number("c2", 2.0, 0.0..=100.0, "pull towards its guide"),
                Parameter::number("v_max", 6.0, 0.001..=1e6, "limit on a velocity's size; auto is ln D, at which about one bit flips")
                    .or("auto")
                    .default("auto"),
                Parameter::integer("guides", 10, 1..=1000, "points of the front that are drawn"),
            ]);
        description.scores_generations = true;
        description
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (size, bits) = (settings.count("population"), search.bits());
    let limit = (settings.optional("v_max")).unwrap_or(libm::log(bits as f64).max(1.0)) as f32;
    let coefficients = Coefficients {
        inertia: 1.0,
        cognitive: settings.number("c1") as f32,
        social: settings.number("c2") as f32,
        limit,
    };
    let (mut positions, mut points) = start_at(settings.word("density") == "varied", size, search)?;
    let mut velocities = Vec::with_capacity(size);
    for position in &positions {
        // From rest, the first move would draw every bit anew.
        let mut velocity = Reals::zeros(bits);
        velocity.fill(-limit);
        position.ones().for_each(|at| velocity[at] = limit);
        velocities.push(velocity);
        search.checkpoint(bits)?;
    }
    let (mut bests, mut best_points) = (positions.clone(), points.clone());
    let (mut guide, mut next) = (positions[0].clone(), positions[0].clone());
    let weights = directions(size, search.objectives());
    let (mut scales, guides) = (Scales::new(search.objectives()), settings.count("guides"));
    loop {
        search.next_iteration()?;
        scales.fit(&best_points);
        for (particle, own) in weights.iter().enumerate() {
            let mut leader = None::<(usize, (f64, f64))>;
            for _ in 0..guides.min(search.front_len()) {
                let count = search.front_len();
                let drawn = search.rng().below(count);
                let shortfall = scales.shortfall(&search.front_member(drawn).1, own);
                leader = (leader.filter(|it| it.1 <= shortfall)).or(Some((drawn, shortfall)));
            }
            let followed = leader.map(|(index, _)| search.front_member(index).0);
            guide.copy_from(followed.or(search.best()).unwrap_or(&bests[particle]));
            let pull = Pull {
                velocity: &mut velocities[particle],
                position: &positions[particle],
                best: &bests[particle],
                guide: &guide,
            };
            coefficients.accelerate_and_draw(pull, 1.0, &mut next, search.rng());
            std::mem::swap(&mut positions[particle], &mut next);
            search.checkpoint(bits)?;
        }
        search.measure_batch(&mut positions, &mut points)?;
        points.iter().for_each(|point| scales.see(point));
        for (particle, own) in weights.iter().enumerate() {
            let shortfall = |it| scales.shortfall(it, own);
            if shortfall(&points[particle]) <= shortfall(&best_points[particle]) {
                bests[particle].copy_from(&positions[particle]);
                best_points[particle] = points[particle];
            }
        }
    }
}
