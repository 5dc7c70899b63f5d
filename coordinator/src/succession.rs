//! A coordinator's life: it stands by, leads, and stands by again if another takes over.

use std::net::SocketAddr;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::watch;
use tokio::task::spawn_blocking;
use tokio_util::sync::CancellationToken;
use volery_engine::Registry;
use volery_net::{Prospect, Wait};
use volery_queue::{Claimant, Feeder};

use crate::folder::{StateFolder, refusal};
use crate::ledger::Ledger;
use crate::pump::Pump;
use crate::shared::Shared;
use crate::term::{LOOK_PERIOD, Vigil};
use crate::web::front::Front;
use crate::{CoordinatorSettings, Error};

/// After a takeover that failed, as for lack of room. Another may do better meanwhile.
const SETBACK_PAUSE: Duration = Duration::from_secs(2);

pub(crate) struct Succession {
    pub(crate) settings: CoordinatorSettings,
    pub(crate) registry: Arc<Registry>,
    pub(crate) front: Arc<Front>,
    pub(crate) address: SocketAddr,
    pub(crate) stopping: CancellationToken,
    pub(crate) announced: std::sync::Once,
}

impl Succession {
    /// Ends when the coordinator stops. Only its start can fail; later trouble is waited out.
    pub(crate) async fn run(&self) -> Result<(), Error> {
        let (redis, root) = (&self.settings.redis, &self.settings.state);
        // Settings that can never work are refused before the folder is touched.
        let mut feeder = Feeder::new(redis, Claimant::default())?;
        let is_checked = match feeder.check_server().await {
            Ok(()) => true,
            Err(error) if error.prospect() != Prospect::Never && !redis.patience.is_zero() => false,
            Err(error) => return Err(error.into()),
        };
        let mut unchecked = (!is_checked).then_some(feeder);
        StateFolder::prepare(root)?;
        match self.try_open(self.settings.standby).await? {
            Some(folder) => {
                let term = Arc::clone(&folder.term);
                let ended = self.lead(folder, Start::First { is_checked }).await;
                if term.check().is_ok() {
                    ended?;
                }
                unchecked = None;
            }
            None if self.settings.standby => {}
            None => {
                let why = "another coordinator is using it. With --standby, this one would wait \
                           to take over";
                return Err(refusal(root, why));
            }
        }

        while !self.stopping.is_cancelled() {
            self.front.close(true);
            self.announce();
            tracing::info!("standing by: another coordinator is in charge of the state folder");
            let folder = tokio::select! {
                folder = self.stand_by() => folder,
                Err(error) = self.check_redis(unchecked.take()) => return Err(error),
                () = self.stopping.cancelled() => break,
            };
            tracing::info!("taking over the state folder");
            match self.lead(folder, Start::Takeover).await {
                Ok(()) | Err(Error::Replaced) => {}
                Err(error @ Error::Server(_)) => return Err(error),
                Err(error) => {
                    tracing::error!("cannot take over: {error}");
                    tokio::time::sleep(SETBACK_PAUSE).await;
                }
            }
        }
        Ok(())
    }

    /// So that a standby's wrong password shows now, and not when it is needed.
    async fn check_redis(&self, unchecked: Option<Feeder>) -> Result<(), Error> {
        let Some(mut feeder) = unchecked else {
            return Ok(());
        };
        let mut wait = Wait::new("Redis", self.settings.redis.patience);
        loop {
            match feeder.check_server().await {
                Err(error) if wait.goes_on(error.prospect(), &error).await => {}
                checked => return Ok(checked?),
            }
        }
    }

    async fn stand_by(&self) -> StateFolder {
        let vigil = Arc::new(Mutex::new(Vigil::default()));
        let mut said = String::new();
        loop {
            let (vigil, root) = (Arc::clone(&vigil), self.settings.state.clone());
            let look = blocking(move || {
                let looked = vigil.lock().map_or(Ok(()), |mut vigil| vigil.look(&root));
                looked.map_err(Error::disk(&root))
            });
            let opened = match (look.await, self.try_open(true).await) {
                (Err(error), Ok(None)) => Err(error),
                (_, opened) => opened,
            };
            match opened {
                Ok(Some(folder)) => return folder,
                Err(error) if said != error.to_string() => {
                    said = error.to_string();
                    tracing::error!("cannot take over: {said}");
                }
                _ => {}
            }
            tokio::time::sleep(LOOK_PERIOD).await;
        }
    }

    async fn try_open(&self, is_standby: bool) -> Result<Option<StateFolder>, Error> {
        let (root, stopping) = (self.settings.state.clone(), self.stopping.clone());
        blocking(move || StateFolder::try_open(&root, is_standby, stopping.child_token())).await
    }

    /// Serves the folder until the term ends.
    async fn lead(&self, folder: StateFolder, start: Start) -> Result<(), Error> {
        let settings = &self.settings;
        let ended = folder.term.ended.clone();
        let _guard = ended.clone().drop_guard();
        let feeder = Feeder::new(&settings.redis, folder.claimant())?;
        let max_attempts = settings.max_attempts;
        let load = blocking(move || Ok((Ledger::load(&folder, max_attempts)?, folder)));
        let (ledger, folder) = load.await?;
        let shared = Arc::new(Shared {
            registry: Arc::clone(&self.registry),
            data: settings.data.clone(),
            ledger: Mutex::new(ledger),
            folder,
            doorway: Mutex::default(),
            progress: watch::Sender::new(()),
            applied_changes: watch::Sender::new(0),
            ready: self.front.ready.clone(),
            stopping: ended.clone(),
        });

        let mut pump = Pump::new(feeder, Arc::clone(&shared), settings.lease);
        let open = || {
            self.front.open(&shared);
            self.announce();
        };
        if let Start::First { is_checked } = start {
            // Campaigns can be taken without Redis, but not by a copy of another's folder.
            if !is_checked {
                open();
            }
            let joined = pump.join(settings.redis.patience, is_checked);
            ended.run_until_cancelled(joined).await.transpose()?;
        }
        open();
        let runtime = tokio::runtime::Handle::current();
        // Should the pump panic, the process must end, so that it can be started again.
        let pumped = blocking(move || {
            runtime.block_on(pump.run());
            Ok(())
        });
        let pumped = pumped.await;
        if shared.folder.term.check().is_err() {
            tracing::warn!("another coordinator has taken over the state folder");
        }
        self.front.close(false);
        pumped
    }

    /// Scripts wait for this line, so it comes only when calls get their proper answer.
    fn announce(&self) {
        let scheme = self.settings.tls.as_ref().map_or("http", |_| "https");
        let say = || tracing::info!("listening on {scheme}://{}", self.address);
        self.announced.call_once(say);
    }
}

#[derive(Clone, Copy)]
enum Start {
    First { is_checked: bool },
    Takeover,
}

async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let ended = spawn_blocking(work).await;
    ended.map_err(|cause| Error::Server(cause.to_string()))?
}
