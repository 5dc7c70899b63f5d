//! The coordinator's figures for Prometheus.

use axum::http::header;
use axum::response::{IntoResponse, Response};
use prometheus_client::metrics::counter::ConstCounter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::registry::Registry;
use volery_proto::latest::State;

use crate::status::Overview;

const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

pub(super) fn of_standby() -> Response {
    render(with_role(false, true))
}

pub(super) fn of_leader(overview: &Overview) -> Response {
    let mut registry = with_role(overview.is_ready, false);
    let totals = overview.totals;
    for (name, help, value) in [
        ("runs_done", "Results recorded", totals.done_runs),
        ("runs_failed", "Dead letters recorded", totals.failed_runs),
        (
            "tasks_reported",
            "Tasks that workers reported on",
            totals.reports,
        ),
        ("tasks_lost", "Tasks whose lease ran out", totals.lost_tasks),
    ] {
        registry.register(name, help, ConstCounter::new(value));
    }

    let cluster = &overview.cluster;
    let (threads, busy) = overview.threads();
    let blocked = (cluster.campaigns.iter()).filter(|campaign| !campaign.obstacles.is_empty());
    for (name, help, value) in [
        ("workers", "Live workers", cluster.workers.len() as u64),
        ("threads", "Their threads", threads),
        ("busy_threads", "Their threads at work", busy),
        (
            "remaining_runs",
            "Runs left in running and paused campaigns",
            overview.remaining_runs(),
        ),
        (
            "active_tasks",
            "Tasks in Redis",
            overview.active_tasks as u64,
        ),
        (
            "backlog_tasks",
            "Tasks that run, are queued or are yet to be",
            overview.backlog_tasks as u64,
        ),
        (
            "blocked_campaigns",
            "Running campaigns with an obstacle",
            blocked.count() as u64,
        ),
    ] {
        registry.register(name, help, ConstGauge::new(value as i64));
    }

    let campaigns = Family::<[(&str, &str); 1], Gauge>::default();
    for state in [
        State::Running,
        State::Paused,
        State::Finished,
        State::Cancelled,
    ] {
        let count = (cluster.campaigns.iter()).filter(|campaign| campaign.state() == state);
        let gauge = campaigns.get_or_create(&[("state", state.word())]);
        gauge.set(count.count() as i64);
    }
    registry.register("campaigns", "Campaigns by state", campaigns);

    render(registry)
}

fn with_role(is_ready: bool, is_standby: bool) -> Registry {
    let mut registry = Registry::with_prefix("volery");
    for (name, help, value) in [
        (
            "ready",
            "1 if in charge, with Redis and the disk in order",
            is_ready,
        ),
        (
            "standby",
            "1 if another coordinator is in charge",
            is_standby,
        ),
    ] {
        registry.register(name, help, ConstGauge::new(i64::from(value)));
    }
    registry
}

fn render(registry: Registry) -> Response {
    let mut text = String::new();
    // Writing to a string cannot fail.
    let _ = prometheus_client::encoding::text::encode(&mut text, &registry);
    ([(header::CONTENT_TYPE, OPEN_METRICS)], text).into_response()
}
