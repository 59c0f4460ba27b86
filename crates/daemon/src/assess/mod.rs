//! From a reading, prices and a target to a snapshot. Pure: the time is an argument.

mod dispute;
mod earnings;
mod priced;

pub(crate) use earnings::{Earnings, FeeMarks};
use hedgewatch_feeds::{Address, Coin, reading::Asset};
use jiff::Timestamp;
pub(crate) use priced::Priced;

use crate::{
    AccountAsset, AccountView, Calibration, Config, Gap, HoldingView, Input, LoanFigures, Snapshot,
    Target, Token, advice,
    market::Market,
    position::{Held, Position},
};

/// What every position is assessed against.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) config: &'a Config,
    pub(crate) market: &'a Market,
    pub(crate) now: Timestamp,
}

/// Everything about a position that does not depend on its target. See [`Snapshot::aim_at`].
pub(crate) fn assess(
    wallet: Address,
    position: &Position<'_>,
    priced: &Priced<'_>,
    marks: &FeeMarks,
    context: &Context<'_>,
) -> Snapshot {
    let (book, pair) = (priced.book, position.pair.as_ref());
    let unread = book
        .ledger
        .as_ref()
        .err()
        .into_iter()
        .chain(pair.and_then(|pair| pair.holdings.as_ref().err()));
    let mut gaps: Vec<_> = unread
        .map(|unread| Gap { input: Input::Chain, reason: unread.to_string(), overdue: false })
        .collect();
    let mut earnings = Earnings::default();
    let mut calibration: Option<Calibration> = None;
    let mut doubts = Vec::new();
    if let Some(pair) = pair {
        // With nothing read, prices are not being followed, and their age is no second fault.
        let followed = pair.holdings.is_ok();
        let unpriced =
            pair.coins.iter().filter(|coin| followed && priced.price(&coin.coin_type).is_none());
        let oracle = |coin: &Coin| book.asset(&coin.coin_type)?.oracle_price;
        let missing =
            unpriced.filter_map(|coin| context.market.price(coin, oracle(coin), context.now).err());
        gaps.extend(missing.map(|missing| priced::gap(Input::Price, missing)));
        let mut calibration_gaps = Vec::new();
        calibration = priced::calibration(pair, context, &mut calibration_gaps, &mut doubts);
        gaps.extend(calibration_gaps.into_iter().filter(|_| followed));
        earnings = Earnings::of(pair, position.settings.reward_rate, marks, priced, context);
    }
    gaps.extend(priced.gaps.iter().cloned().chain(earnings.gaps));

    let coins = pair.into_iter().flat_map(|pair| {
        pair.coins.iter().map(move |coin| (coin, pair.amount_of(&coin.coin_type)))
    });
    Snapshot {
        name: position.name.clone(),
        wallet,
        observed_at: context.now,
        tokens: coins.map(|(coin, in_pool)| token(coin, in_pool, priced, context)).collect(),
        lp_value_usd: pair.and_then(|pair| priced.lp_value_usd(pair)),
        loan: priced.loan.as_ref().map_or_else(|| known_sides(priced), LoanFigures::of),
        health_factor_on_chain: book.ledger.as_ref().ok().and_then(|ledger| ledger.health_factor),
        horizon_days: context.config.horizon.in_days(),
        reward_rate: earnings.rate,
        target: Target::default(),
        viable: None,
        calibration,
        alerts: Vec::new(),
        advice: Vec::new(),
        debt_surge: surge(priced, context),
        price_divergence: priced.dispute.widest.clone(),
        at_worst_prices: priced.at_worst_prices().as_ref().map(LoanFigures::of),
        account: account(priced),
        holdings: pair
            .into_iter()
            .flat_map(|pair| pair.holdings.iter().flatten())
            .map(holding)
            .collect(),
        rewards: earnings.rewards,
        profit: None,
        gaps,
        notes: [earnings.notes, doubts].concat(),
    }
}

impl Snapshot {
    /// Sets the target, and each token's drift from it.
    pub(crate) fn aim_at(&mut self, target: Target) {
        self.target = target;
        for token in &mut self.tokens {
            token.drift =
                token.hedge_ratio.zip(target.hedge_ratio).map(|(ratio, target)| ratio - target);
        }
    }
}

fn token(coin: &Coin, in_pool: Option<f64>, priced: &Priced<'_>, context: &Context<'_>) -> Token {
    let (book, coin_type) = (priced.book, &coin.coin_type);
    let alone = book.pairs().filter(|pair| pair.amount_of(coin_type) != Some(0.0)).count() <= 1;
    let part = if alone {
        Some(1.0)
    } else {
        in_pool.zip(book.pooled(coin_type)).map(|(own, all)| own / all)
    };
    let part_of = |balance: fn(&Asset) -> f64| {
        book.ledger.as_ref().ok()?;
        Some(book.asset(coin_type).map_or(0.0, balance) * part?)
    };
    let (borrowed, supplied) = (part_of(|asset| asset.borrowed), part_of(|asset| asset.supplied));
    let stable = context.market.is_stable(coin_type);
    let hedge_ratio =
        || Some((borrowed? - supplied?) / in_pool?).filter(|ratio| ratio.is_finite() && !stable);
    let price = priced.price(coin_type);
    Token {
        symbol: coin.symbol.clone(),
        coin_type: coin_type.clone(),
        stable,
        price_usd: price.map(|price| price.quote.usd()),
        price_source: price.map(|price| price.source),
        price_at: price.map(|price| price.quote.at()),
        in_pool,
        borrowed,
        supplied,
        hedge_ratio: hedge_ratio(),
        drift: None,
    }
}

/// A missing price on one side of the account leaves the other side's value known.
fn known_sides(priced: &Priced<'_>) -> LoanFigures {
    let value = |balance: fn(&Asset) -> f64| {
        let mut assets =
            priced.book.ledger.as_ref().ok()?.assets.iter().filter(|asset| balance(asset) > 0.0);
        assets.try_fold(0.0, |sum, asset| {
            Some(sum + balance(asset) * priced.usd(&asset.coin.coin_type)?)
        })
    };
    LoanFigures {
        collateral_usd: value(|it| it.supplied),
        debt_usd: value(|it| it.borrowed),
        ..LoanFigures::default()
    }
}

fn surge(priced: &Priced<'_>, context: &Context<'_>) -> Option<f64> {
    let lines = priced
        .lines
        .iter()
        .zip(&priced.loan.as_ref()?.lines)
        .filter(|(_, line)| line.borrowed > 0.0);
    let debts: Vec<_> =
        lines.map(|(coin, line)| (&coin.coin_type, line.borrowed, line.price_usd)).collect();
    context.market.lows.surge(&debts, context.now)
}

fn account(priced: &Priced<'_>) -> Option<AccountView> {
    let (book, id) = (priced.book, priced.book.account.clone()?);
    let view = |asset: &Asset| {
        let coin_type = &asset.coin.coin_type;
        let line = priced
            .loan
            .as_ref()
            .zip(priced.line_of(coin_type))
            .filter(|(loan, line)| !loan.lines[*line].stable);
        AccountAsset {
            coin: asset.coin.clone(),
            price_usd: priced.usd(coin_type),
            supplied: asset.supplied,
            borrowed: asset.borrowed,
            supply_rate: asset.supply_rate,
            borrow_rate: asset.borrow_rate,
            liquidation_threshold: asset.liquidation_threshold,
            borrow_weight: asset.borrow_weight,
            borrowable: asset.borrow_room.amount,
            borrow_blocked: (asset.borrow_room.amount <= 0.0)
                .then(|| advice::no_room(&asset.coin, asset.borrow_room)),
            liquidation_price_usd: line.and_then(|(loan, line)| loan.liquidation_price(line)),
        }
    };
    let shown = |asset: &&Asset| {
        priced::has_balance(asset) || book.pooled(&asset.coin.coin_type) != Some(0.0)
    };
    let ledger = book.ledger.as_ref().ok();
    Some(AccountView {
        id,
        paused: ledger.map(|ledger| ledger.paused),
        assets: ledger.map(|ledger| ledger.assets.iter().filter(shown).map(view).collect()),
    })
}

fn holding(held: &Held) -> HoldingView {
    HoldingView {
        venue: held.venue.to_owned(),
        pool: held.pool,
        lp_units: held.share.lp_units,
        amounts: held.share.amounts,
        staked: held.share.stake.is_some(),
        locked_until: held.share.stake.as_ref().and_then(|stake| stake.locked_until),
    }
}
