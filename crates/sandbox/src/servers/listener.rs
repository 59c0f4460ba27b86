use std::{
    io,
    net::{Ipv4Addr, SocketAddr, TcpListener},
    thread::{self, JoinHandle},
    time::Duration,
};

use axum::{Router, serve::ListenerExt};
use tokio::{net::TcpSocket, runtime, sync::oneshot};

use crate::shared::Shared;

/// Serves a router over HTTP/1 and HTTP/2 on a loopback port, which it keeps until dropped.
#[derive(Debug)]
pub(super) struct Listener {
    address: SocketAddr,
    router: Router,
    state: Shared<State>,
}

#[derive(Debug, Default)]
struct State {
    serving: Option<Serving>,
    /// Bound but not listening: it refuses connections, and keeps the port from being given away.
    placeholder: Option<TcpSocket>,
}

/// A thread with a runtime of its own, so that stopping it also cuts every open connection.
#[derive(Debug)]
struct Serving(Option<(oneshot::Sender<()>, JoinHandle<()>)>);

impl Listener {
    pub(super) fn start(router: Router) -> io::Result<Self> {
        let socket = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        let address = socket.local_addr()?;
        let serving = Some(Serving::start(socket, router.clone())?);
        Ok(Self { address, router, state: Shared::new(State { serving, placeholder: None }) })
    }

    pub(super) fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    pub(super) fn refuse(&self) -> io::Result<()> {
        let mut state = self.state.lock();
        if state.serving.take().is_some() {
            let socket = TcpSocket::new_v4()?;
            socket.set_reuseaddr(true)?;
            patiently(|| socket.bind(self.address))?;
            state.placeholder = Some(socket);
        }
        Ok(())
    }

    pub(super) fn resume(&self) -> io::Result<()> {
        let mut state = self.state.lock();
        if state.serving.is_none() {
            state.placeholder = None;
            let socket = patiently(|| TcpListener::bind(self.address))?;
            state.serving = Some(Serving::start(socket, self.router.clone())?);
        }
        Ok(())
    }
}

/// A child process holds copies of our sockets between its fork and its exec.
fn patiently<T>(bind: impl Fn() -> io::Result<T>) -> io::Result<T> {
    for _ in 0..200 {
        match bind() {
            Err(error) if error.kind() == io::ErrorKind::AddrInUse => {
                thread::sleep(Duration::from_millis(10));
            }
            outcome => return outcome,
        }
    }
    bind()
}

impl Serving {
    fn start(socket: TcpListener, router: Router) -> io::Result<Self> {
        let (stop, stopped) = oneshot::channel();
        let (report, started) = std::sync::mpsc::channel();
        let thread =
            thread::Builder::new().name("sandbox".into()).spawn(move || {
                match spawn_server(socket, router) {
                    Ok(runtime) => {
                        let _ = report.send(Ok(()));
                        let _ = runtime.block_on(stopped);
                    }
                    Err(error) => drop(report.send(Err(error))),
                }
            })?;
        started.recv().map_err(io::Error::other)??;
        Ok(Self(Some((stop, thread))))
    }
}

fn spawn_server(socket: TcpListener, router: Router) -> io::Result<runtime::Runtime> {
    let runtime = runtime::Builder::new_current_thread().enable_all().build()?;
    socket.set_nonblocking(true)?;
    let socket = runtime.block_on(async { tokio::net::TcpListener::from_std(socket) })?;
    // Nagle's algorithm would add 40 ms to many replies.
    let socket = socket.tap_io(|stream| drop(stream.set_nodelay(true)));
    runtime.spawn(axum::serve(socket, router).into_future());
    Ok(runtime)
}

impl Drop for Serving {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}
