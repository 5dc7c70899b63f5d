//! The cost of every algorithm on one thread: `cargo bench --workspace --bench kernels [NAME...]`.
//!
//! Each figure is the best of several rounds, and the two sides of a ratio take turns.

use std::error::Error;
use std::hint::black_box;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use volery::datasets::{Sources, SuiteOptions, load_suite};
use volery::engine::{
    Algorithm, Budget, Description, Problem, Registry, Rng, RunOptions, Search, Settings, Stop, run,
};

type Outcome<T> = Result<T, Box<dyn Error>>;

const ROUNDS: usize = 3;
/// Each round goes through the whole table, so that a slow minute spoils no row.
const TABLE_ROUNDS: usize = 12;

/// Runs an algorithm, and keeps its generator as it was before and after.
struct Spy<'a> {
    algorithm: &'a dyn Algorithm,
    generators: Mutex<Option<[Rng; 2]>>,
}

impl Algorithm for Spy<'_> {
    fn describe(&self) -> Description {
        self.algorithm.describe()
    }

    fn run(&self, settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
        let before = search.rng().clone();
        let ending = self.algorithm.run(settings, search);
        if let Ok(mut generators) = self.generators.lock() {
            *generators = Some([before, search.rng().clone()]);
        }
        ending
    }
}

/// One step of the vector generator.
fn vector_draw(rng: &mut Rng) -> [f32; 15] {
    let mut lanes = [0.0; 15];
    rng.fill_uniform(&mut lanes);
    lanes
}

/// How many draws lead from one generator to the other.
fn steps<T: PartialEq>([mut before, mut after]: [Rng; 2], draw: fn(&mut Rng) -> T) -> usize {
    let next = draw(&mut after);
    std::iter::repeat_with(|| draw(&mut before))
        .take_while(|drawn| *drawn != next)
        .count()
}

fn seconds(mut work: impl FnMut()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The time that the draws between two generators take, with nothing else done.
fn floor(generators: [Rng; 2]) -> f64 {
    let (singles, vectors) = (
        steps(generators.clone(), Rng::next_u64),
        steps(generators, vector_draw),
    );
    // The buffer takes 256 vector draws, and stays in the nearest cache.
    let (mut rng, mut buffer) = (Rng::seeded(1), [0.0; 255 * 16 + 15]);
    let bare = |_| {
        seconds(|| {
            black_box((0..singles).fold(0, |sum, _| sum ^ rng.next_u64()));
            (0..vectors.div_ceil(256)).for_each(|_| rng.fill_uniform(black_box(&mut buffer)));
        })
    };
    (0..ROUNDS).map(bare).fold(f64::MAX, f64::min)
}

struct Bench {
    registry: Registry,
    sources: Sources,
}

impl Bench {
    fn problem(&self, suite: &str, name: &str) -> Outcome<Arc<dyn Problem>> {
        let instances = load_suite(&self.sources, suite, &SuiteOptions::choosing([name]))?;
        Ok(self.registry.build(&instances[0].spec)?)
    }

    /// Nanoseconds for an evaluation under the default settings, and the generators of the run.
    fn cost(
        &self,
        name: &str,
        problem: &dyn Problem,
        evaluations: u64,
    ) -> Outcome<(f64, [Rng; 2])> {
        let algorithm = self.registry.algorithm(name).ok_or("no such algorithm")?;
        let spy = Spy {
            algorithm,
            generators: Mutex::default(),
        };
        let settings = spy.describe().resolve(&[])?;
        let start = Instant::now();
        let outcome = run(
            problem,
            &spy,
            &settings,
            &RunOptions::new(1, Budget::Evaluations(evaluations)),
        )?;
        let each = start.elapsed().as_secs_f64() * 1e9 / outcome.evaluations as f64;
        Ok((each, spy.generators.into_inner()?.ok_or("nothing ran")?))
    }

    fn ratio(
        &self,
        title: &str,
        sides: [(&str, &dyn Problem); 2],
        evaluations: u64,
    ) -> Outcome<()> {
        let mut best = [f64::MAX; 2];
        for _ in 0..2 * ROUNDS {
            for (best, (name, problem)) in best.iter_mut().zip(sides) {
                *best = best.min(self.cost(name, problem, evaluations)?.0);
            }
        }
        println!(
            "| {title} | {:.0} ns | {:.0} ns | {:.2} |",
            best[0],
            best[1],
            best[0] / best[1]
        );
        Ok(())
    }

    fn algorithms(&self, names: &[String]) -> Outcome<()> {
        let mut sizes = Vec::new();
        for (bits, evaluations) in [(100, 50_000), (1000, 20_000), (10_000, 4000)] {
            let problem = self.problem("pisinger", &format!("knapPI_1_{bits}_1000_1"))?;
            sizes.push((f64::from(bits), evaluations, problem));
        }
        // `auto` ends at a proof, and its evaluations are only a measure of work.
        let mut rows: Vec<_> = (self.registry.algorithms())
            .filter(|algorithm| algorithm.describe().objectives.contains(&1))
            .map(|algorithm| algorithm.describe().name)
            .filter(|&name| {
                name != "auto" && (names.is_empty() || names.iter().any(|it| it == name))
            })
            .map(|name| (name, [[f64::MAX; 2]; 3]))
            .collect();
        for _ in 0..TABLE_ROUNDS {
            for (name, cells) in &mut rows {
                for ([cost, least], (bits, evaluations, problem)) in cells.iter_mut().zip(&sizes) {
                    let (each, generators) = self.cost(name, &**problem, *evaluations)?;
                    *cost = cost.min(each / bits);
                    *least = least.min(floor(generators) * 1e9 / *evaluations as f64 / bits);
                }
            }
        }
        println!("\n| Algorithm | 100 bits | 1,000 bits | 10,000 bits | 100 over 1,000 |");
        println!("|---|---|---|---|---|");
        for (name, cells) in rows {
            let shown = cells.map(|[cost, floor]| format!("{cost:.2} ({floor:.2})"));
            let ratio = cells[0][0] / cells[1][0];
            println!("| `{name}` | {} | {ratio:.2} |", shown.join(" | "));
        }
        Ok(())
    }

    fn ratios(&self) -> Outcome<()> {
        println!("\n| An evaluation of | First | Second | Ratio |\n|---|---|---|---|");
        let knapsack = self.problem("pisinger", "knapPI_1_1000_1000_1")?;
        self.ratio(
            "EBPSO with repair, beside BPSO",
            [("ebpso", &*knapsack), ("bpso", &*knapsack)],
            40_000,
        )?;
        let (many, few) = (
            self.problem("chu-beasley", "30.500-00")?,
            self.problem("chu-beasley", "5.500-00")?,
        );
        for name in ["tvms-bpso", "xbpso"] {
            self.ratio(
                &format!("`{name}` on 30.500-00, beside 5.500-00"),
                [(name, &*many), (name, &*few)],
                80_000,
            )?;
        }
        let sphere = self.problem("cec2005", "F1")?;
        for function in ["F11", "F15", "F16", "F18", "F21", "F24"] {
            let problem = self.problem("cec2005", function)?;
            self.ratio(
                &format!("BPSO on CEC 2005's {function}, beside F1"),
                [("bpso", &*problem), ("bpso", &*sphere)],
                10_000,
            )?;
        }
        Ok(())
    }
}

fn main() -> Outcome<()> {
    let names: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    let data = std::env::var_os("VOLERY_DATA").map(Into::into);
    let bench = Bench {
        registry: Registry::builtin(),
        sources: Sources::disk(".").with_data_folder(data),
    };
    println!(
        "Kernels: {}. Nanoseconds for a bit and an evaluation, and (the floor).",
        volery::engine::instruction_set()?
    );
    bench.algorithms(&names)?;
    bench.ratios()
}
