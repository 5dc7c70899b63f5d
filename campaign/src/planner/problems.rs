//! `[[problems]]`: suites, users' files, and kinds that a user's program adds.

use volery_datasets::text::quote;
use volery_datasets::{
    FileOptions, Interpretation, Reference, Sources, SuiteOptions, load_file, load_suite,
    parse_direction, parse_encoding, suites,
};
use volery_engine::{ProblemSpec, Registry};

use crate::ProblemInput;
use crate::notes::Notes;
use volery_datasets::Error;
use volery_datasets::keys::check_name;
use volery_datasets::keys::{Entry, Field, RUN_KEYS};

const COMMON_KEYS: [&str; 3] = ["name", "optimum", "best_known"];
const SUITE_KEYS: [&str; 6] = [
    "suite",
    "instances",
    "sizes",
    "dimension",
    "bits_per_variable",
    "encoding",
];
const FILE_KEYS: [&str; 10] = [
    "file",
    "format",
    "instances",
    "capacity",
    "profit",
    "weights",
    "quantity",
    "direction",
    "decimal",
    "sheet",
];
const KIND_KEYS: [&str; 3] = ["kind", "parameters", "file"];

/// An instance as it was read, before it is built.
pub(crate) struct Loaded {
    pub(crate) name: String,
    /// Other names by which `[[overrides]]` may choose it.
    pub(crate) aliases: Vec<String>,
    pub(crate) origin: String,
    pub(crate) spec: ProblemSpec,
    pub(crate) reference: Option<Reference>,
    pub(crate) annex: Vec<u8>,
}

impl Loaded {
    /// An instance with no aliases, reference value or annex.
    pub(crate) fn new(name: String, origin: &str, spec: ProblemSpec) -> Self {
        Self {
            name,
            aliases: Vec::new(),
            origin: origin.to_owned(),
            spec,
            reference: None,
            annex: Vec::new(),
        }
    }

    fn all(origin: &str, instances: Vec<volery_datasets::Instance>) -> Vec<Self> {
        let load = |instance: volery_datasets::Instance| Self {
            aliases: instance.aliases,
            reference: instance.reference,
            annex: instance
                .format
                .map_or(Vec::new(), |_| annex(instance.interpretation)),
            ..Self::new(instance.name, origin, instance.spec)
        };
        instances.into_iter().map(load).collect()
    }
}

fn annex(mut interpretation: Interpretation) -> Vec<u8> {
    // Where each item is one bit, results need no names.
    if interpretation.bundles.is_empty() {
        interpretation.names = Vec::new();
    }
    Notes {
        interpretation,
        ..Notes::default()
    }
    .after(Vec::new())
}

pub(super) fn read(
    entry: &Entry,
    sources: &Sources,
    registry: &Registry,
) -> Result<Vec<Loaded>, Error> {
    let allow = |keys: &[&str]| entry.allow(&[keys, &COMMON_KEYS, &RUN_KEYS].concat());
    let mut loaded = match (entry.get("suite"), entry.get("kind"), entry.get("file")) {
        (Some(suite), None, None) => {
            allow(&SUITE_KEYS).and_then(|()| read_suite(entry, suite, sources))
        }
        (None, Some(kind), _) => {
            allow(&KIND_KEYS).and_then(|()| read_kind(entry, kind, sources, registry))
        }
        (None, None, Some(file)) => {
            allow(&FILE_KEYS).and_then(|()| read_file(entry, file, sources))
        }
        (Some(_), Some(other), _) | (Some(_), _, Some(other)) => Err(other.error(format!(
            "`suite` and `{}` need a [[problems]] entry each",
            other.key()
        ))),
        (None, None, None) => {
            allow(
                &[
                    &SUITE_KEYS[..],
                    &FILE_KEYS[..2],
                    &FILE_KEYS[3..],
                    &KIND_KEYS[..2],
                ]
                .concat(),
            )?;
            Err(entry.error(
                "a problem needs a `suite` or a `file`; `volery list suites` names the suites",
            ))
        }
    }?;
    rename(entry, &mut loaded)?;
    set_reference(entry, &mut loaded)?;
    Ok(loaded)
}

fn names(entry: &Entry, key: &str) -> Result<Vec<String>, Error> {
    Ok(entry
        .optional(key, |field| field.each(Field::name))?
        .unwrap_or_default())
}

fn read_suite(entry: &Entry, suite: &Field, sources: &Sources) -> Result<Vec<Loaded>, Error> {
    let known: Vec<&str> = suites().iter().map(|suite| suite.name).collect();
    let name = known[suite.choice("suite", &known)?];
    let size = |field: &Field| field.integer(1..=volery_engine::limits::BITS);
    let mut options = SuiteOptions::choosing(names(entry, "instances")?);
    options.sizes = entry
        .optional("sizes", |field| field.each(size))?
        .unwrap_or_default();
    options.dimension = entry.optional("dimension", size)?;
    options.bits_per_variable = entry.optional("bits_per_variable", size)?;
    options.encoding = entry.optional("encoding", |field| field.parsed(parse_encoding))?;
    let instances =
        load_suite(sources, name, &options).map_err(|error| entry.blame("suite", &error))?;
    Ok(Loaded::all(name, instances))
}

fn read_file(entry: &Entry, file: &Field, sources: &Sources) -> Result<Vec<Loaded>, Error> {
    let mut options = FileOptions::default();
    options.format = entry.optional("format", |field| field.parsed(str::parse))?;
    options.instances = names(entry, "instances")?;
    options.capacity = entry
        .optional("capacity", |field| field.each(Field::number))?
        .unwrap_or_default();
    options.profit = entry.optional("profit", Field::name)?;
    options.weights = names(entry, "weights")?;
    options.quantity = entry.optional("quantity", Field::name)?;
    options.direction = entry.optional("direction", |field| field.parsed(parse_direction))?;
    options.table = entry.table_options()?;
    let path = file.text()?;
    let instances =
        load_file(sources, path, &options).map_err(|error| entry.blame("file", &error))?;
    Ok(Loaded::all(path, instances))
}

fn read_kind(
    entry: &Entry,
    kind: &Field,
    sources: &Sources,
    registry: &Registry,
) -> Result<Vec<Loaded>, Error> {
    let builtin = Registry::builtin();
    let added: Vec<&str> = registry
        .problem_kinds()
        .filter(|kind| builtin.problem_kinds().all(|own| own != *kind))
        .collect();
    if added.is_empty() {
        return Err(kind.error(format!(
            "this program adds no kind of problem to Volery's own, which need only a `suite` or a `file`; \
             for {}, use the program that defines it",
            quote(kind.text()?)
        )));
    }
    let name = added[kind.choice("added kind of problem", &added)?];
    let parameters = entry.optional("parameters", |field| {
        field.table().and_then(|_| field.json())
    })?;
    let file = entry.optional("file", |field| {
        Ok(sources
            .read(field.text()?)
            .map_err(|error| field.error(error))?
            .into_owned())
    })?;
    let input = ProblemInput {
        parameters: parameters.map_or("{}".to_owned(), |json| json.to_string()),
        file,
    };
    Ok(vec![Loaded::new(
        name.to_owned(),
        name,
        ProblemSpec::new(name, &input),
    )])
}

fn rename(entry: &Entry, loaded: &mut [Loaded]) -> Result<(), Error> {
    if let Some(field) = entry.get("name") {
        let template = field.name()?;
        if loaded.len() > 1 && !template.contains("{name}") {
            return Err(field.error(format!(
                "this entry has {} instances, so `name` needs `{{name}}` for each one's own, as in \"{{name}}-gray\". \
                 To choose among them, use `instances`",
                loaded.len()
            )));
        }
        for instance in loaded.iter_mut() {
            instance.name = template.replace("{name}", &instance.name);
        }
    }
    loaded.iter().try_for_each(|instance| {
        check_name(&instance.name)
            .map_err(|fault| entry.error(format!("{fault}; give the instance another `name`")))
    })
}

fn set_reference(entry: &Entry, loaded: &mut [Loaded]) -> Result<(), Error> {
    let (field, optimal) = match (entry.get("optimum"), entry.get("best_known")) {
        (None, None) => return Ok(()),
        (Some(field), None) => (field, true),
        (None, Some(field)) => (field, false),
        (Some(_), Some(field)) => {
            return Err(field.error("give `optimum` or `best_known`, not both"));
        }
    };
    let values = field.each(Field::number)?;
    if values.len() != loaded.len() {
        return Err(field.error(format!(
            "`{}` needs one value for each instance of this entry, which has {}",
            field.key(),
            loaded.len()
        )));
    }
    for (instance, value) in loaded.iter_mut().zip(values) {
        instance.reference = Some(Reference { value, optimal });
    }
    Ok(())
}
