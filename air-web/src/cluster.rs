//! Sweeps: many variants of a scenario, as one campaign on a cluster.

use std::sync::Arc;
use std::time::Duration;

use axum::http::StatusCode;
use serde::Deserialize;
use tokio::runtime::Handle;
use volery_campaign::Planner;
use volery_client::latest::Client;
use volery_client::{ClientSettings, SubmitOptions};

use crate::app::App;
use crate::campaign::campaign;
use crate::fault::Fault;
use crate::limits::{MAX_SWEEP_RUNS, MAX_SWEEP_SCENARIOS};
use crate::review::{self, sentence};
use crate::scenario::{Change, Scenario, Variant};
use crate::store::{Found, Id, Project, Row, Sweep, now};

/// A page asks again by itself, so a call need not wait out an outage.
const PATIENCE: Duration = Duration::from_secs(3);

/// Where the coordinator is, and how to talk to it.
pub struct Cluster {
    /// As `--coordinator` gives it.
    pub url: String,
    /// Its bearer token.
    pub token: Option<String>,
    /// PEM certificates to trust in place of the system's.
    pub certificate_authority: Option<Vec<u8>>,
}

impl Cluster {
    /// Connects, and checks the token.
    pub async fn connect(&self) -> Result<Client, volery_client::Error> {
        let mut settings = ClientSettings::new(&self.url);
        settings.token.clone_from(&self.token);
        settings
            .certificate_authority
            .clone_from(&self.certificate_authority);
        settings.patience = PATIENCE;
        Client::connect(settings).await
    }
}

impl From<volery_client::Error> for Fault {
    fn from(error: volery_client::Error) -> Self {
        let message = match error {
            volery_client::Error::Unreachable { .. } | volery_client::Error::Lost { .. } => {
                "The cluster does not answer. Its sweeps go on when it is back.".to_owned()
            }
            other => sentence(&other.to_string()),
        };
        Self::new(StatusCode::BAD_GATEWAY, message)
    }
}

impl From<volery_campaign::Error> for Fault {
    fn from(error: volery_campaign::Error) -> Self {
        Self::input(sentence(&error.to_string()))
    }
}

/// A sweep has every combination of these.
#[derive(Deserialize)]
pub(crate) struct Grid {
    reductions: Vec<f64>,
    /// The objectives to put first in turn.
    firsts: Vec<String>,
    periods: Vec<u16>,
    runs: u32,
}

impl Grid {
    /// The reductions vary fastest.
    fn variants(&self, ranking: &[String]) -> Result<Vec<Variant>, Fault> {
        let count = self.reductions.len() * self.firsts.len() * self.periods.len();
        if !(1..=MAX_SWEEP_SCENARIOS).contains(&count) {
            return Err(Fault::input(format!(
                "A sweep has 1 to {MAX_SWEEP_SCENARIOS} scenarios, not {count}."
            )));
        } else if !(1..=MAX_SWEEP_RUNS).contains(&self.runs) {
            return Err(Fault::input(format!(
                "A scenario may have 1 to {MAX_SWEEP_RUNS} runs."
            )));
        } else if has_repeats(&self.reductions)
            || has_repeats(&self.firsts)
            || has_repeats(&self.periods)
        {
            return Err(Fault::input("A value is listed twice. Remove one."));
        }
        let mut variants = Vec::new();
        for first in &self.firsts {
            let others = ranking.iter().filter(|&it| it != first);
            let ranking: Vec<String> = std::iter::once(first).chain(others).cloned().collect();
            for &period_days in &self.periods {
                let variant = |&reduction| Variant {
                    reduction,
                    ranking: ranking.clone(),
                    period_days,
                };
                variants.extend(self.reductions.iter().map(variant));
            }
        }
        Ok(variants)
    }
}

fn has_repeats<T: PartialEq>(values: &[T]) -> bool {
    (0..values.len()).any(|at| values[..at].contains(&values[at]))
}

impl Sweep {
    pub fn scenario_of(&self, variant: &Variant) -> Scenario {
        let mut scenario = self.scenario.clone();
        scenario.settings.apply(&Change::Variant(variant.clone()));
        scenario
    }
}

impl App {
    pub async fn client(&self) -> Result<Client, Fault> {
        let absent =
            || Fault::input("Sweeps run on a cluster. Start the server with --coordinator.");
        Ok(self.cluster.as_ref().ok_or_else(absent)?.connect().await?)
    }

    /// Submits a sweep of the project's scenario. It blocks, within the runtime.
    pub fn submit(&self, id: &Id, project: &Project, grid: &Grid) -> Result<Sweep, Fault> {
        let client = Handle::current().block_on(self.client())?;
        let (scenario, flights) = (&project.scenario, self.flights(id, &project.scenario)?);
        let mut ranking = scenario.settings.ranking.clone();
        if ranking.is_empty() {
            ranking.extend(
                flights
                    .window
                    .default_ranking()
                    .iter()
                    .map(|it| it.name().to_owned()),
            );
        }
        let mut sweep = Sweep {
            created: now(),
            scenario: scenario.clone(),
            connections: flights.connections.clone(),
            runs: grid.runs,
            campaign: None,
            missing_runs: 0,
            rows: Vec::new(),
        };
        for variant in grid.variants(&ranking)? {
            let scenario = sweep.scenario_of(&variant);
            scenario.settings.check()?;
            let posed = review::pose("sweep", &scenario, &flights.window, &self.registry);
            let problem = posed.err().map(|it| Fault::from(it).message);
            sweep.rows.push(Row {
                variant,
                problem,
                best: None,
            });
        }
        // The reductions of one entry share a reading of the files.
        let mut entries = Vec::new();
        for rows in sweep.rows.chunks(grid.reductions.len()) {
            let workable = rows.iter().filter(|it| it.problem.is_none());
            let reductions: Vec<f64> = workable.map(|it| it.variant.reduction).collect();
            if !reductions.is_empty() {
                let Variant {
                    ranking,
                    period_days,
                    ..
                } = &rows[0].variant;
                let keys = sweep
                    .scenario_of(&rows[0].variant)
                    .keys(&format!("{}-first-{period_days}d", ranking[0]));
                entries.push(keys.set("risk_reduction_percent", reductions));
            }
        }
        if entries.is_empty() {
            return Err(Fault::input(
                sweep.rows[0].problem.as_deref().unwrap_or_default(),
            ));
        }
        let sources = self.sources(self.store.read_files(id, &scenario.data)?);
        let campaign = campaign(&project.name, &scenario.settings, grid.runs, &entries);
        let plan =
            Planner::new(&self.registry, &sources).plan("the sweep", &campaign.to_text()?)?;
        let mut options = SubmitOptions::default();
        // Cancelling it must not stop a like sweep of someone else's.
        options.fresh = true;
        sweep.campaign = Some(
            Handle::current()
                .block_on(client.submit(&plan, &options))?
                .0
                .id,
        );
        Ok(sweep)
    }

    /// Gives each row the best of its runs, once the campaign has ended. It blocks, within the runtime.
    pub fn collect(&self, id: &Id, sweep: &mut Sweep, campaign: &str) -> Result<(), Fault> {
        let (runtime, folder) = (Handle::current(), self.store.scratch()?);
        let client = runtime.block_on(self.client())?;
        let plan = Arc::new(runtime.block_on(client.plan(campaign))?);
        let mut results = volery_campaign::Store::create(folder.path(), Arc::clone(&plan), false)?;
        runtime.block_on(client.collect(campaign, &mut results, false, |_| {}))?;
        let flights = self.same_flights(id, &sweep.scenario, &sweep.connections, None)?;
        let submitted = (0..sweep.rows.len()).filter(|&at| sweep.rows[at].problem.is_none());
        for (at, cell) in submitted.collect::<Vec<_>>().into_iter().zip(&plan.cells) {
            let scenario = sweep.scenario_of(&sweep.rows[at].variant);
            let case = review::pose("sweep", &scenario, &flights.window, &self.registry)?;
            let mut found = Vec::new();
            for record in results.records(cell) {
                found.extend(
                    record?
                        .outcome
                        .ok()
                        .and_then(|it| Found::new(&case, it.bits)),
                );
            }
            sweep.rows[at].best = found
                .into_iter()
                .min_by(|a, b| a.totals.fitness.total_cmp(&b.totals.fitness));
        }
        (sweep.campaign, sweep.missing_runs) =
            (None, plan.total_runs().saturating_sub(results.done_runs()));
        Ok(())
    }
}
