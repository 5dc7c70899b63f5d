//! Decides who may make a request, for gRPC and the pages alike.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{Method, StatusCode, Version, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use tonic::Status;

pub(crate) struct Access {
    pub(crate) token: Option<String>,
    /// Set where being on this machine is the only protection. A web site can point its own name
    /// at 127.0.0.1, and then reach us through its visitor's browser.
    pub(crate) local_names_only: bool,
}

impl Access {
    fn has_token(&self, request: &Request) -> bool {
        let Some(token) = &self.token else {
            return true;
        };
        offered_token(request).is_some_and(|offer| volery_net::is_token(&offer, token))
    }
}

pub(crate) async fn guard(
    State(access): State<Arc<Access>>,
    request: Request,
    next: Next,
) -> Response {
    let path = request.uri().path();
    let is_probe = matches!(path, "/healthz" | "/readyz") || path.starts_with("/grpc.health.v1.");
    if is_page(&request) {
        if !is_probe && !access.has_token(&request) {
            let challenge = [(header::WWW_AUTHENTICATE, "Basic realm=\"Volery\"")];
            let advice = "Log in with any name, and the coordinator's token as the password.\n";
            return (StatusCode::UNAUTHORIZED, challenge, advice).into_response();
        }
        if !is_probe && access.local_names_only && !names_this_machine(&request) {
            let advice = "Without a token, the pages are served only as localhost or by address.\n";
            return (StatusCode::FORBIDDEN, advice).into_response();
        }
    } else if !is_grpc(&request) {
        return (StatusCode::METHOD_NOT_ALLOWED, "The pages are read-only.\n").into_response();
    } else if !is_probe && !access.has_token(&request) {
        return Status::unauthenticated("the token is wrong or missing").into_http();
    } else if !is_probe && access.local_names_only && !names_this_machine(&request) {
        let advice = "without a token, the coordinator answers only as localhost or by address. \
                      Call it so, or give it a token";
        return Status::permission_denied(advice).into_http();
    }
    next.run(request).await
}

/// Tonic would answer a call whatever its method, so its paths are never pages.
fn is_page(request: &Request) -> bool {
    let path = request.uri().path();
    matches!(*request.method(), Method::GET | Method::HEAD)
        && !path.starts_with("/volery.")
        && !path.starts_with("/grpc.")
}

/// No web page can make a browser send this to another origin.
fn is_grpc(request: &Request) -> bool {
    let content_type = request.headers().get(header::CONTENT_TYPE);
    request.method() == Method::POST
        && request.version() == Version::HTTP_2
        && content_type.is_some_and(|value| value.as_bytes().starts_with(b"application/grpc"))
}

fn offered_token(request: &Request) -> Option<Vec<u8>> {
    let value = request
        .headers()
        .get(header::AUTHORIZATION)?
        .to_str()
        .ok()?;
    let (scheme, credentials) = value.split_once(' ')?;
    if scheme.eq_ignore_ascii_case("bearer") {
        return Some(credentials.trim().into());
    }
    // Browsers repeat a password by themselves, so it opens only the pages.
    if !scheme.eq_ignore_ascii_case("basic") || !is_page(request) {
        return None;
    }
    let pair = BASE64_STANDARD.decode(credentials.trim()).ok()?;
    let colon = pair.iter().position(|&byte| byte == b':')?;
    Some(pair[colon + 1..].to_vec())
}

fn names_this_machine(request: &Request) -> bool {
    let from_header = || Authority::try_from(request.headers().get(header::HOST)?.as_bytes()).ok();
    let authority = request.uri().authority().cloned().or_else(from_header);
    authority.is_none_or(|authority| {
        let host = authority.host().trim_matches(['[', ']']);
        host.eq_ignore_ascii_case("localhost") || host.parse::<IpAddr>().is_ok()
    })
}
