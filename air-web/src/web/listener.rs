//! Accepts connections, with limits on their number and on how long they may say nothing.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::{Extension, Router};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpListener;
use tokio::sync::Semaphore;
use tokio_rustls::TlsAcceptor;

use crate::limits::MAX_SOCKETS;

const HANDSHAKE_PATIENCE: Duration = Duration::from_secs(10);
const HEADER_PATIENCE: Duration = Duration::from_secs(30);

/// The address of this machine on which a request came in.
#[derive(Clone, Copy)]
pub(super) struct Arrival(pub IpAddr);

/// Never returns.
pub(crate) async fn listen(mut listener: TcpListener, tls: Option<TlsAcceptor>, routes: Router) {
    let sockets = Arc::new(Semaphore::new(MAX_SOCKETS));
    loop {
        let (socket, _) = axum::serve::Listener::accept(&mut listener).await;
        let (Ok(permit), Ok(local)) = (
            Arc::clone(&sockets).try_acquire_owned(),
            socket.local_addr(),
        ) else {
            continue;
        };
        let _ = socket.set_nodelay(true);
        let (tls, routes) = (tls.clone(), routes.clone());
        tokio::spawn(async move {
            let (_permit, arrival) = (permit, Arrival(local.ip().to_canonical()));
            let Some(tls) = tls else {
                return answer(socket, routes, arrival).await;
            };
            if let Ok(Ok(socket)) =
                tokio::time::timeout(HANDSHAKE_PATIENCE, tls.accept(socket)).await
            {
                answer(socket, routes, arrival).await;
            }
        });
    }
}

async fn answer(
    socket: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
    routes: Router,
    arrival: Arrival,
) {
    let routes = Router::new()
        .fallback_service(routes)
        .layer(Extension(arrival));
    let mut server = http1::Builder::new();
    server
        .timer(TokioTimer::new())
        .header_read_timeout(HEADER_PATIENCE);
    // A browser that leaves is nothing to report.
    let _ = server
        .serve_connection(TokioIo::new(socket), TowerToHyperService::new(routes))
        .await;
}
