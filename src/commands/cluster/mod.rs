//! The commands of a cluster: its two roles, and those that talk to its coordinator.

mod coordinator;
pub(super) mod flags;
mod follow;
mod manage;
mod status;
mod submit;
mod worker;

use clap::Subcommand;

use crate::{Context, Failure};

#[derive(Subcommand)]
pub(crate) enum Cluster {
    Coordinator(coordinator::Coordinator),
    Worker(worker::Worker),
    Submit(submit::Submit),
    Status(status::Status),
    Watch(follow::Watch),
    Results(follow::Results),
    /// Start no more runs of a submitted campaign; those in progress finish
    #[command(after_help = "Examples:\n  volery pause 3fa9\n  volery pause first-look")]
    Pause(manage::Target),
    /// Continue a paused or cancelled campaign
    #[command(after_help = "Examples:\n  volery resume 3fa9")]
    Resume(manage::Target),
    /// Stop a submitted campaign and its runs in progress; its results stay
    #[command(after_help = "Examples:\n  volery cancel 3fa9")]
    Cancel(manage::Target),
    /// Queue a submitted campaign's failed runs again
    #[command(after_help = "Examples:\n  volery retry 3fa9")]
    Retry(manage::Target),
    Priority(manage::Priority),
    /// Remove a campaign and its results from the cluster
    #[command(after_help = "Examples:\n  volery delete 3fa9")]
    Delete(manage::Target),
    /// Does one task for the worker that starts it
    #[command(name = worker::ISOLATED_TASK, hide = true)]
    IsolatedTask,
}

impl Cluster {
    pub(crate) fn run(self, context: &Context) -> Result<(), Failure> {
        match self {
            Self::Coordinator(command) => block_on(command.run(context)),
            Self::Worker(command) => block_on(command.run(context)),
            Self::Submit(command) => block_on(command.run(context)),
            Self::Status(command) => block_on(command.run()),
            Self::Watch(command) => block_on(command.run()),
            Self::Results(command) => block_on(command.run(context)),
            Self::Pause(target) => block_on(target.apply(volery_client::latest::Client::pause)),
            Self::Resume(target) => block_on(target.apply(volery_client::latest::Client::resume)),
            Self::Cancel(target) => block_on(target.apply(volery_client::latest::Client::cancel)),
            Self::Retry(target) => block_on(target.apply(volery_client::latest::Client::retry)),
            Self::Priority(command) => block_on(command.run()),
            Self::Delete(target) => block_on(target.delete()),
            Self::IsolatedTask => {
                volery_worker::run_isolated_task(&context.registry).map_err(Failure::work)
            }
        }
    }
}

pub(super) fn block_on(command: impl Future<Output = Result<(), Failure>>) -> Result<(), Failure> {
    // These threads only move bytes, and a worker's cores are for its runs.
    let threads = std::thread::available_parallelism()
        .map_or(1, usize::from)
        .min(4);
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(threads)
        .enable_all()
        .build()
        .map_err(|cause| Failure::work(format!("cannot start threads: {cause}")))?;
    let ended = runtime.block_on(command);
    runtime.shutdown_background();
    ended
}

/// Completes at Ctrl-C or SIGTERM, which it catches from the moment of the call.
pub(super) fn stop_signal() -> Result<impl Future<Output = ()>, Failure> {
    #[cfg(unix)]
    {
        use tokio::signal::unix::{SignalKind, signal};
        let mut interrupt = signal(SignalKind::interrupt()).map_err(Failure::work)?;
        let mut terminate = signal(SignalKind::terminate()).map_err(Failure::work)?;
        Ok(async move {
            tokio::select! {
                _ = interrupt.recv() => {}
                _ = terminate.recv() => {}
            }
        })
    }
    #[cfg(not(unix))]
    Ok(async {
        let _ = tokio::signal::ctrl_c().await;
    })
}

impl From<volery_client::Error> for Failure {
    fn from(error: volery_client::Error) -> Self {
        Self::new(error.is_input(), error)
    }
}
