//! The settings file.
//!
//! Every flag that has a `VOLERY_*` variable is a setting. The file's values become those flags'
//! defaults, so a flag beats a variable and a variable beats the file.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Arg, Command};
use config::{Config, File, FileFormat, Value, ValueKind};
use volery_datasets::keys::{fold, suggest};
use volery_datasets::text::{self, quote};

use crate::Failure;

const FLAG: &str = "--settings";
const VARIABLE: &str = "VOLERY_SETTINGS";

type Table = BTreeMap<String, Value>;

/// `command` with the defaults of the settings file, if there is one.
pub(crate) fn apply(command: Command, arguments: &[OsString]) -> Result<Command, Failure> {
    let Some(path) = named_file(arguments).or_else(usual_file) else {
        return Ok(command);
    };
    let text = text::read(&path)?;
    let table = Config::builder()
        .add_source(File::from_str(&text, FileFormat::Toml))
        .build();
    // The parser's message quotes the line, which may hold a password.
    let table = table.and_then(Config::try_deserialize).map_err(|error| {
        error
            .to_string()
            .lines()
            .next()
            .unwrap_or_default()
            .to_owned()
    });
    table
        .and_then(|table| with_defaults(command, &table))
        .map_err(|fault| Failure::input(format!("{}: {fault}", path.display())))
}

/// The flag is read before clap runs, because clap needs the file's values.
fn named_file(arguments: &[OsString]) -> Option<PathBuf> {
    let mut arguments = arguments.iter().take_while(|argument| *argument != "--");
    while let Some(argument) = arguments.next() {
        if argument == FLAG {
            return arguments.next().map(PathBuf::from);
        }
        if let Some(path) = argument
            .to_str()
            .and_then(|text| text.strip_prefix(FLAG)?.strip_prefix('='))
        {
            return Some(path.into());
        }
    }
    folder_or_file_in(VARIABLE)
}

fn usual_file() -> Option<PathBuf> {
    let folder = folder_or_file_in("XDG_CONFIG_HOME")
        .or_else(|| Some(std::env::home_dir()?.join(".config")))?;
    Some(folder.join(Path::new("volery/settings.toml"))).filter(|path| path.is_file())
}

fn folder_or_file_in(variable: &str) -> Option<PathBuf> {
    std::env::var_os(variable)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from)
}

/// The key of a flag that is a setting.
fn key_of(flag: &Arg) -> Option<String> {
    flag.get_env()
        .filter(|variable| *variable != VARIABLE)
        .and(flag.get_long())
        .map(fold)
}

/// The settings of a command and its subcommands.
fn keys_of(command: &Command) -> Vec<String> {
    let mut keys: Vec<String> = command
        .get_arguments()
        .filter_map(key_of)
        .chain(command.get_subcommands().flat_map(keys_of))
        .collect();
    keys.sort();
    keys.dedup();
    keys
}

/// Applies plain keys to every command that has the flag, and then each `[command]` section.
fn with_defaults(mut command: Command, table: &Table) -> Result<Command, String> {
    let is_section = |value: &Value| matches!(value.kind, ValueKind::Table(_));
    let keys = keys_of(&command);
    for (key, value) in table.iter().filter(|(_, value)| !is_section(value)) {
        if !keys.contains(&fold(key)) {
            let keys: Vec<&str> = keys.iter().map(String::as_str).collect();
            return Err(format!(
                "`{}` has no setting {}; {}",
                command.get_name(),
                quote(key),
                suggest(key, &keys)
            ));
        }
        let value = value
            .clone()
            .into_string()
            .map_err(|_| format!("{} takes one value", quote(key)))?;
        // clap keeps defaults for the life of the process.
        command = with_default(command, &fold(key), value.leak())?;
    }
    for (name, section) in table.iter().filter(|(_, value)| is_section(value)) {
        let Some(subcommand) = command.find_subcommand_mut(name.to_lowercase()) else {
            let names: Vec<&str> = command.get_subcommands().map(Command::get_name).collect();
            return Err(format!(
                "there is no command {}; {}",
                quote(name),
                suggest(name, &names)
            ));
        };
        let section = section
            .clone()
            .try_deserialize()
            .map_err(|error| error.to_string())?;
        *subcommand = with_defaults(std::mem::take(subcommand), &section)?;
    }
    Ok(command)
}

fn with_default(mut command: Command, key: &str, value: &'static str) -> Result<Command, String> {
    for subcommand in command.get_subcommands_mut() {
        *subcommand = with_default(std::mem::take(subcommand), key, value)?;
    }
    let is_the_flag = |flag: &Arg| key_of(flag).is_some_and(|own| own == key);
    if let Some(flag) = command.get_arguments().find(|flag| is_the_flag(flag)) {
        check(flag, value).map_err(|cause| format!("the value of `{key}` is not valid{cause}"))?;
    }
    // A value may be a secret, so help does not show it.
    let set = |flag: Arg| {
        flag.required(false)
            .default_value(value)
            .hide_default_value(true)
    };
    Ok(command.mut_args(|flag| if is_the_flag(&flag) { set(flag) } else { flag }))
}

/// Parses a value as its flag would, so that a fault is laid at the file's door.
fn check(flag: &Arg, value: &str) -> Result<(), String> {
    let alone = Arg::new("value")
        .long("value")
        .value_parser(flag.get_value_parser().clone())
        .ignore_case(flag.is_ignore_case_set());
    let parsed = Command::new("settings")
        .arg(alone)
        .try_get_matches_from(["settings", &format!("--value={value}")]);
    parsed.map(drop).map_err(|error| {
        let choices: Vec<_> = flag
            .get_possible_values()
            .iter()
            .map(|choice| quote(choice.get_name()))
            .collect();
        match std::error::Error::source(&error) {
            Some(cause) => format!(": {cause}"),
            None if choices.is_empty() => String::new(),
            None => format!("; the choices are {}", choices.join(", ")),
        }
    })
}
