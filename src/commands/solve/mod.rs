mod answer;
mod front;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use volery_campaign::{Executor, Planner};
use volery_datasets::choose_instances;
use volery_datasets::keys::Values;
use volery_datasets::text::quote;
use volery_engine::{SolveOptions, solve_problem};
use volery_families::{Families, NamedProblem};

use self::answer::Answer;
use super::{Threads, parse_seconds};
use crate::context::read_campaign;
use crate::{Context, Failure, interrupt, logs, output};

const NOTE_EVERY: Duration = Duration::from_secs(1);

/// Find the best answer for one problem
///
/// It uses the best method that the problem's family has, and says "optimal" only with a proof. At
/// the time limit or Ctrl-C it prints the best found so far. With several objectives it prints the
/// front of one run of `auto`, on one thread.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery solve knapPI_3_10000_1000_1
  volery solve items.csv --capacity 5000
  volery solve G14.txt --format max-cut
  volery solve mknapcb9.txt --instance 30.500-00 --seconds 2 --json
  volery solve campaign.toml --instance F9")]
pub(crate) struct Solve {
    /// An instance in any usual layout, a table of items as CSV, TSV or xlsx, or a campaign file
    file: PathBuf,

    /// Which instance, if the file holds several
    #[arg(long, value_name = "NAME")]
    instance: Option<String>,

    /// The time limit
    #[arg(long, value_name = "S", default_value = "10", value_parser = parse_seconds)]
    seconds: Duration,

    /// The memory that the search may take
    #[arg(long, value_name = "MIB", default_value_t = 1024, value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    memory: u32,

    /// Another seed gives another search, where the method is not exact
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    #[command(flatten)]
    threads: Threads,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    layout: Layout,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "What the file leaves open")]
struct Layout {
    /// Its layout, where more than one fits
    #[arg(long, value_name = "NAME")]
    format: Option<String>,

    /// A table's capacity; repeat it for each column of weights
    #[arg(long, value_name = "C")]
    capacity: Vec<f64>,

    /// The heading of a table's profit column
    #[arg(long, value_name = "HEADING")]
    profit: Option<String>,

    /// The heading of one of several profit columns, for a front; repeat it for each
    #[arg(long, value_name = "HEADING", conflicts_with = "profit")]
    profits: Vec<String>,

    /// `max` or `min` for each of --profits, as in `max,min` [default: all `max`]
    #[arg(long, value_name = "WAYS", value_delimiter = ',', requires = "profits")]
    directions: Vec<String>,

    /// The heading of a column of weights; it may be repeated
    #[arg(long, value_name = "HEADING")]
    weights: Vec<String>,

    /// The heading of the column that says how many of each item there are, or `none`
    #[arg(long, value_name = "HEADING")]
    quantity: Option<String>,

    /// Whether a QUBO is to `minimise` or `maximise`
    #[arg(long, value_name = "WAY")]
    direction: Option<String>,

    /// A table's decimal mark, `point` or `comma`
    #[arg(long, value_name = "MARK")]
    decimal: Option<String>,

    /// The worksheet to read
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

impl Solve {
    pub(crate) fn run(self, context: &Context) -> Result<(), Failure> {
        let families = volery_families::of(&context.registry);
        let instance = self.load(context, &families)?;
        let problem = Executor::build(&context.registry, &instance.spec)?;
        let mut read = instance.notes.clone().unwrap_or_default().interpretation;
        if read.format.is_empty() && self.is_campaign() {
            read.format = "campaign".to_owned();
        }
        for notice in &read.notices {
            logs::warning(format!("{}: {notice}", self.file.display()));
        }
        let mut options = SolveOptions::new(self.seconds);
        (options.threads, options.seed) = (self.threads.count(), self.seed);
        options.memory = (self.memory as usize).saturating_mul(1 << 20);
        options.cancel = Some(interrupt::flag());
        tracing::debug!("searching");
        if let Some(pareto) = problem.pareto() {
            return front::trace(
                &context.registry,
                (&instance, &read),
                pareto,
                &options,
                self.json,
            );
        }

        let started = Instant::now();
        let mut next_note = NOTE_EVERY;
        let watch = |best, bound: f64| {
            if started.elapsed() >= next_note {
                next_note = started.elapsed() + NOTE_EVERY;
                let bound = bound.is_finite().then(|| format!(", bound {bound}"));
                let seconds = started.elapsed().as_secs_f64();
                logs::note(format!(
                    "{seconds:.0} s: best {best}{}",
                    bound.unwrap_or_default()
                ));
            }
        };
        let solution = solve_problem(&*problem, &options, watch).map_err(Failure::work)?;
        let family = families.owner(&instance.spec.kind);
        let answer = Answer {
            seconds: started.elapsed().as_secs_f64(),
            explanation: family
                .map(|(family, _)| family.explain(&instance, &solution.bits))
                .unwrap_or_default(),
            direction: problem.direction(),
            instance,
            read,
            solution,
        };
        output::print(if self.json {
            answer.json()
        } else {
            answer.text()
        })?;
        match answer.solution.feasible {
            true => Ok(()),
            false => Err(Failure::work(
                "no solution was found that keeps every constraint",
            )),
        }
    }

    fn is_campaign(&self) -> bool {
        let extension = self.file.extension().unwrap_or_default();
        extension.eq_ignore_ascii_case("toml") && self.layout == Layout::default()
    }

    fn read_campaign(&self, context: &Context) -> Result<Vec<NamedProblem>, Failure> {
        let (name, text) = read_campaign(&self.file)?;
        let sources = context.sources(self.file.parent().unwrap_or(Path::new("")));
        let all = Planner::new(&context.registry, &sources).instances(&name, &text)?;
        let names: Vec<Vec<&str>> = (all.iter())
            .map(|each| [&each.name].into_iter().chain(&each.aliases))
            .map(|names| names.map(String::as_str).collect())
            .collect();
        let chosen = choose_instances(&name, &names, self.instance.as_slice())?;
        Ok(chosen.into_iter().map(|index| all[index].clone()).collect())
    }

    fn read_instance_file(
        &self,
        context: &Context,
        families: &Families,
    ) -> Result<Vec<NamedProblem>, Failure> {
        let entry = self
            .layout
            .keys(&self.file.to_string_lossy(), self.instance.as_deref())
            .to_entry()?;
        (families.read(&entry, &context.sources(Path::new("")))).map_err(|error| {
            let flag = error
                .key()
                .or(error.message().contains("set `format`").then_some("format"))
                .map(|key| format!(" (here, --{})", key.replace("instances", "instance")));
            Failure::input(format!("{error}{}", flag.unwrap_or_default()))
        })
    }

    fn load(&self, context: &Context, families: &Families) -> Result<NamedProblem, Failure> {
        let path = self.file.to_string_lossy();
        let mut instances = if self.is_campaign() {
            self.read_campaign(context)?
        } else {
            self.read_instance_file(context, families)?
        };
        match &instances[..] {
            [first, .., last] => Err(Failure::input(format!(
                "{path} holds {} instances, from {} to {}; choose one with --instance",
                instances.len(),
                quote(&first.name),
                quote(&last.name)
            ))),
            _ => instances
                .pop()
                .ok_or_else(|| Failure::input(format!("{path} holds no instance"))),
        }
    }
}

impl Layout {
    /// The entry that a campaign would have for the file.
    fn keys(&self, file: &str, instance: Option<&str>) -> Values {
        let mut keys = Values::new().set("file", file);
        for (key, text) in [
            ("instances", instance),
            ("format", self.format.as_deref()),
            ("profit", self.profit.as_deref()),
            ("quantity", self.quantity.as_deref()),
            ("direction", self.direction.as_deref()),
            ("decimal", self.decimal.as_deref()),
            ("sheet", self.sheet.as_deref()),
        ] {
            if let Some(text) = text {
                keys = keys.set(key, text);
            }
        }
        if !self.capacity.is_empty() {
            keys = keys.set("capacity", &self.capacity);
        }
        for (key, words) in [
            ("weights", &self.weights),
            ("profits", &self.profits),
            ("directions", &self.directions),
        ] {
            if !words.is_empty() {
                keys = keys.set(key, words);
            }
        }
        keys
    }
}
