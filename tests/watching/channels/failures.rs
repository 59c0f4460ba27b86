//! Services that throttle, refuse, fail or hang.

use std::time::Duration;

use hedgewatch_sandbox::Reply;
use serde_json::json;

use super::{delivered, endanger, entry, every_kind, rescue, sent};
use crate::harness::{Rig, assert_says, wait_until};

#[test]
fn each_service_gets_the_wait_that_it_asks_for() {
    let rig = Rig::new();
    let position = rig.open_baseline();
    rig.configure_main(&every_kind(&rig, "critical"));
    let throttled = || Reply::status(429);
    let asked = [
        (
            "telegram",
            3.0,
            throttled().json(&json!({"ok": false, "parameters": {"retry_after": 3}})),
        ),
        ("discord", 2.5, throttled().json(&json!({"retry_after": 2.5, "global": false}))),
        ("slack", 3.0, throttled().header("retry-after", "3").body("rate_limited")),
        ("ntfy", 5.0, throttled().json(&json!({"code": 42_901, "http": 429}))),
        ("webhook", 3.0, Reply::status(503).header("retry-after", "3")),
        ("alertmanager", 3.0, throttled().header("retry-after", "3")),
    ];
    for (kind, _, reply) in &asked {
        rig.sandbox.receiver().reply_once(&format!("/{kind}/"), reply.clone());
    }
    let daemon = rig.start();
    endanger(&rig, &position);
    for (kind, seconds, _) in asked {
        let retried = delivered(&rig, kind, &["liquidation_near"]);
        let waited = retried.arrived - sent(&rig, kind)[0].arrived;
        assert!(waited >= Duration::from_secs_f64(seconds), "{kind} waited {waited:?}");
    }
    assert!(!daemon.stop().contains("delivery_failing"));
}

#[test]
fn a_burst_goes_at_each_services_pace() {
    let rig = Rig::new();
    endanger(&rig, &rig.open_baseline());
    let group = entry(&rig, "group", "telegram", "warning").replace("chat_id = 7", "chat_id = -7");
    rig.configure_main(&(every_kind(&rig, "warning") + &group));
    let used_up = Reply::status(200).header("x-ratelimit-remaining", "0");
    rig.sandbox.receiver().reply("/discord/", used_up.header("x-ratelimit-reset-after", "1.5"));
    let _daemon = rig.start();
    for (name, seconds) in [("telegram", 1.0), ("slack", 1.0), ("discord", 1.5), ("group", 3.0)] {
        wait_until("a second message", || sent(&rig, name).len() >= 2);
        let requests = sent(&rig, name);
        let gap = requests[1].arrived - requests[0].arrived;
        assert!(gap >= Duration::from_secs_f64(seconds), "{name} paused {gap:?}");
    }
}

/// Each service's way of failing for good, and the remedy that the user is given.
fn lasting_faults() -> Vec<(&'static str, Reply, &'static str)> {
    let status = Reply::status;
    let telegram = |code, description| {
        status(code).json(&json!({"ok": false, "error_code": code, "description": description}))
    };
    vec![
        ("telegram", telegram(401, "Unauthorized"), "check `token`"),
        ("telegram", telegram(400, "Bad Request: chat not found"), "check `chat_id`"),
        ("telegram", telegram(403, "Forbidden: bot was blocked by the user"), "bot is blocked"),
        ("discord", status(404).json(&json!({"code": 10_015})), "the webhook is gone"),
        ("discord", status(400).json(&json!({"code": 220_001})), "?thread_id="),
        ("discord", status(200).body("<!DOCTYPE html>"), "a web page"),
        ("slack", status(410).body("channel_is_archived"), "is archived"),
        ("slack", status(403).body("action_prohibited"), "does not let this webhook post"),
        ("slack", status(404).body("no_service"), "check `url`"),
        ("ntfy", status(403).json(&json!({"code": 40_301})), "write access"),
        ("ntfy", status(400).json(&json!({"code": 40_010})), "another topic"),
        ("ntfy", status(429).json(&json!({"code": 42_908})), "quota"),
        ("alertmanager", status(404), "Alertmanager's own page"),
        ("webhook", status(301).header("location", "/elsewhere"), "give the final URL"),
    ]
}

#[test]
fn a_channel_that_fails_for_good_is_reported_on_the_others_and_in_the_metrics() {
    let rig = Rig::new();
    let position = rig.open_baseline();
    let mut toml = entry(&rig, "sound", "webhook", "critical");
    for (number, (kind, reply, _)) in lasting_faults().into_iter().enumerate() {
        toml += &entry(&rig, &format!("c{number}"), kind, "critical");
        rig.sandbox.receiver().reply(&format!("/c{number}/"), reply);
    }
    rig.configure_main(&toml);
    let report = rig.run(&["check", "--notify"]).exits(1).stdout;
    rig.sandbox.receiver().take_requests();

    let daemon = rig.start();
    endanger(&rig, &position);
    for (number, (.., remedy)) in lasting_faults().into_iter().enumerate() {
        let name = format!("c{number}");
        assert_says(&report, &[&format!("FAILED {name} it answered"), remedy]);
        delivered(&rig, "sound", &[&format!("The {name} channel is failing"), remedy]);
        assert_eq!(daemon.metrics().get("channel_up", &[("channel", &name)]), Some(0.0));
    }
    assert_eq!(daemon.metrics().get("channel_up", &[("channel", "sound")]), Some(1.0));

    // Nothing was lost meanwhile. Only the Discord webhook that is gone is never tried again.
    rig.sandbox.receiver().heal().unwrap();
    delivered(&rig, "c0", &["close to liquidation"]);
    delivered(&rig, "sound", &["resolved", "The c0 channel delivers again."]);
    assert_eq!(sent(&rig, "c3").len(), 1);
}

#[test]
fn a_telegram_group_is_followed_to_its_new_id() {
    let rig = Rig::new();
    endanger(&rig, &rig.open_baseline());
    rig.configure_main(&entry(&rig, "group", "telegram", "critical"));
    let moved = json!({"ok": false, "parameters": {"migrate_to_chat_id": -1_001_234_567_890_i64}});
    rig.sandbox.receiver().reply_once("/group/", Reply::status(400).json(&moved));
    let daemon = rig.start();
    assert_eq!(delivered(&rig, "group", &[]).json()["chat_id"], -1_001_234_567_890_i64);
    daemon.wait_for_log("set `chat_id` to -1001234567890");
}

#[test]
fn a_receiver_that_hangs_or_fails_holds_up_no_other() {
    let rig = Rig::new();
    let position = rig.open_baseline();
    let names = ["hanging", "failing", "sound"];
    rig.configure_main(&names.map(|name| entry(&rig, name, "webhook", "critical")).concat());
    rig.sandbox.receiver().reply("/hanging/", Reply::hang());
    rig.sandbox.receiver().reply("/failing/", Reply::status(500));
    let daemon = rig.start();

    endanger(&rig, &position);
    delivered(&rig, "sound", &["firing"]);
    rescue(&rig, &position);
    delivered(&rig, "sound", &["resolved"]);
    // Both arrived while the first request to the other was still open.
    let failures = daemon.metrics().get("delivery_failures_total", &[("channel", "hanging")]);
    assert_eq!((failures, sent(&rig, "hanging").len()), (Some(0.0), 1));

    rig.sandbox.receiver().heal().unwrap();
    let ids = |name| {
        let mut ids: Vec<_> = sent(&rig, name).iter().map(|it| it.json()["id"].take()).collect();
        ids.dedup();
        ids
    };
    for name in ["hanging", "failing"] {
        delivered(&rig, name, &["firing"]);
        delivered(&rig, name, &["resolved"]);
        assert_eq!(ids(name), ids("sound"), "{name}");
    }
}
