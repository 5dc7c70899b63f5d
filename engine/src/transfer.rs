//! Transfer functions: from a real number to the probability of a bit.

use std::f32::consts::{FRAC_2_PI, FRAC_2_SQRT_PI, FRAC_PI_2, LOG2_E};

use crate::simd::{Block, Draws, Floats, Isa, LANES, Reals};
use crate::{Bits, Parameter, Rng, Settings};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    /// 1/(1 + e^(−slope·v)).
    Sigmoid(f32),
    Erf,
    Tanh,
    Algebraic,
    Atan,
    /// |v|^power.
    U(f32),
    /// √(1 − base^(−|v|)), by the base's binary logarithm.
    Z(f32),
    /// (|x|/bound)^power.
    Taper(f32),
    /// (2v/bound)².
    Quadratic,
    /// (x + bound)/(2·bound).
    Linear,
    /// (bit + v + bound)/(1 + 2·bound).
    LinearBit,
    /// round(|x mod 2|) mod 2.
    Modulo,
    /// The same of bit + v.
    ModuloBit,
}

/// The S and V functions are numbered as by Mirjalili and Lewis (2013).
const SHAPES: [(&str, Shape); 26] = [
    ("sigmoid", Shape::Sigmoid(1.0)),
    ("s1", Shape::Sigmoid(2.0)),
    ("s2", Shape::Sigmoid(1.0)),
    ("s3", Shape::Sigmoid(0.5)),
    ("s4", Shape::Sigmoid(1.0 / 3.0)),
    ("v1", Shape::Erf),
    ("v2", Shape::Tanh),
    ("v3", Shape::Algebraic),
    ("v4", Shape::Atan),
    ("u1", Shape::U(1.5)),
    ("u2", Shape::U(2.0)),
    ("u3", Shape::U(3.0)),
    ("u4", Shape::U(4.0)),
    ("z1", Shape::Z(1.0)),
    ("z2", Shape::Z(2.321_928)),
    ("z3", Shape::Z(3.0)),
    ("z4", Shape::Z(4.321_928)),
    ("t1", Shape::Taper(0.5)),
    ("t2", Shape::Taper(1.0)),
    ("t3", Shape::Taper(1.0 / 3.0)),
    ("t4", Shape::Taper(0.25)),
    ("quadratic", Shape::Quadratic),
    ("linear", Shape::Linear),
    ("linear-bit", Shape::LinearBit),
    ("modulo", Shape::Modulo),
    ("modulo-bit", Shape::ModuloBit),
];

impl Shape {
    /// Whether it reads a real position, where the others read a velocity.
    pub fn reads_position(self) -> bool {
        matches!(self, Self::Taper(_) | Self::Linear | Self::Modulo)
    }

    /// Whether it is defined by the bound on what it reads.
    pub fn needs_bound(self) -> bool {
        matches!(
            self,
            Self::Taper(_) | Self::Linear | Self::LinearBit | Self::Quadratic
        )
    }

    fn usually_flips(self) -> bool {
        use Shape::{Algebraic, Atan, Erf, Quadratic, Tanh, U, Z};
        matches!(
            self,
            Erf | Tanh | Algebraic | Atan | U(_) | Z(_) | Quadratic
        )
    }

    /// Not clamped to [0, 1], as comparing with a uniform draw does that.
    #[inline(always)]
    pub fn probability<I: Isa>(self, value: Floats<I>, bound: f32, current: u16) -> Floats<I> {
        let isa = value.isa;
        match self {
            Self::Sigmoid(slope) => (value * slope).sigmoid(),
            Self::Erf => (value / FRAC_2_SQRT_PI).abs_erf(),
            Self::Tanh => value.abs_tanh(),
            Self::Algebraic => {
                let size = value.abs().min(1e18);
                size / (1.0 + size * size).sqrt()
            }
            Self::Atan => (value * FRAC_PI_2).abs_atan() * FRAC_2_PI,
            Self::U(power) => value.abs().powf(power),
            Self::Z(rate) => (1.0 - (value.abs() * -rate).exp2()).max(0.0).sqrt(),
            Self::Taper(0.5) => (value.abs() * (1.0 / bound)).sqrt(),
            Self::Taper(power) => (value.abs() * (1.0 / bound)).powf(power),
            Self::Quadratic => value * value * (4.0 / (bound * bound)),
            Self::Linear => (value + bound) * (0.5 / bound),
            Self::LinearBit => (isa.ones(current) + value + bound) * (1.0 / (1.0 + 2.0 * bound)),
            Self::Modulo => isa.ones(rounds_to_odd(value)),
            Self::ModuloBit => isa.ones(rounds_to_odd(isa.ones(current) + value)),
        }
    }
}

#[inline(always)]
fn rounds_to_odd<I: Isa>(value: Floats<I>) -> u16 {
    let half = value * 0.5;
    (half - half.round()).abs().greater(0.25)
}

/// The odds against a one under a sigmoid, e^(−slope·v), from which bits are drawn with no division.
#[derive(Clone, Copy)]
pub(crate) struct Odds<I: Isa>(Floats<I>);

impl<I: Isa> Odds<I> {
    #[inline(always)]
    pub fn new(value: Floats<I>, slope: f32) -> Self {
        Self((value * (-slope * LOG2_E)).exp2() + 1.0)
    }

    #[inline(always)]
    pub fn draw(self, draws: &mut Draws<'_, I>) -> u16 {
        (draws.ticks() * self.0).less(Draws::<I>::TICKS)
    }
}

/// Sets each bit with the sigmoid of its value.
#[inline(always)]
pub(crate) fn draw_by_sigmoid<I: Isa>(
    isa: I,
    values: &[Block<f32>],
    slope: f32,
    bits: &mut Bits,
    draws: &mut Draws<'_, I>,
) {
    // As one loop, the chain of dependent steps is too long for the processor to overlap. But a
    // short vector would spend more on clearing a stretch than it saved.
    if values.len() <= 16 {
        let (spare, masks) = (bits.len().wrapping_neg() % LANES, bits.masks_mut());
        if let (Some((value, values)), Some((mask, masks))) =
            (values.split_last(), masks.split_last_mut())
        {
            // The caller waits for the last block, so its long chain starts first.
            let last = Odds::new(isa.load(value), slope);
            for (value, mask) in values.iter().zip(masks) {
                *mask = Odds::new(isa.load(value), slope).draw(draws);
            }
            *mask = last.draw(draws) & u16::MAX >> spare;
        }
        return;
    }
    const STRETCH: usize = 32;
    let masks = bits.masks_mut();
    let mut odds = [Odds(isa.splat(0.0)); STRETCH];
    for (values, masks) in values.chunks(STRETCH).zip(masks.chunks_mut(STRETCH)) {
        for (odds, value) in odds.iter_mut().zip(values) {
            *odds = Odds::new(isa.load(value), slope);
        }
        for (odds, mask) in odds.iter().zip(masks) {
            *mask = odds.draw(draws);
        }
    }
    bits.trim_masks();
}

/// A transfer function with its rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transfer {
    pub shape: Shape,
    /// The flip rule inverts a bit with the probability; the set rule makes it one.
    pub flips: bool,
    /// The limit on the numbers it reads.
    pub bound: f32,
    /// Multiplies the numbers first.
    pub scale: f32,
    /// A probability p becomes floor + (1 − floor)·p.
    pub floor: f32,
}

impl Transfer {
    /// The function with its usual rule.
    pub fn new(shape: Shape, bound: f32) -> Self {
        Self {
            shape,
            flips: shape.usually_flips(),
            bound,
            scale: 1.0,
            floor: 0.0,
        }
    }

    /// `transfer` and `rule`, which [`from_settings`](Self::from_settings) reads.
    pub fn parameters(default: &'static str) -> [Parameter; 2] {
        let names = SHAPES.map(|(name, _)| name);
        [
            Parameter::choice(
                "transfer",
                default,
                &names,
                "turns a number into a probability",
            ),
            Parameter::choice(
                "rule",
                "auto",
                &["auto", "set", "flip"],
                "set the bit or flip it; auto flips for v, u, z and quadratic",
            ),
        ]
    }

    pub fn from_settings(settings: &Settings, bound: f32) -> Self {
        let usual = Self::new(settings.choice("transfer", &SHAPES), bound);
        let flips = settings.choice(
            "rule",
            &[("auto", usual.flips), ("set", false), ("flip", true)],
        );
        Self { flips, ..usual }
    }

    /// Draws the next bits from the numbers.
    pub fn apply(&self, values: &Reals, bits: &mut Bits, rng: &mut Rng) {
        if let Some(slope) = self.plain_slope() {
            vectorised!(|isa| draw_by_sigmoid(
                isa,
                values.blocks(),
                slope,
                bits,
                &mut rng.draws(isa)
            ));
        } else {
            vectorised!(|isa| self.kernel(isa, values, bits.masks_mut(), &mut rng.draws(isa)));
            bits.trim_masks();
        }
    }

    /// The slope, if it only sets bits by a sigmoid.
    #[inline]
    pub fn plain_slope(&self) -> Option<f32> {
        match (self.shape, self.flips, self.floor) {
            (Shape::Sigmoid(slope), false, 0.0) => Some(slope * self.scale),
            _ => None,
        }
    }

    #[inline(always)]
    fn kernel<I: Isa>(self, isa: I, values: &Reals, masks: &mut [u16], draws: &mut Draws<'_, I>) {
        for (value, mask) in values.blocks().iter().zip(masks) {
            let probability =
                self.shape
                    .probability(isa.load(value) * self.scale, self.bound, *mask);
            let drawn = draws
                .unit()
                .less(self.floor + (1.0 - self.floor) * probability);
            *mask = if self.flips { *mask ^ drawn } else { drawn };
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::simd::same_everywhere;

    /// The published formula of each function, and whether it flips.
    fn published(name: &str, v: f64, bit: f64, bound: f64) -> (f64, bool) {
        let index = name[1..].parse::<usize>().map_or(0, |number| number - 1);
        let odd = |x: f64| (x % 2.0).abs().round() % 2.0;
        match name {
            "sigmoid" => (1.0 / (1.0 + (-v).exp()), false),
            "quadratic" => ((v / (0.5 * bound)).powi(2), true),
            "linear" => ((v + bound) / (2.0 * bound), false),
            "linear-bit" => ((bit + v + bound) / (1.0 + 2.0 * bound), false),
            "modulo" => (odd(v), false),
            "modulo-bit" => (odd(bit + v), false),
            "v1" => (libm::erf(v * PI.sqrt() / 2.0).abs(), true),
            "v2" => (v.tanh().abs(), true),
            "v3" => (v.abs() / (1.0 + v * v).sqrt(), true),
            "v4" => ((2.0 / PI * (PI * v / 2.0).atan()).abs(), true),
            _ => match &name[..1] {
                "s" => (
                    1.0 / (1.0 + (-v / [0.5, 1.0, 2.0, 3.0][index]).exp()),
                    false,
                ),
                "u" => (v.abs().powf([1.5, 2.0, 3.0, 4.0][index]), true),
                "z" => (
                    (1.0 - f64::powf([2.0, 5.0, 8.0, 20.0][index], -v.abs())).sqrt(),
                    true,
                ),
                _ => (
                    (v.abs() / bound).powf(1.0 / [2.0, 1.0, 3.0, 4.0][index]),
                    false,
                ),
            },
        }
    }

    #[test]
    fn bits_are_drawn_with_the_published_probabilities() {
        const COUNT: usize = 20_003;
        for (name, shape) in SHAPES {
            for (v, bit) in [
                (-2.7, true),
                (-0.4, false),
                (0.0, true),
                (0.8, true),
                (3.2, false),
            ] {
                let ones = same_everywhere(|| {
                    let mut values = Reals::zeros(COUNT);
                    values.fill(v as f32);
                    let mut bits: Bits = std::iter::repeat_n(bit, COUNT).collect();
                    Transfer::new(shape, 6.0).apply(&values, &mut bits, &mut Rng::seeded(1));
                    bits.count_ones()
                });
                let (p, flips) = published(name, v, f64::from(bit), 6.0);
                let expected = if flips && bit {
                    1.0 - p.min(1.0)
                } else {
                    p.min(1.0)
                };
                let share = ones as f64 / COUNT as f64;
                assert!(
                    (share - expected).abs() < 0.012,
                    "{name} at {v}: {share}, not {expected}"
                );
            }
        }
    }
}
