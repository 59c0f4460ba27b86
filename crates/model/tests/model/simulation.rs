use hedgewatch_model::{
    Claims, ClosedForm, Engine, HedgeError, HedgeLegs, HedgeRatio, JumpVariance, Parameter,
    Sampling, Scenario, ScenarioBuilder, Statistics, recommend, simulate,
};
use proptest::prelude::*;
use serde_json::Value;

use crate::support::{assert_near, hedge, seeded};

fn paths(count: usize) -> Sampling {
    Sampling::default().paths(count).unwrap()
}

fn run(builder: &ScenarioBuilder, ratio: f64, sampling: &Sampling) -> Statistics {
    simulate(&builder.clone().build().unwrap(), &[hedge(ratio)], sampling).unwrap()[0]
}

#[test]
fn a_seed_gives_the_same_result_on_any_number_of_threads() {
    let eventful = Scenario::builder().rebalance_drift(0.15).jump_rate(4.0).horizon_days(20.0);
    for (builder, count) in [(Scenario::builder(), 600_001), (eventful, 30_007)] {
        let scenario = builder.build().unwrap();
        let on = |threads, seed| {
            let sampling = paths(count).threads(threads).unwrap().seed(seed);
            simulate(&scenario, &[0.0, 0.6, 0.8, 1.0].map(hedge), &sampling).unwrap()
        };
        let alone = on(1, 7);
        for threads in [2, 3, 64] {
            assert_eq!(on(threads, 7), alone);
        }
        assert_ne!(on(1, 8), alone);
    }
}

#[test]
fn every_instruction_set_runs_the_same_paths() {
    let builder = Scenario::builder().jump_rate(4.0);
    let fastest = run(&builder, 0.6, &paths(20_000));
    for engine in Engine::available().filter(|&engine| engine != Engine::Plain) {
        let ours = run(&builder, 0.6, &paths(20_000).engine(engine).unwrap());
        assert_near(ours.net.mean, fastest.net.mean, 1e-6);
        assert_near(ours.max_ltv.p99, fastest.max_ltv.p99, 1e-5);
        assert!(engine != Engine::Avx2 || ours == fastest);
    }
}

#[test]
fn prices_that_never_move_give_the_return_worked_out_by_hand() {
    // Over 73 days: rewards 0.108, collateral interest 0.016, and 0.0108 of interest on the loan.
    let still = Scenario::builder().vol_a(0.0).vol_b(0.0).horizon_days(73.0);
    for engine in Engine::available() {
        let result = run(&still, 0.6, &paths(100).engine(engine).unwrap());
        let net = (0.108 + 0.016 - 0.0108 - 0.003 * 0.6) / 2.4 - 0.01;
        for figure in [result.net.mean, result.net.var_5, result.net.cvar_5] {
            assert_near(figure, net, 1e-8);
        }
        assert_eq!((result.net.std, result.net.sharpe), (0.0, None));
        // The debt is highest on day 13, before the first claim.
        assert_near(result.max_ltv.p99, 0.3 * (1.0 + 0.09 * 13.0 / 365.0), 1e-7);
    }
}

#[test]
fn without_liquidation_the_moments_are_the_closed_forms() {
    let ample = Scenario::builder().borrow_rate_a(0.0).borrow_rate_b(0.0).collateral_ratio(1e9);
    let ample = ample.supply_rate(0.0);
    let cases = [
        ample.clone().correlation(1.0),
        ample.clone().correlation(-1.0),
        ample.clone().horizon_days(1.0),
        ample.clone().horizon_days(1825.0).vol_a(0.2).vol_b(0.3),
        ample.clone().vol_b(0.0).hedge_legs(HedgeLegs::A),
        ample.hedge_legs(HedgeLegs::B),
    ];
    for builder in cases {
        let scenario = builder.clone().build().unwrap();
        let moments = ClosedForm::new(&scenario).moments();
        for h in [0.0, 0.7] {
            let gross = run(&builder, h, &paths(100_000)).gross;
            let deviation = (moments.v_gg + h * h * moments.v_aa - 2.0 * h * moments.v_ga).sqrt();
            let equity = scenario.equity(hedge(h));
            assert_near(gross.mean, moments.mu_0 / equity, 4.0 * gross.mean_stderr);
            assert_near(gross.std, deviation / equity, 4.0 * gross.std_stderr);
        }
    }
}

#[test]
fn jumps_alone_give_the_moments_of_a_compound_poisson_process() {
    // Both tokens jump together, so G is one price: a martingale with a known second moment.
    let jumps = Scenario::builder().jump_rate(200.0).jump_vol(0.03).jump_mean(-0.01);
    let jumps = jumps.jump_common(1.0).jump_variance(JumpVariance::Added).vol_a(0.0).vol_b(0.0);
    let gross = run(&jumps.horizon_days(73.0), 0.0, &paths(100_000)).gross;
    let moment = |power: f64| (-0.01 * power + (0.03 * power).powi(2) / 2.0).exp();
    let variance = (40.0 * (moment(2.0) - 2.0 * moment(1.0) + 1.0)).exp_m1();
    assert_near(gross.mean, (0.108 + 0.016) / 3.0, 4.0 * gross.mean_stderr);
    assert_near(gross.std, variance.sqrt() / 3.0, 4.0 * gross.std_stderr);
}

#[test]
fn a_perfect_hedge_has_no_sharpe_ratio() {
    let twins = Scenario::builder().vol_a(0.9).vol_b(0.9).correlation(1.0).collateral_ratio(100.0);
    let result = run(&twins.borrow_rate_a(0.0).borrow_rate_b(0.0), 1.0, &paths(10_000));
    assert_eq!((result.net.std, result.net.sharpe), (0.0, None));
}

#[test]
fn standard_errors_match_the_scatter_between_seeds() {
    let builder = Scenario::builder().rebalance_drift(0.15);
    let as_json = |seed| serde_json::to_value(run(&builder, 0.6, &paths(8192).seed(seed))).unwrap();
    let runs: Vec<Value> = (0..200).map(as_json).collect();
    let returns = ["mean", "std", "sharpe", "loss_probability", "var_5", "cvar_5"];
    let others =
        ["liquidation_probability", "rebalances", "max_ltv/mean", "max_ltv/p95", "max_ltv/p99"];
    for name in
        returns.map(|name| format!("net/{name}")).into_iter().chain(others.map(String::from))
    {
        let mean_of = |suffix: &str, power| {
            let figure = |run: &Value| run.pointer(&format!("/{name}{suffix}")).unwrap().as_f64();
            runs.iter().map(|run| figure(run).unwrap().powi(power)).sum::<f64>() / 200.0
        };
        let scatter = (mean_of("", 2) - mean_of("", 1).powi(2)).sqrt();
        // The scatter of 200 runs is itself known to 5%.
        let ratio = mean_of("_stderr", 1) / scatter;
        assert!((0.8..1.2).contains(&ratio), "{name}: {ratio}");
    }
}

#[test]
fn refuses_a_hedge_that_starts_on_the_liquidation_line() {
    let scenario = Scenario::builder().collateral_ratio(0.75).build().unwrap();
    let result = simulate(&scenario, &[0.59, 0.6].map(hedge), &paths(1));
    assert_eq!(result, Err(HedgeError::StartsLiquidated(hedge(0.6))));
}

/// A parameter at zero, near it, at its default or at one of the limits that are in use.
fn extreme() -> impl Strategy<Value = (Parameter, f64)> {
    let values =
        [-2.0, -1.0, 0.0, 1e-300, 1e-9, 0.5, 1.0, 2.0, 10.0, 100.0, 365.0, 1e3, 1830.0, 1e18];
    (prop::sample::select(Parameter::ALL), prop::sample::select(values.to_vec()))
}

fn is_finite(name: &str, value: &Value) -> bool {
    match value {
        Value::Object(fields) => fields.iter().all(|(name, field)| is_finite(name, field)),
        // JSON has null for NaN and the infinities.
        other => !other.is_null() || name.starts_with("sharpe"),
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn any_accepted_scenario_gives_finite_figures(
        settings in prop::collection::vec(extreme(), 0..30),
        repays: bool,
        count in 1..70_usize,
    ) {
        let claims = if repays { Claims::Repay } else { Claims::Offset };
        let mut scenario = Scenario::builder().claims(claims).build().unwrap();
        for (parameter, value) in settings {
            scenario = scenario.to_builder().set(parameter, value).build().unwrap_or(scenario);
        }
        let closed_form = ClosedForm::new(&scenario);
        prop_assert!(is_finite("", &serde_json::to_value(closed_form.moments()).unwrap()));
        prop_assert!(closed_form.constrained_hedge().is_none_or(|h| h.get().is_finite()));

        let mut hedges = vec![HedgeRatio::ZERO, hedge(0.5), HedgeRatio::ONE];
        hedges.retain(|&h| scenario.can_open(h));
        for row in simulate(&scenario, &hedges, &paths(count)).unwrap() {
            prop_assert!(is_finite("", &serde_json::to_value(row).unwrap()), "{row:?}");
            let sharpes = [row.net.sharpe, row.net.sharpe_stderr];
            prop_assert!(sharpes.into_iter().flatten().all(f64::is_finite), "{row:?}");
        }
        if let Some(best) = recommend(&scenario, &paths(count)) {
            prop_assert!(best.sharpe.is_finite() && scenario.can_open(best.range[1]));
        }
    }
}
