//! The rules, from the chain to Alertmanager's receiver. Their finer points are in
//! `config/prometheus/rules.test.yml`.

use hedgewatch_sandbox::{NodeFault, Reply, coins::USDC};

use super::stack::Stack;
use crate::harness::{Rig, wait_until};

const FIFTEEN_POINTS: [&str; 3] =
    ["HedgewatchHedgeDrift", "HedgewatchLtvDrift", "HedgewatchLiquidationNear"];

#[test]
fn alerts_reach_alertmanager_and_outlast_a_blind_or_dead_daemon() {
    let rig = Rig::new();
    let position = rig.open_baseline();
    let Some(stack) = Stack::start(&rig, "[alerts]\nstale_chain_after = '3s'\n") else { return };
    let daemon = stack.start_daemon();
    let quiet = r#"hedgewatch_alert_firing{alert="liquidation_near"} == 0"#;
    wait_until("a scrape", || !stack.prometheus.query(quiet).is_empty());
    assert!(FIFTEEN_POINTS.iter().all(|alert| !stack.told().contains_key(*alert)));

    // A hedge of 0.8 is 20pp off. $8,000 against $10,000 is 5pp from liquidation.
    rig.sandbox.receiver().reply("/hook", Reply::status(404));
    rig.set_hedge(&position, 0.8);
    rig.sandbox.world().withdraw(&position.account, USDC, 10_000.0).unwrap();
    stack.wait_until_told(&FIFTEEN_POINTS, "firing");
    stack.wait_until_told(&["HedgewatchDeliveryFailing"], "firing");

    rig.sandbox.node().inject(NodeFault::Refuse).unwrap();
    stack.wait_until_told(&["HedgewatchStaleData"], "firing");
    drop(daemon);
    stack.wait_until_told(&["HedgewatchDown"], "firing");
    // The rules have then been evaluated several times with nothing to go on.
    let recent = "last_over_time(hedgewatch_alert_firing[4s])";
    wait_until("the samples to age", || stack.prometheus.query(recent).is_empty());
    for alert in FIFTEEN_POINTS.iter().chain(&["HedgewatchStaleData", "HedgewatchDeliveryFailing"])
    {
        let firing = format!(r#"ALERTS{{alertname="{alert}", alertstate="firing"}}"#);
        assert_eq!(stack.prometheus.query(&firing).len(), 1, "{alert}");
    }

    rig.sandbox.node().heal().unwrap();
    rig.sandbox.world().supply(&position.account, USDC, 10_000.0).unwrap();
    rig.set_hedge(&position, 0.6);
    let _daemon = stack.start_daemon();
    stack.wait_until_told(&FIFTEEN_POINTS, "resolved");
    stack.wait_until_told(&["HedgewatchStaleData", "HedgewatchDown"], "resolved");
    for alert in FIFTEEN_POINTS {
        assert_eq!(stack.told()[alert], ["firing", "resolved"], "{alert}");
    }
    let restarts = stack.prometheus.query("changes(hedgewatch_start_timestamp_seconds[1h])");
    assert_eq!(restarts[0]["value"][1], "1");
}
