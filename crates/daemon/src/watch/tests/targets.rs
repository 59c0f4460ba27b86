//! When a target moves, and above all when it does not.

use hedgewatch_feeds::reading::{Reward, Stake};
use jiff::SignedDuration;

use super::{
    near,
    scene::{Scene, account, coin},
};

use crate::Action;

fn automatic(settings: &str) -> Scene {
    let mut scene = Scene::new(settings);
    scene.simulates = true;
    scene
}

fn hedge(scene: &Scene) -> f64 {
    scene.snapshot().target.hedge_ratio.unwrap()
}

fn next_day(scene: &mut Scene, volatility: f64) -> Vec<String> {
    scene.now += SignedDuration::from_hours(24);
    scene.calibrate(volatility);
    scene.cycle()
}

#[test]
fn the_target_ltv_follows_neither_prices_nor_collateral() {
    let mut scene = Scene::new("target_hedge = 0.6");
    scene.cycle();
    scene.trade(&[("SUI", 1.6), ("NS", 1.6)]);
    assert!(scene.cycle().contains(&"ltv_drift firing".to_owned()));
    scene.asset("USDC").supplied = 32_000.0;
    assert!(scene.cycle().contains(&"ltv_drift resolved".to_owned()));
    scene.config = Scene::config("target_hedge = 0.6\nname = 'renamed'\nmute = ['claim_due']");
    scene.asset("USDC").supplied = 64_000.0;
    scene.cycle();
    near(scene.snapshot().target.ltv, 0.3);
}

#[test]
fn the_target_ltv_is_adopted_anew_for_another_size_or_hedge() {
    let mut scene = Scene::new("target_hedge = 0.6");
    scene.cycle();
    for (size, ltv) in [(5450.0, 0.3), (5550.0, 0.333)] {
        (scene.share(0).lp_units, scene.share(0).amounts) = (size, [size; 2]);
        scene.cycle();
        near(scene.snapshot().target.ltv, ltv);
    }
    scene.config = Scene::config("target_hedge = 0.5");
    assert_eq!(scene.cycle(), ["target_changed notice"]);
    near(scene.snapshot().target.ltv, 0.2775);
}

#[test]
fn an_automatic_target_moves_only_on_a_recalibration_worth_5pp() {
    let mut scene = automatic("reward_rate = 0.54");
    scene.cycle();
    let first = hedge(&scene);
    // The paper finds 60 to 65% at a threshold of 80% and higher volatilities.
    assert!((0.6..0.8).contains(&first), "{first}");
    assert_eq!(scene.snapshot().viable, Some(true));

    scene.trade(&[("SUI", 0.7), ("NS", 0.7)]);
    scene.cycle();
    scene.trade(&[("SUI", 1.0), ("NS", 1.0)]);
    next_day(&mut scene, 0.93);
    near(Some(hedge(&scene)), first);

    assert!(next_day(&mut scene, 1.3).contains(&"target_changed notice".to_owned()));
    assert!(hedge(&scene) <= first - 0.05);
    near(scene.snapshot().target.ltv, hedge(&scene) / 2.0);
}

#[test]
fn the_whole_account_at_the_target_is_under_the_clear_level() {
    let mut scene = automatic("reward_rate = 2.0");
    scene.ledger().assets.extend(account("main", &[("DEEP", 0.0, 3000.0)]).ledger.unwrap().assets);
    scene.cycle();
    let target = hedge(&scene);
    let mut risk_at = |ratio: f64| {
        (scene.asset("SUI").borrowed, scene.asset("NS").borrowed) =
            (5000.0 * ratio, 5000.0 * ratio);
        scene.cycle();
        scene.snapshot().loan.liquidation_probability.unwrap()
    };
    assert!(risk_at(target) < 0.04 && risk_at(target + 0.01) >= 0.04, "{target}");
}

#[test]
fn ended_rewards_raise_not_viable_and_keep_the_target() {
    let mut scene = automatic("");
    let pay = |scene: &mut Scene, per_year| {
        scene.share(0).stake =
            Some(Stake::new(scene.now, Ok(vec![Reward::new(coin("SUI"), per_year, 0.0)])));
    };
    pay(&mut scene, 5400.0);
    scene.cycle();
    let first = hedge(&scene);
    pay(&mut scene, 0.0);
    assert_eq!(scene.cycle(), ["not_viable firing"]);
    next_day(&mut scene, 0.92);
    assert!(scene.events.iter().all(|event| event.reminder), "{:?}", scene.events);
    near(Some(hedge(&scene)), first);
    let drops = [Action::Repay, Action::WithdrawLiquidity];
    assert!(scene.snapshot().advice.iter().all(|step| !drops.contains(&step.action)));
    pay(&mut scene, 5400.0);
    assert_eq!(scene.cycle(), ["not_viable resolved"]);
}

#[test]
fn a_position_that_is_not_viable_at_first_sight_gets_the_papers_hedge_under_the_cap() {
    let mut scene = automatic("");
    assert_eq!(scene.cycle(), ["not_viable firing"]);
    near(Some(hedge(&scene)), 0.6);

    // The probability passes 4% between LTVs of 0.38 and 0.385.
    let mut thin = automatic("");
    thin.asset("USDC").supplied = 10_000.0;
    thin.cycle();
    near(Some(hedge(&thin)), 0.38);
}

#[test]
fn an_unhedged_holding_is_told_how_to_hedge() {
    let mut scene = automatic("");
    scene.wallet.accounts =
        vec![account("main", &[("USDC", 0.0, 0.0), ("SUI", 0.0, 0.0), ("NS", 0.0, 0.0)])];
    assert_eq!(scene.cycle(), ["hedge_drift firing", "not_viable firing"]);
    let advice: Vec<_> = scene.snapshot().advice.iter().map(ToString::to_string).collect();
    // $6,000 and the fee of 0.3%, at an LTV of 0.3.
    assert_eq!(
        advice,
        [
            "add 20,060 USDC of collateral",
            "borrow 3,000 SUI and sell it",
            "borrow 3,000 NS and sell it"
        ]
    );
}

#[test]
fn a_position_that_barely_pays_is_not_told_to_drop_its_hedge() {
    // At 9% it just pays unhedged, and each step of a hedge at 15% interest takes from that.
    let mut scene = automatic("reward_rate = 0.09");
    (scene.asset("SUI").borrow_rate, scene.asset("NS").borrow_rate) = (0.15, 0.15);
    scene.cycle();
    assert!(scene.analyses[0].curve.as_ref().unwrap().recommended.unwrap() < 0.3);
    near(Some(hedge(&scene)), 0.6);

    scene.asset("USDC").supplied = 10_000.0;
    next_day(&mut scene, 0.92);
    assert_eq!(scene.snapshot().viable, Some(true));
    assert!((0.3..0.4).contains(&hedge(&scene)), "the cap on half the collateral");
}
