use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use volery_worker::WorkerSettings;

use super::flags::{self, Redis};
use crate::commands::Threads;
use crate::{Context, Failure};

pub(super) const ISOLATED_TASK: &str = "isolated-task";

/// Do runs for a cluster
///
/// A worker needs only Redis, and keeps nothing: start and stop as many as you like. At Ctrl-C or
/// SIGTERM it hands its tasks back.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery worker --redis redis://127.0.0.1:6379
  volery worker --import my_problems
  volery worker --redis rediss://queue:6379 --redis-password-file password --threads 8")]
pub(crate) struct Worker {
    #[command(flatten)]
    threads: Threads,

    /// Serve /healthz, /readyz and /metrics here, to anybody; they hold only counts
    #[arg(long, env = "VOLERY_METRICS_LISTEN", value_name = "ADDR")]
    metrics_listen: Option<String>,

    #[command(flatten)]
    redis: Redis,
}

impl Worker {
    pub(super) async fn run(self, context: &Context) -> Result<(), Failure> {
        let mut settings = WorkerSettings::new(self.redis.settings()?);
        settings.threads = NonZeroUsize::new(self.threads.count()).unwrap_or(NonZeroUsize::MIN);
        let mut launcher = context.launcher.iter().cloned();
        settings.isolation_program = launcher.next().map(PathBuf::from);
        let imports = (context.modules.iter()).map(|module| format!("--import={module}").into());
        let arguments = launcher.chain([ISOLATED_TASK.into()]).chain(imports);
        settings.isolation_arguments = Some(arguments.collect());
        settings.isolates_every_task = !context.modules.is_empty();
        settings.probes = flags::listen("--metrics-listen", self.metrics_listen.as_deref()).await?;
        let (registry, stop) = (Arc::clone(&context.registry), super::stop_signal()?);
        volery_worker::work(settings, registry, stop)
            .await
            .map_err(Failure::input)
    }
}
