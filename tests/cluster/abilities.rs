//! Workers that differ in what they can run.

use crate::rig::{Cluster, ENDLESS_LEASE, Process, campaign};
use crate::support::{COVER, CommandExt, example, wait_until};

#[test]
fn a_worker_without_the_algorithm_never_gets_its_tasks_and_the_submitter_is_told() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let _plain = cluster.worker_of(cluster.sandbox.command(&[]), &[]);
    let text = campaign("mixed", "saboteur", 10, 20) + "[[algorithms]]\nname = \"bpso\"\n";
    let client = cluster.follow(&text);
    client.says("no worker can run saboteur (revision 1) on knapsack problems");
    wait_until("the others are done", || {
        cluster.status("mixed")["done_runs"] == 20
    });
    let status = cluster.status("mixed");
    assert_eq!([&status["failed_runs"], &status["active_runs"]], [0, 0]);
    assert_eq!(cluster.metric("blocked_campaigns"), 1.0);

    let _able = cluster.worker(1, "none");
    cluster.assert_followed_as_local(client);
}

#[test]
fn a_worker_without_the_problem_never_gets_its_tasks() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let sandbox = &cluster.sandbox;
    let custom = |arguments: &[&str]| sandbox.program(example("custom_problem"), arguments);
    let _plain = cluster.worker_of(sandbox.command(&[]), &[]);
    cluster.wait_for_metric("workers", |workers| workers == 1.0);
    sandbox.write("numbers.txt", "31 41 59 26 53 58 97 93 23 84");
    sandbox.write(
        "campaign.toml",
        "name = \"own\"\nseed = 1\nruns = 5\nbudget = { iterations = 5 }\n\
         [[problems]]\nkind = \"partition\"\nfile = \"numbers.txt\"\n\
         [[algorithms]]\nname = \"bpso\"\n",
    );
    let mut submit = custom(&[
        "submit",
        "campaign.toml",
        "--detach",
        "--coordinator",
        &cluster.url,
    ]);
    submit
        .end()
        .exits(0, &["no worker can run bpso", "on partition problems"]);

    let _able = cluster.worker_of(custom(&[]), &[]);
    cluster
        .volery(&["results", "own", "--follow", "--out", "cluster"])
        .success();
    custom(&["run", "campaign.toml", "--out", "local"])
        .end()
        .success();
    assert_eq!(sandbox.runs("cluster"), sandbox.runs("local"));
}

#[test]
fn an_added_family_runs_through_the_stock_coordinator_as_it_does_locally() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let sandbox = &cluster.sandbox;
    let own = |arguments: &[&str]| sandbox.program(example("set_cover"), arguments);
    let _plain = cluster.worker_of(sandbox.command(&[]), &[]);
    let _able = cluster.worker_of(own(&[]), &[]);
    sandbox.write("cover.txt", COVER).write(
        "campaign.toml",
        "runs = 5\nbudget.iterations = 5\nproblems = [{ file = 'cover.txt', format = 'scp' }]\n\
         algorithms = [{ name = 'auto' }, { name = 'ebpso' }]\n",
    );
    let submit = [
        "submit",
        "campaign.toml",
        "--out",
        "cluster",
        "--coordinator",
        &cluster.url,
    ];
    own(&submit).end().success();
    own(&["run", "campaign.toml", "--out", "local"])
        .end()
        .success();
    assert_eq!(sandbox.runs("cluster"), sandbox.runs("local"));
    let [theirs, ours] =
        ["cluster", "local"].map(|dir| sandbox.read(&format!("{dir}/tables/set-cover-covers.md")));
    assert_eq!(theirs, ours);
}

#[test]
fn a_task_goes_only_to_a_worker_at_the_revisions_of_its_family() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let at = |revisions: &str, arguments: &[&str]| {
        let mut command = cluster.command(arguments);
        command.env("REVISIONS", revisions);
        command
    };
    let _first = cluster.worker_of(at("1 1 1", &[]), &[]);
    for (revisions, lack) in [
        ("1 1 2", "auto (revision 2) on knapsack problems"),
        (
            "1 3 1",
            "auto (revision 1) on knapsack problems (revision 3)",
        ),
    ] {
        (cluster.sandbox).write("campaign.toml", campaign(revisions, "auto", 2, 5));
        let client = Process::start(at(
            revisions,
            &["submit", "campaign.toml", "--out", revisions],
        ));
        client.says(&format!("no worker can run {lack}"));
        let _able = cluster.worker_of(at(revisions, &[]), &[]);
        assert_eq!({ client }.wait(), Some(0));
        (at(revisions, &["verify", revisions]).end().success()).prints(&["replayed 4 runs"]);
    }
}
