//! A plan's files.

use axum::extract::{Path, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use volery_datasets::air::timetable_csv;

use super::Context;
use crate::app::App;
use crate::campaign::{self, CAMPAIGN_FILE};
use crate::fault::Fault;
use crate::store::Id;

const EVERYTHING: &str = "plan.zip";
const FILES: [(&str, &str); 5] = [
    ("plan.csv", "text/csv; charset=utf-8"),
    (
        "plan.xlsx",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ),
    ("brief.html", "text/html; charset=utf-8"),
    (CAMPAIGN_FILE, "application/toml"),
    (EVERYTHING, "application/zip"),
];

pub(super) async fn file(
    State(web): Context,
    Path((id, number, name)): Path<(Id, u32, String)>,
) -> Result<Response, Fault> {
    let &(name, kind) = FILES
        .iter()
        .find(|it| it.0 == name)
        .ok_or_else(|| Fault::missing("file"))?;
    let bytes = web
        .run_in(&web.studies, move |app| content(app, &id, number, name))
        .await?;
    let disposition = format!("attachment; filename=\"{name}\"");
    Ok((
        [
            (header::CONTENT_TYPE, kind),
            (header::CONTENT_DISPOSITION, &disposition),
        ],
        bytes,
    )
        .into_response())
}

fn content(app: &App, id: &Id, number: u32, name: &str) -> Result<Vec<u8>, Fault> {
    let (title, plan) = (app.store.project(id)?.name, app.plan(id, number)?);
    let campaign = campaign::text(&title, &plan.scenario)?.into_bytes();
    if name == CAMPAIGN_FILE {
        return Ok(campaign);
    }
    let best = plan
        .best
        .as_ref()
        .ok_or_else(|| Fault::input("No plan has been found yet."))?;
    if name == "plan.csv" {
        let case = app.case_of(id, &plan)?;
        return Ok(timetable_csv(&case.scenario.network, &best.timetable.0).into_bytes());
    }
    let study = app.study(id, &title, &plan, best)?;
    if let Some((_, bytes)) = study.iter().find(|it| it.0 == name) {
        return Ok(bytes.clone());
    }
    // The user's own tables may be called plan.csv too, so the two sets have a folder each.
    let mut inputs = app.store.read_files(id, &plan.scenario.data)?;
    inputs.push((CAMPAIGN_FILE.to_owned(), campaign));
    let inputs = inputs
        .into_iter()
        .map(|(path, bytes)| (format!("scenario/{path}"), bytes));
    let outputs = study
        .iter()
        .map(|(name, bytes)| (format!("plan/{name}"), bytes.clone()));
    campaign::archive(&outputs.chain(inputs).collect::<Vec<_>>()).map_err(Fault::server)
}
