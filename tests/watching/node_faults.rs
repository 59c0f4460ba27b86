//! A failing node raises `stale_data`, and resolves nothing.

use std::time::Duration;

use hedgewatch_sandbox::{Method, NodeFault, Position, coins::CETUS, markets::MAIN};

use crate::harness::{Daemon, Rig, assert_says, wait_until};

const BOTH: &[&str] = &["hedge_drift", "ltv_drift"];

/// `unknown` is the alerts that depend on what the fault takes away.
#[track_caller]
fn survives(fault: impl FnOnce(&Rig, &Position) -> NodeFault, cause: &str, unknown: &[&str]) {
    let rig = Rig::new();
    let position = rig.open_baseline();
    rig.set_hedge(&position, 1.0);
    let fault = fault(&rig, &position);
    let timeout = if fault == NodeFault::Hang { "3s" } else { "30s" };
    rig.configure_main(&format!(
        "[alerts]\nstale_chain_after = '5s'\n[sui]\ntimeout = '{timeout}'"
    ));
    let daemon = rig.start();
    rig.expect_messages("ltv_drift", &["firing"]);

    rig.sandbox.node().inject(fault).unwrap();
    let stale = rig.expect_messages("stale_data", &["firing"]);
    assert_says(stale["summary"].as_str().unwrap(), &[cause]);
    assert_eq!(daemon.get("/readyz").status, 503);
    assert_eq!(daemon.metrics().get("hedge_ratio", &[]), None);
    rig.messages().assert_nothing_ended();

    // Not even good news is taken from such a node.
    rig.set_hedge(&position, 0.6);
    daemon.settle();
    for alert in unknown {
        rig.expect_messages(alert, &["firing"]);
    }

    rig.sandbox.node().heal().unwrap();
    for alert in BOTH.iter().chain(&["stale_data"]) {
        rig.expect_messages(alert, &["firing", "resolved"]);
    }
    rig.expect_messages("position_closed", &[]);
}

#[test]
fn it_hangs() {
    survives(|_, _| NodeFault::Hang, "did not answer", BOTH);
}

#[test]
fn it_refuses() {
    survives(|_, _| NodeFault::Refuse, "cannot be reached", BOTH);
}

#[test]
fn its_fault_is_logged_once() {
    let rig = Rig::new();
    rig.open_baseline();
    let daemon = rig.start();
    rig.sandbox.node().inject(NodeFault::Refuse).unwrap();
    daemon.pass_cycles(2);
    let log = daemon.stop();
    assert_eq!(log.matches("the Sui node").count(), 1, "{log}");
    assert_says(&log, &["WARN the chain cannot be read"]);
}

#[test]
fn it_answers_429_with_html() {
    survives(|_, _| NodeFault::TooManyRequests, "429", BOTH);
}

#[test]
fn it_serves_old_checkpoints() {
    survives(|_, _| NodeFault::OldCheckpoints(Duration::from_mins(20)), "stale data", BOTH);
}

#[test]
fn its_clock_stands_still() {
    survives(|_, _| NodeFault::Stalled, "stale data", BOTH);
}

#[test]
fn its_clock_goes_backwards() {
    survives(|_, _| NodeFault::FallingCheckpoints, "use another node", BOTH);
}

#[test]
fn it_moves_to_another_chain() {
    survives(|_, _| NodeFault::WrongChain, "wrong chain", BOTH);
}

#[test]
fn it_fails_every_batch() {
    survives(|_, _| NodeFault::FailingMethod(Method::BatchGetObjects), "Unavailable", BOTH);
}

#[test]
fn it_drops_the_pools_json() {
    survives(|_, it| NodeFault::NoJson(it.pool.clone()), "pool", &["hedge_drift"]);
}

#[test]
fn it_drops_the_markets_json() {
    survives(|_, _| NodeFault::NoJson(MAIN.to_owned()), "NAVI", BOTH);
}

#[test]
fn it_fails_the_stake_in_a_batch() {
    survives(|_, it| NodeFault::FailingObject(it.stake.clone()), "stake", &["hedge_drift"]);
}

#[test]
fn it_fails_a_reserve_in_a_batch() {
    let reserve = |rig: &Rig| rig.sandbox.world().reserve_id(MAIN, CETUS).unwrap();
    survives(|rig, _| NodeFault::FailingObject(reserve(rig)), "NAVI", BOTH);
}

#[test]
fn blindness_from_the_start_is_loud_and_turns_critical() {
    let rig = Rig::new();
    rig.open_baseline();
    rig.sandbox.node().inject(NodeFault::Refuse).unwrap();
    rig.configure("[alerts]\nstale_chain_after = '3s'\nstale_critical_after = '8s'");
    let daemon = rig.spawn();
    wait_until("a critical alert", || {
        rig.messages().about("stale_data").iter().any(|it| it["severity"] == "critical")
    });

    rig.sandbox.node().heal().unwrap();
    daemon.wait_until_ready();
    daemon.settle();
    assert_eq!(rig.messages().states("stale_data").last().unwrap(), "resolved");
    assert_eq!(daemon.position()["name"], "SUI-CETUS");
}

#[test]
fn the_next_node_stands_in_unnoticed_and_the_first_returns() {
    let rig = Rig::new();
    let position = rig.open_baseline();
    rig.configure_main("");
    let (first, second) = (rig.sandbox.node(), rig.sandbox.add_node().unwrap());
    let arguments = ["run", "--sui-url", &first.url(), "--sui-url", &second.url()];
    let daemon = Daemon::spawn(&mut rig.command(&arguments));
    daemon.wait_until_ready();
    assert_eq!(second.total_calls(), 0);

    first.inject(NodeFault::OldCheckpoints(Duration::from_mins(20))).unwrap();
    rig.set_hedge(&position, 0.4);
    rig.expect_messages("hedge_drift", &["firing"]);
    assert!(second.total_calls() > 0);
    assert_eq!(daemon.get("/readyz").status, 200);

    first.heal().unwrap();
    wait_until("the first node to be preferred again", || {
        second.reset_calls();
        daemon.pass_cycles(1);
        second.total_calls() == 0
    });
    assert_eq!(rig.messages().headlines(), ["hedge_drift firing"]);
}
