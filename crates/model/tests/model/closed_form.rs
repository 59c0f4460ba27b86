use hedgewatch_model::{ClosedForm, HedgeRatio, Scenario, ScenarioBuilder};
use proptest::prelude::*;

use crate::support::{assert_near, hedge, seeded};

fn solve(builder: ScenarioBuilder) -> ClosedForm {
    ClosedForm::new(&builder.build().unwrap())
}

#[test]
fn gives_the_papers_figures_for_a_quarter() {
    let solution = solve(Scenario::builder().horizon_days(91.25));
    let moments = solution.moments();
    let ours = [moments.phi, moments.v_gg, moments.v_aa, moments.v_ga, moments.mu_0, moments.cost];
    for (ours, papers) in ours.into_iter().zip([0.0732, 0.2331, 0.2431, 0.2376, 0.1369, 0.0225]) {
        assert_near(ours, papers, 5e-5);
    }
    let best = solution.unconstrained_hedge().unwrap().get();
    assert_near(best, 0.977, 5e-4);
    // The paper's formula, evaluated term by term in Python. The paper itself prints 0.65, 3.88
    // and 3.62 for three of these, as it works from the moments rounded to four places.
    let hedges = [0.0, 0.3, 0.5, 0.6, 0.7, 0.8, best, 1.0];
    let sharpes = [0.28349, 0.38813, 0.52974, 0.65526, 0.86678, 1.29178, 4.02034, 3.72833];
    for (h, expected) in hedges.into_iter().zip(sharpes) {
        assert_near(solution.sharpe(hedge(h)).unwrap(), expected, 5e-6);
    }
}

#[test]
fn the_tolerance_binds_at_the_baseline() {
    let scenario = Scenario::builder().build().unwrap();
    let percents = [0.01, 0.13, 0.66, 2.05, 4.82, 9.34, 24.18];
    for (h, papers) in [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1.0].into_iter().zip(percents) {
        assert_near(100.0 * scenario.liquidation_probability(hedge(h)).get(), papers, 0.015);
    }
    let constrained = ClosedForm::new(&scenario).constrained_hedge().unwrap();
    assert_near(constrained.get(), 0.70, 0.01);
    assert_near(scenario.liquidation_probability(constrained).get(), 0.05, 1e-9);
}

#[test]
fn no_hedge_pays_without_income() {
    let solution = solve(Scenario::builder().reward_rate(0.0).supply_rate(0.0));
    assert_eq!((solution.unconstrained_hedge(), solution.constrained_hedge()), (None, None));
}

#[test]
fn a_certain_profit_has_no_sharpe_ratio() {
    let still = solve(Scenario::builder().vol_a(0.0).vol_b(0.0));
    assert_eq!((still.sharpe(hedge(0.5)), still.min_variance_hedge()), (None, None));
    assert_eq!(still.unconstrained_hedge(), Some(HedgeRatio::ZERO));
    assert_eq!(still.max_safe_hedge(), HedgeRatio::ONE);

    let twins = solve(Scenario::builder().vol_a(0.9).vol_b(0.9).correlation(1.0));
    assert_eq!(twins.sharpe(HedgeRatio::ONE), None);
    assert_near(twins.unconstrained_hedge().unwrap().get(), 1.0, 1e-12);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn no_hedge_on_a_grid_beats_the_best(
        vol_a in 0.05..3.0, vol_b in 0.05..3.0, correlation in -0.99..0.99, rate in 0.0..5.0,
    ) {
        let market = Scenario::builder().vol_a(vol_a).vol_b(vol_b).correlation(correlation);
        let solution = solve(market.borrow_rate_b(rate));
        if let Some(best) = solution.unconstrained_hedge().and_then(|h| solution.sharpe(h)) {
            for h in 0..=100 {
                prop_assert!(solution.sharpe(hedge(f64::from(h) / 100.0)).unwrap() <= best + 1e-9);
            }
        }
    }
}
