//! Curves over the number of evaluations: convergence, and the run-time distribution.

use super::WIDTH;
use crate::analysis::progress::{Curve, Quartiles};
use volery_display::figure::axes::{Frame, Scale};
use volery_display::figure::series::{Legend, Series};
use volery_display::figure::svg::Figure;

const HEIGHT: f64 = 290.0;
/// Smaller gaps than this, relative to the largest, would squeeze the rest of the plot.
const GAP_RANGE: f64 = 1e-8;

/// Median distances with bands between the quartiles. The curves come best first, and that one is drawn on top.
pub(crate) fn convergence(
    curves: &[(Series, &Curve<Quartiles>)],
    description: &str,
    y_title: &str,
) -> Option<Figure> {
    // An algorithm whose median run is never feasible has no line, and so no place in the legend.
    let is_drawn = |(_, curve): &(Series, &Curve<Quartiles>)| {
        curve
            .points()
            .any(|(_, quartiles)| quartiles[1].is_finite())
    };
    let curves = &curves.iter().copied().filter(is_drawn).collect::<Vec<_>>();
    let medians = || {
        curves
            .iter()
            .flat_map(|(_, curve)| curve.points())
            .map(|(_, quartiles)| f64::from(quartiles[1]))
    };
    let high = medians()
        .filter(|median| median.is_finite())
        .reduce(f64::max)?;
    let low = medians()
        .filter(|&median| median > 0.0)
        .fold(high, f64::min)
        .max(high * GAP_RANGE);
    let reaches_zero = medians().any(|median| median <= 0.0);
    let y = match reaches_zero {
        _ if high <= 0.0 => Scale::logarithmic_from_zero(0.1, 1.0, 6),
        true => Scale::logarithmic_from_zero(low, high * 1.3, 6),
        false => Scale::logarithmic(libm::exp10(libm::log10(low).floor()), high * 1.3, 6),
    };
    let (mut figure, frame) = framed(curves, description, (y, y_title));
    if reaches_zero {
        frame.break_above_zero(&mut figure);
    }
    let edge = |curve: &Curve<Quartiles>, quartile: usize| -> Vec<(f64, f64)> {
        let drawn = curve
            .points()
            .filter(|(_, quartiles)| quartiles[1].is_finite());
        drawn
            .map(|(x, quartiles)| frame.point(x, f64::from(quartiles[quartile])))
            .collect()
    };
    for (series, curve) in curves.iter().filter(|(series, _)| series.colour.is_some()) {
        let outline: Vec<_> = edge(curve, 0)
            .into_iter()
            .chain(edge(curve, 2).into_iter().rev())
            .collect();
        figure.group(series.class(), series.label, |figure| {
            figure.path("band", &outline)
        });
    }
    for (series, curve) in curves.iter().rev() {
        series.draw(&mut figure, &edge(curve, 1));
    }
    Some(figure)
}

/// The share of targets reached. The curves come best first, and that one is drawn on top.
pub(crate) fn attainment(curves: &[(Series, &Curve<f32>)]) -> Figure {
    let y = (Scale::exactly(0.0, 100.0, 5), "Targets reached (%)");
    let (mut figure, frame) = framed(curves, "Share of targets reached, by evaluations", y);
    for (series, curve) in curves.iter().rev() {
        let points: Vec<_> = curve
            .points()
            .map(|(x, share)| frame.point(x, 100.0 * f64::from(share)))
            .collect();
        series.draw(&mut figure, &points);
    }
    figure
}

fn framed<T: Copy>(
    curves: &[(Series, &Curve<T>)],
    description: &str,
    y: (Scale, &str),
) -> (Figure, Frame) {
    let legend = Legend::new(curves.iter().map(|(series, _)| *series), WIDTH);
    let mut figure = Figure::new(WIDTH, HEIGHT + legend.height, description);
    let end = curves
        .iter()
        .map(|(_, curve)| curve.end())
        .fold(1, u64::max);
    let frame = Frame::draw(
        &mut figure,
        HEIGHT,
        (Scale::logarithmic(1.0, end as f64, 8), "Evaluations"),
        y,
    );
    legend.draw(&mut figure, HEIGHT);
    (figure, frame)
}
