//! Set covering as a family of problems: a file layout, a repair, a greedy `auto`, and a table in
//! the report. Choose the cheapest columns that together cover every row.
//!
//! `cargo run --release --example set_cover -- solve scp41.txt --format scp`

use std::cmp::Reverse;
use std::process::ExitCode;
use std::sync::Arc;

use volery::datasets::keys::Field;
use volery::datasets::text::quote;
use volery::engine::{self, Bits, Direction, Problem, ProblemSpec, Registry, Repairer, Rng};
use volery::engine::{Score, Search, Solver, Stop, limits};
use volery::families::{Error, Family, NamedProblem, Outline, Part, Request, Solved};

const NAME: &str = "set-cover";
const MAX_ROWS: usize = 1_000_000;
/// A million such costs still add up exactly.
const MAX_COST: usize = 1_000_000_000;
const MAX_ENTRIES: usize = 20_000_000;

/// What is stored and sent: the number of rows, each column's cost, and each (row, column) in
/// which the column covers the row, in order.
type Data = (usize, Vec<u32>, Vec<(u32, u32)>);

struct SetCovering;

impl Family for SetCovering {
    fn describe(&self) -> Outline {
        Outline::new(NAME, "Set covering")
            .revision(1)
            .best_method("a greedy cover, of which random parts are covered anew", 1)
            .layout(
                "scp",
                "rows columns / costs / for each row: count columns",
                &["unicost"],
            )
    }

    fn read(&self, request: &Request<'_>) -> Result<Vec<NamedProblem>, Error> {
        let (rows, mut costs, entries) = parse(request)?;
        if request.keys().optional("unicost", Field::boolean)? == Some(true) {
            costs.fill(1);
        }
        let content = format!("{rows} rows and {} columns", costs.len());
        let spec = ProblemSpec::new(NAME, &(rows, costs, entries));
        Ok(vec![request.problem(spec).holding(content)])
    }

    fn build(&self, spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
        Ok(Arc::new(Cover::new(spec.decode()?)?))
    }

    fn report(&self, instances: &[Solved<'_>]) -> Result<Part, Error> {
        let rows = instances.iter().filter_map(|instance| {
            let best = instance.best()?;
            let chosen = format!("{} of {}", best.bits.count_ones(), best.bits.len());
            Some([
                instance.name.to_owned(),
                best.value.to_string(),
                chosen,
                best.algorithm,
            ])
        });
        let header = ["Instance", "Cost", "Columns", "Found by"];
        Ok(Part::default().table(
            "Covers",
            "The cheapest cover that any run found.",
            header,
            rows,
        ))
    }
}

/// Reads OR-Library's layout, in which lines may break anywhere and columns count from 1.
fn parse(request: &Request<'_>) -> Result<Data, Error> {
    let text = request.text()?;
    let lines = text.lines().zip(1..);
    let mut words = lines.flat_map(|(line, at)| line.split_whitespace().map(move |it| (it, at)));
    let mut number = |what: &str, least: usize, most: usize| {
        let (word, line) = words.next().ok_or_else(|| {
            request.error_at(
                text.lines().count().max(1),
                format!("the file ends before {what}"),
            )
        })?;
        let number = word.parse().ok().filter(|it| (least..=most).contains(it));
        number.ok_or_else(|| {
            let rule = format!("a whole number from {least} to {most}");
            request.error_at(line, format!("{what} must be {rule}, not {}", quote(word)))
        })
    };
    let rows = number("the number of rows", 1, MAX_ROWS)?;
    let columns = number("the number of columns", 1, limits::BITS)?;
    let costs = (0..columns).map(|_| Ok(number("a cost", 0, MAX_COST)? as u32));
    let costs = costs.collect::<Result<_, Error>>()?;
    let mut entries = Vec::new();
    for row in 0..rows as u32 {
        let room = MAX_ENTRIES - entries.len();
        for _ in 0..number("a row's number of columns", 1, columns.min(room))? {
            entries.push((row, number("a column", 1, columns)? as u32 - 1));
        }
    }
    if let Some((word, line)) = words.next() {
        return Err(request.error_at(line, format!("{} follows the last row", quote(word))));
    }
    entries.sort_unstable();
    entries.dedup();
    Ok((rows, costs, entries))
}

/// One instance. A bit of 1 chooses its column.
struct Cover {
    costs: Vec<u32>,
    rows_of: Vec<Vec<usize>>,
    columns_of: Vec<Vec<usize>>,
}

impl Cover {
    /// A spec can come from the network, so nothing that `parse` checked is taken on trust.
    fn new((rows, costs, entries): Data) -> Result<Self, Error> {
        let fits =
            |&(row, column): &(u32, u32)| (row as usize) < rows && (column as usize) < costs.len();
        let is_small =
            rows <= MAX_ROWS && costs.len() <= limits::BITS && entries.len() <= MAX_ENTRIES;
        if !(is_small && entries.iter().all(fits) && entries.is_sorted_by(|a, b| a < b)) {
            return Err(Error::new(
                "this set covering is too large, or its entries are out of place",
            ));
        }
        let (mut rows_of, mut columns_of) = (vec![vec![]; costs.len()], vec![vec![]; rows]);
        for (row, column) in entries {
            rows_of[column as usize].push(row as usize);
            columns_of[row as usize].push(column as usize);
        }
        match columns_of.iter().position(Vec::is_empty) {
            Some(row) => Err(Error::new(format!("no column covers row {}", row + 1))),
            None => Ok(Self {
                costs,
                rows_of,
                columns_of,
            }),
        }
    }

    /// How many chosen columns cover each row.
    fn coverage(&self, chosen: &Bits) -> Vec<u32> {
        let mut coverage = vec![0; self.columns_of.len()];
        let covered = chosen.ones().flat_map(|column| &self.rows_of[column]);
        covered.for_each(|&row| coverage[row] += 1);
        coverage
    }

    /// Covers each bare row, by the column that costs least for each row that it gains or else by a
    /// random one. Then drops the columns that are not needed, the dearest first.
    fn complete(&self, chosen: &mut Bits, randomness: f64, rng: &mut Rng) {
        let mut coverage = self.coverage(chosen);
        for (row, columns) in self.columns_of.iter().enumerate() {
            if coverage[row] > 0 {
                continue;
            }
            let price = |column: usize| {
                let gained = self.rows_of[column].iter().filter(|&&it| coverage[it] == 0);
                f64::from(self.costs[column]) / gained.count() as f64
            };
            let cheapest = columns
                .iter()
                .min_by(|&&a, &&b| price(a).total_cmp(&price(b)));
            let column = match cheapest.filter(|_| !rng.chance(randomness)) {
                Some(&cheapest) => cheapest,
                None => columns[rng.below(columns.len())],
            };
            chosen.set(column, true);
            self.rows_of[column]
                .iter()
                .for_each(|&it| coverage[it] += 1);
        }
        let mut columns: Vec<usize> = chosen.ones().collect();
        columns.sort_by_key(|&column| Reverse(self.costs[column]));
        for column in columns {
            if self.rows_of[column].iter().all(|&row| coverage[row] > 1) {
                chosen.set(column, false);
                self.rows_of[column]
                    .iter()
                    .for_each(|&it| coverage[it] -= 1);
            }
        }
    }
}

impl Problem for Cover {
    fn bits(&self) -> usize {
        self.costs.len()
    }

    fn direction(&self) -> Direction {
        Direction::Minimise
    }

    fn score(&self, chosen: &Bits) -> Score {
        Score {
            value: chosen
                .ones()
                .fold(0.0, |sum, it| sum + f64::from(self.costs[it])),
            violation: self.coverage(chosen).iter().filter(|&&it| it == 0).count() as f64,
        }
    }

    fn repairer(&self) -> Option<&dyn Repairer> {
        Some(self)
    }

    fn solver(&self) -> Option<&dyn Solver> {
        Some(self)
    }
}

impl Repairer for Cover {
    fn repair(
        &self,
        chosen: &mut Bits,
        randomness: f64,
        rng: &mut Rng,
    ) -> Result<(), engine::Error> {
        self.complete(chosen, randomness, rng);
        Ok(())
    }
}

impl Solver for Cover {
    fn search(&self, search: &mut Search<'_>) -> Result<(), Stop> {
        let mut current = search.best().cloned().unwrap_or(Bits::zeros(self.bits()));
        self.complete(&mut current, 0.0, search.rng());
        let mut fitness = search.evaluate(&mut current)?;
        loop {
            search.next_iteration()?;
            let (mut candidate, share) = (current.clone(), search.rng().unit() / 2.0);
            for column in current.ones() {
                candidate.set(column, !search.rng().chance(share));
            }
            self.complete(&mut candidate, 0.02, search.rng());
            let candidate_fitness = search.evaluate(&mut candidate)?;
            if candidate_fitness >= fitness {
                (current, fitness) = (candidate, candidate_fitness);
            }
        }
    }
}

fn main() -> ExitCode {
    let mut registry = Registry::builtin();
    SetCovering.register(&mut registry);
    volery::main(registry)
}

#[test]
fn a_cover_conforms() -> Result<(), Error> {
    let pairs = (0..20).flat_map(|row| (0..30).map(move |column| (row, column)));
    let entries = pairs.filter(|(row, column)| (row + 1) * (column + 1) % 23 < 5);
    let cover = Cover::new((20, (1..=30).collect(), entries.collect()))?;
    Ok(engine::conformance::check_problem(&cover)?)
}
