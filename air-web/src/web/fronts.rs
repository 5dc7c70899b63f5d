//! Finds and shows a project's trade-offs, and makes plans of their points.

use axum::Json;
use axum::extract::{Path, Query, State};
use serde::Deserialize;
use serde_json::{Value, json};

use super::plans::Order;
use super::{Answer, Context, Seen};
use crate::fault::Fault;
use crate::scenario::Change;
use crate::store::{Front, FrontPoint, Id};

/// All but its timetables.
fn summary(number: u32, front: &Front) -> Value {
    let point = |it: &FrontPoint| json!({ "values": it.values, "reduction": it.reduction, "totals": it.found.totals });
    json!({
        "number": number,
        "created": front.created,
        "scenario": front.scenario,
        "aims": front.aims,
        "points": front.points.iter().map(point).collect::<Vec<_>>(),
    })
}

/// The latest, or null.
pub(super) async fn show(State(web): Context, Path(id): Path<Id>) -> Answer {
    web.run(move |app| {
        app.store.project(&id)?;
        let Some(number) = app.store.numbers::<Front>(&id).pop() else {
            return Ok(Json(Value::Null));
        };
        Ok(Json(summary(number, &app.store.get(&id, number)?)))
    })
    .await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Request {
    aims: [String; 2],
}

/// The new front takes the place of the last.
pub(super) async fn find(
    State(web): Context,
    Path(id): Path<Id>,
    Query(seen): Query<Seen>,
    Json(request): Json<Request>,
) -> Answer {
    web.run_in(&web.studies, move |app| {
        let scenario = app.store.project_at(&id, seen.revision)?.scenario;
        let front = app.trace(&id, scenario, request.aims)?;
        let (project, number) = app.store.add(&id, seen.revision, &front, |_| Ok(()))?;
        for older in app
            .store
            .numbers::<Front>(&id)
            .into_iter()
            .filter(|&it| it < number)
        {
            // Another request may have removed it meanwhile.
            let _ = app.store.remove::<Front>(&id, older);
        }
        Ok(Json(
            json!({ "front": summary(number, &front), "project": project }),
        ))
    })
    .await
}

/// A plan that is the point's own timetable.
pub(super) async fn open(
    State(web): Context,
    Path((id, number, point)): Path<(Id, u32, usize)>,
    Query(seen): Query<Seen>,
) -> Answer {
    web.run_in(&web.readings, move |app| {
        let front: Front = app.store.get(&id, number)?;
        let point = (front.points.into_iter().nth(point)).ok_or_else(|| Fault::missing("point"))?;
        app.same_flights(&id, &front.scenario, &front.connections, Some(&point.found))?;
        let order = Order {
            scenario: front.scenario,
            change: Some(Change::Picked(point.reduction)),
            after: None,
            found: Some(point.found),
        };
        order.start(app, &id, seen.revision)
    })
    .await
}
