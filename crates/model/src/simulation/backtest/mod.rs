//! The strategy, started on every day of a real history and run by the simulation's own accounting.

mod forecast;
mod history;
mod row;

use forecast::Forecast;
pub use history::Day;
use history::Window;
use row::Trial;
pub use row::{BacktestRow, RealisedReturns, RowKind};

use super::{HedgeError, Sampling, check_hedges, statistics::share, strategy::Strategy};
use crate::{HedgeRatio, Probability, Recommendation, Scenario, ScenarioError};

/// A history cut into windows, one starting on each day, and the hedges to try on them.
///
/// ```
/// use hedgewatch_model::{Backtest, Day, HedgeRatio, Sampling, Scenario};
///
/// // Both prices quadruple on the last of four days.
/// let history: Vec<_> = (0..).zip([1.0, 1.0, 1.0, 4.0]).map(|(n, p)| Day::new(n, [p, p])).collect();
/// let scenario = Scenario::builder().horizon_days(2.0).build()?;
/// let report = Backtest::new(&scenario, &[HedgeRatio::new(0.6)?], &history)?.run(&Sampling::default());
/// assert_eq!(report.windows, 2);
/// assert_eq!(report.rows[0].liquidated_share.get(), 0.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Backtest<'a> {
    scenario: &'a Scenario,
    strategy: Strategy,
    hedges: Vec<HedgeRatio>,
    windows: Vec<Window<'a>>,
    windows_with_gaps: usize,
    /// The scenario as it was estimated when each window began. Empty unless all have an estimate.
    beliefs: Vec<Scenario>,
    recommends: bool,
}

/// Why a history cannot be tested. Days go by their [`Day::new`] numbers.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BacktestError {
    /// The hedges cannot be simulated.
    #[error(transparent)]
    Hedges(#[from] HedgeError),
    /// A day's number is no higher than that of the day before it.
    #[error("day {0} is repeated or out of order")]
    Order(i32),
    /// A price is not a positive, finite number.
    #[error("a price on day {0} is not a positive, finite number")]
    Price(i32),
    /// A day's estimate makes no valid scenario.
    #[error("by the estimate of day {0}, {1}")]
    Estimate(i32, ScenarioError),
    /// No stretch of the history covers the horizon without a gap.
    #[error("a window needs prices on {needed} days running, and the longest run is {longest}")]
    NoWindow {
        /// The days of the horizon, and the day on which it starts.
        needed: usize,
        /// The most consecutive days in the history.
        longest: usize,
    },
}

/// What a [`Backtest`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BacktestReport {
    /// How many windows were run.
    pub windows: usize,
    /// The most of them that can be chosen so that no two overlap.
    pub independent_windows: usize,
    /// How many more were left out, because a day in them has no price.
    pub windows_with_gaps: usize,
    /// The share of all windows' days that ended inside the range, which is relative to each
    /// window's first day; 1 with no range.
    pub in_range_share: Probability,
    /// The mean of the simulated shares, each from the estimate of its window's first day.
    pub predicted_in_range_share: Option<Probability>,
    /// The hedges as given, then no hedge if it was not among them, and last the recommended hedge
    /// if there ever was one.
    pub rows: Vec<BacktestRow>,
    /// What was recommended as each window began. Empty if no recommendation was sought.
    pub decisions: Vec<Decision>,
}

/// What the model advised on one day, from that day's estimate alone.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decision {
    /// The day's number.
    pub day: i32,
    /// Absent if no hedge was viable. The money then stays out, and earns the supply rate.
    pub recommended: Option<Recommendation>,
}

impl<'a> Backtest<'a> {
    /// Paths to draw for each window. Each has its own, so their errors average out over a history.
    pub const DEFAULT_PATHS: usize = 10_000;

    /// Finds the windows in `history`, which runs from oldest to newest and may have gaps.
    ///
    /// Each day's estimate replaces the scenario's volatilities and correlation. Predictions and
    /// outcomes must cover the same windows, so if any window starts on a day with no estimate,
    /// nothing is predicted or recommended.
    pub fn new(
        scenario: &'a Scenario,
        hedges: &[HedgeRatio],
        history: &'a [Day],
    ) -> Result<Self, BacktestError> {
        check_hedges(scenario, hedges)?;
        let unhedged = (!hedges.contains(&HedgeRatio::ZERO)).then_some(HedgeRatio::ZERO);
        let hedges = hedges.iter().copied().chain(unhedged).collect();
        let strategy = Strategy::new(scenario);
        let (windows, windows_with_gaps) = history::windows(history, strategy.days)?;
        let beliefs: Option<Result<_, _>> = windows.iter().map(|w| w.belief(scenario)).collect();
        let beliefs = beliefs.transpose()?.unwrap_or_default();
        Ok(Self {
            scenario,
            strategy,
            hedges,
            windows,
            windows_with_gaps,
            beliefs,
            recommends: true,
        })
    }

    /// Leaves out the recommended hedge, whose search takes most of the time.
    pub fn fixed_only(self) -> Self {
        Self { recommends: false, ..self }
    }

    /// How many simulations [`Self::run`] makes: one for each window, or none.
    pub fn simulations(&self) -> usize {
        self.beliefs.len()
    }

    /// The numbers of the days on which the first window starts and the last one ends.
    pub fn span(&self) -> [i32; 2] {
        [self.windows[0].start(), self.windows[self.windows.len() - 1].end()]
    }

    /// Runs every hedge over every window. This blocks, and gives the same answer for the same seed.
    pub fn run(&self, sampling: &Sampling) -> BacktestReport {
        let mut fixed = vec![Vec::new(); self.hedges.len()];
        let (mut recommended, mut decisions) = (Vec::new(), Vec::new());
        let (mut days_in_range, mut predicted_shares) = (0, Vec::new());
        for (index, window) in self.windows.iter().enumerate() {
            let (day, path) = (window.start(), window.path());
            let forecast = self
                .beliefs
                .get(index)
                .map(|belief| Forecast::new(belief, &self.hedges, self.recommends, day, sampling));
            days_in_range += self.strategy.pool.days_in_range(&path);
            predicted_shares.extend(forecast.as_ref().map(|it| it.in_range_share.get()));
            let trial = |hedge, odds| Trial::new(self.scenario, &self.strategy, hedge, &path, odds);
            for (column, (trials, &hedge)) in fixed.iter_mut().zip(&self.hedges).enumerate() {
                trials.push(trial(hedge, forecast.as_ref().map(|forecast| forecast.fixed[column])));
            }
            if let Some(Forecast { best, .. }) = forecast.filter(|_| self.recommends) {
                recommended.push(match best {
                    Some((best, odds)) => trial(best.hedge_ratio, Some(odds)),
                    None => Trial::stayed_out(self.scenario),
                });
                decisions.push(Decision { day, recommended: best.map(|(best, _)| best) });
            }
        }

        let row = |kind, hedge, trials: &[Trial]| {
            BacktestRow::new(self.scenario, kind, hedge, &self.windows, trials)
        };
        let fixed = self.hedges.iter().zip(&fixed);
        let fixed = fixed.map(|(&hedge, trials)| row(RowKind::Fixed, hedge, trials));
        let recommended =
            mean_hedge(&decisions).map(|hedge| row(RowKind::Recommended, hedge, &recommended));
        BacktestReport {
            windows: self.windows.len(),
            independent_windows: history::count_apart(&self.windows),
            windows_with_gaps: self.windows_with_gaps,
            in_range_share: share(days_in_range, self.windows.len() * self.strategy.days).0,
            predicted_in_range_share: mean(&predicted_shares).map(Probability::clamped),
            rows: fixed.chain(recommended).collect(),
            decisions,
        }
    }
}

/// The mean over the days on which a hedge was viable, if there were any.
fn mean_hedge(decisions: &[Decision]) -> Option<HedgeRatio> {
    let viable = decisions.iter().filter_map(|decision| decision.recommended);
    let hedges: Vec<f64> = viable.map(|best| best.hedge_ratio.get()).collect();
    mean(&hedges).map(HedgeRatio::clamped)
}

fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}
