//! Submits and follows sweeps, and makes plans of their rows.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Path, Query, State};
use serde_json::{Value, json};

use super::plans::Order;
use super::{Answer, Context, Seen, Web};
use crate::app::App;
use crate::cluster::Grid;
use crate::fault::Fault;
use crate::review::sentence;
use crate::scenario::Change;
use crate::store::{Id, Row, Sweep};

pub(super) async fn list(State(web): Context, Path(id): Path<Id>) -> Answer {
    web.run(move |app| Ok(Json(app.store.numbers::<Sweep>(&id).into())))
        .await
}

pub(super) async fn submit(
    State(web): Context,
    Path(id): Path<Id>,
    Query(seen): Query<Seen>,
    Json(grid): Json<Grid>,
) -> Answer {
    web.run_in(&web.studies, move |app| {
        app.store.check_count::<Sweep>(&id)?;
        let sweep = app.submit(&id, &app.store.project_at(&id, seen.revision)?, &grid)?;
        let added = app.store.add(&id, seen.revision, &sweep, |_| Ok(()));
        let (project, number) =
            added.inspect_err(|_| abandon(app, sweep.campaign.into_iter().collect()))?;
        Ok(Json(json!({ "number": number, "project": project })))
    })
    .await
}

async fn load(web: &Web, id: &Id, number: u32) -> Result<Sweep, Fault> {
    let id = id.clone();
    web.run(move |app| app.store.get(&id, number)).await
}

/// How a running sweep stands. Once it has ended, its results are saved and it has no progress.
async fn follow(web: &Web, id: Id, number: u32, sweep: &mut Sweep) -> Result<Value, Fault> {
    let Some(campaign) = sweep.campaign.clone() else {
        return Ok(Value::Null);
    };
    let status = web.app.client().await?.status(&campaign).await?;
    if !status.state().has_ended() {
        return Ok(json!({
            "done": status.done_runs + status.failed_runs,
            "total": status.total_runs,
            "seconds_left": status.seconds_left,
            "obstacles": status.obstacles.iter().map(|it| sentence(it)).collect::<Vec<_>>(),
        }));
    }
    let mut ended = sweep.clone();
    let collect = move |app: &Arc<App>| {
        app.collect(&id, &mut ended, &campaign)?;
        app.store.replace(&id, number, &ended).map(|()| ended)
    };
    *sweep = web.run_in(&web.studies, collect).await?;
    Ok(Value::Null)
}

pub(super) async fn show(State(web): Context, Path((id, number)): Path<(Id, u32)>) -> Answer {
    let mut sweep = load(&web, &id, number).await?;
    let progress = follow(&web, id, number, &mut sweep).await;
    let row = |row: &Row| {
        let totals = row.best.as_ref().map(|it| &it.totals);
        json!({ "variant": row.variant, "problem": row.problem, "totals": totals })
    };
    Ok(Json(json!({
        "number": number,
        "created": sweep.created,
        "runs": sweep.runs,
        "missing_runs": sweep.missing_runs,
        "progress": progress.unwrap_or_else(|fault| json!({ "obstacles": [fault.message] })),
        "rows": sweep.rows.iter().map(row).collect::<Vec<_>>(),
    })))
}

pub(super) async fn cancel(State(web): Context, Path((id, number)): Path<(Id, u32)>) -> Answer {
    if let Some(campaign) = load(&web, &id, number).await?.campaign {
        web.app.client().await?.cancel(&campaign).await?;
    }
    Ok(Json(Value::Null))
}

/// Cancels campaigns that nobody will collect, if the cluster answers.
pub(super) fn abandon(app: &Arc<App>, campaigns: Vec<String>) {
    let app = Arc::clone(app);
    tokio::spawn(async move {
        for campaign in campaigns {
            let cancelled = async { Ok::<_, Fault>(app.client().await?.cancel(&campaign).await?) };
            if let Err(fault) = cancelled.await {
                tracing::warn!(
                    "the campaign {campaign} of a deleted sweep was not cancelled. {}",
                    fault.message
                );
            }
        }
    });
}

pub(super) async fn delete(State(web): Context, Path((id, number)): Path<(Id, u32)>) -> Answer {
    let campaign = load(&web, &id, number)
        .await
        .ok()
        .and_then(|it| it.campaign);
    web.run(move |app| app.store.remove::<Sweep>(&id, number))
        .await?;
    abandon(&web.app, campaign.into_iter().collect());
    Ok(Json(Value::Null))
}

/// A plan that starts from a row's, and gets a proof.
pub(super) async fn open(
    State(web): Context,
    Path((id, number, row)): Path<(Id, u32, usize)>,
    Query(seen): Query<Seen>,
) -> Answer {
    web.run_in(&web.readings, move |app| {
        let Sweep {
            scenario,
            connections,
            rows,
            ..
        } = app.store.get(&id, number)?;
        let row = rows
            .into_iter()
            .nth(row)
            .ok_or_else(|| Fault::missing("scenario"))?;
        app.same_flights(&id, &scenario, &connections, row.best.as_ref())?;
        let order = Order {
            scenario,
            change: Some(Change::Variant(row.variant)),
            after: None,
            found: row.best,
        };
        order.start(app, &id, seen.revision)
    })
    .await
}
