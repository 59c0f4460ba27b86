//! Against a real Alertmanager.

use hedgewatch_sandbox::{NodeFault, Request};
use serde_json::{Value, json};

use super::{endanger, rescue, sent};
use crate::harness::{Rig, Server, free_address, wait_for};

/// It passes each change on to the receiver's `/passed/` at once. `None` skips the test.
fn start_alertmanager(rig: &Rig, address: &str) -> Option<Server> {
    let hook = json!({"url": rig.sandbox.receiver().url("/passed/"), "send_resolved": true});
    let config = json!({
        "route": {"receiver": "hook", "group_by": ["..."], "group_wait": "0s", "group_interval": "1s"},
        "receivers": [{"name": "hook", "webhook_configs": [hook]}],
    });
    Server::alertmanager(address, &config.to_string())
}

fn entry(address: &str, min_severity: &str) -> String {
    format!(
        "[[notify]]\nkind = 'alertmanager'\nurl = 'http://{address}'\nresend_every = '1s'\n\
         min_severity = '{min_severity}'\n"
    )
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
    let (rig, address) = (Rig::new(), free_address());
    let Some(alertmanager) = start_alertmanager(&rig, &address) else { return };
    let position = rig.open_baseline();
    rig.configure_main(&entry(&address, "critical"));
    rig.run(&["check", "--notify"]).exits(0);
    expect_passed_on(&rig, "test", &["critical firing"]);

    let _daemon = rig.start();
    endanger(&rig, &position);
    expect_passed_on(&rig, "liquidation_near", &["critical firing"]);

    drop(alertmanager);
    let _forgetful = start_alertmanager(&rig, &address);
    expect_passed_on(&rig, "liquidation_near", &["critical firing"; 2]);

    rescue(&rig, &position);
    let all = ["critical firing", "critical firing", "critical resolved"];
    expect_passed_on(&rig, "liquidation_near", &all);
}

#[test]
fn a_warning_ends_when_it_turns_critical() {
    let (rig, address) = (Rig::new(), free_address());
    let Some(_alertmanager) = start_alertmanager(&rig, &address) else { return };
    rig.open_baseline();
    let levels = "[alerts]\nstale_chain_after = '3s'\nstale_critical_after = '8s'\n";
    rig.configure_main(&format!("{levels}{}", entry(&address, "warning")));
    let _daemon = rig.start();
    rig.sandbox.node().inject(NodeFault::Refuse).unwrap();
    let all = ["warning firing", "warning resolved", "critical firing"];
    expect_passed_on(&rig, "stale_data", &all);
}
