//! Makes connections, and tells the ways in which that fails apart.

use std::sync::Arc;

use rustls::ClientConfig;
use rustls::client::danger::ServerCertVerifier;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpStream, lookup_host};
use tokio_rustls::TlsConnector;

use crate::{Fault, Prospect, provider};

/// A connection of any kind.
pub trait Socket: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> Socket for T {}

/// Connects over TCP. The default has no TLS.
#[derive(Clone, Default)]
pub struct Dialer(Option<TlsConnector>);

impl Dialer {
    /// With TLS. `identity` is a client's certificate chain and key in PEM, and `protocol` is for ALPN.
    pub fn secure(
        verifier: Arc<dyn ServerCertVerifier>,
        identity: Option<&(Vec<u8>, Vec<u8>)>,
        protocol: Option<&str>,
    ) -> Result<Self, String> {
        let builder = ClientConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()
            .map_err(|error| error.to_string())?
            .dangerous()
            .with_custom_certificate_verifier(verifier);
        let mut config = match identity {
            None => builder.with_no_client_auth(),
            Some((chain, key)) => {
                let chain = CertificateDer::pem_slice_iter(chain).collect::<Result<Vec<_>, _>>();
                let chain = (chain.ok().filter(|chain| !chain.is_empty()))
                    .ok_or("the first holds no certificate in PEM form")?;
                // The parser's own message may quote the key.
                let key = PrivateKeyDer::from_pem_slice(key)
                    .map_err(|_| "the second holds no unencrypted private key in PEM form")?;
                (builder.with_client_auth_cert(chain, key)).map_err(|error| error.to_string())?
            }
        };
        config.alpn_protocols.extend(protocol.map(Vec::from));
        Ok(Self(Some(Arc::new(config).into())))
    }

    /// Connects. The caller keeps the time.
    pub async fn dial(&self, host: &str, port: u16) -> Result<Box<dyn Socket>, Fault> {
        let host = host.trim_matches(['[', ']']);
        let found = lookup_host((host, port)).await.map_err(|error| Fault {
            prospect: Prospect::Doubtful,
            cause: format!("the name {host} is not known ({error})"),
        })?;
        let socket = TcpStream::connect(&found.collect::<Vec<_>>()[..]).await?;
        // Linux may connect a socket to itself, if nothing listens on a port that it lends out.
        if socket.local_addr()? == socket.peer_addr()? {
            return Err(Fault::passing("nothing listens there"));
        }
        socket.set_nodelay(true)?;
        let Some(tls) = &self.0 else {
            return Ok(Box::new(socket));
        };
        let name = ServerName::try_from(host.to_owned())
            .map_err(|_| Fault::lasting("no certificate can have this name"))?;
        Ok(Box::new(tls.connect(name, socket).await?))
    }
}

/// Sends `question`, and reads the answer's first line or first `limit` bytes, to learn what kind of
/// server this is. It is also when a server says that it refuses a client's certificate.
pub async fn first_answer(
    socket: &mut dyn Socket,
    question: &[u8],
    limit: usize,
) -> Result<Vec<u8>, Fault> {
    const TLS_ALERT: u8 = 21;
    // A server that has hung up may have said why.
    let _ = socket.write_all(question).await;
    let _ = socket.flush().await;
    let mut answer = Vec::new();
    while answer.len() < limit && !answer.ends_with(b"\r\n") {
        let mut byte = [0];
        if socket.read(&mut byte).await? == 0 {
            return Err(Fault::passing("it closed the connection"));
        }
        answer.extend(byte);
        if answer == [TLS_ALERT] {
            return Err(Fault::lasting("it uses TLS"));
        }
    }
    Ok(answer)
}
