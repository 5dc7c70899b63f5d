//! From a campaign, as text or as values, to a [`Plan`].

mod algorithms;
mod cells;
mod optima;
mod overrides;
mod problems;
mod proofs;
mod protocol;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use volery_datasets::Sources;
use volery_engine::Registry;
use volery_families::{Families, NamedProblem};

pub use proofs::Proofs;

use self::cells::Cells;
use self::protocol::Protocol;
use crate::plan::GIVEN_INSTANCES;
use crate::{Error, Plan, Wilcoxon};
use volery_datasets::keys::{Entry, Field, RUN_KEYS, Values};

const KEYS: [&str; 9] = [
    "name",
    "seed",
    "constraints",
    "problems",
    "algorithms",
    "overrides",
    "control",
    "wilcoxon",
    "published",
];
const WILCOXON: [(&str, Wilcoxon); 2] = [
    ("exact", Wilcoxon::Exact),
    ("pratt-normal", Wilcoxon::PrattNormal),
];

/// Reads campaign files. Whatever it accepts can be run.
///
/// ```
/// use volery_campaign::{Planner, Sources};
/// use volery_engine::Registry;
///
/// let text = r#"
///     runs = 5
///     budget = { evaluations = 1000 }
///     problems = [{ suite = "max-ones", sizes = [50, 100] }]
///     algorithms = [{ name = "bpso" }]
/// "#;
/// let plan = Planner::new(&Registry::builtin(), &Sources::disk(".")).plan("trial.toml", text)?;
/// assert_eq!(plan.total_runs(), 10);
/// # Ok::<(), volery_campaign::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Planner<'a> {
    registry: &'a Registry,
    sources: &'a Sources,
    published_tables: &'a [&'a str],
    cancel: Option<&'a AtomicBool>,
    progress: &'a (dyn Fn(u64, u64) + Sync),
    proofs: Option<&'a Proofs>,
    threads: Option<usize>,
}

impl<'a> Planner<'a> {
    /// A planner that knows the algorithms and problems of `registry`, and opens files through `sources`.
    pub fn new(registry: &'a Registry, sources: &'a Sources) -> Self {
        Self {
            registry,
            sources,
            published_tables: &[],
            cancel: None,
            progress: &|_, _| (),
            proofs: None,
            threads: None,
        }
    }

    /// The values that the key `published` may have.
    #[must_use]
    pub fn published_tables(self, published_tables: &'a [&'a str]) -> Self {
        Self {
            published_tables,
            ..self
        }
    }

    /// Ends planning with [`Error::Cancelled`] once `cancel` is true: in the middle of a proof, or
    /// after the entry that is being read.
    #[must_use]
    pub fn cancel(self, cancel: &'a AtomicBool) -> Self {
        Self {
            cancel: Some(cancel),
            ..self
        }
    }

    /// Tells `progress` how many instances are done, and of how many. The first call comes when
    /// all are read and checked, so that only proofs are left. Calls come in order, from any thread.
    #[must_use]
    pub fn progress(self, progress: &'a (dyn Fn(u64, u64) + Sync)) -> Self {
        Self { progress, ..self }
    }

    /// Repeats no attempt that `proofs` knows of, and adds its own.
    #[doc(hidden)]
    #[must_use]
    pub fn proofs(self, proofs: &'a Proofs) -> Self {
        Self {
            proofs: Some(proofs),
            ..self
        }
    }

    /// The most proofs to make at once, in place of the size of rayon's pool. Never more than
    /// eight are, since each may take 256 MiB.
    #[doc(hidden)]
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: Some(threads),
            ..self
        }
    }

    /// Plans the campaign in `text`. Messages call it `file`, whose stem is its default name.
    pub fn plan(&self, file: &str, text: &str) -> Result<Plan, Error> {
        self.proceed()?;
        self.resolve(&Entry::parse(file, text)?, file, text, Vec::new())
    }

    /// Plans a campaign that a program has built, on `problems` as well as those that it names.
    ///
    /// ```
    /// use volery_campaign::{Planner, Sources};
    /// use volery_datasets::keys::Values;
    /// use volery_engine::{Budget, MaxOnes, Registry};
    /// use volery_families::NamedProblem;
    ///
    /// let campaign = Values::new()
    ///     .set("runs", 5)
    ///     .set("budget", Budget::Evaluations(1000))
    ///     .set("algorithms", [Values::new().set("name", "bpso").set("population", 20)]);
    /// let problem = NamedProblem::new("mine", MaxOnes { bits: 50 }.spec());
    /// let (registry, sources) = (Registry::builtin(), Sources::disk("."));
    /// let plan = Planner::new(&registry, &sources).plan_values(&campaign, vec![problem])?;
    /// assert_eq!(plan.total_runs(), 5);
    /// # Ok::<(), volery_campaign::Error>(())
    /// ```
    pub fn plan_values(
        &self,
        campaign: &Values,
        problems: Vec<NamedProblem>,
    ) -> Result<Plan, Error> {
        self.proceed()?;
        let remark = if problems.is_empty() {
            ""
        } else {
            GIVEN_INSTANCES
        };
        let text = remark.to_owned() + &campaign.to_text()?;
        self.resolve(&campaign.to_entry()?, "campaign", &text, problems)
    }

    /// The instances of the campaign in `text`. Nothing is proved, and no algorithm is needed.
    #[doc(hidden)]
    pub fn instances(&self, file: &str, text: &str) -> Result<Vec<NamedProblem>, Error> {
        let (campaign, families) = (
            Entry::parse(file, text)?,
            volery_families::of(self.registry),
        );
        check_keys(&campaign, &families)?;
        let mut instances = Vec::new();
        self.read_entries(&campaign, &families, |entry, loaded| {
            instances.extend(loaded);
            cells::check_count(entry, instances.len())
        })?;
        Ok(instances)
    }

    fn read_entries<'e>(
        &self,
        campaign: &'e Entry,
        families: &Families,
        mut take: impl FnMut(&'e Entry, Vec<NamedProblem>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for entry in campaign.tables("problems")? {
            take(entry, problems::read(entry, self.sources, families)?)?;
        }
        for list in families.lists() {
            for entry in campaign.tables(list)? {
                take(entry, families.read_listed(list, entry, self.sources)?)?;
            }
        }
        Ok(())
    }

    fn resolve(
        &self,
        campaign: &Entry,
        file: &str,
        text: &str,
        given: Vec<NamedProblem>,
    ) -> Result<Plan, Error> {
        let families = volery_families::of(self.registry);
        check_keys(campaign, &families)?;
        let name = campaign
            .optional("name", Field::name)?
            .unwrap_or_else(|| default_name(file));
        let seed = campaign
            .optional("seed", |field| field.integer(0..=u64::MAX))?
            .unwrap_or(1);
        let protocol = Protocol::read(campaign)?;
        let wilcoxon = campaign.optional("wilcoxon", |field| {
            Ok(WILCOXON[field.choice("Wilcoxon convention", &WILCOXON.map(|(name, _)| name))?].1)
        })?;
        let published =
            campaign
                .get("published")
                .map_or(&[][..], Field::list)
                .iter()
                .map(|field| {
                    Ok(self.published_tables
                        [field.choice("published table", self.published_tables)?]
                    .to_owned())
                });
        let published = published.collect::<Result<_, volery_datasets::Error>>()?;

        let contestants = algorithms::read(campaign, self.registry)?;
        let labels: Vec<&str> = contestants
            .iter()
            .map(|each| each.configuration.label.as_str())
            .collect();
        let control = campaign.optional("control", |field| {
            Ok(labels[field.choice("label", &labels)?].to_owned())
        })?;
        let overrides = overrides::read(campaign, &contestants)?;

        let mut cells = Cells::new(*self, seed, protocol, &contestants, &overrides);
        self.read_entries(campaign, &families, |entry, loaded| {
            cells.add(entry, loaded)
        })?;
        cells.add(campaign, given)?;
        let (instances, cells, jobs) = cells.finish(campaign)?;

        Ok(Plan {
            name,
            seed,
            source: volery_datasets::keys::normalise(text),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            published,
            control,
            wilcoxon: wilcoxon.unwrap_or_default(),
            instances,
            configurations: contestants
                .iter()
                .map(|each| each.configuration.clone())
                .collect(),
            cells,
            jobs,
        })
    }

    fn proceed(&self) -> Result<(), Error> {
        match self.cancel {
            Some(cancel) if cancel.load(Ordering::Relaxed) => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }
}

fn check_keys(campaign: &Entry, families: &Families) -> Result<(), Error> {
    let lists: Vec<&str> = families.lists().collect();
    Ok(campaign.allow(&[&KEYS[..], &lists, &RUN_KEYS].concat())?)
}

fn default_name(file: &str) -> String {
    let stem = Path::new(file).file_stem().and_then(|stem| stem.to_str());
    stem.filter(|stem| volery_datasets::keys::check_name(stem).is_ok())
        .unwrap_or("campaign")
        .to_owned()
}
