//! Says which of a snapshot's figures were declared, and what they assume.

use jiff::{Timestamp, tz::Offset};

use super::Context;
use crate::{
    Declared,
    declared::{Declarations, DeclaredHolding, DeclaredLoan},
    market::Market,
    position::{Book, Pair},
    wording::{amount, date, percent},
};

/// Declared amounts whose price is further than this factor from that day's are probably a slip.
const PLAUSIBLE: f64 = 1.25;

/// The dates, and the notes that go with them.
pub(super) fn describe(
    declarations: &Declarations,
    pair: Option<&Pair>,
    book: &Book<'_>,
    context: &Context<'_>,
) -> (Option<Declared>, Vec<String>) {
    let loan = book.account.as_ref().and_then(|id| declarations.loan(id));
    let holding_at = pair.and_then(|pair| pair.declared_at);
    let loan_at = loan.filter(|loan| !loan.assumed).map(|loan| loan.at);
    let is_own =
        |holding: &&DeclaredHolding| pair.is_some_and(|it| it.pools.contains(&holding.pool));
    let doubts = declarations.holdings.iter().filter(is_own);
    let notes = doubts.filter_map(|holding| doubt(holding, context.market)).chain(loan.map(terms));
    (holding_at.or(loan_at).map(|_| Declared { holding_at, loan_at }), notes.collect())
}

fn terms(loan: &DeclaredLoan) -> String {
    if loan.assumed {
        format!(
            "No loan is declared, so advice assumes a lender that lends against USDC and liquidates at {}.",
            percent(loan.liquidation_ltv)
        )
    } else {
        "A declared lender's caps, pauses and own prices are unknown, and advice assumes none."
            .to_owned()
    }
}

/// A range that is written the other way round, or amounts that are swapped, show up here.
fn doubt(holding: &DeclaredHolding, market: &Market) -> Option<String> {
    let [a, b] = holding.coins.each_ref().map(|it| &it.coin);
    let on_the_day = |at: Timestamp| {
        let day = Offset::UTC.to_datetime(at).date();
        Some(market.daily_price(a, day)? / market.daily_price(b, day)?)
    };
    let (implied, actual) = (holding.declared_price()?, on_the_day(holding.at)?);
    ((implied / actual).max(actual / implied) > PLAUSIBLE).then(|| {
        let range = holding
            .bounds
            .map(|_| format!(", and that `range` is in {} for one {}", b.symbol, a.symbol));
        format!(
            "The declared amounts mean that 1 {} was {} {}, but on {} it was {}. Check them{}.",
            a.symbol,
            amount(implied),
            b.symbol,
            date(holding.at),
            amount(actual),
            range.unwrap_or_default()
        )
    })
}
