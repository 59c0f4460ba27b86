//! HTTP/1.1 connections, with limits on their number, their size and their time.

use std::{pin::pin, sync::Arc, time::Duration};

use axum::{Router, serve::Listener};
use hyper::server::conn::http1;
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    service::TowerToHyperService,
};
use tokio::{
    net::{TcpListener, TcpStream},
    sync::Semaphore,
    task::JoinSet,
    time::timeout,
};

/// Further ones wait. The rest of the usual 1,024 file descriptors are left to the watch.
const MAX_CONNECTIONS: usize = 256;
/// The request line and the headers. Browsers send every `localhost` cookie to every port.
const MAX_HEAD_BYTES: usize = 32 << 10;
/// For a request's headers, and so also between requests.
const HEAD_PATIENCE: Duration = Duration::from_secs(10);
/// After this long a connection takes no new request, and it has as long again to finish.
const LIFETIME: Duration = Duration::from_mins(1);

/// Serves for ever. Dropping it closes every connection.
pub(super) async fn serve(mut listener: TcpListener, router: Router) {
    let (room, mut connections) = (Arc::new(Semaphore::new(MAX_CONNECTIONS)), JoinSet::new());
    while let Ok(place) = Arc::clone(&room).acquire_owned().await {
        let (stream, _) = Listener::accept(&mut listener).await;
        let router = router.clone();
        connections.spawn(async move {
            converse(stream, router).await;
            drop(place);
        });
        while connections.try_join_next().is_some() {}
    }
}

/// A connection's failure is its client's affair, so none is logged.
async fn converse(stream: TcpStream, router: Router) {
    let mut connection = pin!(
        http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(HEAD_PATIENCE)
            .max_buf_size(MAX_HEAD_BYTES)
            .serve_connection(TokioIo::new(stream), TowerToHyperService::new(router))
    );
    if timeout(LIFETIME, connection.as_mut()).await.is_err() {
        connection.as_mut().graceful_shutdown();
        let _ = timeout(LIFETIME, connection).await;
    }
}
