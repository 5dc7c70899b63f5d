//! The files of `static/`, which are part of the binary.

use axum::extract::Path;
use axum::http::{StatusCode, Uri, header};
use axum::response::{Html, IntoResponse, Response};

use crate::fault::Fault;

/// Each file's path within `static/`, and its text.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// Every address has the same page, whose script draws what the address names.
pub(super) async fn page() -> Html<&'static str> {
    Html(include_str!("../../static/index.html"))
}

pub(super) async fn file(Path(path): Path<String>) -> Result<Response, Fault> {
    let (_, text) = FILES
        .iter()
        .find(|it| it.0 == path)
        .ok_or_else(|| Fault::missing("file"))?;
    let kind = match path.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => return Err(Fault::missing("file")),
    };
    Ok(([(header::CONTENT_TYPE, kind)], *text).into_response())
}

pub(super) async fn unknown(uri: Uri) -> Response {
    match uri.path().starts_with("/api/") {
        true => Fault::missing("address").into_response(),
        false => (StatusCode::NOT_FOUND, page().await).into_response(),
    }
}
