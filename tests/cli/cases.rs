//! Ordinary files that are easy to misread, each with its right result.

use serde_json::{Value, json};

use crate::support::{Ended, ROOT, Sandbox};

/// A sandbox with a copy of one of `tests/cases`, under a name with a space.
fn with_case(folder: &str, file: &str) -> (Sandbox, String) {
    let (sandbox, name) = (Sandbox::new(), format!("my {file}"));
    let content = std::fs::read(format!("{ROOT}/tests/cases/{folder}/{file}")).unwrap();
    sandbox.write(&name, content);
    (sandbox, name)
}

fn solve(file: &str, flags: &str) -> Ended {
    let (sandbox, name) = with_case("items", file);
    let arguments = ["solve", &name].into_iter().chain(flags.split_whitespace());
    sandbox.volery(&arguments.collect::<Vec<_>>())
}

fn campaign(file: &str, keys: &str) -> String {
    format!(
        "runs = 3\nbudget = {{ evaluations = 2000 }}\nalgorithms = [{{ name = \"auto\" }}]\n\
         [[problems]]\nfile = \"{file}\"\n{keys}\n"
    )
}

#[test]
fn items_give_their_right_answer() {
    for (file, flags, best, format, notice) in [
        ("copies.csv", "--capacity 50", 280, "table", ""),
        (
            "subtotal.csv",
            "--capacity 120",
            280,
            "table",
            "line 5 holds the totals",
        ),
        (
            "bare-total.csv",
            "--capacity 120",
            280,
            "table",
            "line 5 holds the totals",
        ),
        ("thirds.csv", "--capacity 1", 30, "table", "were rounded"),
        ("capacity-first.txt", "", 220, "capacity-first", ""),
        (
            "looks-like-a-graph.txt",
            "--format capacity-first",
            17,
            "capacity-first",
            "",
        ),
        (
            "negative-profit.csv",
            "--capacity 50",
            160,
            "table",
            "`loss-maker` has a negative profit",
        ),
        (
            "weights-only.csv",
            "--capacity 20 --profit weight",
            19,
            "table",
            "",
        ),
        ("no-optimum.dat", "", 23, "sac94", "no optimum"),
        (
            "copies.csv",
            "--capacity 50 --quantity none",
            220,
            "table",
            "`quantity` was ignored",
        ),
    ] {
        let ended = solve(file, &format!("{flags} --json")).exits(0, &[notice]);
        assert_eq!(
            ended.stderr.is_empty(),
            notice.is_empty(),
            "{}",
            ended.stderr
        );
        let answer: Value = serde_json::from_str(&ended.stdout).unwrap();
        assert_eq!(
            ["best", "optimal", "format", "direction"].map(|key| answer[key].clone()),
            [
                json!(f64::from(best)),
                json!(true),
                json!(format),
                json!("max")
            ],
            "{file}"
        );
    }
}

#[test]
fn doubtful_items_are_refused_with_cause_and_remedy() {
    for (file, flags, phrases) in [
        (
            "formulas-zero.xlsx",
            "--capacity 50",
            ["never calculated", "recalculate"],
        ),
        (
            "formulas-empty.xlsx",
            "--capacity 50",
            ["never calculated", "recalculate"],
        ),
        (
            "no-header.csv",
            "--capacity 50",
            ["no header", "add a line"],
        ),
        ("no-header.csv", "", ["no header", "add a line"]),
        (
            "looks-like-a-graph.txt",
            "",
            ["`capacity-first`", "`max-cut`"],
        ),
        (
            "weights-only.csv",
            "--capacity 20",
            ["no column `profit`", "let it name the weights"],
        ),
    ] {
        solve(file, flags).refused(&phrases);
    }
}

#[test]
fn an_answer_says_how_many_of_each() {
    solve("copies.csv", "--capacity 50").prints(&[
        "3 × rope",
        "1 × stove",
        "quantity `quantity`",
        "maximised",
    ]);
    let answer: Value =
        serde_json::from_str(&solve("copies.csv", "--capacity 50 --json").stdout).unwrap();
    assert_eq!(answer["counts"], json!([3, 1, 0]));

    let (sandbox, name) = with_case("items", "copies.csv");
    sandbox
        .run(&campaign(&name, "capacity = 50\nname = \"kit\""), "out")
        .success();
    assert_eq!(
        sandbox.read("out/tables/packing-kit.csv"),
        "item,name,count\n1,rope,3\n2,stove,1\n3,tent,0\n"
    );
    assert!(
        sandbox
            .read("out/report.html")
            .contains("The best packing is worth 280")
    );
}

#[test]
fn graphs_and_matrices_give_their_right_answer() {
    let cut = "`max-cut`: the cut of a graph of 5 nodes and 6 edges, maximised";
    let qubo = "`qubo`: a QUBO of 3 variables and 5 terms, minimised";
    for (file, format, best, read_as, notice) in [
        ("both-ways.txt", "max-cut", "5", cut, "both directions"),
        ("general.mtx", "max-cut", "5", cut, "both directions"),
        ("repeated-edge.txt", "max-cut", "6", cut, "were added up"),
        ("self-loop.txt", "max-cut", "5", cut, "never cut"),
        (
            "symmetric.mtx",
            "",
            "1",
            "`bqp`: a QUBO of 3 variables and 5 terms, maximised",
            "changes the direction",
        ),
        (
            "symmetric-in-full.mtx",
            "",
            "-4",
            qubo,
            "changes the direction",
        ),
        ("capitals.mtx", "qubo", "-4", qubo, ""),
        ("colouring.col", "", "5", cut, ""),
        ("both-ways.col", "", "5", cut, "both directions"),
        ("edge-list.txt", "max-cut", "5", cut, "no header"),
        (
            "spins.coo",
            "qubo",
            "-3.5",
            "an Ising model of 3 spins and 4 terms, minimised",
            "stands for -1",
        ),
        ("ruled.qubo", "", "-4", qubo, ""),
        ("matrix.csv", "qubo", "-4", qubo, "full matrix"),
    ] {
        let (sandbox, name) = with_case("graphs", file);
        let keys = if format.is_empty() {
            String::new()
        } else {
            format!("format = \"{format}\"")
        };
        sandbox
            .run(&campaign(&name, &keys), "out")
            .exits(0, &[read_as, notice]);
        assert_eq!(
            sandbox.table("out/solutions.csv")[0]["best"],
            best,
            "{file}"
        );
        sandbox
            .volery(&["run", "campaign.toml", "--dry-run"])
            .exits(0, &[notice])
            .prints(&[read_as]);
        // The folder alone must tell a later report.
        std::fs::remove_file(sandbox.path(&name)).unwrap();
        sandbox
            .volery(&["report", "out", "--out", "again"])
            .success();
        let page = sandbox.read("again/report.html");
        assert!(page.contains(read_as) && page.contains(notice), "{file}");
        sandbox.volery(&["verify", "out"]).success();
    }
}

#[test]
fn a_graph_is_never_taken_for_something_else_in_silence() {
    for (folder, file) in [
        ("graphs", "both-ways.txt"),
        ("graphs", "general.mtx"),
        ("graphs", "repeated-edge.txt"),
        ("graphs", "self-loop.txt"),
        ("graphs", "edge-list.txt"),
        ("graphs", "matrix.csv"),
        ("items", "looks-like-a-graph.txt"),
    ] {
        let (sandbox, name) = with_case(folder, file);
        sandbox
            .run(&campaign(&name, ""), "out")
            .refused(&["set `format`", "max-cut"]);
    }
    let (sandbox, name) = with_case("graphs", "colouring.col");
    sandbox
        .volery(&["solve", &name, "--seconds", "60"])
        .success()
        .prints(&["`max-cut`", "5 nodes and 6 edges", "status    optimal"]);
}
