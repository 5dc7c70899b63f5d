//! Whose certificates are trusted.

use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{WebPkiServerVerifier, verify_server_name};
use rustls::crypto::CryptoProvider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{CertificateError, DigitallySignedStruct, Error, RootCertStore, SignatureScheme};

/// The cryptography for TLS: the program's own choice, if it has made one.
pub fn provider() -> Arc<CryptoProvider> {
    #[allow(deprecated, reason = "the provider that replaces ring needs cmake")]
    let ours = rustls::crypto::ring::default_provider();
    let _ = ours.clone().install_default();
    CryptoProvider::get_default().map_or_else(|| Arc::new(ours), Arc::clone)
}

/// Trusts the certificates in `pem` and those that they signed, or else the system's authorities.
pub fn verifier(pem: Option<&[u8]>) -> Result<Arc<dyn ServerCertVerifier>, String> {
    let named: Vec<_> = CertificateDer::pem_slice_iter(pem.unwrap_or_default())
        .collect::<Result<_, _>>()
        .map_err(|_| "a certificate in it is damaged")?;
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(match pem {
        Some(_) => named.clone(),
        None => rustls_native_certs::load_native_certs().certs,
    });
    let usual = WebPkiServerVerifier::builder_with_provider(Arc::new(roots), provider())
        .build()
        .map_err(|_| match pem {
            Some(_) => "it holds no certificate",
            None => "it is not set, and this system has no certificates of its own",
        })?;
    Ok(Arc::new(Verifier { usual, named }))
}

/// Whether a certificate was refused only for who stands behind it. Its dates are checked first.
pub(crate) fn is_untrusted(fault: &CertificateError) -> bool {
    match fault {
        CertificateError::UnknownIssuer => true,
        // `openssl req -x509` marks what it makes as an authority, which a server may not present.
        CertificateError::Other(other) => format!("{other:?}").contains("CaUsedAsEndEntity"),
        _ => false,
    }
}

#[derive(Debug)]
struct Verifier {
    usual: Arc<WebPkiServerVerifier>,
    named: Vec<CertificateDer<'static>>,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        own: &CertificateDer<'_>,
        chain: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        match self.usual.verify_server_cert(own, chain, name, ocsp, now) {
            Err(Error::InvalidCertificate(fault))
                if is_untrusted(&fault) && self.named.iter().any(|named| named == own) =>
            {
                verify_server_name(&ParsedCertificate::try_from(own)?, name)?;
                Ok(ServerCertVerified::assertion())
            }
            verdict => verdict,
        }
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        own: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.usual.verify_tls12_signature(message, own, signature)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        own: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.usual.verify_tls13_signature(message, own, signature)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.usual.supported_verify_schemes()
    }
}
