//! The lender's side of a snapshot.

use hedgewatch_feeds::{Coin, reading::AccountId};
use hedgewatch_model::advice::Loan;
use serde::{Deserialize, Serialize};

use crate::wording::percent;

/// How safe a whole account is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LoanFigures {
    /// The value of all collateral.
    pub collateral_usd: Option<f64>,
    /// The value of all debts.
    pub debt_usd: Option<f64>,
    /// Debt over collateral; 0 without debt.
    pub ltv: Option<f64>,
    /// The LTV at which the health factor is 1.
    pub liquidation_ltv: Option<f64>,
    /// Under 1 the account can be liquidated. `None` without debt.
    pub health_factor: Option<f64>,
    /// The chance of liquidation within the horizon, if nothing is done.
    pub liquidation_probability: Option<f64>,
    /// The relative change in all volatile prices at once that would liquidate, if any would.
    pub liquidation_move: Option<f64>,
}

/// An account at a lender.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AccountView {
    /// Which account.
    #[serde(flatten)]
    pub id: AccountId,
    /// The lender accepts no transactions. Unknown for a declared loan.
    pub paused: Option<bool>,
    /// The assets with a balance, and the pair's tokens. `None` if the account could not be read.
    pub assets: Option<Vec<AccountAsset>>,
}

/// One asset of an account, over all the positions that share it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AccountAsset {
    /// The coin.
    #[serde(flatten)]
    pub coin: Coin,
    /// The newer of the market's price and the lender's.
    pub price_usd: Option<f64>,
    /// Collateral, with interest.
    pub supplied: f64,
    /// Debt, with interest.
    pub borrowed: f64,
    /// Yearly interest on collateral.
    pub supply_rate: f64,
    /// Yearly interest on debt.
    pub borrow_rate: f64,
    /// The share of this collateral's value that supports debt.
    pub liquidation_threshold: f64,
    /// What this debt's value is multiplied by.
    pub borrow_weight: f64,
    /// How much more the market would lend. A declared lender is taken to have 10¹⁸ tokens.
    pub borrowable: f64,
    /// Why the market lends none, when it lends none.
    pub borrow_blocked: Option<String>,
    /// The price of this volatile asset that would liquidate, if the others stayed put.
    pub liquidation_price_usd: Option<f64>,
}

impl LoanFigures {
    pub(crate) fn of(loan: &Loan) -> Self {
        Self {
            collateral_usd: Some(loan.collateral_usd()),
            debt_usd: Some(loan.debt_usd()),
            ltv: loan.ltv(),
            liquidation_ltv: loan.liquidation_ltv(),
            health_factor: loan.health_factor(),
            liquidation_probability: loan.liquidation_probability(),
            liquidation_move: loan.common_move_to_liquidation(),
        }
    }
}

/// Names the smallest move that liquidates: of all prices together, or of one alone.
pub(super) fn room(loan: &LoanFigures, account: &AccountView) -> Option<String> {
    if loan.health_factor? < 1.0 {
        return Some("No room is left.".to_owned());
    }
    let (symbol, change) = fatal_move(loan, account)?;
    let (subject, size) = (symbol.unwrap_or("Prices"), percent(change.abs()));
    let direction = if change < 0.0 { "fall" } else { "rise" };
    Some(format!("{subject} can {direction} {size} before liquidation."))
}

pub(super) fn fatal_move<'a>(
    loan: &LoanFigures,
    account: &'a AccountView,
) -> Option<(Option<&'a str>, f64)> {
    let alone = account.assets.iter().flatten().filter_map(|asset| {
        let change = asset.liquidation_price_usd? / asset.price_usd? - 1.0;
        Some((Some(asset.coin.symbol.as_str()), change))
    });
    let size = |(_, change): &(Option<&str>, f64)| change.ln_1p().abs();
    let together = loan.liquidation_move.map(|change| (None, change));
    // Where one token is all that moves, the two are the same but for rounding, and it is named.
    let nearest = alone.min_by(|a, b| size(a).total_cmp(&size(b)));
    let nearest =
        nearest.filter(|alone| together.is_none_or(|all| size(alone) <= size(&all) + 1e-9));
    nearest.or(together)
}
