//! Events for the tests.

use jiff::Timestamp;
use serde_json::json;

use super::{Event, State};
use crate::{Advice, Severity};

pub(super) fn noon() -> Timestamp {
    "2026-03-01T12:00:00Z".parse().unwrap()
}

pub(super) fn step(text: &str, blocked: Option<&str>) -> Advice {
    let step = json!({
        "action": "repay", "symbol": "SUI", "coin_type": "0x2::sui::SUI", "amount": 1.0,
        "blocked": blocked, "text": text,
    });
    serde_json::from_value(step).unwrap()
}

/// An event of the position `main`, at noon.
pub(super) fn event(alert: &str, state: State, severity: Severity, summary: &str) -> Event {
    let event = Event::new(alert, state, severity, summary.to_owned(), noon());
    Event { position: Some("main".to_owned()), ..event }
}

pub(super) fn near_liquidation() -> Event {
    let summary =
        "LTV is 72%, 13pp from liquidation at 85%. SUI can rise 18.1% before liquidation.";
    Event {
        advice: vec![step("repay 1,240 SUI", None)],
        ..event("liquidation_near", State::Firing, Severity::Critical, summary)
    }
}
