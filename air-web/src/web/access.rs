//! Decides who may make a request, and signs users in.

use std::collections::VecDeque;
use std::net::IpAddr;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use axum::Form;
use axum::extract::{Query, Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{Html, IntoResponse, Redirect, Response};
use maud::{DOCTYPE, html};
use serde::Deserialize;
use volery_net::is_token;

use super::Context;
use super::listener::Arrival;
use crate::fault::Fault;
use crate::memo::{digest, lock};

const SESSION: Duration = Duration::from_secs(12 * 3600);
/// A further one ends the oldest.
const MAX_SESSIONS: usize = 1000;
/// How long a request may take, so that a stalled one gives its socket back. It is short for strangers.
const PATIENCE: Duration = Duration::from_secs(900);
const PUBLIC_PATIENCE: Duration = Duration::from_secs(10);

const HEADERS: [(&str, &str); 7] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
         form-action 'self'; base-uri 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
    ),
    ("x-content-type-options", "nosniff"),
    // With no referrer at all, browsers hide the origin of the sign-in form too.
    ("referrer-policy", "same-origin"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-frame-options", "DENY"),
    ("cache-control", "no-store"),
];

pub(crate) struct Access {
    token: Option<String>,
    hosts: Vec<String>,
    has_tls: bool,
    /// The checksums of their cookies, with their ends, the oldest first.
    sessions: Mutex<VecDeque<(String, Instant)>>,
}

fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    // A header that is there and unreadable must not pass for one that is absent.
    headers.get(name).map(|value| value.to_str().unwrap_or(""))
}

fn authority(headers: &HeaderMap) -> Option<Authority> {
    text(headers, "host")
        .filter(|it| !it.contains('@'))?
        .parse()
        .ok()
}

/// Browsers share cookies among a host's ports, so two servers must not share a name.
fn cookie_name(headers: &HeaderMap) -> String {
    format!(
        "volery-{}",
        authority(headers).and_then(|it| it.port_u16()).unwrap_or(0)
    )
}

/// The checksums of the sessions that a request claims.
fn claimed(headers: &HeaderMap) -> Vec<String> {
    let (cookies, name) = (text(headers, "cookie").unwrap_or(""), cookie_name(headers));
    let ours = cookies
        .split(';')
        .filter_map(|it| it.trim().strip_prefix(&name)?.strip_prefix('='));
    ours.take(4).map(|it| digest(it.as_bytes())).collect()
}

impl Access {
    pub fn new(token: Option<String>, names: Vec<String>, has_tls: bool) -> Result<Self, String> {
        let host = |name: String| match name.trim().parse::<Authority>() {
            Ok(authority) => Ok(authority.host().to_owned()),
            Err(_) => Err(format!(
                "--host {name}: write a name or an address alone, such as plans.example.org"
            )),
        };
        let hosts = names.into_iter().map(host).collect::<Result<_, _>>()?;
        Ok(Self {
            token,
            hosts,
            has_tls,
            sessions: Mutex::default(),
        })
    }

    pub(super) fn needs_token(&self) -> bool {
        self.token.is_some()
    }

    /// A web site can point its own name at this machine, and then reach us through its visitor's browser.
    fn check_host(&self, request: &Request) -> Result<(), &'static str> {
        let is_ours = |authority: Authority| {
            let host = authority.host();
            let address = host.trim_matches(['[', ']']).parse::<IpAddr>().ok();
            let arrival = request.extensions().get::<Arrival>().map(|it| it.0);
            address.is_some_and(|it| it.is_loopback() || Some(it) == arrival)
                || host.eq_ignore_ascii_case("localhost")
                || self.hosts.iter().any(|it| it.eq_ignore_ascii_case(host))
        };
        match authority(request.headers()).is_some_and(is_ours) {
            true => Ok(()),
            false => Err(
                "This server answers only to localhost, to its own address, and to the names given with --host.\n",
            ),
        }
    }

    fn is_signed_in(&self, headers: &HeaderMap) -> bool {
        let Some(token) = &self.token else {
            return true;
        };
        let bearer = text(headers, "authorization").and_then(|it| it.split_once(' '));
        let claimed = claimed(headers);
        bearer.is_some_and(|(scheme, offer)| {
            scheme.eq_ignore_ascii_case("bearer") && is_token(offer.trim().as_bytes(), token)
        }) || (lock(&self.sessions).iter())
            .any(|it| claimed.contains(&it.0) && Instant::now() < it.1)
    }

    fn cookie(
        &self,
        headers: &HeaderMap,
        value: &str,
        life: Duration,
    ) -> [(header::HeaderName, String); 1] {
        let is_secure =
            self.has_tls || text(headers, "origin").is_some_and(|it| it.starts_with("https:"));
        let (name, secure) = (
            cookie_name(headers),
            if is_secure { "; Secure" } else { "" },
        );
        let cookie = format!(
            "{name}={value}; Path=/; Max-Age={}; HttpOnly; SameSite=Lax{secure}",
            life.as_secs()
        );
        [(header::SET_COOKIE, cookie)]
    }
}

/// Another site may link to a page, and do nothing else.
fn check_origin(request: &Request) -> Result<(), &'static str> {
    let headers = request.headers();
    let is_own = |origin: &str| {
        let named = origin
            .strip_prefix("http://")
            .or(origin.strip_prefix("https://"));
        named
            .zip(text(headers, "host"))
            .is_some_and(|(named, host)| named.eq_ignore_ascii_case(host))
    };
    let is_link = request.method() == Method::GET && !request.uri().path().starts_with("/api/");
    let is_foreign = matches!(
        text(headers, "sec-fetch-site"),
        Some("cross-site" | "same-site")
    );
    match text(headers, "origin").is_none_or(is_own) && (is_link || !is_foreign) {
        true => Ok(()),
        false => Err("This server takes no requests from other sites.\n"),
    }
}

pub(super) async fn guard(
    State(access): State<Arc<Access>>,
    request: Request,
    next: Next,
) -> Response {
    let path = request.uri().path();
    let is_public = path == "/sign-in" || path == "/healthz" || path.starts_with("/static/");
    let mut response = if let Err(advice) = access
        .check_host(&request)
        .and_then(|()| check_origin(&request))
    {
        (StatusCode::FORBIDDEN, advice).into_response()
    } else if is_public || access.is_signed_in(request.headers()) {
        let patience = if is_public { PUBLIC_PATIENCE } else { PATIENCE };
        let late = |_| {
            Fault::new(StatusCode::REQUEST_TIMEOUT, "The request took too long.").into_response()
        };
        tokio::time::timeout(patience, next.run(request))
            .await
            .unwrap_or_else(late)
    } else if path.starts_with("/api/") {
        let refusal = Fault::new(StatusCode::UNAUTHORIZED, "Sign in first.");
        ([(header::WWW_AUTHENTICATE, "Bearer")], refusal).into_response()
    } else {
        Redirect::to(&format!("/sign-in?next={}", own_page(path))).into_response()
    };
    for (name, value) in HEADERS {
        response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value));
    }
    response
}

/// Where to go after signing in, which is never another site.
fn own_page(path: &str) -> &str {
    let is_plain = path
        .bytes()
        .all(|it| it.is_ascii_alphanumeric() || it == b'/');
    if is_plain && path.starts_with("/projects/") {
        path
    } else {
        "/"
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct SignIn {
    token: String,
    next: String,
}

pub(super) async fn sign_in_page(State(web): Context, Query(query): Query<SignIn>) -> Response {
    match web.access.needs_token() {
        true => form(&query.next, false).into_response(),
        false => Redirect::to("/").into_response(),
    }
}

pub(super) async fn sign_in(
    State(web): Context,
    headers: HeaderMap,
    Form(given): Form<SignIn>,
) -> Response {
    let access = &web.access;
    if !(access.token.as_ref()).is_some_and(|token| is_token(given.token.trim().as_bytes(), token))
    {
        return (StatusCode::FORBIDDEN, form(&given.next, true)).into_response();
    }
    let session = digest(&rand::random::<[u8; 32]>());
    let mut sessions = lock(&access.sessions);
    if sessions.len() == MAX_SESSIONS {
        sessions.pop_front();
    }
    sessions.push_back((digest(session.as_bytes()), Instant::now() + SESSION));
    (
        access.cookie(&headers, &session, SESSION),
        Redirect::to(own_page(&given.next)),
    )
        .into_response()
}

pub(super) async fn sign_out(State(web): Context, headers: HeaderMap) -> Response {
    let claimed = claimed(&headers);
    lock(&web.access.sessions).retain(|it| !claimed.contains(&it.0));
    (
        web.access.cookie(&headers, "", Duration::ZERO),
        Redirect::to("/sign-in"),
    )
        .into_response()
}

fn form(next: &str, is_refused: bool) -> Html<String> {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "Sign in · Volery" }
                link rel="icon" href="/static/icon.svg";
                link rel="stylesheet" href="/static/styles/base.css";
            }
            body { main.sign-in { form.card method="post" action="/sign-in" {
                p.brand { img src="/static/icon.svg" alt=""; "Volery" }
                h1 { "Sign in" }
                p.muted { "Whoever runs this server has given you a token." }
                input type="hidden" name="next" value=(own_page(next));
                // Password managers file a secret under a name.
                input type="text" autocomplete="username" value="volery" hidden;
                div.field {
                    label for="token" { "Token" }
                    input #token type="password" name="token" autocomplete="current-password" required autofocus
                        aria-describedby=[is_refused.then_some("refusal")];
                }
                @if is_refused { p.problem #refusal role="alert" { "That is not this server's token." } }
                button.primary { "Sign in" }
            } } }
        }
    };
    Html(page.into_string())
}
