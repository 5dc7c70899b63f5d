//! Reaches the coordinator, and reaches it again.

use std::error::Error as _;
use std::time::{Duration, Instant};

use tonic::metadata::{Ascii, MetadataValue};
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint};
use tonic::{Code, Request, Status};
use volery_proto::v1::GetCampaignRequest;
use volery_proto::v1::coordinator_client::CoordinatorClient;

use crate::Error;

const CONNECT_PATIENCE: Duration = Duration::from_secs(5);
const GREETING_PATIENCE: Duration = Duration::from_secs(15);
const KEEPALIVE: Duration = Duration::from_secs(10);
const FIRST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
const MAX_MESSAGE_BYTES: usize = 128 << 20;

pub(crate) type Stub = CoordinatorClient<InterceptedService<Channel, Bearer>>;

/// Where the coordinator is, and how to talk to it.
#[non_exhaustive]
pub struct ClientSettings {
    /// `http://HOST:PORT`, `https://HOST:PORT` for TLS, or just `HOST:PORT`.
    pub url: String,
    /// The coordinator's bearer token.
    pub token: Option<String>,
    /// PEM certificates to trust in place of the system's.
    pub certificate_authority: Option<Vec<u8>>,
    /// How long to keep trying after the coordinator has gone away.
    pub patience: Duration,
}

impl ClientSettings {
    /// The coordinator at `url`, with no token, and an hour's patience.
    pub fn new(url: impl Into<String>) -> Self {
        Self {
            url: url.into(),
            token: None,
            certificate_authority: None,
            patience: Duration::from_secs(3600),
        }
    }

    fn endpoint(&self) -> Result<Endpoint, Error> {
        let url = match self.url.trim() {
            url if url.contains("://") => url.to_owned(),
            address => format!("http://{address}"),
        };
        // The URL may hold a password, so no message repeats it before it is known not to.
        let endpoint = Endpoint::from_shared(url.clone()).ok().filter(|endpoint| {
            let uri = endpoint.uri();
            matches!(uri.scheme_str(), Some("http" | "https"))
                && uri.query().is_none()
                && !url.contains('@')
        });
        let endpoint = endpoint.ok_or_else(|| {
            Error::Input(
                "--coordinator is not a URL of the form http://HOST:PORT or https://HOST:PORT. \
                 A token goes in --token-file or VOLERY_TOKEN"
                    .to_owned(),
            )
        })?;
        let endpoint = endpoint
            .connect_timeout(CONNECT_PATIENCE)
            .http2_keep_alive_interval(KEEPALIVE)
            .keep_alive_timeout(2 * KEEPALIVE);
        let tls = match (endpoint.uri().scheme_str(), &self.certificate_authority) {
            (Some("https"), None) => ClientTlsConfig::new().with_native_roots(),
            (Some("https"), Some(pem)) => {
                ClientTlsConfig::new().ca_certificate(Certificate::from_pem(pem))
            }
            (_, None) => return Ok(endpoint),
            (_, Some(_)) => {
                let complaint = "--ca is set, but --coordinator does not start with https://";
                return Err(Error::Input(complaint.to_owned()));
            }
        };
        // An error means that the program has chosen a provider already, which is as good.
        #[allow(deprecated, reason = "the provider that replaces ring needs cmake")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        (endpoint.tls_config(tls))
            .map_err(|error| Error::Input(format!("cannot set up TLS: {}", root_cause(&error))))
    }
}

#[derive(Clone)]
pub(crate) struct Bearer(Option<MetadataValue<Ascii>>);

impl Interceptor for Bearer {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(value) = &self.0 {
            request
                .metadata_mut()
                .insert("authorization", value.clone());
        }
        Ok(request)
    }
}

/// A connection to a coordinator.
///
/// Wherever a call takes an `id`, a prefix or a name that fits only one campaign will do.
#[derive(Clone)]
pub struct Client {
    stub: Stub,
    address: String,
    patience: Duration,
}

impl Client {
    /// Connects, and checks the token. This is the one call that is not repeated.
    pub async fn connect(settings: ClientSettings) -> Result<Self, Error> {
        let endpoint = settings.endpoint()?;
        let bearer = settings
            .token
            .map(|token| format!("Bearer {token}").parse());
        let mut bearer: Option<MetadataValue<Ascii>> = bearer
            .transpose()
            .map_err(|_| Error::Input("the token must be printable ASCII".to_owned()))?;
        bearer
            .iter_mut()
            .for_each(|value| value.set_sensitive(true));
        let client = Self {
            stub: CoordinatorClient::with_interceptor(endpoint.connect_lazy(), Bearer(bearer))
                .max_decoding_message_size(MAX_MESSAGE_BYTES),
            address: endpoint.uri().to_string().trim_end_matches('/').to_owned(),
            patience: settings.patience,
        };
        let mut stub = client.stub();
        let greeting = stub.get_campaign(GetCampaignRequest::default());
        let cause = match tokio::time::timeout(GREETING_PATIENCE, greeting).await {
            Ok(Err(status)) if status.code() == Code::Unauthenticated => {
                return Err(Error::Token(client.address));
            }
            Ok(Err(status)) if status.code() != Code::NotFound => cause_of(&status),
            Ok(_) => return Ok(client),
            Err(_) => format!("no answer in {} s", GREETING_PATIENCE.as_secs()),
        };
        let address = client.address;
        Err(Error::Unreachable { address, cause })
    }

    /// The coordinator's URL, which is also its dashboard's.
    pub fn address(&self) -> &str {
        &self.address
    }

    pub(crate) fn stub(&self) -> Stub {
        self.stub.clone()
    }

    pub(crate) fn outage(&self) -> Outage<'_> {
        Outage {
            client: self,
            since: None,
        }
    }

    /// Repeats a call until the coordinator answers it.
    pub(crate) async fn call<T, F>(&self, mut call: impl FnMut(Stub) -> F) -> Result<T, Error>
    where
        F: Future<Output = Result<tonic::Response<T>, Status>>,
    {
        let mut outage = self.outage();
        loop {
            match call(self.stub()).await {
                Ok(response) => return Ok(response.into_inner()),
                Err(status) => outage.endure(status).await?,
            }
        }
    }
}

/// Keeps the time while the coordinator is away.
pub(crate) struct Outage<'a> {
    client: &'a Client,
    since: Option<Instant>,
}

impl Outage<'_> {
    /// Waits before the next try, or returns the error if another try is of no use.
    pub(crate) async fn endure(&mut self, status: Status) -> Result<(), Error> {
        let address = self.client.address.clone();
        // A status that the coordinator sent has no source.
        let passes = status.source().is_some()
            || matches!(
                status.code(),
                Code::Unavailable | Code::Cancelled | Code::Unknown
            );
        if !passes {
            let message = status.message().to_owned();
            return Err(match status.code() {
                Code::Unauthenticated => Error::Token(address),
                Code::InvalidArgument | Code::NotFound => Error::Input(message),
                _ => Error::Failed(message),
            });
        }
        let cause = cause_of(&status);
        let since = self.since.get_or_insert_with(|| {
            tracing::warn!("lost the coordinator at {address} ({cause}); trying again");
            Instant::now()
        });
        if since.elapsed() >= self.client.patience {
            return Err(Error::Lost { address, cause });
        }
        tokio::time::sleep((since.elapsed() / 4).clamp(FIRST_PAUSE, LONGEST_PAUSE)).await;
        Ok(())
    }

    /// Notes that the coordinator has answered.
    pub(crate) fn end(&mut self) {
        if self.since.take().is_some() {
            tracing::info!("the coordinator is back");
        }
    }
}

fn cause_of(status: &Status) -> String {
    status
        .source()
        .map_or_else(|| status.message().to_owned(), root_cause)
}

fn root_cause(mut error: &(dyn std::error::Error + 'static)) -> String {
    while let Some(source) = error.source() {
        error = source;
    }
    error.to_string()
}
