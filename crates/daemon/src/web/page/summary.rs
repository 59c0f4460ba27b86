//! A position's main figures in words, as both the list and its own page show them.

use super::{frame::Frame, standing::Standing};
use crate::{
    Declared, Snapshot,
    alerts::Levels,
    chart::Gauge,
    web::query::link,
    wording::{odds, percent, signed_points, signed_usd},
};

const UNKNOWN: &str = "unknown";

pub(super) struct Summary {
    pub(super) name: String,
    pub(super) link: String,
    pub(super) standing: Standing,
    /// The names of the alerts that are firing.
    pub(super) alerts: Vec<String>,
    pub(super) declared: Option<Declared>,
    pub(super) cautions: Vec<String>,
    pub(super) ltv: String,
    pub(super) ltv_gauge: Option<Gauge>,
    pub(super) legs: Vec<Leg>,
    /// The smallest change of price that liquidates, such as `+183%`.
    pub(super) fatal_move: String,
    /// Whose price that is.
    pub(super) mover: Option<String>,
    pub(super) chance: String,
    /// `None` for a loan that hedges nothing.
    pub(super) profit: Option<String>,
}

/// A token that is hedged.
pub(super) struct Leg {
    pub(super) symbol: String,
    pub(super) ratio: String,
    pub(super) drift: Option<String>,
    pub(super) gauge: Option<Gauge>,
}

pub(super) fn shown(value: Option<f64>, write: impl Fn(f64) -> String) -> String {
    value.map_or_else(|| UNKNOWN.to_owned(), write)
}

impl Summary {
    pub(super) fn new(snapshot: &Snapshot, levels: &Levels, frame: &Frame) -> Self {
        let loan = &snapshot.loan;
        let legs = snapshot.tokens.iter().filter(|token| !token.stable).map(|token| Leg {
            symbol: token.symbol.clone(),
            ratio: match token.in_pool {
                Some(0.0) => "run out".to_owned(),
                _ => shown(token.hedge_ratio, percent),
            },
            drift: token.drift.map(signed_points),
            gauge: token.drift.map(|drift| Gauge::of_drift(drift, levels.hedge_drift.fire)),
        });
        let (fatal_move, mover) = match (loan.health_factor, snapshot.fatal_move()) {
            (Some(health), _) if health < 1.0 => ("no room".to_owned(), None),
            (_, Some((mover, change))) => {
                let sign = if change > 0.0 { "+" } else { "" };
                (
                    format!("{sign}{}", percent(change)),
                    Some(mover.unwrap_or("all prices").to_owned()),
                )
            }
            (None, None) if loan.debt_usd != Some(0.0) => (UNKNOWN.to_owned(), None),
            (_, None) => ("none".to_owned(), None),
        };
        let total = snapshot.profit.and_then(|profit| profit.total_usd);
        Self {
            name: snapshot.name.clone(),
            link: link(&[("position", &snapshot.name)]),
            standing: frame.standing(snapshot),
            alerts: snapshot.alerts.iter().map(|alert| alert.name.to_string()).collect(),
            declared: snapshot.declared,
            cautions: snapshot.cautions.clone(),
            ltv: shown(loan.ltv, percent),
            ltv_gauge: ltv_gauge(snapshot, levels),
            legs: legs.collect(),
            fatal_move,
            mover,
            chance: shown(loan.liquidation_probability, odds),
            profit: (!snapshot.tokens.is_empty()).then(|| shown(total, signed_usd)),
        }
    }
}

fn ltv_gauge(snapshot: &Snapshot, levels: &Levels) -> Option<Gauge> {
    let (liquidation, target) = (snapshot.loan.liquidation_ltv?, snapshot.target.ltv);
    let near = liquidation - levels.liquidation_near.fire;
    let safe_to = target.map_or(near, |target| near.min(target + levels.ltv_drift.fire));
    Some(Gauge::of_ltv(snapshot.loan.ltv?, target, safe_to, liquidation))
}
