//! Everything known about one position at one time: the JSON of `status`, `history` and the API.
//!
//! Amounts are whole tokens and ratios are fractions. What is unknown is `None`, never 0.
//! Snapshots are stored in this form, so a field that is added must be optional or have a default.

mod account;
mod cautions;
mod declared;
mod pool;
mod prose;
mod range;

pub use account::{AccountAsset, AccountView, LoanFigures};
pub use declared::Declared;
use hedgewatch_feeds::{Address, CoinType, reading::NotWatched};
use jiff::{Timestamp, civil::Date};
pub use pool::{HoldingView, PendingReward, Rewards};
pub use range::RangeView;
use serde::{Deserialize, Serialize};

use crate::{
    Advice, AlertName, Profit, Severity,
    declared::{is_declared, is_stand_in},
    wording::date,
};

/// Every watched position, and what was found that cannot be watched.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Overview {
    /// By wallet, in the configuration's order.
    pub positions: Vec<Snapshot>,
    /// Each with its reason.
    pub not_watched: Vec<NotWatched>,
    /// Places that this release cannot look into, whether or not anything is there.
    pub blind_spots: Vec<NotWatched>,
}

impl Overview {
    /// Some wallet has something at a venue or a lender that is not read.
    pub fn has_unread_venue(&self) -> bool {
        self.not_watched.iter().any(|item| item.unread_venue.is_some())
    }
}

/// One position at one time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Snapshot {
    /// Unique among the watched positions.
    pub name: String,
    /// Whose it is. A position that is declared without a wallet has a stand-in that starts with
    /// `0xdec1a4ed` and 24 zeros; see [`owner`](Self::owner).
    pub wallet: Address,
    /// What is taken from the configuration, and not read from the chain.
    pub declared: Option<Declared>,
    /// When the figures were taken.
    pub observed_at: Timestamp,
    /// The pair, A then B. Empty for a loan that hedges nothing.
    pub tokens: Vec<Token>,
    /// The value of the tokens in the pool.
    pub lp_value_usd: Option<f64>,
    /// The whole account's figures.
    #[serde(flatten)]
    pub loan: LoanFigures,
    /// The health factor at the lender's stored prices, in the contract's own arithmetic.
    pub health_factor_on_chain: Option<f64>,
    /// The horizon of the liquidation probability.
    pub horizon_days: f64,
    /// Rewards and fees in a year at today's pace, over the LP value.
    pub reward_rate: Option<f64>,
    /// What drift is measured from.
    pub target: Target,
    /// Whether any hedge has a positive net Sharpe ratio.
    pub viable: Option<bool>,
    /// The pair's volatilities and correlation.
    pub calibration: Option<Calibration>,
    /// The alerts that are firing, the most severe first.
    pub alerts: Vec<Alert>,
    /// What to do about them. Blocked steps come first, then the others in order.
    pub advice: Vec<Advice>,
    /// How far prices have lifted the debt's value from its lowest in the last day.
    pub debt_surge: Option<f64>,
    /// The widest gap between fresh market, oracle and pool prices.
    pub price_divergence: Option<Divergence>,
    /// While prices diverge, the account's figures at whichever are worst for it.
    pub at_worst_prices: Option<LoanFigures>,
    /// The account at the lender.
    pub account: Option<AccountView>,
    /// The shares of pools that make up the position.
    pub holdings: Vec<HoldingView>,
    /// The parts of the reward rate, and what waits to be claimed.
    pub rewards: Rewards,
    /// What it has made since the daemon first saw it. `None` for a loan that hedges nothing.
    pub profit: Option<Profit>,
    /// What could not be read, or is too old.
    pub gaps: Vec<Gap>,
    /// Venues and lenders at which the wallet has something that is neither read nor declared.
    #[serde(default)]
    pub unread_venues: Vec<String>,
    /// Reasons to doubt the figures, to be read before acting on them.
    #[serde(default)]
    pub cautions: Vec<String>,
    /// Assumptions behind the figures.
    pub notes: Vec<String>,
}

/// One token of the pair.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Token {
    /// Its name, which may come from a stranger.
    pub symbol: String,
    /// Its identity.
    pub coin_type: CoinType,
    /// A stablecoin is not hedged, and has no hedge ratio.
    pub stable: bool,
    /// The newer of the market's price and the lender's.
    pub price_usd: Option<f64>,
    /// Which of the two that was.
    pub price_source: Option<PriceSource>,
    /// When the source observed it.
    pub price_at: Option<Timestamp>,
    /// This position's amount in the pool.
    pub in_pool: Option<f64>,
    /// Its part of the account's debt. Pairs that share a token divide it by their amounts.
    pub borrowed: Option<f64>,
    /// Its part of the account's collateral, likewise.
    pub supplied: Option<f64>,
    /// What the wallet owes of it at other accounts, which hedge no pair with it. It is not in the
    /// hedge ratio. `None` if no such debt is known.
    pub uncounted_debt: Option<f64>,
    /// (borrowed − supplied) / in the pool. `None` while a range holds none of it.
    pub hedge_ratio: Option<f64>,
    /// The hedge ratio less the target. With a range, which can run out of a token, it is
    /// (borrowed − supplied − target × in the pool) × price / (LP value / 2).
    pub drift: Option<f64>,
}

/// Where a price came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PriceSource {
    /// CoinGecko or its stand-in.
    Market,
    /// The lender's stored price.
    Oracle,
}

/// The hedge ratio and LTV that drift is measured from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Target {
    /// Configured, or recommended by the model.
    pub hedge_ratio: Option<f64>,
    /// Configured, or what the target hedge implied when it was adopted.
    pub ltv: Option<f64>,
}

/// Yearly volatilities and their correlation, from daily returns.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Calibration {
    /// Of token A; 0 for a stablecoin.
    pub vol_a: f64,
    /// Of token B; 0 for a stablecoin.
    pub vol_b: f64,
    /// `None` if either price stands still.
    pub correlation: Option<f64>,
    /// How many returns it rests on.
    pub returns: usize,
    /// The day of its last price, at 00:00 UTC.
    pub end: Date,
}

/// An alert that is firing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Alert {
    /// Which one.
    pub name: AlertName,
    /// How urgent it is.
    pub severity: Severity,
    /// What happened, and how much room is left.
    pub summary: String,
    /// When it began to fire.
    pub since: Timestamp,
}

/// Two sources that disagree on a price.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Divergence {
    /// The higher price over the lower, less 1.
    pub gap: f64,
    /// The coin and both prices.
    pub detail: String,
}

/// Something that is not known.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gap {
    /// What kind of input it is.
    pub input: Input,
    /// What is missing, and why.
    pub reason: String,
    /// It has gone on long enough to raise `stale_data`.
    pub overdue: bool,
}

/// The inputs of a snapshot.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Input {
    /// A holding or an account.
    Chain,
    /// A farm's rewards, or a lender's terms or stored prices. Balances do not depend on them.
    Terms,
    /// A live price.
    Price,
    /// Volatility and correlation.
    Calibration,
}

impl Snapshot {
    /// Its wallet, unless it was declared without one.
    pub fn owner(&self) -> Option<Address> {
        Some(self.wallet).filter(|wallet| !is_stand_in(*wallet))
    }

    /// Its lender and market, such as `NAVI main`. `None` if it has no account on chain or declared.
    pub fn lender(&self) -> Option<String> {
        let id = &self.account.as_ref()?.id;
        if is_declared(id) {
            Some(format!("{}, declared on {}", id.lender, date(self.declared?.loan_at?)))
        } else {
            Some(format!("{} {}", id.lender, id.market))
        }
    }

    /// Nothing of it is read from Sui, so a node that is down takes nothing from it.
    pub(crate) fn is_off_chain(&self) -> bool {
        self.owner().is_none() && self.account.as_ref().is_some_and(|it| is_declared(&it.id))
    }

    /// The hedged tokens' net debt as a share of what a full hedge would borrow, by value.
    pub(crate) fn mean_hedge_ratio(&self) -> Option<f64> {
        let hedged = self.tokens.iter().enumerate().filter(|(_, token)| !token.stable);
        let (mut owed, mut pooled) = (0.0, 0.0);
        for (side, token) in hedged {
            owed += token.net_debt()? / self.yardstick(side)?;
            pooled += token.in_pool? / self.yardstick(side)?;
        }
        Some(owed / pooled).filter(|ratio| ratio.is_finite())
    }

    /// The severity of the worst alert that is firing.
    pub fn severity(&self) -> Option<Severity> {
        self.alerts.iter().map(|alert| alert.severity).max()
    }

    /// Whether some of this input is missing or too old.
    pub fn lacks(&self, input: Input) -> bool {
        self.gaps.iter().any(|gap| gap.input == input)
    }

    /// How far prices may move before liquidation, as a sentence. `None` without a known debt.
    pub fn room(&self) -> Option<String> {
        account::room(&self.loan, self.account.as_ref()?)
    }

    /// The smallest relative change of price that liquidates, with its token unless it is of all.
    pub(crate) fn fatal_move(&self) -> Option<(Option<&str>, f64)> {
        account::fatal_move(&self.loan, self.account.as_ref()?)
    }
}

impl Token {
    pub(crate) fn net_debt(&self) -> Option<f64> {
        Some(self.borrowed? - self.supplied?)
    }
}
