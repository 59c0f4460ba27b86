//! Delivery, on every kind of channel.

mod alertmanager;
mod failures;
mod names;
mod outbox;
mod restarts;
mod secrets;
mod wire;

use hedgewatch_sandbox::{Position, Request, coins::USDC};

use crate::harness::{Rig, wait_for};

const KINDS: [&str; 6] = ["webhook", "telegram", "discord", "slack", "ntfy", "alertmanager"];

/// A `[[notify]]` entry. Its requests go to paths that start with `/name/`.
fn entry(rig: &Rig, name: &str, kind: &str, min_severity: &str) -> String {
    let (path, keys) = match kind {
        "telegram" => ("", "token = '42:planted-bot'\nchat_id = 7\n"),
        "discord" => ("api/webhooks/1/planted-discord?thread_id=9", ""),
        "slack" => ("services/T1/B1/planted-slack", ""),
        "ntfy" => ("planted-topic", "token = 'planted-ntfy'\n"),
        "alertmanager" => ("", "token = 'planted-alertmanager'\nresend_every = '1s'\n"),
        _ => ("planted-path?key=planted-query", "token = 'planted-webhook'\n"),
    };
    let url = rig.sandbox.receiver().url(&format!("/{name}/{path}"));
    format!(
        "[[notify]]\nname = '{name}'\nkind = '{kind}'\nurl = '{url}'\n\
         min_severity = '{min_severity}'\n{keys}"
    )
}

/// One entry of each kind, named after it.
fn every_kind(rig: &Rig, min_severity: &str) -> String {
    KINDS.map(|kind| entry(rig, kind, kind, min_severity)).concat()
}

/// Leaves $8,000 against the baseline's debt of $6,000. An LTV of 0.75 is 10pp from liquidation,
/// and `liquidation_near` is then the only critical alert.
fn endanger(rig: &Rig, position: &Position) {
    rig.sandbox.world().withdraw(&position.account, USDC, 12_000.0).unwrap();
}

fn rescue(rig: &Rig, position: &Position) {
    rig.sandbox.world().supply(&position.account, USDC, 12_000.0).unwrap();
}

/// What the channel of this name has sent, accepted or not.
fn sent(rig: &Rig, name: &str) -> Vec<Request> {
    let (mut requests, prefix) = (rig.sandbox.receiver().requests(), format!("/{name}/"));
    requests.retain(|request| request.path.starts_with(&prefix));
    requests
}

/// Waits for the first accepted request of that channel that has all these phrases.
#[track_caller]
fn delivered(rig: &Rig, name: &str, phrases: &[&str]) -> Request {
    let has_all = |request: &Request| phrases.iter().all(|it| request.body.contains(it));
    wait_for(&format!("{phrases:?} on {name}"), || {
        sent(rig, name).into_iter().find(|request| request.status == Some(200) && has_all(request))
    })
}
