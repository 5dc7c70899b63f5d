//! Numbers on the page, each tagged with what it claims, so that a program can check them all.
//!
//! `data-figure` names the claim. The nearest `data-plan` around it names the timetable, a column
//! of `alternatives.csv`, and the nearest `data-group` the flights. `data-name` marks a name from
//! the data, whose digits claim nothing.

use maud::{Markup, Render, html};
use volery_display::text::{self, printable};

use super::Subject;
use super::quantity::{self, Quantity};
use crate::air::report::losses::Account;
use crate::air::report::percent;
use crate::air::study::Costed;
use crate::air::study::countries::Country;

pub(super) fn figure(claim: &str, text: impl Render) -> Markup {
    html! { span data-figure=(claim) { (text) } }
}

fn about(claim: &str, quantity: Quantity, text: String) -> Markup {
    figure(&format!("{claim} {}", quantity.key()), text)
}

pub(super) fn name(text: &str) -> Markup {
    html! { span data-name { (printable(text)) } }
}

/// A country's name within a sentence.
pub(super) fn country(
    Country {
        name: text, known, ..
    }: &Country,
) -> Markup {
    const ENDINGS: [&str; 6] = [
        "Republic",
        "Islands",
        "Netherlands",
        "Philippines",
        "Bahamas",
        "Maldives",
    ];
    let has_article = text.starts_with("United ") || ENDINGS.iter().any(|it| text.ends_with(it));
    html! { @if *known && has_article { "the " } (name(text)) }
}

/// A sentence that was written when the scenario was read.
pub(super) fn quoted(text: &str) -> Markup {
    figure("quoted", printable(text))
}

pub(super) fn count(claim: &str, count: usize) -> Markup {
    figure(claim, text::count(count as u64))
}

pub(super) fn counted(claim: &str, number: usize, [one, several]: [&str; 2]) -> Markup {
    html! { (count(claim, number)) " " (if number == 1 { one } else { several }) }
}

pub(super) fn lost(quantity: Quantity, account: &Account) -> Markup {
    about("lost", quantity, quantity.text(quantity.of(&account.lost)))
}

pub(super) fn all(quantity: Quantity, account: &Account) -> Markup {
    about("all", quantity, quantity.text(quantity.of(&account.all)))
}

pub(super) fn share(quantity: Quantity, account: &Account) -> Markup {
    about("share", quantity, percent(quantity.share(account)))
}

/// What is lost for each infection averted, if any is.
pub(super) fn price(quantity: Quantity, account: &Account) -> Markup {
    if account.lost.risk > 0.0 {
        let price = quantity.of(&account.lost) / account.lost.risk;
        about("price", quantity, quantity::rough(price))
    } else {
        html! { (text::ABSENT) }
    }
}

pub(super) fn points(costed: &Costed) -> Markup {
    figure("points", quantity::points(costed.evaluation.fitness))
}

/// Such as `12.3% higher`. The base must cost something.
pub(super) fn overall_change(costed: &Costed, base: &Costed) -> Markup {
    let change = costed.evaluation.fitness / base.evaluation.fitness - 1.0;
    let direction = if change < 0.0 { "lower" } else { "higher" };
    let size = match change.abs() {
        size @ 0.999.. => format!("{:.0}%", 100.0 * size),
        size => percent(size),
    };
    figure("change points", format!("{size} {direction}"))
}

/// A clause on why the overall cost differs, if the spreads explain most of it. Without one, a
/// timetable that loses less and yet costs more reads as a mistake.
pub(super) fn reason(subject: &Subject<'_>, costed: &Costed, base: &Costed) -> &'static str {
    let (own, base) = (&costed.evaluation, &base.evaluation);
    let spreads = subject
        .case
        .scenario
        .weights
        .iter()
        .filter(|it| it.0.is_spread());
    let rise: f64 = spreads
        .map(|(it, weight)| weight * (own.objectives[it] - base.objectives[it]))
        .sum();
    match own.fitness - base.fitness {
        change if change > 0.0 && rise > 0.5 * change => {
            ", mainly because the losses fall less evenly"
        }
        change if change < 0.0 && rise < 0.5 * change => {
            ", mainly because the losses fall more evenly"
        }
        _ => "",
    }
}

/// Such as `1,200 fewer passengers lose their flight and 3 million less is lost in spending`.
pub(super) fn changes(subject: &Subject<'_>, costed: &Costed, base: &Costed) -> Markup {
    let change = |quantity: Quantity, less: &str| {
        let change = quantity.of(&costed.total.lost) - quantity.of(&base.total.lost);
        let direction = if change < 0.0 { less } else { "more" };
        about(
            "change",
            quantity,
            format!("{} {direction}", quantity.text(change.abs())),
        )
    };
    html! {
        (change(Quantity::Passengers, "fewer")) " passengers lose their flight"
        @if let Some(money) = subject.money() {
            " and " (change(money, "less")) " is lost in " (money.key())
        }
    }
}

/// A bar filled to this share. The number stands beside it.
pub(super) fn bar(share: f64) -> Markup {
    html! { span.bar style=(format!("--share:{:.1}%", 100.0 * share.clamp(0.0, 1.0))) {} }
}

/// `a, b and c`.
pub(super) fn listed(items: impl IntoIterator<Item = Markup>) -> Markup {
    let items: Vec<_> = items.into_iter().collect();
    html! { @for (at, item) in items.iter().enumerate() {
        @if at > 0 { (if at + 1 == items.len() { " and " } else { ", " }) }
        (item)
    } }
}
