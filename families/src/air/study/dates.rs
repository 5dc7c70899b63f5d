//! Runs of days, and how they read.

use chrono::{Datelike, Days, NaiveDate};
use volery_engine::air::Date;

use crate::air::Case;

/// From one day to another, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::air) struct Span {
    pub first: NaiveDate,
    pub last: NaiveDate,
}

/// A scenario's days, and the periods into which it divides them.
#[derive(Clone, Copy)]
pub(in crate::air) struct Calendar {
    pub window: Span,
    monthly: bool,
    period_days: u64,
}

pub(in crate::air) fn day(date: Date) -> NaiveDate {
    NaiveDate::from_ymd_opt(date.year.into(), date.month.into(), date.day.into())
        .unwrap_or_default()
}

fn month_end(date: NaiveDate) -> NaiveDate {
    (date.with_day(date.num_days_in_month().into())).unwrap_or(date)
}

impl Calendar {
    pub fn new(case: &Case) -> Self {
        let background = &case.background;
        let (first, last) = (day(background.first_day), day(background.last_day));
        let last = if background.monthly {
            month_end(last)
        } else {
            last
        };
        Self {
            window: Span { first, last },
            monthly: background.monthly,
            period_days: background.period_days.max(1).into(),
        }
    }

    /// The days that a connection of this date stands for.
    pub fn days(&self, date: Date) -> Span {
        let first = day(date);
        let last = if self.monthly {
            month_end(first)
        } else {
            first
        };
        Span { first, last }
    }

    /// The days for which a decision about a connection of this date holds.
    pub fn period(&self, date: Date) -> Span {
        if self.monthly {
            return self.days(date);
        }
        let passed = (day(date) - self.window.first).num_days().max(0) as u64;
        let first = day(date) - Days::new(passed % self.period_days);
        let last = first.checked_add_days(Days::new(self.period_days - 1));
        Span {
            first,
            last: last.unwrap_or(NaiveDate::MAX).min(self.window.last),
        }
    }

    /// Such as `17–19, 21 Sep, 30 Sep–2 Oct`, with years if the window has several.
    pub fn text(&self, spans: &[Span]) -> String {
        let has_years = self.window.first.year() != self.window.last.year();
        let full = if has_years {
            "%-d\u{a0}%b\u{a0}%Y"
        } else {
            "%-d\u{a0}%b"
        };
        let text = |(at, span): (usize, &Span)| {
            let next_names_month =
                (spans.get(at + 1)).is_some_and(|next| same_month(span.first, next.last));
            let last = span
                .last
                .format(if next_names_month { "%-d" } else { full });
            if span.first == span.last {
                last.to_string()
            } else if same_month(span.first, span.last) {
                format!("{}–{last}", span.first.day())
            } else {
                format!("{}–{last}", span.first.format(full))
            }
        };
        let texts: Vec<_> = spans.iter().enumerate().map(text).collect();
        texts.join(", ")
    }
}

fn same_month(a: NaiveDate, b: NaiveDate) -> bool {
    (a.year(), a.month()) == (b.year(), b.month())
}

impl Span {
    /// Such as `17 to 30 September 2020`, or `February 2026`.
    pub fn in_full(self) -> String {
        let last = self.last.format("%-d %B %Y");
        let first = match self.first {
            first if first == self.last => return last.to_string(),
            first if first.day() == 1 && self.last == month_end(first) => {
                return first.format("%B %Y").to_string();
            }
            first if same_month(first, self.last) => "%-d",
            first if first.year() == self.last.year() => "%-d %B",
            _ => "%-d %B %Y",
        };
        format!("{} to {last}", self.first.format(first))
    }
}
