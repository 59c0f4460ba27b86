//! A position on one screen: is it fine, how much room is there, and what to do.

use anstyle::Style;
use hedgewatch_daemon::{
    AccountAsset, Overview, Severity, Snapshot,
    wording::{amount, duration, odds, percent, sentence, signed_points, usd},
};
use jiff::SignedDuration;

use crate::terminal::{
    prose::hanging,
    style::{BAD, FAINT, GOOD, Paint, STRONG, WARN},
    table::Table,
};

const UNKNOWN: &str = "unknown";
/// Cells from an LTV of 0 to liquidation.
const GAUGE_CELLS: u8 = 24;
/// Price services cache their answers for a few minutes.
const NOTABLE_AGE: SignedDuration = SignedDuration::from_mins(5);

/// One block of text for each position, and one for all that is not watched.
pub(crate) fn sections(overview: &Overview) -> impl Iterator<Item = String> {
    let unwatched = overview
        .not_watched
        .iter()
        .map(|item| hanging("  - ", &format!("{}: {}", item.what, item.reason)));
    let unwatched: Vec<_> = unwatched.collect();
    let unwatched = (!unwatched.is_empty())
        .then(|| format!("{}\n{}", "Not watched".paint(WARN), unwatched.join("\n")));
    overview.positions.iter().map(position).chain(unwatched)
}

pub(crate) fn style_of(severity: Severity) -> Style {
    match severity {
        Severity::Critical => BAD,
        Severity::Warning => WARN,
        Severity::Info => STRONG,
    }
}

fn position(snapshot: &Snapshot) -> String {
    let blocks = [
        headline(snapshot),
        alerts(snapshot),
        advice(snapshot),
        figures(snapshot),
        tokens(snapshot),
        notes(snapshot),
    ];
    let blocks: Vec<_> = blocks
        .into_iter()
        .filter(|lines| !lines.is_empty())
        .map(|lines| lines.join("\n"))
        .collect();
    blocks.join("\n\n")
}

fn headline(snapshot: &Snapshot) -> Vec<String> {
    let verdict = match snapshot.severity() {
        Some(Severity::Critical) => "is in danger: act now".paint(BAD),
        Some(Severity::Warning) => "needs attention".paint(WARN),
        _ if !snapshot.gaps.is_empty() => "is not fully known".paint(WARN),
        _ => "is fine".paint(GOOD),
    };
    let loan = &snapshot.loan;
    let chance = loan.liquidation_probability.map_or(UNKNOWN.to_owned(), odds);
    let room = match (loan.debt_usd, loan.health_factor) {
        (Some(0.0), _) => "There is no debt, so nothing can be liquidated.".to_owned(),
        (_, None) => "The distance to liquidation is unknown.".to_owned(),
        (_, Some(health)) if health < 1.0 => "The account can be liquidated now.".to_owned(),
        _ => {
            let room = snapshot.room().map(|room| room + " ").unwrap_or_default();
            format!(
                "{room}The chance of liquidation within {} days is {chance}.",
                snapshot.horizon_days
            )
        }
    };
    vec![format!("{} {verdict}", snapshot.name.paint(STRONG)), hanging("  ", &room)]
}

fn alerts(snapshot: &Snapshot) -> Vec<String> {
    // The headline has said how much room is left.
    let room = snapshot.room().unwrap_or_default();
    let line = |alert: &hedgewatch_daemon::Alert| {
        let severity = format!("{:8}", alert.severity.to_string()).paint(style_of(alert.severity));
        let summary = alert.summary.strip_suffix(&room).unwrap_or(&alert.summary).trim_end();
        hanging(&format!("  {severity}  {:16}  ", alert.name.to_string()), summary)
    };
    snapshot.alerts.iter().map(line).collect()
}

fn advice(snapshot: &Snapshot) -> Vec<String> {
    if snapshot.advice.is_empty() {
        return Vec::new();
    }
    let mut lines = vec![format!("  {}", "What to do".paint(STRONG))];
    let (blocked, open): (Vec<_>, Vec<_>) =
        snapshot.advice.iter().partition(|step| step.blocked.is_some());
    for step in &blocked {
        let reason = step.blocked.as_deref().unwrap_or_default();
        lines.push(hanging("  ✕  ", &format!("You cannot {}: {reason}.", step.text)));
    }
    if !blocked.is_empty() && !open.is_empty() {
        lines.push("  What you can do:".to_owned());
    }
    lines.extend(
        (1..)
            .zip(open)
            .map(|(number, step)| hanging(&format!("  {number}. "), &sentence(&step.text))),
    );
    lines
}

fn figures(snapshot: &Snapshot) -> Vec<String> {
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
    let lender = snapshot.account.as_ref().map(|account| {
        let cap = Some(account.id.owner)
            .filter(|owner| *owner != snapshot.wallet)
            .map(|it| format!(" {}", it.abbreviated()));
        format!("{} {}{}", account.id.lender, account.id.market, cap.unwrap_or_default())
    });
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
        rows.push(row(
            "Pool",
            vec![
                Some(or_unknown(snapshot.lp_value_usd, usd)),
                snapshot.reward_rate.map(|rate| format!("earning {} a year", percent(rate))),
                pending.map(|pending| format!("{pending} to claim")),
                locked.map(|until| format!("locked until {}", until.strftime("%F"))),
            ],
        ));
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

/// The pair, then the account's other assets.
fn tokens(snapshot: &Snapshot) -> Vec<String> {
    let assets: Vec<_> =
        snapshot.account.iter().flat_map(|account| account.assets.iter().flatten()).collect();
    let cell = |value: Option<f64>, show: fn(f64) -> String| value.map_or("?".to_owned(), show);
    let some = |tokens: f64| if tokens == 0.0 { String::new() } else { amount(tokens) };
    let fatal = |asset: Option<&AccountAsset>| {
        asset.and_then(|it| it.liquidation_price_usd).map(usd).unwrap_or_default()
    };
    let header = [
        "",
        "price",
        "in pool",
        "borrowed",
        "supplied",
        "hedged",
        "drift",
        "volatility",
        "liquidates at",
    ];
    let mut table = Table::new(header).left([0]);
    for (side, token) in snapshot.tokens.iter().enumerate() {
        let volatility = snapshot.calibration.map(|it| if side == 0 { it.vol_a } else { it.vol_b });

        let hedge = [
            cell(token.hedge_ratio, percent),
            cell(token.drift, signed_points),
            cell(volatility, percent),
        ];
        let amounts = [
            cell(token.price_usd, usd),
            cell(token.in_pool, amount),
            cell(token.borrowed, amount),
            cell(token.supplied, some),
        ];
        let asset = assets.iter().copied().find(|asset| asset.coin.coin_type == token.coin_type);
        let hedge = hedge.map(|text| if token.stable { String::new() } else { text });
        table.row(
            [token.symbol.clone()].into_iter().chain(amounts).chain(hedge).chain([fatal(asset)]),
        );
    }
    let outside = |asset: &&AccountAsset| {
        snapshot.tokens.iter().all(|token| token.coin_type != asset.coin.coin_type)
    };
    for asset in
        assets.iter().copied().filter(outside).filter(|asset| asset.supplied + asset.borrowed > 0.0)
    {
        let amounts = [
            asset.coin.symbol.clone(),
            cell(asset.price_usd, usd),
            String::new(),
            some(asset.borrowed),
            some(asset.supplied),
        ];
        table.row(
            amounts.into_iter().chain([const { String::new() }; 3]).chain([fatal(Some(asset))]),
        );
    }
    if snapshot.tokens.is_empty() && assets.is_empty() {
        Vec::new()
    } else {
        vec![table.to_string()]
    }
}

fn notes(snapshot: &Snapshot) -> Vec<String> {
    let told = |reason: &String| snapshot.alerts.iter().any(|alert| alert.summary.contains(reason));
    let gaps = snapshot.gaps.iter().map(|gap| sentence(&gap.reason)).filter(|reason| !told(reason));
    let advised = |asset: &&AccountAsset| {
        snapshot
            .advice
            .iter()
            .any(|step| step.blocked.is_some() && step.blocked == asset.borrow_blocked)
    };
    let hedged = |asset: &&AccountAsset| {
        snapshot.tokens.iter().any(|token| !token.stable && token.coin_type == asset.coin.coin_type)
    };
    let assets = snapshot.account.iter().flat_map(|account| account.assets.iter().flatten());
    let shut = assets.filter(hedged).filter(|asset| !advised(asset));
    let shut = shut.filter_map(|asset| {
        Some(format!(
            "No more {} can be borrowed: {}.",
            asset.coin.symbol,
            asset.borrow_blocked.as_ref()?
        ))
    });
    let read = format!(
        "Wallet {}, read at {}.",
        snapshot.wallet.abbreviated(),
        snapshot.observed_at.strftime("%F %T UTC")
    );
    let oldest = snapshot.tokens.iter().filter_map(|token| token.price_at).min();
    let age = oldest.map(|at| snapshot.observed_at.duration_since(at));
    let age = age.filter(|age| *age >= NOTABLE_AGE);
    let age = age.map(|age| format!("The oldest price is {} old.", duration(age)));
    let lines = gaps.chain(shut).chain(snapshot.notes.iter().cloned()).chain(age).chain([read]);
    lines.map(|note| hanging("  ", &note).paint(FAINT)).collect()
}
