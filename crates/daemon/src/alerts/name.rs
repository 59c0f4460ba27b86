//! The alerts, and how urgent each is.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

/// An alert about a position. The first three are the 15pp rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AlertName {
    /// A token's hedge ratio is far from the target.
    HedgeDrift,
    /// The LTV is far above the target.
    LtvDrift,
    /// The LTV is close to the liquidation LTV.
    LiquidationNear,
    /// The health factor is under 1.
    Liquidatable,
    /// Liquidation within the horizon is too likely.
    LiquidationRisk,
    /// Prices have lifted the debt's value sharply within a day.
    PriceSurge,
    /// Market, oracle and pool prices disagree.
    PriceDivergence,
    /// The chain, a price or a calibration is unknown or old.
    StaleData,
    /// The lender accepts no repayments.
    MarketPaused,
    /// No hedge has a positive net Sharpe ratio.
    NotViable,
    /// Rewards have long gone unclaimed.
    ClaimDue,
    /// A concentrated holding has left its range.
    OutOfRange,
}

/// How urgent a message is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    /// Worth knowing.
    Info,
    /// Act today.
    Warning,
    /// Act now.
    Critical,
}

/// Some text that is not a severity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("a severity is info, warning or critical")]
#[non_exhaustive]
pub struct SeverityError;

impl AlertName {
    /// The severity with which it first fires.
    pub(crate) fn severity(self) -> Severity {
        match self {
            Self::LiquidationNear | Self::Liquidatable => Severity::Critical,
            Self::NotViable | Self::ClaimDue => Severity::Info,
            _ => Severity::Warning,
        }
    }
}

impl FromStr for Severity {
    type Err = SeverityError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let all = [Self::Info, Self::Warning, Self::Critical];
        all.into_iter()
            .find(|severity| severity.to_string().eq_ignore_ascii_case(text))
            .ok_or(SeverityError)
    }
}

/// The name in JSON, the configuration and the metrics.
impl fmt::Display for AlertName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}
