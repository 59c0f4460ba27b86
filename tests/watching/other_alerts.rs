//! The alerts and notices beside the 15pp rule, and muting and repeating.

use hedgewatch_sandbox::{
    Setting,
    coins::{SUI, USDC},
    markets::MAIN,
};

use crate::harness::{Rig, assert_says, wait_until};

#[test]
fn a_pause_and_a_changed_threshold_are_told() {
    let rig = Rig::new();
    rig.open_baseline();
    rig.configure_main("");
    let _daemon = rig.start();
    rig.sandbox.world().set_paused(MAIN, true).unwrap();
    rig.expect_messages("market_paused", &["firing"]);
    rig.sandbox.world().set_paused(MAIN, false).unwrap();
    rig.expect_messages("market_paused", &["firing", "resolved"]);

    rig.sandbox.world().set_reserve(MAIN, USDC, Setting::Threshold(0.7)).unwrap();
    let notice = rig.expect_messages("terms_changed", &["notice"]);
    assert_says(notice["summary"].as_str().unwrap(), &["USDC", "85%", "70%"]);
}

#[test]
fn a_surge_fires_at_a_fifth_and_clears_under_15_per_cent() {
    let rig = Rig::new();
    rig.open_baseline();
    rig.configure_main("");
    let daemon = rig.start();
    let steps: [(f64, &[&str]); 4] =
        [(1.19, &[]), (1.21, &["firing"]), (1.16, &["firing"]), (1.14, &["firing", "resolved"])];
    for (factor, sent) in steps {
        rig.scale_prices(factor, factor);
        daemon.settle();
        rig.expect_messages("price_surge", sent);
    }
}

#[test]
fn an_old_oracle_price_does_not_hide_a_liquidation() {
    let rig = Rig::new();
    rig.open_baseline();
    rig.age_oracle();
    rig.configure_main("");
    let daemon = rig.start();
    // The debt becomes 5 × $3,000 + $3,000, an LTV of 0.9.
    rig.sandbox.world().set_market_price(SUI, 5.0 * 0.674_442_7).unwrap();
    rig.expect_messages("liquidatable", &["firing"]);
    let position = daemon.position();
    crate::harness::assert_near(position["health_factor"].clone(), 0.85 / 0.9, 1e-4);
    crate::harness::assert_near(position["health_factor_on_chain"].clone(), 0.85 / 0.3, 1e-4);
}

#[test]
fn a_muted_alert_is_silent_and_a_critical_one_repeats() {
    let rig = Rig::new();
    let position = rig.open_baseline();
    rig.set_hedge(&position, 1.5);
    rig.configure_main("mute = ['hedge_drift']\n[alerts]\nrepeat_critical = '2s'");
    let _daemon = rig.start();
    wait_until("two reminders", || rig.messages().about("liquidation_near").len() >= 3);
    let messages = rig.messages();
    assert_eq!(messages.about("liquidation_near")[1]["reminder"], true);
    assert_eq!(messages.states("ltv_drift"), ["firing"]);
    assert!(messages.about("hedge_drift").is_empty());
}
