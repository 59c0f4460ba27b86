//! A real Prometheus or Alertmanager on loopback.

use std::{
    env,
    fs::{self, File},
    iter,
    net::TcpListener,
    process::{self, Child, Command},
    sync::atomic::{AtomicU32, Ordering},
    thread,
};

use reqwest::{Client, header::HeaderMap};
use serde_json::Value;
use tempfile::TempDir;

use super::{block_on, wait_until};
use crate::outside;

/// It is killed on drop, and its log is shown if the test has failed.
#[derive(Debug)]
pub(crate) struct Server {
    child: Child,
    url: String,
    client: Client,
    folder: TempDir,
}

impl Server {
    /// `None` skips the test.
    pub(crate) fn alertmanager(address: &str, config: &str) -> Option<Self> {
        // Debian's name, then its own.
        let program = installed(&["prometheus-alertmanager", "alertmanager"])?;
        let flags = ["--storage.path=data", "--cluster.listen-address="];
        Some(Self::start(&program, &flags, address, &[("config.yml", config)]))
    }

    /// `None` skips the test.
    pub(crate) fn prometheus(config: &str, rules: &str) -> Option<Self> {
        let (program, flags) = (installed(&["prometheus"])?, ["--storage.tsdb.path=data"]);
        let files = [("config.yml", config), ("rules.yml", rules)];
        Some(Self::start(&program, &flags, &free_address(), &files))
    }

    fn start(program: &str, flags: &[&str], address: &str, files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            fs::write(folder.path().join(name), text).unwrap();
        }
        let mut command = Command::new(program);
        command.env_clear().current_dir(&folder).args(flags);
        command.args(["--config.file=config.yml", &format!("--web.listen-address={address}")]);
        command.stderr(File::create(folder.path().join("log")).unwrap());
        let url = format!("http://{address}");
        let client = hedgewatch_feeds::http::client(&url.parse().unwrap(), &HeaderMap::new());
        let mut server =
            Self { client: client.unwrap(), child: command.spawn().unwrap(), url, folder };
        wait_until(program, || {
            assert!(server.child.try_wait().unwrap().is_none(), "{program} ended as it started");
            let ready = server.client.get(format!("{}/-/ready", server.url));
            block_on(async { ready.send().await }).is_ok_and(|it| it.status().is_success())
        });
        server
    }

    /// The `data` of an answer of Prometheus's API, which must succeed.
    #[track_caller]
    pub(crate) fn ask(&self, path: &str, parameters: &[(&str, &str)]) -> Value {
        let request = self.client.get(format!("{}/api/v1/{path}", self.url)).query(parameters);
        let mut answer = block_on(async { request.send().await?.json::<Value>().await }).unwrap();
        assert_eq!(answer["status"], "success", "{parameters:?}: {answer}");
        answer["data"].take()
    }

    /// The series that an instant query gives.
    #[track_caller]
    pub(crate) fn query(&self, query: &str) -> Vec<Value> {
        self.ask("query", &[("query", query)])["result"].as_array().unwrap().clone()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if thread::panicking() {
            let log = fs::read_to_string(self.folder.path().join("log")).unwrap_or_default();
            eprintln!("The log of {}:\n{log}", self.url);
        }
    }
}

/// It is below the ports that the system hands out, so no other test takes it during a restart.
pub(crate) fn free_address() -> String {
    const PORTS_PER_RUN: u32 = 20;
    static TRIED: AtomicU32 = AtomicU32::new(0);
    let first = 10_000 + process::id() % 500 * PORTS_PER_RUN;
    let next = || format!("127.0.0.1:{}", first + TRIED.fetch_add(1, Ordering::Relaxed));
    iter::repeat_with(next).take(8).find(|it| TcpListener::bind(it).is_ok()).unwrap()
}

/// A program on the PATH by one of its names, or else where `HEDGEWATCH_TEST_<LAST NAME>` says.
/// `None` skips the test.
pub(crate) fn installed(names: &[&str]) -> Option<String> {
    let folders: Vec<_> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
    let mut paths = names.iter().flat_map(|name| folders.iter().map(move |it| it.join(name)));
    let variable = format!("HEDGEWATCH_TEST_{}", names.last()?.to_uppercase());
    let found = paths.find(|path| path.exists()).map(|path| path.display().to_string());
    found.or_else(|| outside::variable(&variable))
}
