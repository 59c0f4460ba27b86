//! What to do about a position's alerts, in tokens.

mod limits;
mod steps;

use std::fmt;

use hedgewatch_feeds::{Coin, CoinType};
use hedgewatch_model::{
    Parameter,
    advice::{Hedge, Leg, Situation},
};
use serde::{Deserialize, Serialize};
pub(crate) use steps::no_room;

use crate::{
    AlertName, HoldingView, Snapshot,
    alerts::Levels,
    assess::Priced,
    target::{self, Prospect},
    wording::amount,
};

/// One step. Following a position's unblocked steps in order clears its alerts.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Advice {
    /// What to do.
    pub action: Action,
    /// With which token. A withdrawal is measured in token A, or in B if the pool holds no A.
    pub symbol: String,
    /// That token's identity.
    pub coin_type: CoinType,
    /// How many.
    pub amount: f64,
    /// Why it cannot be done now.
    pub blocked: Option<String>,
    /// The step in words, such as "repay 1,240 SUI".
    pub text: String,
}

/// The kinds of step.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Action {
    /// Buy the token and repay it.
    Repay,
    /// Borrow the token and sell it.
    Borrow,
    /// Deposit it with the lender.
    AddCollateral,
    /// Claim rewards, or a range's fees.
    Claim,
    /// Take liquidity out of the pool.
    WithdrawLiquidity,
}

/// The alerts that a change to the loan or the liquidity can clear.
const PLANNED: [AlertName; 5] = [
    AlertName::HedgeDrift,
    AlertName::LtvDrift,
    AlertName::LiquidationNear,
    AlertName::Liquidatable,
    AlertName::LiquidationRisk,
];

impl Advice {
    fn new(action: Action, coin: &Coin, tokens: f64) -> Self {
        let named = format!("{} {}", amount(tokens), coin.symbol);
        let text = match action {
            Action::Repay => format!("repay {named}"),
            Action::Borrow => format!("borrow {named} and sell it"),
            Action::AddCollateral => format!("add {named} of collateral"),
            Action::Claim => format!("claim {named}"),
            Action::WithdrawLiquidity => format!("withdraw the liquidity that holds {named}"),
        };
        Self {
            action,
            symbol: coin.symbol.clone(),
            coin_type: coin.coin_type.clone(),
            amount: tokens,
            blocked: None,
            text,
        }
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.blocked {
            Some(reason) => write!(formatter, "{} (blocked: {reason})", self.text),
            None => formatter.write_str(&self.text),
        }
    }
}

impl Snapshot {
    pub(crate) fn is_firing(&self, name: AlertName) -> bool {
        self.alerts.iter().any(|alert| alert.name == name)
    }

    /// The part of the advice that answers one alert.
    pub(crate) fn advice_for(&self, name: AlertName) -> Vec<Advice> {
        let answers = |step: &&Advice| match step.action {
            Action::Claim => name == AlertName::ClaimDue,
            _ => PLANNED.contains(&name),
        };
        self.advice.iter().filter(answers).cloned().collect()
    }
}

/// The advice for one of a book's positions. `snapshots` are all of them, already judged.
pub(crate) fn advise(
    index: usize,
    snapshots: &[Snapshot],
    priced: &Priced<'_>,
    levels: &Levels,
) -> Vec<Advice> {
    let snapshot = &snapshots[index];
    let mut advice = Vec::new();
    if PLANNED.into_iter().any(|name| snapshot.is_firing(name)) {
        let situation = situation(index, snapshots, priced, levels);
        let plan = situation.iter().flat_map(Situation::plan);
        advice.extend(plan.filter_map(|step| steps::describe(step, snapshot, priced)));
        if snapshot.is_firing(AlertName::HedgeDrift)
            && situation.is_none_or(|situation| situation.hedge.is_none())
        {
            advice.extend(steps::without_prices(snapshot, levels.hedge_drift.clear));
        }
    }
    if snapshot.is_firing(AlertName::ClaimDue) {
        let pending = snapshot.rewards.pending.iter().flatten();
        advice
            .extend(pending.map(|reward| Advice::new(Action::Claim, &reward.coin, reward.amount)));
    }
    advice
}

fn situation(
    index: usize,
    snapshots: &[Snapshot],
    priced: &Priced<'_>,
    levels: &Levels,
) -> Option<Situation> {
    let book = priced.book;
    let mut situation = Situation::new(priced.loan.clone()?);
    let funded = Prospect::new(priced, snapshots)?.funded;
    situation.limits = limits::of(index, snapshots, book, funded, levels);
    situation.paused = book.ledger.as_ref().ok()?.paused;
    if !book.positions[index].settings.mute.contains(&AlertName::HedgeDrift) {
        situation.hedge = hedge(index, snapshots, priced, levels);
    }
    let hedge = situation.hedge.as_ref();
    situation.resizing = hedge.and_then(|it| limits::after_resizing(it, snapshots, priced, levels));
    // The paper's fee. The lender's own is not read; NAVI's was 0.2% in 2025.
    situation.borrow_fee = Parameter::BorrowFee.default_value();

    // A pooled token would undo the hedge. Stablecoins come first, then what is already posted.
    let lines = &situation.loan.lines;
    let suits = |line: &usize| {
        let pooled = book.pools(&priced.lines[*line].coin_type);
        lines[*line].threshold > 0.0 && (lines[*line].stable || !pooled)
    };
    let merit = |line: usize| (lines[line].stable, lines[line].supplied * lines[line].price_usd);
    let mut collateral: Vec<_> = (0..lines.len()).filter(suits).collect();
    collateral
        .sort_by(|&a, &b| merit(b).partial_cmp(&merit(a)).unwrap_or(std::cmp::Ordering::Equal));
    situation.collateral = collateral;
    Some(situation)
}

fn hedge(
    index: usize,
    snapshots: &[Snapshot],
    priced: &Priced<'_>,
    levels: &Levels,
) -> Option<Hedge> {
    let snapshot = &snapshots[index];
    let target = snapshot.target.hedge_ratio?;
    let leg = |mut leg: Leg| {
        for (_, other) in snapshots.iter().enumerate().filter(|(other, _)| *other != index) {
            let shared = other
                .tokens
                .iter()
                .find(|token| token.coin_type == priced.lines[leg.line].coin_type);
            let in_pool = shared.and_then(|token| token.in_pool).unwrap_or(0.0);
            leg.pooled_elsewhere += in_pool;
            leg.owed_elsewhere += in_pool * other.target.hedge_ratio.unwrap_or(target);
        }
        leg
    };
    let legs = target::legs(snapshot, priced)?.into_iter().map(leg).collect();
    let mut hedge = Hedge::new(target, levels.hedge_drift.clear, legs);
    hedge.reset = snapshot.is_firing(AlertName::HedgeDrift);
    hedge.withdrawable = withdrawable(snapshot);
    Some(hedge)
}

/// The share of both tokens that can be taken out. Ranges hold them in other proportions than a
/// locked stake does, so beside one no such share exists.
fn withdrawable(snapshot: &Snapshot) -> f64 {
    let token_a = |holding: &HoldingView| holding.amounts[0];
    let locked = snapshot.holdings.iter().filter(|holding| holding.locked_until.is_some());
    match locked.map(token_a).reduce(|sum, tokens| sum + tokens) {
        _ if snapshot.ranges().any(|(_, range)| range.paused) => 0.0,
        None => 1.0,
        Some(_) if snapshot.is_concentrated() => 0.0,
        Some(locked) => 1.0 - locked / snapshot.holdings.iter().map(token_a).sum::<f64>(),
    }
}
