//! Against a real Alertmanager.

use std::{
    env,
    fs::{self, File},
    iter,
    net::TcpListener,
    process::{self, Child, Command},
    sync::atomic::{AtomicU32, Ordering},
};

use hedgewatch_sandbox::{NodeFault, Request};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::{endanger, rescue, sent};
use crate::{
    harness::{Rig, wait_for, wait_until},
    outside,
};

/// It passes each change on to the receiver's `/passed/` at once, and is killed on drop.
struct Alertmanager {
    child: Child,
    address: String,
    _folder: TempDir,
}

impl Alertmanager {
    /// `None` skips the test.
    fn start(rig: &Rig) -> Option<Self> {
        // Below the ports that the system hands out, so no other test takes it during a restart.
        static TRIED: AtomicU32 = AtomicU32::new(0);
        let first = 10_000 + process::id() % 1000 * 8;
        let next = || format!("127.0.0.1:{}", first + TRIED.fetch_add(1, Ordering::Relaxed));
        let free = iter::repeat_with(next).take(8).find(|it| TcpListener::bind(it).is_ok());
        Self::start_at(rig, free.unwrap())
    }

    fn start_at(rig: &Rig, address: String) -> Option<Self> {
        let program = installed().or_else(|| outside::variable("HEDGEWATCH_TEST_ALERTMANAGER"))?;
        let folder = tempfile::tempdir().unwrap();
        let hook = json!({"url": rig.sandbox.receiver().url("/passed/"), "send_resolved": true});
        let config = json!({
            "route": {"receiver": "hook", "group_by": ["..."], "group_wait": "0s", "group_interval": "1s"},
            "receivers": [{"name": "hook", "webhook_configs": [hook]}],
        });
        fs::write(folder.path().join("config.yml"), config.to_string()).unwrap();
        let mut command = Command::new(program);
        command.env_clear().current_dir(&folder);
        command.args(["--config.file=config.yml", "--storage.path=.", "--cluster.listen-address="]);
        command.arg(format!("--web.listen-address={address}"));
        let log = folder.path().join("log");
        let child = command.stderr(File::create(&log).unwrap()).spawn().unwrap();
        let started = Self { child, address, _folder: folder };
        wait_until("Alertmanager", || fs::read_to_string(&log).unwrap().contains("Listening"));
        Some(started)
    }

    fn entry(&self, min_severity: &str) -> String {
        format!(
            "[[notify]]\nkind = 'alertmanager'\nurl = 'http://{}'\nresend_every = '1s'\n\
             min_severity = '{min_severity}'\n",
            self.address
        )
    }
}

impl Drop for Alertmanager {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Under Debian's name or its own.
fn installed() -> Option<String> {
    let folders: Vec<_> = env::split_paths(&env::var_os("PATH")?).collect();
    let within = |name| folders.iter().map(move |folder| folder.join(name));
    let mut paths = ["prometheus-alertmanager", "alertmanager"].into_iter().flat_map(within);
    Some(paths.find(|path| path.exists())?.display().to_string())
}

/// Waits until Alertmanager has passed on as many changes of this alert as expected.
#[track_caller]
fn expect_passed_on(rig: &Rig, alert: &str, expected: &[&str]) {
    let change = |body: Value| {
        let labels = &body["commonLabels"];
        let words = [&labels["severity"], &body["status"]].map(|it| it.as_str().unwrap());
        (labels["alertname"] == alert).then(|| words.join(" "))
    };
    let mut changes = wait_for(&format!("{alert} to be {expected:?}"), || {
        let changes: Vec<_> =
            sent(rig, "passed").iter().map(Request::json).filter_map(change).collect();
        (changes.len() >= expected.len()).then_some(changes)
    });
    // Each severity is a group of its own, and groups keep no order among themselves.
    changes.sort_by_key(|change| change.starts_with("critical"));
    assert_eq!(changes, expected, "{alert}");
}

#[test]
fn an_alert_fires_survives_a_restart_of_alertmanager_and_resolves() {
    let rig = Rig::new();
    let Some(alertmanager) = Alertmanager::start(&rig) else { return };
    let position = rig.open_baseline();
    rig.configure_main(&alertmanager.entry("critical"));
    rig.run(&["check", "--notify"]).exits(0);
    expect_passed_on(&rig, "test", &["critical firing"]);

    let _daemon = rig.start();
    endanger(&rig, &position);
    expect_passed_on(&rig, "liquidation_near", &["critical firing"]);

    let address = alertmanager.address.clone();
    drop(alertmanager);
    let _forgetful = Alertmanager::start_at(&rig, address);
    expect_passed_on(&rig, "liquidation_near", &["critical firing"; 2]);

    rescue(&rig, &position);
    let all = ["critical firing", "critical firing", "critical resolved"];
    expect_passed_on(&rig, "liquidation_near", &all);
}

#[test]
fn a_warning_ends_when_it_turns_critical() {
    let rig = Rig::new();
    let Some(alertmanager) = Alertmanager::start(&rig) else { return };
    rig.open_baseline();
    let levels = "[alerts]\nstale_chain_after = '3s'\nstale_critical_after = '8s'\n";
    rig.configure_main(&format!("{levels}{}", alertmanager.entry("warning")));
    let _daemon = rig.start();
    rig.sandbox.node().inject(NodeFault::Refuse).unwrap();
    let all = ["warning firing", "warning resolved", "critical firing"];
    expect_passed_on(&rig, "stale_data", &all);
}
