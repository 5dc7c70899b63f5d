use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use volery_coordinator::{CoordinatorSettings, Error};

use super::flags::{self, Redis, Token};
use crate::{Context, Failure};

/// Serve a cluster: take campaigns, feed the workers, record the results
///
/// One port serves gRPC, the dashboard, /healthz, /readyz and /metrics. The state folder is the
/// only record: a coordinator that is started on it again goes on where the last one stopped.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery coordinator --redis redis://127.0.0.1:6379 --state cluster-state
  volery coordinator --listen 127.0.0.1:7430 --state cluster-state --standby
  volery coordinator --listen 0.0.0.0:7420 --redis redis://queue:6379 --state /var/lib/volery \\
      --token-file token --tls-cert server.pem --tls-key server.key")]
pub(crate) struct Coordinator {
    /// The address to serve on
    #[arg(
        long,
        env = "VOLERY_LISTEN",
        value_name = "ADDR",
        default_value = "127.0.0.1:7420"
    )]
    listen: String,

    /// The folder that keeps every plan and result
    #[arg(long, env = "VOLERY_STATE", value_name = "DIR")]
    state: PathBuf,

    /// If another coordinator has the folder, wait, and take over when it dies or falls silent
    #[arg(long, env = "VOLERY_STANDBY", value_parser = clap::builder::BoolishValueParser::new())]
    standby: bool,

    /// Serve /healthz, /readyz, /metrics and /backlog here too, to anybody and without TLS; they
    /// hold only counts
    #[arg(long, env = "VOLERY_PROBE_LISTEN", value_name = "ADDR")]
    probe_listen: Option<String>,

    /// How long a worker may be silent before its tasks go to another
    #[arg(
        long,
        env = "VOLERY_LEASE",
        value_name = "SECONDS",
        default_value_t = 30
    )]
    lease: u32,

    /// How often the system may kill a run's own process, as for memory, before the run fails
    #[arg(
        long,
        env = "VOLERY_MAX_ATTEMPTS",
        value_name = "N",
        default_value_t = 5
    )]
    max_attempts: u32,

    #[command(flatten, next_help_heading = "Security")]
    token: Token,

    /// Listen beyond loopback even without a token
    #[arg(long, env = "VOLERY_ALLOW_NO_TOKEN", value_parser = clap::builder::BoolishValueParser::new())]
    allow_no_token: bool,

    /// A PEM certificate chain, to serve TLS
    #[arg(long, env = "VOLERY_TLS_CERT", value_name = "FILE")]
    tls_cert: Option<PathBuf>,

    /// Its PEM private key
    #[arg(long, env = "VOLERY_TLS_KEY", value_name = "FILE")]
    tls_key: Option<PathBuf>,

    #[command(flatten)]
    redis: Redis,
}

impl Coordinator {
    pub(super) async fn run(self, context: &Context) -> Result<(), Failure> {
        let mut settings = CoordinatorSettings::new(self.redis.settings()?, self.state);
        settings.data = context.data_folder();
        settings.token = self.token.read()?;
        settings.allow_no_token = self.allow_no_token;
        settings.lease = Duration::from_secs(self.lease.into());
        settings.max_attempts = self.max_attempts;
        settings.standby = self.standby;
        settings.tls = flags::identity("tls", self.tls_cert, self.tls_key)?;
        let address = flags::resolve("--listen", &self.listen).await?;
        settings.check(address).map_err(Failure::input)?;
        let listener = flags::bind("--listen", address).await?;
        settings.probes = flags::listen("--probe-listen", self.probe_listen.as_deref()).await?;
        let (registry, stop) = (Arc::clone(&context.registry), super::stop_signal()?);
        let served = volery_coordinator::serve(settings, registry, listener, stop).await;
        served.map_err(|error| {
            Failure::new(
                !matches!(error, Error::Server(_) | Error::Disk { .. }),
                error,
            )
        })
    }
}
