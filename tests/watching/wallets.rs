//! Wallets that hold something other than one hedged stake.

use hedgewatch_sandbox::{
    Account, Coin, Pool, Preset,
    coins::{CETUS, DEEP, SUI, USDC, USDT},
    markets::MAIN,
    wallet,
};
use serde_json::json;

use crate::harness::{Rig, assert_near, assert_says, each};

/// Gives `wallet(1)` $10,000 of a new pool's LP coins.
fn give_lp(rig: &Rig, pool: &Pool) {
    let mut world = rig.sandbox.world();
    let pool = world.add_pool(pool).unwrap();
    let (coin, lp) = (world.lp_coin(&pool).unwrap(), world.mint_lp(&pool, 10_000.0).unwrap());
    world.give_coin(&wallet(1), &coin, lp).unwrap();
}

#[test]
fn an_empty_wallet_is_said_to_be_empty_and_a_later_position_is_found() {
    let rig = Rig::new();
    assert_says(&rig.run(&["status"]).exits(0).stdout, &["No position to watch", &wallet(1)]);
    assert_eq!(rig.status()["positions"], json!([]));

    let daemon = rig.start();
    rig.expect_messages("nothing_to_watch", &["notice"]);
    rig.open_baseline();
    assert_eq!(rig.expect_messages("position_appeared", &["notice"])["position"], "SUI-CETUS");
    assert_near(daemon.position()["ltv"].take(), 0.3, 1e-5);
}

#[test]
fn loose_lp_with_no_debt_is_an_unhedged_position() {
    let rig = Rig::new();
    give_lp(&rig, &Pool::new(SUI, CETUS));
    let position = rig.status()["positions"][0].take();
    assert_near(position["lp_value_usd"].clone(), 10_000.0, 0.01);
    for zero in ["/debt_usd", "/tokens/0/hedge_ratio", "/liquidation_probability"] {
        assert_eq!(position.pointer(zero), Some(&json!(0.0)), "{zero}");
    }
    assert_eq!(position["health_factor"], json!(null));
    assert!(each(&position["alerts"], "name").contains(&"hedge_drift"));
    assert_says(&rig.run(&["status"]).exits(0).stdout, &["nothing can be liquidated"]);
}

#[test]
fn a_debt_with_no_holding_is_watched_for_liquidation() {
    let (rig, account) = (Rig::new(), Account::main(&wallet(1)));
    rig.sandbox.world().supply(&account, USDC, 10_000.0).unwrap();
    rig.sandbox.world().borrow(&account, CETUS, 100_000.0).unwrap();
    let daemon = rig.start();
    let position = daemon.position();
    assert_eq!((&position["tokens"], &position["alerts"]), (&json!([]), &json!([])));
    assert_near(position["ltv"].clone(), 0.2, 1e-5);

    // An LTV of 0.86.
    rig.scale_prices(1.0, 4.3);
    for alert in ["liquidation_near", "liquidatable"] {
        assert_eq!(rig.expect_messages(alert, &["firing"])["severity"], "critical");
    }
}

#[test]
fn a_loan_that_outlives_its_holding_stays_watched() {
    let rig = Rig::new();
    let position = rig.open_baseline();
    rig.set_hedge(&position, 1.5);
    rig.configure_main("");
    let daemon = rig.start();
    rig.sandbox.world().unstake(&position.stake).unwrap();
    let closed = rig.expect_messages("position_closed", &["notice"]);
    assert_says(closed["summary"].as_str().unwrap(), &["its loan remains"]);
    assert_near(daemon.position()["ltv"].take(), 0.75, 1e-5);
    // The loan has the position's name now, so the last word on it must be that it is in danger.
    rig.expect_messages("liquidation_near", &["firing", "resolved", "firing"]);
}

#[test]
fn weighted_and_stable_pools_and_unpriced_coins_are_listed_and_never_valued() {
    let rig = Rig::new();
    rig.open_baseline();
    rig.sandbox.world().add_coin(Coin::new("0xbad::meme::MEME", "MEME", 9, 0.5)).unwrap();
    give_lp(&rig, &Pool::weighted(&[(SUI, 0.8), (CETUS, 0.2)]));
    give_lp(&rig, &Pool::new(USDC, USDT).flatness(1.0));
    give_lp(&rig, &Pool::new(SUI, "0xbad::meme::MEME"));

    let status = rig.status();
    assert_eq!(each(&status["positions"], "name"), ["SUI-CETUS"]);
    assert_near(status["positions"][0]["lp_value_usd"].clone(), 10_000.0, 0.01);
    let reasons = each(&status["not_watched"], "reason");
    assert_eq!(reasons.len(), 3);
    assert_says(&reasons.join("\n"), &["weight", "stable", "MEME has no price"]);

    let daemon = rig.start();
    rig.expect_messages("not_watched", &["notice"; 3]);
    daemon.settle();
    rig.expect_messages("not_watched", &["notice"; 3]);
}

#[test]
fn two_pairs_divide_a_shared_debt_and_bear_one_risk() {
    let rig = Rig::new();
    rig.open_baseline();
    let second = Preset::new(SUI, DEEP).lp_usd(30_000.0).collateral_usd(40_000.0).hedge(0.2);
    rig.sandbox.world().open(&second).unwrap();
    let positions = rig.status()["positions"].take();
    assert_eq!(each(&positions, "name"), ["SUI-CETUS", "SUI-DEEP"]);
    for (position, own) in positions.as_array().unwrap().iter().zip([0.6, 0.2]) {
        // $6,000 of SUI is owed against $20,000 of it pooled; $12,000 in all against $60,000.
        assert_near(position["tokens"][0]["hedge_ratio"].clone(), 0.3, 1e-5);
        assert_near(position["tokens"][1]["hedge_ratio"].clone(), own, 1e-5);
        assert_near(position["ltv"].clone(), 0.2, 1e-5);
    }
}

#[test]
fn a_coin_that_only_the_lender_prices_is_not_dropped_when_that_price_cannot_be_read() {
    const COIN: &str = "0xbad::lent::LENT";
    let rig = Rig::new();
    rig.sandbox.world().add_coin(Coin::new(COIN, "LENT", 9, 0.5)).unwrap();
    rig.sandbox.world().open(&Preset::new(SUI, COIN).hedge(0.8)).unwrap();
    rig.configure_main("");
    let daemon = rig.spawn();
    rig.expect_messages("hedge_drift", &["firing"]);

    let price = rig.sandbox.world().oracle_price_id(COIN).unwrap();
    let reserve = rig.sandbox.world().reserve_id(MAIN, COIN).unwrap();
    for object in [price, reserve] {
        rig.sandbox.node().inject(hedgewatch_sandbox::NodeFault::FailingObject(object)).unwrap();
        daemon.settle();
        rig.messages().assert_nothing_ended();
    }
}
