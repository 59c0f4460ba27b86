//! The conditions that concern the liquidity: its hedge, its ranges and its rewards.

use jiff::SignedDuration;

use super::{
    Condition, Levels, Verdict,
    conditions::{says, with_room},
};
use crate::{
    HoldingView, RangeView, Snapshot, Token,
    wording::{self, amount, percent, price, signed_points},
};

/// A message describes this many ranges at most.
const MAX_RANGES: usize = 3;

pub(super) fn hedge_drift(snapshot: &Snapshot, levels: &Levels) -> Option<Condition> {
    let legs: Vec<_> = snapshot.tokens.iter().filter(|token| !token.stable).collect();
    if legs.is_empty() {
        return says(Verdict::Clear, "There is nothing to hedge.");
    }
    let target = snapshot.target.hedge_ratio?;
    let known: Vec<_> = legs.iter().filter_map(|token| Some((*token, token.drift?))).collect();
    let widest = known.iter().map(|(_, drift)| drift.abs()).reduce(f64::max)?;
    let verdict = levels.hedge_drift.verdict(widest);
    if verdict != Verdict::Fire && known.len() < legs.len() {
        return None;
    }
    let describe = |&(token, drift): &(&Token, f64)| {
        // A range's hedge ratio grows without bound as the token runs out, and says little.
        let state = if snapshot.is_concentrated() {
            format!(
                "has {} owed for {} in the pool",
                amount(token.net_debt()?),
                amount(token.in_pool?)
            )
        } else {
            format!("is {} hedged", percent(token.hedge_ratio?))
        };
        Some(format!("{} {state} ({})", token.symbol, signed_points(drift)))
    };
    let states: Vec<_> = known.iter().filter_map(describe).collect();
    let drift = format!("{}; the target is {}.", states.join(" and "), percent(target));
    let summary = [&[drift], &snapshot.cautions[..]].concat().join(" ");
    says(verdict, with_room(snapshot, summary))
}

pub(super) fn out_of_range(snapshot: &Snapshot, _: &Levels) -> Option<Condition> {
    let Some(a) = snapshot.tokens.first() else {
        return says(Verdict::Clear, "There is no range.")
            .filter(|_| snapshot.loan.debt_usd.is_some());
    };
    a.in_pool?;
    if let Some(summary) = idle_ranges(snapshot, snapshot.ranges_out().collect()) {
        return says(Verdict::Fire, summary);
    }
    let ranges: Vec<_> = snapshot.ranges().map(|(_, range)| range).collect();
    let on_an_edge = ranges.iter().find(|range| range.is_on_an_edge());
    let verdict = if on_an_edge.is_some() { Verdict::Between } else { Verdict::Clear };
    let summary = match (on_an_edge, &ranges[..]) {
        (Some(range), _) | (None, [range]) => format!("{}.", place(snapshot, range)?),
        _ => "No holding is out of range.".to_owned(),
    };
    says(verdict, with_room(snapshot, summary))
}

/// What to say of these ranges, which are out, if there are any. The largest come first.
pub(super) fn idle_ranges(
    snapshot: &Snapshot,
    mut out: Vec<(&HoldingView, &RangeView)>,
) -> Option<String> {
    out.first()?;
    let value = |(holding, range): &(&HoldingView, &RangeView)| holding.value_at(range.price);
    out.sort_by(|one, other| value(other).total_cmp(&value(one)));
    let describe = |(holding, range): &(&HoldingView, &RangeView)| {
        let side = usize::from(holding.amounts[1] > holding.amounts[0] * range.price);
        let tokens =
            format!("{} {}", amount(holding.amounts[side]), snapshot.tokens.get(side)?.symbol);
        Some(format!(
            "{}: that holding is all {tokens}, and earns nothing.",
            place(snapshot, range)?
        ))
    };
    let mut sentences: Vec<_> = out.iter().take(MAX_RANGES).filter_map(describe).collect();
    sentences.extend(
        (out.len() > MAX_RANGES).then(|| format!("In all, {} are out of range.", out.len())),
    );
    sentences
        .push("Wait for the price to return, or withdraw and open a range around it.".to_owned());
    Some(with_room(snapshot, sentences.join(" ")))
}

fn place(snapshot: &Snapshot, range: &RangeView) -> Option<String> {
    let [a, b] = &snapshot.tokens[..] else { return None };
    let (standing, extent) = (range.standing(), range.extent());
    Some(format!("1 {} is {} {}, {standing} ({extent})", a.symbol, price(range.price), b.symbol))
}

pub(super) fn not_viable(snapshot: &Snapshot, _: &Levels) -> Option<Condition> {
    if snapshot.tokens.iter().all(|token| token.stable) {
        return says(Verdict::Clear, "There is nothing to hedge.");
    }
    let (viable, rate) = (snapshot.viable?, percent(snapshot.reward_rate?));
    if viable {
        return says(
            Verdict::Clear,
            format!("At a reward rate of {rate}, a hedged position pays."),
        );
    }
    let summary = format!(
        "At a reward rate of {rate}, no hedge beats leaving the money with the lender. Keep the hedge while you stay in the pool."
    );
    says(Verdict::Fire, summary)
}

pub(super) fn claim_due(snapshot: &Snapshot, levels: &Levels) -> Option<Condition> {
    let holdings = &snapshot.holdings;
    let all_declared = !holdings.is_empty() && holdings.iter().all(|it| it.declared_at.is_some());
    if !snapshot.tokens.is_empty() && !all_declared {
        snapshot.rewards.pending.as_ref()?;
    }
    let waited = snapshot
        .rewards
        .unclaimed_since
        .map_or(SignedDuration::ZERO, |since| snapshot.observed_at.duration_since(since));
    if waited < levels.claim_due_after {
        return says(Verdict::Clear, "No rewards are overdue.");
    }
    says(Verdict::Fire, format!("Rewards have gone unclaimed for {}.", wording::duration(waited)))
}
