//! `status`: its figures, its screen and its exit statuses.

use hedgewatch_sandbox::{
    NodeFault, Setting,
    coins::{CETUS, SUI, USDC},
    markets::MAIN,
    wallet,
};
use serde_json::json;

use crate::harness::{Rig, assert_near, assert_says, each};

#[test]
fn the_baseline_has_every_documented_figure() {
    let rig = Rig::new();
    rig.open_baseline();
    rig.configure_main("");
    let status = rig.status();
    assert_eq!(status["not_watched"], json!([]));
    let position = &status["positions"][0];

    assert_eq!((&position["name"], &position["wallet"]), (&json!("main"), &json!(wallet(1))));
    assert!(position["observed_at"].as_str().unwrap().ends_with('Z'));
    assert_eq!(each(&position["tokens"], "symbol"), ["SUI", "CETUS"]);
    assert_eq!(each(&position["tokens"], "coin_type"), [SUI, CETUS]);
    assert_eq!((&position["alerts"], &position["advice"]), (&json!([]), &json!([])));
    for (path, expected) in [
        ("/tokens/1/price_usd", 0.02),
        ("/tokens/1/in_pool", 250_000.0),
        ("/tokens/1/borrowed", 150_000.0),
        ("/tokens/1/supplied", 0.0),
        ("/tokens/1/hedge_ratio", 0.6),
        ("/tokens/1/drift", 0.0),
        ("/lp_value_usd", 10_000.0),
        ("/collateral_usd", 20_000.0),
        ("/debt_usd", 6_000.0),
        ("/ltv", 0.3),
        ("/liquidation_ltv", 0.85),
        ("/health_factor", 0.85 / 0.3),
        ("/health_factor_on_chain", 0.85 / 0.3),
        ("/reward_rate", 0.54),
        ("/target/hedge_ratio", 0.6),
        ("/target/ltv", 0.3),
        ("/calibration/vol_a", 0.922),
        ("/calibration/vol_b", 1.084),
        ("/calibration/correlation", 0.72),
        ("/calibration/returns", 90.0),
    ] {
        assert_near(position.pointer(path).unwrap().clone(), expected, 1e-5 * expected.max(1.0));
    }
    assert!(!rig.database.file().exists(), "status needs no database");

    // 0.85 / 0.3 − 1
    let screen = rig.run(&["status"]).exits(0).stdout;
    assert_says(&screen, &["main is fine", "Prices can rise 183% before liquidation"]);
    assert!(!screen.contains('\x1b'), "colour is for terminals");
}

/// The expected probability is from an independent implementation of the closed form.
#[test]
fn a_lopsided_account_has_its_liquidation_probability() {
    let rig = Rig::new();
    let account = rig.open_baseline().account;
    {
        let mut world = rig.sandbox.world();
        world.set_reserve(MAIN, SUI, Setting::BorrowRate(0.03)).unwrap();
        world.set_reserve(MAIN, USDC, Setting::SupplyRate(0.04)).unwrap();
        // From $3,000 of each to $1,000 and $7,000.
        world.repay(&account, SUI, 2_000.0 / 0.674_442_7).unwrap();
        world.borrow(&account, CETUS, 4_000.0 / 0.02).unwrap();
    }
    rig.configure_main("");
    let position = rig.status()["positions"][0].take();
    assert_near(position["liquidation_probability"].clone(), 0.103_425_285_8, 1e-5);
    assert_eq!(each(&position["alerts"], "name"), ["hedge_drift", "liquidation_risk"]);
}

#[test]
fn advice_is_in_tokens() {
    let rig = Rig::new();
    let account = rig.open_baseline().account;
    rig.sandbox.world().borrow(&account, CETUS, 50_000.0).unwrap();
    rig.configure_main("");
    let advice = rig.status()["positions"][0]["advice"].take();
    assert_eq!((each(&advice, "action"), each(&advice, "symbol")), (vec!["repay"], vec!["CETUS"]));
    assert_near(advice[0]["amount"].clone(), 50_000.0, 500.0);
    assert_eq!(advice[0]["blocked"], json!(null));
}

#[test]
fn fail_on_exits_with_3_at_that_severity_or_worse() {
    let rig = Rig::new();
    let position = rig.open_baseline();
    rig.configure_main("");
    // No alert, a warning, and an LTV of 0.75.
    for (hedge, codes) in [(0.6, [0, 0, 0]), (0.8, [3, 3, 0]), (1.5, [3, 3, 3])] {
        rig.set_hedge(&position, hedge);
        rig.run(&["status"]).exits(0);
        for (severity, code) in ["info", "warning", "critical"].into_iter().zip(codes) {
            rig.run(&["status", "--json", "--fail-on", severity]).exits(code).json();
        }
    }
}

#[test]
fn an_unreadable_position_is_unknown_and_spares_the_others() {
    let rig = Rig::new();
    let broken = rig.open_baseline();
    let preset = hedgewatch_sandbox::Preset::new(SUI, USDC).wallet(&wallet(2));
    rig.sandbox.world().open(&preset).unwrap();
    let reserve = rig.sandbox.world().reserve_id(MAIN, CETUS).unwrap();
    rig.sandbox.node().inject(NodeFault::NoJson(reserve)).unwrap();

    let outcome =
        rig.run(&["status", "--json", "--wallet", &broken.wallet, "--wallet", &wallet(2)]).exits(1);
    assert_says(&outcome.stderr, &["part of the chain could not be read"]);
    let positions = outcome.json()["positions"].take();
    for unknown in ["/ltv", "/debt_usd", "/health_factor", "/tokens/1/borrowed"] {
        assert_eq!(positions[0].pointer(unknown), Some(&json!(null)), "{unknown}");
    }
    assert_eq!(each(&positions[0]["alerts"], "name"), ["stale_data"]);
    // Only the SUI half is hedged: $3,000 against $20,000.
    assert_near(positions[1]["ltv"].clone(), 0.15, 1e-5);
    assert_eq!(positions[1]["tokens"][1]["hedge_ratio"], json!(null));
}
