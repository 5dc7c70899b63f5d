use std::sync::atomic::AtomicBool;

use volery_engine::Registry;

use super::*;
use crate::{Executor, Planner, Sources, verify, write_tables};

fn plan(extra: &str) -> Arc<Plan> {
    let text = format!(
        "runs = 4\nbudget.evaluations = 50\nproblems = [{{ suite = \"max-ones\", sizes = [30] }}]\n\
         [[algorithms]]\nname = \"bpso\"\n{extra}"
    );
    Arc::new(
        Planner::new(&Registry::builtin(), &Sources::uploads([]))
            .plan("c.toml", &text)
            .unwrap(),
    )
}

/// The records of the first job.
fn records(plan: &Plan) -> Vec<RunRecord> {
    let registry = Registry::builtin();
    let problem = Executor::build(&registry, &plan.instances[0].spec).unwrap();
    let executor = Executor::new(&registry, &plan.jobs[0].job, &*problem).unwrap();
    (1..=plan.jobs[0].runs)
        .map(|run| executor.execute(run, &AtomicBool::new(false)).unwrap())
        .collect()
}

fn stored(results: &Results) -> Vec<RunRecord> {
    results
        .records(&results.plan().cells[0])
        .map(Result::unwrap)
        .collect()
}

/// A folder with every run of [`plan`], and its journal's path.
fn filled() -> (tempfile::TempDir, Vec<RunRecord>, PathBuf) {
    let (dir, plan) = (tempfile::tempdir().unwrap(), plan(""));
    let records = records(&plan);
    assert_eq!(
        Store::create(dir.path(), plan, false)
            .unwrap()
            .append(&records)
            .unwrap(),
        4
    );
    let journal = dir.path().join(FOLDER).join(JOURNAL);
    (dir, records, journal)
}

#[test]
fn a_journal_cut_at_any_byte_keeps_its_whole_records_and_goes_on() {
    let (dir, records, journal) = filled();
    let whole = fs::read(&journal).unwrap();
    let mut ends = vec![journal::HEADER.len()];
    records.iter().for_each(|record| {
        ends.push(
            ends[ends.len() - 1] + journal::FRAME_HEAD + record.encode_for_store(Vec::new()).len(),
        )
    });
    for length in journal::HEADER.len()..whole.len() {
        fs::write(&journal, &whole[..length]).unwrap();
        let kept = ends.partition_point(|&end| end <= length) - 1;
        let results = Results::open(dir.path()).unwrap();
        assert_eq!(stored(&results), records[..kept]);
        assert_eq!(results.damage(), None);
    }
    for length in [0, 5, ends[1] + 3, ends[3] - 1] {
        fs::write(&journal, &whole[..length]).unwrap();
        Store::open(dir.path()).unwrap().append(&records).unwrap();
        assert_eq!(fs::read(&journal).unwrap(), whole);
    }
}

#[test]
fn a_damaged_byte_costs_one_record() {
    let (dir, records, journal) = filled();
    let whole = fs::read(&journal).unwrap();
    for place in journal::HEADER.len()..whole.len() {
        let mut damaged = whole.clone();
        damaged[place] ^= 0x10;
        fs::write(&journal, damaged).unwrap();
        let kept = stored(&Results::open(dir.path()).unwrap());
        assert!(
            kept.len() == 3 && kept.iter().all(|record| records.contains(record)),
            "byte {place}"
        );
    }
}

#[test]
fn damage_is_told_with_its_runs_until_they_are_being_redone() {
    let (dir, records, journal) = filled();
    let mut start = journal::HEADER.len();
    // Each new damage lies before the notes on the earlier ones.
    for record in &records {
        let length = journal::FRAME_HEAD + record.encode_for_store(Vec::new()).len();
        let mut damaged = fs::read(&journal).unwrap();
        damaged[start..start + length].fill(0);
        fs::write(&journal, damaged).unwrap();
        let expected = format!(
            "{length} bytes cannot be read, and 1 run was left without a result (bpso on max-ones-30, run {})",
            record.run
        );
        let mut store = Store::open(dir.path()).unwrap();
        let told = store.damage().unwrap();
        assert!(told.ends_with(&expected), "{told}");

        assert_eq!(store.append(&records).unwrap(), 1);
        let longer = Results::of_plan(dir.path(), plan("runs = 9")).unwrap();
        assert_eq!((longer.done_runs(), longer.damage()), (4, None));
        start += length;
    }
}

#[test]
fn damage_to_an_open_journal_is_an_error_until_it_is_read_again() {
    for place in [journal::HEADER.len() + 20, usize::MAX] {
        let (dir, records, journal) = filled();
        let mut store = Store::open(dir.path()).unwrap();
        let (mut bytes, end) = (fs::read(&journal).unwrap(), store.cursor());
        let place = place.min(bytes.len() - 1);
        bytes[place] ^= 1;
        fs::write(&journal, bytes).unwrap();
        assert!(matches!(store.since(0, usize::MAX), Err(Error::Format(_))));

        store.read_again().unwrap();
        assert!(store.damage().is_some());
        assert_eq!(store.since(0, usize::MAX).unwrap().0.len(), 3);
        store.append(&records).unwrap();
        assert_eq!(store.since(end, usize::MAX).unwrap().0.len(), 1);
    }
}

#[test]
fn the_first_result_wins_and_a_failure_can_be_retried() {
    let (dir, plan) = (tempfile::tempdir().unwrap(), plan(""));
    let records = records(&plan);
    let failure = |run| RunRecord::failure(records[0].job, run, "out of luck");
    let late = RunRecord {
        seconds: 99.0,
        ..records[0].clone()
    };
    let mut store = Store::create(dir.path(), plan, false).unwrap();
    let batch = [
        records[0].clone(),
        late.clone(),
        failure(1),
        failure(2),
        failure(3),
        failure(0),
        failure(5),
    ];
    assert_eq!(store.append(&batch).unwrap(), 3);
    assert_eq!(store.append(&[late, records[1].clone()]).unwrap(), 1);
    assert_eq!(
        stored(&store),
        [records[0].clone(), records[1].clone(), failure(3)]
    );
    assert_eq!(
        (store.done_runs(), store.failed_runs(), store.missing_runs()),
        (2, 1, 1)
    );

    assert_eq!(store.requeue_failed().unwrap(), 1);
    drop(store);
    let store = Store::open(dir.path()).unwrap();
    assert_eq!(store.runs(0, RunState::Missing).collect::<Vec<_>>(), [3, 4]);
    assert_eq!(
        store.since(0, usize::MAX).unwrap(),
        (records[..2].to_vec(), store.cursor())
    );
}

#[test]
fn a_cursor_yields_each_record_once() {
    let (dir, records, _) = filled();
    let results = Results::open(dir.path()).unwrap();
    let mut cursor = 0;
    for record in records {
        let batch;
        (batch, cursor) = results.since(cursor, 1).unwrap();
        assert_eq!(batch, [record]);
    }
    assert_eq!(results.since(cursor, 1).unwrap(), (vec![], cursor));
    assert_eq!(results.since(u64::MAX, 1).unwrap(), (vec![], cursor));
}

#[test]
fn a_folder_has_one_writer() {
    let (dir, ..) = filled();
    let store = Store::open(dir.path()).unwrap();
    assert!(matches!(
        Store::create(dir.path(), plan(""), true),
        Err(Error::Busy(_))
    ));
    assert_eq!(Results::open(dir.path()).unwrap().done_runs(), 4);
    drop(store);
    Store::open(dir.path()).unwrap();
}

#[test]
fn force_loses_no_result() {
    let (dir, ..) = filled();
    assert!(
        Store::create(dir.path(), plan("population = 5"), false)
            .unwrap_err()
            .is_input()
    );
    assert_eq!(
        Store::create(dir.path(), plan("population = 5"), true)
            .unwrap()
            .done_runs(),
        0
    );
    assert_eq!(
        Store::create(dir.path(), plan(""), false)
            .unwrap()
            .done_runs(),
        4
    );
}

#[test]
fn a_failed_write_records_nothing() {
    let (dir, plan) = (tempfile::tempdir().unwrap(), plan(""));
    let records = records(&plan);
    let mut store = Store::create(dir.path(), plan, false).unwrap();
    let read_only = Arc::new(File::open(&store.path).unwrap());
    let writable = std::mem::replace(&mut store.results.file, read_only);
    assert!(matches!(store.append(&records), Err(Error::Io { .. })));
    assert_eq!(store.done_runs(), 0);
    store.results.file = writable;
    assert_eq!(store.append(&records).unwrap(), 4);
}

#[test]
fn verification_finds_a_wrong_value_and_a_run_that_its_seed_does_not_give() {
    let (dir, plan) = (tempfile::tempdir().unwrap(), plan(""));
    let mut records = records(&plan);
    records[1].outcome.as_mut().unwrap().best.value += 1.0;
    records[2].outcome.as_mut().unwrap().evaluations_to_best += 1;
    let mut store = Store::create(dir.path(), plan, false).unwrap();
    store.append(&records).unwrap();
    write_tables(dir.path(), &store).unwrap();

    let rescored = verify(dir.path(), &Registry::builtin(), 0).unwrap();
    assert_eq!(
        (rescored.rescored, rescored.replayed, rescored.fault_count),
        (4, 0, 1)
    );
    assert!(
        rescored.faults[0].contains("run 2: the solution is recorded as"),
        "{:?}",
        rescored.faults
    );
    let replayed = verify(dir.path(), &Registry::builtin(), 3).unwrap();
    assert_eq!((replayed.replayed, replayed.fault_count), (3, 3));
    assert!(
        replayed.faults[2].contains("run 3: a replay"),
        "{:?}",
        replayed.faults
    );
}
