//! The figures of one instance's fronts, all on the same axes.

use volery_display::figure::axes::{Frame, Scale};
use volery_display::figure::labels::fitted;
use volery_display::figure::series::{Legend, Series};
use volery_display::figure::svg::{Anchor, Figure};
use volery_display::text;
use volery_engine::Direction;
use volery_engine::pareto::{Goal, spread_out};

use super::attainment::{Pair, staircase, surfaces};
use super::sample::{Front, Fronts, OfAlgorithm};
use crate::plots::WIDTH;

const HEIGHT: f64 = 340.0;
/// The points that are drawn of a run's front and of the exact one, and the lines of a front.
const MAX_POINTS: usize = 80;
const MAX_EXACT_POINTS: usize = 300;
const MAX_LINES: usize = 50;
const EXACT: Series<'static> = Series {
    label: "exact front",
    colour: None,
};

pub(super) struct Drawing<'a> {
    name: &'a str,
    goals: &'a [Goal],
    exact: &'a Front,
    /// Those that have a colour and a point.
    pub algorithms: Vec<&'a OfAlgorithm<'a>>,
    /// For each objective, the least and the greatest value that is drawn.
    ranges: Vec<(f64, f64)>,
}

impl<'a> Drawing<'a> {
    pub fn new(fronts: &'a Fronts<'a>) -> Option<Self> {
        let algorithms = fronts.algorithms.iter().filter(|it| !it.median.is_empty());
        let (algorithms, exact): (Vec<_>, _) = (algorithms.collect(), &fronts.space.exact_front);
        let range = |at: usize| {
            let runs = algorithms
                .iter()
                .flat_map(|it| it.fronts.iter().chain([&it.median]));
            let values = runs.chain([exact]).flatten().map(|it| it[at]);
            values.fold((f64::MAX, f64::MIN), |(low, high), it| {
                (low.min(it), high.max(it))
            })
        };
        let ranges = (0..fronts.space.goals.len()).map(range).collect();
        (!algorithms.is_empty()).then_some(Self {
            name: fronts.name,
            goals: &fronts.space.goals,
            exact,
            algorithms,
            ranges,
        })
    }

    /// The median run of each algorithm, the best on top.
    pub fn points(&self, pair: [usize; 2]) -> Figure {
        let (mut figure, frame) = self.framed("Fronts", pair);
        let runs = self
            .algorithms
            .iter()
            .rev()
            .map(|it| (it.series, &it.median, MAX_POINTS));
        for (series, front, most) in [(EXACT, self.exact, MAX_EXACT_POINTS)]
            .into_iter()
            .chain(runs)
        {
            figure.group(series.class(), series.label, |figure| {
                for at in spread_out(self.goals, front, most) {
                    series.dot(figure, frame.point(front[at][pair[0]], front[at][pair[1]]));
                }
            });
        }
        figure
    }

    /// Whether two objectives conflict at all: no one point is the best of all in both.
    pub fn has_conflict(&self, pair: [usize; 2]) -> bool {
        let is_best = |point: &[f64], at: usize| match self.goals[at].direction {
            Direction::Maximise => point[at] == self.ranges[at].1,
            Direction::Minimise => point[at] == self.ranges[at].0,
        };
        let mut points = self.algorithms.iter().flat_map(|it| &it.median);
        !points.any(|point| pair.iter().all(|&at| is_best(point, at)))
    }

    /// The median attainment surface of each algorithm, in a band from its worst to its best.
    pub fn surfaces(&self, pair: [usize; 2]) -> Figure {
        let (mut figure, frame) = self.framed("Attainment surfaces", pair);
        let [x, y] = pair.map(|at| self.goals[at].direction);
        let projected = |front: &Front| -> Vec<Pair> {
            (front
                .iter()
                .map(|it| (x.orient(it[pair[0]]), y.orient(it[pair[1]]))))
            .collect()
        };
        // A frame draws whatever is beyond it at its edge.
        let line = |surface: &[Pair]| -> Vec<Pair> {
            let corners = staircase(surface, (f64::MIN, f64::MIN)).into_iter();
            corners
                .map(|it| frame.point(x.orient(it.0), y.orient(it.1)))
                .collect()
        };
        let mut medians = Vec::new();
        for own in self.algorithms.iter().rev() {
            let (runs, series) = (own.fronts.len(), own.series);
            let fronts = own.fronts.iter().map(projected).collect();
            let [any, half, all] =
                surfaces(fronts, [1, runs.div_ceil(2), runs]).map(|it| line(&it));
            let band: Vec<Pair> = any.into_iter().chain(all.into_iter().rev()).collect();
            figure.group(series.class(), series.label, |it| it.path("band", &band));
            medians.push((series, half));
        }
        if !self.exact.is_empty() {
            let [exact] = surfaces(vec![projected(self.exact)], [1]);
            figure.group(EXACT.class(), EXACT.label, |it| {
                it.path("thin", &line(&exact))
            });
        }
        (medians.iter()).for_each(|(series, half)| series.draw(&mut figure, half));
        figure
    }

    fn framed(&self, what: &str, pair: [usize; 2]) -> (Figure, Frame) {
        let legend = Legend::new(self.algorithms.iter().map(|it| it.series), WIDTH);
        let titles = pair.map(|at| {
            let name = fitted(&self.goals[at].name, 40, HEIGHT - 190.0);
            match self.goals[at].direction {
                Direction::Maximise => format!("{name} (higher is better)"),
                Direction::Minimise => format!("{name} (lower is better)"),
            }
        });
        let description = format!(
            "{what} on {}: {} against {}",
            self.name, titles[1], titles[0]
        );
        let mut figure = Figure::new(WIDTH, HEIGHT + legend.height, &description);
        let [x, y] = pair.map(|at| Scale::linear(self.ranges[at].0, self.ranges[at].1, 6));
        let frame = Frame::draw(&mut figure, HEIGHT, (x, &titles[0]), (y, &titles[1]));
        legend.draw(&mut figure, HEIGHT);
        (figure, frame)
    }

    /// An upright axis for each objective, with its best value at the top.
    pub fn parallel(&self, own: &OfAlgorithm<'_>) -> Figure {
        let (series, count) = (own.series, self.goals.len());
        let (top, bottom, margin) = (28.0, 230.0, 52.0);
        let step = (WIDTH - 2.0 * margin) / (count - 1) as f64;
        let legend = Legend::new([series].into_iter(), WIDTH);
        let description = format!("Parallel coordinates of {} on {}", series.label, self.name);
        let mut figure = Figure::new(WIDTH, bottom + 60.0 + legend.height, &description);
        let mut scales = Vec::new();
        for (at, (goal, &(low, high))) in self.goals.iter().zip(&self.ranges).enumerate() {
            let (x, is_up) = (
                margin + step * at as f64,
                goal.direction == Direction::Maximise,
            );
            let [best, worst] = if is_up { [high, low] } else { [low, high] };
            figure.path("axis", &[(x, top), (x, bottom)]);
            for (value, y) in [(best, top - 12.0), (worst, bottom + 12.0)] {
                figure.text("tick", (x, y), Anchor::Middle, &short(value));
            }
            // Names take turns on two lines, which doubles their room.
            let name = fitted(&goal.name, 30, (2.0 * step - 8.0).min(2.0 * margin));
            figure.text(
                "tick",
                (x, bottom + 31.0 + 15.0 * (at % 2) as f64),
                Anchor::Middle,
                &name,
            );
            scales.push((x, best, worst));
        }
        let place = |(&value, &(x, best, worst)): (&f64, &(f64, f64, f64))| {
            let share = if best == worst {
                0.5
            } else {
                (value - best) / (worst - best)
            };
            (x, top + share * (bottom - top))
        };
        figure.group(series.class(), series.label, |figure| {
            for at in spread_out(self.goals, &own.median, MAX_LINES) {
                let line: Vec<Pair> = own.median[at].iter().zip(&scales).map(place).collect();
                figure.path("faint", &line);
            }
        });
        legend.draw(&mut figure, bottom + 60.0);
        figure
    }
}

/// In about six characters, which is what eight axes leave room for.
fn short(value: f64) -> String {
    match value.abs() {
        size if size >= 1e6 || (size > 0.0 && size < 1e-3) => format!("{value:.1e}"),
        _ => text::significant(value, 3),
    }
}
