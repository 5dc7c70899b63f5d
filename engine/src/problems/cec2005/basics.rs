//! The basic functions, of which the 25 are made.

use std::f64::consts::{E, PI};

use super::math::{exp, sin_pi_squared, stepped};

/// Sums run over this many lanes in one order, whatever the instruction set.
pub(super) const LANES: usize = 8;
pub(super) type Lanes = [f64; LANES];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Basic {
    Sphere,
    Schwefel,
    Elliptic,
    Largest,
    Rosenbrock,
    Griewank,
    Ackley,
    Rastrigin,
    SteppedRastrigin,
    Weierstrass,
    GriewankOfRosenbrock,
    Scaffer,
    SteppedScaffer,
}

/// What the functions need at one dimension. Vectors are padded with zeros to whole [`Lanes`].
pub(super) struct Basics {
    dimension: usize,
    elliptic_scales: Vec<f64>,
    griewank_frequencies: Vec<f64>,
}

/// Buffers, each as long as the longest use of it.
pub(super) struct Work {
    terms: Vec<f64>,
    following: Vec<f64>,
}

impl Basics {
    pub fn new(dimension: usize) -> Self {
        let each = |value: &dyn Fn(f64) -> f64| {
            (0..dimension.next_multiple_of(LANES))
                .map(|i| value(i.min(dimension - 1) as f64))
                .collect()
        };
        Self {
            dimension,
            elliptic_scales: each(&|i| libm::pow(1e6, i / (dimension - 1) as f64)),
            griewank_frequencies: each(&|i| 1.0 / (2.0 * PI * (i + 1.0).sqrt())),
        }
    }

    pub fn work(&self) -> Work {
        let width = self.elliptic_scales.len();
        Work {
            terms: vec![0.0; width],
            following: vec![0.0; width],
        }
    }

    /// Every function is 0 at its minimum. `z` may be overwritten.
    #[inline(always)]
    pub fn value(&self, basic: Basic, z: &mut [f64], work: &mut Work) -> f64 {
        let dimension = self.dimension;
        let (terms, following) = (&mut work.terms[..], &mut work.following[..]);
        if matches!(basic, Basic::SteppedRastrigin | Basic::SteppedScaffer) {
            z.iter_mut().for_each(
                #[inline(always)]
                |z| *z = stepped(*z, *z),
            );
        }
        if matches!(
            basic,
            Basic::Rosenbrock
                | Basic::GriewankOfRosenbrock
                | Basic::Scaffer
                | Basic::SteppedScaffer
        ) {
            following[..dimension - 1].copy_from_slice(&z[1..dimension]);
            following[dimension - 1] = z[0];
        }
        match basic {
            Basic::Sphere => sum_of_squares(terms, z),
            Basic::Elliptic => sum(map(
                terms,
                z,
                &self.elliptic_scales,
                #[inline(always)]
                |z, scale| scale * z * z,
            )),
            Basic::Largest => z.iter().fold(
                0.0,
                |largest, z| if z.abs() > largest { z.abs() } else { largest },
            ),
            Basic::Schwefel => {
                let step = |(prefix, total): (f64, f64), z: &f64| {
                    (prefix + z, total + (prefix + z) * (prefix + z))
                };
                z[..dimension].iter().fold((0.0, 0.0), step).1
            }
            Basic::Rosenbrock => map(terms, z, following, rosenbrock)[..dimension - 1]
                .iter()
                .sum(),
            Basic::Griewank => {
                let sphere = sum_of_squares(terms, z);
                let cosines = map(
                    terms,
                    z,
                    &self.griewank_frequencies,
                    #[inline(always)]
                    |z, frequency| 1.0 - 2.0 * sin_pi_squared(z * frequency),
                );
                sphere / 4000.0
                    + (1.0
                        - reduce(
                            cosines,
                            1.0,
                            #[inline(always)]
                            |a, b| a * b,
                        ))
            }
            Basic::Ackley => {
                let sphere = sum_of_squares(terms, z);
                let ripple = sum(map(
                    terms,
                    z,
                    z,
                    #[inline(always)]
                    |z, _| sin_pi_squared(z),
                ));
                let count = dimension as f64;
                20.0 * (1.0 - exp(-0.2 * (sphere / count).sqrt()))
                    + E * (1.0 - exp(-2.0 * ripple / count))
            }
            Basic::Rastrigin | Basic::SteppedRastrigin => sum(map(
                terms,
                z,
                z,
                #[inline(always)]
                |z, _| z * z + 20.0 * sin_pi_squared(z),
            )),
            Basic::Weierstrass => sum(map(
                terms,
                z,
                z,
                #[inline(always)]
                |z, _| weierstrass(z),
            )),
            Basic::GriewankOfRosenbrock => map(terms, z, following, griewank_of_rosenbrock)
                [..dimension]
                .iter()
                .sum(),
            Basic::Scaffer | Basic::SteppedScaffer => sum(map(terms, z, following, scaffer)),
        }
    }
}

#[inline(always)]
fn rosenbrock(u: f64, v: f64) -> f64 {
    100.0 * (u * u - v) * (u * u - v) + (u - 1.0) * (u - 1.0)
}

#[inline(always)]
fn griewank_of_rosenbrock(u: f64, v: f64) -> f64 {
    let t = rosenbrock(u, v);
    t * t * (1.0 / 4000.0) + 2.0 * sin_pi_squared(t * (0.5 / PI))
}

#[inline(always)]
fn scaffer(u: f64, v: f64) -> f64 {
    let square = u * u + v * v;
    let damping = 1.0 + 0.001 * square;
    0.5 + (sin_pi_squared(square.sqrt() * (1.0 / PI)) - 0.5) / (damping * damping)
}

/// One variable's share, the sum of `2^(1-k) sin(pi 3^k z)^2` for `k` from 0 to 20.
///
/// With `v = 4 sin^2`, tripling the angle is `v (3 - v)^2`. That can multiply an error by nine, so
/// the recurrence starts afresh every seven terms: three sines in place of 21, within 1e-11.
#[inline(always)]
fn weierstrass(z: f64) -> f64 {
    #[inline(always)]
    fn seven_terms(angle: f64) -> f64 {
        let mut v = 4.0 * sin_pi_squared(angle);
        let mut total = v;
        for _ in 1..7 {
            v *= (3.0 - v) * (3.0 - v);
            total = total + total + v;
        }
        total
    }
    const STEP: f64 = 1.0 / 128.0;
    (seven_terms(z) + (seven_terms(z * 2187.0) + seven_terms(z * 4_782_969.0) * STEP) * STEP) * STEP
}

/// Fills `terms` a whole vector at a time.
#[inline(always)]
pub(super) fn map<'a>(
    terms: &'a mut [f64],
    a: &[f64],
    b: &[f64],
    term: impl Fn(f64, f64) -> f64,
) -> &'a [f64] {
    let inputs = a
        .as_chunks::<LANES>()
        .0
        .iter()
        .zip(b.as_chunks::<LANES>().0);
    for (terms, (&a, &b)) in terms.as_chunks_mut::<LANES>().0.iter_mut().zip(inputs) {
        *terms = vector(a, b, &term);
        one_vector_a_turn();
    }
    terms
}

#[inline(always)]
pub(super) fn vector(a: Lanes, b: Lanes, term: impl Fn(f64, f64) -> f64) -> Lanes {
    let mut result = [0.0; LANES];
    for lane in 0..LANES {
        result[lane] = term(a[lane], b[lane]);
    }
    result
}

/// Keeps the compiler from vectorising across a loop's turns, of which there are only one or two.
#[inline(always)]
pub(super) fn one_vector_a_turn() {
    std::hint::black_box(());
}

#[inline(always)]
fn reduce(terms: &[f64], neutral: f64, join: impl Fn(f64, f64) -> f64) -> f64 {
    let mut lanes = [neutral; LANES];
    for &terms in terms.as_chunks::<LANES>().0 {
        lanes = vector(lanes, terms, &join);
        one_vector_a_turn();
    }
    let [a, b, c, d, e, f, g, h] = lanes;
    join(join(join(a, e), join(c, g)), join(join(b, f), join(d, h)))
}

#[inline(always)]
pub(super) fn sum(terms: &[f64]) -> f64 {
    reduce(
        terms,
        0.0,
        #[inline(always)]
        |a, b| a + b,
    )
}

#[inline(always)]
fn sum_of_squares(terms: &mut [f64], z: &[f64]) -> f64 {
    sum(map(
        terms,
        z,
        z,
        #[inline(always)]
        |z, _| z * z,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_recurrence_gives_the_weierstrass_series() {
        let series = |t: f64| {
            (0..=20)
                .map(|k| libm::cos(2.0 * PI * 3_f64.powi(k) * t) / 2_f64.powi(k))
                .sum::<f64>()
        };
        // Errors grow fastest beside the halves.
        let points =
            (-500..500).flat_map(|step| [f64::from(step) / 331.0, 0.5 + f64::from(step) * 1e-7]);
        for z in points {
            assert!(
                (weierstrass(z) - (series(z + 0.5) - series(0.5))).abs() < 5e-11,
                "{z}"
            );
        }
        assert_eq!(weierstrass(0.0), 0.0);
    }
}
