//! A project's files, and what they give.

use axum::Json;
use axum::body::Body;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use hyper::body::Body as _;
use serde::Deserialize;
use serde_json::{Value, json};
use volery_datasets::air::{Content, Preview};
use volery_datasets::keys::Values;
use volery_families::air::Window;
use volery_families::air::explore::{self, Traffic};

use super::{Answer, Context};
use crate::fault::Fault;
use crate::review::{self, sentence};
use crate::scenario::{File, Rule};
use crate::store::{Id, Project, Upload};

#[derive(Deserialize)]
pub(super) struct Named {
    revision: u64,
    name: String,
    /// By default, what its headings suggest.
    content: Option<Content>,
}

pub(super) async fn upload(
    State(web): Context,
    Path(id): Path<Id>,
    Query(file): Query<Named>,
    body: Body,
) -> Result<Json<Project>, Fault> {
    let name = file.name.trim().to_owned();
    Upload::check_name(&name)?;
    let no_length = || {
        Fault::new(
            StatusCode::LENGTH_REQUIRED,
            "An upload must state its length.",
        )
    };
    let (length, own) = (body.size_hint().exact().ok_or_else(no_length)?, id.clone());
    let project = web.run(move |app| {
        app.store.check_size(&own, length)?;
        app.store.project_at(&own, file.revision)
    });
    let data = project.await?.scenario.data;
    let permit = web.uploads.enter()?;
    let bytes = axum::body::to_bytes(body, length as usize).await;
    let bytes = bytes.map_err(|_| Fault::input("The file did not arrive whole. Add it again."))?;
    web.run(move |app| {
        let _permit = permit;
        let earlier = data
            .files
            .iter()
            .find(|it| it.name == name)
            .map(|it| it.content);
        let wanted = if data.flights().is_none() {
            Content::Flights
        } else {
            Content::Cases
        };
        let content = file
            .content
            .or(earlier)
            .or_else(|| Content::guess(&name, &bytes));
        let upload = app.store.stage(&name, content.unwrap_or(wanted), &bytes)?;
        app.store.add_file(&id, file.revision, &upload).map(Json)
    })
    .await
}

fn position(project: &Project, name: &str) -> Result<usize, Fault> {
    let mut files = project.scenario.data.files.iter();
    files
        .position(|it| it.name == name)
        .ok_or_else(|| Fault::missing("file"))
}

/// Says what a file holds.
pub(super) async fn reassign(
    State(web): Context,
    Path(id): Path<Id>,
    Query(file): Query<Named>,
) -> Result<Json<Project>, Fault> {
    let change = move |project: &mut Project| {
        let at = position(project, &file.name)?;
        project.scenario.data.files[at].content = file
            .content
            .ok_or_else(|| Fault::input("Say what the file holds."))?;
        Ok(())
    };
    web.run(move |app| app.store.update(&id, file.revision, change).map(Json))
        .await
}

pub(super) async fn remove(
    State(web): Context,
    Path(id): Path<Id>,
    Query(file): Query<Named>,
) -> Result<Json<Project>, Fault> {
    let change = move |project: &mut Project| {
        let (at, scenario) = (position(project, &file.name)?, &mut project.scenario);
        let content = scenario.data.files.remove(at).content;
        // The next file of this kind has headings of its own.
        match content {
            _ if scenario.data.with(content).next().is_some() => {}
            Content::Flights => scenario.settings.reading.columns.clear(),
            Content::Cases => scenario.settings.reading.case_columns.clear(),
            _ => {}
        }
        Ok(())
    };
    web.run(move |app| app.store.update(&id, file.revision, change).map(Json))
        .await
}

/// The columns of the first file of each kind, by its name.
pub(super) async fn preview(State(web): Context, Path(id): Path<Id>) -> Answer {
    web.run_in(&web.readings, move |app| {
        let scenario = app.store.project(&id)?.scenario;
        // The review names a faulty setting, and the columns are needed meanwhile.
        let options = Window::options(&scenario.window_keys(Values::new())).unwrap_or_default();
        let show = |file: &File| {
            let preview = app
                .store
                .read_file(&id, file)
                .and_then(|bytes| Ok(Preview::new(&file.name, &bytes, file.content, &options)?));
            let shown = preview.map_or_else(
                |fault| json!({ "problem": sentence(&fault.message) }),
                |it| json!(it),
            );
            (file.name.clone(), shown)
        };
        let kinds = [
            Content::Flights,
            Content::Cases,
            Content::Populations,
            Content::Airports,
        ];
        let firsts = kinds
            .into_iter()
            .filter_map(|it| scenario.data.with(it).next());
        Ok(Json(Value::Object(firsts.map(show).collect())))
    })
    .await
}

/// What the project's scenario covers, and what is wrong with it.
pub(super) async fn review(State(web): Context, Path(id): Path<Id>) -> Answer {
    web.run_in(&web.readings, move |app| {
        let Project { scenario, revision, .. } = app.store.project(&id)?;
        let read = match app.flights(&id, &scenario) {
            Ok(read) => read,
            Err(problem) => return Ok(Json(json!({ "revision": revision, "problems": [problem] }))),
        };
        let (window, flights) = (&read.window, read.window.flights());
        let network = flights.network();
        let explain = |rule: &Rule| {
            let (_, matched) = window.explain(&rule.keys()).ok()?;
            let nearby: Vec<_> = matched.nearby.iter().map(|&it| &network.airport(it).code).collect();
            Some(json!({ "summary": matched.summary, "nearby": nearby }))
        };
        let case = app.case(&id, &scenario);
        // Each rule shows its own nearby airports.
        let notices = case.as_ref().map_or(flights.notices(), |it| &it.notices).iter();
        let notices = notices.filter(|it| !it.starts_with("the rule \"")).map(|it| sentence(it));
        let algorithms = case.as_ref().ok().map(|case| {
            let all = app.registry.algorithms().map(|it| it.describe());
            let suited = all.filter(|it| review::algorithm(&app.registry, it.name, case).is_ok());
            suited.map(|it| json!({ "name": it.name, "title": it.title })).collect::<Vec<_>>()
        });
        Ok(Json(json!({
            "revision": revision,
            "problems": case.as_ref().err().unwrap_or(&Vec::new()),
            "algorithms": algorithms,
            "flights": {
                "first_day": flights.days().0.to_string(),
                "last_day": flights.days().1.to_string(),
                "monthly": flights.is_monthly(),
                "synthetic": network.synthetic,
                "count": flights.count(),
                "connections": network.connections.len(),
                "passengers": network.connections.iter().map(|it| it.passengers()).sum::<f64>(),
                "infections": network.connections.iter().map(|it| it.risk).sum::<f64>(),
                "objectives": window.default_ranking().iter().map(|it| it.name()).collect::<Vec<_>>(),
                "notices": notices.collect::<Vec<_>>(),
                "assumptions": flights.assumptions(),
                "rules": scenario.settings.rules.iter().map(explain).collect::<Vec<_>>(),
            },
        })))
    })
    .await
}

#[derive(Deserialize)]
pub(super) struct OfPlan {
    plan: Option<u32>,
}

/// Every connection of a plan, or of the project's scenario.
pub(super) async fn traffic(
    State(web): Context,
    Path(id): Path<Id>,
    Query(of): Query<OfPlan>,
) -> Result<Response, Fault> {
    web.run_in(&web.readings, move |app| {
        let flights = match of.plan.map(|number| app.plan(&id, number)).transpose()? {
            Some(plan) => app.same_flights(&id, &plan.scenario, &plan.connections, None)?,
            None => app.flights(&id, &app.store.project(&id)?.scenario)?,
        };
        Ok(Json(Traffic::new(&flights.window)).into_response())
    })
    .await
}

pub(super) async fn coasts() -> impl IntoResponse {
    Json(explore::coasts())
}
