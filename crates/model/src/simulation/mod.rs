//! The Monte Carlo simulation.
//!
//! [`plain`] defines it, one f64 path at a time. [`vector`] does the same to sixteen f32 paths at
//! once. Either one hands batches of outcomes to [`tally`], and [`run`] shares the batches among
//! threads. [`backtest`] runs real prices through [`plain`].

mod backtest;
mod batch;
mod engine;
mod market;
mod plain;
mod pool;
mod recommendation;
mod run;
mod sampling;
mod statistics;
mod strategy;
mod tally;
mod vector;

pub use backtest::{
    Backtest, BacktestError, BacktestReport, BacktestRow, Day, Decision, RealisedReturns, RowKind,
};
pub use engine::Engine;
pub use recommendation::{CurvePoint, HedgeCurve, Recommendation, recommend};
pub use sampling::{Sampling, SamplingError};
pub use statistics::{MaxLtv, Returns, Statistics};

use crate::{HedgeRatio, Scenario};

/// The most hedges that one simulation takes: enough for every whole per cent.
pub const MAX_HEDGES: usize = 101;

/// A list of hedges that cannot be simulated.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum HedgeError {
    /// The list is longer than [`MAX_HEDGES`].
    #[error("{0} hedges are more than the limit of {MAX_HEDGES}")]
    TooMany(usize),
    /// The loan would be liquidated at once.
    #[error("a hedge of {} starts at or past the liquidation LTV", .0.get())]
    StartsLiquidated(HedgeRatio),
}

/// Runs each hedge over the same random paths.
///
/// ```
/// use hedgewatch_model::{HedgeRatio, Sampling, Scenario, simulate};
///
/// let scenario = Scenario::builder().build()?;
/// let rows = simulate(&scenario, &[HedgeRatio::new(0.6)?], &Sampling::default())?;
/// assert!((0.01..0.02).contains(&rows[0].liquidation_probability.get()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn simulate(
    scenario: &Scenario,
    hedges: &[HedgeRatio],
    sampling: &Sampling,
) -> Result<Vec<Statistics>, HedgeError> {
    check_hedges(scenario, hedges)?;
    let job = run::Job::new(scenario, hedges, sampling);
    let run::Totals { sums, tails, in_range_share } = job.run(run::Detail::Full);
    let tallies = job.stakes.iter().zip(sums).zip(tails);
    Ok(tallies
        .map(|((stake, sums), tails)| Statistics::new(stake, &sums, tails, in_range_share))
        .collect())
}

fn check_hedges(scenario: &Scenario, hedges: &[HedgeRatio]) -> Result<(), HedgeError> {
    if hedges.len() > MAX_HEDGES {
        return Err(HedgeError::TooMany(hedges.len()));
    }
    if let Some(&hedge) = hedges.iter().find(|&&hedge| !scenario.can_open(hedge)) {
        return Err(HedgeError::StartsLiquidated(hedge));
    }
    Ok(())
}
