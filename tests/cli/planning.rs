//! Planning that takes long says so, and is not done twice.

use std::fmt::Write as _;

use crate::support::Sandbox;

const CAMPAIGN: &str = r#"
runs = 2
budget = { evaluations = 50 }
problems = [{ file = "items.csv", capacity = [7000, 7000, 7000] }]
algorithms = [{ name = "bpso" }]
"#;

/// A knapsack whose profits follow its weights, so that the proof takes some work.
fn items() -> String {
    let (mut text, mut rng) = (String::new(), volery_engine::Rng::seeded(1));
    text += "profit,weight 1,weight 2,weight 3\n";
    for _ in 0..28 {
        let [a, b, c] = [(); 3].map(|()| 1 + rng.below(1000));
        writeln!(text, "{},{a},{b},{c}", a + b + c + rng.below(300)).unwrap();
    }
    text
}

#[test]
fn a_proof_from_a_dry_run_serves_the_run_and_gives_the_same_plan() {
    let sandbox = Sandbox::new();
    sandbox.write("items.csv", items());
    sandbox.write("campaign.toml", CAMPAIGN);
    let dry_run = sandbox.volery(&["run", "campaign.toml", "--dry-run"]);
    dry_run.success();
    let mut files = sandbox.path("cache/proofs").read_dir().unwrap();
    let proof = files.next().unwrap().unwrap().path();
    // A proof that is made again is written again.
    let file = std::fs::File::options().write(true).open(&proof).unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    drop(file);
    let is_untouched = || proof.metadata().unwrap().modified().unwrap() == std::time::UNIX_EPOCH;

    sandbox.run(CAMPAIGN, "remembered").success();
    assert!(is_untouched());
    std::fs::write(&proof, [0; 40]).unwrap();
    sandbox.run(CAMPAIGN, "proved").success();
    let plan = |dir: &str| std::fs::read(sandbox.path(dir).join("store/plan")).unwrap();
    assert!(plan("remembered") == plan("proved"));
}

#[cfg(unix)]
#[test]
fn slow_planning_says_what_it_is_doing() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::Stdio;

    // The items come through a pipe, so planning takes as long as the test wants.
    let sandbox = Sandbox::new();
    sandbox.write("campaign.toml", CAMPAIGN.replace("items.csv", "/dev/stdin"));
    let mut command = sandbox.command(&["run", "campaign.toml", "--dry-run"]);
    command.stdin(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    let (mut input, errors) = (child.stdin.take().unwrap(), child.stderr.take().unwrap());
    let (sender, lines) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let mut lines = BufReader::new(errors).lines();
        lines.try_for_each(|line| sender.send(line.unwrap()))
    });
    let next = || lines.recv_timeout(std::time::Duration::from_secs(300));

    assert_eq!(next().unwrap(), "Planning: reading the instances.");
    input.write_all(items().as_bytes()).unwrap();
    drop(input);
    let line = next().unwrap();
    assert!(
        line.contains("proving") && line.contains("0 of 1"),
        "{line}"
    );
    assert!(child.wait().unwrap().success());
}
