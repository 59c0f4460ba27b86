//! The hedge with the best simulated Sharpe ratio, among those that are safe enough.

use serde::Serialize;

use super::{
    Sampling,
    run::{Detail, Job, Totals},
    statistics::{share, sharpe},
};
use crate::{HedgeRatio, Probability, Scenario};

/// The peak is flat. Hedges whose Sharpe ratio is this share of the best count as being as good.
const NEARLY_BEST: f64 = 0.98;

/// The best hedge, to 0.01.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Recommendation {
    /// The hedge.
    pub hedge_ratio: HedgeRatio,
    /// The lowest and highest hedge within the tolerance whose Sharpe ratio is within 2% of it.
    pub range: [HedgeRatio; 2],
    /// Its yearly Sharpe ratio, net of costs.
    pub sharpe: f64,
    /// The standard error of that.
    pub sharpe_stderr: f64,
    /// Its mean return on equity over the horizon, net of costs.
    pub mean_return: f64,
    /// The share of its simulated paths that were liquidated.
    pub liquidation_probability: Probability,
}

/// The hedge with the best net Sharpe ratio, among those whose closed-form liquidation
/// probability is within the tolerance.
///
/// There is none when no such hedge has a positive Sharpe ratio: the strategy is not viable.
/// This blocks while the paths run, and gives the same answer for the same seed.
pub fn recommend(scenario: &Scenario, sampling: &Sampling) -> Option<Recommendation> {
    HedgeCurve::tolerable(scenario, sampling).recommendation()
}

/// Every hedge that can be opened, in steps of 0.01, over the same paths.
#[derive(Clone, Debug, PartialEq)]
pub struct HedgeCurve {
    pub(super) points: Vec<CurvePoint>,
    in_range_share: Probability,
}

/// One hedge on a [`HedgeCurve`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The hedge.
    pub hedge_ratio: HedgeRatio,
    /// Its yearly Sharpe ratio, net of costs; absent when its return is certain.
    pub sharpe: Option<f64>,
    /// The standard error of that.
    pub sharpe_stderr: Option<f64>,
    /// Its mean return on equity over the horizon, net of costs.
    pub mean_return: f64,
    /// The share of its paths that were liquidated.
    pub liquidation_probability: Probability,
    /// Whether its closed-form liquidation probability is within the tolerance.
    pub is_tolerable: bool,
}

impl HedgeCurve {
    /// Simulates the curve. [`recommend`] is quicker when only the best hedge is wanted.
    pub fn new(scenario: &Scenario, sampling: &Sampling) -> Self {
        Self::of(scenario, sampling, |_| true)
    }

    /// Simulates only the hedges that are within the tolerance, as [`recommend`] does.
    pub fn tolerable(scenario: &Scenario, sampling: &Sampling) -> Self {
        Self::of(scenario, sampling, |hedge| scenario.tolerates(hedge))
    }

    fn of(scenario: &Scenario, sampling: &Sampling, wanted: impl Fn(HedgeRatio) -> bool) -> Self {
        let hedges: Vec<_> = grid().filter(|&h| scenario.can_open(h) && wanted(h)).collect();
        simulate_curve(scenario, &hedges, sampling)
    }

    /// The points, from no hedge upwards.
    pub fn points(&self) -> &[CurvePoint] {
        &self.points
    }

    /// The share of all paths' days that end inside the range; 1 with no range.
    pub fn in_range_share(&self) -> Probability {
        self.in_range_share
    }

    /// What [`recommend`] gives.
    pub fn recommendation(&self) -> Option<Recommendation> {
        let tolerable = self.points.iter().filter(|point| point.is_tolerable);
        let paying =
            tolerable.filter_map(|point| Some((point, point.sharpe.filter(|&s| s > 0.0)?)));
        // Of equals the last is taken, and that should be the smaller loan.
        let (best, sharpe) = paying.clone().rev().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let nearly = paying.filter(|&(_, other)| other >= NEARLY_BEST * sharpe);
        let mut hedges = nearly.map(|(point, _)| point.hedge_ratio);
        Some(Recommendation {
            hedge_ratio: best.hedge_ratio,
            range: [hedges.clone().next()?, hedges.next_back()?],
            sharpe,
            sharpe_stderr: best.sharpe_stderr?,
            mean_return: best.mean_return,
            liquidation_probability: best.liquidation_probability,
        })
    }
}

/// Every whole per cent.
pub(super) fn grid() -> impl Iterator<Item = HedgeRatio> {
    (0..=100).map(|percent| HedgeRatio::clamped(f64::from(percent) / 100.0))
}

/// A point for each of these hedges, all of which can be opened.
pub(super) fn simulate_curve(
    scenario: &Scenario,
    hedges: &[HedgeRatio],
    sampling: &Sampling,
) -> HedgeCurve {
    let job = Job::new(scenario, hedges, sampling);
    let Totals { sums, in_range_share, .. } = job.run(Detail::Sharpe);
    let points = job.stakes.iter().zip(sums).map(|(stake, sums)| {
        let (sharpe, sharpe_stderr) = sharpe(stake, &sums, stake.costs).unzip();
        let (gain, _) = sums.gain.mean_and_deviation(sums.paths as f64, stake.typical.gain);
        CurvePoint {
            hedge_ratio: stake.hedge,
            sharpe,
            sharpe_stderr,
            mean_return: stake.return_of(gain - stake.costs),
            liquidation_probability: share(sums.liquidations, sums.paths).0,
            is_tolerable: scenario.tolerates(stake.hedge),
        }
    });
    HedgeCurve { points: points.collect(), in_range_share }
}
