use hedgewatch_model::{Correlation, Exposure, Horizon, Volatility, liquidation_probability};
use proptest::prelude::*;
use serde::Deserialize;

use crate::support::{assert_near, expected, seeded};

/// Each asset is its net value, rate and volatility.
fn probability(assets: &[(f64, f64, f64)], rho: impl Fn(usize, usize) -> f64, days: f64) -> f64 {
    let exposure = |&(net, rate, vol)| Exposure::new(net, rate, Volatility::new(vol).unwrap());
    let exposures: Vec<_> = assets.iter().map(exposure).collect();
    let correlation = |i, j| Correlation::new(rho(i, j)).unwrap();
    liquidation_probability(&exposures, correlation, Horizon::days(days).unwrap()).unwrap().get()
}

#[test]
fn agrees_with_an_independent_implementation_on_ten_accounts() {
    #[derive(Deserialize)]
    struct Account {
        net_usd: Vec<f64>,
        rate: Vec<f64>,
        vol: Vec<f64>,
        correlation: Vec<Vec<f64>>,
        days: f64,
        closed_form: f64,
    }
    let Some(accounts) = expected("account-risk.json") else { return };
    assert_eq!(accounts.len(), 10);
    for account in accounts {
        let Account { net_usd, rate, vol, correlation, days, closed_form } =
            serde_json::from_value(account).unwrap();
        let assets: Vec<_> = (0..vol.len()).map(|i| (net_usd[i], rate[i], vol[i])).collect();
        assert_near(probability(&assets, |i, j| correlation[i][j], days), closed_form, 1e-9);
    }
}

#[test]
fn is_certain_with_no_debt_or_no_room() {
    assert_near(probability(&[], |_, _| 0.0, 90.0), 0.0, 0.0);
    assert_near(probability(&[(-5.0, 0.0, 1.0)], |_, _| 0.0, 90.0), 0.0, 0.0);
    assert_near(probability(&[(5.0, 0.0, 1.0)], |_, _| 0.0, 90.0), 1.0, 0.0);
    assert_near(probability(&[(5.0, 0.0, 1.0), (-5.0, 0.0, 0.0)], |_, _| 0.0, 90.0), 1.0, 0.0);
}

#[test]
fn interest_alone_decides_when_prices_hardly_move() {
    // At 20% a year the debt grows by 10% in 365 × ln(1.1) / 0.2 = 173.9 days.
    for vol in [0.0, 1e-300, 1e-160, 1e-8, 1e-5] {
        let account = [(100.0, 0.2, vol), (-110.0, 0.0, 0.0)];
        assert_near(probability(&account, |_, _| 0.0, 173.0), 0.0, 1e-12);
        assert_near(probability(&account, |_, _| 0.0, 175.0), 1.0, 1e-12);
    }
}

#[test]
fn keeps_the_reflected_term_where_its_factors_overflow() {
    // With drift equal to the barrier, P = 1/2 + erfcx(y / √2) / 2, where y = 2 × 0.2 / 0.01.
    let account = [(1.0, 0.2 + 0.01 * 0.01 / 2.0, 0.01), (-(0.2_f64.exp()), 0.0, 0.0)];
    assert_near(probability(&account, |_, _| 0.0, 365.0), 0.509_967_335_19, 1e-10);
}

#[test]
fn refuses_a_value_that_is_not_a_number() {
    let exposures = [1.0, f64::NAN].map(|net| Exposure::new(net, 0.0, Volatility::ONE));
    let result =
        liquidation_probability(&exposures, |_, _| Correlation::ZERO, Horizon::days(1.0).unwrap());
    assert_eq!(result.unwrap_err().index, 1);
}

fn any_size(largest_exponent: f64) -> impl Strategy<Value = f64> {
    let exponent = prop_oneof![-320.0..largest_exponent, -2.0..2.0];
    prop_oneof![1 => Just(0.0), 6 => exponent.prop_map(|exponent| 10_f64.powf(exponent))]
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn is_a_probability_for_any_account(
        assets in prop::collection::vec(
            (any_size(149.0), any_size(149.0), any_size(4.0), any::<bool>()), 0..5),
        rho in -1.0..=1.0,
        days in 1e-9..=1830.0,
    ) {
        let signed = |(net, rate, vol, owed): (f64, _, _, _)| (if owed { net } else { -net }, rate, vol);
        let assets: Vec<_> = assets.into_iter().map(signed).collect();
        prop_assert!((0.0..=1.0).contains(&probability(&assets, |_, _| rho, days)));
    }
}
