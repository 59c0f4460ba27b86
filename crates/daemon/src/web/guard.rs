//! What every request passes through.

use std::{sync::Arc, time::Duration};

use axum::{
    body::HttpBody,
    extract::{Request, State},
    http::{HeaderName, HeaderValue, Method, StatusCode, header},
    middleware::Next,
    response::{IntoResponse, Response},
};

use super::Site;

const ANSWER_DEADLINE: Duration = Duration::from_secs(20);

/// The page may use the daemon's own script, styles and icon, and nothing else at all.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

const HEADERS: [(HeaderName, &str); 5] = [
    (header::CACHE_CONTROL, "no-store"),
    (header::CONTENT_SECURITY_POLICY, POLICY),
    (header::REFERRER_POLICY, "no-referrer"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (HeaderName::from_static("cross-origin-resource-policy"), "same-origin"),
];

/// Lets in only those who may read.
pub(super) async fn admit(State(site): State<Arc<Site>>, request: Request, next: Next) -> Response {
    match site.access.admits(request.headers()) {
        Ok(()) => next.run(request).await,
        Err((status, text)) => {
            (status, [(header::WWW_AUTHENTICATE, "Basic realm=\"hedgewatch\"")], text)
                .into_response()
        }
    }
}

/// Refuses all but reading, bounds the time, and tells browsers what an answer may do.
pub(super) async fn confine(request: Request, next: Next) -> Response {
    let mut response = if ![Method::GET, Method::HEAD].contains(request.method()) {
        let allow = [(header::ALLOW, "GET, HEAD")];
        (StatusCode::METHOD_NOT_ALLOWED, allow, "Every route is read-only.\n").into_response()
    } else if !request.body().is_end_stream() {
        (StatusCode::PAYLOAD_TOO_LARGE, "No route takes a body.\n").into_response()
    } else {
        let late = (StatusCode::SERVICE_UNAVAILABLE, "The answer took too long. Try again.\n");
        let answer = tokio::time::timeout(ANSWER_DEADLINE, next.run(request)).await;
        answer.unwrap_or_else(|_| late.into_response())
    };
    for (name, value) in HEADERS {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}
