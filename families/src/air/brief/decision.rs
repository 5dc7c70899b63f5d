//! The opening: what to close and when, what that averts, and what it costs.

use std::collections::BTreeSet;
use std::fmt::Write;

use maud::{Markup, html};
use volery_display::text::{self, list};
use volery_engine::Bits;

use super::figures::{all, count, country, figure, listed, lost, overall_change, share};
use super::quantity::{self, Quantity};
use super::{SYNTHETIC, Subject, map};
use crate::air::report::percent;
use crate::air::study::order::{Chapter, When};
use crate::air::study::policies::breaches;
use crate::air::study::questions::ranking;
use crate::air::{Case, Study};

const MAX_NAMED_COUNTRIES: usize = 3;
/// A smaller gap than this is rounding.
const MIN_GAP: f64 = 1e-9;

struct Routes {
    all: usize,
    /// On some date.
    closed: usize,
    throughout: usize,
}

impl Routes {
    fn new(subject: &Subject<'_>, chapters: &[Chapter<'_>]) -> Self {
        let ends = (subject.network.connections.iter()).map(|it| (it.origin, it.destination));
        let closed = || chapters.iter().flat_map(|it| &it.routes);
        Self {
            all: ends.collect::<BTreeSet<_>>().len(),
            closed: closed().count(),
            throughout: closed().filter(|it| it.when == When::Throughout).count(),
        }
    }

    fn noun(&self) -> &'static str {
        if self.all == 1 { "route" } else { "routes" }
    }

    /// What stands before the window's dates.
    fn extent(&self) -> &'static str {
        if self.throughout == self.closed {
            "for all of"
        } else {
            "for part or all of"
        }
    }
}

pub(super) fn section(subject: &Subject<'_>, study: &Study, chapters: &[Chapter<'_>]) -> Markup {
    let (routes, total) = (Routes::new(subject, chapters), &study.chosen.total);
    let breaches = breaches(&study.chosen.evaluation);
    let meaning = |quantity| match quantity {
        Quantity::Passengers => "passengers lose their flight",
        Quantity::Spending => "lost in visitor spending",
        _ => "lost in airport fees",
    };
    html! {
        section #decision {
            @if !breaches.is_empty() {
                p.warning { "Do not act on this plan. It " (list(breaches)) "." }
            }
            @if routes.closed == 0 {
                h1 { "Keep every route open" }
                p.lede {
                    @if total.all.risk > 0.0 { "This plan closes nothing, so it averts no infections." }
                    @else { "By the figures given, these flights bring no infections." }
                }
            } @else {
                h1 {
                    "Close " (count("routes closed", routes.closed)) " of " (count("routes all", routes.all))
                    " " (routes.noun()) " " (routes.extent()) " " (figure("window", subject.calendar.window.in_full()))
                }
                (lede(subject, study, chapters, &routes))
            }
            div.cards {
                div.gain {
                    b { (lost(Quantity::Infections, total)) } "infections averted (estimate)"
                    small { (share(Quantity::Infections, total)) " of " (all(Quantity::Infections, total)) }
                }
                @for quantity in subject.costs() { div {
                    b { (lost(quantity, total)) } (meaning(quantity))
                    small { (share(quantity, total)) " of " (all(quantity, total)) }
                } }
            }
            p.note {
                @if subject.money().is_some() { "Money is in the currency of the flight data." }
                @else { "The flight data has no figures for money, so costs are counted in passengers." }
            }
            (proof(subject, study))
            (map::html(subject, &study.chosen.timetable))
        }
    }
}

fn lede(subject: &Subject<'_>, study: &Study, chapters: &[Chapter<'_>], routes: &Routes) -> Markup {
    let total = &study.chosen.total;
    let leading =
        (chapters.iter().take(MAX_NAMED_COUNTRIES)).filter(|it| it.account.lost.risk > 0.0);
    let leading = leading.map(|it| html! {
        span data-group={ "country:" (it.country.code) } {
            (country(it.country)) " (" (figure("part infections", percent(it.account.lost.risk / total.lost.risk))) ")"
        }
    });
    html! {
        p.lede {
            @if total.lost.risk > 0.0 {
                "This cuts the infections that arrive by air by an estimated " b { (share(Quantity::Infections, total)) }
                ". The largest parts of that gain are on flights from " (listed(leading)) ". "
            }
            @if subject.has(Quantity::Flights) {
                "The plan cancels " (lost(Quantity::Flights, total)) " of " (all(Quantity::Flights, total)) " flights. "
            }
            @if routes.throughout < routes.closed {
                "It closes " (count("routes throughout", routes.throughout)) " of the routes throughout, and "
                (count("routes partly", routes.closed - routes.throughout)) " on certain dates."
            }
        }
    }
}

fn proof(subject: &Subject<'_>, study: &Study) -> Markup {
    if study.chosen.evaluation.fitness <= 0.0 {
        return html! {};
    }
    let ranking = ranking(&subject.case.scenario.weights);
    let (losses, spreads) = (
        ranking.iter().any(|it| !it.is_spread()),
        ranking.iter().any(|it| it.is_spread()),
    );
    html! {
        p.proof {
            @match study.gap() {
                Some(..MIN_GAP) => b { "It is proven that no plan that makes this cut and meets these rules has a lower overall cost." },
                Some(gap) => b {
                    "It is proven that no plan that makes this cut and meets these rules can lower the overall cost by more than "
                    (figure("gap", quantity::gap(gap))) "." },
                None => b { "No proof was worked out of how close this plan is to the cheapest." },
            }
            @if let Some(improved) = &study.improved {
                span data-plan="improved" {
                    " A short search found a plan whose overall cost is " (overall_change(improved, &study.chosen))
                    ", so search for longer before you act."
                }
            }
            " The overall cost is one score for "
            (match (losses, spreads) {
                (true, true) => "the losses and for how unevenly they fall",
                (true, false) => "the losses",
                _ => "how unevenly the losses fall",
            })
            ", weighted by " a href="#assumptions" { "the priorities given" } "."
        }
    }
}

/// Such as "Close 3 of 8 routes for all of May 2021".
pub(in crate::air) fn decision(subject: &Subject<'_>, timetable: &Bits) -> String {
    let routes = Routes::new(subject, &subject.chapters(timetable));
    let window = subject.calendar.window.in_full();
    match routes.closed {
        0 => format!("Keep every route open, {window}"),
        closed => format!(
            "Close {} of {} {} {window}",
            text::count(closed as u64),
            text::counted(routes.all, "route"),
            routes.extent()
        ),
    }
}

/// The opening as plain lines.
pub(in crate::air) fn headline(study: &Study, case: &Case) -> String {
    let (subject, total) = (Subject::new(case), &study.chosen.total);
    let breaches = breaches(&study.chosen.evaluation);
    let mut lines = String::new();
    // Writing to a `String` cannot fail.
    if !breaches.is_empty() {
        let _ = writeln!(lines, "Do not act on this plan. It {}.", list(breaches));
    }
    let _ = writeln!(lines, "{}.", decision(&subject, &study.chosen.timetable));
    for &quantity in &subject.quantities {
        let [lost, all] = [&total.lost, &total.all].map(|it| quantity.text(quantity.of(it)));
        let (title, share) = (quantity.loss_title(), percent(quantity.share(total)));
        let _ = writeln!(lines, "  {title}: {lost} of {all} ({share})");
    }
    if subject.network.synthetic {
        let _ = writeln!(lines, "{SYNTHETIC}");
    }
    lines
}
