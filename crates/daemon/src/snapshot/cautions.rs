//! What the hedge ratios leave out, and a user must know before acting on them.

use super::{Snapshot, Token};
use crate::wording::amount;

/// A debt under this share of what drift is measured against is not worth a sentence.
const LEAST_DEBT: f64 = 0.01;

impl Snapshot {
    /// Warns that a hedge may exist, or be needed, where this position does not count it.
    pub(crate) fn note_omissions(&mut self) {
        let omissions = [self.unread(), self.uncounted()];
        self.cautions.extend(omissions.into_iter().flatten());
    }

    fn unread(&self) -> Option<String> {
        let venues = Some(self.unread_venues.join(" and ")).filter(|it| !it.is_empty())?;
        Some(format!("What the wallet has at {venues} is not counted; declare it before you act."))
    }

    fn uncounted(&self) -> Option<String> {
        let debt = |(side, token): (usize, &Token)| {
            let least = LEAST_DEBT * self.yardstick(side)?;
            let owed = token.uncounted_debt.filter(|owed| *owed >= least)?;
            Some(format!("{} {}", amount(owed), token.symbol))
        };
        let debts: Vec<_> = self.tokens.iter().enumerate().filter_map(debt).collect();
        let debts = Some(debts.join(" and ")).filter(|it| !it.is_empty())?;
        Some(format!(
            "The wallet also owes {debts} at another account, which the hedge does not count."
        ))
    }
}
