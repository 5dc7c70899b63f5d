//! Starts the pump and the server, and stops them together.

use std::io;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::extract::Request;
use axum::http::{Method, StatusCode};
use axum::response::{IntoResponse, Response};
use futures_util::{Stream, StreamExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio_util::sync::CancellationToken;
use tonic::Status;
use tonic::service::Routes;
use tonic::transport::Server;
use volery_engine::Registry;
use volery_proto::v1::DESCRIPTOR_SET;
use volery_proto::v1::coordinator_server::CoordinatorServer;
use volery_queue::Feeder;

use crate::api::Api;
use crate::folder::StateFolder;
use crate::ledger::Ledger;
use crate::pump::Pump;
use crate::shared::Shared;
use crate::web::access::{self, Access};
use crate::web::{self, tls};
use crate::{CoordinatorSettings, Error};

/// How long calls in progress may take to end at shutdown.
const GRACE: Duration = Duration::from_secs(3);
const KEEPALIVE: Duration = Duration::from_secs(30);
const CALLS_PER_CONNECTION: u32 = 64;

/// Serves gRPC, the dashboard, probes and metrics on `listener` until `shutdown` completes.
///
/// `registry` plans the campaigns that come as text, and checks those that come as plans. A plan
/// may use algorithms and problems that only some workers have.
pub async fn serve(
    settings: CoordinatorSettings,
    registry: Arc<Registry>,
    listener: TcpListener,
    shutdown: impl Future<Output = ()>,
) -> Result<(), Error> {
    let address = listener.local_addr().map_err(failed)?;
    settings.check(address)?;
    let pem = settings.tls.as_ref();
    let acceptor = pem
        .map(|(chain, key)| tls::acceptor(chain, key))
        .transpose()?;
    let feeder = Feeder::connect(&settings.redis).await?;
    let folder = StateFolder::open(&settings.state)?;
    let shared = Arc::new(Shared {
        registry,
        data: settings.data,
        ledger: Mutex::new(Ledger::load(&folder, settings.max_attempts)?),
        folder,
        doorway: Mutex::default(),
        progress: watch::Sender::new(()),
        applied_changes: watch::Sender::new(0),
        stopping: CancellationToken::new(),
    });
    let pump = Pump::new(feeder, Arc::clone(&shared), settings.lease).await?;

    let is_loopback = address.ip().is_loopback();
    if !is_loopback && acceptor.is_none() && settings.token.is_some() {
        tracing::warn!(
            "without --tls-cert and --tls-key, the token crosses the network unencrypted"
        );
    }
    let access = Access {
        local_names_only: is_loopback && settings.token.is_none() && acceptor.is_none(),
        token: settings.token,
    };
    let server = Server::builder()
        .accept_http1(true)
        .max_concurrent_streams(CALLS_PER_CONNECTION)
        .http2_keepalive_interval(Some(KEEPALIVE))
        .add_routes(routes(&shared, access).await?);
    let scheme = if acceptor.is_some() { "https" } else { "http" };
    tracing::info!("listening on {scheme}://{address}");

    let stopping = &shared.stopping;
    let serving = async {
        let (incoming, stop) = (connections(listener), stopping.cancelled());
        match acceptor {
            Some(acceptor) => {
                let incoming = tls::secure(incoming, acceptor);
                server.serve_with_incoming_shutdown(incoming, stop).await
            }
            None => {
                let incoming = incoming.map(io::Result::Ok);
                server.serve_with_incoming_shutdown(incoming, stop).await
            }
        }
    };
    let (runtime, guard) = (
        tokio::runtime::Handle::current(),
        stopping.clone().drop_guard(),
    );
    let pumping = tokio::task::spawn_blocking(move || {
        // Should the pump panic, the process must end, so that it can be started again.
        let _guard = guard;
        runtime.block_on(pump.run());
    });
    let _guard = stopping.clone().drop_guard();
    let deadline = async {
        stopping.run_until_cancelled(shutdown).await;
        stopping.cancel();
        tokio::time::sleep(GRACE).await;
    };
    let served = tokio::select! {
        served = serving => served.map_err(failed),
        () = deadline => Ok(()),
    };
    stopping.cancel();
    pumping.await.map_err(failed)?;
    tracing::info!("stopped");
    served
}

async fn routes(shared: &Arc<Shared>, access: Access) -> Result<Routes, Error> {
    let (health, health_service) = tonic_health::server::health_reporter();
    health.set_serving::<CoordinatorServer<Api>>().await;
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(DESCRIPTOR_SET)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let router = Routes::new(CoordinatorServer::new(Api::new(Arc::clone(shared))))
        .add_service(health_service)
        .add_service(reflection().build_v1().map_err(failed)?)
        .add_service(reflection().build_v1alpha().map_err(failed)?)
        .into_axum_router()
        .merge(web::routes(Arc::clone(shared)))
        .fallback(unknown)
        .layer(axum::middleware::from_fn_with_state(
            Arc::new(access),
            access::guard,
        ));
    Ok(router.into())
}

async fn unknown(request: Request) -> Response {
    match *request.method() {
        Method::POST => Status::unimplemented("this coordinator has no such method").into_http(),
        _ => (StatusCode::NOT_FOUND, "There is no such page.\n").into_response(),
    }
}

/// Running out of file descriptors passes, so no error ends the stream.
fn connections(listener: TcpListener) -> impl Stream<Item = TcpStream> {
    futures_util::stream::unfold(listener, |mut listener| async {
        let (socket, _) = axum::serve::Listener::accept(&mut listener).await;
        let _ = socket.set_nodelay(true);
        Some((socket, listener))
    })
}

fn failed(cause: impl std::error::Error) -> Error {
    Error::Server(cause.to_string())
}
