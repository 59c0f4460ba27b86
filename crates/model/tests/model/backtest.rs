use hedgewatch_model::{
    Backtest, BacktestError, BacktestReport, Claims, Day, PriceRange, RowKind, Sampling, Scenario,
    ScenarioBuilder, simulate,
};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::{assert_near, hedge};

const A: [f64; 8] = [2.0, 2.2, 1.8, 2.42, 3.2, 2.0, 1.9, 2.1];
const B: [f64; 8] = [50.0, 45.0, 55.0, 66.0, 72.0, 60.0, 40.0, 44.0];

fn made_up() -> Vec<Day> {
    (0..).zip(A.into_iter().zip(B)).map(|(number, (a, b))| Day::new(number, [a, b])).collect()
}

/// Three days, with a claim on the second. A day brings 1% of rewards and 0.01% on the collateral,
/// and costs 0.1% on A and 0.2% on B.
fn short() -> ScenarioBuilder {
    let rates = Scenario::builder().reward_rate(3.65).borrow_rate_a(0.365).borrow_rate_b(0.73);
    rates.supply_rate(0.0365).horizon_days(3.0).claim_every(2.0).collateral_ratio(1.0)
}

fn run(scenario: ScenarioBuilder, history: &[Day]) -> BacktestReport {
    let scenario = scenario.build().unwrap();
    let backtest = Backtest::new(&scenario, &[hedge(0.6)], history).unwrap();
    backtest.run(&Sampling::default().paths(2000).unwrap())
}

#[test]
fn one_window_matches_a_ledger_kept_by_hand() {
    // A ends at 1.21 and B at 1.32. The debt is 0.3 × (1.21 × 1.003 + 1.32 × 1.006) = 0.762465,
    // and the pool is worth √1.5972 = 1.263804. With 0.03 of rewards and 1.0003 of collateral,
    // 1.4 of equity has become 1.531639. Costs are 1% of 1.4 and 0.3% of 0.6.
    let row = run(short(), &made_up()[..4]).rows[0];
    assert_near(row.gross.mean, 0.131_639 / 1.4, 1e-6);
    assert_near(row.net.mean, (0.131_639 - 0.0158) / 1.4, 1e-6);
    assert_eq!((row.net.sharpe, row.predicted_liquidation_probability), (None, None));
}

/// With the range of ¼ to 4, the position holds 1/√q − ½ of A and √q − ½ of B. The price q goes to
/// the upper edge, past it, and back to 2.25 and to 2.
fn in_a_range(scenario: ScenarioBuilder, days: usize) -> BacktestReport {
    let prices = [[2.0, 50.0], [8.0, 50.0], [18.0, 50.0], [9.0, 100.0], [8.0, 100.0]];
    let history: Vec<_> =
        (0..).zip(prices).map(|(number, prices)| Day::new(number, prices)).collect();
    run(
        scenario.collateral_ratio(10.0).range(PriceRange::new(0.25, 4.0).unwrap()),
        &history[..days],
    )
}

#[test]
fn a_window_in_a_range_matches_a_ledger_kept_by_hand() {
    // A ends at 4.5 and B at 2, so the position is worth 4.5 / 6 + 2 = 2.75. Two days earn 0.02, and
    // the collateral 0.003. The debt is 0.3 × (4.5 × 1.003 + 2 × 1.006) = 1.95765, of 0.6 borrowed.
    let report = in_a_range(short(), 4);
    assert_near(report.rows[0].gross.mean, (2.773 - 1.957_65 - 0.4) / 10.4, 1e-12);
    assert_near(report.in_range_share.get(), 2.0 / 3.0, 1e-12);
    assert_eq!(report.predicted_in_range_share, None);
    // The second window opens at q = 4, and all its three days are within a factor of 4 of that.
    assert_near(in_a_range(short(), 5).in_range_share.get(), 5.0 / 6.0, 1e-12);
}

#[test]
fn a_price_on_an_edge_is_in_range_however_it_rounds() {
    let history: Vec<_> =
        (0..).zip([3.0, 2.4, 3.75, 2.399_999]).map(|(n, a)| Day::new(n, [a, 1.0])).collect();
    let report = run(short().range(PriceRange::new(0.8, 1.25).unwrap()), &history);
    assert_near(report.in_range_share.get(), 2.0 / 3.0, 1e-12);
}

#[test]
fn drift_in_a_range_is_a_share_of_half_its_value() {
    // On day 1 the position is 1.5 of B alone. Debts of 0.3003 × 4 + 0.3006 become 0.9 of B, which
    // costs 0.6018. On day 3 it holds 1/6 of A, with none borrowed: a drift of 0.1 × 4.5 / 1.375,
    // or 33pp, where the hedge ratio is off by 60pp. B's is 44pp. The debt ends at 2 × 0.9036.
    let row = in_a_range(short().rebalance_drift(0.5), 4).rows[0];
    assert_near(row.rebalances, 1.0, 0.0);
    assert_near(row.gross.mean, (2.773 - 0.6018 - 1.8072 - 0.4) / 10.4, 1e-12);
    assert_near(in_a_range(short().rebalance_drift(0.44), 4).rows[0].rebalances, 2.0, 0.0);
}

#[test]
fn a_short_series_matches_a_separate_ledger_in_dollars_and_tokens() {
    // The gross mean; the net mean, deviation, Sharpe ratio, worst return and share of losses; the
    // share liquidated; and the rebalances.
    #[rustfmt::skip]
    let cases = [
        (short(), 1, [0.036_489_248, 0.026_489_248, 0.189_996_067, 1.520_422_267, -0.178_210_747, 0.4, 0.0, 0.0]),
        (short(), 0, [-0.069_389_754, -0.080_675_469, 0.097_122_068, -9.196_474_153, -0.154_142_857, 0.8, 0.4, 0.0]),
        (short().claims(Claims::Repay), 0, [-0.068_893_219, -0.080_178_933, 0.098_694_929, -8.994_420_255, -0.154_142_857, 0.8, 0.4, 0.0]),
        (short().rebalance_drift(0.05), 0, [-0.074_708_418, -0.085_994_132, 0.092_935_585, -10.242_006_221, -0.154_142_857, 0.8, 0.4, 1.6]),
    ];
    for (scenario, index, expected) in cases {
        let row = run(scenario, &made_up()).rows[index];
        let (net, liquidated) = (row.net, row.liquidated_share.get());
        let (sharpe, losses) = (net.sharpe.unwrap(), net.loss_probability.get());
        let found = [
            row.gross.mean,
            net.mean,
            net.std,
            sharpe,
            net.var_5,
            losses,
            liquidated,
            row.rebalances,
        ];
        found
            .into_iter()
            .zip(expected)
            .for_each(|(found, wanted)| assert_near(found, wanted, 1e-9));
    }
}

#[test]
fn overlapping_windows_count_once_as_evidence() {
    let report = run(short(), &made_up());
    let row = report.rows[0];
    // The windows from days 1 and 2 both fall to the rally of days 3 and 4.
    assert_eq!(
        (report.windows, report.independent_windows, row.independent_liquidations),
        (5, 2, 1)
    );
    // Wilson's interval for a share of 0.4 in two trials.
    assert_near(row.liquidated_share_interval[0].get(), 0.063_079, 1e-5);
    assert_near(row.liquidated_share_interval[1].get(), 0.868_445, 1e-5);
}

#[test]
fn windows_across_a_gap_are_left_out_and_counted() {
    let mut history = made_up();
    let _missing = history.remove(4);
    let report = run(short(), &history);
    assert_eq!((report.windows, report.windows_with_gaps), (1, 4));
    assert_eq!(report.rows, run(short(), &made_up()[..4]).rows);
}

#[test]
fn the_money_stays_out_on_a_day_when_nothing_is_viable() {
    // At 1,000% and a correlation of −1, the pool decays far faster than the rewards come in.
    let mut history = made_up()[..5].to_vec();
    history[0] = history[0].with_estimate([0.5, 0.5], 0.9);
    history[1] = history[1].with_estimate([10.0, 10.0], -1.0);
    let report = run(short(), &history);
    let chosen = report.decisions[0].recommended.unwrap().hedge_ratio;
    assert_eq!(report.decisions[1].recommended, None);

    let scenario = short().build().unwrap();
    let first =
        Backtest::new(&scenario, &[chosen], &made_up()[..4]).unwrap().run(&Sampling::default());
    let row = report.rows[2];
    assert_eq!((row.kind, row.hedge_ratio), (RowKind::Recommended, chosen));
    assert_near(row.net.mean, first.rows[0].net.mean.midpoint(0.0003), 1e-12);
}

#[test]
fn a_bad_history_is_refused() {
    let scenario = short().build().unwrap();
    let refusal = |index: usize, day| {
        let mut history = made_up()[..4].to_vec();
        history[index] = day;
        Backtest::new(&scenario, &[], &history).unwrap_err()
    };
    assert_eq!(refusal(2, Day::new(1, [1.0; 2])), BacktestError::Order(1));
    assert_eq!(refusal(2, Day::new(2, [1.0, f64::NAN])), BacktestError::Price(2));
    assert_eq!(
        refusal(3, Day::new(4, [1.0; 2])),
        BacktestError::NoWindow { needed: 4, longest: 3 }
    );
    let wild = Day::new(0, [1.0; 2]).with_estimate([11.0, 1.0], 0.0);
    assert!(matches!(refusal(0, wild), BacktestError::Estimate(0, _)));
}

/// Paths of the default market, 90 days each. A gap after each makes it one independent window.
fn simulated(paths: i32) -> Vec<Day> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let daily = [0.922, 1.084].map(|volatility| volatility / 365_f64.sqrt());
    let mut history = Vec::new();
    for path in 0..paths {
        let mut prices = [3.0, 0.2];
        for day in 0..=90 {
            history.push(Day::new(100 * path + day, prices).with_estimate([0.922, 1.084], 0.72));
            let [first, second]: [f64; 2] = [(); 2].map(|()| random.sample(StandardNormal));
            let shocks = [first, 0.72 * first + (1.0 - 0.72_f64.powi(2)).sqrt() * second];
            prices = [0, 1].map(|i| prices[i] * (daily[i] * (shocks[i] - daily[i] / 2.0)).exp());
        }
    }
    history
}

#[test]
fn over_simulated_prices_it_agrees_with_simulate() {
    let (history, hedges) = (simulated(12_000), [0.0, 0.6, 0.9].map(hedge));
    let sampling = Sampling::default().paths(16).unwrap().threads(1).unwrap();
    // `simulate` draws 25 times as many paths, so this is four of the backtest's standard errors.
    let errors = 4.0 * 5.0;
    let base = Scenario::builder;
    for scenario in [base(), base().claims(Claims::Repay), base().rebalance_drift(0.15)] {
        let scenario = scenario.build().unwrap();
        let report =
            Backtest::new(&scenario, &hedges, &history).unwrap().fixed_only().run(&sampling);
        assert_eq!((report.independent_windows, report.rows.len()), (12_000, 3));
        let expected = simulate(&scenario, &hedges, &Sampling::default()).unwrap();
        for (row, expected) in report.rows.iter().zip(expected) {
            let chance = expected.liquidation_probability.get();
            let error = expected.liquidation_probability_stderr;
            assert_near(row.liquidated_share.get(), chance, errors * error);
            assert_near(row.predicted_liquidation_probability.unwrap().get(), chance, 7.0 * error);
            assert_near(row.rebalances, expected.rebalances, errors * expected.rebalances_stderr);
            for (found, wanted) in [(row.gross, expected.gross), (row.net, expected.net)] {
                let losses = [found.loss_probability.get(), wanted.loss_probability.get()];
                for (found, wanted, error) in [
                    (found.mean, wanted.mean, wanted.mean_stderr),
                    (found.std, wanted.std, wanted.std_stderr),
                    (found.sharpe.unwrap(), wanted.sharpe.unwrap(), wanted.sharpe_stderr.unwrap()),
                    (losses[0], losses[1], wanted.loss_probability_stderr),
                    (found.var_5, wanted.var_5, wanted.var_5_stderr),
                    (found.cvar_5, wanted.cvar_5, wanted.cvar_5_stderr),
                ] {
                    // The constant allows for the simulation's f32 lanes.
                    assert_near(found, wanted, errors * error + 1e-6);
                }
            }
        }
    }
}
