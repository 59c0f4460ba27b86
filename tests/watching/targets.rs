//! Automatic targets: adopted once, kept through prices and restarts, and shared with `status`.

use hedgewatch_sandbox::{
    Preset,
    coins::{CETUS, SUI},
};

use crate::harness::{Rig, assert_near, assert_says, on_both_databases};

on_both_databases!(status_gives_the_daemons_target);

fn status_gives_the_daemons_target(rig: &Rig) {
    rig.open_baseline();
    let fresh = rig.status()["positions"][0]["target"].take();
    let daemon = rig.start();
    let target = daemon.position()["target"].take();
    let hedge = target["hedge_ratio"].as_f64().unwrap();
    // The paper finds 0.60 to 0.65 with liquidation at 0.8; the sandbox's lender allows 0.85.
    assert!((0.55..=0.72).contains(&hedge), "{hedge}");
    assert_eq!(fresh["hedge_ratio"], hedge);
    assert_near(target["ltv"].clone(), hedge / 2.0, 1e-5);

    // Adopted now, the targets would be others.
    rig.scale_prices(1.4, 1.4);
    daemon.settle();
    assert_eq!(daemon.position()["target"], target);
    assert_eq!(rig.status()["positions"][0]["target"], target);
    daemon.stop();
    assert_eq!(rig.start().position()["target"], target);
    rig.expect_messages("target_changed", &[]);
}

#[test]
fn a_recalibration_moves_the_target_and_the_user_is_told() {
    let rig = Rig::new();
    rig.open_baseline();
    let hedge = |daemon: &crate::harness::Daemon| {
        daemon.position()["target"]["hedge_ratio"].as_f64().unwrap()
    };
    let daemon = rig.start();
    let calm = hedge(&daemon);
    daemon.stop();

    rig.sandbox.world().make_up_history(0, &[(SUI, 1.8), (CETUS, 2.0)], &[0.72]).unwrap();
    let daemon = rig.start();
    rig.expect_messages("target_changed", &["notice"]);
    assert!(hedge(&daemon) <= calm - 0.05);
    daemon.stop();
    assert_eq!(rig.database.count("calibrations"), 2);
}

#[test]
fn ended_rewards_raise_not_viable_and_leave_the_target() {
    let rig = Rig::new();
    let position = rig.open_baseline();
    let daemon = rig.start();
    let target = daemon.position()["target"].take();

    rig.sandbox.world().end_emissions(&position.vault).unwrap();
    let message = rig.expect_messages("not_viable", &["firing"]);
    assert_eq!(message["severity"], "info");
    assert_says(message["summary"].as_str().unwrap(), &["Keep the hedge"]);
    assert_eq!(daemon.position()["target"], target);

    rig.sandbox.world().set_reward_rate(&position.vault, SUI, 0.54).unwrap();
    rig.expect_messages("not_viable", &["firing", "resolved"]);
}

#[test]
fn a_position_that_is_not_viable_at_first_sight_aims_at_the_papers_hedge() {
    let rig = Rig::new();
    rig.sandbox.world().open(&Preset::new(SUI, CETUS).reward_rate(0.0)).unwrap();
    let position = rig.status()["positions"][0].take();
    assert_eq!(position["target"]["hedge_ratio"], 0.6);
    assert_eq!(position["alerts"][0]["name"], "not_viable");
}
