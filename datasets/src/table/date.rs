//! Dates as people and spreadsheets write them.

use chrono::{Days, NaiveDate};

use super::DateOrder;
use super::header::key;
use super::number::is_digits;
use crate::text;

/// English, Spanish, German and French, without accents. Any start of three letters or more counts.
const MONTHS: [[&str; 4]; 12] = [
    ["january", "enero", "januar", "janvier"],
    ["february", "febrero", "februar", "fevrier"],
    ["march", "marzo", "marz", "mars"],
    ["april", "abril", "april", "avril"],
    ["may", "mayo", "mai", "mai"],
    ["june", "junio", "juni", "juin"],
    ["july", "julio", "juli", "juillet"],
    ["august", "agosto", "august", "aout"],
    ["september", "septiembre", "september", "septembre"],
    ["october", "octubre", "oktober", "octobre"],
    ["november", "noviembre", "november", "novembre"],
    ["december", "diciembre", "dezember", "decembre"],
];
const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

/// What a text means in each order of day and month.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Readings {
    day_first: Option<NaiveDate>,
    month_first: Option<NaiveDate>,
    /// Dots, as in `03.04.2020`, are written only where the day comes first.
    dotted: bool,
    /// `20-09-17` may as well start with its year, so it shows no order.
    short_dashed: bool,
}

impl Readings {
    pub fn of(text: &str) -> Self {
        let text: String = text.trim().chars().take(80).map(text::narrow).collect();
        let text = without_time(&text);
        match serial(text) {
            Some(date) => Self::certain(Some(date)),
            None => Self::of_words(text).unwrap_or_default(),
        }
    }

    fn certain(date: Option<NaiveDate>) -> Self {
        Self {
            day_first: date,
            month_first: date,
            ..Self::default()
        }
    }

    fn of_words(text: &str) -> Option<Self> {
        if text.len() == 8 && is_digits(text) {
            return Some(Self::certain(date(
                &text[..4],
                text[4..6].parse().ok(),
                &text[6..],
            )));
        }
        let words: Vec<String> = text
            .split(|c: char| !c.is_alphanumeric())
            .map(key)
            .filter(|word| !matches!(word.as_str(), "" | "de" | "of"))
            .filter(|word| word.len() < 3 || !WEEKDAYS.iter().any(|day| day.starts_with(word)))
            .collect();
        let [a, b, c] = &words[..] else { return None };
        Some(if a.len() == 4 && is_digits(a) {
            Self::certain(date(a, month_named(b).or(b.parse().ok()), c))
        } else if let Some(month) = month_named(a) {
            Self::certain(date(c, Some(month), b))
        } else if let Some(month) = month_named(b) {
            Self::certain(date(c, Some(month), a))
        } else {
            Self {
                day_first: date(c, b.parse().ok(), a),
                month_first: date(c, a.parse().ok(), b),
                dotted: text.contains('.'),
                short_dashed: c.len() == 2 && text.contains('-'),
            }
        })
    }

    /// The only order in which the text is a date.
    pub fn shows(self) -> Option<DateOrder> {
        match (self.day_first, self.month_first) {
            _ if self.short_dashed => None,
            (Some(_), None) => Some(DateOrder::DayFirst),
            (None, Some(_)) => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    pub fn resolve(self, text: &str, order: Option<DateOrder>) -> Result<NaiveDate, String> {
        let quoted = || text::quote(text);
        if self.day_first.or(self.month_first).is_none() {
            return Err(format!(
                "{} is not a date; write it like 2020-09-17",
                quoted()
            ));
        }
        let same = self.day_first == self.month_first && !self.short_dashed;
        let implied = self
            .shows()
            .or((same || self.dotted).then_some(DateOrder::DayFirst));
        let Some(order) = order.or(implied) else {
            return Err(format!(
                "{} is ambiguous, as nothing shows whether the day or the month comes first; set `date_order` to \"day-first\" or \"month-first\", or write dates like 2020-09-17",
                quoted()
            ));
        };
        let date = if order == DateOrder::DayFirst {
            self.day_first
        } else {
            self.month_first
        };
        date.ok_or_else(|| format!("{} is not a date in the order {order}", quoted()))
    }
}

/// Reads one date in any spelling that tables may use. A time of day after it is ignored.
pub fn parse_date(text: &str, order: Option<DateOrder>) -> Result<NaiveDate, String> {
    Readings::of(text).resolve(text, order)
}

fn without_time(text: &str) -> &str {
    let Some((before, _)) = text.split_once(':') else {
        return text;
    };
    before
        .trim_end_matches(|c: char| c.is_ascii_digit())
        .trim_end_matches(['T', 't', ' ', ','])
}

/// A spreadsheet's count of days, from 1954 to 2119, as a cell shows it that has lost its format.
fn serial(text: &str) -> Option<NaiveDate> {
    let (days, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    let days = days
        .parse()
        .ok()
        .filter(|days| (20_000..80_000).contains(days) && is_digits(fraction))?;
    NaiveDate::from_ymd_opt(1899, 12, 30)?.checked_add_days(Days::new(days))
}

fn month_named(word: &str) -> Option<u32> {
    let mut fitting = (1..)
        .zip(MONTHS)
        .filter(|(_, names)| names.iter().any(|name| name.starts_with(word)));
    let (month, _) = fitting.next()?;
    (word.len() >= 3 && fitting.next().is_none()).then_some(month)
}

fn date(year: &str, month: Option<u32>, day: &str) -> Option<NaiveDate> {
    let year = match (year.len(), year.parse::<i32>().ok()?) {
        (2, year @ 69..) => 1900 + year,
        (2, year) => 2000 + year,
        (4, year @ 1000..) => year,
        _ => return None,
    };
    let day = ["st", "nd", "rd", "th"]
        .iter()
        .find_map(|end| day.strip_suffix(end))
        .unwrap_or(day);
    NaiveDate::from_ymd_opt(year, month?, day.parse().ok()?)
}
