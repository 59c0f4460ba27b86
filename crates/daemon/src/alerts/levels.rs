//! Where alerts fire and clear.

use jiff::SignedDuration;

use super::Verdict;

/// A fire level and a clear level. The gap between them keeps a hovering value to one message.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Band {
    pub(crate) fire: f64,
    pub(crate) clear: f64,
}

impl Band {
    pub(crate) fn fires_when_high(self) -> bool {
        self.fire > self.clear
    }

    pub(super) fn verdict(self, value: f64) -> Verdict {
        let sign = if self.fires_when_high() { 1.0 } else { -1.0 };
        if sign * value > sign * self.fire {
            Verdict::Fire
        } else if sign * value < sign * self.clear {
            Verdict::Clear
        } else {
            Verdict::Between
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Levels {
    /// The size of a token's drift.
    pub(crate) hedge_drift: Band,
    /// The LTV less its target.
    pub(crate) ltv_drift: Band,
    /// The liquidation LTV less the LTV.
    pub(crate) liquidation_near: Band,
    /// The health factor.
    pub(crate) liquidatable: Band,
    /// The liquidation probability. Its fire level is the model's tolerance.
    pub(crate) liquidation_risk: Band,
    pub(crate) price_surge: Band,
    pub(crate) price_divergence: Band,
    pub(crate) stale_chain_after: SignedDuration,
    pub(crate) stale_price_after: SignedDuration,
    pub(crate) stale_calibration_after: SignedDuration,
    pub(crate) stale_critical_after: SignedDuration,
    pub(crate) claim_due_after: SignedDuration,
    pub(crate) repeat_critical: SignedDuration,
    pub(crate) repeat_warning: SignedDuration,
}

impl Default for Levels {
    fn default() -> Self {
        Self {
            hedge_drift: Band { fire: 0.15, clear: 0.12 },
            ltv_drift: Band { fire: 0.15, clear: 0.12 },
            liquidation_near: Band { fire: 0.15, clear: 0.18 },
            liquidatable: Band { fire: 1.0, clear: 1.02 },
            liquidation_risk: Band { fire: 0.05, clear: 0.04 },
            price_surge: Band { fire: 0.2, clear: 0.15 },
            price_divergence: Band { fire: 0.05, clear: 0.03 },
            stale_chain_after: SignedDuration::from_mins(5),
            stale_price_after: SignedDuration::from_mins(30),
            stale_calibration_after: SignedDuration::from_hours(3 * 24),
            stale_critical_after: SignedDuration::from_hours(1),
            claim_due_after: SignedDuration::from_hours(14 * 24),
            repeat_critical: SignedDuration::from_hours(1),
            repeat_warning: SignedDuration::from_hours(24),
        }
    }
}
