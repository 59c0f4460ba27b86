//! A book at today's prices and volatilities.

use hedgewatch_calibrate::{Estimate, Warning};
use hedgewatch_feeds::{Coin, CoinType, reading::Asset};
use hedgewatch_model::{
    Correlation, Volatility,
    advice::{Line, Loan, Outlook},
};
use jiff::{Timestamp, tz::Offset};

use super::{Context, dispute::Dispute};
use crate::{
    Calibration, Gap, Input,
    market::{Missing, Price},
    position::{Book, Pair},
    wording,
};

/// A balance worth less than this at the lender's last price needs no fresh price or history.
const DUST_USD: f64 = 0.1;

#[derive(Debug)]
pub(crate) struct Priced<'a> {
    pub(crate) book: &'a Book<'a>,
    /// Every coin that matters to the book.
    pub(crate) prices: Vec<(&'a Coin, Option<Price>)>,
    /// The coin of each of the loan's lines.
    pub(crate) lines: Vec<&'a Coin>,
    /// `None` if the account is unread, or one of its balances has no price.
    pub(crate) loan: Option<Loan>,
    pub(crate) dispute: Dispute,
    /// What the account lacks. A pair's own gaps are found apart.
    pub(super) gaps: Vec<Gap>,
}

impl<'a> Priced<'a> {
    pub(crate) fn new(book: &'a Book<'a>, context: &Context<'_>) -> Self {
        let mut priced = Self {
            book,
            prices: Vec::new(),
            lines: Vec::new(),
            loan: None,
            dispute: Dispute::default(),
            gaps: Vec::new(),
        };
        let (market, now) = (context.market, context.now);
        let assets = book.ledger.iter().flat_map(|ledger| &ledger.assets);
        let candidates =
            assets.filter(|asset| has_balance(asset) || market.is_stable(&asset.coin.coin_type));
        let terms_gap = book.ledger.as_ref().ok().and_then(|ledger| ledger.terms_gap.as_ref());
        priced.gaps.extend(terms_gap.map(|unread| Gap {
            input: Input::Terms,
            reason: unread.to_string(),
            overdue: false,
        }));
        let (mut lines, mut whole) = (Vec::new(), book.ledger.is_ok());
        for coin in
            book.pairs().flat_map(|pair| &pair.coins).chain(candidates.map(|asset| &asset.coin))
        {
            if priced.prices.iter().any(|(known, _)| known.coin_type == coin.coin_type) {
                continue;
            }
            let asset = book.asset(&coin.coin_type);
            let price = market.price(coin, asset.and_then(|asset| asset.oracle_price), now);
            priced.prices.push((coin, price.as_ref().ok().copied()));
            let dust = asset.and_then(dust_price);
            match price.map(|price| price.quote.usd()).or_else(|missing| dust.ok_or(missing)) {
                // The market may well list it, so nothing is planned with it.
                Ok(_) if asset.is_none() && terms_gap.is_some() => {}
                Ok(usd) => {
                    let pooled = book.pools(&coin.coin_type);
                    let stable = market.is_stable(&coin.coin_type) || dust.is_some() && !pooled;
                    lines.push(line(asset, usd, stable));
                    priced.lines.push(coin);
                }
                Err(missing) if asset.is_some_and(has_balance) => {
                    whole = false;
                    priced.gaps.push(gap(Input::Price, missing));
                }
                Err(_) => {}
            }
        }
        let mut loan = Loan::new(lines);
        loan.outlook = priced.outlook(&loan, context);
        priced.loan = whole.then_some(loan);
        priced.dispute = Dispute::find(&priced, context.config.levels.price_divergence.clear);
        priced
    }

    pub(crate) fn price(&self, coin: &CoinType) -> Option<Price> {
        self.prices.iter().find(|(known, _)| known.coin_type == *coin)?.1
    }

    pub(crate) fn usd(&self, coin: &CoinType) -> Option<f64> {
        Some(self.price(coin)?.quote.usd())
    }

    pub(crate) fn line_of(&self, coin: &CoinType) -> Option<usize> {
        self.lines.iter().position(|known| known.coin_type == *coin)
    }

    pub(crate) fn lp_value_usd(&self, pair: &Pair) -> Option<f64> {
        let sides = pair.coins.iter().zip(pair.amounts()?);
        sides.map(|(coin, amount)| Some(amount * self.usd(&coin.coin_type)?)).sum()
    }

    /// Calibrates together every volatile line that can be calibrated at all.
    fn outlook(&mut self, loan: &Loan, context: &Context<'_>) -> Option<Outlook> {
        let indebted = loan.debt_usd() > 0.0;
        let mut coins = Vec::new();
        for (coin, line) in self.lines.iter().zip(&loan.lines).filter(|(_, line)| !line.stable) {
            match context.market.estimate(&[coin]) {
                Ok(_) => coins.push(*coin),
                Err(missing)
                    if line.borrowed > 0.0
                        || line.supplied > 0.0 && (indebted || self.book.pairs().count() > 0) =>
                {
                    self.gaps.push(gap(Input::Calibration, missing));
                }
                Err(_) => {}
            }
        }
        let estimate =
            if coins.is_empty() { None } else { Some(estimate(&coins, context, &mut self.gaps)?) };
        let index = |line: usize| {
            coins.iter().position(|coin| coin.coin_type == self.lines[line].coin_type)
        };
        let volatility = |line| Volatility::new(estimate.as_ref()?.volatility(index(line)?)?).ok();
        let correlation =
            |a, b| Correlation::new(estimate.as_ref()?.correlation(index(a)?, index(b)?)?).ok();
        let uncorrelated = |a, b| if a == b { Correlation::ONE } else { Correlation::ZERO };
        Some(Outlook::new(
            (0..self.lines.len()).map(volatility).collect(),
            |a, b| correlation(a, b).unwrap_or(uncorrelated(a, b)),
            context.config.horizon,
        ))
    }
}

/// The pair's own calibration, with a note on each reason to doubt it.
/// A pair of stablecoins has none, and needs none.
pub(crate) fn calibration(
    pair: &Pair,
    context: &Context<'_>,
    gaps: &mut Vec<Gap>,
    notes: &mut Vec<String>,
) -> Option<Calibration> {
    let volatile: Vec<_> =
        pair.coins.iter().filter(|coin| !context.market.is_stable(&coin.coin_type)).collect();
    let estimate = estimate(Some(&volatile).filter(|coins| !coins.is_empty())?, context, gaps)?;
    let symbols: Vec<_> = volatile.iter().map(|coin| &coin.symbol).collect();
    let note = |doubt: &Warning| format!("In the calibration, {}.", doubt.describe(&symbols));
    notes.extend(estimate.warnings().iter().map(note));
    // A stablecoin comes last in a pair.
    Some(Calibration {
        vol_a: estimate.volatility(0)?,
        vol_b: estimate.volatility(1).unwrap_or(0.0),
        correlation: estimate.correlation(0, 1),
        returns: estimate.returns(),
        end: estimate.end(),
    })
}

/// An old estimate is still the best there is: it is used, and its age is a gap.
fn estimate(
    coins: &[&Coin],
    context: &Context<'_>,
    gaps: &mut Vec<Gap>,
) -> Option<std::sync::Arc<Estimate>> {
    let estimate = context
        .market
        .estimate(coins)
        .map_err(|missing| gaps.push(gap(Input::Calibration, missing)))
        .ok()?;
    let end = Offset::UTC.to_timestamp(estimate.end().into()).unwrap_or(Timestamp::MIN);
    let age = context.now.duration_since(end);
    if age > context.config.levels.stale_calibration_after {
        let troubles = coins.iter().map(|coin| context.market.history_trouble(coin));
        let lack = format!("the calibration is {} old", wording::duration(age));
        gaps.extend(
            troubles
                .min_by_key(|it| it.pending)
                .map(|it| gap(Input::Calibration, it.behind(&lack))),
        );
    }
    Some(estimate)
}

pub(super) fn gap(input: Input, missing: Missing) -> Gap {
    Gap { input, reason: missing.reason, overdue: !missing.pending }
}

pub(super) fn has_balance(asset: &Asset) -> bool {
    asset.supplied > 0.0 || asset.borrowed > 0.0
}

fn dust_price(asset: &Asset) -> Option<f64> {
    let usd = asset.oracle_price?.usd();
    (has_balance(asset) && (asset.supplied + asset.borrowed) * usd < DUST_USD).then_some(usd)
}

/// With no `asset`, the market does not list the coin.
fn line(asset: Option<&Asset>, usd: f64, stable: bool) -> Line {
    let mut line = Line::at(usd);
    line.stable = stable;
    if let Some(asset) = asset {
        (line.supplied, line.borrowed) = (asset.supplied, asset.borrowed);
        (line.supply_rate, line.borrow_rate) = (asset.supply_rate, asset.borrow_rate);
        (line.max_ltv, line.threshold) = (asset.max_ltv, asset.liquidation_threshold);
        line.weight = asset.borrow_weight;
        (line.borrow_room, line.supply_room) = (asset.borrow_room.amount, asset.supply_room.amount);
    }
    line
}
