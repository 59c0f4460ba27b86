//! What Compose starts, less Postgres and Grafana. Only addresses, paths and waits are changed.

use std::{collections::BTreeMap, process::Command};

use hedgewatch_sandbox::Request;

use super::{in_repository, shipped};
use crate::harness::{Daemon, Outcome, Rig, Server, free_address, wait_until};

const RECEIVER_PATH: &str = "/you";

pub(super) struct Stack<'a> {
    rig: &'a Rig,
    daemon_address: String,
    pub(super) prometheus: Server,
    _alertmanager: Server,
}

impl<'a> Stack<'a> {
    /// Starts all but the daemon, whose configuration gains a webhook and `toml`.
    /// `None` skips the test.
    pub(super) fn start(rig: &'a Rig, toml: &str) -> Option<Self> {
        let mut passwords = Command::new("sh");
        passwords.arg(in_repository("config/compose/passwords")).current_dir(rig.home());
        Outcome::of(&mut passwords).exits(0);
        let folder = ("/run/passwords", rig.home().to_str().unwrap());
        let config = shipped("config/compose/hedgewatch.toml", &[folder]);
        let webhook = rig.webhook_keys();
        rig.configure_main(&format!("reward_rate = 0.54\n{config}[[notify]]\n{webhook}{toml}"));

        let (daemon_address, alertmanager_address) = (free_address(), free_address());
        let hook = rig.sandbox.receiver().url(RECEIVER_PATH);
        let routes = [
            ("- name: you\n", &*format!("- name: you\n    webhook_configs: [url: '{hook}']\n")),
            ("group_wait: 10s", "group_wait: 0s"),
            ("group_interval: 1m", "group_interval: 1s"),
        ];
        let routes = shipped("config/alertmanager/alertmanager.yml", &routes);
        let alertmanager = Server::alertmanager(&alertmanager_address, &routes)?;

        let scraping = [
            folder,
            ("hedgewatch:9715", &daemon_address),
            ("alertmanager:9093", &alertmanager_address),
            ("interval: 15s", "interval: 1s"),
        ];
        let prometheus = Server::prometheus(
            &shipped("config/prometheus/prometheus.yml", &scraping),
            &shipped("config/prometheus/rules.yml", &[(" for: 1m", " for: 1s")]),
        )?;
        // An alert that fires before this is not sent for a minute.
        wait_until("Prometheus to find Alertmanager", || {
            prometheus.ask("alertmanagers", &[])["activeAlertmanagers"][0].is_object()
        });
        Some(Self { rig, daemon_address, prometheus, _alertmanager: alertmanager })
    }

    pub(super) fn start_daemon(&self) -> Daemon {
        let daemon =
            Daemon::spawn(&mut self.rig.command(&["run", "--listen", &self.daemon_address]));
        daemon.wait_until_ready();
        daemon
    }

    /// Each alert's states, as Alertmanager has told its receiver of them, without repeats.
    pub(super) fn told(&self) -> BTreeMap<String, Vec<String>> {
        let mut told = BTreeMap::<_, Vec<_>>::new();
        let requests = self.rig.sandbox.receiver().requests();
        for body in requests.iter().filter(|it| it.path == RECEIVER_PATH).map(Request::json) {
            let [name, state] = [&body["commonLabels"]["alertname"], &body["status"]]
                .map(|it| it.as_str().unwrap().to_owned());
            told.entry(name).or_default().push(state);
        }
        told.values_mut().for_each(Vec::dedup);
        told
    }

    #[track_caller]
    pub(super) fn wait_until_told(&self, alerts: &[&str], state: &str) {
        for alert in alerts {
            wait_until(&format!("{alert} to be {state}"), || {
                self.told().get(*alert).and_then(|it| it.last()).is_some_and(|it| it == state)
            });
        }
    }
}
