//! What happens round every call: counting, a proxy's faults, and the response headers.

use axum::{
    body::{self, Body},
    extract::{Request, State},
    http::{HeaderValue, StatusCode},
    middleware::Next,
    response::{IntoResponse, Response},
};
use tonic::Status;

use super::{Method, NodeFault, Service};
use crate::servers::error_page;

/// tonic's limit on a message.
const MAX_REQUEST_BYTES: usize = 4 << 20;

pub(super) async fn front(
    State(service): State<Service>,
    request: Request,
    next: Next,
) -> Response {
    // Answering before the request is read would reset its stream, and could hide the answer.
    let (parts, body) = request.into_parts();
    let Ok(body) = body::to_bytes(body, MAX_REQUEST_BYTES).await else {
        return Status::out_of_range("the request is too large").into_http();
    };
    let method = Method::of(parts.uri.path());
    let faults = {
        let mut controls = service.controls.lock();
        *controls.calls.entry(method).or_default() += 1;
        controls.faults.note_call();
        controls.faults.clone()
    };
    for fault in faults.iter() {
        match fault {
            NodeFault::Hang => std::future::pending().await,
            NodeFault::Slow(delay) => tokio::time::sleep(*delay).await,
            NodeFault::TooManyRequests => return error_page(StatusCode::TOO_MANY_REQUESTS),
            NodeFault::RequireHeader(name, value)
                if parts.headers.get(name).is_none_or(|given| given != value) =>
            {
                return StatusCode::UNAUTHORIZED.into_response();
            }
            _ => {}
        }
    }
    let mut response = if method.is_some_and(|method| faults.has(&NodeFault::FailingMethod(method)))
    {
        Status::unavailable("this method is switched off").into_http()
    } else {
        next.run(Request::from_parts(parts, Body::from(body))).await
    };
    if !faults.has(&NodeFault::NoHeaders) {
        for (name, value) in service.tip().headers() {
            if let Ok(value) = HeaderValue::try_from(value) {
                response.headers_mut().insert(name, value);
            }
        }
    }
    response
}
