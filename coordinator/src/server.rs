//! Starts the servers and the coordinator behind them, and stops them together.

use std::io;
use std::sync::{Arc, Once};
use std::time::Duration;

use futures_util::{Stream, StreamExt};
use tokio::net::{TcpListener, TcpStream};
use tokio_util::sync::CancellationToken;
use tokio_util::task::AbortOnDropHandle;
use tonic::service::Routes;
use tonic::transport::Server;
use tonic_health::pb::health_server::HealthServer;
use tonic_health::server::{HealthReporter, HealthService};
use volery_engine::Registry;
use volery_proto::latest::DESCRIPTOR_SET;

use crate::succession::Succession;
use crate::web::access::{self, Access};
use crate::web::front::{self, Front};
use crate::web::tls;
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
    mut settings: CoordinatorSettings,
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
    let is_loopback = address.ip().is_loopback();
    if !is_loopback && acceptor.is_none() && settings.token.is_some() {
        tracing::warn!(
            "without --tls-cert and --tls-key, the token crosses the network unencrypted"
        );
    }
    let access = Access {
        local_names_only: is_loopback && settings.token.is_none() && acceptor.is_none(),
        token: settings.token.clone(),
    };
    let (front, health) = (Arc::<Front>::default(), HealthReporter::new());
    front::set_health(&health, false).await;
    let server = Server::builder()
        .accept_http1(true)
        .max_concurrent_streams(CALLS_PER_CONNECTION)
        .http2_keepalive_interval(Some(KEEPALIVE))
        .add_routes(routes(&front, &health, access)?);
    let _probes = settings.probes.take().map(|listener| {
        if let Ok(address) = listener.local_addr() {
            tracing::info!("probes are at http://{address}");
        }
        let serving = axum::serve(listener, front.probe_routes());
        AbortOnDropHandle::new(tokio::spawn(serving.into_future()))
    });

    let stopping = &CancellationToken::new();
    let succession = Succession {
        settings,
        registry,
        front: Arc::clone(&front),
        address,
        stopping: stopping.clone(),
        announced: Once::new(),
    };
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
    let _guard = stopping.clone().drop_guard();
    let deadline = async {
        stopping.run_until_cancelled(shutdown).await;
        stopping.cancel();
        tokio::time::sleep(GRACE).await;
    };
    let serving = async {
        let _guard = stopping.clone().drop_guard();
        tokio::select! {
            served = serving => served.map_err(failed),
            () = deadline => Ok(()),
            () = front.report_health(health) => Ok(()),
        }
    };
    let coordinating = async {
        let _guard = stopping.clone().drop_guard();
        succession.run().await
    };
    let (served, coordinated) = tokio::join!(serving, coordinating);
    coordinated?;
    tracing::info!("stopped");
    served
}

fn routes(front: &Arc<Front>, health: &HealthReporter, access: Access) -> Result<Routes, Error> {
    let health = HealthServer::new(HealthService::from_health_reporter(health.clone()));
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(DESCRIPTOR_SET)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let router = Routes::new(health)
        .add_service(reflection().build_v1().map_err(failed)?)
        .add_service(reflection().build_v1alpha().map_err(failed)?)
        .into_axum_router()
        .fallback_service(front.routes())
        .layer(axum::middleware::from_fn_with_state(
            Arc::new(access),
            access::guard,
        ));
    Ok(router.into())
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
