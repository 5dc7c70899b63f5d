//! Where the closed flights come from: a circle for each origin, with its closed share as a slice.
//!
//! Lines for routes would hide each other just where most of them are.

use std::f64::consts::TAU;

use maud::{Markup, html};
use volery_display::figure::labels::text_width;
use volery_display::text::printable;
use volery_engine::Bits;
use volery_engine::air::Position;

use super::Subject;
use super::figures::counted;
use super::quantity::Quantity;
use super::view::{View, WIDTH};
use crate::air::report::globe::Point;
use crate::air::report::losses::{Account, Amounts};
use crate::air::study::countries::town;

const MAX_CIRCLES: usize = 400;
/// In a close-up, and on the map of the world.
const MAX_RADII: [f64; 2] = [24.0, 14.0];
const MIN_RADIUS: f64 = 2.5;
const MAX_CORNER_LABELS: usize = 4;
const MAX_LABEL_LENGTH: usize = 18;
/// Airports of one country that are nearer than this share a circle: in a close-up, and on the
/// map of the world.
const MIN_DISTANCES: [f64; 2] = [15.0, 22.0];
/// A class, its font size in the map's units as the style sheet has it, and the most labels. A
/// phone halves the map, so it gets its own labels, twice as large.
const LETTERINGS: [(&str, f64, usize); 2] = [("wide", 11.5, 34), ("narrow", 22.0, 14)];

/// Where a label may stand, as steps right and down, the clearest first.
#[rustfmt::skip]
const SIDES: [Point; 8] = [
    (1.0, 0.0), (-1.0, 0.0), (0.0, -1.0), (0.0, 1.0),
    (1.0, -1.0), (-1.0, -1.0), (1.0, 1.0), (-1.0, 1.0),
];

struct Origin {
    airport: u16,
    position: Position,
    account: Account,
}

struct Circle {
    /// Its busiest airport.
    airport: u16,
    centre: Point,
    radius: f64,
    account: Account,
}

/// Left, top, right and bottom.
type Area = [f64; 4];

/// The size of what two areas share.
fn overlap(a: Area, b: Area) -> f64 {
    let shared = |axis: usize| (a[axis + 2].min(b[axis + 2]) - a[axis].max(b[axis])).max(0.0);
    shared(0) * shared(1)
}

impl Circle {
    /// A square of about its size.
    fn core(&self) -> Area {
        let ((x, y), reach) = (self.centre, 0.85 * self.radius);
        [x - reach, y - reach, x + reach, y + reach]
    }
}

/// Nothing if no origin has a position.
pub(super) fn html(subject: &Subject<'_>, timetable: &Bits) -> Markup {
    let network = subject.network;
    let mut accounts = vec![Account::default(); network.airports.len()];
    for (connection, open) in network.connections.iter().zip(timetable.iter()) {
        accounts[usize::from(connection.origin)].add(Amounts::of(connection), open);
    }
    let used = || (0..).zip(&accounts).filter(|it| it.1.all.connections > 0.0);
    let located = used().filter_map(|(airport, &account)| {
        let position = network.airport(airport).position?;
        Some(Origin {
            airport,
            position,
            account,
        })
    });
    let mut origins: Vec<_> = located.collect();
    if origins.is_empty() {
        return html! {};
    }
    origins.sort_by(|a, b| {
        b.account
            .all
            .passengers
            .total_cmp(&a.account.all.passengers)
    });
    let unplaced = used().count() - origins.len();
    let positions: Vec<_> = origins.iter().map(|it| it.position).collect();

    let mut views = View::close_ups(&positions);
    let close_ups = views.len();
    if positions
        .iter()
        .any(|&at| !views.iter().any(|it| it.holds(at)))
    {
        views.push(View::world(&positions));
    }
    let mut panels: Vec<Vec<Circle>> = views.iter().map(|_| Vec::new()).collect();
    for origin in &origins {
        let at = (views[..close_ups]
            .iter()
            .position(|it| it.holds(origin.position)))
        .unwrap_or(close_ups);
        gather(
            subject,
            &mut panels[at],
            origin,
            views[at].point(origin.position),
            MIN_DISTANCES[usize::from(at == close_ups)],
        );
    }
    for (at, circles) in panels.iter_mut().enumerate() {
        circles.truncate(MAX_CIRCLES);
        let busiest = (circles.iter().map(|it| it.account.all.passengers)).fold(1.0, f64::max);
        let largest = MAX_RADII[usize::from(at == close_ups)];
        for circle in circles.iter_mut() {
            circle.radius =
                (largest * (circle.account.all.passengers / busiest).sqrt()).max(MIN_RADIUS);
        }
        circles.sort_by(|a, b| b.radius.total_cmp(&a.radius));
    }
    html! { figure.maps.many[views.len() > 2] {
        figcaption {
            b { "Where the flights come from. " }
            "On each map, larger circles have more passengers, whose flights are " span.key.closed { "closed" } " or " span.key.kept { "open" } "."
        }
        @for (at, (view, circles)) in views.iter().zip(&panels).enumerate() {
            svg.map viewBox={ "0 0 " (WIDTH) " " (view.height) } role="img" aria-label="Map of the origins, with the share of each that is closed" {
                path.land d=(view.land()) {}
                @if at == close_ups { @for close_up in &views[..close_ups] {
                    @let ((x, y), (width, height)) = view.frame_of(close_up);
                    rect.inset x=(x.round()) y=(y.round()) width=(width.round()) height=(height.round()) {}
                } }
                @for circle in circles { (pie(circle)) }
                @for (class, size, most) in LETTERINGS { g class=(class) { (labels(subject, view, circles, size, most)) } }
            }
        }
        p.note {
            "Neighbouring airports share a circle. "
            @if close_ups > 0 && views.len() > close_ups { "What lies within a frame is shown in close-up above. " }
            @if panels.iter().any(|it| it.len() == MAX_CIRCLES) { "The smallest origins are left out. " }
            @if unplaced > 0 { "Left out for lack of a position: " (counted("unplaced", unplaced, ["origin", "origins"])) ". " }
            "Coasts: Natural Earth."
        }
    } }
}

fn gather(
    subject: &Subject<'_>,
    circles: &mut Vec<Circle>,
    origin: &Origin,
    centre: Point,
    reach: f64,
) {
    let country = |airport| subject.countries.of(airport);
    let city = |airport| {
        (subject.case.background.places.get(usize::from(airport)))
            .map(|it| &it.city)
            .filter(|it| !it.is_empty())
    };
    let neighbour = circles.iter_mut().take(MAX_CIRCLES).find(|it| {
        // One city's airports may lie further apart.
        let same_city = city(it.airport).is_some() && city(it.airport) == city(origin.airport);
        let reach = if same_city { 2.0 * reach } else { reach };
        country(it.airport) == country(origin.airport)
            && libm::hypot(it.centre.0 - centre.0, it.centre.1 - centre.1) < reach
    });
    match neighbour {
        Some(circle) => circle.account.merge(&origin.account),
        None => circles.push(Circle {
            airport: origin.airport,
            centre,
            radius: 0.0,
            account: origin.account,
        }),
    }
}

fn pie(
    &Circle {
        centre: (x, y),
        radius,
        ref account,
        ..
    }: &Circle,
) -> Markup {
    let closed = Quantity::Passengers.share(account);
    let is_whole = closed > 0.995;
    let (across, up) = (
        radius * libm::sin(TAU * closed),
        radius * libm::cos(TAU * closed),
    );
    let slice = format!(
        "M{x:.1} {y:.1}v-{radius:.1}A{radius:.1} {radius:.1} 0 {} 1 {:.1} {:.1}z",
        u8::from(closed > 0.5),
        x + across,
        y - up
    );
    html! {
        circle class=(if is_whole { "closed" } else { "kept" }) cx=(format!("{x:.1}")) cy=(format!("{y:.1}")) r=(format!("{radius:.1}")) {}
        @if closed > 0.0 && !is_whole { path.closed d=(slice) {} }
    }
}

/// The largest circles' names, each on a side where it covers no other name, and little of the
/// other circles.
fn labels(
    subject: &Subject<'_>,
    view: &View,
    circles: &[Circle],
    size: f64,
    most: usize,
) -> Markup {
    let mut placed: Vec<(Area, f64, String)> = Vec::new();
    for (rank, circle) in circles.iter().take(3 * most).enumerate() {
        let label = match town(subject.case, circle.airport) {
            town if (1..=MAX_LABEL_LENGTH).contains(&town.chars().count()) => town,
            _ => printable(&subject.network.airport(circle.airport).code),
        };
        // `text_width` is for the widest font, at 13 px. The map's font is narrower.
        let (across, up) = (0.45 * text_width(&label) * size / 13.0, 0.58 * size);
        let area = |(right, down): Point| {
            let gap = (circle.radius + 1.5) / libm::hypot(right, down);
            let x = circle.centre.0 + right * (gap + across);
            let y = circle.centre.1 + down * (gap + up);
            [x - across, y - up, x + across, y + up]
        };
        // A name at a corner is easily taken for a neighbour's, so only the largest risk that.
        let sides = if rank < MAX_CORNER_LABELS {
            SIDES.len()
        } else {
            4
        };
        let best = (SIDES
            .into_iter()
            .take(sides)
            .map(|side| (area(side), side.0)))
        .filter(|(it, _)| it[0] > 0.0 && it[1] > 0.0 && it[2] < WIDTH && it[3] < view.height)
        .filter(|it| !placed.iter().any(|other| overlap(it.0, other.0) > 0.0))
        .map(|it| {
            (
                circles
                    .iter()
                    .map(|other| overlap(it.0, other.core()))
                    .sum::<f64>(),
                it,
            )
        })
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .filter(|it| it.0 < 0.6 * circle.radius * circle.radius);
        if let Some((_, (area, right))) = best.filter(|_| placed.len() < most) {
            placed.push((area, right, label));
        }
    }
    html! { @for ([left, top, right, bottom], side, label) in placed {
        @let (anchor, x) = match side {
            0.0 => ("middle", (left + right) / 2.0),
            1.0 => ("start", left),
            _ => ("end", right),
        };
        text data-name text-anchor=(anchor) x=(x.round()) y=(((top + bottom) / 2.0 + 0.35 * size).round()) { (label) }
    } }
}
