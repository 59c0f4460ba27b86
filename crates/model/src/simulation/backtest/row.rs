//! What became of one hedge over all the windows.

use serde::Serialize;

use super::{
    forecast::Odds,
    history::{Window, count_apart},
};
use crate::{
    HedgeRatio, Parameter, Probability, Scenario,
    quantity::DAYS_PER_YEAR,
    simulation::{
        plain,
        statistics::share,
        strategy::{Stake, Strategy},
    },
};

/// The normal quantile that leaves 2.5% in each tail.
const Z_95: f64 = 1.959_963_984_540_054;

/// A deviation of returns below this is rounding.
const FLAT_DEVIATION: f64 = 1e-12;

/// How a row's hedge was chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RowKind {
    /// It is the same in every window.
    Fixed,
    /// It is the one recommended on each window's first day.
    Recommended,
}

/// One hedge's results over every window.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BacktestRow {
    /// How the hedge was chosen.
    pub kind: RowKind,
    /// The hedge; for the recommended one, its mean over the days on which there was one.
    pub hedge_ratio: HedgeRatio,
    /// The share of windows that were liquidated.
    pub liquidated_share: Probability,
    /// Wilson's 95% interval for that share, as if it came from the independent windows alone.
    pub liquidated_share_interval: [Probability; 2],
    /// The most liquidated windows that can be chosen so that no two overlap.
    pub independent_liquidations: usize,
    /// The mean of the simulated probabilities, each from the estimate of its window's first day.
    pub predicted_liquidation_probability: Option<Probability>,
    /// The same for the closed form, which counts no interest, claims or rebalancing.
    pub closed_form_liquidation_probability: Option<Probability>,
    /// Returns before the entry cost and the borrow fee.
    pub gross: RealisedReturns,
    /// Returns after them.
    pub net: RealisedReturns,
    /// The mean number of rebalances.
    pub rebalances: f64,
}

/// Returns on starting equity, defined as the simulation's [`Returns`](crate::Returns) are.
/// Windows overlap, so the simulation's standard errors would not hold, and none is given.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RealisedReturns {
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub std: f64,
    /// The yearly Sharpe ratio over the supply rate; absent when the deviation is 0.
    pub sharpe: Option<f64>,
    /// The share of returns below 0.
    pub loss_probability: Probability,
    /// The 5% quantile.
    pub var_5: f64,
    /// The mean of the worst 5%.
    pub cvar_5: f64,
}

/// One hedge in one window.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trial {
    gross: f64,
    net: f64,
    is_liquidated: bool,
    rebalances: f64,
    odds: Option<Odds>,
}

impl Trial {
    pub(super) fn new(
        scenario: &Scenario,
        strategy: &Strategy,
        hedge: HedgeRatio,
        path: &[[f64; 2]],
        odds: Option<Odds>,
    ) -> Self {
        let stake = Stake::new(scenario, strategy, hedge);
        let outcome = plain::follow(strategy, hedge.get(), path);
        Self {
            gross: stake.return_of(outcome.gain),
            net: stake.return_of(outcome.gain - stake.costs),
            is_liquidated: outcome.peak_debt >= strategy.liquidation_debt,
            rebalances: outcome.rebalances,
            odds,
        }
    }

    /// No position is opened, so nothing is paid, and all the money earns the supply rate.
    pub(super) fn stayed_out(scenario: &Scenario) -> Self {
        let interest = scenario.get(Parameter::SupplyRate) * years(scenario);
        let odds = Some(Odds { simulated: Probability::ZERO, closed_form: Probability::ZERO });
        Self { gross: interest, net: interest, is_liquidated: false, rebalances: 0.0, odds }
    }
}

impl BacktestRow {
    /// There is a trial for each window, and at least one.
    pub(super) fn new(
        scenario: &Scenario,
        kind: RowKind,
        hedge_ratio: HedgeRatio,
        windows: &[Window<'_>],
        trials: &[Trial],
    ) -> Self {
        let count = trials.len() as f64;
        let liquidated = windows.iter().zip(trials).filter(|(_, trial)| trial.is_liquidated);
        let (liquidated_share, _) = share(liquidated.clone().count(), trials.len());
        let predicted = |pick: fn(Odds) -> Probability| {
            let sum: Option<f64> = trials.iter().map(|trial| Some(pick(trial.odds?).get())).sum();
            sum.map(|sum| Probability::clamped(sum / count))
        };
        let returns = |pick: fn(&Trial) -> f64| {
            RealisedReturns::new(scenario, trials.iter().map(pick).collect())
        };
        Self {
            kind,
            hedge_ratio,
            liquidated_share,
            liquidated_share_interval: wilson(liquidated_share, count_apart(windows)),
            independent_liquidations: count_apart(liquidated.map(|(window, _)| window)),
            predicted_liquidation_probability: predicted(|odds| odds.simulated),
            closed_form_liquidation_probability: predicted(|odds| odds.closed_form),
            gross: returns(|trial| trial.gross),
            net: returns(|trial| trial.net),
            rebalances: trials.iter().map(|trial| trial.rebalances).sum::<f64>() / count,
        }
    }
}

impl RealisedReturns {
    /// By sorting: the simulation's streaming quantiles need independent draws.
    fn new(scenario: &Scenario, mut returns: Vec<f64>) -> Self {
        returns.sort_by(f64::total_cmp);
        let mean_of = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        let mean = mean_of(&returns);
        let squares: f64 = returns.iter().map(|value| (value - mean).powi(2)).sum();
        let std = (squares / (returns.len() - 1).max(1) as f64).sqrt();
        let std = if std > FLAT_DEVIATION { std } else { 0.0 };
        let excess = mean - scenario.get(Parameter::SupplyRate) * years(scenario);
        let worst = &returns[..returns.len().div_ceil(20)];
        Self {
            mean,
            std,
            sharpe: (std > 0.0).then(|| excess / std / years(scenario).sqrt()),
            loss_probability: share(returns.partition_point(|&value| value < 0.0), returns.len()).0,
            var_5: worst[worst.len() - 1],
            cvar_5: mean_of(worst),
        }
    }
}

fn years(scenario: &Scenario) -> f64 {
    scenario.simulated_days() / DAYS_PER_YEAR
}

/// Wilson's score interval, which keeps a width when the share is 0.
fn wilson(share: Probability, trials: usize) -> [Probability; 2] {
    let (share, pull) = (share.get(), Z_95 * Z_95 / trials as f64);
    let reach = (pull * share * (1.0 - share) + pull * pull / 4.0).sqrt();
    [-reach, reach].map(|reach| Probability::clamped((share + pull / 2.0 + reach) / (1.0 + pull)))
}
