//! Two maps of a timetable: the routes that it keeps, and those that it closes.

use std::collections::BTreeMap;
use std::fmt::Write;

use maud::{Markup, html};
use volery_engine::Bits;
use volery_engine::air::{Network, Position};

use super::globe::{Globe, Point, RADIUS};
use super::losses::{Account, Amounts};
use super::percent;
use volery_display::text::{count, counted, printable};

const STYLE: &str = include_str!("map.css");

/// The width and the height of one map with its title.
const SIZE: (f64, f64) = (2.0 * RADIUS + 10.0, 2.0 * RADIUS + 40.0);
const MAX_ROUTES: usize = 1_000;
const MAX_AIRPORTS: usize = 120;
const MAX_LABELS: usize = 22;
const LINE_WIDTHS: [f64; 5] = [0.35, 0.7, 1.2, 1.9, 2.8];

pub(super) struct Map {
    /// The kept routes, then the closed ones. The first defines the land for both.
    panels: [Markup; 2],
    caption: String,
}

/// The part of an account that a panel shows.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Kept,
    Closed,
}

impl Side {
    fn of(self, account: &Account, quantity: fn(&Amounts) -> f64) -> f64 {
        let lost = quantity(&account.lost);
        if self == Self::Closed {
            lost
        } else {
            quantity(&account.all) - lost
        }
    }
}

struct Drawing<'a> {
    network: &'a Network,
    points: Vec<Option<Point>>,
    routes: BTreeMap<(u16, u16), Account>,
    /// The most passengers first.
    airports: Vec<(u16, Account)>,
}

/// `None` if no route has both its ends' positions. `number` makes the page's ids unique.
pub(super) fn draw(network: &Network, timetable: &Bits, number: usize) -> Option<Map> {
    let mut routes: BTreeMap<(u16, u16), Account> = BTreeMap::new();
    let mut airports: Vec<(u16, Account)> = (0..)
        .zip(vec![Account::default(); network.airports.len()])
        .collect();
    for (connection, open) in network.connections.iter().zip(timetable.iter()) {
        let amounts = Amounts::of(connection);
        routes
            .entry((connection.origin, connection.destination))
            .or_default()
            .add(amounts, open);
        for end in [connection.origin, connection.destination] {
            airports[usize::from(end)].1.add(amounts, open);
        }
    }
    airports.sort_by(|a, b| b.1.all.passengers.total_cmp(&a.1.all.passengers));
    let position = |airport: u16| network.airport(airport).position;
    let ends: Vec<Position> = routes
        .keys()
        .filter_map(|&(from, to)| position(from).and(position(to)))
        .collect();
    let known: Vec<Position> = network
        .airports
        .iter()
        .filter_map(|airport| airport.position)
        .collect();
    let globe = Globe::new(&ends, &known).filter(|_| !ends.is_empty())?;

    let mut caption = "A route that is closed on some days is on both maps. Thicker lines carry more passengers. \
        Directions from the centre are true, and distances shrink towards the rim."
        .to_owned();
    if ends.len() < routes.len() {
        caption += &format!(
            " Left out for lack of a position: {}.",
            counted(routes.len() - ends.len(), "route")
        );
    }
    if ends.len() > MAX_ROUTES {
        caption += &format!(
            " Each map has at most its {} busiest routes.",
            count(MAX_ROUTES as u64)
        );
    }
    caption += " Coasts: Natural Earth.";
    let points = network
        .airports
        .iter()
        .map(|airport| airport.position.map(|at| globe.point(at)))
        .collect();
    let drawing = Drawing {
        network,
        points,
        routes,
        airports,
    };
    let id = format!("land-{number}");
    let panels = [
        drawing.panel(Side::Kept, html! { path.land id=(id) d=(globe.land()) {} }),
        drawing.panel(Side::Closed, html! { use href={ "#" (id) } {} }),
    ];
    Some(Map { panels, caption })
}

impl Drawing<'_> {
    fn panel(&self, side: Side, land: Markup) -> Markup {
        let total = |quantity| {
            self.routes
                .values()
                .map(|route| side.of(route, quantity))
                .sum::<f64>()
                .round()
        };
        let (class, name) = if side == Side::Kept {
            ("kept", "Kept")
        } else {
            ("closed", "Closed")
        };
        let connections = counted(
            total(|it| it.connections) as usize,
            if self.network.synthetic {
                "synthetic connection"
            } else {
                "connection"
            },
        );
        html! {
            g class=(class) transform={ "translate(" (SIZE.0 / 2.0) " " (SIZE.1 - RADIUS - 5.0) ")" } {
                text.title y=(-RADIUS - 15.0) { (name) ": " (connections) ", " (count(total(|it| it.passengers) as u64)) " passengers" }
                circle.sea r=(RADIUS) {}
                (land)
                (self.lines(side))
                (self.dots(side))
                (self.labels())
            }
        }
    }

    fn lines(&self, side: Side) -> Markup {
        let shown = self
            .routes
            .iter()
            .filter(|(_, route)| side.of(route, |it| it.connections) > 0.0);
        let mut lines: Vec<(f64, Point, Point)> = shown
            .filter_map(|(&(from, to), route)| {
                Some((
                    side.of(route, |it| it.passengers),
                    self.points[usize::from(from)]?,
                    self.points[usize::from(to)]?,
                ))
            })
            .collect();
        lines.sort_by(|a, b| b.0.total_cmp(&a.0));
        let busiest = self
            .routes
            .values()
            .map(|route| route.all.passengers)
            .fold(1.0, f64::max);
        let mut by_width = LINE_WIDTHS.map(|_| String::new());
        for &(passengers, from, to) in lines.iter().take(MAX_ROUTES) {
            let width = ((passengers / busiest).sqrt() * LINE_WIDTHS.len() as f64) as usize;
            let (x, y) = (to.0.round() - from.0.round(), to.1.round() - from.1.round());
            // A slight bow keeps apart the routes that run the same way. Writing to a `String` cannot fail.
            let bow = (x / 2.0 - y / 10.0, y / 2.0 + x / 10.0);
            let path = &mut by_width[width.min(LINE_WIDTHS.len() - 1)];
            let _ = write!(
                path,
                "M{} {}q{:.0} {:.0} {x} {y}",
                from.0.round(),
                from.1.round(),
                bow.0,
                bow.1
            );
        }
        html! { @for (path, width) in by_width.iter().zip(LINE_WIDTHS) { path.route stroke-width=(width) stroke-opacity=(format!("{:.2}", 0.22 + 0.16 * width)) d=(path) {} } }
    }

    fn located(&self) -> impl Iterator<Item = (u16, Point, &Account)> {
        self.airports.iter().filter_map(|(index, account)| {
            Some((*index, self.points[usize::from(*index)]?, account))
        })
    }

    fn dots(&self, side: Side) -> Markup {
        let busiest = self.airports[0].1.all.passengers.max(1.0);
        html! {
            @for (index, (x, y), account) in self.located().filter(|it| side.of(it.2, |it| it.connections) > 0.0).take(MAX_AIRPORTS) {
                @let airport = self.network.airport(index);
                @let radius = 1.2 + 6.0 * (side.of(account, |it| it.passengers).max(0.0) / busiest).sqrt();
                circle cx=(x.round()) cy=(y.round()) r=(format!("{radius:.1}")) {
                    title { (printable(format!("{} {}", airport.code, airport.name).trim_end())) ": " (percent(account.loss(|it| it.passengers))) " of passengers lost" }
                }
            }
        }
    }

    /// The busiest airports that leave each other room.
    fn labels(&self) -> Markup {
        let mut placed: Vec<(u16, Point)> = Vec::new();
        for (index, (x, y), _) in self.located() {
            let is_clear = placed
                .iter()
                .all(|(_, other)| (other.0 - x).abs() > 44.0 || (other.1 - y).abs() > 26.0);
            if is_clear && placed.len() < MAX_LABELS {
                placed.push((index, (x, y)));
            }
        }
        html! { @for (index, (x, y)) in placed { text x=(x.round()) y=(y.round() - 7.0) { (printable(&self.network.airport(index).code)) } } }
    }
}

impl Map {
    pub fn html(&self) -> Markup {
        let labels = ["Map of the routes kept", "Map of the routes closed"];
        html! {
            figure {
                div.maps { @for (panel, label) in self.panels.iter().zip(labels) {
                    svg.map viewBox={ "0 0 " (SIZE.0) " " (SIZE.1) } role="img" aria-label=(label) { (panel) }
                } }
                figcaption { (self.caption) }
            }
        }
    }

    /// Both maps as one file.
    pub fn standalone(&self) -> String {
        let (width, height) = (2.0 * SIZE.0, SIZE.1);
        let svg = html! {
            svg.map xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) } {
                desc { (self.caption) }
                style { (STYLE) }
                rect width="100%" height="100%" fill="#fff" {}
                (self.panels[0])
                g transform={ "translate(" (SIZE.0) ")" } { (self.panels[1]) }
            }
        };
        svg.into_string() + "\n"
    }
}
