//! Every expected value is worked out in the comment beside it.

use hedgewatch_feeds::CoinType;
use hedgewatch_sandbox::wallet;
use jiff::{SignedDuration, Timestamp};

use super::{
    Marks, Profit, Tally,
    marks::{Balance, Earning, FarmMark, LoanMark, PoolMark, PoolShare},
};

/// Token A against a dollar. At a price of 1, an LP unit holds one of each, so it is worth 2√price.
#[derive(Clone, Copy)]
struct Held {
    price: f64,
    units: f64,
    borrowed: f64,
    pending: f64,
    claimed_on: i64,
}

const OPENED: Held =
    Held { price: 1.0, units: 5000.0, borrowed: 3000.0, pending: 0.0, claimed_on: 0 };

fn day(number: i64) -> Timestamp {
    Timestamp::UNIX_EPOCH + SignedDuration::from_hours(24 * number)
}

fn coin(name: &str) -> CoinType {
    format!("0x2::coin::{name}").parse().unwrap()
}

/// The farm pays 10 A a day. A costs 3.65% a year, and $20,000 of collateral earns 1.825%.
fn marks(held: Held) -> Marks {
    let Held { price, units, borrowed, pending, claimed_on } = held;
    let share = PoolShare { units, usd: 2.0 * units * price.sqrt() };
    let shares = (units > 0.0).then(|| (wallet(1).parse().unwrap(), share)).into_iter().collect();
    let (supply_rate, borrow_rate) = (0.018_25, 0.0365);
    let debt = Balance { supplied: 0.0, borrowed, supply_rate, borrow_rate, price, hedges: true };
    let collateral =
        Balance { supplied: 20_000.0, borrowed: 0.0, price: 1.0, hedges: false, ..debt };
    Marks {
        pool: Some(PoolMark { mean_price: price.sqrt(), shares }),
        farm: Some(FarmMark {
            last_claims: vec![day(claimed_on)],
            rewards: [(coin("A"), Earning { pending, per_year: 3650.0, price })].into(),
            ..FarmMark::default()
        }),
        loan: Some(LoanMark([(coin("A"), debt), (coin("USD"), collateral)].into())),
    }
}

fn opened() -> Tally {
    let mut tally = Tally::default();
    assert_parts(tally.advance(marks(OPENED), day(0)), [0.0; 4]);
    tally
}

/// Pool, rewards, hedge and interest, to a tenth of a cent.
#[track_caller]
fn assert_parts(profit: Option<Profit>, expected: [f64; 4]) {
    let profit = profit.unwrap();
    for ((name, actual), expected) in profit.parts().into_iter().zip(expected) {
        assert!((actual.unwrap() - expected).abs() < 1e-3, "{name}: {actual:?}, not {expected}");
    }
    assert!((profit.total_usd.unwrap() - expected.iter().sum::<f64>()).abs() < 4e-3);
}

#[test]
fn a_rise_is_split_into_its_parts() {
    let risen = Held { price: 1.21, pending: 10.0, ..OPENED };
    // 10,000 × (1.1 − 1); 10 × 1.21; −3,000 × 0.21; 20,000 × 0.00005 − 3,000 × 0.0001 × 1.21.
    assert_parts(opened().advance(marks(risen), day(1)), [1000.0, 12.1, -630.0, 0.637]);
}

#[test]
fn flows_are_not_profit_but_count_from_then_on() {
    for (units, borrowed) in [(10_000.0, 6000.0), (1000.0, 0.0)] {
        let (mut tally, moved) = (opened(), Held { units, borrowed, ..OPENED });
        assert_parts(tally.advance(marks(moved), day(0)), [0.0; 4]);
        // At a price of 4 a unit has gained $2, and a borrowed token has cost $3.
        let risen = tally.advance(marks(Held { price: 4.0, ..moved }), day(0));
        assert_parts(risen, [2.0 * units, 0.0, -3.0 * borrowed, 0.0]);
    }
}

#[test]
fn a_pool_that_is_left_counts_up_to_its_last_price() {
    let left = Held { price: 0.81, units: 0.0, borrowed: 0.0, ..OPENED };
    // 10,000 × (0.9 − 1); −3,000 × −0.19.
    assert_parts(opened().advance(marks(left), day(0)), [-1000.0, 0.0, 570.0, 0.0]);
}

#[test]
fn claimed_rewards_stay_earned() {
    let mut tally = opened();
    let mut rewards_on = |number, pending, claimed_on| {
        let held = Held { pending, claimed_on, ..OPENED };
        tally.advance(marks(held), day(number)).unwrap().rewards_usd.unwrap()
    };
    // Ten a day throughout. By day 9 more is pending than on day 3, though a claim came between.
    let totals = [rewards_on(2, 20.0, 0), rewards_on(3, 0.0, 3), rewards_on(9, 40.0, 5)];
    assert_eq!(totals.map(f64::round).map(|usd| usd.to_string()), ["20", "30", "90"]);
}

#[test]
fn a_gap_and_a_restart_lose_nothing() {
    let mut tally = opened();
    let unpriced_farm = Marks { farm: None, ..marks(Held { price: 4.0, ..OPENED }) };
    let partial = tally.advance(unpriced_farm, day(0)).unwrap();
    assert_eq!(
        (partial.pool_usd, partial.rewards_usd, partial.total_usd),
        (Some(10_000.0), None, None)
    );
    assert_eq!(tally.advance(Marks::default(), day(0)), Some(Profit::new(day(0), [None; 4])));

    let mut tally: Tally = serde_json::from_str(&serde_json::to_string(&tally).unwrap()).unwrap();
    let risen = Held { price: 1.21, pending: 10.0, ..OPENED };
    // As in the first test.
    assert_parts(tally.advance(marks(risen), day(1)), [1000.0, 12.1, -630.0, 0.637]);
}

#[test]
fn a_period_is_the_difference_within_one_life() {
    let earlier = Profit::new(day(0), [Some(100.0), Some(5.0), Some(-60.0), None]);
    let later = Profit::new(day(0), [Some(70.0), Some(9.0), Some(-40.0), Some(1.0)]);
    let period = Profit::new(day(7), [Some(-30.0), Some(4.0), Some(20.0), None]);
    assert_eq!(later.after(earlier, day(7)), period);
    let reopened = Profit { since: day(9), ..later };
    assert_eq!(reopened.after(earlier, day(7)), reopened);
}

#[test]
fn nothing_is_counted_before_something_is_known() {
    assert_eq!(Tally::default().advance(Marks::default(), day(0)), None);
}
