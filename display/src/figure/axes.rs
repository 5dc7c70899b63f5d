//! Scales, their ticks, and the frame that a pair of them draws.

use super::labels::text_width;
use super::svg::{Anchor, Figure};
use crate::text;

/// The range of an axis and its labelled ticks.
pub struct Scale {
    low: f64,
    high: f64,
    logarithmic: bool,
    pub ticks: Vec<(f64, String)>,
}

impl Scale {
    /// A linear scale over `low..=high` and a margin, with at most about `most` round ticks.
    pub fn linear(low: f64, high: f64, most: usize) -> Self {
        let size = low.abs().max(high.abs());
        let flat = high - low <= size * 1e-12;
        let margin = if flat {
            (size * 0.01).max(f64::from(size == 0.0))
        } else {
            (high - low) * 0.04
        };
        Self::exactly(low - margin, high + margin, most)
    }

    /// A linear scale that ends at `low` and `high`, which must differ.
    pub fn exactly(low: f64, high: f64, most: usize) -> Self {
        let rough = (high - low) / most as f64;
        let power = libm::pow(10.0, libm::log10(rough).floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .find(|m| m * power >= rough)
            .unwrap_or(10.0)
            * power;
        let first = (low / step - 1e-9).ceil();
        let ticks = (0..=most)
            .map(|index| (first + index as f64) * step)
            .take_while(|&tick| tick <= high + step * 1e-9)
            .map(|tick| (tick, text::fixed(tick, text::decimals_for(step * 1.01, 1))))
            .collect();
        Self {
            low,
            high,
            logarithmic: false,
            ticks,
        }
    }

    /// A logarithmic scale over the positive `low..=high`, with ticks at powers of ten.
    pub fn logarithmic(low: f64, high: f64, most: usize) -> Self {
        let (low, high) = (libm::log10(low), libm::log10(high.max(low * 10.0)));
        let (first, last) = ((low - 1e-9).ceil() as i32, (high + 1e-9).floor() as i32);
        let stride = ((last - first).max(0) as usize / most) + 1;
        let ticks = (first..=last)
            .step_by(stride)
            .map(|power| (libm::pow(10.0, f64::from(power)), power_of_ten(power)))
            .collect();
        Self {
            low,
            high,
            logarithmic: true,
            ticks,
        }
    }

    /// A logarithmic scale for the positive `low..=high`, with a place for zero at its start.
    pub fn logarithmic_from_zero(low: f64, high: f64, most: usize) -> Self {
        let low = libm::exp10(libm::log10(low).floor());
        let mut scale = Self::logarithmic(low, high, most);
        scale.low -= (scale.high - scale.low) / 7.0;
        scale.ticks.insert(0, (0.0, "0".to_owned()));
        scale
    }

    /// Where `value` lies, from 0 to 1. Values beyond the scale lie at its ends.
    pub fn share(&self, value: f64) -> f64 {
        let value = if self.logarithmic {
            libm::log10(value.max(0.0))
        } else {
            value
        };
        let share = (value - self.low) / (self.high - self.low);
        if share.is_nan() {
            0.5
        } else {
            share.clamp(0.0, 1.0)
        }
    }

    pub fn widest_tick(&self) -> f64 {
        self.ticks
            .iter()
            .map(|(_, label)| text_width(label))
            .fold(0.0, f64::max)
    }
}

fn power_of_ten(power: i32) -> String {
    match power {
        -3..=2 => text::significant(10.0_f64.powi(power), 1),
        3..=5 => format!("{}k", 10_u32.pow(power as u32 - 3)),
        6..=8 => format!("{}M", 10_u32.pow(power as u32 - 6)),
        _ => format!("1e{power}"),
    }
}

/// The plotting area of a figure.
pub struct Frame {
    x: Scale,
    y: Scale,
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

impl Frame {
    /// Draws the grid, ticks and titles over the top `height` of a figure.
    pub fn draw(figure: &mut Figure, height: f64, x: (Scale, &str), y: (Scale, &str)) -> Self {
        let (left, right) = (30.0 + y.0.widest_tick(), figure.width - 20.0);
        let (top, bottom) = (12.0, height - 46.0);
        let frame = Self {
            x: x.0,
            y: y.0,
            left,
            right,
            top,
            bottom,
        };
        for (tick, label) in &frame.x.ticks {
            let (at, _) = frame.point(*tick, 0.0);
            figure.path("grid", &[(at, top), (at, bottom)]);
            figure.text("tick", (at, bottom + 13.0), Anchor::Middle, label);
        }
        for (tick, label) in &frame.y.ticks {
            let (_, at) = frame.point(0.0, *tick);
            figure.path("grid", &[(left, at), (right, at)]);
            figure.text("tick", (left - 7.0, at), Anchor::End, label);
        }
        figure.path("axis", &[(left, top), (left, bottom), (right, bottom)]);
        figure.text(
            "label",
            ((left + right) / 2.0, bottom + 33.0),
            Anchor::Middle,
            x.1,
        );
        figure.upright_text((14.0, (top + bottom) / 2.0), y.1);
        frame
    }

    /// Marks the vertical axis as broken between zero and the logarithmic part.
    pub fn break_above_zero(&self, figure: &mut Figure) {
        let middle = self.bottom - (self.bottom - self.top) / 16.0;
        for y in [middle - 2.0, middle + 2.0] {
            figure.path(
                "axis",
                &[(self.left - 4.0, y + 2.0), (self.left + 4.0, y - 2.0)],
            );
        }
    }

    /// The place in the figure of a point of the data.
    pub fn point(&self, x: f64, y: f64) -> (f64, f64) {
        (
            self.left + self.x.share(x) * (self.right - self.left),
            self.bottom - self.y.share(y) * (self.bottom - self.top),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: &Scale) -> Vec<&str> {
        scale
            .ticks
            .iter()
            .map(|(_, label)| label.as_str())
            .collect()
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(
            labels(&Scale::linear(0.21, 0.52, 5)),
            ["0.2", "0.3", "0.4", "0.5"]
        );
        assert_eq!(
            labels(&Scale::logarithmic(1.0, 5e4, 6)),
            ["1", "10", "100", "1k", "10k"]
        );
    }

    #[test]
    fn a_single_value_lies_in_the_middle() {
        for value in [0.0, -450.0, 9147.0] {
            let scale = Scale::linear(value, value, 4);
            assert!((scale.share(value) - 0.5).abs() < 1e-9 && !scale.ticks.is_empty());
        }
    }
}
