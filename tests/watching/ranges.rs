//! Concentrated liquidity, as the price leaves its range and as it earns.

use hedgewatch_sandbox::{
    Account,
    coins::{CETUS, SUI},
    wallet,
};
use serde_json::Value;

use crate::harness::{Clocked, Daemon, Rig, assert_near, assert_says, find, on_both_databases};

on_both_databases!(a_range_is_left_and_entered_again);

const MAIN: [(&str, &str); 1] = [("position", "main")];
const ITS_SUI: [(&str, &str); 2] = [("position", "main"), ("token", "SUI")];

fn a_range_is_left_and_entered_again(rig: &Rig) {
    let (_, range) = rig.open_range();
    rig.configure_main("reward_rate = 0.5");
    let daemon = rig.start();
    assert_eq!(daemon.metrics().get("in_range_ratio", &MAIN), Some(1.0));
    assert_near(daemon.metrics().get("drift_ratio", &ITS_SUI), 0.0, 1e-4);

    rig.set_prices(&[(SUI, 0.95)]);
    let left = rig.expect_messages("out_of_range", &["firing"]);
    assert_eq!(left["severity"], "warning");
    assert_says(left["summary"].as_str().unwrap(), &["1 SUI is 0.95 USDC", "above the range"]);
    assert_out_of_sui(rig, &daemon, &range);
    daemon.stop();

    let daemon = rig.start();
    assert_out_of_sui(rig, &daemon, &range);
    assert_eq!(rig.messages().states("out_of_range"), ["firing"]);

    rig.scale_prices(1.0, 1.0);
    for alert in ["out_of_range", "hedge_drift"] {
        rig.expect_messages(alert, &["firing", "resolved"]);
    }
    daemon.settle();
    assert_eq!(rig.messages().states("out_of_range"), ["firing", "resolved"]);
    assert_near(daemon.metrics().get("hedge_ratio", &ITS_SUI), 0.6, 1e-4);
    daemon.stop();

    let csv = rig.run(&["history", "--csv"]).exits(0).stdout;
    let mut shares: Vec<_> = csv.lines().map(|row| row.rsplit(',').nth(2).unwrap()).collect();
    shares.dedup();
    assert_eq!(shares, ["in_range_share", "1", "0", "1"]);
}

/// At $0.95 the range holds only USDC, so the whole debt hedges nothing.
fn assert_out_of_sui(rig: &Rig, daemon: &Daemon, range: &str) {
    daemon.settle();
    let [_, usdc] = rig.sandbox.world().cetus_holding(range).unwrap().amounts;
    let debt = rig.sandbox.world().borrowed(&Account::main(&wallet(1)), SUI).unwrap();
    let drift = debt * 0.95 / (usdc / 2.0);

    let (position, metrics) = (daemon.position(), daemon.metrics());
    let sui = &position["tokens"][0];
    assert_eq!((&sui["in_pool"], &sui["hedge_ratio"]), (&0.0.into(), &Value::Null));
    assert_near(sui["drift"].clone(), drift, 1e-5);
    assert_near(metrics.get("drift_ratio", &ITS_SUI), drift, 1e-5);
    assert_eq!(metrics.get("hedge_ratio", &ITS_SUI), None);
    assert_eq!(metrics.get("in_range_ratio", &MAIN), Some(0.0));
    assert_eq!(metrics.get("alert_firing", &[("alert", "out_of_range")]), Some(1.0));
    let repay = find(&position["advice"], "action", "repay");
    assert_eq!(repay["symbol"], "SUI");
    assert_near(repay["amount"].clone(), debt, 0.01 * debt);
}

#[test]
fn what_a_range_earns_is_known_after_a_day() {
    let rig = Rig::new();
    let mut clocked = Clocked::new(&rig, "2027-01-05T12:00:00Z");
    let (pool, range) = rig.open_range();
    rig.sandbox.world().set_cetus_emission(&pool, CETUS, 5000.0).unwrap();
    rig.configure("");
    clocked.start();

    rig.sandbox.world().earn_cetus_fees(&pool, [60.0, 40.0]).unwrap();
    clocked.go_to("2027-01-06T11:00:00Z");
    assert_eq!(clocked.position()["reward_rate"], Value::Null);

    clocked.go_to("2027-01-06T12:00:00Z");
    let earned = rig.sandbox.world().cetus_holding(&range).unwrap();
    let yearly = |usd: f64| usd * 365.0 / 10_000.0;
    let fees = yearly(earned.fees[0] * 0.674_442_7 + earned.fees[1]);
    let rewards = yearly(earned.rewards[0].1 * 0.02);
    assert!(fees > 0.1 && rewards > 0.1, "{fees} and {rewards}");
    let position = clocked.position();
    assert_near(position["rewards"]["fee_rate"].clone(), fees, 1e-4);
    assert_near(position["rewards"]["farm_rate"].clone(), rewards, 1e-4);
    assert_near(position["reward_rate"].clone(), fees + rewards, 1e-4);
    clocked.stop();
}
