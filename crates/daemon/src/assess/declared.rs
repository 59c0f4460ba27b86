//! Says which of a snapshot's figures were declared, and what they assume.

use jiff::tz::Offset;

use super::Context;
use crate::{
    Declared,
    declared::{Declarations, DeclaredHolding, DeclaredLoan},
    position::{Book, Pair},
    wording::{amount, date, percent},
};

/// Declared amounts whose price is further than this factor from that day's are probably a slip.
const PLAUSIBLE: f64 = 1.25;
/// Likewise from today's, where that day's is unknown.
const PLAUSIBLE_SINCE: f64 = 10.0;

#[derive(Debug)]
pub(super) struct Description {
    pub(super) dates: Option<Declared>,
    pub(super) doubts: Vec<String>,
    /// What is assumed of the lender.
    pub(super) terms: Option<String>,
}

pub(super) fn describe(
    declarations: &Declarations,
    pair: Option<&Pair>,
    book: &Book<'_>,
    context: &Context<'_>,
) -> Description {
    let loan = book.account.as_ref().and_then(|id| declarations.loan(id));
    let holding_at = pair.and_then(|pair| pair.declared_at);
    let loan_at = loan.filter(|loan| !loan.assumed).map(|loan| loan.at);
    let is_own =
        |holding: &&DeclaredHolding| pair.is_some_and(|it| it.pools.contains(&holding.pool));
    let holdings = declarations.holdings.iter().filter(is_own);
    Description {
        dates: holding_at.or(loan_at).map(|_| Declared { holding_at, loan_at }),
        doubts: holdings.filter_map(|holding| doubt(holding, context)).collect(),
        terms: loan.map(terms),
    }
}

fn terms(loan: &DeclaredLoan) -> String {
    if loan.assumed {
        format!(
            "No loan is declared, so advice assumes a lender that lends against USDC, without interest, and liquidates at {}.",
            percent(loan.liquidation_ltv)
        )
    } else {
        "A declared lender's caps, pauses and own prices are unknown, and advice assumes none."
            .to_owned()
    }
}

/// A range that is written the other way round, or amounts that are swapped, show up here.
fn doubt(holding: &DeclaredHolding, Context { market, now, .. }: &Context<'_>) -> Option<String> {
    let [a, b] = holding.coins.each_ref().map(|it| &it.coin);
    let day = Offset::UTC.to_datetime(holding.at).date();
    let live = |coin| Some(market.price(coin, None, *now).ok()?.quote.usd());
    let (actual, factor, when) = match market.daily_price(a, day).zip(market.daily_price(b, day)) {
        Some((a, b)) => (a / b, PLAUSIBLE, format!("on {} it was", date(holding.at))),
        None => (live(a)? / live(b)?, PLAUSIBLE_SINCE, "today it is".to_owned()),
    };
    let [lowest, highest] = holding.declared_prices();
    let implied = actual.max(lowest).min(highest);
    ((implied / actual).max(actual / implied) > factor).then(|| {
        let bound = match holding.amounts.map(|tokens| tokens > 0.0) {
            [true, true] => "",
            [true, false] => "at most ",
            [false, _] => "at least ",
        };
        let range = holding
            .bounds
            .map(|_| format!(", and that `range` is in {} for one {}", b.symbol, a.symbol));
        format!(
            "The declared amounts mean that 1 {} was {bound}{} {}, but {when} {}. Check them{}.",
            a.symbol,
            amount(implied),
            b.symbol,
            amount(actual),
            range.unwrap_or_default()
        )
    })
}
