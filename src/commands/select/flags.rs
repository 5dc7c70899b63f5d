//! The keys of a campaign's `dataset`, as flags.

use volery_datasets::keys::Values;

#[derive(clap::Args)]
pub(super) struct Flags {
    #[command(flatten)]
    table: Table,

    #[command(flatten)]
    protocol: Protocol,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The table (name a column by its heading, or its number from 1)")]
struct Table {
    /// The column to predict [default: the last]
    #[arg(long, value_name = "COLUMN")]
    label: Option<String>,

    /// `classification` or `regression` [default: what the target's values suggest]
    #[arg(long, value_name = "TASK")]
    task: Option<String>,

    /// Rows with the same value here, such as one patient's, are never split
    #[arg(long, value_name = "COLUMN")]
    groups: Option<String>,

    /// A column that is no feature; it may be repeated
    #[arg(long, value_name = "COLUMN")]
    ignore: Vec<String>,

    /// A column whose numbers are only codes; it may be repeated
    #[arg(long, value_name = "COLUMN")]
    categorical: Vec<String>,

    /// What marks a missing cell, besides nothing; it may be repeated [default: ? NA N/A #N/A NaN null]
    #[arg(long, value_name = "WORD", allow_negative_numbers = true)]
    missing: Vec<String>,

    /// Whether the first row is a header [default: what its cells suggest]
    #[arg(long, value_name = "true|false", hide_possible_values = true)]
    header: Option<bool>,

    /// The decimal mark, `point` or `comma`
    #[arg(long, value_name = "MARK")]
    decimal: Option<String>,

    /// The worksheet to read
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "How subsets are scored")]
struct Protocol {
    /// The most features to choose
    #[arg(long, value_name = "N")]
    max_features: Option<u32>,

    /// A feature that must stay; it may be repeated
    #[arg(long, value_name = "COLUMN")]
    keep: Vec<String>,

    /// Let each class count the same, however few rows it has
    #[arg(long)]
    balanced: bool,

    /// How many rows vote [default: 5]
    #[arg(long, alias = "neighbors", value_name = "N")]
    neighbours: Option<u32>,

    /// The folds of the cross-validation [default: 10]
    #[arg(long, value_name = "N")]
    folds: Option<u32>,

    /// The share of the rows that is set aside [default: 0.2]
    #[arg(long, value_name = "SHARE")]
    test_share: Option<f64>,

    /// The error's weight in the fitness; the share of features has the rest [default: 0.99]
    #[arg(long, value_name = "WEIGHT")]
    error_weight: Option<f64>,

    /// `min-max`, `standard` or `none` [default: min-max]
    #[arg(long, value_name = "WAY")]
    scaling: Option<String>,
}

impl Flags {
    /// The entry that a campaign would have for the file.
    pub(super) fn keys(&self, file: &str) -> Values {
        let (table, protocol) = (&self.table, &self.protocol);
        let text = |given: &Option<String>| given.clone().map(toml::Value::from);
        let list = |given: &Vec<String>| (!given.is_empty()).then(|| given.clone().into());
        let given = [
            ("label", text(&table.label)),
            ("task", text(&table.task)),
            ("groups", text(&table.groups)),
            ("ignore", list(&table.ignore)),
            ("categorical", list(&table.categorical)),
            ("missing", list(&table.missing)),
            ("header", table.header.map(Into::into)),
            ("decimal", text(&table.decimal)),
            ("sheet", text(&table.sheet)),
            ("max_features", protocol.max_features.map(Into::into)),
            ("keep", list(&protocol.keep)),
            ("balanced", Some(protocol.balanced.into())),
            ("neighbours", protocol.neighbours.map(Into::into)),
            ("folds", protocol.folds.map(Into::into)),
            ("test_share", protocol.test_share.map(Into::into)),
            ("error_weight", protocol.error_weight.map(Into::into)),
            ("scaling", text(&protocol.scaling)),
        ];
        let given = given
            .into_iter()
            .filter_map(|(key, value)| Some((key, value?)));
        given.fold(Values::new().set("dataset", file), |keys, (key, value)| {
            keys.set(key, value)
        })
    }
}

/// A message with the flags in place of the keys. A column may be called `label` too, so only the
/// phrases that give advice are changed.
pub(super) fn in_flags(message: &str) -> String {
    const KEYS: [&str; 16] = [
        "label",
        "task",
        "groups",
        "ignore",
        "categorical",
        "missing",
        "header",
        "decimal",
        "sheet",
        "max_features",
        "keep",
        "balanced",
        "neighbours",
        "folds",
        "test_share",
        "error_weight",
    ];
    const PHRASES: [(&str, &str); 10] = [
        ("set ", ""),
        ("lower ", ""),
        (" it in ", ""),
        (" them in ", ""),
        ("list in ", ""),
        ("column in ", ""),
        ("` or ", ""),
        ("", " names "),
        ("", " must be "),
        ("", " needs classes"),
    ];
    let mut message = message.to_owned();
    for (before, after) in PHRASES.into_iter().rev() {
        for key in KEYS {
            let flag = format!("{before}--{}{after}", key.replace('_', "-"));
            message = message.replace(&format!("{before}`{key}`{after}"), &flag);
        }
    }
    message
}
