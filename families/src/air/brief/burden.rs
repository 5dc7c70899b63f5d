//! Who bears the loss: airports, regions, airlines and the countries of origin.

use maud::{Markup, html};
use volery_engine::Bits;

use super::Subject;
use super::figures::{bar, count, lost, name, share};
use super::quantity::Quantity;
use crate::air::Study;
use crate::air::report::losses::{Account, Group, Losses};
use crate::air::study::countries::airport_label;

const MAX_ROWS: usize = 6;

/// A title, the name of a kind of group, what such groups lose, and the groups, the largest loss first.
type Bearers = (&'static str, &'static str, Quantity, Vec<Group>);

pub(super) fn section(subject: &Subject<'_>, study: &Study) -> Option<Markup> {
    (study.chosen.total.lost.passengers > 0.0).then(|| html! {
        p { "The largest losses of each kind. A bar is the share of its own traffic that each loses." }
        div.pair { @for bearers in bearers(subject, &study.chosen.timetable) { (table(bearers)) } }
    })
}

pub(in crate::air) fn bearers(subject: &Subject<'_>, timetable: &Bits) -> Vec<Bearers> {
    let network = subject.network;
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
    let mut kinds = vec![(
        "Arrival airports",
        "destination",
        Quantity::Passengers,
        airports,
    )];
    kinds.extend(has_regions.then_some(("Regions", "area", Quantity::Spending, areas)));
    kinds.push(("Airlines", "airline", Quantity::Passengers, airlines));
    kinds.push((
        origins,
        "country",
        Quantity::Passengers,
        countries.collect(),
    ));
    for (_, _, quantity, groups) in &mut kinds {
        groups.sort_by(|a, b| quantity.of(&b.2.lost).total_cmp(&quantity.of(&a.2.lost)));
    }
    kinds
}

fn table((title, kind, quantity, groups): Bearers) -> Markup {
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
