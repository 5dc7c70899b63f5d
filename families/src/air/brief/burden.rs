//! Who bears the loss: airports, regions, airlines and the countries of origin.

use maud::{Markup, html};

use super::Subject;
use super::figures::{bar, count, lost, name, share};
use super::quantity::Quantity;
use crate::air::Study;
use crate::air::report::losses::{Account, Group, Losses};
use crate::air::study::countries::airport_label;

const MAX_ROWS: usize = 6;

pub(super) fn section(subject: &Subject<'_>, study: &Study) -> Option<Markup> {
    let (network, timetable) = (subject.network, &study.chosen.timetable);
    if study.chosen.total.lost.passengers <= 0.0 {
        return None;
    }
    let [mut airports, areas, airlines, _] = Losses::new(network, timetable, &[]).into_groups();
    for (code, name, _) in &mut airports {
        if let Ok(airport) = network.airports.binary_search_by(|it| it.code.cmp(code)) {
            *name = airport_label(subject.case, airport as u16);
        }
    }
    let countries = subject.countries.all.iter().map(|it| {
        let account = Account::of(network, timetable, it.connections.iter().copied());
        (it.code.clone(), it.name.clone(), account)
    });
    let origins = match subject.countries.nouns()[0] {
        "country" => "Countries of origin",
        _ => "Origins",
    };
    let has_regions = subject.has(Quantity::Spending) && areas.len() > 1;
    Some(html! {
        p { "The largest losses of each kind. A bar is the share of its own traffic that each loses." }
        div.pair {
            (table("Arrival airports", "destination", Quantity::Passengers, airports))
            @if has_regions { (table("Regions", "area", Quantity::Spending, areas)) }
            (table("Airlines", "airline", Quantity::Passengers, airlines))
            (table(origins, "country", Quantity::Passengers, countries.collect()))
        }
    })
}

fn table(title: &str, kind: &str, quantity: Quantity, mut groups: Vec<Group>) -> Markup {
    groups.sort_by(|a, b| quantity.of(&b.2.lost).total_cmp(&quantity.of(&a.2.lost)));
    let with = |keep: fn(f64) -> bool| {
        groups
            .iter()
            .filter(|it| keep(quantity.share(&it.2)))
            .count()
    };
    let largest = groups
        .iter()
        .take(MAX_ROWS)
        .filter(|it| quantity.of(&it.2.lost) > 0.0);
    let (halved, emptied) = (with(|it| it > 0.5), with(|it| it >= 1.0));
    let verb = |count| if count > 1 { "lose" } else { "loses" };
    let claim = |what| format!("{what} {}", quantity.key());
    html! { div.burden data-kind=(kind) {
        table {
            thead { tr { th { (title) } th { (quantity.loss_title()) } th colspan="2" { "Share" } } }
            tbody { @for (code, label, account) in largest { tr data-group={ (kind) ":" (code) } {
                th scope="row" { (name(if label.is_empty() { code } else { label })) }
                td { (lost(quantity, account)) }
                td.meter { (bar(quantity.share(account))) }
                td { (share(quantity, account)) }
            } } }
        }
        p.note {
            @if halved == 0 { "None" } @else { (count(&claim("halved"), halved)) }
            " of the " (count("groups", groups.len())) " " (verb(halved)) " more than half"
            @if emptied > 0 { ", and " (count(&claim("emptied"), emptied)) " " (verb(emptied)) " everything" } "."
        }
    } }
}
