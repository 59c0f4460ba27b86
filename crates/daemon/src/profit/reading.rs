//! From one reading of a position to its marks.

use std::collections::BTreeMap;

use hedgewatch_feeds::{
    Coin,
    reading::{Accrual, Asset},
};

use super::marks::{Balance, Earning, FarmMark, LoanMark, PoolMark, PoolShare, RangeMark};
use crate::{
    Snapshot,
    assess::{Context, Priced},
    position::Pair,
};

/// Each is `None` if one of its inputs is unknown.
#[derive(Debug, Clone, Default)]
pub(crate) struct Marks {
    pub(super) pool: Option<PoolMark>,
    pub(super) farm: Option<FarmMark>,
    pub(super) loan: Option<LoanMark>,
}

impl Marks {
    pub(crate) fn of(
        pair: &Pair,
        snapshot: &Snapshot,
        priced: &Priced<'_>,
        context: &Context<'_>,
    ) -> Self {
        let price = |coin: &Coin| {
            let on_market = || context.market.price(coin, None, context.now).ok();
            Some(priced.price(&coin.coin_type).or_else(on_market)?.quote.usd())
        };
        Self {
            pool: pool(pair, priced),
            farm: farm(pair, snapshot, price),
            loan: loan(snapshot, priced),
        }
    }
}

fn pool(pair: &Pair, priced: &Priced<'_>) -> Option<PoolMark> {
    let (a, b) = (priced.usd(&pair.coins[0].coin_type)?, priced.usd(&pair.coins[1].coin_type)?);
    let mut shares = BTreeMap::<_, PoolShare>::new();
    for held in pair.holdings.as_ref().ok()?.iter().filter(|held| held.share.lp_units > 0.0) {
        let share = shares.entry(held.id()).or_default();
        share.units += held.share.lp_units;
        share.usd += held.share.amounts[0] * a + held.share.amounts[1] * b;
    }
    Some(PoolMark { mean_price: (a * b).sqrt(), shares })
}

fn farm(
    pair: &Pair,
    snapshot: &Snapshot,
    price: impl Fn(&Coin) -> Option<f64>,
) -> Option<FarmMark> {
    let (holdings, mut mark) = (pair.holdings.as_ref().ok()?, FarmMark::default());
    for stake in holdings.iter().flat_map(|held| &held.share.stake) {
        mark.last_claims.push(stake.last_claim);
        for reward in stake.rewards.as_ref().ok()? {
            let earning: &mut Earning =
                mark.rewards.entry(reward.coin.coin_type.clone()).or_default();
            earning.pending += reward.pending;
            earning.per_year += reward.per_year;
            // A coin that is no longer paid adds nothing, whatever its price.
            earning.price = price(&reward.coin).or((reward.per_year <= 0.0).then_some(0.0))?;
        }
    }
    mark.last_claims.sort_unstable();
    for (held, weight) in pair.weighted() {
        if held.declared_at.is_some() {
            let earning = if held.is_active() { weight } else { 0.0 };
            mark.declared_usd += snapshot.reward_rate? * snapshot.lp_value_usd? * earning;
        } else if let Some(range) = &held.share.range {
            let mut own = RangeMark { units: held.share.lp_units, ..RangeMark::default() };
            for Accrual { coin, growth, .. } in range.accruals.as_ref().ok()? {
                own.growth.entry(coin.coin_type.clone()).or_insert((0.0, price(coin))).0 += growth;
            }
            mark.ranges.insert(range.id, own);
        }
    }
    Some(mark)
}

/// The pair's tokens are divided as in the snapshot, and the account's other assets by LP value.
fn loan(snapshot: &Snapshot, priced: &Priced<'_>) -> Option<LoanMark> {
    let book = priced.book;
    let all_pairs_usd: f64 =
        book.pairs().map(|pair| priced.lp_value_usd(pair)).sum::<Option<_>>()?;
    let part = if all_pairs_usd > 0.0 { snapshot.lp_value_usd? / all_pairs_usd } else { 0.0 };
    let balance = |asset: &Asset, [supplied, borrowed]: [f64; 2], price, hedges| {
        let Asset { supply_rate, borrow_rate, .. } = *asset;
        let balance = Balance { supplied, borrowed, supply_rate, borrow_rate, price, hedges };
        (asset.coin.coin_type.clone(), balance)
    };

    let mut balances = Vec::new();
    for asset in &book.ledger.as_ref().ok()?.assets {
        let coin = &asset.coin.coin_type;
        let token = snapshot.tokens.iter().find(|token| token.coin_type == *coin);
        if let Some(token) = token.filter(|token| !token.stable) {
            let own = [token.supplied?, token.borrowed?];
            balances.push(balance(asset, own, token.price_usd?, true));
        } else if asset.supplied + asset.borrowed > 0.0 {
            let line = &priced.loan.as_ref()?.lines[priced.line_of(coin)?];
            let hedges_another = !line.stable && book.pools(coin);
            let own = [asset.supplied, asset.borrowed].map(|tokens| tokens * part);
            balances.extend((!hedges_another).then(|| balance(asset, own, line.price_usd, false)));
        }
    }
    Some(LoanMark(balances.into_iter().collect()))
}
