use std::fs;
use std::sync::atomic::{AtomicBool, Ordering};

use volery_engine::{KNAPSACKS, Registry, Revisions, Rng};

use super::*;
use crate::{Plan, Planner, Sources};

/// Knapsacks whose proofs take no time, some milliseconds, and more than the solver is allowed.
const EASY: &str = "[[problems]]\nfile = \"easy.csv\"\ncapacity = 4\n";
const SLOW: &str = "[[problems]]\nfile = \"slow.csv\"\ncapacity = [7000, 7000, 7000]\n";
const HARD: &str =
    "[[problems]]\nfile = \"hard.csv\"\ncapacity = [50000, 50000, 50000, 50000, 50000, 50000]\n";

fn correlated(items: usize, weights: usize) -> Vec<u8> {
    let mut rng = Rng::seeded(1);
    let mut text = "profit".to_owned();
    (1..=weights).for_each(|column| text += &format!(",weight {column}"));
    for _ in 0..items {
        let row: Vec<_> = (0..weights).map(|_| 1 + rng.below(1000)).collect();
        text += &format!("\n{}", row.iter().sum::<usize>() + rng.below(300));
        row.iter().for_each(|weight| text += &format!(",{weight}"));
    }
    text.into_bytes()
}

struct Setting(Registry, Sources);

impl Setting {
    fn new() -> Self {
        let files = [
            ("easy.csv", b"profit,weight\n6,2\n5,3\n4,2\n".to_vec()),
            ("slow.csv", correlated(28, 3)),
            ("hard.csv", correlated(300, 6)),
        ];
        let files = files.map(|(name, bytes)| (name.to_owned(), bytes));
        Self(Registry::builtin(), Sources::uploads(files))
    }

    fn planner<'a>(&'a self, proofs: &'a Proofs) -> Planner<'a> {
        Planner::new(&self.0, &self.1).proofs(proofs).threads(1)
    }
}

fn plan(planner: Planner<'_>, problems: &[&str]) -> Result<Plan, Error> {
    let mut text = "budget = { evaluations = 9 }\n[[algorithms]]\nname = \"bpso\"\n".to_owned();
    for (index, entry) in problems.iter().enumerate() {
        text += &format!("{entry}name = \"p{index}\"\n");
    }
    planner.plan("c.toml", &text)
}

fn references(plan: &Plan) -> Vec<Option<f64>> {
    let references = plan.instances.iter().map(|instance| instance.reference);
    references.map(|known| Some(known?.value)).collect()
}

#[test]
fn each_problem_is_tried_once_and_the_plan_is_the_same_on_any_number_of_threads() {
    let (setting, shared) = (Setting::new(), Proofs::default());
    let stopping = format!("{SLOW}target = \"optimum\"\n");
    let problems = [HARD, SLOW, HARD, EASY, &stopping];
    let alone = plan(Planner::new(&setting.0, &setting.1).threads(1), &problems).unwrap();
    let found = references(&alone);
    assert_eq!(found, [None, found[1], None, Some(10.0), found[1]]);
    assert!(found[1].is_some() && alone.job(&alone.cells[4]).target() == found[1]);

    std::thread::scope(|scope| {
        for threads in [1, 2, 64] {
            let (planner, alone) = (setting.planner(&shared).threads(threads), &alone);
            scope.spawn(move || {
                assert!(plan(planner, &problems).unwrap().encode() == alone.encode())
            });
        }
    });
    plan(setting.planner(&shared), &problems).unwrap();
    assert_eq!(shared.attempts(), 3);
}

#[test]
fn a_fault_is_refused_before_the_proofs_that_it_does_not_depend_on() {
    let setting = Setting::new();
    let attempts_before = |problems: &[&str], refusal: &str| {
        let proofs = Proofs::default();
        let error = plan(setting.planner(&proofs), problems).unwrap_err();
        assert!(error.to_string().contains(refusal), "{error}");
        proofs.attempts()
    };
    let typo = format!("{EASY}rnus = 3\n");
    assert_eq!(attempts_before(&[HARD, &typo], "`runs`"), 0);
    let unproved = format!("{EASY}best_known = 9\ntarget = \"optimum\"\n");
    assert_eq!(attempts_before(&[HARD, &unproved], "no proven optimum"), 0);
    let in_vain = format!("{HARD}target = \"optimum\"\n");
    assert_eq!(attempts_before(&[&in_vain, SLOW], "`p0` has no known"), 1);
}

#[test]
fn progress_counts_instances_in_order() {
    let (setting, proofs, told) = (Setting::new(), Proofs::default(), Mutex::new(Vec::new()));
    let tell = |done, total| told.lock().unwrap().push((done, total));
    let known = format!("{HARD}optimum = 1\n");
    let planner = setting.planner(&proofs).threads(2).progress(&tell);
    plan(planner, &[SLOW, &known, EASY]).unwrap();
    assert_eq!(*told.lock().unwrap(), [(1, 3), (2, 3), (3, 3)]);
}

#[test]
fn a_cancelled_proof_leaves_no_verdict_and_no_claim() {
    let (setting, proofs) = (Setting::new(), Proofs::default());
    let cancel = AtomicBool::new(false);
    let leave = |_, _| cancel.store(true, Ordering::Relaxed);
    let planner = setting.planner(&proofs).cancel(&cancel).progress(&leave);
    assert!(matches!(plan(planner, &[SLOW]), Err(Error::Cancelled)));

    let proved = plan(Planner::new(&setting.0, &setting.1), &[SLOW]).unwrap();
    let problem = setting.0.build(&proved.instances[0].spec).unwrap();
    let prover = problem.solver().unwrap().prover().unwrap();
    let attempt = || prover.prove(Some(&cancel)).map_err(|_| Error::Cancelled);
    let cut_short = proofs.optimum(key(&setting.0, &proved.instances[0], prover), attempt);
    assert!(matches!(cut_short, Err(Error::Cancelled)));
    let again = plan(setting.planner(&proofs), &[SLOW]).unwrap();
    assert!(again.encode() == proved.encode() && again.instances[0].reference.is_some());
}

#[test]
fn a_users_optimum_is_never_taken_for_a_proof_nor_replaced_by_one() {
    let (setting, proofs) = (Setting::new(), Proofs::default());
    let claimed = format!("{EASY}optimum = 99\n");
    for _ in 0..2 {
        let plan = plan(setting.planner(&proofs), &[&claimed, EASY]).unwrap();
        assert_eq!(references(&plan), [Some(99.0), Some(10.0)]);
    }
}

#[test]
fn a_folder_serves_other_processes_and_only_with_its_own_intact_files() {
    let (setting, dir) = (Setting::new(), tempfile::tempdir().unwrap());
    let path = dir.path().join("proofs");
    let plan_with = |proofs: Proofs| {
        let plan = plan(setting.planner(&proofs), &[SLOW, HARD, EASY]).unwrap();
        (references(&plan), proofs.attempts())
    };
    let again = || plan_with(Proofs::in_folder(path.clone()));
    let (right, attempts) = again();
    assert_eq!(attempts, 3);
    assert_eq!(again(), (right.clone(), 1));

    let files = fs::read_dir(&path).unwrap().map(|it| it.unwrap().path());
    let [first, second] = <[_; 2]>::try_from(files.collect::<Vec<_>>()).unwrap();
    let mut flipped = fs::read(&first).unwrap();
    flipped[6] ^= 1;
    for damage in [flipped, Vec::new(), fs::read(&second).unwrap()] {
        fs::write(&first, damage).unwrap();
        assert_eq!(again(), (right.clone(), 2));
    }
    assert_eq!(again(), (right.clone(), 1));

    let (mut newer, proofs) = (Setting::new(), Proofs::in_folder(path.clone()));
    let revisions = Revisions {
        auto: Some(2),
        ..KNAPSACKS.revisions
    };
    (newer.0).add_kind(KNAPSACKS.names[0], revisions, None, KNAPSACKS.build);
    plan(newer.planner(&proofs), &[SLOW, HARD, EASY]).unwrap();
    assert_eq!(proofs.attempts(), 3);
    let unwritable = Proofs::in_folder(first.join("under a file"));
    assert_eq!(plan_with(unwritable), (right, 3));
}

#[test]
fn memory_forgets_the_oldest_verdict() {
    let mut memory = Memory::default();
    let problem = |number: usize| Digest::of(&[&number.to_le_bytes()]);
    (0..=MAX_REMEMBERED).for_each(|number| memory.remember(problem(number), None));
    assert_eq!(memory.verdicts.len(), MAX_REMEMBERED);
    assert!(!memory.verdicts.contains_key(&problem(0)));
}
