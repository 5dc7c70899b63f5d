//! The order on the page: by country, then origin, then dates.

use std::collections::{BTreeMap, BTreeSet};

use maud::{Markup, html};
use volery_engine::Bits;

use super::figures::{counted, figure, name, share};
use super::quantity::Quantity;
use super::{Subject, firmness};
use crate::air::Study;
use crate::air::report::calendar;
use crate::air::study::countries::{airport_label, town};
use crate::air::study::order::{Chapter, Line};

/// A longer order starts folded on a screen. It always prints whole.
const MAX_UNFOLDED_LINES: usize = 40;
/// A longer calendar would crowd out the order.
const MAX_CALENDAR_DAYS: i64 = 70;

pub(super) fn section(
    subject: &Subject<'_>,
    study: &Study,
    chapters: &[Chapter<'_>],
) -> Option<Markup> {
    if chapters.is_empty() {
        return None;
    }
    let window = subject.calendar.window;
    let days = (window.last - window.first).num_days() + 1;
    let firm = firmness::firm(study);
    Some(html! {
        p {
            "Cancel these flights on the dates shown. All others operate."
            @if firm.is_some() { " A " span.firm {} " marks closures that " a href="#firmness" { "held up in every test" } "." }
        }
        (list(subject, chapters, firm.as_ref(), "whole-order"))
        @if !subject.case.background.monthly && (2..=MAX_CALENDAR_DAYS).contains(&days) {
            (calendar::html(subject.network, &study.chosen.timetable, "The share of each day's routes that are closed, and their number."))
        }
    })
}

/// `firm` closes the connections to mark. `id` is unique on the page.
pub(super) fn list(
    subject: &Subject<'_>,
    chapters: &[Chapter<'_>],
    firm: Option<&Bits>,
    id: &str,
) -> Markup {
    let lines: usize = chapters.iter().map(|it| it.lines.len()).sum();
    let folds = lines > MAX_UNFOLDED_LINES;
    let destinations = destination_names(subject);
    let code = |airport: u16| &subject.network.airport(airport).code;
    let entry = |line: &Line| {
        let codes: Vec<&str> = line
            .destinations
            .iter()
            .map(|&it| code(it).as_str())
            .collect();
        let is_firm = firm.is_some_and(|firm| line.closed.iter().all(|&it| !firm.get(it)));
        html! {
            li.firm[is_firm] data-to=(codes.join(",")) {
                @if line.destinations.is_empty() { "all routes" } @else { "to " }
                @for (at, destination) in line.destinations.iter().enumerate() {
                    @if at > 0 { ", " } (name(&destinations[destination]))
                }
                ": " (figure("dates", unbroken(&line.when.text(&subject.calendar))))
            }
        }
    };
    html! { div.order {
        @if folds { input.fold type="checkbox" id=(id); }
        div.chapters { @for chapter in chapters {
            div.chapter data-group={ "country:" (chapter.country.code) } {
                h3 {
                    (name(&chapter.country.name))
                    small {
                        (counted("routes closed", chapter.routes.len(), ["route", "routes"])) ", "
                        (share(Quantity::Passengers, &chapter.account)) " of its passengers"
                    }
                }
                @for lines in chapter.lines.chunk_by(|a, b| a.origin == b.origin) {
                    div.origin data-from=[lines[0].origin.map(code)] {
                        @match lines[0].origin {
                            None => b { "All airports" },
                            Some(origin) => @if chapter.country.known { b { (name(&airport_label(subject.case, origin))) } },
                        }
                        " " ul { @for line in lines { (entry(line)) " " } }
                    }
                }
            }
        } }
        @if folds { label for=(id) { "Show the whole list" } }
    } }
}

/// A line may break between ranges of dates, but not at a range's dash.
fn unbroken(dates: &str) -> Markup {
    html! { @for (at, range) in dates.split(", ").enumerate() {
        @if at > 0 { ", " }
        @if range.contains('–') { span { (range) } } @else { (range) }
    } }
}

/// A destination's town, with its code only where the town alone would not settle it.
fn destination_names(subject: &Subject<'_>) -> BTreeMap<u16, String> {
    let airports: BTreeSet<u16> = (subject.network.connections.iter())
        .map(|it| it.destination)
        .collect();
    let mut towns: BTreeMap<String, Vec<u16>> = BTreeMap::new();
    for airport in airports {
        towns
            .entry(town(subject.case, airport))
            .or_default()
            .push(airport);
    }
    let mut names = BTreeMap::new();
    for (town, airports) in towns {
        match airports[..] {
            [only] if !town.is_empty() => names.extend([(only, town)]),
            _ => names.extend(
                airports
                    .iter()
                    .map(|&it| (it, airport_label(subject.case, it))),
            ),
        }
    }
    names
}
