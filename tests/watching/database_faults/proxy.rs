//! A loopback proxy before a test's own Postgres, which can fall silent as a network does.

use std::{
    io::{Read, Write},
    net::{Shutdown, SocketAddr, TcpListener},
    os::unix::net::UnixStream,
    process::Command,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering::SeqCst},
    },
    thread,
};

use crate::harness::{Rig, wait_until};

pub(super) struct Proxy {
    address: SocketAddr,
    state: Arc<Mutex<State>>,
}

#[derive(Clone, Copy)]
enum State {
    Forwarding,
    /// It falls silent once one connection has sent these, in order, and withholds the last.
    Awaiting(&'static [&'static str]),
    Silent,
}

/// One connection. Once it has lost a byte it stays dead, and neither end is told.
struct Line {
    state: Arc<Mutex<State>>,
    is_dead: AtomicBool,
}

impl Proxy {
    pub(super) fn before(rig: &Rig) -> Self {
        let folder = rig.database.column::<String>("SHOW unix_socket_directories").remove(0);
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let state = Arc::new(Mutex::new(State::Forwarding));
        let proxy = Self { address: listener.local_addr().unwrap(), state: Arc::clone(&state) };
        thread::spawn(move || {
            for client in listener.incoming().flatten() {
                let server = UnixStream::connect(format!("{folder}/.s.PGSQL.5432")).unwrap();
                let line = Line { state: Arc::clone(&state), is_dead: AtomicBool::new(false) };
                client.set_nodelay(true).unwrap();
                thread::spawn(move || {
                    thread::scope(|scope| {
                        scope.spawn(|| {
                            line.carry(&server, &client, || client.shutdown(Shutdown::Both));
                        });
                        line.carry(&client, &server, || server.shutdown(Shutdown::Both));
                    });
                });
            }
        });
        proxy
    }

    /// The binary, with its database behind the proxy.
    pub(super) fn command(&self, rig: &Rig, arguments: &[&str]) -> Command {
        let (url, mut command) = (rig.database.url(), rig.command(arguments));
        let name = url.rsplit_once('/').unwrap().1;
        command
            .env("HEDGEWATCH_DATABASE_URL", format!("postgres://postgres@{}/{name}", self.address));
        command
    }

    pub(super) fn fall_silent(&self) {
        *self.state.lock().unwrap() = State::Silent;
    }

    pub(super) fn fall_silent_at(&self, phrases: &'static [&'static str]) {
        *self.state.lock().unwrap() = State::Awaiting(phrases);
    }

    pub(super) fn wait_until_silent(&self) {
        wait_until("the proxy to fall silent", || {
            matches!(*self.state.lock().unwrap(), State::Silent)
        });
    }

    pub(super) fn forward(&self) {
        *self.state.lock().unwrap() = State::Forwarding;
    }
}

impl Line {
    fn carry<T>(&self, mut from: impl Read, mut to: impl Write, close: impl FnOnce() -> T) {
        let (mut buffer, mut heard) = (vec![0; 1 << 16], 0);
        while let Ok(length @ 1..) = from.read(&mut buffer) {
            let bytes = &buffer[..length];
            if self.passes(bytes, &mut heard) && to.write_all(bytes).is_err() {
                break;
            }
        }
        if self.passes(&[], &mut heard) {
            close();
        }
    }

    /// `heard` counts the awaited phrases that have come this way.
    fn passes(&self, bytes: &[u8], heard: &mut usize) -> bool {
        let mut state = self.state.lock().unwrap();
        if let State::Awaiting(phrases) = *state {
            *heard += usize::from(String::from_utf8_lossy(bytes).contains(phrases[*heard]));
            if *heard == phrases.len() {
                (*state, *heard) = (State::Silent, 0);
            }
        }
        self.is_dead.fetch_or(matches!(*state, State::Silent), SeqCst);
        !self.is_dead.load(SeqCst)
    }
}
