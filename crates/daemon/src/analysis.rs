//! What lies behind a position's target: the simulated hedges, and the course of σ and ρ.
//!
//! It is too large to be part of every snapshot. Reports are worked out from it.

use std::sync::{Arc, OnceLock};

use hedgewatch_calibrate::{Estimate, PriceSeries, Window, rolling};
use hedgewatch_model::{HedgeCurve, Parameter, Scenario, advice::Loan};
use jiff::{Timestamp, civil::Date};
use serde::Serialize;

const ROLLING_DAYS: usize = 365;

#[derive(Debug, Clone, Default)]
pub(crate) struct Analysis {
    pub(crate) curve: Option<Arc<Curve>>,
    pub(crate) rolling: Option<Arc<Rolling>>,
    /// Of the pair's volatile tokens.
    pub(crate) estimate: Option<Arc<Estimate>>,
    /// The position as the simulation would see it now.
    pub(crate) scenario: Option<Arc<Scenario>>,
    /// The whole account.
    pub(crate) loan: Option<Arc<Loan>>,
}

/// Reward and risk at each hedge that can be opened.
#[derive(Debug, Serialize)]
pub(crate) struct Curve {
    /// It rests on the prices, rates and collateral of this time.
    pub(crate) as_of: Timestamp,
    /// `None` if the strategy is not viable.
    pub(crate) recommended: Option<f64>,
    pub(crate) tolerance: f64,
    pub(crate) points: Vec<CurvePoint>,
}

#[derive(Debug, Serialize)]
pub(crate) struct CurvePoint {
    pub(crate) hedge_ratio: f64,
    /// Simulated, yearly and net of costs.
    pub(crate) sharpe: Option<f64>,
    /// In closed form, as the tolerance is applied.
    pub(crate) liquidation_probability: f64,
}

/// A pair's estimate for each day. It is worked out when first wanted, never in a cycle.
#[derive(Debug)]
pub(crate) struct Rolling {
    /// Of the pair's volatile tokens.
    histories: Vec<PriceSeries>,
    window: Window,
    points: OnceLock<Vec<RollingPoint>>,
}

#[derive(Debug, Serialize)]
pub(crate) struct RollingPoint {
    pub(crate) end: Date,
    pub(crate) vol_a: Option<f64>,
    /// `None` for a stablecoin.
    pub(crate) vol_b: Option<f64>,
    pub(crate) correlation: Option<f64>,
}

impl Curve {
    pub(crate) fn new(simulated: &HedgeCurve, scenario: &Scenario, as_of: Timestamp) -> Self {
        let points = simulated.points().iter().map(|point| CurvePoint {
            hedge_ratio: point.hedge_ratio.get(),
            sharpe: point.sharpe,
            liquidation_probability: scenario.liquidation_probability(point.hedge_ratio).get(),
        });
        Self {
            as_of,
            recommended: simulated.recommendation().map(|best| best.hedge_ratio.get()),
            tolerance: scenario.get(Parameter::Tolerance),
            points: points.collect(),
        }
    }
}

impl Rolling {
    pub(crate) fn new(histories: Vec<PriceSeries>, window: Window) -> Self {
        Self { histories, window, points: OnceLock::new() }
    }

    /// The last year's, oldest first. Empty until the histories fill one window.
    pub(crate) fn points(&self) -> &[RollingPoint] {
        let point = |estimate: &Estimate| RollingPoint {
            end: estimate.end(),
            vol_a: estimate.volatility(0),
            vol_b: estimate.volatility(1),
            correlation: estimate.correlation(0, 1),
        };
        self.points.get_or_init(|| {
            let histories: Vec<_> = self.histories.iter().collect();
            let estimates = rolling(&histories, &self.window).unwrap_or_default();
            estimates[estimates.len().saturating_sub(ROLLING_DAYS)..].iter().map(point).collect()
        })
    }
}
