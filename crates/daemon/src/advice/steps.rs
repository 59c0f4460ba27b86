//! A plan's steps in the user's terms, with the reason for each one that is blocked.

use hedgewatch_feeds::{
    Coin,
    reading::{Limit, Room},
};
use hedgewatch_model::advice::{self as model, Blocker, Step};

use super::{Action, Advice};
use crate::{
    Snapshot,
    assess::Priced,
    wording::{amount, percent},
};

pub(super) fn describe(step: Step, snapshot: &Snapshot, priced: &Priced<'_>) -> Option<Advice> {
    let on_line = |action, line: usize, tokens| Advice::new(action, priced.lines[line], tokens);
    let mut advice = match step.action {
        model::Action::AddCollateral { line, tokens } => {
            on_line(Action::AddCollateral, line, tokens)
        }
        model::Action::Repay { line, tokens } => on_line(Action::Repay, line, tokens),
        model::Action::Borrow { line, tokens } => on_line(Action::Borrow, line, tokens),
        model::Action::Withdraw { share } => withdrawal(share, snapshot)?,
    };
    advice.blocked = step.blocked.map(|blocker| reason(blocker, &advice, snapshot, priced));
    Some(advice)
}

fn withdrawal(share: f64, snapshot: &Snapshot) -> Option<Advice> {
    let [a, b] = &snapshot.tokens[..] else { return None };
    let (tokens_a, tokens_b) = (a.in_pool? * share, b.in_pool? * share);
    let part = if share < 1.0 { percent(share) } else { "all".to_owned() };
    let tokens = format!("{} {} and {} {}", amount(tokens_a), a.symbol, amount(tokens_b), b.symbol);
    let whole = if snapshot.is_concentrated() && snapshot.holdings.len() > 1 {
        "every holding"
    } else {
        "the liquidity"
    };
    let text = format!("withdraw {part} of {whole} ({tokens})");
    let (measure, tokens) = if tokens_a > 0.0 { (a, tokens_a) } else { (b, tokens_b) };
    let coin = Coin::new(&measure.symbol, measure.coin_type.clone());
    Some(Advice { text, ..Advice::new(Action::WithdrawLiquidity, &coin, tokens) })
}

fn reason(blocker: Blocker, advice: &Advice, snapshot: &Snapshot, priced: &Priced<'_>) -> String {
    let (symbol, asset) = (&advice.symbol, priced.book.asset(&advice.coin_type));
    let lender = priced.book.account.as_ref().map_or("the lender", |account| &account.lender);
    match (blocker, asset) {
        (Blocker::Paused, _) => format!("{lender} is paused"),
        (Blocker::BorrowRoom, Some(asset)) => no_room(&asset.coin, asset.borrow_room),
        (Blocker::SupplyRoom, Some(asset)) => no_room(&asset.coin, asset.supply_room),
        (Blocker::BorrowRoom | Blocker::SupplyRoom, None) => {
            format!("{lender} has no market in {symbol}")
        }
        (Blocker::Locked, _) if snapshot.ranges().any(|(_, range)| range.paused) => {
            "the pool is paused".to_owned()
        }
        (Blocker::Locked, _) => {
            let until = snapshot.holdings.iter().filter_map(|holding| holding.locked_until).max();
            format!("the stake is locked until {}", until.unwrap_or_default().strftime("%F %R UTC"))
        }
        (Blocker::SharedDebt, _) => {
            format!("another position shares the {symbol} debt, and has a different target")
        }
        _ => "the account cannot be given the collateral for it".to_owned(),
    }
}

/// Why a market lends or accepts no more than `room`.
pub(crate) fn no_room(coin: &Coin, room: Room) -> String {
    let symbol = &coin.symbol;
    let left =
        if room.amount > 0.0 { format!("only {}", amount(room.amount)) } else { "no".to_owned() };
    match room.limit {
        Limit::BorrowCap(cap) if cap <= 0.0 => format!("{symbol}'s borrow cap is 0"),
        Limit::BorrowCap(cap) => {
            format!("{symbol}'s borrow cap of {} leaves {left} {symbol} to borrow", percent(cap))
        }
        Limit::Liquidity => format!("the market has {left} {symbol} left to lend"),
        Limit::SupplyCap => format!("the supply cap leaves room for {left} more {symbol}"),
        Limit::EMode => format!("the account's e-mode does not allow {symbol}"),
        _ => format!("the market allows {left} more {symbol}"),
    }
}

/// Hedge ratios need no prices, but the safety of a new loan does.
pub(super) fn without_prices(snapshot: &Snapshot, band: f64) -> impl Iterator<Item = Advice> {
    snapshot.tokens.iter().enumerate().filter_map(move |(side, token)| {
        let drift = token.drift.filter(|drift| drift.abs() >= band)?;
        let (coin, tokens) = (
            Coin::new(&token.symbol, token.coin_type.clone()),
            drift.abs() * snapshot.yardstick(side)?,
        );
        let paused = snapshot.account.as_ref().filter(|account| account.paused == Some(true));
        let unchecked = (drift < 0.0)
            .then(|| "the loan's safety cannot be checked while data is missing".to_owned());
        let blocked =
            paused.map(|account| format!("{} is paused", account.id.lender)).or(unchecked);
        Some(Advice {
            blocked,
            ..Advice::new(if drift < 0.0 { Action::Borrow } else { Action::Repay }, &coin, tokens)
        })
    })
}
