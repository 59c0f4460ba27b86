//! What happened, in a few words.

use crate::{
    Severity,
    notify::{Event, State},
};

/// Any other alert or notice is called by its name, with spaces.
const PHRASES: &[(&str, &str)] = &[
    ("liquidatable", "can be liquidated now"),
    ("liquidation_near", "close to liquidation"),
    ("ltv_drift", "LTV far above target"),
    ("hedge_drift", "hedge off target"),
    ("liquidation_risk", "liquidation too likely"),
    ("price_surge", "debt rising fast"),
    ("price_divergence", "prices disagree"),
    ("market_paused", "lender paused"),
    ("out_of_range", "liquidity out of range"),
    ("stale_data", "data missing or old"),
    ("not_viable", "rewards too low"),
    ("claim_due", "rewards to claim"),
    ("terms_changed", "lender changed its terms"),
    ("not_watched", "something is not watched"),
    ("delivery_failing", "a channel is failing"),
];

pub(super) fn of(event: &Event) -> String {
    let known = PHRASES.iter().find(|(name, _)| *name == event.alert);
    let phrase = known.map_or_else(|| event.alert.replace('_', " "), |(_, it)| (*it).to_owned());
    match event.state {
        // Not "safe again": an alert also ends when it is muted, or its position is closed.
        State::Resolved => format!("resolved ({phrase})"),
        State::Firing if event.reminder => format!("{phrase} (reminder)"),
        State::Firing | State::Notice => phrase,
    }
}

pub(super) fn sign(event: &Event) -> &'static str {
    match (event.state, event.severity) {
        (State::Resolved, _) => "✅",
        (_, Severity::Critical) => "🚨",
        (_, Severity::Warning) => "⚠️",
        (_, Severity::Info) => "ℹ️",
    }
}
