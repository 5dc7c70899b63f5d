//! What all requests share: the store, the searches, and the flights that were read last.

use std::path::PathBuf;
use std::sync::Arc;

use volery_datasets::air::{Content, SPAIN_2020};
use volery_datasets::keys::Values;
use volery_datasets::{Error, Sources};
use volery_engine::Registry;
use volery_engine::air::Effort;
use volery_families::air::explore::Totals;
use volery_families::air::{Case, Study, Window};

use crate::cluster::Cluster;
use crate::fault::Fault;
use crate::memo::Memo;
use crate::review::{self, Problem};
use crate::scenario::Scenario;
use crate::search::Searches;
use crate::store::{Found, Id, Plan, State, Store, fingerprint};

/// A window's flights, with the [`fingerprint`] of their connections.
pub(crate) struct Flights {
    pub window: Window,
    pub connections: String,
}

type Files = Vec<(&'static str, Vec<u8>)>;

pub(crate) struct App {
    pub store: Store,
    pub registry: Arc<Registry>,
    pub searches: Searches,
    pub cluster: Option<Cluster>,
    data_folder: Option<PathBuf>,
    windows: Memo<Flights, Problem>,
    cases: Memo<Case, Vec<Problem>>,
    curves: Memo<Option<Totals>, Fault>,
    studies: Memo<Files, Fault>,
}

impl App {
    pub fn new(
        store: Store,
        registry: Arc<Registry>,
        data_folder: Option<PathBuf>,
        threads: usize,
        cluster: Option<Cluster>,
    ) -> Self {
        Self {
            store,
            registry,
            searches: Searches::new(threads),
            cluster,
            data_folder,
            windows: Memo::new(6),
            cases: Memo::new(6),
            curves: Memo::new(1000),
            studies: Memo::new(2),
        }
    }

    /// Only these files and the public data, so that no name reaches the disk.
    pub fn sources(&self, files: Vec<(String, Vec<u8>)>) -> Sources {
        Sources::uploads(files).with_data_folder(self.data_folder.clone())
    }

    /// Where the Spanish flights are, if they are at hand.
    pub fn spain(&self) -> Option<PathBuf> {
        let sources = self.sources(Vec::new());
        sources.locate_data(SPAIN_2020, "air/days").ok()
    }

    /// The server's folders are nothing to a page's user.
    fn problem_of(&self, error: &Error) -> Problem {
        let mut message = error.to_string();
        if let Some(folder) = self.spain() {
            message = message.replace(&folder.display().to_string(), SPAIN_2020);
        }
        Problem::new(error.key().unwrap_or("data"), review::sentence(&message))
    }

    pub fn flights(&self, id: &Id, scenario: &Scenario) -> Result<Arc<Flights>, Problem> {
        let data = &scenario.data;
        if data.flights().is_none() {
            return Err(Problem::new("data", "Add a file of flights."));
        }
        for content in [Content::Cases, Content::Populations, Content::Airports] {
            if let [first, second, ..] = data.with(content).collect::<Vec<_>>()[..] {
                let message = format!(
                    "“{}” and “{}” hold the same kind of table. Remove one.",
                    first.name, second.name
                );
                return Err(Problem::new("data", message));
            }
        }
        if data.flights() == data.set.as_deref() && self.spain().is_none() {
            let message = "This server no longer has the Spanish flights. Run `volery data fetch spain-2020` there, \
                           or add a file of flights.";
            return Err(Problem::new("data", message));
        }
        self.windows.get(&(data, &scenario.settings.reading), || {
            let files = self
                .store
                .read_files(id, data)
                .map_err(|it| Problem::new("data", it.message))?;
            let window =
                Window::from_keys(&scenario.window_keys(Values::new()), &self.sources(files));
            let window = window.map_err(|error| self.problem_of(&error))?;
            let connections = fingerprint(window.flights().network());
            Ok(Flights {
                window,
                connections,
            })
        })
    }

    /// The scenario, ready to search, or all that stands in its way.
    pub fn case(&self, id: &Id, scenario: &Scenario) -> Result<Arc<Case>, Vec<Problem>> {
        self.cases.get(scenario, || {
            let flights = self.flights(id, scenario).map_err(|it| vec![it])?;
            review::pose("plan", scenario, &flights.window, &self.registry)
        })
    }

    /// A plan as it stands, which during a search is ahead of the disk.
    pub fn plan(&self, id: &Id, number: u32) -> Result<Plan, Fault> {
        if let Some(plan) = self.searches.plan(id, number) {
            return Ok(plan);
        }
        let mut plan: Plan = self.store.get(id, number)?;
        if plan.state == State::Searching {
            plan.state = State::Interrupted;
        }
        Ok(plan)
    }

    /// The flights of a stored record, if its timetables still mean the same.
    pub fn same_flights(
        &self,
        id: &Id,
        scenario: &Scenario,
        connections: &str,
        best: Option<&Found>,
    ) -> Result<Arc<Flights>, Fault> {
        let flights = self.flights(id, scenario)?;
        let count = flights.window.flights().network().connections.len();
        if flights.connections != connections
            || best.is_some_and(|it| it.timetable.0.len() != count)
        {
            return Err(Fault::input(
                "The data now gives other flights than this was made for. Find a new plan.",
            ));
        }
        Ok(flights)
    }

    pub fn case_of(&self, id: &Id, plan: &Plan) -> Result<Arc<Case>, Fault> {
        self.same_flights(id, &plan.scenario, &plan.connections, plan.best.as_ref())?;
        Ok(self.case(id, &plan.scenario)?)
    }

    /// What a short search finds for another reduction, if the rules allow it.
    pub fn curve_point(
        &self,
        id: &Id,
        mut scenario: Scenario,
        percent: u8,
    ) -> Result<Arc<Option<Totals>>, Fault> {
        scenario.settings.reduction = percent.into();
        self.curves.get(&scenario, || {
            let flights = self.flights(id, &scenario)?;
            let Ok(case) = review::pose("plan", &scenario, &flights.window, &self.registry) else {
                return Ok(None);
            };
            let proposal = case.problem.propose(&Effort::quick());
            Ok(proposal
                .evaluation
                .feasible()
                .then(|| Totals::new(&case, &proposal.timetable)))
        })
    }

    /// The files that `volery air plan` would write, for a scenario called `name`.
    pub fn study(
        &self,
        id: &Id,
        name: &str,
        plan: &Plan,
        best: &Found,
    ) -> Result<Arc<Files>, Fault> {
        self.studies
            .get(&(name, &plan.scenario, &best.timetable, plan.bound), || {
                let flights =
                    self.same_flights(id, &plan.scenario, &plan.connections, Some(best))?;
                let case = review::pose(name, &plan.scenario, &flights.window, &self.registry)?;
                let study =
                    Study::new(&case, best.timetable.0.clone(), Some(plan.bound), &|| false);
                study.files(&case).map_err(Fault::server)
            })
    }
}
