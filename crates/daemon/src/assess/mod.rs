//! From a reading, prices and a target to a snapshot. Pure: the time is an argument.

mod declared;
mod dispute;
mod earnings;
mod fees;
mod meter;
mod priced;

use earnings::Earnings;
pub(crate) use fees::FeeMarks;
use hedgewatch_feeds::{
    Coin,
    reading::{Asset, Unread},
};
use jiff::Timestamp;
pub(crate) use meter::Meters;
pub(crate) use priced::Priced;

use crate::{
    AccountAsset, AccountView, Calibration, Config, Gap, HoldingView, Input, LoanFigures,
    RangeView, Snapshot, Target, Token, advice,
    config::Watched,
    declared::is_declared,
    market::Market,
    position::{Book, Held, Pair, Position, Unknown},
    watch::PositionState,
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
    watched: &Watched,
    position: &Position<'_>,
    priced: &Priced<'_>,
    state: &PositionState,
    context: &Context<'_>,
) -> Snapshot {
    let (book, pair) = (priced.book, position.pair.as_ref());
    let unread =
        |why: &Unread| Gap { input: Input::Chain, reason: why.to_string(), overdue: false };
    let unknown = pair.and_then(|pair| pair.holdings.as_ref().err());
    let mut gaps: Vec<_> = book.ledger.as_ref().err().map(unread).into_iter().collect();
    gaps.extend(unknown.map(|unknown| match unknown {
        Unknown::Unread(why) => unread(why),
        Unknown::Unpriced(missing) => priced::gap(Input::Price, missing.clone()),
    }));
    gaps.extend(
        pair.filter(|_| unknown.is_none()).and_then(|it| undivided(it, book, context.market)),
    );
    let mut earnings = Earnings::default();
    let mut calibration: Option<Calibration> = None;
    let mut doubts = Vec::new();
    if let Some(pair) = pair {
        // With nothing read, prices are not being followed, and their age is no second fault.
        let followed = !matches!(unknown, Some(Unknown::Unread(_)));
        let unpriced =
            pair.coins.iter().filter(|coin| followed && priced.price(&coin.coin_type).is_none());
        let oracle = |coin: &Coin| book.asset(&coin.coin_type)?.oracle_price;
        let missing =
            unpriced.filter_map(|coin| context.market.price(coin, oracle(coin), context.now).err());
        gaps.extend(missing.map(|missing| priced::gap(Input::Price, missing)));
        let mut calibration_gaps = Vec::new();
        calibration = priced::calibration(pair, context, &mut calibration_gaps, &mut doubts);
        gaps.extend(calibration_gaps.into_iter().filter(|_| followed));
        earnings = Earnings::of(pair, position.settings.reward_rate, state, priced, context);
    }
    gaps.extend(priced.gaps.iter().cloned().chain(earnings.gaps));

    let declared = declared::describe(&watched.declared, pair, book, context);
    let tokens =
        pair.map(|pair| pair.coins.each_ref().map(|coin| token(coin, pair, priced, context)));
    Snapshot {
        name: position.name.clone(),
        wallet: watched.address,
        declared: declared.dates,
        observed_at: context.now,
        tokens: tokens.map(Vec::from).unwrap_or_default(),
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
        unread_venues: Vec::new(),
        cautions: declared.doubts,
        notes: declared.terms.into_iter().chain(earnings.notes).chain(doubts).collect(),
    }
}

impl Snapshot {
    /// Sets the target, and each token's drift from it.
    pub(crate) fn aim_at(&mut self, target: Target) {
        self.target = target;
        for side in 0..self.tokens.len() {
            self.tokens[side].drift = self.drift(side);
        }
        if self.is_concentrated() && self.tokens.iter().any(|token| token.drift.is_some()) {
            let note = "With a range, drift is the value of the debt beyond the target over half the LP value, and not the hedge ratio less the target.";
            self.notes.push(note.to_owned());
        }
    }

    fn drift(&self, side: usize) -> Option<f64> {
        let (token, target) = (&self.tokens[side], self.target.hedge_ratio?);
        if token.stable || !self.is_concentrated() {
            return Some(token.hedge_ratio? - target);
        }
        let excess = token.net_debt()? - target * token.in_pool?;
        Some(excess / self.yardstick(side)?).filter(|drift| drift.is_finite())
    }
}

/// A pair's part of a debt is unknown while the amounts of another that shares it are.
fn undivided(pair: &Pair, book: &Book<'_>, market: &Market) -> Option<Gap> {
    let mut hedged = pair.coins.iter().filter(|coin| !market.is_stable(&coin.coin_type));
    let coin = hedged.find(|coin| book.part_of(pair, &coin.coin_type).is_none())?;
    let other = book.pairs().find(|other| other.amount_of(&coin.coin_type).is_none())?;
    let input = match other.holdings.as_ref().err()? {
        Unknown::Unread(_) => Input::Chain,
        Unknown::Unpriced(_) => Input::Price,
    };
    let [a, b] = other.coins.each_ref().map(|coin| &coin.symbol);
    let reason =
        format!("its {} balance is shared with {a}/{b}, whose amounts are unknown", coin.symbol);
    Some(Gap { input, reason, overdue: false })
}

fn token(coin: &Coin, pair: &Pair, priced: &Priced<'_>, context: &Context<'_>) -> Token {
    let (book, coin_type) = (priced.book, &coin.coin_type);
    let (in_pool, part) = (pair.amount_of(coin_type), book.part_of(pair, coin_type));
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
        uncounted_debt: None,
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
    let shown = |asset: &&Asset| priced::has_balance(asset) || book.pools(&asset.coin.coin_type);
    let ledger = book.ledger.as_ref().ok();
    Some(AccountView {
        paused: ledger.map(|ledger| ledger.paused).filter(|_| !is_declared(&id)),
        id,
        assets: ledger.map(|ledger| ledger.assets.iter().filter(shown).map(view).collect()),
    })
}

fn holding(held: &Held) -> HoldingView {
    HoldingView {
        venue: held.venue.clone(),
        pool: held.pool,
        lp_units: held.share.lp_units,
        amounts: held.share.amounts,
        staked: held.share.stake.is_some(),
        locked_until: held.share.stake.as_ref().and_then(|stake| stake.locked_until),
        range: held.share.range.as_ref().map(|range| RangeView {
            id: range.id,
            low: range.bounds[0],
            high: range.bounds[1],
            price: range.price,
            in_range: range.in_range,
            paused: range.paused,
        }),
        declared_at: held.declared_at,
    }
}
