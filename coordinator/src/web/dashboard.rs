//! The dashboard's HTML. Maud escapes every name and reason.

use std::cmp::Reverse;

use maud::{DOCTYPE, Markup, html};
use volery_proto::latest::{CampaignStatus, State, WorkerStatus};
use volery_proto::words::{count, duration, planning, rate};

use crate::status::Overview;

const CAMPAIGNS_SHOWN: usize = 200;

pub(super) fn page(overview: &Overview) -> Markup {
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "Volery cluster" }
                link rel="icon" href="data:,";
                link rel="stylesheet" href="dashboard.css";
                script src="dashboard.js" defer {}
                noscript { meta http-equiv="refresh" content="5"; }
            }
            body {
                header {
                    h1 { "Volery cluster" }
                    span.faint { "version " (overview.cluster.version) }
                }
                p #lost .notice role="alert" hidden {
                    "The coordinator does not answer. This is the last that it said."
                }
                main #live { (live(overview)) }
            }
        }
    }
}

/// The part of the page that changes.
pub(super) fn live(overview: &Overview) -> Markup {
    let cluster = &overview.cluster;
    let mut campaigns: Vec<_> = cluster.campaigns.iter().rev().collect();
    campaigns.sort_by_key(|campaign| Reverse(!campaign.state().has_ended()));
    let (threads, busy) = overview.threads();
    html! {
        @for obstacle in &cluster.obstacles { p.notice { (sentence(obstacle)) } }
        @for each in &cluster.planning { p.notice { (sentence(&planning(each))) } }
        dl.tiles {
            div.tile { dt { "Runs a second" } dd #throughput { (rate(overview.runs_per_second)) } }
            div.tile { dt { "Runs to do" } dd { (count(overview.remaining_runs())) } }
            div.tile { dt { "Workers" } dd #worker-count { (count(cluster.workers.len() as u64)) } }
            div.tile { dt { "Busy threads" } dd { (count(busy)) small { " of " (count(threads)) } } }
        }
        (chart(&overview.history))
        h2 { "Campaigns" }
        @if campaigns.is_empty() {
            p.card.faint { "None yet. Send one with " code { "volery submit" } "." }
        }
        @for campaign in campaigns.iter().take(CAMPAIGNS_SHOWN) {
            (card(campaign, &cluster.obstacles))
        }
        @if campaigns.len() > CAMPAIGNS_SHOWN {
            p.faint { code { "volery status" } " also lists the older ones." }
        }
        h2 { "Workers" }
        (workers(&cluster.workers))
    }
}

fn chart(history: &[f64]) -> Markup {
    const WIDTH: usize = 118;
    let peak = history.iter().copied().fold(0.0, f64::max);
    let left = (WIDTH + 1).saturating_sub(history.len());
    let point = |(step, value): (usize, &f64)| {
        let height = if peak > 0.0 { value / peak } else { 0.0 };
        format!("{},{:.1} ", left + step, 99.0 - 96.0 * height)
    };
    let line: String = history.iter().enumerate().map(point).collect();
    html! {
        figure.card {
            figcaption.row.faint {
                span { "Runs a second, last two minutes" }
                span.end { "peak " (rate(peak)) }
            }
            svg.chart viewBox={ "0 0 " (WIDTH) " 100" } preserveAspectRatio="none" aria-hidden="true" {
                polygon points={ (left) ",100 " (line) (WIDTH) ",100" } {}
                polyline points=(line) {}
            }
        }
    }
}

fn card(campaign: &CampaignStatus, shown_above: &[String]) -> Markup {
    let id = &campaign.id;
    let share = |runs: u64| 100.0 * runs as f64 / campaign.total_runs.max(1) as f64;
    let percent = |runs: u64| format!("{:.2}%", share(runs));
    let ended = campaign.done_runs + campaign.failed_runs;
    html! {
        article.card.(campaign.state().word()) id={ "campaign-" (id) } {
            div.row {
                h3 { (campaign.name) }
                span.state { (campaign.state().word()) }
                code.faint { (id) }
                @if campaign.priority != 0 { span.faint { "priority " (campaign.priority) } }
                @if campaign.done_runs > 0 {
                    a.end id={ "report-" (id) } href={ "campaigns/" (id) "/report.html" } {
                        @if campaign.state() == State::Finished { "Report" } @else { "Report so far" }
                    }
                }
            }
            svg.bar role="progressbar" aria-label="Runs ended" aria-valuenow=(share(ended).floor()) {
                rect.done width=(percent(campaign.done_runs)) height="100%" {}
                rect.failed x=(percent(campaign.done_runs)) width=(percent(campaign.failed_runs)) height="100%" {}
            }
            div.row {
                span.progress { (count(campaign.done_runs)) " of " (count(campaign.total_runs)) " runs" }
                @if campaign.reused_runs > 0 { span.faint { (count(campaign.reused_runs)) " reused" } }
                @if campaign.runs_per_second > 0.0 {
                    span.faint { (rate(campaign.runs_per_second)) " a second" }
                }
                @if let Some(left) = campaign.seconds_left { span.end.left { (duration(left)) " left" } }
            }
            @for obstacle in campaign.obstacles.iter().filter(|text| !shown_above.contains(text)) {
                p.notice { (sentence(obstacle)) }
            }
            @for notice in &campaign.notices { p.notice { (notice) "." } }
            @if campaign.failed_runs > 0 { (failures(campaign)) }
        }
    }
}

fn failures(campaign: &CampaignStatus) -> Markup {
    let id = &campaign.id;
    html! {
        details id={ "failures-" (id) } {
            summary id={ "summary-" (id) } { (count(campaign.failed_runs)) " failed" }
            div.scroll id={ "reasons-" (id) } {
                table {
                    tr { th { "Instance" } th { "Algorithm" } th.number { "Run" } th { "Reason" } }
                    @for failure in &campaign.failures {
                        tr {
                            td { (failure.instance) }
                            td { (failure.algorithm) }
                            td.number { (failure.run) }
                            td.reason { (failure.reason) }
                        }
                    }
                }
            }
            span.faint {
                @if campaign.failed_runs > campaign.failures.len() as u64 {
                    "These are the first " (campaign.failures.len()) ". "
                }
                code { "volery retry " (id) } " queues them again."
            }
        }
    }
}

fn workers(workers: &[WorkerStatus]) -> Markup {
    html! {
        @if workers.is_empty() {
            p.card.faint { "None is connected. Start one with " code { "volery worker" } "." }
        } @else {
            div #workers .card.scroll {
                table {
                    tr {
                        th { "Worker" }
                        th.number { "Busy threads" }
                        th.number { "Runs done" }
                        th.number { "Last heard" }
                        th.number { "Version" }
                    }
                    @for worker in workers {
                        tr {
                            td { (worker.id) }
                            td.number { (worker.busy_threads) " of " (worker.threads) }
                            td.number { (count(worker.finished_runs)) }
                            td.number {
                                @if worker.silent_seconds < 2.0 { "now" }
                                @else { (duration(worker.silent_seconds)) " ago" }
                            }
                            td.number { (worker.version) }
                        }
                    }
                }
            }
        }
    }
}

fn sentence(clause: &str) -> String {
    let mut letters = clause.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).chain(['.']).collect()
}
