//! The paper's closed forms: the best hedge if liquidation cost nothing, and the largest safe one.

use serde::Serialize;

use crate::{HedgeRatio, Parameter, Scenario};

/// The moments of the LP position's value, G, and of a full hedge's debt, A, at the horizon.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Moments {
    /// φ: the yearly rate at which the expected LP value decays.
    pub phi: f64,
    /// The variance of G.
    pub v_gg: f64,
    /// The variance of A.
    pub v_aa: f64,
    /// The covariance of G and A.
    pub v_ga: f64,
    /// μ₀: the expected profit with no hedge.
    pub mu_0: f64,
    /// The interest on a full hedge.
    pub cost: f64,
}

impl Moments {
    const UNKNOWN: Self = Self {
        phi: f64::NAN,
        v_gg: f64::NAN,
        v_aa: f64::NAN,
        v_ga: f64::NAN,
        mu_0: f64::NAN,
        cost: f64::NAN,
    };

    fn new(scenario: &Scenario) -> Self {
        let get = |parameter| scenario.get(parameter);
        let years = scenario.horizon().in_years();
        let [w_a, w_b] = scenario.weights();
        let (var_a, var_b) = (get(Parameter::VolA).powi(2), get(Parameter::VolB).powi(2));
        let cov = get(Parameter::Correlation) * get(Parameter::VolA) * get(Parameter::VolB);
        let phi = (var_a + var_b - 2.0 * cov).max(0.0) / 8.0;
        // The paper's differences of exponentials, factored so that small ones keep their digits.
        let growth = |rate: f64| (rate * years).exp_m1();
        let mean_g = (-phi * years).exp();
        let v_aa = w_a * w_a * growth(var_a) + w_b * w_b * growth(var_b);
        let income = get(Parameter::RewardRate)
            + get(Parameter::CollateralRatio) * get(Parameter::SupplyRate);
        Self {
            phi,
            v_gg: mean_g * mean_g * growth((var_a + var_b + 2.0 * cov).max(0.0) / 4.0),
            v_aa: v_aa + 2.0 * w_a * w_b * growth(cov),
            v_ga: mean_g * (w_a * growth(var_a.midpoint(cov)) + w_b * growth(var_b.midpoint(cov))),
            mu_0: growth(-phi) + income * years,
            cost: (w_a * get(Parameter::BorrowRateA) + w_b * get(Parameter::BorrowRateB)) * years,
        }
    }

    /// Infinite for a certain profit or loss.
    fn sharpe(self, hedge: f64) -> f64 {
        let Moments { v_gg, v_aa, v_ga, mu_0, cost, .. } = self;
        let unnetted = v_gg + hedge * hedge * v_aa;
        let variance = unnetted - 2.0 * hedge * v_ga;
        // What a perfect hedge leaves is rounding.
        let deviation = if variance > 1e-13 * unnetted { variance.sqrt() } else { 0.0 };
        (mu_0 - cost * hedge) / deviation
    }
}

/// What can be said of a scenario without simulating it.
///
/// The moments have no closed form for a [range](Scenario::range). All that follows from them is
/// then absent, and only [`Self::max_safe_hedge`] remains.
#[derive(Clone, Debug, PartialEq)]
pub struct ClosedForm {
    moments: Option<Moments>,
    max_safe_hedge: HedgeRatio,
}

impl ClosedForm {
    /// Works out the moments and the largest safe hedge.
    pub fn new(scenario: &Scenario) -> Self {
        let moments = scenario.concentration().is_none().then(|| Moments::new(scenario));
        Self { moments, max_safe_hedge: max_safe_hedge(scenario) }
    }

    /// The moments that the rest follows from; absent for a range.
    pub fn checked_moments(&self) -> Option<Moments> {
        self.moments
    }

    /// The moments of a scenario that is known to have no range. With one, every field is NaN:
    /// use [`Self::checked_moments`] where there may be one.
    pub fn moments(&self) -> Moments {
        self.moments.unwrap_or(Moments::UNKNOWN)
    }

    /// Expected profit over its deviation; absent when the profit is certain.
    ///
    /// It is per period and takes off no risk-free rate, so it does not compare with the
    /// simulated Sharpe ratio.
    pub fn sharpe(&self, hedge: HedgeRatio) -> Option<f64> {
        Some(self.moments?.sharpe(hedge.get())).filter(|sharpe| sharpe.is_finite())
    }

    /// The hedge with the least variance, which may lie outside [0, 1]; absent when the borrowed
    /// tokens do not move.
    pub fn min_variance_hedge(&self) -> Option<f64> {
        self.moments.map(|moments| moments.v_ga / moments.v_aa).filter(|hedge| hedge.is_finite())
    }

    /// h*: the hedge in [0, 1] with the best Sharpe ratio, if liquidation is ignored. Absent when
    /// the position is expected to lose money whatever the hedge.
    pub fn unconstrained_hedge(&self) -> Option<HedgeRatio> {
        let moments @ Moments { v_gg, v_aa, v_ga, mu_0, cost, .. } = self.moments?;
        // The Sharpe ratio's slope has the sign of `rise - h * fall`.
        let (rise, fall) = (mu_0 * v_ga - cost * v_gg, mu_0 * v_aa - cost * v_ga);
        (mu_0 > 0.0).then(|| {
            if fall > 0.0 {
                HedgeRatio::clamped(rise / fall)
            } else if moments.sharpe(1.0) > moments.sharpe(0.0) {
                HedgeRatio::ONE
            } else {
                HedgeRatio::ZERO
            }
        })
    }

    /// h̄: the largest hedge whose liquidation probability is within the tolerance.
    pub fn max_safe_hedge(&self) -> HedgeRatio {
        self.max_safe_hedge
    }

    /// h**: the smaller of h* and h̄.
    pub fn constrained_hedge(&self) -> Option<HedgeRatio> {
        let best = self.unconstrained_hedge()?;
        Some(if best < self.max_safe_hedge { best } else { self.max_safe_hedge })
    }
}

/// By bisection: the probability rises with the hedge.
fn max_safe_hedge(scenario: &Scenario) -> HedgeRatio {
    let (mut safe, mut risky) = (HedgeRatio::ZERO, HedgeRatio::ONE);
    if scenario.tolerates(risky) {
        return risky;
    }
    while risky.get() - safe.get() > 1e-13 {
        let middle = HedgeRatio::clamped(safe.get().midpoint(risky.get()));
        *(if scenario.tolerates(middle) { &mut safe } else { &mut risky }) = middle;
    }
    safe
}
