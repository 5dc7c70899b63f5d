//! A round map centred on the destinations, with the coasts.
//!
//! Directions from the centre are true, and distances shrink towards the rim. That gives most of
//! the room to the many short routes and still shows the longest.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;

use volery_engine::air::Position;

const COASTS: &str = include_str!("coasts.txt");
const COAST_STEPS_PER_DEGREE: f64 = 20.0;

/// The map's radius in pixels.
pub(super) const RADIUS: f64 = 255.0;

/// Pixels right of and below the centre.
pub(in crate::air) type Point = (f64, f64);

pub(super) struct Globe {
    centre: Position,
    /// The angle from the centre at which the scale has about halved.
    focus: f64,
    /// The angle at the rim.
    rim: f64,
}

impl Globe {
    /// A map about the mean of `destinations` that holds all `airports`.
    pub fn new(destinations: &[Position], airports: &[Position]) -> Option<Self> {
        let mut sum = [0.0; 3];
        for at in destinations {
            let (north, east) = (at.latitude.to_radians(), at.longitude.to_radians());
            let direction = [
                libm::cos(north) * libm::cos(east),
                libm::cos(north) * libm::sin(east),
                libm::sin(north),
            ];
            sum = [0, 1, 2].map(|axis| sum[axis] + direction[axis]);
        }
        let centre = Position {
            latitude: libm::atan2(sum[2], libm::hypot(sum[0], sum[1])).to_degrees(),
            longitude: libm::atan2(sum[1], sum[0]).to_degrees(),
        };
        let mut angles: Vec<f64> = airports.iter().map(|&at| centre.angle_to(at)).collect();
        angles.sort_by(f64::total_cmp);
        let rim = (1.25 * angles.last()?).clamp(0.1, 0.98 * PI);
        Some(Self {
            centre,
            focus: (0.9 * angles[angles.len() / 2]).max(0.05),
            rim,
        })
    }

    /// The distance in pixels, which is the radius for all that lies beyond the rim, and the bearing.
    fn polar(&self, at: Position) -> (f64, f64) {
        let shrunk = |angle: f64| libm::atan(angle / self.focus) + 0.06 * angle / self.focus;
        let (from, to) = (self.centre.latitude.to_radians(), at.latitude.to_radians());
        let east = (at.longitude - self.centre.longitude).to_radians();
        let north =
            libm::cos(from) * libm::sin(to) - libm::sin(from) * libm::cos(to) * libm::cos(east);
        let distance = RADIUS * (shrunk(self.centre.angle_to(at)) / shrunk(self.rim)).min(1.0);
        (
            distance,
            libm::atan2(libm::sin(east) * libm::cos(to), north),
        )
    }

    pub fn point(&self, at: Position) -> Point {
        cartesian(self.polar(at))
    }

    /// The land, as the commands of a path that is filled by the even-odd rule.
    pub fn land(&self) -> String {
        let mut path = String::new();
        for ring in coasts() {
            let points = self.outline(&ring);
            let edges = points.iter().zip(points.iter().cycle().skip(1));
            let area: f64 = edges.map(|(a, b)| (b.0 * a.1 - a.0 * b.1) / 2.0).sum();
            if area.abs() < 2.0 {
                continue;
            }
            // Writing to a `String` cannot fail.
            let _ = write!(path, "M{} {}l", points[0].0, points[0].1);
            for pair in points.windows(2) {
                let _ = write!(path, "{} {} ", pair[1].0 - pair[0].0, pair[1].1 - pair[0].1);
            }
            path.push('z');
            // Land around the far side of the Earth comes out inside out.
            if area < -RADIUS * RADIUS {
                let _ = write!(
                    path,
                    "M-{RADIUS} 0a{RADIUS} {RADIUS} 0 1 0 {0} 0a{RADIUS} {RADIUS} 0 1 0 -{0} 0z",
                    2.0 * RADIUS
                );
            }
        }
        path
    }

    /// One ring, to the nearest half pixel. Where it leaves the map it follows the rim.
    fn outline(&self, ring: &[Position]) -> Vec<Point> {
        const RIM_STEP: f64 = 0.05;
        let corners: Vec<(f64, f64)> = ring.iter().map(|&at| self.polar(at)).collect();
        let mut points: Vec<Point> = Vec::new();
        for (&(distance, bearing), next) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let turn = (next.1 - bearing + PI).rem_euclid(TAU) - PI;
            let parts = if distance == RADIUS {
                (turn.abs() / RIM_STEP).ceil().max(1.0)
            } else {
                1.0
            };
            for part in 0..parts as u32 {
                let (x, y) = cartesian((distance, bearing + turn * f64::from(part) / parts));
                if points
                    .last()
                    .is_none_or(|last| libm::hypot(x - last.0, y - last.1) > 1.8)
                {
                    points.push(((2.0 * x).round() / 2.0, (2.0 * y).round() / 2.0));
                }
            }
        }
        points
    }
}

/// The outlines of the land, each anticlockwise.
pub(in crate::air) fn coasts() -> impl Iterator<Item = Vec<Position>> {
    let ring = |line: &str| {
        let steps: Vec<f64> = line
            .split(' ')
            .filter_map(|step| step.parse().ok())
            .collect();
        let mut at = Position {
            latitude: 0.0,
            longitude: 0.0,
        };
        let corners = steps.chunks_exact(2).map(|step| {
            at.longitude += step[0] / COAST_STEPS_PER_DEGREE;
            at.latitude += step[1] / COAST_STEPS_PER_DEGREE;
            at
        });
        corners.collect()
    };
    COASTS
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(ring)
}

fn cartesian((distance, bearing): (f64, f64)) -> Point {
    (
        distance * libm::sin(bearing),
        -distance * libm::cos(bearing),
    )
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
    fn north_is_up_and_east_is_right_across_the_date_line() {
        let airports = [at(10.0, 179.0), at(0.0, -160.0), at(0.0, 179.0)];
        let globe = Globe::new(&airports[2..], &airports).unwrap();
        let [north, east, centre] = airports.map(|it| globe.point(it));
        assert!(north.0.abs() < 1e-6 && north.1 < -50.0);
        assert!(east.1.abs() < 1e-6 && east.0 > -north.1 && east.0 < RADIUS);
        assert!(libm::hypot(centre.0, centre.1) < 1e-3);
    }

    #[test]
    fn only_land_around_the_antipode_is_turned_inside_out() {
        let land = |home: Position| {
            Globe::new(&[home], &[home, at(0.0, 0.0), at(50.0, 8.0)])
                .unwrap()
                .land()
        };
        // Buenos Aires lies opposite China, and Sydney opposite the Atlantic.
        assert!(land(at(-34.0, -64.0)).contains('a'));
        assert!(!land(at(-33.9, 151.2)).contains('a'));
    }
}
