//! The keys of a scenario, as flags.

use std::path::Path;

use toml::{Table, Value};
use volery_datasets::keys::Values;
use volery_datasets::text::quote;

const FLIGHTS: &str = "The flights";
const RISK: &str = "The risk";
const AIMS: &str = "What matters";
const RULES: &str = "Rules";

#[derive(clap::Args)]
#[group(id = "keys", multiple = true, conflicts_with = "campaign")]
pub(super) struct ScenarioFlags {
    /// `spain-2020`, a table of flights, or a folder of day files
    #[arg(long, value_name = "FILE", help_heading = FLIGHTS, required_unless_present_any = ["campaign", "synthetic"])]
    flights: Option<String>,

    /// Made-up flights in their place, as in connections=5000,seed=2
    #[arg(long, value_name = "KEY=N", help_heading = FLIGHTS, value_parser = numbers)]
    synthetic: Option<Table>,

    /// The first day [default: the first in the data]
    #[arg(long, value_name = "DATE", help_heading = FLIGHTS)]
    from: Option<String>,

    /// The last day [default: the last in the data]
    #[arg(long, value_name = "DATE", help_heading = FLIGHTS)]
    to: Option<String>,

    /// Keep the flights that land in this country from abroad
    #[arg(long, value_name = "COUNTRY", help_heading = FLIGHTS)]
    into: Vec<String>,

    /// The heading of a column, as in airline=CARRIER_NAME
    #[arg(long, alias = "column", value_name = "COLUMN=HEADING", help_heading = FLIGHTS, value_parser = headings)]
    columns: Vec<Table>,

    /// The share of seats that is taken, where passengers are estimated
    #[arg(long, value_name = "SHARE", help_heading = FLIGHTS)]
    load_factor: Option<f64>,

    /// A table of airports, which adds to the built-in facts
    #[arg(long, value_name = "FILE", help_heading = FLIGHTS)]
    airports: Option<String>,

    /// Accept days without flights
    #[arg(long, help_heading = FLIGHTS)]
    allow_missing_days: bool,

    /// A table's decimal mark, `point` or `comma`
    #[arg(long, value_name = "MARK", help_heading = FLIGHTS)]
    decimal: Option<String>,

    /// What 03/04/2020 means: day-first or month-first
    #[arg(long, value_name = "ORDER", help_heading = FLIGHTS)]
    date_order: Option<String>,

    /// The worksheet to read
    #[arg(long, value_name = "NAME", help_heading = FLIGHTS)]
    sheet: Option<String>,

    /// By how many per cent the imported infections must fall
    #[arg(long, alias = "risk-reduction-percent", value_name = "PERCENT", help_heading = RISK, value_parser = percent, required_unless_present = "campaign")]
    reduction: Option<f64>,

    /// A table of prevalence by country, or of case counts
    #[arg(long, value_name = "FILE", help_heading = RISK)]
    cases: Option<String>,

    /// The heading of one of its columns, as in country=Land or prevalence_percent=Rate
    #[arg(long, value_name = "COLUMN=HEADING", help_heading = RISK, value_parser = headings)]
    case_columns: Vec<Table>,

    /// A table of countries' populations, in place of the built-in ones
    #[arg(long, value_name = "FILE", help_heading = RISK)]
    populations: Option<String>,

    /// For how many days a new case counts [default: 14]
    #[arg(long, value_name = "N", help_heading = RISK)]
    infectious_days: Option<u32>,

    /// The prevalence of an origin without figures [default: the highest of the others]
    #[arg(long, value_name = "SHARE", help_heading = RISK)]
    unknown_prevalence: Option<f64>,

    /// Spread in the cabin, as in beta_per_hour=0.2,gamma_per_hour=0.004
    #[arg(long, value_name = "KEY=RATE", help_heading = RISK, value_parser = numbers)]
    outbreak: Option<Table>,

    /// Objectives, most important first [default: all that the flights support]
    #[arg(long, value_name = "LIST", help_heading = AIMS, value_delimiter = ',')]
    ranking: Vec<String>,

    /// In place of a ranking, as in revenue=3,fees=1
    #[arg(long, value_name = "OBJECTIVE=W", help_heading = AIMS, value_parser = numbers)]
    weights: Vec<Table>,

    /// Flights that must go on, as in BRU,CDG or cities=Paris
    #[arg(long, value_name = "FILTER", help_heading = RULES, value_parser = filter)]
    keep_open: Vec<Table>,

    /// Flights that must stop, as in "countries=BR from=2020-09-20"
    #[arg(long, value_name = "FILTER", help_heading = RULES, value_parser = filter)]
    keep_closed: Vec<Table>,

    /// Passengers who must keep their flights, as in "destinations=LPA,TFS percent=60"
    #[arg(long, value_name = "FILTER", help_heading = RULES, value_parser = filter)]
    minimum_traffic: Vec<Table>,

    /// Upper limits on objectives, as in fees=0.3
    #[arg(long, value_name = "OBJECTIVE=SHARE", help_heading = RULES, value_parser = numbers)]
    limits: Vec<Table>,

    /// The spreads must not fall in the order of their ranks
    #[arg(long, help_heading = RULES)]
    ordered_spreads: bool,

    /// What one decision covers: route, origin or country [default: route]
    #[arg(long, value_name = "UNIT", help_heading = RULES)]
    decide_by: Option<String>,

    /// For how many days a decision holds [default: 1]
    #[arg(long, value_name = "N", help_heading = RULES)]
    period_days: Option<u32>,

    /// Reach the reduction in each such period
    #[arg(long, help_heading = RULES)]
    even_cut: bool,
}

impl ScenarioFlags {
    /// The entry that a campaign would have, with each file's path as `locate` gives it.
    pub(super) fn keys(
        &self,
        name: &str,
        locate: impl Fn(&Path) -> String,
    ) -> Result<Values, String> {
        let path = |path: &Option<String>| path.as_ref().map(|it| locate(Path::new(it)).into());
        fn one(value: &Option<impl Clone + Into<Value>>) -> Option<Value> {
            value.clone().map(Into::into)
        }
        fn list(values: &[impl Clone + Into<Value>]) -> Option<Value> {
            (!values.is_empty()).then(|| values.to_vec().into())
        }
        let switch = |on: bool| on.then_some(Value::Boolean(true));
        let keys = [
            ("flights", path(&self.flights)),
            ("synthetic", one(&self.synthetic)),
            ("from", one(&self.from)),
            ("to", one(&self.to)),
            ("into", list(&self.into)),
            ("columns", merged(&self.columns)?),
            ("load_factor", one(&self.load_factor)),
            ("airports", path(&self.airports)),
            ("allow_missing_days", switch(self.allow_missing_days)),
            ("decimal", one(&self.decimal)),
            ("date_order", one(&self.date_order)),
            ("sheet", one(&self.sheet)),
            ("risk_reduction_percent", one(&self.reduction)),
            ("cases", path(&self.cases)),
            ("case_columns", merged(&self.case_columns)?),
            ("populations", path(&self.populations)),
            ("infectious_days", one(&self.infectious_days)),
            ("unknown_prevalence", one(&self.unknown_prevalence)),
            ("outbreak", one(&self.outbreak)),
            ("ranking", list(&self.ranking)),
            ("weights", merged(&self.weights)?),
            ("keep_open", list(&self.keep_open)),
            ("keep_closed", list(&self.keep_closed)),
            ("minimum_traffic", list(&self.minimum_traffic)),
            ("limits", merged(&self.limits)?),
            ("ordered_spreads", switch(self.ordered_spreads)),
            ("decide_by", one(&self.decide_by)),
            ("period_days", one(&self.period_days)),
            ("even_cut", switch(self.even_cut)),
        ];
        let given = keys
            .into_iter()
            .filter_map(|(key, value)| Some((key, value?)));
        Ok(
            given.fold(Values::new().set("name", name), |keys, (key, value)| {
                keys.set(key, value)
            }),
        )
    }
}

fn merged(tables: &[Table]) -> Result<Option<Value>, String> {
    let table = collect(tables.iter().flat_map(Table::clone))?;
    Ok((!tables.is_empty()).then(|| table.into()))
}

fn collect(pairs: impl Iterator<Item = (String, Value)>) -> Result<Table, String> {
    let mut table = Table::new();
    for (key, value) in pairs {
        if table.insert(key.clone(), value).is_some() {
            return Err(format!("{} is given twice", quote(&key)));
        }
    }
    Ok(table)
}

fn percent(text: &str) -> Result<f64, String> {
    let number = text.trim().trim_end_matches('%').trim().parse().ok();
    (number.filter(|it| (0.0..=100.0).contains(it)))
        .ok_or_else(|| "write a number from 0 to 100".to_owned())
}

/// `key=value` pairs with commas, semicolons or spaces between, or a table as a campaign writes it.
/// A value may have those too: only the word before an `=` starts the next pair.
fn pairs(text: &str, value: fn(&str, &str) -> Result<Value, String>) -> Result<Table, String> {
    let is_gap = |c: char| c.is_whitespace() || c == ',' || c == ';';
    if text.trim_start().starts_with('{') {
        let parsed = text
            .trim()
            .parse::<Value>()
            .map_err(|error| error.message().to_owned())?;
        return Ok(parsed.as_table().cloned().unwrap_or_default());
    }
    if text.contains(['[', '"'])
        && let Ok(Value::Table(table)) = format!("{{{text}}}").parse()
    {
        return Ok(table);
    }
    let mut parts: Vec<&str> = text.split('=').map(str::trim).collect();
    let (mut key, mut found) = (parts.remove(0), Vec::new());
    for (at, part) in parts.iter().enumerate() {
        let (written, next) = match part.rsplit_once(is_gap) {
            _ if at + 1 == parts.len() => (*part, ""),
            Some(split) => split,
            None => ("", ""),
        };
        let written = written.trim_matches(is_gap);
        if key.is_empty() || written.is_empty() {
            break;
        }
        found.push((key.to_owned(), value(key, written)?));
        key = next;
    }
    if found.len() < parts.len().max(1) {
        return Err("write KEY=VALUE, with a space or a comma before the next pair".to_owned());
    }
    collect(found.into_iter())
}

fn number(text: &str) -> Result<Value, String> {
    let whole = text.parse().map(Value::Integer).ok();
    (whole.or_else(|| text.parse().map(Value::Float).ok()))
        .ok_or_else(|| format!("{} is not a number", quote(text)))
}

fn numbers(text: &str) -> Result<Table, String> {
    pairs(text, |_, value| number(value))
}

fn headings(text: &str) -> Result<Table, String> {
    pairs(text, |_, value| Ok(value.into()))
}

/// Names by themselves are origins.
fn filter(text: &str) -> Result<Table, String> {
    let value = |key: &str, value: &str| match key.to_lowercase().as_str() {
        "percent" => percent(value).map(Value::Float),
        "capital" => (value.to_lowercase().parse().map(Value::Boolean))
            .map_err(|_| "`capital` is true or false".to_owned()),
        "from" | "to" => Ok(value.into()),
        _ => Ok(value.split(',').map(str::trim).collect::<Vec<_>>().into()),
    };
    if text.contains(['=', '{']) {
        pairs(text, value)
    } else {
        pairs(&format!("origins={text}"), value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_filter_is_read_however_its_pairs_are_set_apart() {
        let expected: Table = "cities = ['Sao Paulo', 'Rio de Janeiro']\nfrom = '2020-09-20'"
            .parse()
            .unwrap();
        for text in [
            "cities=Sao Paulo,Rio de Janeiro from=2020-09-20",
            "cities = Sao Paulo, Rio de Janeiro, from = 2020-09-20",
            "cities = ['Sao Paulo', 'Rio de Janeiro'], from = '2020-09-20'",
            "from=2020-09-20;cities=Sao Paulo,Rio de Janeiro",
            "{ cities = ['Sao Paulo', 'Rio de Janeiro'], from = '2020-09-20' }",
        ] {
            assert_eq!(filter(text).as_ref(), Ok(&expected), "{text}");
        }
        assert_eq!(
            filter("BRU,CDG"),
            Ok("origins = ['BRU', 'CDG']".parse().unwrap())
        );
        for text in ["", "=", "a=", "=b", "a=b=c", "a=b a=c", "{", "percent=x"] {
            assert!(filter(text).is_err(), "{text}");
        }
    }
}
