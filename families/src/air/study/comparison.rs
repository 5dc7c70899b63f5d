//! Two timetables for one scenario, side by side.

use std::fmt::Write;

use serde_json::{Map, Value, json};
use volery_display::text::{count, counted, list, printable};
use volery_engine::Bits;

use super::Costed;
use super::countries::airport_label;
use super::policies::breaches;
use crate::air::Case;
use crate::air::brief::quantity::{self, Quantity};
use crate::air::brief::{self, Subject};
use crate::air::report::percent;

/// The terminal lists this many routes for each timetable. The page and JSON have them all.
const MAX_LISTED_ROUTES: usize = 20;

/// Two timetables' figures, and the routes and dates on which they differ.
pub struct Comparison<'a> {
    pub(in crate::air) subject: Subject<'a>,
    pub(in crate::air) sides: [Side; 2],
}

pub(in crate::air) struct Side {
    pub name: String,
    pub costed: Costed,
    /// Closes what this side closes and the other keeps open.
    pub alone: Bits,
}

impl Side {
    pub fn closed_alone(&self) -> usize {
        self.alone.len() - self.alone.count_ones()
    }
}

impl<'a> Comparison<'a> {
    /// Scores both timetables, each under its name.
    ///
    /// # Panics
    /// If a timetable does not have one bit for each connection.
    pub fn new(case: &'a Case, timetables: [(impl Into<String>, Bits); 2]) -> Self {
        let [first, second] = [0, 1].map(|at| timetables[at].1.clone());
        let side = |(name, timetable): (_, Bits), other: &Bits| Side {
            name: printable(&Into::<String>::into(name)),
            alone: (timetable.iter().zip(other.iter()))
                .map(|(open, other_open)| open || !other_open)
                .collect(),
            costed: Costed::new(case, timetable),
        };
        let [a, b] = timetables;
        Self {
            subject: Subject::new(case),
            sides: [side(a, &second), side(b, &first)],
        }
    }

    /// The comparison for a terminal.
    pub fn text(&self) -> String {
        let Self { subject, sides } = self;
        let row = |title: &str, cell: &dyn Fn(&Side) -> String| {
            [title.to_owned(), cell(&sides[0]), cell(&sides[1])]
        };
        let mut rows = vec![row("", &|it| it.name.clone())];
        for &quantity in &subject.quantities {
            rows.push(row(quantity.loss_title(), &|Side { costed, .. }| {
                let share = percent(quantity.share(&costed.total));
                format!(
                    "{} ({share})",
                    quantity.text(quantity.of(&costed.total.lost))
                )
            }));
        }
        rows.push(row("Overall cost, in points", &|it| {
            quantity::points(it.costed.evaluation.fitness)
        }));
        let width = |at: usize| {
            rows.iter()
                .map(|it| it[at].chars().count())
                .max()
                .unwrap_or(0)
        };
        let [titles, left, right] = [0, 1, 2].map(width);

        let mut text = String::new();
        // Writing to a `String` cannot fail.
        if subject.network.synthetic {
            let _ = writeln!(text, "{}", brief::SYNTHETIC);
        }
        for [title, a, b] in &rows {
            let _ = writeln!(text, "{title:titles$}  {a:>left$}  {b:>right$}");
        }
        for side in sides {
            let breaches = breaches(&side.costed.evaluation);
            if !breaches.is_empty() {
                let _ = writeln!(
                    text,
                    "{} breaks the rules: it {}.",
                    side.name,
                    list(breaches)
                );
            }
        }
        if sides.iter().all(|it| it.closed_alone() == 0) {
            text += "\nThe plans are the same.\n";
        }
        for side in sides.iter().filter(|it| it.closed_alone() > 0) {
            let chapters = subject.chapters(&side.alone);
            let routes: Vec<_> = chapters.iter().flat_map(|it| &it.routes).collect();
            let _ = writeln!(
                text,
                "\nOnly {} closes {}, on {}:",
                side.name,
                counted(side.closed_alone(), "connection"),
                counted(routes.len(), "route")
            );
            for route in routes.iter().take(MAX_LISTED_ROUTES) {
                let [from, to] =
                    [route.origin, route.destination].map(|it| airport_label(subject.case, it));
                let when = route.when.text(&subject.calendar).replace('\u{a0}', " ");
                let _ = writeln!(text, "  {from} to {to}: {when}");
            }
            if let Some(more @ 1..) = routes.len().checked_sub(MAX_LISTED_ROUTES) {
                let _ = writeln!(text, "  and {} more", count(more as u64));
            }
        }
        text
    }

    /// One JSON object. `plans` has each timetable's figures, and what only it closes.
    pub fn json(&self) -> String {
        let object = json!({
            "scenario": self.subject.case.name,
            "synthetic": self.subject.network.synthetic,
            "connections": self.subject.network.connections.len(),
            "differing": self.sides.iter().map(Side::closed_alone).sum::<usize>(),
            "plans": self.sides.each_ref().map(|it| self.side_json(it)),
        });
        format!("{object:#}\n")
    }

    fn side_json(&self, side: &Side) -> Value {
        let (
            subject,
            Costed {
                evaluation, total, ..
            },
        ) = (&self.subject, &side.costed);
        let mut object = Map::new();
        let mut put = |key: &str, value| object.insert(key.to_owned(), value);
        put("name", json!(side.name));
        put("risk", json!(evaluation.risk));
        for (objective, value) in evaluation.objectives.iter() {
            let known = !subject.case.unknown.contains(&objective);
            put(objective.name(), json!(known.then_some(value)));
        }
        put("fitness", json!(evaluation.fitness));
        put("feasible", json!(evaluation.feasible()));
        let lost = |it: &Quantity| (it.key().to_owned(), json!(it.of(&total.lost)));
        put(
            "on_closed_flights",
            Value::Object(subject.quantities.iter().map(lost).collect()),
        );
        let chapters = subject.chapters(&side.alone);
        let routes = chapters.iter().flat_map(|it| &it.routes).map(|route| {
            let closed = route.connections.iter().filter(|&&it| !side.alone.get(it));
            let dates = closed.map(|&it| subject.network.connections[it].date.to_string());
            json!({
                "origin": subject.network.airport(route.origin).code,
                "destination": subject.network.airport(route.destination).code,
                "dates": dates.collect::<Vec<_>>(),
            })
        });
        put("closed_only_here", routes.collect());
        Value::Object(object)
    }

    /// The comparison as one self-contained page.
    pub fn html(&self) -> String {
        brief::comparison::page(self)
    }
}
