//! The trade-off between two aims of a scenario.

use volery_engine::air::{Aim, AirFront};
use volery_engine::pareto::{self, spread_out};
use volery_engine::{Budget, RunOptions};

use crate::app::App;
use crate::fault::Fault;
use crate::limits::{MAX_FRONT_POINTS, MAX_FRONT_SECONDS};
use crate::review;
use crate::scenario::{AUTO, Scenario};
use crate::store::{Found, Front, FrontPoint, Id, now};

/// A search takes two seconds, and one more for each so many connections.
const CONNECTIONS_PER_SECOND: f64 = 5000.0;

impl App {
    /// Searches for the front of a scenario. If the risk is an aim, the scenario's cut is set aside.
    pub fn trace(
        &self,
        id: &Id,
        mut scenario: Scenario,
        names: [String; 2],
    ) -> Result<Front, Fault> {
        let aim = |name: &String| Aim::all().find(|it| it.name() == name);
        let aims: Vec<Aim> = names.iter().filter_map(aim).collect();
        if aims.len() < 2 || aims[0] == aims[1] {
            return Err(Fault::input("Choose two different things to weigh."));
        }
        let risk = aims.iter().position(|&it| it == Aim::Risk);
        if risk.is_some() {
            scenario.settings.reduction = 0.0;
        }
        let case = self.case(id, &scenario)?;
        if case.unknown.iter().any(|&it| aims.contains(&Aim::Cost(it))) {
            return Err(Fault::input(
                "The flights have no figures for one of those. Choose another.",
            ));
        }
        let problem =
            AirFront::problem(&case.scenario, &aims).map_err(|it| Fault::server(it.to_string()))?;
        let auto = (self.registry.algorithm(AUTO)).ok_or_else(|| Fault::missing("algorithm"))?;
        let settings = (auto.describe().resolve(&[])).map_err(|it| Fault::server(it.message))?;
        let wanted = 2.0 + case.scenario.network.connections.len() as f64 / CONNECTIONS_PER_SECOND;
        let seconds = wanted.min(scenario.settings.seconds).min(MAX_FRONT_SECONDS);
        let options = RunOptions::new(1, Budget::Seconds(seconds));
        let (_, all) = pareto::run(&problem, auto, &settings, &options)
            .map_err(|error| Fault::server(review::sentence(&error.to_string())))?;
        let chosen = spread_out(
            problem.goals(),
            all.iter().map(|it| &it.values),
            MAX_FRONT_POINTS,
        );
        let point = |at: usize| {
            // Rounded down to a tenth of a per cent, so that the plan meets it.
            let cut = |risk: usize| ((1.0 - all[at].values[risk]) * 1000.0).floor().max(0.0) / 10.0;
            Some(FrontPoint {
                values: all[at].values.clone(),
                reduction: risk.map_or(scenario.settings.reduction, cut),
                found: Found::new(&case, all[at].bits.clone())?,
            })
        };
        Ok(Front {
            created: now(),
            connections: self.flights(id, &scenario)?.connections.clone(),
            points: chosen.into_iter().filter_map(point).collect(),
            aims: names,
            scenario,
        })
    }
}
