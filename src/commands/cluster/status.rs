//! A cluster and its campaigns as text and as JSON.

use serde_json::{Value, json};
use volery_client::latest::{CampaignStatus, ClusterStatus, WorkerStatus};
use volery_client::words::{count, duration, planning, rate};

use super::flags::Connection;
use crate::Failure;
use crate::output::{self, columns};

/// Show a cluster's campaigns and workers, or one campaign with its failed runs
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  volery status\n  volery status 3fa9 --json")]
pub(crate) struct Status {
    /// A campaign's id, the start of it, or its name
    id: Option<String>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    connection: Connection,
}

impl Status {
    pub(super) async fn run(self) -> Result<(), Failure> {
        let client = self.connection.open().await?;
        output::print(match (&self.id, self.json) {
            (Some(id), false) => describe(&client.status(id).await?),
            (Some(id), true) => format!("{:#}\n", campaign_json(&client.status(id).await?)),
            (None, false) => tabulate(&client.cluster().await?),
            (None, true) => format!("{:#}\n", cluster_json(&client.cluster().await?)),
        })
    }
}

/// Other people's text must not drive the terminal.
pub(super) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub(super) fn describe(campaign: &CampaignStatus) -> String {
    let mut text = format!(
        "{} ({}): {}, {} of {} runs done",
        printable(&campaign.name),
        campaign.id,
        campaign.state().word(),
        count(campaign.done_runs),
        count(campaign.total_runs)
    );
    for (runs, what) in [
        (campaign.reused_runs, "reused"),
        (campaign.failed_runs, "failed"),
    ] {
        if runs > 0 {
            text += &format!(", {} {what}", count(runs));
        }
    }
    if campaign.priority != 0 {
        text += &format!(", priority {}", campaign.priority);
    }
    if let Some(left) = campaign.seconds_left {
        text += &format!(
            ", {} a second, {} left",
            rate(campaign.runs_per_second),
            duration(left)
        );
    }
    text += "\n";
    for obstacle in &campaign.obstacles {
        text += &format!("Waiting: {}\n", printable(obstacle));
    }
    for notice in &campaign.notices {
        text += &format!("Note: {}\n", printable(notice));
    }
    for run in &campaign.failures {
        let line = format!(
            "{} on {}, run {}: {}",
            run.algorithm, run.instance, run.run, run.reason
        );
        text += &format!("  {}\n", printable(&line));
    }
    text
}

fn tabulate(cluster: &ClusterStatus) -> String {
    let campaign = |campaign: &CampaignStatus| {
        [
            campaign.id.clone(),
            printable(&campaign.name),
            campaign.state().word().to_owned(),
            campaign.priority.to_string(),
            format!(
                "{} of {}",
                count(campaign.done_runs),
                count(campaign.total_runs)
            ),
            count(campaign.failed_runs),
            campaign.seconds_left.map_or("-".to_owned(), duration),
        ]
    };
    let worker = |worker: &WorkerStatus| {
        [
            printable(&worker.id),
            format!("{} of {}", worker.busy_threads, worker.threads),
            count(worker.finished_runs),
            printable(&worker.version),
        ]
    };
    let header = [
        "campaign",
        "name",
        "state",
        "priority",
        "runs done",
        "failed",
        "left",
    ];
    let mut text = table(
        header,
        cluster.campaigns.iter().map(campaign),
        "No campaigns.",
    );
    let header = ["worker", "busy threads", "runs done", "version"];
    text += &format!(
        "\n{}",
        table(header, cluster.workers.iter().map(worker), "No workers.")
    );

    let mut obstacles = cluster.obstacles.clone();
    for obstacle in cluster
        .campaigns
        .iter()
        .flat_map(|campaign| campaign.obstacles.iter().chain(&campaign.notices))
    {
        if !obstacles.contains(obstacle) {
            obstacles.push(obstacle.clone());
        }
    }
    obstacles.extend(cluster.planning.iter().map(planning));
    for obstacle in obstacles {
        text += &format!("\nNote: {}\n", printable(&obstacle));
    }
    text
}

fn table<const N: usize>(
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
    if_empty: &str,
) -> String {
    match std::iter::once(header.map(String::from))
        .chain(rows)
        .collect::<Vec<_>>()
    {
        rows if rows.len() == 1 => format!("{if_empty}\n"),
        rows => columns(rows),
    }
}

fn campaign_json(campaign: &CampaignStatus) -> Value {
    let failures = campaign.failures.iter().map(|run| {
        json!({"instance": run.instance, "algorithm": run.algorithm, "run": run.run, "reason": run.reason})
    });
    json!({
        "id": campaign.id,
        "name": campaign.name,
        "state": campaign.state().word(),
        "priority": campaign.priority,
        "submitted_unix_seconds": campaign.submitted_unix_seconds,
        "total_runs": campaign.total_runs,
        "done_runs": campaign.done_runs,
        "failed_runs": campaign.failed_runs,
        "active_runs": campaign.active_runs,
        "reused_runs": campaign.reused_runs,
        "runs_per_second": campaign.runs_per_second,
        "seconds_left": campaign.seconds_left,
        "failures": failures.collect::<Value>(),
        "obstacles": campaign.obstacles,
        "notices": campaign.notices,
    })
}

fn cluster_json(cluster: &ClusterStatus) -> Value {
    let workers = cluster.workers.iter().map(|worker| {
        json!({
            "id": worker.id,
            "version": worker.version,
            "threads": worker.threads,
            "busy_threads": worker.busy_threads,
            "finished_runs": worker.finished_runs,
            "silent_seconds": worker.silent_seconds,
        })
    });
    let planning = cluster.planning.iter().map(|each| {
        json!({
            "done_instances": each.done_instances,
            "total_instances": each.total_instances,
            "seconds": each.seconds,
        })
    });
    json!({
        "version": cluster.version,
        "campaigns": cluster.campaigns.iter().map(campaign_json).collect::<Value>(),
        "workers": workers.collect::<Value>(),
        "obstacles": cluster.obstacles,
        "planning": planning.collect::<Value>(),
    })
}
