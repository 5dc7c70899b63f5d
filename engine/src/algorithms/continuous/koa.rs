//! The Kepler optimisation algorithm made binary: BKOA, and HBKOA with EIS.

use std::f64::consts::PI;

use super::shell::{self, Bounds, EPSILON, sign, sum, unit};
use crate::algorithms::population::{Held, Keep, Population, masses, weakest};
use crate::algorithms::{Method, update};
use crate::simd::Reals;
use crate::{Description, Fidelity, Handling, Parameter, Search, Settings, Stop};

pub(super) const BKOA: Method = Method {
    describe: || family("bkoa", "Binary Kepler optimisation algorithm").default("transfer", "s3"),
    run,
};

pub(super) const HBKOA: Method = Method {
    describe: || {
        family("hbkoa", "BKOA with the enhanced improvement strategy").constraints(Handling::Eis)
    },
    run,
};

fn family(name: &'static str, title: &'static str) -> Description {
    shell::as_in_bkoa_paper(name, title)
        .source("Abdel-Basset, Mohamed, Hezam, Sallam, Alshamrani and Hameed 2023", Fidelity::Checked)
        .doi("10.1016/j.aej.2023.09.072")
        .note("The step and its constants follow the authors' program for KOA, where that differs from the equations.")
        .note("The paper's S1, S2, V1 and V4 are s2, s1, v4 and v1 here.")
        .note("If no first member is feasible, each is lowered by 1 and evaluated until it is; the paper does not say how it starts there.")
        .parameters([
            Parameter::number("cycles", 3.0, 1.0..=1000.0, "times that the distance move's range is swept (Tc)"),
            Parameter::number("gravity", 0.1, 0.0..=100.0, "first gravitational constant (mu0)"),
            Parameter::number("decay", 15.0, 0.0..=100.0, "rate at which gravity falls (gamma)"),
            Parameter::flag("overwrite_gravity", true, "as the authors' program does; false follows the equations"),
            update::parameter(),
        ])
}

/// What one sweep knows of a planet.
#[derive(Clone, Copy, Default)]
struct Orbit {
    eccentricity: f64,
    period: f64,
    /// From the sun, which is the best so far (R).
    distance: f64,
    /// The same, scaled to [0, 1] over the planets (ρ).
    remoteness: f64,
    sun_mass: f64,
    mass: f64,
    attraction: f64,
    semi_major_axis: f64,
}

/// Where a planet is, then the sun, then two planets drawn at random.
type Places<'a> = [&'a Reals; 4];

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (bounds, cycles) = (Bounds::from_settings(settings), settings.number("cycles"));
    let (first_gravity, decay) = (settings.number("gravity"), settings.number("decay"));
    let overwrite_gravity = settings.flag("overwrite_gravity");
    let mut planets = shell::start(settings, search)?;
    let mut orbits = vec![Orbit::default(); planets.size()];
    for orbit in &mut orbits {
        (orbit.eccentricity, orbit.period) = (search.rng().unit(), search.rng().normal().abs());
    }
    let mut shares = Vec::with_capacity(planets.size());
    let mut held = Held::if_synchronous(settings, planets.size(), search)?;
    loop {
        search.next_iteration()?;
        let mut gravity = first_gravity * libm::exp(-decay * search.progress());
        survey(&planets, &mut orbits, &mut shares, gravity, search);
        for (planet, orbit) in orbits.iter().enumerate() {
            let (a, b) = (planets.any(search.rng()), planets.any(search.rng()));
            let Population {
                members,
                best,
                trial,
                ..
            } = &mut planets;
            let places = [&members[planet], best, &members[a], &members[b]].map(|it| &it.place);
            if search.rng().chance(0.5) {
                let phase = (search.progress() * cycles).fract();
                change_distance(&mut trial.place, places, phase, search);
            } else if let Some(kappa) =
                revolve(&mut trial.place, places, orbit, gravity, bounds, search)
                && overwrite_gravity
            {
                gravity = kappa.into();
            }
            if let Some(held) = &mut held {
                planets.hold(planet, held, search.rng());
                search.checkpoint(search.bits())?;
            } else {
                planets.select(planet, Keep::IfBetter, search)?;
            }
        }
        if let Some(held) = &mut held {
            planets.select_all(held, search)?;
        }
    }
}

fn survey(
    planets: &Population,
    orbits: &mut [Orbit],
    shares: &mut Vec<f64>,
    gravity: f64,
    search: &mut Search<'_>,
) {
    masses(&planets.members, shares);
    let floor = planets.members[weakest(&planets.members)].fitness;
    let total: f64 = planets
        .members
        .iter()
        .map(|planet| planet.fitness - floor)
        .sum();
    let sun_share = if total > 0.0 {
        (planets.best.fitness - floor) / total
    } else {
        shares[0]
    };
    for ((orbit, planet), &share) in orbits.iter_mut().zip(&planets.members).zip(&*shares) {
        orbit.distance = sum(&planets.best.place, &planet.place, |g, x| (g - x) * (g - x))
            .sqrt()
            .into();
        (orbit.sun_mass, orbit.mass) = (search.rng().unit() * sun_share, share);
    }
    let remoteness = normaliser(orbits, |orbit| orbit.distance);
    let (sun_mass, mass) = (
        normaliser(orbits, |orbit| orbit.sun_mass),
        normaliser(orbits, |orbit| orbit.mass),
    );
    for orbit in orbits {
        orbit.remoteness = remoteness(orbit.distance);
        let pull = orbit.eccentricity * gravity * sun_mass(orbit.sun_mass) * mass(orbit.mass);
        orbit.attraction =
            pull / (orbit.remoteness * orbit.remoteness + EPSILON) + search.rng().unit();
        let cube =
            orbit.period * orbit.period * gravity * (orbit.sun_mass + orbit.mass) / (4.0 * PI * PI);
        orbit.semi_major_axis = search.rng().unit() * f64::from(libm::cbrtf(cube as f32));
    }
}

/// Maps the planets' range of a quantity to [0, 1], and a constant one to 0.
fn normaliser(orbits: &[Orbit], quantity: fn(&Orbit) -> f64) -> impl Fn(f64) -> f64 + use<> {
    let values = orbits.iter().map(quantity);
    let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), value| {
        (low.min(value), high.max(value))
    });
    move |value| {
        if high > low {
            (value - low) / (high - low)
        } else {
            0.0
        }
    }
}

/// Equations 24 to 27. `phase` is how far the current cycle has gone.
fn change_distance(
    trial: &mut Reals,
    [x, g, a, b]: Places<'_>,
    phase: f64,
    search: &mut Search<'_>,
) {
    let eta = (-2.0 - phase) * search.rng().unit() + 1.0;
    let (reach, staying) = (
        libm::expf((-eta * search.rng().normal()) as f32),
        unit(search),
    );
    blockwise!(trial, search.rng(), [x = x, g = g, a = a, b = b], |draws| {
        let centre = (x + g + b) * (1.0 / 3.0);
        x.or(draws.unit().less(staying), centre + (centre - a) * reach)
    });
}

/// Equations 12 to 23. A planet near the sun returns its κ.
fn revolve(
    trial: &mut Reals,
    [x, g, a, b]: Places<'_>,
    orbit: &Orbit,
    gravity: f64,
    bounds: Bounds,
    search: &mut Search<'_>,
) -> Option<f32> {
    let energy = 2.0 / (orbit.distance + EPSILON) - 1.0 / (orbit.semi_major_axis + EPSILON);
    let speed = (gravity * (orbit.sun_mass + orbit.mass) * energy.abs()).sqrt() as f32;
    let (r, direction) = (unit(search), sign(search));
    let wander = (1.0 - orbit.remoteness as f32) * sign(search);
    let attraction = (orbit.attraction + search.rng().normal().abs()) as f32;
    if orbit.remoteness < 0.5 {
        let (kappa, own, spread) = (
            unit(search) * (1.0 - r) + r,
            2.0 * unit(search),
            unit(search),
        );
        blockwise!(trial, search.rng(), [x = x, g = g, a = a, b = b], |draws| {
            let (d, threshold) = draws.pair(1.0, 1.0);
            let pulled = d.greater(threshold);
            let along = ((x * own - a) * kappa).or(pulled, ((1.0 - d) * spread + d) * (b - a));
            let velocity = along * speed + (draws.unit() * (wander * bounds.width)).keep(d.less(r));
            x + velocity * direction + ((g - x) * attraction).keep(pulled)
        });
        return Some(kappa);
    }
    let pace = unit(search) * speed;
    let wander = if search.rng().chance(0.5) {
        wander * (unit(search) * bounds.upper - bounds.lower)
    } else {
        0.0
    };
    blockwise!(trial, search.rng(), [x = x, g = g, a = a], |draws| {
        let (d, threshold) = draws.pair(1.0, 1.0);
        let velocity = (a - x) * pace + draws.unit() * wander;
        x + velocity * direction + ((g - x) * attraction).keep(d.greater(threshold))
    });
    None
}
