//! The sentences that the terminal and the page share.

use super::{Alert, HoldingView, Snapshot};
use crate::wording::{amount, odds};

impl Snapshot {
    /// How far the position is from liquidation, or why that cannot be said.
    pub fn outlook(&self) -> String {
        match (self.loan.debt_usd, self.loan.health_factor) {
            (Some(0.0), _) if self.unread_venues.is_empty() => {
                "There is no debt, so nothing can be liquidated.".to_owned()
            }
            (Some(0.0), _) => "No debt was found where hedgewatch can look.".to_owned(),
            (_, None) => "The distance to liquidation is unknown.".to_owned(),
            (_, Some(health)) if health < 1.0 => "The account can be liquidated now.".to_owned(),
            _ => format!(
                "{}The chance of liquidation within {} days is {}.",
                self.room().map(|room| room + " ").unwrap_or_default(),
                amount(self.horizon_days),
                self.loan.liquidation_probability.map_or("unknown".to_owned(), odds)
            ),
        }
    }

    /// An alert's summary, less what the [`outlook`](Self::outlook) and the cautions say.
    pub fn gist(&self, alert: &Alert) -> String {
        let said = self.cautions.iter().cloned().chain(self.room());
        said.fold(alert.summary.clone(), |rest, said| rest.replace(&format!(" {said}"), ""))
    }

    /// What one of its holdings consists of: `7,273 SUI and 5,095 USDC`.
    pub fn contents(&self, holding: &HoldingView) -> String {
        let tokens = holding.amounts.iter().zip(&self.tokens);
        let named = tokens.map(|(tokens, token)| format!("{} {}", amount(*tokens), token.symbol));
        named.collect::<Vec<_>>().join(" and ")
    }
}
