//! TLS for the one port. Tonic's own offers only HTTP/2, which probes and scrapers may lack.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use futures_util::{Stream, StreamExt};
use rustls::ServerConfig;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio::net::TcpStream;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::server::TlsStream;

use crate::Error;

const HANDSHAKE_PATIENCE: Duration = Duration::from_secs(10);
const HANDSHAKES_AT_ONCE: usize = 1024;

pub(crate) fn acceptor(chain: &[u8], key: &[u8]) -> Result<TlsAcceptor, Error> {
    let refuse = |message: &str| Error::Settings(message.to_owned());
    let chain = CertificateDer::pem_slice_iter(chain)
        .collect::<Result<Vec<_>, _>>()
        .ok()
        .filter(|chain| !chain.is_empty())
        .ok_or_else(|| refuse("--tls-cert holds no certificate in PEM form"))?;
    // The parser's own message may quote the key.
    let key = PrivateKeyDer::from_pem_slice(key)
        .map_err(|_| refuse("--tls-key holds no unencrypted private key in PEM form"))?;
    #[allow(deprecated, reason = "the provider that replaces ring needs cmake")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let mut config = ServerConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, key))
        .map_err(|error| refuse(&format!("cannot use --tls-cert with --tls-key: {error}")))?;
    config.alpn_protocols = vec![b"h2".to_vec(), b"http/1.1".to_vec()];
    Ok(TlsAcceptor::from(Arc::new(config)))
}

/// The connections that complete a handshake. A slow one does not hold up the others.
pub(crate) fn secure(
    connections: impl Stream<Item = TcpStream>,
    acceptor: TlsAcceptor,
) -> impl Stream<Item = io::Result<TlsStream<TcpStream>>> {
    connections
        .map(move |socket| tokio::time::timeout(HANDSHAKE_PATIENCE, acceptor.accept(socket)))
        .buffer_unordered(HANDSHAKES_AT_ONCE)
        .filter_map(|handshake| std::future::ready(handshake.ok().and_then(Result::ok).map(Ok)))
}
