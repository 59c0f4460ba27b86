//! What waits for a channel outlives the daemon.

use std::time::Duration;

use hedgewatch_sandbox::{Reply, Request};

use super::{delivered, endanger, entry, rescue, sent};
use crate::harness::{Rig, assert_says, on_both_databases, wait_until};

on_both_databases!(a_retry_time_outlives_a_crash, the_present_comes_first_after_a_long_outage);

fn a_retry_time_outlives_a_crash(rig: &Rig) {
    endanger(rig, &rig.open_baseline());
    rig.configure_main(&entry(rig, "phone", "webhook", "critical"));
    rig.sandbox.receiver().reply_once("/phone/", Reply::status(429).header("retry-after", "7"));
    let daemon = rig.spawn();
    wait_until("the retry to be stored", || rig.database.count("outbox WHERE attempts = 1") == 1);
    drop(daemon);

    let _daemon = rig.spawn();
    let (retried, first) = (delivered(rig, "phone", &[]), sent(rig, "phone").remove(0));
    assert_eq!(retried.json(), first.json());
    // The time is stored to the millisecond.
    assert!(retried.arrived - first.arrived >= Duration::from_millis(6999));
    wait_until("the row to go", || rig.database.count("outbox") == 0);
}

fn the_present_comes_first_after_a_long_outage(rig: &Rig) {
    let position = rig.open_baseline();
    let channel = entry(rig, "phone", "webhook", "critical");
    rig.configure_main(&format!("[alerts]\nrepeat_critical = '1s'\n{channel}"));
    rig.sandbox.receiver().reply("/phone/", Reply::status(401));
    let daemon = rig.start();
    endanger(rig, &position);
    wait_until("reminders", || daemon.log().matches("liquidation_near firing").count() >= 4);
    rescue(rig, &position);
    daemon.wait_for_log("liquidation_near resolved");
    daemon.stop();

    // The queue goes by the microsecond of posting. This makes it three hours old.
    rig.database.execute("UPDATE outbox SET sequence = sequence - 10800000000");
    rig.sandbox.receiver().heal().unwrap();
    rig.sandbox.receiver().take_requests();
    rig.start().settle();

    let bodies: Vec<_> = sent(rig, "phone").iter().map(Request::json).collect();
    let states: Vec<_> = bodies.iter().map(|body| &body["state"]).collect();
    assert_eq!(states, ["notice", "firing", "resolved"]);
    assert_says(
        bodies[0]["summary"].as_str().unwrap(),
        &[
            "Right now, no critical alert is firing.",
            "2 older messages follow, up to 3 hours late.",
        ],
    );
}
