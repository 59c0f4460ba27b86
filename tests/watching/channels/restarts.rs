//! Whoever was told that a channel or the database fails also hears the end of it.

use hedgewatch_sandbox::Reply;

use super::{endanger, entry, sent};
use crate::harness::{Daemon, Database, Rig, assert_says, on_both_databases, wait_until};

on_both_databases!(a_failing_channel_is_resolved_once_it_delivers);

/// A daemon that has told the default webhook that `phone` is failing.
fn with_failing_phone(rig: &Rig) -> Daemon {
    endanger(rig, &rig.open_baseline());
    let phone = entry(rig, "phone", "webhook", "critical");
    rig.configure_main(&format!("[[notify]]\n{}{phone}", rig.webhook_keys()));
    rig.sandbox.receiver().reply("/phone/", Reply::status(401));
    let daemon = rig.start();
    rig.expect_messages("delivery_failing", &["firing"]);
    daemon
}

fn a_failing_channel_is_resolved_once_it_delivers(rig: &Rig) {
    with_failing_phone(rig).stop();

    let attempts = sent(rig, "phone").len();
    let daemon = rig.start();
    wait_until("another attempt", || sent(rig, "phone").len() > attempts);
    daemon.pass_cycles(2);
    assert_eq!(daemon.metrics().get("channel_up", &[("channel", "phone")]), Some(0.0));
    daemon.stop();
    rig.expect_messages("delivery_failing", &["firing"]);

    rig.sandbox.receiver().heal().unwrap();
    let daemon = rig.start();
    let told = rig.expect_messages("delivery_failing", &["firing", "resolved"]);
    assert_eq!(told["summary"], "The phone channel delivers again.");
    daemon.stop();

    rig.start().settle();
    rig.expect_messages("delivery_failing", &["firing", "resolved"]);
}

#[test]
fn a_failing_channel_that_is_taken_out_is_resolved() {
    let rig = Rig::new();
    with_failing_phone(&rig).stop();
    rig.configure_main("");
    let _daemon = rig.start();
    let told = rig.expect_messages("delivery_failing", &["firing", "resolved"]);
    assert_says(told["summary"].as_str().unwrap(), &["phone channel is no longer configured"]);
}

#[test]
fn a_second_daemon_does_not_resolve_the_firsts_alert() {
    let Some(rig) = Database::postgres().map(Rig::on) else { return };
    let _first = with_failing_phone(&rig);
    wait_until("the message to be struck off", || {
        rig.database.count("outbox WHERE body LIKE '%delivery_failing%'") == 0
    });
    rig.start().settle();
    rig.expect_messages("delivery_failing", &["firing"]);
}

#[test]
fn an_outage_that_was_stored_but_not_resolved_is_resolved() {
    let rig = Rig::new();
    rig.open_baseline();
    rig.start().stop();
    // As left by a daemon that died between the database's return and its next cycle.
    rig.database.execute(
        r#"INSERT INTO alerts VALUES (1000, 'a', '', '{"id":"a","alert":"database_down",
           "state":"firing","severity":"warning","summary":"It failed.","advice":[],
           "at":"1970-01-01T00:00:01Z","reminder":false}')"#,
    );
    rig.start().settle();
    assert_eq!(rig.messages().states("database_down"), ["resolved"]);
}
