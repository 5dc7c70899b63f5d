//! `examples/set_cover.rs`, a family that comes in by the same door as Volery's own.

use serde_json::Value;

use crate::support::{COVER, CommandExt, Ended, Sandbox, example};

const CAMPAIGN: &str = "runs = 4\nbudget.evaluations = 400\nconstraints = 'repair'\n\
    algorithms = [{ name = 'auto' }, { name = 'ebpso' }, { name = 'random-search' }]\n\
    [[problems]]\nfile = 'cover.txt'\nformat = 'scp'\nname = '<b>&'\n\
    [[problems]]\nfile = 'cover.txt'\nformat = 'scp'\nunicost = true\n";

fn own(sandbox: &Sandbox, arguments: &[&str]) -> Ended {
    sandbox.program(example("set_cover"), arguments).end()
}

/// The least cost of a cover of [`COVER`], by trying every set of columns.
fn cheapest(unicost: bool) -> String {
    let lines = COVER
        .lines()
        .map(|line| line.split(' ').map(|it| it.parse().unwrap()));
    let lines: Vec<Vec<u32>> = lines.map(Iterator::collect).collect();
    let has = |set: u32, column: u32| set >> (column - 1) & 1 == 1;
    let covers =
        |&set: &u32| (lines[2..].iter()).all(|row| row[1..].iter().any(|&it| has(set, it)));
    let cost = |set| {
        let chosen = (1..).zip(&lines[1]).filter(|&(it, _)| has(set, it));
        chosen
            .map(|(_, &cost)| if unicost { 1 } else { cost })
            .sum::<u32>()
    };
    (0..1 << lines[0][1])
        .filter(covers)
        .map(cost)
        .min()
        .unwrap()
        .to_string()
}

#[test]
fn an_added_family_is_read_repaired_solved_and_reported() {
    let sandbox = Sandbox::new();
    sandbox.write("cover.txt", COVER.replace('\n', "\r\n"));
    sandbox
        .run(CAMPAIGN, "out")
        .refused(&["line 7", "no format `scp`"]);
    own(&sandbox, &["list", "families"]).success().prints(&[
        "set-cover: Set covering",
        "format = \"scp\"",
        "knapsack: ",
    ]);
    own(&sandbox, &["run", "campaign.toml", "--out", "out"]).exits(
        0,
        &["cover.txt (cover) was read as `scp`: 8 rows and 10 columns, minimised"],
    );
    assert!(
        sandbox
            .table("out/runs.csv")
            .iter()
            .all(|run| run["feasible"] == "true")
    );
    let solutions = sandbox.table("out/solutions.csv");
    assert_eq!(
        [&solutions[0]["best"], &solutions[3]["best"]],
        [&cheapest(false), &cheapest(true)]
    );

    let page = sandbox.read("out/report.html");
    assert!(page.contains("<h2>Covers</h2>") && !page.contains("<b>&"));
    let table = sandbox.read("out/tables/set-cover-covers.md");
    assert!(
        table.contains(&format!("{} of 10", cheapest(true))),
        "{table}"
    );
    own(&sandbox, &["verify", "out", "--replay", "all"])
        .success()
        .prints(&["replayed 24 runs"]);
    // A program without the family still compares the algorithms.
    sandbox
        .volery(&["report", "out", "--out", "plain"])
        .success();
    assert!(!sandbox.read("plain/report.html").contains("Covers"));
}

#[test]
fn solve_takes_an_added_family_and_names_the_line_of_a_fault() {
    let sandbox = Sandbox::new();
    let solve = |text: &str| {
        sandbox.write("cover.txt", text);
        own(
            &sandbox,
            &[
                "solve",
                "cover.txt",
                "--format",
                "scp",
                "--seconds",
                "0.05",
                "--json",
            ],
        )
    };
    let answer: Value = serde_json::from_str(&solve(COVER).success().stdout).unwrap();
    assert_eq!([&answer["direction"], &answer["format"]], ["min", "scp"]);
    assert!(answer["feasible"] == true && answer["bound"].is_null() && answer["optimal"] == false);
    for (text, fault) in [
        ("1 2\n5 x\n", "line 2: a cost must be a whole number"),
        (
            "1 2\n5 6\n1\n3\n",
            "line 4: a column must be a whole number from 1 to 2",
        ),
        ("2 2\n5 6\n1 1\n", "line 3: the file ends before"),
        ("1 2\n5 6\n1 1\n9\n", "line 4: `9` follows the last row"),
    ] {
        solve(text).refused(&["cover.txt", fault]);
    }
}
