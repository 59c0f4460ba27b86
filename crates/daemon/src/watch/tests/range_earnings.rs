//! What a range earns. It is worth $10,000, and has 10,000 units of liquidity.

use hedgewatch_feeds::reading::{Accrual, Income, Unread};
use jiff::SignedDuration;

use super::{
    near,
    scene::{Scene, coin, holding, ranged},
};
use crate::Input;

const HALF_A_DAY: SignedDuration = SignedDuration::from_hours(12);

fn scene() -> Scene {
    let mut scene = Scene::new("target_hedge = 0.6\nmute = ['hedge_drift', 'out_of_range']");
    scene.wallet.holdings = vec![ranged(1, ["SUI", "NS"], [0.25, 4.0], 10_000.0)];
    scene.prices.insert("DEEP", 2.0);
    let earnings = [(Income::Fees, "SUI"), (Income::Fees, "NS"), (Income::Rewards, "DEEP")];
    // Growth counts from an arbitrary zero.
    let accruals = earnings.map(|(income, symbol)| Accrual::new(income, coin(symbol), 0.0, -7.0));
    scene.range(0).accruals = Ok(accruals.into());
    scene.cycle();
    scene
}

/// Half a day passes, in which it earns 1 SUI, 2 NS and 1 DEEP: $3 of fees and $2 of rewards.
fn earn(scene: &mut Scene) -> Vec<String> {
    for (accrual, tokens) in scene.range(0).accruals.iter_mut().flatten().zip([1.0, 2.0, 1.0]) {
        accrual.owed += tokens;
        accrual.growth += tokens / 10_000.0;
    }
    scene.after(HALF_A_DAY)
}

/// After a day of earning, so its rate is known.
fn measured() -> Scene {
    let mut scene = scene();
    (0..2).for_each(|_| drop(earn(&mut scene)));
    scene
}

fn claim(scene: &mut Scene) {
    scene.range(0).accruals.iter_mut().flatten().for_each(|accrual| accrual.owed = 0.0);
}

fn rewards_usd(scene: &Scene) -> Option<f64> {
    scene.snapshot().profit?.rewards_usd
}

#[test]
fn the_rate_is_unknown_for_a_day_and_then_measured_through_claims() {
    let mut scene = scene();
    earn(&mut scene);
    assert_eq!(scene.snapshot().reward_rate, None);
    assert!(scene.snapshot().notes.iter().any(|note| note.contains("unknown until")));
    let pending = scene.snapshot().rewards.pending.iter().flatten();
    let pending: Vec<_> = pending.map(|it| format!("{} {}", it.amount, it.coin.symbol)).collect();
    assert_eq!(pending, ["1 SUI", "2 NS", "1 DEEP"]);

    claim(&mut scene);
    earn(&mut scene);
    near(scene.snapshot().rewards.fee_rate, 6.0 * 365.0 / 10_000.0);
    near(scene.snapshot().rewards.farm_rate, 4.0 * 365.0 / 10_000.0);
    near(scene.snapshot().reward_rate, 0.365);
    near(rewards_usd(&scene), 10.0);
}

#[test]
fn time_out_of_range_earns_nothing_and_does_not_lower_the_pace() {
    let mut scene = measured();
    scene.trade(&[("SUI", 5.0)]);
    scene.after(SignedDuration::ZERO);
    scene.after(SignedDuration::from_hours(30 * 24));
    assert_eq!(scene.snapshot().reward_rate, Some(0.0));

    scene.trade(&[("SUI", 1.0)]);
    scene.range(0).in_range = false;
    scene.cycle();
    scene.range(0).in_range = true;
    scene.after(SignedDuration::ZERO);
    near(scene.snapshot().reward_rate, 0.365);
}

#[test]
fn what_was_earned_at_unknown_times_does_not_raise_the_pace() {
    let mut scene = measured();
    // It is out of range at both ends of a long step, and earns in between.
    scene.range(0).in_range = false;
    scene.after(SignedDuration::ZERO);
    earn(&mut scene);
    scene.range(0).in_range = true;
    scene.after(SignedDuration::ZERO);
    near(scene.snapshot().reward_rate, 0.365);
}

#[test]
fn a_reward_that_has_ended_leaves_the_rate_at_once() {
    let mut scene = measured();
    scene.range(0).accruals.as_mut().unwrap()[2].has_ended = true;
    scene.after(SignedDuration::ZERO);
    near(scene.snapshot().reward_rate, 6.0 * 365.0 / 10_000.0);
}

#[test]
fn the_rate_forgets_what_is_over_a_week_old() {
    let mut scene = scene();
    (0..4).for_each(|_| drop(earn(&mut scene)));
    (0..16).for_each(|_| drop(scene.after(HALF_A_DAY)));
    near(scene.snapshot().reward_rate, 0.0);
}

#[test]
fn a_refill_that_moves_the_zero_of_growth_is_not_income() {
    let mut scene = measured();
    scene.share(0).lp_units += 1e-9;
    scene.range(0).accruals.iter_mut().flatten().for_each(|accrual| accrual.growth += 1000.0);
    scene.cycle();
    near(scene.snapshot().reward_rate, 0.365);
    near(rewards_usd(&scene), 10.0);
}

#[test]
fn the_rate_is_over_the_whole_positions_value() {
    let mut scene = scene();
    scene.wallet.holdings.push(holding(10, ["SUI", "NS"], [15_000.0, 15_000.0]));
    scene.cycle();
    (0..2).for_each(|_| drop(earn(&mut scene)));
    let rate = scene.snapshot().reward_rate.unwrap();
    assert!((rate - 0.365 / 4.0).abs() < 1e-4, "{rate}");
}

#[test]
fn claim_due_counts_from_the_last_claim_that_was_seen() {
    let mut scene = scene();
    let claim_due =
        |scene: &mut Scene| earn(scene).into_iter().find(|it| it.starts_with("claim_due"));
    assert_eq!((0..40).position(|_| claim_due(&mut scene).is_some()), Some(27));
    assert_eq!(scene.advice(), ["claim 28 SUI", "claim 56 NS", "claim 28 DEEP"]);
    claim(&mut scene);
    assert_eq!(claim_due(&mut scene).unwrap(), "claim_due resolved");
}

#[test]
fn unread_earnings_are_unknown_and_take_nothing_else_away() {
    let mut scene = measured();
    let unread = Err(Unread("no ticks".to_owned()));
    let accruals = std::mem::replace(&mut scene.range(0).accruals, unread);
    scene.cycle();
    let snapshot = scene.snapshot();
    assert_eq!(
        (snapshot.reward_rate, &snapshot.rewards.pending, rewards_usd(&scene)),
        (None, &None, None)
    );
    assert!(snapshot.lacks(Input::Terms) && snapshot.tokens[0].drift.is_some());

    scene.range(0).accruals = accruals;
    earn(&mut scene);
    near(rewards_usd(&scene), 15.0);
}

#[test]
fn each_range_in_a_pool_is_revalued_on_its_own_curve() {
    let mut scene = scene();
    scene.wallet.holdings.push(ranged(2, ["SUI", "NS"], [4.0, 9.0], 60_000.0));
    scene.cycle();
    // The first goes from $10,000 to $13,750. The second is 10,000 SUI, and is then halved.
    scene.trade(&[("SUI", 2.25)]);
    scene.share(1).lp_units /= 2.0;
    scene.share(1).amounts[0] /= 2.0;
    scene.cycle();
    near(scene.snapshot().profit.and_then(|it| it.pool_usd), 3750.0 + 12_500.0);
}
