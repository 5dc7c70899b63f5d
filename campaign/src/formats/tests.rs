use std::sync::atomic::AtomicBool;

use proptest::prelude::*;
use volery_engine::{KNAPSACKS, Registry, Revisions};

use super::*;
use crate::{Executor, Planner, Sources};

/// It has something in every field.
fn plan(problem_revision: u32) -> (Registry, Plan) {
    let text = "seed = 18446744073709551615\nruns = 2\nbudget.iterations = 3\ncontrol = 'bpso'\n\
        wilcoxon = 'pratt-normal'\npublished = 'table'\n\
        problems = [{ file = 'k', target = 0 }, { file = 'q', format = 'qubo', best_known = 0 }]\n\
        algorithms = [{ name = 'bpso', population = 7 }, { name = 'auto', budget.seconds = 1e-3 }, \
        { name = 'sa', budget.evaluations = 9 }, { name = 'ga', budget.evaluations_per_bit = 9 }]";
    let files = [("k", "2 5\n3 2\n4 4\n"), ("q", "2 1\n1 2 3\n")];
    let sources = Sources::uploads(files.map(|(name, text)| (name.to_owned(), text.into())));
    let mut registry = Registry::builtin();
    let revisions = Revisions {
        problem: problem_revision,
        ..KNAPSACKS.revisions
    };
    registry.add_kind(KNAPSACKS.names[0], revisions, None, KNAPSACKS.build);
    let planner = Planner::new(&registry, &sources).published_tables(&["table"]);
    let plan = planner.plan("c.toml", text).unwrap();
    (registry, plan)
}

fn records() -> Vec<RunRecord> {
    let (registry, plan) = plan(1);
    let execute = |planned: &crate::PlannedJob| {
        let problem = registry
            .build(&plan.instances[planned.instance].spec)
            .unwrap();
        let executor = Executor::new(&registry, &planned.job, &*problem).unwrap();
        executor.execute(1, &AtomicBool::new(false)).unwrap()
    };
    let mut records: Vec<_> = plan.jobs.iter().map(execute).collect();
    records[0].outcome.as_mut().unwrap().best.value = -0.0;
    records.push(RunRecord::failure(records[0].job, 2, "why"));
    records
}

fn whole(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).unwrap()
}

/// A field that no message has: tag 1000, with three bytes.
const LATER_FIELD: &[u8] = b"\xc2\x3e\x03new";

#[test]
fn both_formats_hold_everything_and_the_network_gets_the_older_if_it_can() {
    for (revision, oldest) in [(1, 1), (2, 2)] {
        let plan = plan(revision).1;
        assert_eq!(plan.encode()[MAGIC.len()], oldest);
        for bytes in [plan.encode(), plan.encode_for_store()] {
            assert_eq!(whole(&Plan::decode(&bytes).unwrap()), whole(&plan));
        }
        let job = &plan.jobs[0].job;
        assert_eq!(whole(&Job::decode(&job.encode()).unwrap()), whole(job));
    }
    for record in records() {
        for bytes in [record.encode(), record.encode_for_store(Vec::new())] {
            assert_eq!(
                format!("{:?}", RunRecord::decode(&bytes).unwrap()),
                format!("{record:?}")
            );
        }
    }
}

#[test]
fn every_message_may_gain_a_field() {
    let plan = plan(2).1;
    let stored = plan.encode_for_store();
    let grown = sealed(FORMAT, |mut bytes| {
        let mut rest = &stored[bytes.len()..stored.len() - 4];
        while let Ok(length) = prost::decode_length_delimiter(&mut rest) {
            prost::encode_length_delimiter(length + LATER_FIELD.len(), &mut bytes).unwrap();
            bytes.extend([rest.split_off(..length).unwrap(), LATER_FIELD].concat());
        }
        bytes
    });
    assert!(grown.len() > stored.len() + 20 * LATER_FIELD.len());
    assert_eq!(whole(&Plan::decode(&grown).unwrap()), whole(&plan));

    let job = &plan.jobs[0].job;
    let grown = [&job.encode(), LATER_FIELD].concat();
    assert_eq!(Job::decode(&grown).unwrap().key(), job.key());
    for record in records() {
        let grown = [&record.encode_for_store(Vec::new()), LATER_FIELD].concat();
        assert_eq!(RunRecord::decode(&grown).unwrap(), record);
    }
}

#[test]
fn a_job_from_the_first_release_has_the_first_revision_of_its_problem() {
    let job = plan(1).1.jobs.remove(0).job;
    assert_eq!(
        Job::decode(&format1::encode_job(&job)).unwrap().key(),
        job.key()
    );
}

#[test]
fn a_count_past_its_limit_is_refused_before_anything_is_read() {
    let head = format2::messages::Plan {
        instances: u32::MAX,
        ..Default::default()
    };
    let bytes = sealed(FORMAT, |bytes| {
        [bytes, prost::Message::encode_length_delimited_to_vec(&head)].concat()
    });
    assert!(
        Plan::decode(&bytes)
            .unwrap_err()
            .to_string()
            .contains("the limit is 10000")
    );
}

#[test]
fn changed_bytes_with_a_right_checksum_never_panic() {
    let (plan, record) = (
        plan(2).1.encode(),
        records()[1].encode_for_store(Vec::new()),
    );
    proptest!(|(place: prop::sample::Index, byte: u8)| {
        let (mut body, mut record) = (plan[MAGIC.len() + 4..plan.len() - 4].to_vec(), record.clone());
        (*place.get_mut(&mut body), *place.get_mut(&mut record)) = (byte, byte);
        let decoded = Plan::decode(&sealed(FORMAT, |bytes| [bytes, body].concat()));
        prop_assert!(decoded.is_ok() || matches!(decoded, Err(Error::Format(_))));
        prop_assert!(matches!(RunRecord::decode(&record), Ok(_) | Err(Error::Format(_))));
    });
}
