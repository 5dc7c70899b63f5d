//! A campaign gives the same results wherever and however it runs.

use crate::rig::{Cluster, ENDLESS_LEASE, SHORT_LEASE, campaign};
use crate::support::{CommandExt, wait_until};

#[test]
fn one_thread_two_threads_scalar_kernels_and_a_cluster_that_loses_a_worker_agree() {
    let cluster = Cluster::start(&SHORT_LEASE);
    let sandbox = &cluster.sandbox;
    let mut workers = [(); 2].map(|()| cluster.worker_of(sandbox.command(&[]), &[]));
    cluster.wait_for_metric("workers", |workers| workers == 2.0);
    let text = campaign("everywhere", "bpso", 40, 150) + "[[algorithms]]\nname = \"ebpso\"\n";
    let client = cluster.follow(&text);

    cluster.wait_for_metric("runs_done_total", |done| done >= 60.0);
    workers[0].kill();
    cluster.assert_followed_as_local(client);

    for (folder, threads, simd) in [
        ("one", "1", ""),
        ("two", "2", ""),
        ("scalar", "2", "scalar"),
    ] {
        let mut run = sandbox.command(&["run", "campaign.toml", "--out", folder]);
        run.args(["--threads", threads])
            .env("VOLERY_SIMD", simd)
            .end()
            .success();
        assert_eq!(sandbox.runs(folder), sandbox.runs("cluster"), "{folder}");
    }
}

#[test]
fn instances_travel_with_the_submission() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let items: String = (1..=200_000)
        .map(|n| format!("{} {}\n", n * 7919 % 10_007 + 9, n))
        .collect();
    let items = format!("200000 5000000000\n{items}");
    cluster.sandbox.write("items.txt", &items);
    let text = "name = \"travel\"\nseed = 1\nruns = 3\nbudget = { iterations = 2 }\n\
                [[problems]]\nfile = \"items.txt\"\n[[algorithms]]\nname = \"bpso\"\npopulation = 4\n";
    let id = cluster.submit(text, &[]);

    std::fs::remove_file(cluster.sandbox.path("items.txt")).unwrap();
    let _worker = cluster.worker(2, "none");
    wait_until("it finishes", || cluster.status(&id)["state"] == "finished");
    cluster.sandbox.write("items.txt", &items);
    cluster.assert_ends_as_local(&id);
}

#[test]
fn each_run_of_a_selection_has_the_same_split_on_a_worker() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let row = |n: usize| {
        format!(
            "{},{},{},c{}\n",
            n * 7919 % 101,
            n * n % 17,
            n % 7,
            n * 31 % 11 % 2
        )
    };
    (cluster.sandbox).write("table.csv", (0..60).map(row).collect::<String>());
    let text = "name = \"columns\"\nruns = 6\nbudget = { evaluations = 20 }\n\
                [[problems]]\ndataset = \"table.csv\"\n[[algorithms]]\nname = \"auto\"\n";
    let id = cluster.submit(text, &[]);
    let _worker = cluster.worker(2, "none");
    wait_until("it finishes", || cluster.status(&id)["state"] == "finished");
    cluster.assert_ends_as_local(&id);
}

#[test]
fn fronts_come_back_from_a_cluster_with_the_same_bits() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let (sandbox, _worker) = (&cluster.sandbox, cluster.worker(2, "none"));
    let item = |n: usize| format!("{} {} {}\n", 1 + n * 37 % 50, n * 53 % 97, n * n % 89);
    sandbox.write(
        "items.in",
        format!("70 2\n700\n{}", (0..70).map(item).collect::<String>()),
    );
    let text = "name = \"fronts\"\nruns = 4\nbudget = { evaluations = 900 }\n\
                algorithms = [{ name = \"auto\" }, { name = \"nsga2\" }]\n\
                [[problems]]\nfile = \"items.in\"\nreference_point = [100, 200.5]\n\
                [[scenarios]]\nname = \"air\"\nsynthetic = { connections = 100 }\n\
                objectives = [\"risk\", \"revenue\", \"fee_spread\"]\n";
    let client = cluster.follow(text);
    cluster.assert_followed_as_local(client);
    sandbox
        .volery(&["run", "campaign.toml", "--out", "here"])
        .success();
    for name in ["items", "air"] {
        let [here, there] =
            ["here", "cluster"].map(|it| sandbox.read(&format!("{it}/fronts/{name}.csv")));
        assert!(here.lines().count() > 16 && here == there, "{name}");
    }
    sandbox.volery(&["verify", "cluster"]).success();
}
