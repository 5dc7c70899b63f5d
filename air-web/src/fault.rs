use std::fmt::Display;

use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

/// Why a request is refused, in words for the page.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub status: StatusCode,
    pub message: String,
}

impl Fault {
    pub fn new(status: StatusCode, message: impl Display) -> Self {
        let message = message.to_string();
        Self { status, message }
    }

    pub fn input(message: impl Display) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, message)
    }

    pub fn missing(what: &str) -> Self {
        let message = format!("There is no such {what}. It may have been deleted.");
        Self::new(StatusCode::NOT_FOUND, message)
    }

    /// `work` is in the plural, such as "searches".
    pub fn busy(most: usize, work: &str) -> Self {
        let message = format!(
            "The server is at its limit of {most} {work} at a time. Try again in a moment."
        );
        Self::new(StatusCode::TOO_MANY_REQUESTS, message)
    }

    pub fn server(message: impl Display) -> Self {
        tracing::error!("{message}");
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, message)
    }
}

impl From<std::io::Error> for Fault {
    fn from(cause: std::io::Error) -> Self {
        Self::server(format!(
            "The server cannot use its folder of projects: {cause}. What was saved before is unchanged."
        ))
    }
}

impl From<volery_datasets::Error> for Fault {
    fn from(error: volery_datasets::Error) -> Self {
        Self::input(error)
    }
}

impl IntoResponse for Fault {
    fn into_response(self) -> Response {
        (
            self.status,
            Json(serde_json::json!({ "error": self.message })),
        )
            .into_response()
    }
}
