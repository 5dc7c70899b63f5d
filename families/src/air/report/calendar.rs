//! A timetable day by day.

use chrono::{Datelike, NaiveDate};
use maud::{Markup, html};
use volery_engine::Bits;
use volery_engine::air::Network;

use super::losses::{Account, Amounts};
use super::percent;
use crate::air::study::dates;
use volery_display::text::count;

const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];
const MAX_WEEKS: usize = 106;

/// Its numbers are tagged as a brief's are.
pub(in crate::air) fn html(network: &Network, timetable: &Bits, caption: &str) -> Markup {
    let mut days: Vec<(NaiveDate, Account)> = Vec::new();
    for (connection, open) in network.connections.iter().zip(timetable.iter()) {
        let date = dates::day(connection.date);
        if days.last().is_none_or(|day| day.0 != date) {
            days.push((date, Account::default()));
        }
        let last = days.len() - 1;
        days[last].1.add(Amounts::of(connection), open);
    }
    let weeks: Vec<_> = days
        .chunk_by(|a, b| a.0.iso_week() == b.0.iso_week())
        .collect();
    html! {
        figure.calendar {
            div { table {
                thead { tr { @for name in WEEKDAYS { th scope="col" { (name) } } } }
                tbody { @for week in weeks.iter().take(MAX_WEEKS) { tr {
                    @for weekday in 0..7 {
                        @match week.iter().find(|day| day.0.weekday().num_days_from_monday() == weekday) {
                            Some((date, account)) => (day(*date, account)),
                            None => td {},
                        }
                    }
                } } }
            } }
            figcaption {
                (caption)
                @if weeks.len() > MAX_WEEKS { " Only the first two years are shown." }
            }
        }
    }
}

fn day(date: NaiveDate, account: &Account) -> Markup {
    let closed = account.loss(|it| it.connections);
    let (lost, all) = (
        count(account.lost.connections as u64),
        count(account.all.connections as u64),
    );
    let tooltip = format!(
        "{date}: {lost} of {all} connections closed, {} of passengers lost, {} of the risk removed",
        percent(account.loss(|it| it.passengers)),
        percent(account.loss(|it| it.risk))
    );
    html! {
        td.day data-group={ "date:" (date) } title=(tooltip) style={ "--share:" ((100.0 * closed).round()) "%" } {
            small data-figure="day" { (date.day()) " " (MONTHS[date.month0() as usize]) }
            b data-figure="share closures" { ((100.0 * closed).round()) "%" }
            small data-figure="lost closures" { (lost) }
        }
    }
}
