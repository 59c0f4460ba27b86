//! What each service is sent.

use hedgewatch_sandbox::wallet;
use serde_json::{Value, json};

use super::{KINDS, delivered, endanger, every_kind, rescue, sent};
use crate::harness::{Rig, assert_says};

/// The text after its first line. 0.85 / 0.75 leaves prices 13.3% to rise.
#[track_caller]
fn assert_gives_room_then_steps(text: &str) {
    let lines: Vec<_> = text.lines().collect();
    assert_eq!(
        lines[0],
        "LTV is 75%, 10pp from liquidation at 85%. Prices can rise 13.3% before liquidation."
    );
    assert!(lines[1].starts_with("To do") && text.contains(" USDC of collateral"), "{text}");
}

/// Checks a chat's text, and gives the rest of the body.
#[track_caller]
fn beside_text(mut body: Value, key: &str) -> Value {
    let text = body.as_object_mut().unwrap().remove(key).unwrap();
    let (title, rest) = text.as_str().unwrap().split_once('\n').unwrap();
    assert_eq!(title, "🚨 main: close to liquidation");
    assert_gives_room_then_steps(rest);
    body
}

#[test]
fn an_alert_and_its_end_reach_every_service_in_its_own_form() {
    let rig = Rig::new();
    let position = rig.open_baseline();
    rig.configure_main(&every_kind(&rig, "critical"));
    let _daemon = rig.start();
    endanger(&rig, &position);
    let requests = KINDS.map(|kind| delivered(&rig, kind, &[]));
    for request in &requests {
        assert_eq!(request.method, "POST");
        assert_eq!(request.header("content-type"), Some("application/json"));
    }
    let [webhook, telegram, discord, slack, ntfy, alertmanager] = requests;

    assert_eq!(webhook.header("authorization"), Some("Bearer planted-webhook"));
    let fields = ["alert", "state", "severity", "position"].map(|key| webhook.json()[key].take());
    assert_eq!(fields, ["liquidation_near", "firing", "critical", "main"]);

    assert_eq!(telegram.path, "/telegram/bot42:planted-bot/sendMessage");
    assert_eq!(
        beside_text(telegram.json(), "text"),
        json!({"chat_id": 7, "entities": [], "link_preview_options": {"is_disabled": true}})
    );

    assert_eq!(discord.path, "/discord/api/webhooks/1/planted-discord");
    assert_eq!(json!(discord.query), json!({"thread_id": "9", "wait": "true"}));
    assert_eq!(
        beside_text(discord.json(), "content"),
        json!({"allowed_mentions": {"parse": []}, "flags": 4})
    );

    assert_eq!(slack.path, "/slack/services/T1/B1/planted-slack");
    assert_eq!(
        beside_text(slack.json(), "text"),
        json!({"mrkdwn": false, "parse": "none", "unfurl_links": false, "unfurl_media": false})
    );

    assert_eq!(
        (&*ntfy.path, ntfy.header("authorization")),
        ("/ntfy/", Some("Bearer planted-ntfy"))
    );
    let mut body = ntfy.json();
    assert_gives_room_then_steps(body["message"].take().as_str().unwrap());
    let title = "🚨 main: close to liquidation";
    assert_eq!(
        body,
        json!({"topic": "planted-topic", "title": title, "priority": 5, "message": null})
    );

    assert_eq!(alertmanager.path, "/alertmanager/api/v2/alerts");
    let alert = alertmanager.json()[0].take();
    let labels = json!({
        "alertname": "liquidation_near", "job": "hedgewatch", "severity": "critical",
        "position": "main", "wallet": wallet(1),
    });
    assert_eq!((&alert["labels"], &alert["annotations"]["summary"]), (&labels, &json!(title)));
    assert_gives_room_then_steps(alert["annotations"]["description"].as_str().unwrap());

    rescue(&rig, &position);
    for kind in KINDS {
        delivered(&rig, kind, &["resolved", "LTV is 30%"]);
    }
    // The warnings that fired too are below these channels' severity.
    for kind in ["webhook", "telegram", "discord", "slack", "ntfy"] {
        assert_eq!(sent(&rig, kind).len(), 2, "{kind}");
    }
}

#[test]
fn check_sends_a_test_through_each_only_when_asked() {
    let rig = Rig::new();
    rig.open_baseline();
    rig.configure_main(&every_kind(&rig, "warning"));
    rig.run(&["check"]).exits(0);
    assert!(rig.sandbox.receiver().requests().is_empty());

    let report = rig.run(&["check", "--notify"]).exits(0).stdout;
    for kind in KINDS {
        assert_says(&report, &[&format!("ok {kind} the test message was accepted")]);
        let [request] = &sent(&rig, kind)[..] else { panic!("{kind} was not sent one request") };
        assert!(request.body.contains("This is a test."), "{}", request.body);
    }
}
