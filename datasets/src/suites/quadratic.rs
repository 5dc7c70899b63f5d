//! The MAX-CUT and QUBO suites, as `data/quadratic.csv` lists them.

use crate::{Error, FileOptions, Format, Instance, Reference, Sources, instance, load_file, text};

pub(super) struct Listed {
    suite: &'static str,
    pub name: &'static str,
    best_known: &'static str,
}

pub(super) fn of_suite(suite: &str) -> impl Iterator<Item = Listed> {
    let rows = text::built_in_rows(include_str!("../../data/quadratic.csv"));
    rows.map(|[suite, name, best_known]| Listed {
        suite,
        name,
        best_known,
    })
    .filter(move |listed| listed.suite == suite)
}

pub(super) fn load(
    sources: &Sources,
    suite: &str,
    patterns: &[String],
) -> Result<Vec<Instance>, Error> {
    let all: Vec<Listed> = of_suite(suite).collect();
    let names: Vec<Vec<&str>> = all.iter().map(|listed| vec![listed.name]).collect();
    let chosen = instance::choose(&format!("the suite `{suite}`"), &names, patterns)?;
    (chosen.into_iter().map(|index| all[index].load(sources))).collect()
}

impl Listed {
    pub fn file(&self) -> String {
        format!("{}/{}.txt", self.suite, self.name)
    }

    fn load(&self, sources: &Sources) -> Result<Instance, Error> {
        let file = self.file();
        let (folder, name) = sources.open_data(self.suite, &file)?;
        let altered = || super::not_as_published(&folder.display(name), self.name, "file");
        // A published value says nothing about other numbers.
        if !super::is_published(&file, &folder.read(name)?) {
            return Err(altered());
        }
        let options = FileOptions {
            format: Some(match self.suite {
                "gset" => Format::MaxCut,
                _ => Format::Bqp,
            }),
            ..FileOptions::default()
        };
        let read = (load_file(&folder, name, &options)?.pop()).ok_or_else(altered)?;
        Ok(Instance {
            reference: self.best_known.parse().ok().map(|value| Reference {
                value,
                optimal: false,
            }),
            ..Instance::new(self.name, read.spec, read.bits)
        })
    }
}
