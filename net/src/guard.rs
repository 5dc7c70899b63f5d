//! What Volery's servers share to keep strangers out: TLS, and a token.

use std::sync::Arc;

use rustls::ServerConfig;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;
use tokio_rustls::TlsAcceptor;

/// Serves these protocols, such as `h2`, with a certificate chain and its key in PEM.
pub fn acceptor(chain: &[u8], key: &[u8], protocols: &[&str]) -> Result<TlsAcceptor, String> {
    let chain = CertificateDer::pem_slice_iter(chain)
        .collect::<Result<Vec<_>, _>>()
        .ok()
        .filter(|chain| !chain.is_empty())
        .ok_or("--tls-cert holds no certificate in PEM form")?;
    // The parser's own message may quote the key.
    let key = PrivateKeyDer::from_pem_slice(key)
        .map_err(|_| "--tls-key holds no unencrypted private key in PEM form")?;
    #[allow(deprecated, reason = "the provider that replaces ring needs cmake")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let mut config = ServerConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, key))
        .map_err(|error| format!("cannot use --tls-cert with --tls-key: {error}"))?;
    config.alpn_protocols = protocols.iter().map(|it| it.as_bytes().to_vec()).collect();
    Ok(TlsAcceptor::from(Arc::new(config)))
}

/// Refuses a token that cannot stand in a header.
pub fn check_token(token: &str) -> Result<(), String> {
    if !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Ok(());
    }
    Err(
        "the token must be printable ASCII without spaces, and not empty. Make one with \
         `openssl rand -hex 32`"
            .to_owned(),
    )
}

/// Whether `offer` is the token, in a time that tells neither its content nor its length.
pub fn is_token(offer: &[u8], token: &str) -> bool {
    Sha256::digest(offer)[..]
        .ct_eq(&Sha256::digest(token))
        .into()
}
