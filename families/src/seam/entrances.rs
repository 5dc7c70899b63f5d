//! Finds the family that an entry of a campaign asks for, and has it read the entry.

use volery_datasets::keys::{Entry, Field, RUN_KEYS, fold, import_advice};
use volery_datasets::text::quote;
use volery_datasets::{Error, Format, Sources, choose_instances};

use super::families::{Families, Member};
use super::outline::{Entrance, Way};
use super::{NamedProblem, Request};

/// What any `[[problems]]` entry may have. The planner reads them.
const COMMON_KEYS: [&str; 4] = ["name", "optimum", "best_known", "reference_point"];

type Chosen<'a> = (&'a Member, &'a Entrance);

impl Entrance {
    /// The keys that choose it, the first of which is blamed for what its family cannot read.
    fn opening_keys(&self) -> Vec<&str> {
        match self.way {
            Way::Suite => vec!["suite", "instances"],
            Way::Layout => vec!["file", "format", "instances"],
            Way::Kind => vec!["kind"],
            Way::Key | Way::List => vec![&self.name, "instances"],
        }
    }

    fn takes(&self, key: &str) -> bool {
        self.keys.iter().any(|own| own == key)
    }
}

impl Families {
    /// The keys of a campaign, besides `problems`, whose entries a family reads.
    pub fn lists(&self) -> impl Iterator<Item = &str> {
        self.entrances(Way::List)
            .map(|(_, list)| list.name.as_str())
    }

    /// The instances of an entry of one of those [`lists`](Self::lists).
    pub fn read_listed(
        &self,
        list: &str,
        entry: &Entry,
        sources: &Sources,
    ) -> Result<Vec<NamedProblem>, Error> {
        let chosen = self.entrances(Way::List).rfind(|(_, it)| it.name == list);
        let chosen =
            chosen.ok_or_else(|| entry.error(format!("no family reads {}", quote(list))))?;
        with_reference_point(
            entry,
            chosen.0.family.read(&request(chosen, entry, sources))?,
        )
    }

    /// The instances of a `[[problems]]` entry: at least one.
    pub fn read(&self, entry: &Entry, sources: &Sources) -> Result<Vec<NamedProblem>, Error> {
        let chosen @ (member, entrance) = self.choose(entry, sources)?;
        self.check_keys(entry, entrance)?;
        let blame = |error| entry.blame(entrance.opening_keys()[0], &error);
        let request = request(chosen, entry, sources);
        let mut problems = member.family.read(&request).map_err(blame)?;
        let origin = request.path().unwrap_or(&entrance.name);
        for problem in &mut problems {
            if problem.origin.is_empty() {
                problem.origin = origin.to_owned();
            }
            if entrance.way == Way::Layout {
                problem.notes.get_or_insert_default();
            }
            if let Some(notes) = &mut problem.notes
                && notes.interpretation.format.is_empty()
            {
                notes.interpretation.format = entrance.name.clone();
            }
        }
        // A family that lists the key reads only the instances that are wanted.
        if let Some(patterns) = entry
            .get("instances")
            .filter(|_| !entrance.takes("instances"))
        {
            problems =
                chosen_instances(problems, origin, &patterns.each(Field::name)?).map_err(blame)?;
        }
        match problems.is_empty() {
            true => Err(blame(Error::new(format!(
                "{} holds no instance",
                quote(origin)
            )))),
            false => with_reference_point(entry, problems),
        }
    }

    fn entrances(&self, way: Way) -> impl DoubleEndedIterator<Item = Chosen<'_>> {
        self.members.iter().flat_map(move |member| {
            let entrances = member.outline.entrances.iter();
            entrances
                .filter(move |it| it.way == way)
                .map(move |it| (member, it))
        })
    }

    fn choose(&self, entry: &Entry, sources: &Sources) -> Result<Chosen<'_>, Error> {
        if let Some(chosen) =
            (self.entrances(Way::Key)).rfind(|(_, key)| entry.get(&key.name).is_some())
        {
            return Ok(chosen);
        }
        match (entry.get("suite"), entry.get("kind"), entry.get("file")) {
            (Some(suite), None, None) => self.named(Way::Suite, "suite", suite),
            (None, Some(kind), _) => self.of_kind(kind),
            (None, None, Some(file)) => match entry.get("format") {
                Some(format) => self.of_layout(format),
                None => self
                    .recognising(entry, sources)
                    .ok_or_else(|| file.error("no family recognises this file; set `format`")),
            },
            (Some(_), Some(other), _) | (Some(_), _, Some(other)) => Err(other.error(format!(
                "`suite` and `{}` need a [[problems]] entry each",
                other.key()
            ))),
            (None, None, None) => {
                let ways = [Way::Suite, Way::Layout, Way::Kind, Way::Key].into_iter();
                let entrances = ways.flat_map(|way| self.entrances(way)).map(|(_, it)| it);
                entry.allow(&keys_of(entrances))?;
                Err(entry.error(
                    "a problem needs a `suite` or a `file`; `volery list suites` names the suites",
                ))
            }
        }
    }

    fn named(&self, way: Way, noun: &str, field: &Field) -> Result<Chosen<'_>, Error> {
        let all: Vec<Chosen<'_>> = self.entrances(way).collect();
        let names: Vec<&str> = all.iter().map(|(_, it)| it.name.as_str()).collect();
        let first = all[field.choice(noun, &names)?];
        Ok((all.into_iter().rfind(|(_, it)| it.name == first.1.name)).unwrap_or(first))
    }

    fn of_layout(&self, field: &Field) -> Result<Chosen<'_>, Error> {
        self.named(Way::Layout, "format", field).or_else(|unknown| {
            // Layouts have other names, such as `csv` and `gset`.
            let usual = field.text()?.parse().ok().map(Format::name);
            let found =
                (self.entrances(Way::Layout)).rfind(|(_, it)| Some(it.name.as_str()) == usual);
            found.ok_or(unknown)
        })
    }

    fn of_kind(&self, field: &Field) -> Result<Chosen<'_>, Error> {
        let name = field.text()?;
        self.named(Way::Kind, "added kind of problem", field).map_err(|unknown| {
            let family = self.all().find(|(_, outline)| fold(&outline.name) == fold(name));
            match (family, import_advice(name)) {
                (Some((_, outline)), _) => field.error(format!(
                    "{} is not chosen by `kind`, but as in `{}`; `volery list families` shows every way",
                    quote(name),
                    outline.entrances[0].written()
                )),
                (None, Some(advice)) => field.error(advice),
                _ if self.entrances(Way::Kind).next().is_some() => unknown,
                _ => field.error(format!(
                    "this program adds no kind of problem to Volery's own, which need only a `suite` or a `file`; \
                     for {}, use the program that defines it",
                    quote(name)
                )),
            }
        })
    }

    fn recognising(&self, entry: &Entry, sources: &Sources) -> Option<Chosen<'_>> {
        self.members.iter().rev().find_map(|member| {
            let mut layouts = member.outline.entrances.iter();
            let chosen = (member, layouts.find(|it| it.way == Way::Layout)?);
            (member.family.recognises(&request(chosen, entry, sources))).then_some(chosen)
        })
    }

    /// A key that would be ignored is a mistake.
    fn check_keys(&self, entry: &Entry, chosen: &Entrance) -> Result<(), Error> {
        let keys = keys_of([chosen]);
        let alike = || self.entrances(chosen.way).map(|(_, it)| it);
        for stray in entry.all_but(&keys) {
            let owners: Vec<_> = alike()
                .filter(|it| it.takes(stray.key()))
                .map(|it| quote(&it.name))
                .collect();
            if !owners.is_empty() {
                let (key, owners) = (stray.key(), volery_display::text::list(owners));
                return Err(stray.error(
                    match chosen.way == Way::Layout && entry.get("format").is_none() {
                        true => format!("`{key}` is for {owners}; set `format`, or remove it"),
                        false => format!(
                            "`{key}` is for {owners}, not for `{}`; remove it",
                            chosen.name
                        ),
                    },
                ));
            }
        }
        entry.allow(&keys)
    }
}

fn with_reference_point(
    entry: &Entry,
    mut all: Vec<NamedProblem>,
) -> Result<Vec<NamedProblem>, Error> {
    let point = entry.optional("reference_point", |field| field.each(Field::number))?;
    (all.iter_mut()).for_each(|problem| problem.reference_point.clone_from(&point));
    Ok(all)
}

fn request<'a>(
    (member, entrance): Chosen<'a>,
    entry: &'a Entry,
    sources: &'a Sources,
) -> Request<'a> {
    Request {
        entry,
        sources,
        chosen: &entrance.name,
        kind: &member.outline.name,
    }
}

/// Every key that an entry may have with one of these, each once.
fn keys_of<'a>(entrances: impl IntoIterator<Item = &'a Entrance>) -> Vec<&'a str> {
    let own = entrances.into_iter().flat_map(|it| {
        let keys = it.keys.iter().map(String::as_str);
        it.opening_keys().into_iter().chain(keys)
    });
    let mut keys = Vec::new();
    for key in own.chain(COMMON_KEYS).chain(RUN_KEYS) {
        if !keys.contains(&key) {
            keys.push(key);
        }
    }
    keys
}

fn chosen_instances(
    all: Vec<NamedProblem>,
    origin: &str,
    patterns: &[String],
) -> Result<Vec<NamedProblem>, Error> {
    let names = all
        .iter()
        .map(|it| [&it.name].into_iter().chain(&it.aliases));
    let names: Vec<Vec<&str>> = names.map(|it| it.map(String::as_str).collect()).collect();
    let chosen = choose_instances(&quote(origin), &names, patterns)?;
    let mut all: Vec<_> = all.into_iter().map(Some).collect();
    Ok(chosen.into_iter().filter_map(|at| all[at].take()).collect())
}
