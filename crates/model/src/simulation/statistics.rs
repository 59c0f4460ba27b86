//! What a simulation reports of each hedge.

use serde::Serialize;

use super::{
    strategy::Stake,
    tally::{Sums, Tails},
};
use crate::{HedgeRatio, Probability};

/// One hedge's results. Each `_stderr` is the sampling error of the figure that it is named after.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The hedge.
    pub hedge_ratio: HedgeRatio,
    /// The share of paths that were liquidated.
    pub liquidation_probability: Probability,
    /// Its standard error.
    pub liquidation_probability_stderr: f64,
    /// Returns before the entry cost and the borrow fee.
    pub gross: Returns,
    /// Returns after them.
    pub net: Returns,
    /// Each path's highest LTV, as if it were never liquidated.
    pub max_ltv: MaxLtv,
    /// The mean number of rebalances.
    pub rebalances: f64,
    /// Its standard error.
    pub rebalances_stderr: f64,
    /// The share of all paths' days that end inside the range, liquidated or not; 1 with no range.
    /// It is the same for every hedge, so it is not serialised with each.
    #[serde(skip)]
    pub in_range_share: Probability,
}

/// Returns on starting equity over the horizon.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Returns {
    /// The mean.
    pub mean: f64,
    /// Its standard error.
    pub mean_stderr: f64,
    /// The standard deviation.
    pub std: f64,
    /// Its standard error.
    pub std_stderr: f64,
    /// The yearly Sharpe ratio over the supply rate; absent when the deviation is 0.
    pub sharpe: Option<f64>,
    /// Its standard error.
    pub sharpe_stderr: Option<f64>,
    /// The share of returns below 0.
    pub loss_probability: Probability,
    /// Its standard error.
    pub loss_probability_stderr: f64,
    /// The 5% quantile.
    pub var_5: f64,
    /// Its standard error.
    pub var_5_stderr: f64,
    /// The mean of the worst 5%.
    pub cvar_5: f64,
    /// Its standard error.
    pub cvar_5_stderr: f64,
}

/// The distribution of a path's highest LTV.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MaxLtv {
    /// The mean.
    pub mean: f64,
    /// Its standard error.
    pub mean_stderr: f64,
    /// The 95th percentile.
    pub p95: f64,
    /// Its standard error.
    pub p95_stderr: f64,
    /// The 99th percentile.
    pub p99: f64,
    /// Its standard error.
    pub p99_stderr: f64,
}

impl Statistics {
    pub(super) fn new(
        stake: &Stake,
        sums: &Sums,
        mut tails: Tails,
        in_range_share: Probability,
    ) -> Self {
        let paths = sums.paths as f64;
        let (mean, deviation) = sums.gain.mean_and_deviation(paths, stake.typical.gain);
        let kurtosis = if deviation > 0.0 { sums.gain.shape(paths).1 } else { 1.0 };
        let (var, cvar) = (tails.worst_gains.quantile(), tails.worst_gains.mean());
        let returns = |costs: f64, losses: usize| {
            let on_equity = |gain: f64| stake.return_of(gain - costs);
            let (sharpe, sharpe_stderr) = sharpe(stake, sums, costs).unzip();
            let (loss_probability, loss_probability_stderr) = share(losses, sums.paths);
            let std = deviation / stake.equity;
            Returns {
                mean: on_equity(mean),
                mean_stderr: std / paths.sqrt(),
                std,
                std_stderr: std * ((kurtosis - 1.0).max(0.0) / (4.0 * paths)).sqrt(),
                sharpe,
                sharpe_stderr,
                loss_probability,
                loss_probability_stderr,
                var_5: on_equity(var.0),
                var_5_stderr: var.1 / stake.equity,
                cvar_5: on_equity(cvar.0),
                cvar_5_stderr: cvar.1 / stake.equity,
            }
        };
        let peak = sums.peak_debt.mean_and_deviation(paths, stake.typical.peak_debt);
        let (p95, p99) = (tails.peak_debt_95.quantile(), tails.peak_debt_99.quantile());
        let ltv = |debt: f64| debt.abs() / stake.collateral;
        let liquidations = share(sums.liquidations, sums.paths);
        let rebalances = sums.rebalances.mean_and_deviation(paths, stake.typical.rebalances);
        Self {
            hedge_ratio: stake.hedge,
            liquidation_probability: liquidations.0,
            liquidation_probability_stderr: liquidations.1,
            gross: returns(0.0, sums.gross_losses),
            net: returns(stake.costs, sums.net_losses),
            max_ltv: MaxLtv {
                mean: ltv(peak.0),
                mean_stderr: ltv(peak.1) / paths.sqrt(),
                p95: ltv(p95.0),
                p95_stderr: ltv(p95.1),
                p99: ltv(p99.0),
                p99_stderr: ltv(p99.1),
            },
            rebalances: rebalances.0,
            rebalances_stderr: rebalances.1 / paths.sqrt(),
            in_range_share,
        }
    }
}

/// The yearly Sharpe ratio after `costs`, and its standard error.
pub(super) fn sharpe(stake: &Stake, sums: &Sums, costs: f64) -> Option<(f64, f64)> {
    let paths = sums.paths as f64;
    let (mean, deviation) = sums.gain.mean_and_deviation(paths, stake.typical.gain);
    (deviation > 0.0).then(|| {
        let ratio = (mean - costs - stake.hurdle) / deviation;
        // The delta method. Liquidations make returns far from normal, so the shape matters.
        let (skewness, kurtosis) = sums.gain.shape(paths);
        let variance = 1.0 - skewness * ratio + (kurtosis - 1.0) / 4.0 * ratio * ratio;
        (ratio / stake.years.sqrt(), (variance.max(0.0) / paths / stake.years).sqrt())
    })
}

/// A share of the paths, and its standard error.
pub(super) fn share(count: usize, paths: usize) -> (Probability, f64) {
    let share = count as f64 / paths as f64;
    (Probability::clamped(share), (share * (1.0 - share) / paths as f64).sqrt())
}
