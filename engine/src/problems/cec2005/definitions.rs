//! The constants of F1 to F25, from Suganthan et al., KanGAL report 2005005.

use std::f64::consts::PI;

use super::basics::Basic::{self, *};

pub(super) const COMPONENTS: usize = 10;

#[derive(Clone, Copy)]
pub(super) struct Definition {
    pub form: Form,
    pub range: (f64, f64),
    pub bias: f64,
    /// The value above the bias is multiplied by `1 + noise * |N(0, 1)|`.
    pub noise: f64,
}

#[derive(Clone, Copy)]
pub(super) enum Form {
    Shifted(Basic),
    Rotated(Basic),
    /// F12: the squared distance between two sums of sines and cosines.
    Trigonometric,
    Composition(Mixture),
}

#[derive(Clone, Copy)]
pub(super) struct Mixture {
    pub basics: [Basic; COMPONENTS],
    pub widths: [f64; COMPONENTS],
    pub stretches: [f64; COMPONENTS],
    /// Like [`Definition::noise`], for the last component alone.
    pub last_noise: f64,
}

const FIRST: Mixture = Mixture {
    basics: twice([Rastrigin, Weierstrass, Griewank, Ackley, Sphere]),
    widths: [1.0; COMPONENTS],
    stretches: twice([1.0, 10.0, 1.0 / 12.0, 5.0 / 32.0, 0.05]),
    last_noise: 0.0,
};

const SECOND: Mixture = Mixture {
    basics: twice([Ackley, Rastrigin, Sphere, Weierstrass, Griewank]),
    widths: [1.0, 2.0, 1.5, 1.5, 1.0, 1.0, 1.5, 1.5, 2.0, 2.0],
    stretches: [
        5.0 / 16.0,
        5.0 / 32.0,
        2.0,
        1.0,
        0.1,
        0.05,
        20.0,
        10.0,
        1.0 / 6.0,
        1.0 / 12.0,
    ],
    last_noise: 0.0,
};

const SECOND_WITH_NARROW_BASIN: Mixture = {
    let mut mixture = SECOND;
    mixture.widths[0] = 0.1;
    mixture.stretches[0] = 1.0 / 64.0;
    mixture
};

const THIRD: Mixture = Mixture {
    basics: twice([
        Scaffer,
        Rastrigin,
        GriewankOfRosenbrock,
        Weierstrass,
        Griewank,
    ]),
    widths: [1.0, 1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 2.0, 2.0],
    stretches: [0.25, 0.05, 5.0, 1.0, 5.0, 1.0, 50.0, 10.0, 0.125, 0.025],
    last_noise: 0.0,
};

const FOURTH: Mixture = Mixture {
    basics: [
        Weierstrass,
        Scaffer,
        GriewankOfRosenbrock,
        Ackley,
        Rastrigin,
        Griewank,
        SteppedScaffer,
        SteppedRastrigin,
        Elliptic,
        Sphere,
    ],
    widths: [2.0; COMPONENTS],
    stretches: [10.0, 0.25, 1.0, 5.0 / 32.0, 1.0, 0.05, 0.1, 1.0, 0.05, 0.05],
    last_noise: 0.1,
};

const fn twice<T: Copy>([a, b, c, d, e]: [T; 5]) -> [T; COMPONENTS] {
    [a, a, b, b, c, c, d, d, e, e]
}

/// F7 and F25 have no bounds, which bits need, so their starting ranges serve.
pub(super) fn definition(function: usize) -> Option<Definition> {
    use Form::{Composition, Rotated, Shifted, Trigonometric};
    const WIDE: (f64, f64) = (-100.0, 100.0);
    const NARROW: (f64, f64) = (-5.0, 5.0);
    let (form, range, bias) = match function {
        1 => (Shifted(Sphere), WIDE, -450.0),
        2 | 4 => (Shifted(Schwefel), WIDE, -450.0),
        3 => (Rotated(Elliptic), WIDE, -450.0),
        5 => (Rotated(Largest), WIDE, -310.0),
        6 => (Shifted(Rosenbrock), WIDE, 390.0),
        7 => (Rotated(Griewank), (0.0, 600.0), -180.0),
        8 => (Rotated(Ackley), (-32.0, 32.0), -140.0),
        9 => (Shifted(Rastrigin), NARROW, -330.0),
        10 => (Rotated(Rastrigin), NARROW, -330.0),
        11 => (Rotated(Weierstrass), (-0.5, 0.5), 90.0),
        12 => (Trigonometric, (-PI, PI), -460.0),
        13 => (Shifted(GriewankOfRosenbrock), (-3.0, 1.0), -130.0),
        14 => (Rotated(Scaffer), WIDE, -300.0),
        15..=17 => (Composition(FIRST), NARROW, 120.0),
        18 | 20 => (Composition(SECOND), NARROW, 10.0),
        19 => (Composition(SECOND_WITH_NARROW_BASIN), NARROW, 10.0),
        21..=23 => (Composition(THIRD), NARROW, 360.0),
        24 => (Composition(FOURTH), NARROW, 260.0),
        25 => (Composition(FOURTH), (2.0, 5.0), 260.0),
        _ => return None,
    };
    let noise = match function {
        4 => 0.4,
        17 => 0.2,
        _ => 0.0,
    };
    Some(Definition {
        form,
        range,
        bias,
        noise,
    })
}

/// Moves the centres that the files give to where the report wants them.
pub(super) fn adjust_shifts(function: usize, dimension: usize, shifts: &mut [f64]) {
    match function {
        5 => {
            shifts[..dimension.div_ceil(4)].fill(-100.0);
            shifts[(3 * dimension / 4).max(1) - 1..].fill(100.0);
        }
        8 => shifts.chunks_exact_mut(2).for_each(|pair| pair[0] = -32.0),
        20 => shifts[..dimension]
            .chunks_exact_mut(2)
            .for_each(|pair| pair[1] = 5.0),
        _ => {}
    }
    if (18..=20).contains(&function) {
        shifts[(COMPONENTS - 1) * dimension..].fill(0.0);
    }
}
