use proptest::prelude::*;
use volery_engine::Budget;

use super::*;

const HEAD: &str = "runs = 2\nbudget = { evaluations = 100 }\n";
const PROBLEM: &str = "[[problems]]\nsuite = \"max-ones\"\nsizes = [10, 20]\n";
const ALGORITHM: &str = "[[algorithms]]\nname = \"bpso\"\n";

fn try_plan(text: &str) -> Result<Plan, Error> {
    let items = (
        "items.csv".to_owned(),
        b"profit,weight\n6,2\n5,3\n4,2\n".to_vec(),
    );
    Planner::new(&Registry::builtin(), &Sources::uploads([items]))
        .published_tables(&["a-table"])
        .plan("c.toml", text)
}

fn plan(text: &str) -> Plan {
    try_plan(text).unwrap_or_else(|error| panic!("{error}"))
}

/// A valid campaign of seven lines, with more text after its head, problem and algorithm.
fn campaign(head: &str, problem: &str, algorithm: &str) -> String {
    format!("{HEAD}{head}{PROBLEM}{problem}{ALGORITHM}{algorithm}")
}

fn keys(plan: &Plan) -> Vec<crate::JobKey> {
    plan.cells.iter().map(|cell| plan.job(cell).key()).collect()
}

#[test]
fn every_refusal_names_its_line_and_a_remedy() {
    let top = |text| campaign(text, "", "");
    let problem = |text| campaign("", text, "");
    let algorithm = |text| campaign("", "", text);
    let changed = |from, to| top("").replace(from, to);
    let cases = [
        (top("sead = 1\n"), 3, "did you mean `seed`?"),
        (top("seed = -1\n"), 3, "whole number from 0"),
        (top("name = \"\"\n"), 3, "must not be empty"),
        (top("name = \"a\\u001b[2J\"\n"), 3, "control character"),
        (top("name = \u{201c}a\u{201d}\n"), 3, "curly quotes"),
        (top("Runs = 3\n"), 3, "also on line 1"),
        (top("control = \"bspo\"\n"), 3, "did you mean `bpso`?"),
        (top("wilcoxon = \"pratt\"\n"), 3, "`pratt-normal`"),
        (
            top("published = [\"a-tabel\"]\n"),
            3,
            "did you mean `a-table`?",
        ),
        (top("target = \"optimal\"\n"), 3, "did you mean `optimum`?"),
        (top("target = nan\n"), 3, "must be a number"),
        (
            changed("runs = 2", "runs = 0"),
            1,
            "from 1 to 1000000, not 0",
        ),
        (changed("runs = 2", "runs = \"2\""), 1, "not the text `2`"),
        (changed("runs = 2", "runs = 10,000"), 1, "10_000"),
        (
            changed("evaluations", "evaluatons"),
            2,
            "did you mean `evaluations`?",
        ),
        (changed("= 100", "= 0"), 2, "from 1 to"),
        (changed("= 100", "= 100, seconds = 1"), 2, "exactly one of"),
        (changed("evaluations = 100", "seconds = -1"), 2, "above 0"),
        (
            changed("{ evaluations = 100 }", "100"),
            2,
            "{ iterations = 1000 }",
        ),
        (
            changed("budget = { evaluations = 100 }", ""),
            6,
            "there is no budget",
        ),
        (
            changed("max-ones", "max-one"),
            4,
            "did you mean `max-ones`?",
        ),
        (changed("suite", "suit"), 4, "did you mean `suite`?"),
        (changed("[10, 20]", "[\n10,\n0]"), 7, "not 0"),
        (changed("\"bpso\"", "\"epbso\""), 7, "did you mean `ebpso`?"),
        (changed("name = \"bpso\"", ""), 6, "has no `name`"),
        (changed(ALGORITHM, ""), 1, "no algorithm"),
        (changed(PROBLEM, ""), 1, "no problem"),
        (problem("file = \"items.csv\"\n"), 6, "entry each"),
        (problem("name = \"same\"\n"), 6, "{name}"),
        (problem("optimum = 10\n"), 6, "one value for each"),
        (problem(PROBLEM), 6, "the entry on line 3 also has"),
        (
            problem("[[problems]]\nfile = \"other.csv\"\n"),
            7,
            "other.csv",
        ),
        (
            problem("[[problems]]\nkind = \"partition\"\n"),
            7,
            "adds no kind",
        ),
        (
            problem("[[problems]]\nkind = \"knapsack\"\n"),
            7,
            "not chosen by `kind`",
        ),
        (
            problem("[[problems]]\nsuite = \"pisinger\"\ninstances = [\"knapPI_1_100_1000_2\"]\n"),
            8,
            "knapPI_1_100_1000_1",
        ),
        (
            algorithm("populaton = 5\n"),
            8,
            "did you mean `population`?",
        ),
        (algorithm("lable = \"x\"\n"), 8, "did you mean `label`?"),
        (algorithm("population = 0\n"), 8, "whole number"),
        (
            algorithm("population = [10, 20]\n"),
            8,
            "sweep = { population",
        ),
        (algorithm("constraints = \"repiar\"\n"), 8, "repair"),
        (algorithm(ALGORITHM), 9, "another `label`"),
        (algorithm("sweep = { population = [] }\n"), 8, "empty list"),
        (algorithm("sweep = { population = [5, 5] }\n"), 7, "twice"),
        (
            algorithm("sweep = { population = [5,\n0] }\n"),
            9,
            "whole number",
        ),
        (
            algorithm("population = 5\nsweep = { population = [6] }\n"),
            8,
            "both set and swept",
        ),
        (
            algorithm("[[overrides]]\ninstances = [\"max-ones-30\"]\nruns = 1\n"),
            9,
            "no instance `max-ones-30`",
        ),
        (
            algorithm("[[overrides]]\nalgorithms = \"ebpso\"\nruns = 1\n"),
            9,
            "no algorithm `ebpso`",
        ),
        (
            algorithm("[[overrides]]\nmin_bits = 99\npopulaton = 1\n"),
            10,
            "`population`",
        ),
        (
            algorithm("sweep.population = [5, 6]\n[[overrides]]\npopulation = 7\n"),
            10,
            "sweeps `population`",
        ),
    ];
    for (text, line, phrase) in cases {
        let error = try_plan(&text).map(drop).expect_err(&text);
        let message = error.to_string();
        assert!(
            error.is_input() && message.starts_with(&format!("c.toml, line {line}: ")),
            "{message}\n{text}"
        );
        assert!(message.contains(phrase), "no {phrase:?} in {message}");
    }
}

#[test]
fn limits_are_refused_before_any_work() {
    let values = format!("{:?}", (2..40).collect::<Vec<_>>());
    let sweep = format!("sweep = {{ population = {values}, inertia = {values} }}\n");
    let runs = campaign(
        "",
        "",
        "runs = 1e6\nsweep.population = [2, 3, 4, 5, 6, 7]\n",
    );
    let population = campaign("", "", "population = 100000\n").replace("20]", "1000000]");
    for (text, phrase) in [
        (campaign("", "", &sweep), "1000 configurations"),
        (runs, "10000000 runs"),
        (population, "too large"),
        ("#".repeat(2 << 20), "1 MiB"),
    ] {
        let message = try_plan(&text).map(drop).unwrap_err().to_string();
        assert!(message.contains(phrase), "{message}");
    }
}

#[test]
fn a_sweep_gives_a_label_to_each_combination() {
    let labels = |text| -> Vec<String> {
        plan(&campaign("", "", text))
            .configurations
            .into_iter()
            .map(|each| each.label)
            .collect()
    };
    assert_eq!(
        labels("sweep = { population = [4, 8], inertia = [[0.9, 0.4], 0.5] }"),
        [
            "bpso population=4 inertia=0.9..0.4",
            "bpso population=4 inertia=0.5",
            "bpso population=8 inertia=0.9..0.4",
            "bpso population=8 inertia=0.5"
        ]
    );
    assert_eq!(
        labels("label = \"N{population}\"\nsweep.population = [4, 8]"),
        ["N4", "N8"]
    );
}

#[test]
fn the_closest_level_sets_runs_budget_and_settings() {
    let plan = plan(&campaign(
        "",
        "runs = 3\nbudget.iterations = 7\ntarget = \"optimum\"\n",
        "[[algorithms]]\nname = \"ebpso\"\nruns = 4\n\
         [[overrides]]\nmin_bits = 15\nbudget.evaluations_per_bit = 9\npopulation = 6\n\
         [[overrides]]\ninstances = \"*-20\"\nalgorithms = \"E*\"\npopulation = 8\ntarget = \"none\"\n",
    ));
    let found: Vec<_> = plan
        .cells
        .iter()
        .map(|cell| {
            (
                cell.runs,
                plan.job(cell).budget(),
                plan.job(cell).target(),
                plan.job(cell).settings().changed(),
            )
        })
        .collect();
    assert_eq!(
        found,
        [
            (3, Budget::Iterations(7), Some(10.0), String::new()),
            (4, Budget::Iterations(7), Some(10.0), String::new()),
            (
                3,
                Budget::EvaluationsPerBit(9),
                Some(20.0),
                "population=6".to_owned()
            ),
            (
                4,
                Budget::EvaluationsPerBit(9),
                None,
                "population=8".to_owned()
            ),
        ]
    );
}

#[test]
fn spelling_and_order_change_no_job() {
    let plain = plan(&campaign(
        "",
        "",
        "population = 7\nconstraints = \"feasibility\"\n",
    ));
    let other = plan(
        "\u{feff}RUNS = 9\r\nBudget = { Evaluations = 1e2 }\r\n[[Algorithms]]\r\nPopulation = 7.0\r\nName = \"BPSO\"\r\n\
         label = \"mine\"\r\nConstraints = \"Feasibility\"\r\n[Problems]\r\nSuite = \"Max_Ones\"\r\nsizes = [10, 20]\r\nname = \"x{name}\"\r\n",
    );
    assert_eq!(keys(&plain), keys(&other));
    assert_eq!(other.instances[0].name, "xmax-ones-10");
}

#[test]
fn a_seed_depends_on_content_and_a_key_on_the_budget_too() {
    let first = |text: String| plan(&text).jobs.remove(0).job;
    let base = first(campaign("", "", ""));
    for changed in [
        campaign("seed = 2\n", "", ""),
        campaign("", "", "population = 7\n"),
        campaign("", "", "").replace("[10,", "[11,"),
    ] {
        let changed = first(changed);
        assert!(changed.seed(1) != base.seed(1) && changed.key() != base.key());
    }
    for changed in [
        campaign("", "", "budget.iterations = 100\n"),
        campaign("target = 5\n", "", ""),
    ] {
        let changed = first(changed);
        assert!(changed.seed(1) == base.seed(1) && changed.key() != base.key());
    }
    assert_ne!(base.seed(1), base.seed(2));
    assert_eq!(
        crate::Job::decode(&base.encode()).unwrap().key(),
        base.key()
    );
}

#[test]
fn equal_cells_share_their_runs() {
    let plan = plan(&campaign(
        "",
        "",
        "[[algorithms]]\nname = \"bpso\"\nlabel = \"again\"\nruns = 5\n",
    ));
    assert_eq!(
        (plan.cells.len(), plan.jobs.len(), plan.total_runs()),
        (4, 2, 10)
    );
    plan.validate(&Registry::builtin()).unwrap();
}

#[test]
fn a_forged_plan_is_refused() {
    let intact = plan(&campaign("", "", ""));
    let forgeries: [fn(&mut Plan); 7] = [
        |plan| plan.cells[1].job = 9,
        |plan| plan.cells[1].job = 0,
        |plan| plan.jobs[0].runs = u32::MAX,
        |plan| plan.jobs[0].job.budget = Budget::Seconds(f64::NAN),
        |plan| plan.instances[0].bits = 11,
        |plan| plan.instances[0].spec = plan.instances[1].spec.clone(),
        |plan| plan.configurations[0].label = "two\nlines".to_owned(),
    ];
    for forge in forgeries {
        let mut plan = intact.clone();
        forge(&mut plan);
        assert!(
            Plan::decode(&plan.encode())
                .and_then(|plan| plan.validate(&Registry::builtin()))
                .is_err()
        );
    }
    assert_eq!(
        Plan::decode(&intact.encode()).unwrap().digest(),
        intact.digest()
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_mutated_campaign_is_planned_or_refused_with_a_line(
        edits in prop::collection::vec((any::<prop::sample::Index>(), "[]\\[{}=,.\"'\n0-9a-z\u{e9}-]{0,2}"), 1..4),
    ) {
        let mut text: Vec<String> =
            campaign("target = \"optimum\"\n", "", "sweep = { population = [4, 8] }\n[[overrides]]\nmin_bits = 15\nruns = 1\n")
                .chars().map(String::from).collect();
        for (place, edit) in edits {
            *place.get_mut(&mut text) = edit;
        }
        match try_plan(&text.concat()) {
            Ok(plan) => plan.validate(&Registry::builtin()).unwrap(),
            Err(error) => prop_assert!(error.to_string().starts_with("c.toml, line "), "{error}"),
        }
    }

    #[test]
    fn a_mutated_plan_never_panics(place: prop::sample::Index, byte: u8) {
        let mut bytes = plan(&campaign("", "", "")).encode();
        bytes.truncate(bytes.len() - 4);
        *place.get_mut(&mut bytes) = byte;
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        if let Ok(plan) = Plan::decode(&bytes) && plan.validate(&Registry::builtin()).is_ok() {
            prop_assert!(plan.cells.iter().all(|cell| plan.job(cell).problem() == plan.instances[cell.instance].digest));
        }
    }
}

#[test]
fn the_campaigns_constraints_are_those_of_every_algorithm_without_its_own() {
    let text = |top: &str, each: &str, problem: &str| {
        format!(
            "{HEAD}{top}\n{problem}\n{ALGORITHM}{each}\n[[algorithms]]\nname = 'hbkoa'\n{each}\n\
             [[algorithms]]\nname = 'xbpso'\nconstraints = 'zero'\n"
        )
    };
    let (items, shared) = (
        "[[problems]]\nfile = 'items.csv'\ncapacity = 4",
        "constraints = 'greedy-repair'",
    );
    let planned = |top, each, problem| keys(&plan(&text(top, each, problem)));
    assert_eq!(planned(shared, "", items), planned("", shared, items));
    assert_ne!(planned(shared, "", items), planned("", "", items));
    assert_eq!(planned(shared, "", PROBLEM), planned("", "", PROBLEM));
    let refusal = try_plan(&text("constraints = 'repiar'", "", items))
        .unwrap_err()
        .to_string();
    assert!(
        refusal.contains("line 3") && refusal.contains("mean \"repair\""),
        "{refusal}"
    );
}
