//! Each alert fires at its level, holds between its levels, and does nothing on the unknown.

use hedgewatch_calibrate::PriceSeries;
use hedgewatch_feeds::{
    Quote,
    reading::{Reward, Stake, Unread},
};
use jiff::SignedDuration;

use super::scene::{Scene, coin};
use crate::{AlertName, Severity};

const TARGETS: &str = "target_hedge = 0.6\ntarget_ltv = 0.3\n";

/// What one alert says at each value in turn.
fn walk(alert: &str, values: &[f64], set: impl Fn(&mut Scene, f64)) -> Vec<String> {
    let mut scene = Scene::new(TARGETS);
    scene.cycle();
    let said = |value: &f64| {
        set(&mut scene, *value);
        let messages = scene.cycle();
        messages
            .iter()
            .find_map(|message| message.strip_prefix(alert))
            .unwrap_or_default()
            .trim()
            .to_owned()
    };
    values.iter().map(said).collect()
}

/// Short of the fire level, past it, back, past it again, short of the clear level, and past that.
const ONE_OF_EACH: [&str; 6] = ["", "firing", "", "", "", "resolved"];

fn set_ltv(scene: &mut Scene, ltv: f64) {
    scene.asset("USDC").supplied = 6000.0 / ltv;
}

#[test]
fn hedge_drift_fires_beyond_15pp_either_way() {
    let set = |scene: &mut Scene, ratio: f64| scene.asset("NS").borrowed = 5000.0 * ratio;
    assert_eq!(walk("hedge_drift", &[0.749, 0.751, 0.749, 0.751, 0.721, 0.719], set), ONE_OF_EACH);
    assert_eq!(walk("hedge_drift", &[0.451, 0.449, 0.451, 0.449, 0.479, 0.481], set), ONE_OF_EACH);
}

#[test]
fn the_loans_alerts_fire_and_clear_at_their_levels() {
    assert_eq!(
        walk("ltv_drift", &[0.449, 0.451, 0.449, 0.451, 0.421, 0.419], set_ltv),
        ONE_OF_EACH
    );
    assert_eq!(walk("ltv_drift", &[0.01], set_ltv), [""]);
    assert_eq!(
        walk("liquidation_near", &[0.699, 0.701, 0.699, 0.701, 0.671, 0.669], set_ltv),
        ONE_OF_EACH
    );
    let set_health = |scene: &mut Scene, health: f64| set_ltv(scene, 0.85 / health);
    assert_eq!(
        walk("liquidatable", &[1.001, 0.999, 1.001, 0.999, 1.019, 1.021], set_health),
        ONE_OF_EACH
    );
}

#[test]
fn liquidation_risk_fires_over_the_tolerance() {
    // With σ 0.925 for both tokens and ρ 0.711, the debt's σ is 0.857. Over 90 days the reflection
    // formula then gives 4.8%, 5.2%, 4.1% and 3.8% at LTVs of 0.395, 0.4, 0.385 and 0.38.
    assert_eq!(
        walk("liquidation_risk", &[0.395, 0.4, 0.395, 0.4, 0.385, 0.38], set_ltv),
        ONE_OF_EACH
    );
}

#[test]
fn a_surge_is_measured_from_the_days_low_and_ages_out() {
    let set = |scene: &mut Scene, usd: f64| scene.trade(&[("SUI", usd), ("NS", usd)]);
    assert_eq!(walk("price_surge", &[1.19, 1.21, 1.19, 1.21, 1.16, 1.14], set), ONE_OF_EACH);
    assert_eq!(walk("price_surge", &[0.8, 0.97], set), ["", "firing"]);

    let mut scene = Scene::new(TARGETS);
    scene.cycle();
    scene.asset("SUI").borrowed = 3700.0;
    scene.asset("NS").borrowed = 3700.0;
    assert!(scene.cycle().is_empty(), "borrowing more is no surge");
    scene.asset("USDC").supplied = 40_000.0;
    set(&mut scene, 1.25);
    assert_eq!(scene.cycle(), ["price_surge firing"]);
    assert!(scene.after(SignedDuration::from_hours(23)).is_empty());
    assert_eq!(scene.after(SignedDuration::from_hours(2)), ["price_surge resolved"]);
}

#[test]
fn the_oracle_and_the_pool_are_each_held_against_the_market() {
    let levels = [1.049, 1.051, 1.049, 1.051, 1.031, 1.029];
    let oracle =
        |scene: &mut Scene, usd: f64| scene.asset("NS").oracle_price = Quote::new(usd, scene.now);
    assert_eq!(walk("price_divergence", &levels, oracle), ONE_OF_EACH);
    let pool = |scene: &mut Scene, ratio: f64| scene.share(0).amounts[0] = 5000.0 * ratio;
    assert_eq!(walk("price_divergence", &levels, pool), ONE_OF_EACH);
}

#[test]
fn one_absurd_price_clears_nothing_and_leaves_no_trace() {
    let mut scene = Scene::new(TARGETS);
    set_ltv(&mut scene, 0.75);
    assert!(scene.cycle().contains(&"liquidation_near firing".to_owned()));
    scene.prices.insert("NS", 1e-6);
    assert_eq!(scene.cycle(), ["price_divergence firing"]);
    scene.prices.insert("NS", 1.0);
    assert_eq!(scene.cycle(), ["price_divergence resolved"]);
}

#[test]
fn blindness_clears_nothing_and_grows_louder() {
    let mut scene = Scene::new(TARGETS);
    scene.asset("NS").borrowed = 4000.0;
    assert_eq!(scene.cycle(), ["hedge_drift firing"]);

    scene.node_is_down = true;
    assert!(scene.after(SignedDuration::from_secs(299)).is_empty());
    assert_eq!(scene.after(SignedDuration::from_secs(2)), ["stale_data firing"]);
    assert_eq!(scene.snapshot().loan.debt_usd, None);
    assert!(scene.snapshot().is_firing(AlertName::HedgeDrift));
    assert!(scene.after(SignedDuration::from_mins(54)).is_empty());
    assert_eq!(scene.after(SignedDuration::from_mins(1)), ["stale_data firing"]);
    assert_eq!((scene.events[0].severity, scene.events[0].reminder), (Severity::Critical, false));

    scene.node_is_down = false;
    assert_eq!(scene.cycle(), ["stale_data resolved"]);
}

#[test]
fn a_wallet_that_was_never_read_is_not_quiet() {
    let mut scene = Scene::new("");
    scene.node_is_down = true;
    scene.cycle();
    assert_eq!(scene.after(SignedDuration::from_mins(5)), ["stale_data firing"]);
    scene.node_is_down = false;
    assert_eq!(scene.cycle(), ["stale_data resolved"]);
    assert_eq!(scene.names(), ["SUI-NS"]);
}

#[test]
fn with_no_calibration_the_loans_alerts_still_work() {
    let mut scene = Scene::new("");
    scene.record("NS").history = PriceSeries::default();
    assert_eq!(scene.cycle(), ["stale_data firing"]);
    assert_eq!(
        (scene.snapshot().loan.liquidation_probability, scene.snapshot().target.hedge_ratio),
        (None, None)
    );
    set_ltv(&mut scene, 0.9);
    assert_eq!(
        scene.cycle(),
        ["liquidatable firing", "liquidation_near firing", "ltv_drift firing"]
    );
}

#[test]
fn an_old_calibration_is_used_and_reported() {
    let mut scene = Scene::new(TARGETS);
    assert!(scene.after(SignedDuration::from_hours(63)).is_empty());
    assert_eq!(scene.after(SignedDuration::from_hours(2)), ["stale_data firing"]);
    assert!(scene.events[0].summary.starts_with("The calibration is 3 days old"));
    assert!(scene.snapshot().loan.liquidation_probability.is_some());
}

#[test]
fn critical_alerts_repeat_hourly_warnings_daily_and_the_rest_never() {
    let mut scene = Scene::new(&format!("{TARGETS}mute = ['liquidation_risk', 'stale_data']"));
    let rewards = Ok(vec![Reward::new(coin("SUI"), 1.0, 1.0)]);
    scene.share(0).stake =
        Some(Stake::new(scene.now - SignedDuration::from_hours(15 * 24), rewards));
    set_ltv(&mut scene, 0.75);
    assert_eq!(scene.cycle(), ["liquidation_near firing", "ltv_drift firing", "claim_due firing"]);
    let messages: Vec<_> =
        (0..96).flat_map(|_| scene.after(SignedDuration::from_mins(30))).collect();
    let count = |alert| messages.iter().filter(|message| message.starts_with(alert)).count();
    assert_eq!([count("liquidation_near"), count("ltv_drift"), messages.len()], [48, 2, 50]);
}

#[test]
fn a_claim_is_due_after_14_days_if_there_is_anything_to_claim() {
    let mut scene = Scene::new(&format!("{TARGETS}mute = ['stale_data']"));
    let stake =
        |since, pending| Some(Stake::new(since, Ok(vec![Reward::new(coin("SUI"), 1.0, pending)])));
    let start = scene.now;
    scene.share(0).stake = stake(start, 12.5);
    assert!(scene.after(SignedDuration::from_hours(335)).is_empty());
    assert_eq!(scene.after(SignedDuration::from_hours(1)), ["claim_due firing"]);
    assert_eq!(scene.events[0].advice[0].text, "claim 12.5 SUI");
    scene.share(0).stake = Some(Stake::new(start, Err(Unread("no vault".to_owned()))));
    assert!(scene.cycle().is_empty());
    scene.share(0).stake = stake(start, 0.0);
    assert_eq!(scene.cycle(), ["claim_due resolved"]);
}

#[test]
fn the_lenders_changes_are_told() {
    let mut scene = Scene::new(TARGETS);
    scene.cycle();
    scene.ledger().paused = true;
    assert_eq!(scene.cycle(), ["market_paused firing"]);
    scene.ledger().paused = false;
    assert_eq!(scene.cycle(), ["market_paused resolved"]);

    scene.asset("SUI").liquidation_threshold = 0.1;
    assert!(scene.cycle().is_empty(), "a debt's own threshold is of no account");
    scene.asset("USDC").liquidation_threshold = 0.8;
    scene.asset("NS").borrow_weight = 1.1;
    assert_eq!(scene.cycle(), ["terms_changed notice"]);
    let changes =
        "USDC's liquidation threshold from 85% to 80% and NS's borrow weight from 100% to 110%";
    assert!(scene.events[0].summary.contains(changes), "{}", scene.events[0].summary);
    assert!(scene.cycle().is_empty());
}
