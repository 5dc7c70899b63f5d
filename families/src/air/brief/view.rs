//! Rectangles of the Earth with north up: the world, and close-ups of where origins crowd.

use std::fmt::Write;

use volery_engine::air::Position;

use crate::air::report::globe::{Point, coasts};

/// Every view is this many units wide.
pub(super) const WIDTH: f64 = 720.0;

/// A close-up holds the origins within this many radians of its busiest spot.
const MAX_CROWD_RADIUS: f64 = 0.26;
const MAX_CLOSE_UPS: usize = 2;
/// A crowd with a smaller share of the origins gets no close-up.
const MIN_CROWD_SHARE: f64 = 0.15;
const MIN_CROWD: usize = 6;
/// Finding a crowd takes time in the square of this.
const MAX_ORIGINS: usize = 600;
/// In radians. The coasts are too coarse for a narrower view.
const MIN_SPAN: f64 = 0.3;
const MAX_LATITUDE: f64 = 82.0;

pub(super) struct View {
    pub height: f64,
    /// The longitude in the middle, in degrees.
    meridian: f64,
    /// The projected latitude in the middle.
    level: f64,
    /// Units for each radian of longitude.
    scale: f64,
    /// 1 gives Mercator's true shapes. Less flattens the poles, as a world map needs.
    stretch: f64,
}

/// Degrees east of a meridian, from −180 to 180.
fn east_of(meridian: f64, longitude: f64) -> f64 {
    (longitude - meridian + 180.0).rem_euclid(360.0) - 180.0
}

fn northing(latitude: f64, stretch: f64) -> f64 {
    let angle = stretch * latitude.clamp(-MAX_LATITUDE, MAX_LATITUDE).to_radians();
    libm::asinh(libm::tan(angle)) / stretch
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), it| {
        (low.min(it), high.max(it))
    });
    ((low + high) / 2.0, high - low)
}

impl View {
    /// The smallest view that holds the places, of which there must be one.
    fn around(places: &[Position], heights: [f64; 2], stretch: f64) -> Self {
        // The map's seam goes through the widest stretch of longitude without a place.
        let mut longitudes: Vec<f64> = places.iter().map(|it| it.longitude).collect();
        longitudes.sort_by(f64::total_cmp);
        longitudes.push(longitudes[0] + 360.0);
        let gaps = longitudes
            .windows(2)
            .map(|pair| (pair[1] - pair[0], pair[1]));
        let (gap, west) = gaps.fold(
            (0.0, 0.0),
            |widest, it| if it.0 > widest.0 { it } else { widest },
        );
        let (level, tall) = extent(places.iter().map(|it| northing(it.latitude, stretch)));
        let wide = (360.0 - gap).to_radians().max(MIN_SPAN);
        const MARGIN: f64 = 44.0;
        let scale = ((WIDTH - MARGIN) / wide).min((heights[1] - MARGIN) / tall.max(1e-9));
        Self {
            height: (scale * tall + MARGIN)
                .clamp(heights[0], heights[1])
                .round(),
            meridian: east_of(0.0, west + (360.0 - gap) / 2.0),
            level,
            scale: scale.max(WIDTH / std::f64::consts::TAU),
            stretch,
        }
    }

    pub fn world(places: &[Position]) -> Self {
        Self::around(places, [220.0, 300.0], 0.6)
    }

    /// Views of the largest crowds among origins, which come busiest first.
    pub fn close_ups(origins: &[Position]) -> Vec<Self> {
        let mut left: Vec<Position> = origins.iter().copied().take(MAX_ORIGINS).collect();
        let fewest = MIN_CROWD.max((MIN_CROWD_SHARE * left.len() as f64) as usize);
        let mut views = Vec::new();
        while views.len() < MAX_CLOSE_UPS {
            let crowd = |centre: &Position| -> Vec<Position> {
                (left
                    .iter()
                    .copied()
                    .filter(|&it| centre.angle_to(it) < MAX_CROWD_RADIUS))
                .collect()
            };
            let largest = left.iter().rev().map(crowd).max_by_key(Vec::len);
            let Some(crowd) = largest.filter(|it| it.len() >= fewest) else {
                break;
            };
            let view = Self::around(&crowd, [360.0, 540.0], 1.0);
            left.retain(|&it| !view.holds(it));
            views.push(view);
        }
        // They stand side by side.
        let tallest = views.iter().map(|it| it.height).fold(0.0, f64::max);
        views.iter_mut().for_each(|it| it.height = tallest);
        views
    }

    fn place(&self, east: f64, latitude: f64) -> Point {
        (
            WIDTH / 2.0 + self.scale * east.to_radians(),
            self.height / 2.0 - self.scale * (northing(latitude, self.stretch) - self.level),
        )
    }

    pub fn point(&self, at: Position) -> Point {
        self.place(east_of(self.meridian, at.longitude), at.latitude)
    }

    /// Whether the place is in view, clear of the edge.
    pub fn holds(&self, at: Position) -> bool {
        const EDGE: f64 = 8.0;
        let (x, y) = self.point(at);
        (EDGE..WIDTH - EDGE).contains(&x) && (EDGE..self.height - EDGE).contains(&y)
    }

    /// The top left corner and the size of another view within this one.
    pub fn frame_of(&self, other: &Self) -> (Point, Point) {
        let corner = |side: f64| {
            let east = east_of(self.meridian, other.meridian)
                + side * (WIDTH / 2.0 / other.scale).to_degrees();
            let level = other.level - side * other.height / 2.0 / other.scale;
            let latitude = libm::atan(libm::sinh(level * other.stretch)) / other.stretch;
            self.place(east, latitude.to_degrees())
        };
        let (start, end) = (corner(-1.0), corner(1.0));
        (start, (end.0 - start.0, end.1 - start.1))
    }

    /// The land, as the commands of a path.
    pub fn land(&self) -> String {
        let mut path = String::new();
        for ring in coasts() {
            for turn in [-360.0, 0.0, 360.0] {
                let mut points: Vec<(i32, i32)> = Vec::new();
                for at in &ring {
                    let (x, y) = self.place(at.longitude + turn - self.meridian, at.latitude);
                    // What lies outside is pressed onto the edge, which leaves the inside as it is.
                    let point = (x.clamp(-1.0, WIDTH + 1.0), y.clamp(-1.0, self.height + 1.0));
                    let point = (point.0.round() as i32, point.1.round() as i32);
                    match points[..] {
                        [.., last] if last == point => {}
                        [.., a, b]
                            if (a.0 == b.0 && b.0 == point.0) || (a.1 == b.1 && b.1 == point.1) =>
                        {
                            points.pop();
                            points.push(point);
                        }
                        _ => points.push(point),
                    }
                }
                if points.len() > 3 {
                    // Writing to a `String` cannot fail.
                    let _ = write!(path, "M{} {}l", points[0].0, points[0].1);
                    for pair in points.windows(2) {
                        let _ =
                            write!(path, "{} {} ", pair[1].0 - pair[0].0, pair[1].1 - pair[0].1);
                    }
                    path.push('z');
                }
            }
        }
        path
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(latitude: f64, longitude: f64) -> Position {
        Position {
            latitude,
            longitude,
        }
    }

    #[test]
    fn a_crowd_across_the_date_line_stays_together() {
        let crowd = [176.0, 178.0, 179.5, -179.0, -177.0, -175.0].map(|east| at(-17.0, east));
        let views = View::close_ups(&[&crowd[..], &[at(50.0, 8.0)]].concat());
        assert_eq!(views.len(), 1);
        assert!(crowd.iter().all(|&it| views[0].holds(it)) && !views[0].holds(at(50.0, 8.0)));
        assert!(crowd.map(|it| views[0].point(it).0).is_sorted());
    }
}
