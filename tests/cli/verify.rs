//! `volery verify`, and folders that earlier versions wrote.

use crate::support::Sandbox;

const CAMPAIGN: &str = r#"
runs = 6
budget = { evaluations = 300 }
problems = [{ file = "items.csv", capacity = 9 }, { suite = "max-ones", sizes = [70] }]
algorithms = [{ name = "ebpso" }, { name = "bpso" }]
"#;

#[test]
fn a_folder_verifies_without_its_files_until_a_table_is_edited() {
    let sandbox = Sandbox::new();
    sandbox
        .write("items.csv", "profit,weight\n6,2\n5,3\n4,5\n9,7\n")
        .run(CAMPAIGN, "out")
        .success();
    std::fs::remove_file(sandbox.path("items.csv")).unwrap();
    sandbox
        .volery(&["verify", "out"])
        .success()
        .prints(&["24 solutions", "replayed 20 runs"]);
    sandbox
        .volery(&["verify", "out", "--replay", "all"])
        .success()
        .prints(&["replayed 24 runs"]);

    for table in ["runs.csv", "solutions.csv"] {
        let path = format!("out/{table}");
        let honest = sandbox.read(&path);
        sandbox.write(&path, honest.replacen(",15,", ",16,", 1));
        sandbox
            .volery(&["verify", "out"])
            .exits(1, &["1 check failed"])
            .prints(&[&format!("{table}, line 2")]);
        sandbox.write(&path, honest);
    }
}

#[test]
fn what_is_no_result_folder_is_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .volery(&["verify", "."])
        .refused(&["not a result folder"]);
    sandbox.write("later/store/plan", b"volery plan\n\x03\0\0\0");
    sandbox
        .volery(&["verify", "later"])
        .refused(&["format 3", "up to format 2"]);
}

#[test]
fn damage_in_a_journal_is_told_by_every_command_and_redone() {
    let sandbox = Sandbox::new();
    let text = "runs = 30\nbudget.evaluations = 99\nalgorithms = [{ name = \"bpso\" }]\n\
                problems = [{ suite = \"max-ones\", sizes = [40] }]";
    sandbox.run(text, "out").success();
    let whole = sandbox.runs("out");
    crate::support::scribble(&sandbox.path("out/store/journal"), 1000);

    let told = [
        "journal is damaged",
        "left without a result (bpso on max-ones-40, run ",
    ];
    sandbox
        .volery(&["verify", "out"])
        .exits(1, &[])
        .prints(&told);
    sandbox
        .volery(&["report", "out", "--out", "report"])
        .prints(&told[..1]);
    sandbox.run(text, "out").exits(0, &told);
    assert_eq!(sandbox.runs("out"), whole);
    sandbox.volery(&["verify", "out"]).success();
    assert!(
        !sandbox
            .run(text, "out")
            .success()
            .stderr
            .contains("damaged")
    );
}
