//! A worker's liveness, readiness and metrics.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use axum::Router;
use axum::http::{StatusCode, header};
use axum::routing::get;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::registry::Registry;
use tokio::net::TcpListener;

const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

#[derive(Clone, Default)]
pub(crate) struct Meters {
    pub(crate) runs: Counter,
    pub(crate) tasks: Counter,
    pub(crate) lost_tasks: Counter,
    pub(crate) busy_seconds: Counter<f64, AtomicU64>,
    pub(crate) threads: Gauge,
    pub(crate) busy_threads: Gauge,
    /// 1 while heartbeats get through and the worker is not stopping.
    pub(crate) ready: Gauge,
}

pub(crate) async fn serve(listener: TcpListener, meters: Meters) {
    let ready = meters.ready.clone();
    let mut registry = Registry::with_prefix("volery_worker");
    registry.register("runs", "Runs reported", meters.runs);
    registry.register("tasks", "Tasks reported", meters.tasks);
    registry.register(
        "tasks_lost",
        "Tasks cancelled or reassigned meanwhile",
        meters.lost_tasks,
    );
    registry.register("busy_seconds", "Time spent on tasks", meters.busy_seconds);
    registry.register("threads", "Threads", meters.threads);
    registry.register("busy_threads", "Threads at work", meters.busy_threads);
    registry.register("ready", "1 if Redis answers", meters.ready);
    let registry = Arc::new(registry);

    let readiness = async move || match ready.get() {
        1 => (StatusCode::OK, "ready\n"),
        _ => (StatusCode::SERVICE_UNAVAILABLE, "not ready\n"),
    };
    let metrics = async move || {
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = prometheus_client::encoding::text::encode(&mut text, &registry);
        ([(header::CONTENT_TYPE, OPEN_METRICS)], text)
    };
    let routes = Router::new()
        .route("/healthz", get(async || "alive\n"))
        .route("/readyz", get(readiness))
        .route("/metrics", get(metrics));
    if let Ok(address) = listener.local_addr() {
        tracing::info!("listening on http://{address}");
    }
    let _ = axum::serve(listener, routes).await;
}
