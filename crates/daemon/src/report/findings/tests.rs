use hedgewatch_model::Scenario;
use jiff::Timestamp;

use super::{Cause, Chances, Hedge, Inputs};

fn baseline() -> Scenario {
    Scenario::builder().build().unwrap()
}

#[test]
fn a_move_is_put_down_to_the_input_that_changed() {
    let thinner = baseline().to_builder().collateral_ratio(1.2).build().unwrap();
    let moved = Hedge::of(&thinner, Some(Inputs::of(&baseline())), Timestamp::UNIX_EPOCH)
        .since_last
        .unwrap();
    // The paper finds 50 to 70% at its baseline, and less with less collateral.
    assert!((0.5..=0.7).contains(&moved.hedge_ratio.unwrap()));
    assert!(moved.change.unwrap() < -0.1);
    for effect in &moved.causes {
        let expected = if effect.cause == Cause::Collateral { moved.change } else { Some(0.0) };
        assert_eq!(effect.change, expected, "{:?}", effect.cause);
    }
    assert_eq!(moved.remainder, Some(0.0));
}

#[test]
fn the_end_of_rewards_is_no_hedge_of_zero() {
    let unpaid = baseline().to_builder().reward_rate(0.0).vol_a(1.3).build().unwrap();
    let hedge = Hedge::of(&unpaid, Some(Inputs::of(&baseline())), Timestamp::UNIX_EPOCH);
    assert!(hedge.recommended.is_none());
    let moved = hedge.since_last.unwrap();
    let [volatility, _, _, rewards, _] = &moved.causes[..] else { panic!() };
    assert!(volatility.change.unwrap() < 0.0);
    assert_eq!([rewards.hedge_ratio, rewards.change, moved.change, moved.remainder], [None; 4]);
}

#[test]
fn each_stress_raises_the_odds() {
    let chances = Chances::simulated(&baseline(), 0.6);
    let calibrated = chances.calibrated.unwrap();
    assert!((0.01..0.03).contains(&calibrated), "{chances:?}");
    assert!(chances.with_jumps.unwrap() > calibrated, "{chances:?}");
    assert!(chances.more_volatile.unwrap() > 2.0 * calibrated, "{chances:?}");
}

#[test]
fn a_hedge_over_one_has_the_odds_of_its_ltv() {
    let doubled = baseline().to_builder().collateral_ratio(4.0).build().unwrap();
    let [over, usual] = [(doubled, 1.2), (baseline(), 0.6)]
        .map(|(scenario, hedge)| Chances::simulated(&scenario, hedge).calibrated.unwrap());
    assert!((over - usual).abs() < 1e-3, "{over} and {usual}");
    assert_eq!(Chances::simulated(&baseline(), 1.7).calibrated, Some(1.0));
}
