use hedgewatch_model::{
    ClosedForm, Guideline, HedgeCurve, HedgeLegs, HedgeRatio, Plan, Recommendation, Sampling,
    Scenario, ScenarioBuilder, recommend, simulate,
};

use crate::support::{assert_near, hedge};

fn best(builder: ScenarioBuilder) -> Option<Recommendation> {
    recommend(&builder.build().unwrap(), &Sampling::default())
}

#[test]
fn the_baseline_gives_the_papers_advice_whatever_the_seed() {
    let scenario = Scenario::builder().build().unwrap();
    let steady = Sampling::default().paths(Sampling::STEADY_PATHS).unwrap();
    let of_seed =
        |seed| recommend(&scenario, &steady.clone().seed(seed)).unwrap().hedge_ratio.get();
    let mut hedges: Vec<f64> = (0..6).map(of_seed).collect();
    hedges.sort_by(f64::total_cmp);
    assert!(hedges[0] >= 0.60 && hedges[5] <= 0.65 && hedges[5] - hedges[0] < 0.0201, "{hedges:?}");
}

#[test]
fn it_is_the_peak_of_what_simulate_reports() {
    let (scenario, sampling) = (Scenario::builder().build().unwrap(), Sampling::default());
    let best = recommend(&scenario, &sampling).unwrap();
    assert_eq!(HedgeCurve::new(&scenario, &sampling).recommendation(), Some(best));

    let grid: Vec<_> = (0..=70).map(|percent| hedge(f64::from(percent) / 100.0)).collect();
    for row in simulate(&scenario, &grid, &sampling).unwrap() {
        let sharpe = row.net.sharpe.unwrap();
        assert_eq!(sharpe >= best.sharpe, row.hedge_ratio == best.hedge_ratio);
        let in_range = (best.range[0]..=best.range[1]).contains(&row.hedge_ratio);
        assert_eq!(sharpe >= 0.98 * best.sharpe, in_range);
    }
}

#[test]
fn the_tolerance_caps_it() {
    // The paper's table has 0.66% at a hedge of 0.5, where the Sharpe ratio is still rising.
    let best = best(Scenario::builder().tolerance(0.0067)).unwrap();
    assert_eq!((best.hedge_ratio, best.range[1]), (hedge(0.5), hedge(0.5)));
}

#[test]
fn nothing_is_recommended_when_rewards_are_too_low() {
    assert_eq!(best(Scenario::builder().reward_rate(0.1)), None);
}

#[test]
fn a_live_position_may_have_any_collateral() {
    let live = Scenario::builder().entry_cost(0.0);
    for dust in [1e-300, 1e-12, 0.01] {
        let best = best(live.clone().collateral_ratio(dust).tolerance(1e-3)).unwrap();
        assert_eq!(best.hedge_ratio, HedgeRatio::ZERO);
    }
    // Collateral that rules out liquidation leaves the closed form's near-full hedge.
    for legs in [HedgeLegs::Both, HedgeLegs::A] {
        let legs = live.clone().hedge_legs(legs);
        let unbound =
            ClosedForm::new(&legs.clone().build().unwrap()).unconstrained_hedge().unwrap();
        for ample in [100.0, 1e15] {
            let best = best(legs.clone().collateral_ratio(ample)).unwrap();
            assert_near(best.hedge_ratio.get(), unbound.get(), 0.03);
        }
    }
}

#[test]
fn a_plan_spends_exactly_the_capital() {
    let scenario = Scenario::builder().build().unwrap();
    let plan = Plan::new(&scenario, hedge(0.6), 24_000.0);
    let ours = [plan.pool_usd, plan.collateral_usd, plan.borrow_a_usd, plan.borrow_b_usd, plan.ltv];
    for (ours, expected) in ours.into_iter().zip([10_000.0, 20_000.0, 3000.0, 3000.0, 0.3]) {
        assert_near(ours, expected, 1e-9);
    }
    assert_near(plan.liquidating_rise.unwrap(), 5.0 / 3.0, 1e-12);
    assert_eq!(Plan::new(&scenario, HedgeRatio::ZERO, 1.0).liquidating_rise, None);
}

#[test]
fn each_guideline_can_be_met_and_missed() {
    let careful = Scenario::builder().rebalance_drift(0.15).build().unwrap();
    let rash = Scenario::builder().collateral_ratio(1.5).claim_every(0.0).build().unwrap();
    for guideline in Guideline::ALL {
        assert!(guideline.is_met(&careful, hedge(0.6)), "{guideline:?}");
        assert!(!guideline.is_met(&rash, hedge(0.8)), "{guideline:?}");
    }
}
