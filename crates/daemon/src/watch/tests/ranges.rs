//! Concentrated holdings.
//!
//! The range runs from 0.25 to 4 with L = 10,000. It holds 5,000 of each token at a price of 1,
//! 1,666⅔ and 10,000 at 2.25, and 15,000 of one token at either end.

use hedgewatch_feeds::reading::{Accrual, Income, Limit, Reward, Room, Stake};
use hedgewatch_model::PriceRange;
use jiff::SignedDuration;

use super::{
    near,
    scene::{Scene, account, coin, holding, ranged},
};
use crate::{AlertName, Token};

const TARGET: &str = "target_hedge = 0.6\nmute = ['liquidation_risk', 'price_surge']";

/// In SUI and USDC, with 3,000 SUI borrowed against $100,000.
fn scene(settings: &str) -> Scene {
    let mut scene = Scene::new(settings);
    scene.wallet.holdings = vec![ranged(1, ["SUI", "USDC"], [0.25, 4.0], 10_000.0)];
    scene.wallet.accounts =
        vec![account("main", &[("USDC", 100_000.0, 0.0), ("SUI", 0.0, 3000.0)])];
    scene
}

fn sui(scene: &Scene) -> &Token {
    &scene.snapshot().tokens[0]
}

fn simulated_range(scene: &Scene) -> Option<PriceRange> {
    scene.analyses[0].scenario.as_ref()?.range()
}

#[test]
fn drift_is_the_excess_debt_over_half_the_value() {
    let mut scene = scene(TARGET);
    assert!(scene.cycle().is_empty());
    near(sui(&scene).drift, 0.0);

    scene.trade(&[("SUI", 2.25)]);
    assert_eq!(scene.cycle(), ["hedge_drift firing"]);
    near(sui(&scene).hedge_ratio, 1.8);
    // (3,000 − 0.6 × 1,666⅔) × 2.25 / (13,750 / 2)
    near(sui(&scene).drift, 4500.0 / 6875.0);
    assert_eq!(scene.advice(), ["repay 2,000 SUI"]);

    // The pool's own price will do.
    scene.prices.remove("SUI");
    scene.after(SignedDuration::from_hours(1));
    assert_eq!(sui(&scene).price_usd, None);
    near(sui(&scene).drift, 4500.0 / 6875.0);
    assert_eq!(scene.advice(), ["repay 2,000 SUI"]);
}

#[test]
fn leaving_the_range_fires_and_returning_clears() {
    let mut scene = scene(TARGET);
    scene.cycle();
    scene.trade(&[("SUI", 5.0)]);
    assert_eq!(scene.cycle(), ["hedge_drift firing", "out_of_range firing"]);
    assert_eq!((sui(&scene).in_pool, sui(&scene).hedge_ratio), (Some(0.0), None));
    near(sui(&scene).drift, 3000.0 * 5.0 / 7500.0);
    assert_eq!(scene.advice(), ["repay 3,000 SUI"]);
    let summary = &scene.events[1].summary;
    let told = "1 SUI is 5 USDC, 25% above the range (0.25 to 4): that holding is all 15,000 USDC";
    assert!(summary.starts_with(told), "{summary}");
    // The loan is still this position's, although the pool has none of its token.
    assert_eq!(scene.names(), ["SUI-USDC"]);

    // What is unknown clears nothing.
    scene.node_is_down = true;
    assert!(scene.cycle().is_empty());
    assert!(scene.snapshot().is_firing(AlertName::OutOfRange));
    scene.node_is_down = false;
    scene.trade(&[("SUI", 1.0)]);
    assert_eq!(scene.cycle(), ["hedge_drift resolved", "out_of_range resolved"]);
}

#[test]
fn a_price_on_an_edge_gives_finite_figures() {
    for (price, in_pool, drift, in_range) in [(0.25, 15_000.0, -0.8, 1.0), (4.0, 0.0, 1.6, 0.0)] {
        let mut scene = scene(TARGET);
        scene.trade(&[("SUI", price)]);
        scene.cycle();
        near(sui(&scene).in_pool, in_pool);
        near(sui(&scene).drift, drift);
        near(scene.snapshot().in_range_share(), in_range);
    }
}

#[test]
fn the_pools_order_of_coins_flips_no_price() {
    let mut scene = scene(TARGET);
    // From 0.5 to 4 SUI for one USDC.
    scene.wallet.holdings = vec![ranged(1, ["USDC", "SUI"], [0.5, 4.0], 10_000.0)];
    scene.trade(&[("SUI", 1.5)]);
    scene.cycle();
    let (_, range) = scene.snapshot().ranges().next().unwrap();
    assert_eq!(scene.snapshot().price_unit().unwrap(), "USDC per SUI");
    assert_eq!(
        (range.extent(), range.standing()),
        ("0.25 to 2".into(), "in range, 33.3% from its top".into())
    );
    near(Some(range.price), 1.5);
    near(scene.snapshot().price_divergence.as_ref().map(|it| it.gap), 0.0);
}

#[test]
fn ranges_and_venues_add_up_to_one_position() {
    let mut scene = scene(TARGET);
    // 10,000 × (1/2 − 1/3) SUI, waiting above the price.
    scene.wallet.holdings.push(ranged(2, ["SUI", "USDC"], [4.0, 9.0], 10_000.0));
    scene.wallet.holdings.push(holding(10, ["USDC", "SUI"], [1000.0, 1000.0]));
    assert!(scene.cycle().contains(&"out_of_range firing".to_owned()));
    assert_eq!(scene.names(), ["SUI-USDC"]);
    let waiting = 10_000.0 / 6.0;
    near(sui(&scene).in_pool, 6000.0 + waiting);
    near(scene.snapshot().in_range_share(), 12_000.0 / (12_000.0 + waiting));
    near(sui(&scene).drift, (3000.0 - 3600.0 - 1000.0) / (6000.0 + waiting / 2.0));
}

#[test]
fn a_pair_that_has_run_out_of_a_shared_token_owes_none_of_it() {
    let mut scene = scene(TARGET);
    scene.wallet.holdings.push(holding(10, ["SUI", "NS"], [5000.0, 5000.0]));
    scene.trade(&[("SUI", 5.0), ("NS", 5.0)]);
    scene.cycle();
    assert_eq!(scene.names(), ["SUI-NS", "SUI-USDC"]);
    let borrowed: Vec<_> = scene.snapshots.iter().map(|it| it.tokens[0].borrowed).collect();
    assert_eq!(borrowed, [Some(3000.0), Some(0.0)]);
}

#[test]
fn the_simulation_gets_the_range_relative_to_the_price() {
    let mut scene = scene("reward_rate = 0.5");
    scene.trade(&[("SUI", 1.25)]);
    scene.cycle();
    let range = simulated_range(&scene).unwrap();
    near(Some(range.low()), 0.2);
    near(Some(range.high()), 3.2);

    // With as much again in a plain pool, L is 15,000 for 10,000 of each: 1 − √low = 2/3.
    scene.trade(&[("SUI", 1.0)]);
    scene.wallet.holdings.push(holding(10, ["SUI", "USDC"], [5000.0, 5000.0]));
    scene.cycle();
    let range = simulated_range(&scene).unwrap();
    near(Some(range.low()), 1.0 / 9.0);
    near(Some(range.high()), 9.0);
}

#[test]
fn near_an_edge_the_targets_are_those_of_the_middle() {
    let mut scene = scene("reward_rate = 0.5\ntarget_hedge = 0.6");
    scene.trade(&[("SUI", 3.61)]);
    scene.cycle();
    let range = simulated_range(&scene).unwrap();
    near(Some(range.low() * range.high()), 1.0);
    // √3.61 is 1.9, so it is worth 10,000 × (1.9 − 3.61/2 + 1.9 − 0.5).
    near(scene.snapshot().target.ltv, 0.6 * 14_950.0 / 2.0 / 100_000.0);
}

#[test]
fn out_of_range_the_target_stays() {
    let mut scene = scene("reward_rate = 0.5");
    scene.simulates = true;
    scene.cycle();
    let before = (scene.snapshot().target, scene.snapshot().viable);
    assert!(before.0.hedge_ratio > Some(0.5) && before.1.is_some(), "{before:?}");

    scene.trade(&[("SUI", 5.0)]);
    scene.now += SignedDuration::from_hours(24);
    scene.calibrate(0.5);
    scene.cycle();
    assert_eq!((scene.snapshot().target, scene.snapshot().viable), before);

    // At first sight there is nothing to keep, and the paper's hedge stands in.
    scene.state = crate::watch::WalletState::default();
    scene.cycle();
    assert_eq!((scene.snapshot().target.hedge_ratio, scene.snapshot().viable), (Some(0.6), None));
}

#[test]
fn the_target_ltv_is_adopted_anew_for_a_deposit_and_never_for_a_price() {
    let mut scene = scene(TARGET);
    // Its units are few beside the range's, and its value is not.
    scene.wallet.holdings.push(holding(10, ["SUI", "USDC"], [5000.0, 5000.0]));
    scene.share(1).lp_units = 1.0;
    scene.cycle();
    near(scene.snapshot().target.ltv, 0.06);
    for price in [3.9, 5.0, 0.1, 1.0] {
        scene.trade(&[("SUI", price)]);
        scene.cycle();
        near(scene.snapshot().target.ltv, 0.06);
    }
    (scene.share(1).lp_units, scene.share(1).amounts) = (2.0, [10_000.0; 2]);
    scene.cycle();
    near(scene.snapshot().target.ltv, 0.09);
}

#[test]
fn a_paused_pool_blocks_the_withdrawal() {
    let mut scene = scene(TARGET);
    scene.asset("SUI").borrowed = 1500.0;
    scene.asset("SUI").borrow_room = Room::new(0.0, Limit::BorrowCap(0.0));
    scene.range(0).paused = true;
    scene.cycle();
    let blocked =
        "withdraw 50% of the liquidity (2,500 SUI and 2,500 USDC) (blocked: the pool is paused)";
    assert_eq!(scene.advice()[1..], [blocked]);
}

#[test]
fn each_further_range_that_leaves_is_told_of_once() {
    let mut scene = scene(
        "target_hedge = 0.6\nmute = ['hedge_drift', 'liquidation_risk', 'price_surge', 'ltv_drift']",
    );
    scene.wallet.holdings.push(ranged(2, ["SUI", "USDC"], [0.1, 0.2], 5.0));
    assert_eq!(scene.cycle(), ["out_of_range firing"]);
    for _ in 0..2 {
        scene.trade(&[("SUI", 5.0)]);
        assert_eq!(scene.cycle(), ["range_left notice"]);
        let summary = &scene.events[0].summary;
        assert!(summary.contains("all 15,000 USDC") && !summary.contains("0.1 to"), "{summary}");
        assert!(scene.cycle().is_empty());
        scene.trade(&[("SUI", 1.0)]);
        assert!(scene.cycle().is_empty());
    }
}

#[test]
fn a_price_that_hovers_on_an_edge_is_one_message() {
    let mut scene = scene(
        "target_hedge = 0.6\nmute = ['hedge_drift', 'liquidation_risk', 'price_surge', 'ltv_drift']",
    );
    let told = [3.999, 4.001, 3.999, 4.001, 3.993, 3.99].map(|price| {
        scene.trade(&[("SUI", price)]);
        scene.cycle().concat()
    });
    assert_eq!(told, ["", "out_of_range firing", "", "", "", "out_of_range resolved"]);
}

#[test]
fn a_trip_out_of_a_range_that_is_not_yet_measured_moves_no_target() {
    let mut scene = scene("");
    scene.simulates = true;
    scene.wallet.holdings = vec![
        ranged(1, ["SUI", "USDC"], [0.9, 1.1], 1000.0),
        holding(10, ["SUI", "USDC"], [5000.0; 2]),
    ];
    scene.range(0).accruals = Ok(vec![Accrual::new(Income::Fees, coin("SUI"), 0.0, 0.0)]);
    scene.share(1).stake =
        Some(Stake::new(scene.now, Ok(vec![Reward::new(coin("SUI"), 5000.0, 0.0)])));
    scene.cycle();
    assert_eq!(scene.snapshot().reward_rate, None);
    scene.trade(&[("SUI", 1.2)]);
    scene.cycle();
    assert!(scene.analyses[0].curve.as_ref().unwrap().recommended > Some(0.7));
    near(scene.snapshot().target.hedge_ratio, 0.6);
}
