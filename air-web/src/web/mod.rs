//! The routes. Pages are static files, and all else is JSON under `/api`.
//!
//! A scenario that cannot be planned is no failed request: it is answered with its `problems`.

mod access;
mod assets;
mod data;
mod downloads;
mod fronts;
mod listener;
mod plans;
mod projects;
mod sweeps;

use std::sync::Arc;

use axum::extract::{DefaultBodyLimit, State};
use axum::routing::{get, post, put};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::Value;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

pub(crate) use self::access::Access;
pub(crate) use self::listener::listen;
use crate::app::App;
use crate::fault::Fault;
use crate::limits::{MAX_READINGS, MAX_REQUEST_BYTES, MAX_STUDIES, MAX_UPLOADS};

type Context = State<Arc<Web>>;
type Answer = Result<Json<Value>, Fault>;

/// The revision of the project that a request's sender saw.
#[derive(Deserialize)]
struct Seen {
    revision: u64,
}

/// Slow work of one kind, of which only so much is done at once.
struct Gate {
    permits: Arc<Semaphore>,
    refusal: Fault,
}

impl Gate {
    fn new(most: usize, work: &str) -> Self {
        Self {
            permits: Arc::new(Semaphore::new(most)),
            refusal: Fault::busy(most, work),
        }
    }

    fn enter(&self) -> Result<OwnedSemaphorePermit, Fault> {
        Arc::clone(&self.permits)
            .try_acquire_owned()
            .map_err(|_| self.refusal.clone())
    }
}

struct Web {
    app: Arc<App>,
    access: Arc<Access>,
    readings: Gate,
    studies: Gate,
    uploads: Gate,
}

impl Web {
    /// Does work that blocks on a thread of its own, so that other pages go on.
    async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Arc<App>) -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Fault> {
        let app = Arc::clone(&self.app);
        let done = tokio::task::spawn_blocking(move || work(&app)).await;
        done.map_err(|cause| Fault::server(format!("The server failed: {cause}.")))?
    }

    /// The same behind a gate. The work keeps its place even if its browser leaves.
    async fn run_in<T: Send + 'static>(
        &self,
        gate: &Gate,
        work: impl FnOnce(&Arc<App>) -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Fault> {
        let permit = gate.enter()?;
        self.run(move |app| {
            let _permit = permit;
            work(app)
        })
        .await
    }
}

pub(crate) fn routes(app: Arc<App>, access: Access) -> Router {
    let access = Arc::new(access);
    let web = Web {
        app,
        access: Arc::clone(&access),
        readings: Gate::new(MAX_READINGS, "readings of flights"),
        studies: Gate::new(MAX_STUDIES, "briefs and cost curves"),
        uploads: Gate::new(MAX_UPLOADS, "uploads"),
    };
    let project = Router::new()
        .route(
            "/",
            get(projects::show)
                .patch(projects::edit)
                .delete(projects::delete),
        )
        .route("/copy", post(projects::copy))
        .route(
            "/file",
            put(data::upload).patch(data::reassign).delete(data::remove),
        )
        .route("/preview", get(data::preview))
        .route("/review", get(data::review))
        .route("/traffic", get(data::traffic))
        .route("/plans", get(plans::list).post(plans::find))
        .route("/plans/{number}", get(plans::show).delete(plans::delete))
        .route("/plans/{number}/stop", post(plans::stop))
        .route("/plans/{number}/continue", post(plans::resume))
        .route("/plans/{number}/curve/{percent}", get(plans::curve))
        .route("/plans/{number}/files/{name}", get(downloads::file))
        .route("/fronts", get(fronts::show).post(fronts::find))
        .route("/fronts/{number}/points/{point}", post(fronts::open))
        .route("/sweeps", get(sweeps::list).post(sweeps::submit))
        .route("/sweeps/{number}", get(sweeps::show).delete(sweeps::delete))
        .route("/sweeps/{number}/cancel", post(sweeps::cancel))
        .route("/sweeps/{number}/rows/{row}", post(sweeps::open));
    Router::new()
        .route("/api/server", get(projects::server))
        .route("/api/coasts", get(data::coasts))
        .route("/api/projects", get(projects::list).post(projects::create))
        .nest("/api/projects/{id}", project)
        .route("/", get(assets::page))
        .route("/projects/{*rest}", get(assets::page))
        .route("/static/{*path}", get(assets::file))
        .route("/sign-in", get(access::sign_in_page).post(access::sign_in))
        .route("/sign-out", post(access::sign_out))
        .route("/healthz", get(async || "alive\n"))
        .fallback(assets::unknown)
        .with_state(Arc::new(web))
        .layer(DefaultBodyLimit::max(MAX_REQUEST_BYTES))
        .layer(axum::middleware::from_fn_with_state(access, access::guard))
}
