//! The labelled rows: the LTV, the loan, the pool, its ranges and the hedge.

use hedgewatch_daemon::{
    Snapshot,
    wording::{amount, percent, price, usd},
};

use super::UNKNOWN;
use crate::terminal::{
    prose::hanging,
    style::{FAINT, Paint},
};

/// Cells from an LTV of 0 to liquidation.
const GAUGE_CELLS: u8 = 24;

pub(super) fn figures(snapshot: &Snapshot) -> Vec<String> {
    let loan = &snapshot.loan;
    let row = |label: &str, parts: Vec<Option<String>>| {
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        hanging(&format!("  {}", format!("{label:9}").paint(FAINT)), &parts.join(", "))
    };
    let or_unknown =
        |value: Option<f64>, show: fn(f64) -> String| value.map_or(UNKNOWN.to_owned(), show);
    let ltv = [Some(or_unknown(loan.ltv, percent)), gauge(snapshot)]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join("  ");
    let marks = [("target", snapshot.target.ltv), ("liquidation at", loan.liquidation_ltv)];
    let marks: Vec<_> = marks
        .into_iter()
        .filter_map(|(name, ltv)| Some(format!("{name} {}", percent(ltv?))))
        .collect();
    let holder = snapshot.account.as_ref().map(|account| account.id.owner);
    let holder =
        holder.filter(|it| *it != snapshot.wallet).map(|it| format!(" {}", it.abbreviated()));
    let lender = snapshot.lender().map(|lender| lender + &holder.unwrap_or_default());
    let health = match (loan.health_factor, snapshot.health_factor_on_chain) {
        (Some(now), Some(stored)) => Some(format!("health factor {now:.2} ({stored:.2} on chain)")),
        (now, stored) => now
            .map(|it| format!("health factor {it:.2}"))
            .or(stored.map(|it| format!("health factor {it:.2} at the lender's old prices"))),
    };
    let mut rows = vec![
        row("LTV", vec![Some(format!("{ltv}  {}", marks.join(", ")))]),
        row(
            "Loan",
            vec![
                Some(format!(
                    "{} against {}",
                    or_unknown(loan.debt_usd, usd),
                    or_unknown(loan.collateral_usd, usd)
                )),
                health,
                lender,
            ],
        ),
    ];
    if !snapshot.tokens.is_empty() {
        let locked = snapshot.holdings.iter().filter_map(|holding| holding.locked_until).max();
        let pending = snapshot
            .rewards
            .pending
            .iter()
            .flatten()
            .map(|it| format!("{} {}", amount(it.amount), it.coin.symbol));
        let pending = Some(pending.collect::<Vec<_>>().join(" and ")).filter(|it| !it.is_empty());
        let earning = snapshot.reward_rate.map(|rate| format!("earning {} a year", percent(rate)));
        let earning = if snapshot.is_idle() { Some("earning nothing".to_owned()) } else { earning };
        rows.push(row(
            "Pool",
            vec![
                Some(or_unknown(snapshot.lp_value_usd, usd)),
                earning,
                pending.map(|pending| format!("{pending} to claim")),
                locked.map(|until| format!("locked until {}", until.strftime("%F"))),
            ],
        ));
        rows.extend(holdings(snapshot).map(|(label, text)| row(label, vec![Some(text)])));
        rows.push(row(
            "Hedge",
            vec![
                Some(format!("target {}", or_unknown(snapshot.target.hedge_ratio, percent))),
                snapshot
                    .calibration
                    .and_then(|it| Some(format!("correlation {:.2}", it.correlation?))),
                snapshot
                    .calibration
                    .map(|it| format!("from {} daily returns to {}", it.returns, it.end)),
            ],
        ));
    }
    rows
}

/// Each range against the price, and each holding's amounts if there are several.
fn holdings(snapshot: &Snapshot) -> impl Iterator<Item = (&'static str, String)> {
    let unit = snapshot.price_unit().unwrap_or_default();
    snapshot.holdings.iter().filter_map(move |holding| {
        let (title, staked) = (holding.title(), if holding.staked { ", staked" } else { "" });
        let contents = (snapshot.holdings.len() > 1).then(|| snapshot.contents(holding));
        let Some(range) = holding.range else {
            return contents.map(|it| ("Holding", format!("{it} ({title}{staked})")));
        };
        let (extent, now, standing) = (range.extent(), price(range.price), range.standing());
        let contents = contents.map(|it| format!(", with {it}")).unwrap_or_default();
        Some(("Range", format!("{extent} {unit}, now {now}: {standing}{contents} ({title})")))
    })
}

/// The LTV as a bar that ends at liquidation, with a tick at the target.
fn gauge(snapshot: &Snapshot) -> Option<String> {
    let (ltv, limit) = (snapshot.loan.ltv?, snapshot.loan.liquidation_ltv?);
    let cell = |index: u8| {
        let [from, to] =
            [index, index + 1].map(|edge| limit * f64::from(edge) / f64::from(GAUGE_CELLS));
        match snapshot.target.ltv {
            Some(target) if (from..to).contains(&target) => '┃',
            _ if ltv > f64::midpoint(from, to) => '█',
            _ => '░',
        }
    };
    Some((0..GAUGE_CELLS).map(cell).collect())
}
