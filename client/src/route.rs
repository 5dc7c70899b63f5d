//! The way to one coordinator, perhaps through a proxy.

use std::error::Error as _;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use tonic::body::Body;
use tonic::codegen::http::{self, HeaderValue, StatusCode, Uri};
use tonic::codegen::{Service, StdError};
use tonic::transport::{Channel, ClientTlsConfig, Endpoint};
use tonic::{Code, Status};
use volery_net::{Dialer, Fault, Prospect, first_answer};
use volery_proto::latest::GetCampaignRequest;
use volery_proto::latest::coordinator_client::CoordinatorClient;

use crate::{ClientSettings, Error};

const CONNECT_PATIENCE: Duration = Duration::from_secs(5);
const GREETING_PATIENCE: Duration = Duration::from_secs(15);
const KEEPALIVE: Duration = Duration::from_secs(10);
/// Where there is a standby to go to, silence is not worth a long wait.
const KEEPALIVE_WITH_STANDBY: Duration = Duration::from_secs(3);
const MAX_MESSAGE_BYTES: usize = 128 << 20;
/// How an HTTP/2 client opens: the preface, and an empty frame of settings.
const PREFACE: &[u8] = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\x04\0\0\0\0\0";

pub(crate) type Stub = CoordinatorClient<Transport>;

/// Why a route does not lead to the coordinator in charge.
pub(crate) enum Refusal {
    Token,
    /// A standby or a proxy answers, so one may be in charge in a moment.
    Elsewhere(String),
    Fault(Fault),
}

pub(crate) struct Route {
    pub(crate) stub: Stub,
    pub(crate) url: String,
    uri: Uri,
    dialer: Dialer,
}

impl Route {
    pub(crate) fn new(url: &str, settings: &ClientSettings) -> Result<Self, Error> {
        let url = match url.trim().trim_end_matches('/') {
            url if url.contains("://") => url.to_owned(),
            address => format!("http://{address}"),
        };
        // The URL may hold a password, so no message repeats it before it is known not to.
        let endpoint = Endpoint::from_shared(url.clone()).ok().filter(|endpoint| {
            let uri = endpoint.uri();
            let port = uri
                .authority()
                .and_then(|all| all.as_str().strip_prefix(all.host()));
            matches!(uri.scheme_str(), Some("http" | "https"))
                && uri.host().is_some_and(|host| !host.is_empty())
                && (port == Some("") || uri.port().is_some())
                && !url.contains(['@', '?'])
        });
        let endpoint = endpoint.ok_or_else(|| {
            Error::Input(
                "--coordinator is not a URL of the form http://HOST:PORT or https://HOST:PORT, or \
                 several with commas between. A token goes in --token-file or VOLERY_TOKEN"
                    .to_owned(),
            )
        })?;
        let keepalive = match settings.url.contains(',') {
            true => KEEPALIVE_WITH_STANDBY,
            false => KEEPALIVE,
        };
        let endpoint = endpoint
            .connect_timeout(CONNECT_PATIENCE)
            .http2_keep_alive_interval(keepalive)
            .keep_alive_timeout(2 * keepalive);
        let (endpoint, dialer) = secure(endpoint, settings.certificate_authority.as_deref())?;
        let transport = Transport {
            channel: endpoint.connect_lazy(),
            bearer: settings.token.as_deref().map(bearer).transpose()?,
        };
        let uri = endpoint.uri().clone();
        Ok(Self {
            // The origin carries a path, under which a proxy has the coordinator.
            stub: CoordinatorClient::with_origin(transport, uri.clone())
                .max_decoding_message_size(MAX_MESSAGE_BYTES),
            url,
            uri,
            dialer,
        })
    }

    /// Succeeds if the coordinator is in charge, and takes our token.
    pub(crate) async fn greet(&self) -> Result<(), Refusal> {
        let mut stub = self.stub.clone();
        let greeting = stub.get_campaign(GetCampaignRequest::default());
        let status = match tokio::time::timeout(GREETING_PATIENCE, greeting).await {
            Ok(Ok(_)) => return Ok(()),
            Ok(Err(status)) => status,
            Err(_) => {
                let cause = format!("no answer in {} s", GREETING_PATIENCE.as_secs());
                return Err(Refusal::Fault(Fault::passing(cause)));
            }
        };
        let cause = cause_of(&status);
        Err(match status.code() {
            _ if status.source().is_some() => {
                let found = tokio::time::timeout(CONNECT_PATIENCE, self.examine()).await;
                let fault = found.ok().and_then(Result::err);
                Refusal::Fault(fault.unwrap_or_else(|| Fault::passing(cause)))
            }
            Code::NotFound => return Ok(()),
            Code::Unauthenticated => Refusal::Token,
            _ if passes(&status) => Refusal::Elsewhere(cause),
            Code::Unimplemented => Refusal::Fault(Fault::lasting(format!(
                "what answers there is not a coordinator, or does not expect this path ({cause})"
            ))),
            _ => Refusal::Fault(Fault::lasting(cause)),
        })
    }

    /// Finds out why a connection fails, which tonic's errors do not tell.
    async fn examine(&self) -> Result<(), Fault> {
        const SETTINGS: u8 = 4;
        let usual_port = if self.url.starts_with("https") {
            443
        } else {
            80
        };
        let port = self.uri.port_u16().unwrap_or(usual_port);
        let mut socket = (self.dialer.dial(self.uri.host().unwrap_or_default(), port)).await?;
        match first_answer(&mut *socket, PREFACE, 4).await?[..] {
            [_, _, _, SETTINGS] => Ok(()),
            _ => Err(Fault {
                prospect: Prospect::Never,
                cause: "what answers there does not speak HTTP/2".to_owned(),
            }),
        }
    }
}

fn secure(endpoint: Endpoint, authority: Option<&[u8]>) -> Result<(Endpoint, Dialer), Error> {
    if endpoint.uri().scheme_str() != Some("https") {
        let complaint = "--ca is set, but --coordinator does not start with https://";
        return match authority {
            None => Ok((endpoint, Dialer::default())),
            Some(_) => Err(Error::Input(complaint.to_owned())),
        };
    }
    let failed = |cause| Error::Input(format!("cannot set up TLS: {cause}"));
    let verifier = volery_net::verifier(authority)
        .map_err(|cause| Error::Input(format!("cannot use --ca: {cause}")))?;
    let dialer = Dialer::secure(Arc::clone(&verifier), None, Some("h2")).map_err(failed)?;
    let tls = ClientTlsConfig::new().timeout(CONNECT_PATIENCE);
    let endpoint = endpoint.tls_config_with_verifier(tls, verifier);
    Ok((
        endpoint.map_err(|error| failed(root_cause(&error)))?,
        dialer,
    ))
}

fn bearer(token: &str) -> Result<HeaderValue, Error> {
    let value = HeaderValue::try_from(format!("Bearer {token}")).ok();
    let mut value = (value.filter(|_| token.is_ascii()))
        .ok_or_else(|| Error::Input("the token must be printable ASCII".to_owned()))?;
    value.set_sensitive(true);
    Ok(value)
}

/// Adds the token to each call, and makes a status of a proxy's error page.
#[derive(Clone)]
pub(crate) struct Transport {
    channel: Channel,
    bearer: Option<HeaderValue>,
}

impl Service<http::Request<Body>> for Transport {
    type Response = http::Response<Body>;
    type Error = StdError;
    type Future = Pin<Box<dyn Future<Output = Result<Self::Response, StdError>> + Send>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), StdError>> {
        // The call waits instead, so that a failure to get ready keeps its cause.
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, mut request: http::Request<Body>) -> Self::Future {
        if let Some(bearer) = self.bearer.clone() {
            (request.headers_mut()).insert(http::header::AUTHORIZATION, bearer);
        }
        let mut channel = self.channel.clone();
        Box::pin(async move {
            std::future::poll_fn(|context| channel.poll_ready(context)).await?;
            let response = channel.call(request).await?;
            match response.status() {
                _ if response.headers().contains_key("grpc-status") => Ok(response),
                StatusCode::OK => Ok(response),
                code => Ok(from_proxy(code).into_http()),
            }
        })
    }
}

fn from_proxy(code: StatusCode) -> Status {
    let answer = format!("a proxy answers {code}");
    match code {
        StatusCode::PAYLOAD_TOO_LARGE => Status::resource_exhausted(format!(
            "{answer}: the submission is larger than it allows. Raise its limit to 300 MB; in \
             nginx, that is `client_max_body_size 300m`"
        )),
        StatusCode::REQUEST_TIMEOUT | StatusCode::TOO_MANY_REQUESTS => Status::unavailable(answer),
        _ if code.is_server_error() => Status::unavailable(answer),
        _ => Status::failed_precondition(format!(
            "{answer}. Check the URL's path, and that the proxy passes gRPC on"
        )),
    }
}

/// Whether the same call may succeed later.
pub(crate) fn passes(status: &Status) -> bool {
    // A status that the coordinator sent has no source.
    status.source().is_some()
        || matches!(
            status.code(),
            Code::Unavailable | Code::Cancelled | Code::Unknown | Code::Aborted
        )
        // A proxy has ended the stream in the middle of a message.
        || (status.code() == Code::Internal && status.message().contains("Unexpected EOF"))
}

pub(crate) fn cause_of(status: &Status) -> String {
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
