//! Finds, shows, stops and continues plans.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Path, Query, State};
use serde::Deserialize;
use serde_json::{Value, json};
use volery_engine::Bits;
use volery_families::air::Case;
use volery_families::air::explore::Figures;

use super::{Answer, Context, Seen};
use crate::app::App;
use crate::scenario::{Change, Scenario};
use crate::search::Turn;
use crate::store::{self, Before, Found, Id, Plan, now};

/// All but its timetables.
fn summary(number: u32, plan: &Plan) -> Value {
    json!({
        "number": number,
        "created": plan.created,
        "state": plan.state,
        "reduction": plan.scenario.settings.reduction,
        "algorithm": plan.scenario.settings.algorithm,
        "change": plan.change,
        "totals": plan.best.as_ref().map(|it| &it.totals),
        "improvements": plan.improvements,
        "bound": plan.bound,
        "seconds": plan.seconds,
        "breaks": plan.breaks,
    })
}

pub(super) async fn list(State(web): Context, Path(id): Path<Id>) -> Answer {
    web.run(move |app| {
        let entry = |number| match app.plan(&id, number) {
            Ok(plan) => summary(number, &plan),
            Err(fault) => json!({ "number": number, "problem": fault.message }),
        };
        Ok(Json(
            app.store
                .numbers::<Plan>(&id)
                .into_iter()
                .map(entry)
                .collect(),
        ))
    })
    .await
}

#[derive(Deserialize)]
pub(super) struct Known {
    /// If the plan has not improved since, its summary is enough.
    improvements: Option<u32>,
}

pub(super) async fn show(
    State(web): Context,
    Path((id, number)): Path<(Id, u32)>,
    Query(known): Query<Known>,
) -> Answer {
    let own = id.clone();
    let plan = web.run(move |app| app.plan(&own, number)).await?;
    let mut shown = summary(number, &plan);
    if known.improvements == Some(plan.improvements) {
        return Ok(Json(shown));
    }
    web.run_in(&web.readings, move |app| {
        let case = app.case_of(&id, &plan)?;
        shown["figures"] = json!(
            plan.best
                .as_ref()
                .map(|it| Figures::new(&case, &it.timetable.0))
        );
        shown["timetable"] = json!(plan.best.map(|it| it.timetable));
        shown["synthetic"] = json!(case.scenario.network.synthetic);
        shown["scenario"] = json!(plan.scenario);
        shown["before"] = json!(plan.before);
        Ok(Json(shown))
    })
    .await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Request {
    /// The plan on the page, which the new one is set against.
    after: Option<u32>,
    /// With this, the scenario is that plan's, and the search starts from it.
    change: Option<Change>,
}

pub(super) async fn find(
    State(web): Context,
    Path(id): Path<Id>,
    Query(seen): Query<Seen>,
    Json(request): Json<Request>,
) -> Answer {
    web.run_in(&web.readings, move |app| {
        let scenario = match (&request.change, request.after) {
            (Some(_), Some(after)) => app.plan(&id, after)?.scenario,
            _ => app.store.project(&id)?.scenario,
        };
        let order = Order {
            scenario,
            change: request.change,
            after: request.after,
            found: None,
        };
        order.start(app, &id, seen.revision)
    })
    .await
}

/// A plan to make.
pub(super) struct Order {
    pub scenario: Scenario,
    /// It is made to `scenario`, and to the project's own.
    pub change: Option<Change>,
    pub after: Option<u32>,
    /// What a sweep or a front has found for it already.
    pub found: Option<Found>,
}

impl Order {
    pub fn start(self, app: &Arc<App>, id: &Id, revision: u64) -> Answer {
        let Self {
            mut scenario,
            change,
            after,
            found,
        } = self;
        // How long to search is no part of a plan's question, so the form always says it.
        let project = app.store.project_at(id, revision)?;
        scenario.settings.seconds = project.scenario.settings.seconds;
        app.store.check_count::<Plan>(id)?;
        change.iter().for_each(|it| scenario.settings.apply(it));
        scenario.settings.check()?;
        let case = match app.case(id, &scenario) {
            Ok(case) => case,
            Err(problems) => return Ok(Json(json!({ "problems": problems }))),
        };
        let turn = Turn::take(app, id)?;
        // A search would move a point of a front towards the scenario's own priorities.
        let is_picked = found.is_some() && matches!(change, Some(Change::Picked(_)));
        let mut plan = Plan {
            created: now(),
            connections: app.flights(id, &scenario)?.connections.clone(),
            scenario,
            state: if is_picked {
                store::State::Finished
            } else {
                store::State::Searching
            },
            best: found,
            improvements: 0,
            bound: 0.0,
            seconds: 0.0,
            breaks: Vec::new(),
            before: None,
            change,
        };
        // Only now has that plan's own search ended.
        plan.before = after.and_then(|number| before(app, id, number, &plan, &case));
        let earlier = plan.before.as_ref().filter(|_| plan.change.is_some());
        let start: Option<Bits> = (plan.best.as_ref().map(|it| &it.timetable))
            .or(earlier.and_then(|it| it.timetable.as_ref()))
            .map(|it| it.0.clone());
        let (project, number) = app.store.add(id, revision, &plan, |project| {
            let settings = &mut project.scenario.settings;
            plan.change.iter().for_each(|it| settings.apply(it));
            settings.check()
        })?;
        if !is_picked {
            turn.search(number, plan, case, start)?;
        }
        Ok(Json(
            json!({ "problems": [], "number": number, "project": project }),
        ))
    }
}

fn before(app: &App, id: &Id, number: u32, plan: &Plan, case: &Case) -> Option<Before> {
    let earlier = app.plan(id, number).ok()?;
    let (old, new) = (&earlier.scenario, &plan.scenario);
    let best = earlier.best.clone()?;
    let is_alike = earlier.connections == plan.connections
        && best.timetable.0.len() == case.scenario.network.connections.len();
    Some(Before {
        number,
        totals: best.totals,
        rules: old.settings.rules.len(),
        comparable: is_alike
            && (&old.data, &old.settings.reading, &old.settings.ranking)
                == (&new.data, &new.settings.reading, &new.settings.ranking),
        timetable: is_alike.then_some(best.timetable),
    })
}

pub(super) async fn stop(State(web): Context, Path((id, number)): Path<(Id, u32)>) -> Answer {
    web.run(move |app| {
        app.searches.stop(&id, Some(number));
        Ok(Json(summary(number, &app.plan(&id, number)?)))
    })
    .await
}

pub(super) async fn resume(State(web): Context, Path((id, number)): Path<(Id, u32)>) -> Answer {
    web.run_in(&web.readings, move |app| {
        let case = app.case_of(&id, &app.plan(&id, number)?)?;
        let turn = Turn::take(app, &id)?;
        let mut plan = app.plan(&id, number)?;
        plan.scenario.settings.seconds = app.store.project(&id)?.scenario.settings.seconds;
        let start = plan.best.as_ref().map(|it| it.timetable.0.clone());
        turn.search(number, plan, case, start)?;
        Ok(Json(summary(number, &app.plan(&id, number)?)))
    })
    .await
}

pub(super) async fn delete(State(web): Context, Path((id, number)): Path<(Id, u32)>) -> Answer {
    web.run(move |app| {
        app.searches.stop(&id, Some(number));
        app.store.remove::<Plan>(&id, number)?;
        Ok(Json(Value::Null))
    })
    .await
}

/// The totals at another reduction, or null if no plan is found for it.
pub(super) async fn curve(
    State(web): Context,
    Path((id, number, percent)): Path<(Id, u32, u8)>,
) -> Answer {
    web.run_in(&web.studies, move |app| {
        let scenario = app.plan(&id, number)?.scenario;
        Ok(Json(json!(*app.curve_point(&id, scenario, percent)?)))
    })
    .await
}
