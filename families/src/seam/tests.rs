//! An added family is found by each way that it names.

use std::sync::Arc;

use volery_datasets::Sources;
use volery_datasets::keys::Entry;
use volery_engine::{MaxOnes, Problem, ProblemSpec, Registry};

use super::register_missing;
use crate::{Error, Family, NamedProblem, Outline, Request};

/// Its instances are named after what chose it.
struct Echo;

impl Family for Echo {
    fn describe(&self) -> Outline {
        Outline::new("echo", "Echo")
            .revision(3)
            .layout("echoes", "", &["depth"])
            .layout("qubo", "", &[])
            .suite("canyons", "", &[])
            .key("dataset", "", &["label"])
    }

    fn read(&self, request: &Request<'_>) -> Result<Vec<NamedProblem>, Error> {
        if request.keys().optional("depth", |it| it.integer(1..=9))? == Some(9) {
            return Err(request.error_at(4, "too deep"));
        }
        let named = |end| {
            NamedProblem::new(
                &format!("{}-{end}", request.chosen()),
                ProblemSpec::new("echo", &7usize),
            )
        };
        Ok(vec![named("a"), named("b")])
    }

    fn build(&self, spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
        Ok(Arc::new(spec.decode::<MaxOnes>()?))
    }

    fn recognises(&self, request: &Request<'_>) -> bool {
        request.text().is_ok_and(|text| text == "hello\n")
    }
}

/// The names of an entry's instances, or its error.
fn read(entry: &str) -> String {
    let mut registry = Registry::builtin();
    Echo.register(&mut registry);
    let files = [("e", "\u{feff}hello\r\n"), ("k", "1 5\n3 2\n")];
    let sources = Sources::uploads(files.map(|(name, text)| (name.to_owned(), text.into())));
    match crate::of(&registry).read(&Entry::parse("c.toml", entry).unwrap(), &sources) {
        Ok(read) => read
            .iter()
            .map(|it| &*it.name)
            .collect::<Vec<_>>()
            .join(" "),
        Err(error) => error.to_string(),
    }
}

#[test]
fn each_way_leads_to_its_family() {
    for (entry, names) in [
        (
            "file = 'k'\nformat = 'Echoes'\ndepth = 2",
            "echoes-a echoes-b",
        ),
        ("file = 'e'\ninstances = ['*b']", "echoes-b"),
        ("suite = 'canyons'", "canyons-a canyons-b"),
        ("dataset = 'x'\nlabel = 'y'", "dataset-a dataset-b"),
        ("file = 'k'\nformat = 'qubo'", "qubo-a qubo-b"),
        ("file = 'k'", "k"),
        ("file = 'k'\nformat = 'coursera'", "k"),
        ("suite = 'max-ones'\nsizes = [9]", "max-ones-9"),
    ] {
        assert_eq!(read(entry), names, "{entry}");
    }
}

#[test]
fn errors_give_the_line_once_and_no_key_is_ignored() {
    for (entry, start) in [
        ("file = 'e'\ndepth = 0", "c.toml, line 2: `depth` must be"),
        (
            "depth = 9\nfile = 'e'",
            "c.toml, line 2: e, line 4: too deep",
        ),
        (
            "file = 'k'\ndepth = 2",
            "c.toml, line 2: `depth` is for `echoes`; set `format`",
        ),
        (
            "suite = 'canyons'\nsizes = 2",
            "c.toml, line 2: `sizes` is for `max-ones` and `royal-road`, not for `canyons`",
        ),
        (
            "file = 'k'\nformat = 'echos'",
            "c.toml, line 2: there is no format `echos`; did you mean `echoes`?",
        ),
        (
            "file = 'e'\ninstances = 'c'",
            "c.toml, line 2: in `e` there is no instance `c`",
        ),
        (
            "kind = 'echo'",
            "c.toml, line 1: `echo` is not chosen by `kind`, but as in `format = \"echoes\"`",
        ),
        (
            "datset = 'x'",
            "c.toml, line 1: the campaign has no key `datset`; did you mean `dataset`?",
        ),
    ] {
        assert!(read(entry).starts_with(start), "{}", read(entry));
    }
}

#[test]
fn a_built_in_family_that_the_engine_lacks_is_added_and_no_other() {
    let mut registry = Registry::builtin();
    registry.add_problem("max-ones", |_| Ok(Arc::new(MaxOnes { bits: 1 })));
    register_missing(
        [crate::built_in(), vec![Arc::new(Echo)]].concat(),
        &mut registry,
    );
    let bits = |kind| {
        registry
            .build(&ProblemSpec::new(kind, &7usize))
            .unwrap()
            .bits()
    };
    assert_eq!((bits("echo"), bits("max-ones")), (7, 1));
    assert_eq!(registry.problem_revision("echo"), Some(3));
}

#[test]
fn every_public_suite_and_layout_has_its_family() {
    let families = crate::of(&Registry::builtin());
    let suites = families.all().flat_map(|(_, outline)| outline.suites());
    let public = volery_datasets::suites()
        .iter()
        .map(|suite| (suite.name, suite.summary));
    assert!(suites.eq(public));
    for format in volery_datasets::Format::all() {
        let refusal = read(&format!("file = 'absent'\nformat = '{format}'"));
        assert!(!refusal.contains("no format"), "{refusal}");
    }
}
