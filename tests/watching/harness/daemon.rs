//! A running `hedgewatch run`: its log, its routes and its end.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::TcpStream,
    process::{Child, Command, Stdio},
    sync::{Arc, Mutex, OnceLock},
    thread::{self, JoinHandle},
    time::Duration,
};

use reqwest::{Client, header::HeaderMap};
use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use super::{block_on, wait_for, wait_until};

/// It is killed on drop, and its log is shown if the test has failed.
#[derive(Debug)]
pub(crate) struct Daemon {
    child: Child,
    log: Arc<Mutex<String>>,
    log_reader: Option<JoinHandle<()>>,
    url: String,
}

#[derive(Debug)]
pub(crate) struct Response {
    pub(crate) status: u16,
    pub(crate) headers: HeaderMap,
    pub(crate) body: String,
}

/// The text of `/metrics`.
#[derive(Debug)]
pub(crate) struct Metrics(pub(crate) String);

impl Metrics {
    /// The sample that has at least these labels. `name` is without its `hedgewatch_`.
    pub(crate) fn get(&self, name: &str, labels: &[(&str, &str)]) -> Option<f64> {
        let name = format!("hedgewatch_{name}");
        let mut samples = self.0.lines().filter(|line| {
            line.split(['{', ' ']).next() == Some(&name)
                && labels
                    .iter()
                    .all(|(label, value)| line.contains(&format!("{label}=\"{value}\"")))
        });
        Some(samples.next()?.rsplit_once(' ')?.1.parse().unwrap())
    }
}

#[derive(Debug)]
pub(crate) struct Connection(TcpStream);

impl Connection {
    /// All that the daemon sends before it closes the connection.
    pub(crate) fn answer(mut self) -> String {
        let mut answer = String::new();
        self.0.read_to_string(&mut answer).unwrap();
        answer
    }
}

impl Daemon {
    /// Waits until it listens.
    #[track_caller]
    pub(crate) fn spawn(command: &mut Command) -> Self {
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let (stderr, log) = (child.stderr.take().unwrap(), Arc::new(Mutex::new(String::new())));
        let lines = Arc::clone(&log);
        let log_reader = Some(thread::spawn(move || {
            for line in BufReader::new(stderr).lines() {
                lines.lock().unwrap().push_str(&(line.unwrap() + "\n"));
            }
        }));
        let mut daemon = Self { child, log, log_reader, url: String::new() };
        daemon.url = wait_for("the daemon to listen", || {
            assert!(daemon.is_running(), "the daemon ended as it started");
            Some(daemon.log().split_once("serving ")?.1.split_whitespace().next()?.to_owned())
        });
        daemon
    }

    /// All that it has written to standard error.
    pub(crate) fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    #[track_caller]
    pub(crate) fn wait_for_log(&self, text: &str) {
        wait_until(&format!("{text:?} in the log"), || self.log().contains(text));
    }

    /// Such as `http://127.0.0.1:41234`.
    pub(crate) fn url(&self) -> &str {
        &self.url
    }

    #[track_caller]
    pub(crate) fn get(&self, path: &str) -> Response {
        self.get_with(path, &[])
    }

    #[track_caller]
    pub(crate) fn get_with(&self, path: &str, headers: &[(&str, &str)]) -> Response {
        static CLIENT: OnceLock<Client> = OnceLock::new();
        let url = format!("{}{path}", self.url).parse().unwrap();
        let client = || hedgewatch_feeds::http::client(&url, &HeaderMap::new()).unwrap();
        // A later daemon may get this one's port, so no connection is kept.
        let request = CLIENT.get_or_init(client).get(url).header("connection", "close");
        let request = headers.iter().fold(request, |it, (name, value)| it.header(*name, *value));
        let response = block_on(async {
            let response = request.send().await?;
            let (status, headers) = (response.status().as_u16(), response.headers().clone());
            response.text().await.map(|body| Response { status, headers, body })
        });
        response.unwrap()
    }

    /// A route's document, once there is one.
    #[track_caller]
    pub(crate) fn json(&self, path: &str) -> Value {
        let response = wait_for(path, || Some(self.get(path)).filter(|it| it.status == 200));
        serde_json::from_str(&response.body).unwrap()
    }

    /// The first entry of `/api/v1/positions`, or null.
    #[track_caller]
    pub(crate) fn position(&self) -> Value {
        self.json("/api/v1/positions")["positions"][0].take()
    }

    #[track_caller]
    /// Opens a connection, and sends these bytes as they are.
    pub(crate) fn send(&self, request: &str) -> Connection {
        let mut stream = TcpStream::connect(self.url().trim_start_matches("http://")).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(50))).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        Connection(stream)
    }

    pub(crate) fn metrics(&self) -> Metrics {
        Metrics(self.get("/metrics").body)
    }

    #[track_caller]
    pub(crate) fn wait_for_metric(&self, name: &str, labels: &[(&str, &str)], value: f64) {
        let is_near = |sample: f64| (sample - value).abs() < 1e-6;
        let reached = || self.metrics().get(name, labels).is_some_and(is_near);
        wait_until(&format!("{name} to be {value}"), reached);
    }

    #[track_caller]
    pub(crate) fn wait_until_ready(&self) {
        wait_until("/readyz", || self.get("/readyz").status == 200);
    }

    #[track_caller]
    pub(crate) fn cycles(&self) -> f64 {
        self.metrics().get("cycles_total", &[]).unwrap()
    }

    /// Waits for this many cycles that begin from now on.
    #[track_caller]
    pub(crate) fn pass_cycles(&self, cycles: u8) {
        let under_way = self.cycles() + 1.0;
        wait_until("cycles to pass", || self.cycles() >= under_way + f64::from(cycles));
    }

    /// Waits until the world as it is now has been judged, and every message delivered. What has
    /// not been said by then will not be.
    #[track_caller]
    pub(crate) fn settle(&self) {
        self.pass_cycles(1);
        wait_until("the outbox to empty", || {
            let Metrics(text) = self.metrics();
            let mut queues = text.lines().filter(|it| it.starts_with("hedgewatch_outbox_messages"));
            queues.all(|line| line.ends_with(" 0"))
        });
    }

    pub(crate) fn pid(&self) -> Pid {
        Pid::from_child(&self.child)
    }

    pub(crate) fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    pub(crate) fn signal(&self, signal: Signal) {
        kill_process(self.pid(), signal).unwrap();
    }

    /// Waits for its end, and gives its exit status unless a signal ended it.
    #[track_caller]
    pub(crate) fn exit_code(&mut self) -> Option<i32> {
        let status = wait_for("the daemon to end", || self.child.try_wait().unwrap());
        self.log_reader.take().map(JoinHandle::join).transpose().unwrap();
        status.code()
    }

    /// Sends SIGTERM, after which it must exit with 0. Gives its whole log.
    #[track_caller]
    pub(crate) fn stop(mut self) -> String {
        self.signal(Signal::TERM);
        assert_eq!(self.exit_code(), Some(0));
        self.log()
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if thread::panicking() {
            let _ = self.log_reader.take().map(JoinHandle::join);
            eprintln!("The daemon's log:\n{}", self.log());
        }
    }
}
