//! The page that sets two timetables side by side.

use maud::html;
use volery_display::text::list;

use super::figures::{count, counted, figure, lost, name, points, price, share};
use super::{concern, frame, order};
use crate::air::report::percent;
use crate::air::study::Comparison;
use crate::air::study::policies::breaches;
use crate::air::study::questions::ranking;

/// What the page's attributes call the two timetables.
const KEYS: [&str; 2] = ["first", "second"];

pub(in crate::air) fn page(Comparison { subject, sides }: &Comparison<'_>) -> String {
    let scenario = &subject.case.scenario;
    let keyed = || KEYS.into_iter().zip(sides);
    let differing: usize = sides.iter().map(|it| it.closed_alone()).sum();
    let spreads = ranking(&scenario.weights)
        .into_iter()
        .filter(|it| it.is_spread());
    let body = html! {
        section #decision {
            h1 { (name(&sides[0].name)) " against " (name(&sides[1].name)) }
            p.lede {
                @if differing == 0 { "The plans are the same." } @else {
                    "Counting each route on each date, the plans differ in " b { (count("differing", differing)) }
                    " of " (counted("connections", subject.network.connections.len(), ["decision", "decisions"])) "."
                }
            }
            @for side in sides {
                @let breaches = breaches(&side.costed.evaluation);
                @if !breaches.is_empty() { p.warning { (name(&side.name)) " breaks the rules: it " (list(breaches)) "." } }
            }
            table.sides {
                thead { tr { td {} @for side in sides { th { (name(&side.name)) } } } }
                tbody {
                    @for &quantity in &subject.quantities { tr {
                        th scope="row" { (quantity.loss_title()) }
                        @for (key, side) in keyed() { td data-plan=(key) {
                            (lost(quantity, &side.costed.total)) " " small { (share(quantity, &side.costed.total)) }
                        } }
                    } }
                    @for quantity in subject.main_costs() { tr {
                        th scope="row" { (quantity.loss_title()) " for each infection averted" }
                        @for (key, side) in keyed() { td data-plan=(key) { (price(quantity, &side.costed.total)) } }
                    } }
                    @for objective in spreads { tr {
                        th scope="row" { (concern(objective)) }
                        @for (key, side) in keyed() { td data-plan=(key) {
                            (figure(&format!("objective {objective}"), percent(side.costed.evaluation.objectives[objective])))
                        } }
                    } }
                    tr.own {
                        th scope="row" { "Overall cost" }
                        @for (key, side) in keyed() { td data-plan=(key) { (points(&side.costed)) } }
                    }
                }
            }
            p.note {
                "The overall cost is one score for the losses and for how unevenly they fall, weighted by the priorities given. Lower is better."
                @if subject.money().is_some() { " Money is in the currency of the flight data." }
            }
        }
        @for (key, side) in keyed().filter(|it| it.1.closed_alone() > 0) {
            section data-plan={ "only_" (key) } {
                h2 { "Closed only by " (name(&side.name)) }
                (order::list(subject, &subject.chapters(&side.alone), None, key))
            }
        }
    };
    frame(subject, "Two plans compared", body)
}
