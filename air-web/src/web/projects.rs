//! Lists, makes, edits, copies and deletes projects.

use axum::Json;
use axum::extract::{Path, Query, State};
use serde::Deserialize;
use serde_json::{Value, json};
use volery_datasets::air::{case_column_names, column_names};
use volery_engine::air::Objective;
use volery_families::air::explore::concern;

use super::{Answer, Context, Seen};
use crate::example::Example;
use crate::fault::Fault;
use crate::limits::{MAX_FILE_BYTES, MAX_SECONDS, MAX_SWEEP_RUNS};
use crate::scenario::Settings;
use crate::store::{Id, Plan, Project, Sweep};

/// It leaves room for what a sweep adds to it.
const MAX_NAME_CHARS: usize = 100;

pub(super) async fn server(State(web): Context) -> Answer {
    let needs_token = web.access.needs_token();
    web.run(move |app| {
        let objectives =
            Objective::ALL.map(|it| json!({ "name": it.name(), "title": concern(it) }));
        Ok(Json(json!({
            "has_spain": app.spain().is_some(),
            "has_cluster": app.cluster.is_some(),
            "needs_token": needs_token,
            "objectives": objectives,
            "roles": { "flights": column_names(), "cases": case_column_names() },
            "limits": {
                "file_bytes": MAX_FILE_BYTES,
                "name_chars": MAX_NAME_CHARS,
                "seconds": MAX_SECONDS,
                "sweep_runs": MAX_SWEEP_RUNS,
            },
        })))
    })
    .await
}

pub(super) async fn list(State(web): Context) -> Answer {
    web.run(|app| {
        let entry = |id: Id| match app.store.project(&id) {
            Ok(project) => json!({
                "id": id,
                "name": project.name,
                "revision": project.revision,
                "changed": project.changed,
                "flights": project.scenario.data.flights(),
                "reduction": project.scenario.settings.reduction,
                "plans": app.store.numbers::<Plan>(&id).len(),
            }),
            Err(fault) => json!({ "id": id, "name": id, "revision": 0, "changed": 0, "problem": fault.message }),
        };
        let mut entries: Vec<Value> = app.store.ids().into_iter().map(entry).collect();
        entries.sort_by_key(|it| std::cmp::Reverse(it["changed"].as_u64()));
        Ok(Json(entries.into()))
    })
    .await
}

fn checked(name: &str) -> Result<String, Fault> {
    let name = name.trim();
    if name.chars().count() > MAX_NAME_CHARS {
        return Err(Fault::input(format!(
            "A project's name may have {MAX_NAME_CHARS} characters."
        )));
    }
    volery_datasets::keys::check_name(name)
        .map_err(|it| Fault::input(crate::review::sentence(&it)))?;
    Ok(name.to_owned())
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Creation {
    Example(Example),
    Name(String),
}

pub(super) async fn create(State(web): Context, Json(creation): Json<Creation>) -> Answer {
    let id = web.run(|app| match creation {
        Creation::Example(example) => example.create(&app.store),
        Creation::Name(name) => {
            let project = Project {
                name: checked(&name)?,
                ..Project::default()
            };
            app.store.create(project, &[])
        }
    });
    Ok(Json(json!({ "id": id.await? })))
}

pub(super) async fn show(State(web): Context, Path(id): Path<Id>) -> Result<Json<Project>, Fault> {
    web.run(move |app| app.store.project(&id).map(Json)).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Edit {
    name: Option<String>,
    settings: Option<Settings>,
}

pub(super) async fn edit(
    State(web): Context,
    Path(id): Path<Id>,
    Query(seen): Query<Seen>,
    Json(edit): Json<Edit>,
) -> Result<Json<Project>, Fault> {
    let change = |project: &mut Project| {
        if let Some(name) = edit.name {
            project.name = checked(&name)?;
        }
        if let Some(settings) = edit.settings {
            settings.check()?;
            project.scenario.settings = settings;
        }
        Ok(())
    };
    web.run(move |app| app.store.update(&id, seen.revision, change).map(Json))
        .await
}

pub(super) async fn copy(State(web): Context, Path(id): Path<Id>) -> Answer {
    const SUFFIX: &str = " (copy)";
    let id = web.run(move |app| {
        let name = app.store.project(&id)?.name;
        let start: String = name.chars().take(MAX_NAME_CHARS - SUFFIX.len()).collect();
        app.store.copy(&id, start + SUFFIX)
    });
    Ok(Json(json!({ "id": id.await? })))
}

pub(super) async fn delete(
    State(web): Context,
    Path(id): Path<Id>,
    Query(seen): Query<Seen>,
) -> Answer {
    let campaigns = web.run(move |app| {
        let sweeps = app.store.numbers::<Sweep>(&id).into_iter();
        let running = sweeps.filter_map(|it| app.store.get::<Sweep>(&id, it).ok()?.campaign);
        let campaigns: Vec<String> = running.collect();
        app.store.delete(&id, seen.revision)?;
        app.searches.stop(&id, None);
        Ok(campaigns)
    });
    super::sweeps::abandon(&web.app, campaigns.await?);
    Ok(Json(Value::Null))
}
