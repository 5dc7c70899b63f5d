//! The pages, probes and metrics that share the port with gRPC.

pub(crate) mod access;
mod dashboard;
pub(crate) mod front;
mod metrics;
pub(crate) mod tls;

use std::sync::Arc;

use axum::extract::{Path, State};
use axum::http::{HeaderName, StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router};
use tokio::sync::Mutex;
use tonic::{Code, Status};
use volery_report::{Options, Report};

use crate::shared::Shared;
use crate::status::Overview;

const DASHBOARD_POLICY: &str = "default-src 'self'; img-src data:; frame-ancestors 'none'";
const REPORT_POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'";

struct Web {
    shared: Arc<Shared>,
    /// The last report that was made. The lock also keeps it to one at a time, since a large one
    /// takes seconds and much memory.
    report: Arc<Mutex<Option<Rendered>>>,
}

struct Rendered {
    /// The campaign's time of submission, and its done and failed runs.
    version: [u64; 3],
    page: String,
}

type Answer = Result<Response, (StatusCode, String)>;
type Context = State<Arc<Web>>;

pub(crate) fn routes(shared: Arc<Shared>) -> Router {
    let asset =
        |kind, text: &'static str| get(async move || ([(header::CONTENT_TYPE, kind)], text));
    let report_lock = Arc::default();
    Router::new()
        .route("/", get(page))
        .route("/live", get(live))
        .route(
            "/dashboard.css",
            asset("text/css", include_str!("dashboard.css")),
        )
        .route(
            "/dashboard.js",
            asset("text/javascript", include_str!("dashboard.js")),
        )
        .route("/campaigns/{id}/report.html", get(report))
        .route("/metrics", get(metrics))
        .route("/backlog", get(backlog))
        .with_state(Arc::new(Web {
            shared,
            report: report_lock,
        }))
}

async fn page(State(web): Context) -> Answer {
    let page = dashboard::page(&overview(&web).await?);
    Ok(html(DASHBOARD_POLICY, page.into_string()))
}

async fn live(State(web): Context) -> Answer {
    let part = dashboard::live(&overview(&web).await?);
    Ok(html(DASHBOARD_POLICY, part.into_string()))
}

async fn report(State(web): Context, Path(id): Path<String>) -> Answer {
    let mut last = Arc::clone(&web.report).lock_owned().await;
    let page = web.shared.blocking(move |shared| {
        let ledger = shared.ledger();
        let campaign = &ledger.campaigns[&ledger.resolve(&id)?];
        let submitted = campaign.orders.submitted_unix_microseconds;
        let version = [submitted, campaign.done_runs, campaign.failed_runs];
        let archive = Arc::clone(&campaign.archive);
        drop(ledger);
        let rendered = match last.take().filter(|last| last.version == version) {
            Some(rendered) => rendered,
            None => {
                let report = Report::read_with(
                    &[archive.folder().to_owned()],
                    &Options::default(),
                    &shared.registry,
                );
                let page = report
                    .map_err(|error| Status::internal(error.to_string()))?
                    .page();
                Rendered { version, page }
            }
        };
        Ok(last.insert(rendered).page.clone())
    });
    Ok(html(REPORT_POLICY, page.await.map_err(refusal)?))
}

async fn metrics(State(web): Context) -> Answer {
    Ok(metrics::of_leader(&overview(&web).await?))
}

async fn backlog(State(web): Context) -> Answer {
    let tasks = overview(&web).await?.backlog_tasks;
    Ok(Json(serde_json::json!({ "tasks": tasks })).into_response())
}

async fn overview(web: &Web) -> Result<Overview, (StatusCode, String)> {
    let overview = web.shared.blocking(|shared| Ok(shared.ledger().overview()));
    overview.await.map_err(refusal)
}

fn html(policy: &'static str, page: String) -> Response {
    let headers: [(HeaderName, &str); 3] = [
        (header::CONTENT_SECURITY_POLICY, policy),
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    (headers, Html(page)).into_response()
}

fn refusal(status: Status) -> (StatusCode, String) {
    let code = match status.code() {
        Code::NotFound | Code::InvalidArgument => StatusCode::NOT_FOUND,
        Code::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
        _ => StatusCode::INTERNAL_SERVER_ERROR,
    };
    (code, format!("{}\n", status.message()))
}
