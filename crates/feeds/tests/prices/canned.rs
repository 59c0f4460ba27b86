//! A loopback server that gives one reply to every request.

use axum::{
    Router,
    http::{HeaderMap, StatusCode},
};
use tokio::net::TcpListener;

/// Gives its URL. It stops with the test's runtime.
pub(crate) async fn serve(status: u16, headers: &[(&'static str, &str)], body: &str) -> String {
    let mut map = HeaderMap::new();
    for &(name, value) in headers {
        map.insert(name, value.parse().unwrap());
    }
    let reply = (StatusCode::from_u16(status).unwrap(), map, body.to_owned());
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, Router::new().fallback(async || reply)).into_future());
    url
}
