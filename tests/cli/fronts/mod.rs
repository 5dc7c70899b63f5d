//! Several objectives, from a campaign file to its fronts and its report.

mod applications;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde_json::Value;

use crate::support::{CommandExt, Sandbox, copy, data_folder, example};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// Any two of its items fit, and no three.
const FOUR_ITEMS: &str = "4 2\n10\n5 10 1\n5 1 10\n5 6 6\n4 2 2\n3\n16 7\n11 11\n7 16\n";
const PROJECTS: &str = "project,income,jobs,emissions,weight\n\
                        dam,90,10,5.5,6\nport,60,40,9,5\nwood,10,25,-4,3\nmine,80,30,20,4\n";

type Row = BTreeMap<String, String>;

fn campaign(algorithms: &[&str], entry: &str) -> String {
    let algorithms = algorithms
        .iter()
        .map(|name| format!("[[algorithms]]\nname = \"{name}\"\n"));
    format!(
        "runs = 3\nbudget.evaluations = 1500\n{}{entry}\n",
        algorithms.collect::<String>()
    )
}

fn columns(rows: &[Row], names: &[&str]) -> BTreeSet<String> {
    let fields = |row: &Row| {
        names
            .iter()
            .map(|&it| row[it].as_str())
            .collect::<Vec<_>>()
            .join(" ")
    };
    rows.iter().map(fields).collect()
}

fn set<const N: usize>(texts: [&str; N]) -> BTreeSet<String> {
    texts.map(str::to_owned).into()
}

/// Sixty items with three profits, and no exact front.
fn sixty_items() -> String {
    let item = |n: usize| {
        format!(
            "{} {} {} {}\n",
            1 + n * 37 % 50,
            n * 53 % 97,
            n * n % 89,
            n * 29 % 71
        )
    };
    format!("60 3\n600\n{}", (0..60).map(item).collect::<String>())
}

#[test]
fn a_campaign_gives_fronts_their_hypervolumes_and_their_report() {
    let sandbox = Sandbox::new();
    sandbox.write("four.in", FOUR_ITEMS);
    let all = ["auto", "nsga2", "nsga3", "moead", "mobpso"];
    sandbox
        .run(
            &campaign(&all, "[[problems]]\nfile = \"four.in\"\nformat = \"mobkp\""),
            "out",
        )
        .success()
        .prints(&["hypervolumes", "profit_2   higher", "6.1"]);
    let start = "algorithm,run,profit_1,profit_2,bits\nauto,1,16,7,1010\nauto,1,11,11,1100\nauto,1,7,16,0110\nauto,2,";
    assert!(sandbox.read("out/fronts/four.csv").starts_with(start));
    assert_eq!(sandbox.table("out/fronts/four.csv").len(), 5 * 3 * 3);
    // The reference point is a tenth of 9 below 7, and the front makes three strips.
    for run in sandbox.table("out/runs.csv") {
        let best: f64 = run["best"].parse().unwrap();
        assert!(
            (best - (9.9 * 0.9 + 4.9 * 4.0 + 0.9 * 5.0)).abs() < 1e-12,
            "{best}"
        );
    }
    assert_eq!(
        columns(&sandbox.table("out/solutions.csv"), &["bits"]),
        set(["1100"])
    );
    assert!(sandbox.read("out/report.html").contains("<h2>IGD+</h2>"));
    assert!(sandbox.read("out/tables/front-sizes.md").contains("3 (3)"));
    for figure in ["front-four", "attainment-four"] {
        assert!(
            sandbox
                .read(&format!("out/plots/{figure}.svg"))
                .contains("profit_2 (higher is better)")
        );
    }
    sandbox
        .volery(&["verify", "out"])
        .success()
        .prints(&["45 solutions"]);
    let edited = sandbox
        .read("out/fronts/four.csv")
        .replacen("11,11", "12,11", 1);
    sandbox.write("out/fronts/four.csv", edited);
    sandbox
        .volery(&["verify", "out"])
        .exits(1, &[])
        .prints(&["fronts/four.csv, line 3"]);
}

#[test]
fn an_added_algorithm_changes_no_figure_and_neither_do_threads_or_kernels() {
    let sandbox = Sandbox::new();
    sandbox.write("items.in", sixty_items());
    let entry = "[[problems]]\nfile = \"items.in\"";
    sandbox.run(&campaign(&["nsga3"], entry), "out").success();
    let (runs, fronts) = (
        sandbox.read("out/runs.csv"),
        sandbox.read("out/fronts/items.csv"),
    );
    sandbox
        .run(&campaign(&["nsga3", "auto", "mobpso"], entry), "out")
        .success();
    // Even the seconds are the same, since those runs were not done again.
    assert!(sandbox.read("out/runs.csv").starts_with(&runs));
    assert!(sandbox.read("out/fronts/items.csv").starts_with(&fronts));
    assert!(sandbox.path("out/plots/parallel-items-nsga3.svg").exists());

    let mut scalar =
        sandbox.command(&["run", "campaign.toml", "--out", "scalar", "--threads", "1"]);
    scalar.env("VOLERY_SIMD", "scalar").end().success();
    assert_eq!(sandbox.runs("scalar"), sandbox.runs("out"));
    assert_eq!(
        sandbox.read("scalar/fronts/items.csv"),
        sandbox.read("out/fronts/items.csv")
    );

    let moved = campaign(
        &["nsga3"],
        &format!("{entry}\nreference_point = [1500, 0, 0]"),
    );
    sandbox
        .run(&moved, "moved")
        .success()
        .prints(&["no better than the reference point"]);
    assert_eq!(sandbox.read("moved/fronts/items.csv"), fronts);
    assert_ne!(
        sandbox.table("moved/runs.csv")[0]["best"],
        sandbox.table("out/runs.csv")[0]["best"]
    );
    sandbox
        .volery(&["report", "out", "moved", "--out", "both"])
        .refused(&["another reference point"]);
}

#[test]
fn the_front_of_a_removed_instance_goes_and_a_users_file_stays() {
    let sandbox = Sandbox::new();
    sandbox.write("four.in", FOUR_ITEMS);
    let entry = "[[problems]]\nfile = \"four.in\"";
    sandbox.run(&campaign(&["auto"], entry), "out").success();
    sandbox.write("out/fronts/mine.csv", "mine");
    sandbox
        .run(
            &campaign(&["auto"], &format!("{entry}\nname = \"other\"")),
            "out",
        )
        .success();
    let exists =
        ["four", "other", "mine"].map(|it| sandbox.path(&format!("out/fronts/{it}.csv")).exists());
    assert_eq!(exists, [false, true, true]);
}

#[test]
fn a_table_names_its_objectives_of_which_some_may_be_minimised() {
    let sandbox = Sandbox::new();
    sandbox.write("projects.csv", PROJECTS);
    let entry = "[[problems]]\nfile = \"projects.csv\"\ncapacity = 10\n\
                 profits = [\"income\", \"emissions\"]\ndirections = [\"max\", \"min\"]";
    sandbox
        .run(&campaign(&["auto", "nsga2"], entry), "out")
        .success()
        .exits(0, &["jobs"]);
    assert_eq!(
        columns(
            &sandbox.table("out/fronts/projects.csv"),
            &["income", "emissions", "bits"]
        ),
        set(["170 25.5 1001", "100 1.5 1010", "10 -4 0010"])
    );

    sandbox.write(
        "stock.csv",
        "name,a,b,weight,quantity\nx,3,0,2,3\ny,0,2,1,4\n",
    );
    let entry = "[[problems]]\nfile = \"stock.csv\"\ncapacity = 6\nprofits = [\"a\", \"b\"]";
    sandbox.run(&campaign(&["auto"], entry), "stock").success();
    assert_eq!(
        columns(&sandbox.table("stock/fronts/stock.csv"), &["a", "b"]),
        set(["9 0", "6 4", "3 8"])
    );
    assert!(
        sandbox
            .read("stock/tables/bits-stock.csv")
            .contains("\n2,1,x,2\n")
    );
}

#[test]
fn mistakes_are_refused_before_any_run() {
    let sandbox = Sandbox::new();
    sandbox
        .write("four.in", FOUR_ITEMS)
        .write("projects.csv", PROJECTS);
    sandbox.write("short.in", FOUR_ITEMS.replace("5 6 6", "5 6"));
    sandbox.write("cut.in", FOUR_ITEMS.replace("7 16\n", ""));
    sandbox.write("nine.in", "1 9\n5\n1 1 1 1 1 1 1 1 1 1\n");
    let table = "[[problems]]\nfile = \"projects.csv\"\ncapacity = 10\n";
    let air = "[[scenarios]]\nname = \"s\"\nsynthetic = { connections = 50 }\n";
    let file = |name: &str| format!("[[problems]]\nformat = \"mobkp\"\nfile = \"{name}\"\n");
    for (algorithm, entry, words) in [
        (
            "ebpso",
            file("four.in"),
            "`ebpso` is for one objective, and this problem has 2",
        ),
        (
            "nsga2",
            format!("{table}profit = \"jobs\""),
            "2 to 8 objectives, and this problem has one",
        ),
        (
            "auto",
            format!("{table}profit = \"jobs\"\nreference_point = [0]"),
            "one objective has no reference point",
        ),
        (
            "auto",
            file("four.in") + "reference_point = [0]",
            "one number for each of the 2 objectives",
        ),
        ("auto", file("short.in"), "line 5: expected item 3 of 4"),
        ("auto", file("cut.in"), "ends before point 3 of 3"),
        ("auto", file("nine.in"), "more than the limit of 8"),
        ("auto", file("projects.csv"), "`profits = [...]`"),
        (
            "auto",
            format!("{table}profits = [\"jobs\"]"),
            "write `profit`",
        ),
        (
            "auto",
            format!("{table}profits = [\"jobs\", \"jobs\"]"),
            "two objectives are called",
        ),
        (
            "auto",
            format!("{table}profits = [\"jobs\", \"incom\"]"),
            "no column `incom`",
        ),
        (
            "auto",
            format!("{table}profits = [\"jobs\", \"income\"]\ndirections = [\"max\"]"),
            "for each of the `profits`",
        ),
        (
            "auto",
            format!("{air}objectives = [\"risk\", \"revenu\"]"),
            "did you mean `revenue`",
        ),
        (
            "auto",
            format!("{air}objectives = [\"risk\"]"),
            "from 2 to 8 objectives, not 1",
        ),
        (
            "auto",
            format!("{air}objectives = [\"fees\", \"revenue\"]"),
            "risk_reduction_percent",
        ),
        (
            "auto",
            "[[problems]]\ndataset = \"projects.csv\"\nobjectives = [\"error\"]".to_owned(),
            "[\"error\", \"features\"]",
        ),
    ] {
        sandbox
            .run(&campaign(&[algorithm], &entry), "out")
            .refused(&[words]);
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
fn a_file_whose_front_is_not_exact_is_found_out() {
    let sandbox = Sandbox::new();
    sandbox.write("four.in", FOUR_ITEMS.replace("11 11", "10 10"));
    let text = campaign(&["auto"], "[[problems]]\nfile = \"four.in\"");
    sandbox
        .run(&text, "out")
        .success()
        .prints(&["beyond the front that its file calls exact"]);
}

#[test]
fn solve_prints_a_front() {
    let sandbox = Sandbox::new();
    sandbox
        .write("four.in", FOUR_ITEMS)
        .write("projects.csv", PROJECTS);
    sandbox
        .volery(&["solve", "four.in"])
        .success()
        .prints(&["3 points", "profit_1 11, profit_2 11"]);
    let flags = [
        "solve",
        "projects.csv",
        "--profits",
        "income",
        "--profits",
        "jobs",
        "--capacity",
        "10",
        "--json",
    ];
    let answer: Value = serde_json::from_str(&sandbox.volery(&flags).success().stdout).unwrap();
    let front = r#"[{"values":[170.0,40.0],"bits":"1001"},{"values":[140.0,70.0],"bits":"0101"}]"#;
    assert_eq!(
        answer["front"],
        serde_json::from_str::<Value>(front).unwrap()
    );
    assert_eq!(answer["best"], 170.0 * 40.0 + 140.0 * 30.0);
    let flags = "solve projects.csv --profits income --profits emissions --directions max,min --capacity 10";
    sandbox
        .volery(&flags.split(' ').collect::<Vec<_>>())
        .success()
        .prints(&["3 points", "income 10, emissions -4"]);
}

#[cfg(unix)]
#[test]
fn the_layout_of_a_piped_file_is_detected() {
    use std::io::Write;

    let (output, mut input) = std::io::pipe().unwrap();
    input.write_all(FOUR_ITEMS.as_bytes()).unwrap();
    drop(input);
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(&["solve", "/dev/stdin", "--seconds", "0.1"]);
    command.stdin(output).end().success().prints(&["3 points"]);
}

#[test]
fn a_users_own_objectives_have_every_command() {
    let sandbox = Sandbox::new();
    let text = campaign(
        &["auto", "moead"],
        "[[problems]]\nkind = \"masts\"\nfile = \"people.txt\"",
    );
    sandbox
        .write("people.txt", "5 1 9 0 0 7 2")
        .write("campaign.toml", text);
    let own = |arguments: &[&str]| sandbox.program(example("trade_off"), arguments).end();
    own(&["run", "campaign.toml", "--out", "out"]).success();
    assert_eq!(
        columns(&sandbox.table("out/fronts/masts.csv"), &["served", "masts"]),
        set(["0 0", "15 1", "24 2"])
    );
    own(&["verify", "out"]).success();
    // A program without the kind still has all that the report needs.
    sandbox
        .volery(&["report", "out", "--out", "again"])
        .success()
        .prints(&["masts      lower"]);
}

#[test]
fn auto_finds_the_exact_fronts_of_the_public_knapsacks() {
    let Some(data) = data_folder("the exact fronts of mobkp") else {
        return;
    };
    let sandbox = Sandbox::new();
    for (name, points) in [("2D-25_1", 9), ("2D-100_1", 124), ("3D-50_1", 994)] {
        let file = data.join(format!("mobkp/{name}.in"));
        let text = format!(
            "runs = 1\nbudget.evaluations = 100_000_000\ntarget = \"optimum\"\n\
             problems = [{{ file = {file:?} }}]\nalgorithms = [{{ name = \"auto\" }}]\n"
        );
        sandbox.run(&text, name).success();
        let listed = std::fs::read_to_string(file).unwrap();
        let exact = listed
            .lines()
            .rev()
            .take(points)
            .map(|it| it.trim().to_owned());
        let names = &["profit_1", "profit_2", "profit_3"][..name[..1].parse().unwrap()];
        assert_eq!(
            columns(&sandbox.table(&format!("{name}/fronts/{name}.csv")), names),
            exact.collect()
        );
    }
}

/// Never write this folder again: it stands for what users have stored.
#[test]
fn a_folder_of_the_first_revision_opens_whole() {
    let sandbox = Sandbox::new();
    copy(
        &Path::new(ROOT).join("tests/cli/fronts-revision-1"),
        &sandbox.path("old"),
    );
    sandbox.volery(&["verify", "old"]).success();
    sandbox
        .volery(&["report", "old", "--out", "new"])
        .success()
        .prints(&["6.1"]);
    for file in ["tables/subsets-table.csv", "plans/s.csv"] {
        assert_eq!(
            sandbox.read(&format!("new/{file}")),
            sandbox.read(&format!("old/{file}"))
        );
    }
}
