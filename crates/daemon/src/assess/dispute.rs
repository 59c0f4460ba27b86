//! Compares the fresh prices of the market, the lender's oracle and the pools.
//!
//! One absurd price must not clear an alert. So while sources disagree, the account is also
//! valued at whichever of their prices are worst for it.

use hedgewatch_feeds::{Coin, CoinType};
use hedgewatch_model::advice::Loan;

use super::Priced;
use crate::{
    Divergence, PriceSource,
    position::Pair,
    wording::{amount, usd},
};

#[derive(Debug, Default)]
pub(crate) struct Dispute {
    /// `None` if no coin has two fresh prices.
    pub(crate) widest: Option<Divergence>,
    /// The prices that differ from the chosen ones by more than is tolerated.
    rivals: Vec<(CoinType, f64)>,
}

impl Dispute {
    pub(super) fn find(priced: &Priced<'_>, tolerated: f64) -> Self {
        let mut dispute = Self::default();
        let mut weigh = |coin: &Coin, rival: f64, detail: &dyn Fn() -> String| {
            let Some(ratio) = priced.usd(&coin.coin_type).map(|chosen| rival / chosen) else {
                return;
            };
            let gap = ratio.max(ratio.recip()) - 1.0;
            if gap >= tolerated {
                dispute.rivals.push((coin.coin_type.clone(), rival));
            }
            if dispute.widest.as_ref().is_none_or(|widest| gap > widest.gap) {
                dispute.widest = Some(Divergence { gap: gap.min(f64::MAX), detail: detail() });
            }
        };
        for (coin, price) in &priced.prices {
            let in_use = priced.book.pools(&coin.coin_type)
                || priced.book.asset(&coin.coin_type).is_some_and(super::priced::has_balance);
            let Some((price, other)) =
                price.and_then(|price| Some((price, price.other?))).filter(|_| in_use)
            else {
                continue;
            };
            let chosen = price.quote.usd();
            let (market, oracle) =
                if price.source == PriceSource::Market { (chosen, other) } else { (other, chosen) };
            let detail = || {
                format!(
                    "{} is {} on the market and {} at the lender's oracle",
                    coin.symbol,
                    usd(market),
                    usd(oracle)
                )
            };
            weigh(coin, other, &detail);
        }
        for pair in priced.book.pairs() {
            let [a, b] = &pair.coins;
            let (Some(in_pool), Some(usd_a), Some(usd_b)) =
                (pool_price(pair), priced.usd(&a.coin_type), priced.usd(&b.coin_type))
            else {
                continue;
            };
            let detail = || {
                format!(
                    "1 {} is {} {} in the pool and {} elsewhere",
                    a.symbol,
                    amount(in_pool),
                    b.symbol,
                    amount(usd_a / usd_b)
                )
            };
            weigh(a, usd_b * in_pool, &detail);
            weigh(b, usd_a / in_pool, &detail);
        }
        dispute
    }

    pub(crate) fn is_open(&self) -> bool {
        !self.rivals.is_empty()
    }

    pub(crate) fn concerns(&self, coin: &CoinType) -> bool {
        self.rivals.iter().any(|(rival, _)| rival == coin)
    }
}

impl Priced<'_> {
    /// The loan with its debts at their highest price and its collateral at its lowest.
    pub(super) fn at_worst_prices(&self) -> Option<Loan> {
        let mut loan = self.loan.clone().filter(|_| self.dispute.is_open())?;
        for (coin, rival) in &self.dispute.rivals {
            let Some(line) = self.line_of(coin).map(|line| &mut loan.lines[line]) else { continue };
            let owed = line.borrowed * line.weight > line.supplied * line.threshold;
            line.price_usd =
                if owed { line.price_usd.max(*rival) } else { line.price_usd.min(*rival) };
        }
        Some(loan)
    }
}

/// Tokens B for one A, in the pool of the largest holding that was read.
fn pool_price(pair: &Pair) -> Option<f64> {
    let read = pair.weighted().filter(|(held, _)| held.declared_at.is_none());
    read.max_by(|(_, one), (_, other)| one.total_cmp(other))?.0.price()
}
