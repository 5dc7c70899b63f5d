//! Reaches the coordinator in charge, and reaches it again.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use futures_util::StreamExt;
use futures_util::stream::FuturesUnordered;
use tonic::{Code, Status};
use volery_net::{Prospect, Wait};

use crate::Error;
use crate::route::{Refusal, Route, Stub, cause_of, passes};

const FIRST_PAUSE: Duration = Duration::from_millis(100);
const MAX_PAUSE: Duration = Duration::from_secs(2);
const GREETING_PAUSE: Duration = Duration::from_millis(250);
/// Longer than a standby takes to take over.
const TAKEOVER: Duration = Duration::from_secs(12);
/// One of several coordinators is expected to refuse, so that is not worth a word at once.
const QUIET_START: Duration = Duration::from_secs(1);
const MAX_ROUTES: usize = 16;

/// Where the coordinator is, and how to talk to it.
#[non_exhaustive]
pub struct ClientSettings {
    /// `http://HOST:PORT`, `https://HOST:PORT` for TLS, or just `HOST:PORT`. A path may follow, for
    /// a proxy. With standbys, the URLs of all, with commas between.
    pub url: String,
    /// The coordinator's bearer token.
    pub token: Option<String>,
    /// PEM certificates to trust in place of the system's.
    pub certificate_authority: Option<Vec<u8>>,
    /// How long to keep trying after the coordinator has gone away.
    pub patience: Duration,
    /// Whether [`Client::connect`](crate::Client::connect) has that patience too, for a coordinator that is not up yet.
    pub waits_at_start: bool,
}

impl ClientSettings {
    /// The coordinator at `url`, with no token, and an hour's patience.
    pub fn new(url: impl Into<String>) -> Self {
        Self {
            url: url.into(),
            token: None,
            certificate_authority: None,
            patience: Duration::from_secs(3600),
            waits_at_start: false,
        }
    }
}

/// What a [`Client`](crate::Client) is made of.
#[derive(Clone)]
pub struct Connection {
    routes: Arc<[Route]>,
    /// The one that was in charge last.
    current: Arc<AtomicUsize>,
    patience: Duration,
}

impl Connection {
    /// Connects to the coordinator in charge, and checks the token.
    ///
    /// Unless the settings say to wait at the start, it fails at once if nothing answers.
    pub async fn connect(settings: ClientSettings) -> Result<Self, Error> {
        if settings.url.split(',').count() > MAX_ROUTES {
            let complaint = format!("--coordinator may have {MAX_ROUTES} URLs at most");
            return Err(Error::Input(complaint));
        }
        let routes = settings
            .url
            .split(',')
            .map(|url| Route::new(url, &settings));
        let client = Self {
            routes: routes.collect::<Result<_, _>>()?,
            current: Arc::default(),
            patience: settings.patience,
        };
        let quiet = QUIET_START * u32::from(client.routes.len() > 1);
        let reach = |route| reach(route, &settings, quiet);
        client.choose(reach).await?;
        Ok(client)
    }

    /// Tries every route at once, and keeps the first that succeeds.
    async fn choose<'a, F>(&'a self, attempt: impl Fn(&'a Route) -> F) -> Result<(), Error>
    where
        F: Future<Output = Result<(), Error>>,
    {
        let mut attempts = FuturesUnordered::new();
        for (index, route) in self.routes.iter().enumerate() {
            let attempt = attempt(route);
            attempts.push(async move { (index, attempt.await) });
        }
        let (mut addresses, mut causes) = (Vec::new(), Vec::new());
        while let Some((index, ended)) = attempts.next().await {
            match ended {
                Ok(()) => {
                    self.current.store(index, Ordering::Relaxed);
                    return Ok(());
                }
                Err(Error::Unreachable { address, cause }) => {
                    addresses.push(address);
                    causes.push(cause);
                }
                Err(error) => return Err(error),
            }
        }
        let (address, cause) = (addresses.join(" or "), causes.join("; "));
        Err(Error::Unreachable { address, cause })
    }

    /// The URL of the coordinator in charge, which is also its dashboard's.
    pub fn address(&self) -> &str {
        &self.route().url
    }

    pub(crate) fn stub(&self) -> Stub {
        self.route().stub.clone()
    }

    fn route(&self) -> &Route {
        &self.routes[self.current.load(Ordering::Relaxed)]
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

/// The first contact on one route.
async fn reach(route: &Route, settings: &ClientSettings, quiet: Duration) -> Result<(), Error> {
    let start = Instant::now();
    let mut wait = Wait::new("the coordinator", settings.patience);
    loop {
        let (is_answered, prospect, cause) = match route.greet().await {
            Ok(()) => return Ok(()),
            Err(Refusal::Token) => return Err(Error::Token(route.url.clone())),
            Err(Refusal::Elsewhere(cause)) => (true, Prospect::Likely, cause),
            Err(Refusal::Fault(fault)) => (false, fault.prospect, fault.cause),
        };
        let address = route.url.clone();
        let error = Error::Unreachable { address, cause };
        let may_wait = settings.waits_at_start || (is_answered && start.elapsed() < TAKEOVER);
        if may_wait && prospect != Prospect::Never && start.elapsed() < quiet.min(settings.patience)
        {
            tokio::time::sleep(GREETING_PAUSE).await;
        } else if !may_wait || !wait.goes_on(prospect, &error).await {
            return Err(error);
        }
    }
}

/// Ends when the route leads to the coordinator in charge.
async fn regain(route: &Route) -> Result<(), Error> {
    loop {
        match route.greet().await {
            Ok(()) => return Ok(()),
            Err(Refusal::Token) => return Err(Error::Token(route.url.clone())),
            Err(_) => tokio::time::sleep(GREETING_PAUSE).await,
        }
    }
}

/// Keeps the time while the coordinator is away.
pub(crate) struct Outage<'a> {
    client: &'a Connection,
    since: Option<Instant>,
}

impl Outage<'_> {
    /// Waits before the next try, or returns the error if another try is of no use.
    pub(crate) async fn endure(&mut self, status: Status) -> Result<(), Error> {
        let client = self.client;
        let address = client.address().to_owned();
        if !passes(&status) {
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
        if since.elapsed() >= client.patience {
            return Err(Error::Lost { address, cause });
        }
        tokio::time::sleep((since.elapsed() / 4).clamp(FIRST_PAUSE, MAX_PAUSE)).await;
        if client.routes.len() > 1 {
            let left = client.patience.saturating_sub(since.elapsed());
            let found = tokio::time::timeout(left, client.choose(regain)).await;
            found.map_err(|_| Error::Lost { address, cause })??;
        }
        Ok(())
    }

    /// Notes that the coordinator has answered.
    pub(crate) fn end(&mut self) {
        if self.since.take().is_some() {
            tracing::info!("the coordinator is back, at {}", self.client.address());
        }
    }
}
