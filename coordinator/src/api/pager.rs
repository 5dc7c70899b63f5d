//! Cuts a campaign's results into responses that stay well below gRPC's limit on a message.

use std::sync::Arc;

use tonic::Status;
use volery_campaign::{Cell, Instance, Plan, RunRecord};
use volery_engine::{Bits, Direction};
use volery_proto::latest::{
    CHUNK_BYTES, Encoding, FrontPoint, Objective, ResultsRequest, ResultsResponse, RunResult,
};

use crate::Error;
use crate::archive::OpenStore;

const MAX_RESPONSE_BYTES: usize = 64 << 20;

pub(super) struct Pager {
    store: OpenStore,
    plan: Arc<Plan>,
    /// The cells that share each job. A record is a row of each.
    cells: Vec<Vec<Cell>>,
    is_packed: bool,
    include_bits: bool,
}

impl Pager {
    pub(super) fn new(store: OpenStore, request: &ResultsRequest) -> Self {
        let plan = Arc::clone(store.read().plan());
        let mut cells = vec![Vec::new(); plan.jobs.len()];
        for cell in &plan.cells {
            cells[cell.job].push(*cell);
        }
        Self {
            store,
            plan,
            cells,
            is_packed: request.encoding() == Encoding::Packed,
            include_bits: request.include_bits,
        }
    }

    /// The response after a place in the journal, the place after it, and whether nothing is left.
    pub(super) fn page(&self, place: u64) -> Result<(ResultsResponse, u64, bool), Status> {
        let mut allowance = CHUNK_BYTES;
        loop {
            let store = self.store.read();
            let (records, next) = store.since(place, allowance).map_err(Error::from)?;
            let is_last = records.is_empty() || next >= store.cursor();
            let jobs: Vec<_> = records
                .iter()
                .map(|each| store.job_index(each.job))
                .collect();
            drop(store);

            let mut response = ResultsResponse::default();
            if self.is_packed {
                response.packed = records.iter().map(RunRecord::encode).collect();
                return Ok((response, next, is_last));
            }
            let rows = records.iter().zip(jobs).flat_map(|(record, job)| {
                let cells = job.into_iter().flat_map(|job| &self.cells[job]);
                let cells = cells.filter(|cell| record.run <= cell.runs);
                cells.map(|cell| self.row(cell, record))
            });
            // Rows can be much larger than their records. If they are, read less.
            let mut bytes = 0;
            let limit = if records.len() > 1 {
                2 * CHUNK_BYTES
            } else {
                MAX_RESPONSE_BYTES
            };
            response.results.extend(rows.take_while(|row| {
                bytes += prost::Message::encoded_len(row);
                bytes <= limit
            }));
            if bytes <= limit {
                return Ok((response, next, is_last));
            }
            if records.len() == 1 {
                return Err(Status::resource_exhausted(
                    "the rows of one run are too large for a message; leave out include_bits",
                ));
            }
            allowance /= 4;
        }
    }

    fn row(&self, cell: &Cell, record: &RunRecord) -> RunResult {
        let plan = &self.plan;
        let row = RunResult {
            instance: plan.instances[cell.instance].name.clone(),
            algorithm: plan.configurations[cell.configuration].label.clone(),
            run: record.run,
            seed: plan.job(cell).seed(record.run),
            ..RunResult::default()
        };
        let spelt = |bits: &Bits| match self.include_bits {
            true => bits.to_string(),
            false => String::new(),
        };
        match &record.outcome {
            Ok(outcome) => RunResult {
                best: outcome.best.value,
                feasible: outcome.best.violation == 0.0,
                evaluations: outcome.evaluations,
                iterations: outcome.iterations,
                evaluations_to_best: outcome.evaluations_to_best,
                seconds: record.seconds,
                bits: spelt(&outcome.bits),
                objectives: objectives(&plan.instances[cell.instance]),
                front: (record.front.iter())
                    .map(|point| FrontPoint {
                        values: point.values.clone(),
                        bits: spelt(&point.bits),
                    })
                    .collect(),
                ..row
            },
            Err(reason) => RunResult {
                failure: Some(reason.clone()),
                ..row
            },
        }
    }
}

fn objectives(instance: &Instance) -> Vec<Objective> {
    let spaces = instance.objectives.iter();
    let all = spaces.flat_map(|space| space.goals.iter().zip(&space.reference_point));
    all.map(|(goal, &reference)| Objective {
        name: goal.name.clone(),
        minimised: goal.direction == Direction::Minimise,
        reference,
    })
    .collect()
}
