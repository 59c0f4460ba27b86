//! The loopback servers.

mod listener;
pub(crate) mod node;
pub(crate) mod price_api;
pub(crate) mod receiver;
pub(crate) mod request;

use axum::{
    http::StatusCode,
    response::{Html, IntoResponse, Response},
};

/// What a proxy or CDN answers in a service's place.
fn error_page(status: StatusCode) -> Response {
    let page = format!("<!DOCTYPE html>\n<html><body><h1>{status}</h1></body></html>\n");
    (status, Html(page)).into_response()
}
