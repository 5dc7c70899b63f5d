//! What answers on a coordinator's ports, whether or not it is in charge.

use std::sync::{Arc, PoisonError, RwLock};

use axum::Router;
use axum::extract::{Request, State};
use axum::http::{Method, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use tokio::sync::watch;
use tonic::Status;
use tonic::codegen::Service;
use tonic::server::NamedService;
use tonic_health::ServingStatus;
use tonic_health::server::HealthReporter;
use volery_proto::latest::coordinator_server::CoordinatorServer;

use super::metrics;
use crate::api::{self, Api};
use crate::shared::Shared;

#[derive(Clone, Default)]
enum Role {
    /// It is starting or stopping.
    #[default]
    None,
    Standby,
    /// With the routes of its term.
    Leader(Router),
}

#[derive(Default)]
pub(crate) struct Front {
    role: RwLock<Role>,
    /// Whether it is in charge, with Redis and the disk in order.
    pub(crate) ready: watch::Sender<bool>,
}

impl Front {
    pub(crate) fn open(&self, shared: &Arc<Shared>) {
        let mut role = self.role.write().unwrap_or_else(PoisonError::into_inner);
        if !matches!(*role, Role::Leader(_)) {
            let routes = api::routes(Arc::clone(shared)).merge(super::routes(Arc::clone(shared)));
            *role = Role::Leader(routes.fallback(unknown));
        }
    }

    pub(crate) fn close(&self, is_standby: bool) {
        self.ready.send_replace(false);
        let role = if is_standby {
            Role::Standby
        } else {
            Role::None
        };
        *self.role.write().unwrap_or_else(PoisonError::into_inner) = role;
    }

    /// Everything.
    pub(crate) fn routes(self: &Arc<Self>) -> Router {
        probes().fallback(pass_on).with_state(Arc::clone(self))
    }

    /// Only what has no secrets: the probes, and counts.
    pub(crate) fn probe_routes(self: &Arc<Self>) -> Router {
        probes()
            .route("/metrics", get(pass_on))
            .route("/backlog", get(pass_on))
            .with_state(Arc::clone(self))
    }

    /// Has gRPC's health service say what `/readyz` says, for ever.
    pub(crate) async fn report_health(&self, reporter: HealthReporter) {
        let mut ready = self.ready.subscribe();
        loop {
            let is_ready = *ready.borrow_and_update();
            set_health(&reporter, is_ready).await;
            // We hold the sender.
            let _ = ready.changed().await;
        }
    }
}

pub(crate) async fn set_health(reporter: &HealthReporter, is_ready: bool) {
    let status = match is_ready {
        true => ServingStatus::Serving,
        false => ServingStatus::NotServing,
    };
    // The empty name is the whole server.
    for service in ["", CoordinatorServer::<Api>::NAME] {
        reporter.set_service_status(service, status).await;
    }
}

fn probes() -> Router<Arc<Front>> {
    // Probes need no token, so they are not told the cause.
    let ready = async |State(front): State<Arc<Front>>| match *front.ready.borrow() {
        true => (StatusCode::OK, "ready\n"),
        false => (StatusCode::SERVICE_UNAVAILABLE, "not ready\n"),
    };
    Router::new()
        .route("/healthz", get(async || "alive\n"))
        .route("/readyz", get(ready))
}

async fn pass_on(State(front): State<Arc<Front>>, request: Request) -> Response {
    let role = (front.role.read().unwrap_or_else(PoisonError::into_inner)).clone();
    let why = match role {
        Role::Leader(mut routes) => return routes.call(request).await.into_response(),
        Role::Standby if request.uri().path() == "/metrics" => return metrics::of_standby(),
        Role::Standby => "this coordinator is a standby, and another is in charge",
        Role::None => "the coordinator is starting or stopping",
    };
    match *request.method() {
        Method::POST => Status::unavailable(why).into_http(),
        _ => (
            StatusCode::SERVICE_UNAVAILABLE,
            format!("Not here: {why}.\n"),
        )
            .into_response(),
    }
}

async fn unknown(request: Request) -> Response {
    match *request.method() {
        Method::POST => Status::unimplemented("this coordinator has no such method").into_http(),
        _ => (StatusCode::NOT_FOUND, "There is no such page.\n").into_response(),
    }
}
