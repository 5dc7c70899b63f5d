//! The traces in IOHprofiler's format, for IOHanalyzer and iohinspector: a folder for each
//! algorithm, and in it a JSON file and a data file for each instance.

use std::io::Write;

use rayon::prelude::*;
use serde_json::json;
use volery_engine::{Bits, Outcome};

use super::folder::{Folder, failure};
use crate::analysis::Analysis;
use crate::results::{Results, feasible_trace};
use crate::{Error, text};

/// The version of IOHexperimenter whose format this is.
const VERSION: &str = "0.3.22";
/// When all runs' solutions together have more bits than this, `x` is left empty.
const MAX_BITS: usize = 20_000_000;
const BUFFER: usize = 1 << 16;

pub(super) fn export(analysis: &Analysis, folder: &Folder) -> Result<(), Error> {
    let results = &analysis.results;
    // Readers take anything that ends in `.json` or `.info` for metadata.
    let stems = |names: Vec<&String>| {
        let names: Vec<String> = names.iter().map(|name| name.replace('.', "_")).collect();
        text::file_stems(names.iter().map(String::as_str))
    };
    let algorithms = stems(
        results
            .algorithms
            .iter()
            .map(|algorithm| &algorithm.label)
            .collect(),
    );
    let instances = stems(
        results
            .instances
            .iter()
            .map(|instance| &instance.name)
            .collect(),
    );
    let bits = |index: usize| {
        let runs: usize = results
            .cells(index)
            .iter()
            .map(|cell| cell.runs.len())
            .sum();
        runs * results.instances[index]
            .planned
            .as_ref()
            .map_or(0, |planned| planned.bits)
    };
    let with_solutions = (0..instances.len()).map(bits).sum::<usize>() <= MAX_BITS;
    (0..instances.len())
        .into_par_iter()
        .try_for_each(|instance| {
            let unsolved = unsolved_value(analysis, instance);
            (0..algorithms.len())
                .into_par_iter()
                .try_for_each(|algorithm| {
                    let stems = [algorithms[algorithm].as_str(), &instances[instance]];
                    Scenario {
                        results,
                        instance,
                        algorithm,
                        stems,
                        unsolved,
                        with_solutions,
                    }
                    .write(folder)
                })
        })
}

/// The format has no notion of feasibility, and readers take the running best. So until a run is
/// feasible its value is one that every feasible value beats: 0, for a knapsack.
fn unsolved_value(analysis: &Analysis, instance: usize) -> f64 {
    let sign = analysis.results.instances[instance].sign();
    let firsts = analysis.instances[instance]
        .progress
        .iter()
        .filter_map(|progress| progress.worst_start);
    firsts
        .map(|value| sign * value)
        .reduce(f64::min)
        .map_or(0.0, |worst| sign * (worst - worst.abs().max(1.0)))
}

/// The runs of one algorithm on one instance.
struct Scenario<'a> {
    results: &'a Results,
    instance: usize,
    algorithm: usize,
    /// The algorithm and the instance in file names.
    stems: [&'a str; 2],
    unsolved: f64,
    with_solutions: bool,
}

impl Scenario<'_> {
    fn write(&self, folder: &Folder) -> Result<(), Error> {
        let (instance, cell) = (
            &self.results.instances[self.instance],
            &self.results.cells(self.instance)[self.algorithm],
        );
        let (Some(planned), Some(job), false) = (
            &instance.planned,
            self.results.job(cell),
            cell.runs.is_empty(),
        ) else {
            return Ok(());
        };
        let ([home, stem], id, dimension) = (self.stems, self.instance + 1, planned.bits);
        let data_name = format!("data_f{id}_{stem}/IOHprofiler_f{id}_DIM{dimension}.dat");
        let (mut data_file, data_path) = folder.create(&format!("ioh/{home}/{data_name}"))?;
        let (mut index_file, index_path) =
            folder.create(&format!("ioh/{home}/IOHprofiler_f{id}_{stem}.json"))?;
        let algorithm =
            json!({"name": self.results.algorithms[self.algorithm].label, "info": job.algorithm()});
        let mut index = format!(
            "{{\"version\": \"{VERSION}\", \"suite\": \"volery\", \"function_id\": {id}, \"function_name\": {}, \
             \"maximization\": {}, \"algorithm\": {algorithm}, \"attributes\": [\"evaluations\", \"raw_y\"],\n\
             \"scenarios\": [{{\"dimension\": {dimension}, \"path\": \"{data_name}\", \"runs\": [",
            json!(instance.name),
            instance.sign() > 0.0,
        )
        .into_bytes();
        let (mut data, mut separator) = (Vec::new(), "\n");
        let mut flush = |index: &mut Vec<u8>, data: &mut Vec<u8>| {
            index_file.write_all(index).map_err(failure(&index_path))?;
            data_file.write_all(data).map_err(failure(&data_path))?;
            index.clear();
            data.clear();
            Ok(())
        };
        self.results.each_outcome(cell, |outcome| {
            index.extend_from_slice(std::mem::replace(&mut separator, ",\n").as_bytes());
            self.add_run(outcome, &mut index, &mut data);
            if index.len() + data.len() > BUFFER {
                flush(&mut index, &mut data)
            } else {
                Ok(())
            }
        })?;
        index.extend_from_slice(b"\n]}]}\n");
        flush(&mut index, &mut data)
    }

    fn add_run(&self, outcome: &Outcome, index: &mut Vec<u8>, data: &mut Vec<u8>) {
        data.extend_from_slice(b"evaluations raw_y\n");
        let mut row = |evaluations: u64, value: f64| {
            push_count(data, evaluations);
            data.push(b' ');
            push_value(data, value);
            data.push(b'\n');
        };
        // Readers find where a run starts by its row for evaluation 1.
        let trace = feasible_trace(outcome);
        if trace.first().is_none_or(|point| point.evaluations > 1) {
            row(1, self.unsolved);
        }
        trace
            .iter()
            .for_each(|point| row(point.evaluations, point.value));
        let (found, best) = trace
            .last()
            .map_or((1, self.unsolved), |point| (point.evaluations, point.value));
        if outcome.evaluations > found {
            row(outcome.evaluations, best);
        }

        index.extend_from_slice(b"{\"instance\": 1, \"evals\": ");
        push_count(index, outcome.evaluations);
        index.extend_from_slice(b", \"best\": {\"evals\": ");
        push_count(index, found);
        index.extend_from_slice(b", \"y\": ");
        push_value(index, best);
        index.extend_from_slice(b", \"x\": [");
        if self.with_solutions {
            push_bits(index, &outcome.bits);
        }
        index.extend_from_slice(b"]}}");
    }
}

// A large export has tens of millions of numbers, which `write!` would take seconds over.

fn push_count(out: &mut Vec<u8>, count: u64) {
    out.extend_from_slice(itoa::Buffer::new().format(count).as_bytes());
}

fn push_value(out: &mut Vec<u8>, value: f64) {
    let whole = value as i32;
    if f64::from(whole) == value {
        out.extend_from_slice(itoa::Buffer::new().format(whole).as_bytes());
    } else {
        let _ = serde_json::to_writer(out, &value);
    }
}

fn push_bits(out: &mut Vec<u8>, bits: &Bits) {
    let start = out.len();
    for _ in bits.words() {
        out.extend_from_slice(const { [*b"0,"; 64] }.as_flattened());
    }
    bits.ones().for_each(|index| out[start + 2 * index] = b'1');
    out.truncate(start + (2 * bits.len()).saturating_sub(1));
}
