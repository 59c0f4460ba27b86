//! A snapshot's figures, against arithmetic done by hand.

use hedgewatch_feeds::{
    Quote,
    reading::{Reward, Stake, Unread},
};
use jiff::SignedDuration;

use super::{
    near,
    scene::{Scene, account, coin, holding},
};
use crate::PriceSource;

#[test]
fn the_figures_follow_prices_and_weights() {
    let mut scene = Scene::new("target_hedge = 0.6");
    scene.trade(&[("SUI", 1.44)]);
    scene.asset("NS").borrow_weight = 1.5;
    scene.cycle();
    let snapshot = scene.snapshot();
    near(snapshot.lp_value_usd, 12_000.0);
    near(snapshot.tokens[0].hedge_ratio, 0.72);
    near(snapshot.tokens[1].drift, -0.1);
    near(snapshot.loan.ltv, 7320.0 / 20_000.0);
    near(snapshot.loan.health_factor, 17_000.0 / 8820.0);
    near(snapshot.loan.liquidation_ltv, 0.85 * 7320.0 / 8820.0);
    assert_eq!(snapshot.room().unwrap(), "Prices can rise 92.7% before liquidation.");
}

#[test]
fn volatile_collateral_is_at_risk_from_a_fall() {
    let mut scene = Scene::new("");
    scene.wallet.holdings.clear();
    scene.wallet.accounts = vec![account("main", &[("SUI", 10_000.0, 0.0), ("USDC", 0.0, 1500.0)])];
    scene.cycle();
    assert_eq!(scene.snapshot().room().unwrap(), "SUI can fall 75% before liquidation.");
}

#[test]
fn the_newer_price_counts_and_an_old_one_does_not() {
    let mut scene = Scene::new("target_hedge = 0.6");
    let start = scene.now;
    scene.asset("SUI").oracle_price = Quote::new(1.01, start);
    scene.cycle();
    assert_eq!(scene.snapshot().tokens[0].price_source, Some(PriceSource::Market));

    scene.prices.remove("SUI");
    scene.asset("SUI").oracle_price = Quote::new(1.02, start + SignedDuration::from_secs(20));
    scene.cycle();
    near(scene.snapshot().tokens[0].price_usd, 1.02);

    assert_eq!(scene.after(SignedDuration::from_mins(31)), ["stale_data firing"]);
    let snapshot = scene.snapshot();
    assert_eq!(
        (snapshot.tokens[0].price_usd, snapshot.loan.debt_usd, snapshot.loan.ltv),
        (None, None, None)
    );
    near(snapshot.loan.collateral_usd, 20_000.0);
    near(snapshot.tokens[0].hedge_ratio, 0.6);
}

#[test]
fn a_stablecoin_leg_comes_last_and_has_no_hedge_ratio() {
    let mut scene = Scene::new("target_hedge = 0.6");
    scene.prices.insert("DEEP", 0.25);
    scene.wallet.holdings = vec![holding(10, ["USDC", "DEEP"], [5000.0, 20_000.0])];
    scene.wallet.accounts =
        vec![account("main", &[("USDC", 20_000.0, 0.0), ("DEEP", 0.0, 12_000.0)])];
    assert!(scene.cycle().is_empty());
    let snapshot = scene.snapshot();
    assert_eq!(snapshot.name, "DEEP-USDC");
    near(snapshot.tokens[0].hedge_ratio, 0.6);
    assert_eq!(snapshot.tokens[1].hedge_ratio, None);
    near(snapshot.calibration.map(|it| it.vol_b), 0.0);
    near(snapshot.target.ltv, 0.15);
}

#[test]
fn the_reward_rate_is_the_farms_plus_the_fees_once_a_day_has_shown_them() {
    let mut scene = Scene::new("target_hedge = 0.6");
    scene.prices.insert("DEEP", 0.5);
    let rewards =
        vec![Reward::new(coin("SUI"), 3000.0, 1.0), Reward::new(coin("DEEP"), 2000.0, 0.0)];
    scene.share(0).stake = Some(Stake::new(scene.now, Ok(rewards)));
    scene.cycle();
    near(scene.snapshot().reward_rate, 0.4);
    assert!(scene.snapshot().notes[0].starts_with("Fees are not counted"));

    // Two days of fees at 10% a year. A move in prices is not a fee.
    let growth = (0.1_f64 * 2.0 / 365.0).exp();
    scene.share(0).amounts = [5000.0 * growth; 2];
    scene.trade(&[("SUI", 1.21)]);
    scene.after(SignedDuration::from_hours(48));
    near(scene.snapshot().rewards.fee_rate, 0.1);
    near(scene.snapshot().reward_rate, (3630.0 + 1000.0) / (11_000.0 * growth) + 0.1);

    scene.share(0).stake = Some(Stake::new(scene.now, Err(Unread("no vault".to_owned()))));
    scene.cycle();
    assert_eq!(scene.snapshot().reward_rate, None);
    assert!(scene.snapshot().loan.ltv.is_some());
}

#[test]
fn dust_with_no_market_price_takes_nothing_away() {
    let mut scene = Scene::new("target_hedge = 0.6");
    let mut dust = account("main", &[("MEME", 0.001, 0.0)]).ledger.unwrap().assets.remove(0);
    dust.oracle_price = Quote::new(2.0, scene.now - SignedDuration::from_hours(100));
    scene.ledger().assets.push(dust);
    assert!(scene.cycle().is_empty());
    assert!(scene.snapshot().loan.liquidation_probability.is_some());

    scene.asset("MEME").supplied = 1000.0;
    assert_eq!(scene.cycle(), ["stale_data firing"]);
    assert_eq!(scene.snapshot().loan.ltv, None);
}
