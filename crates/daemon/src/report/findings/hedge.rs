//! The recommended hedge, and why it is not the last report's.

use hedgewatch_model::{HedgeCurve, HedgeRatio, Scenario, recommend};
use jiff::Timestamp;
use serde::Serialize;

use super::{Cause, Inputs, sampling};
use crate::analysis::Curve;

#[derive(Debug, Serialize)]
pub(crate) struct Hedge {
    pub(crate) inputs: Inputs,
    /// `None` if the strategy is not viable.
    pub(crate) recommended: Option<Best>,
    /// `None` if there is no earlier recommendation to compare with.
    pub(crate) since_last: Option<Move>,
    #[serde(skip)]
    pub(crate) curve: Curve,
}

#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Best {
    pub(crate) hedge_ratio: f64,
    /// The hedges whose Sharpe ratio is within 2% of it.
    pub(crate) range: [f64; 2],
    pub(crate) sharpe: f64,
}

#[derive(Debug, Serialize)]
pub(crate) struct Move {
    /// The last report's.
    pub(crate) inputs: Inputs,
    pub(crate) hedge_ratio: Option<f64>,
    pub(crate) change: Option<f64>,
    pub(crate) causes: Vec<Effect>,
    /// What the causes do only together, and what a new horizon or tolerance does.
    pub(crate) remainder: Option<f64>,
}

/// What the last report would have recommended, had this alone been as it is now.
#[derive(Debug, Serialize)]
pub(crate) struct Effect {
    pub(crate) cause: Cause,
    pub(crate) hedge_ratio: Option<f64>,
    pub(crate) change: Option<f64>,
}

impl Hedge {
    pub(super) fn of(scenario: &Scenario, last: Option<Inputs>, now: Timestamp) -> Self {
        let simulated = HedgeCurve::new(scenario, &sampling());
        let recommended = simulated.recommendation().map(|best| Best {
            hedge_ratio: best.hedge_ratio.get(),
            range: best.range.map(HedgeRatio::get),
            sharpe: best.sharpe,
        });
        let ratio = recommended.map(|best| best.hedge_ratio);
        Self {
            inputs: Inputs::of(scenario),
            recommended,
            since_last: last.and_then(|last| Move::of(last, scenario, ratio)),
            curve: Curve::new(&simulated, scenario, now),
        }
    }
}

impl Move {
    /// `None` if the model does not take the last report's inputs.
    fn of(last: Inputs, scenario: &Scenario, now: Option<f64>) -> Option<Self> {
        last.put_in(scenario)?;
        let present = Inputs::of(scenario);
        let best = |inputs: Inputs| {
            if inputs == present {
                return now;
            }
            Some(recommend(&inputs.put_in(scenario)?, &sampling())?.hedge_ratio.get())
        };
        let then = best(last);
        let causes = Cause::all(&[last, present]).map(|cause| {
            let inputs = last.with(cause, present);
            let hedge_ratio = if inputs == last { then } else { best(inputs) };
            Effect { cause, hedge_ratio, change: difference(hedge_ratio, then) }
        });
        let (causes, change): (Vec<_>, _) = (causes.collect(), difference(now, then));
        let remainder = difference(change, causes.iter().map(|effect| effect.change).sum());
        Some(Self { inputs: last, hedge_ratio: then, change, causes, remainder })
    }
}

/// Recommendations are whole hundredths, and so are their differences.
fn difference(to: Option<f64>, from: Option<f64>) -> Option<f64> {
    // Adding 0 turns −0 into 0.
    Some(((to? - from?) * 100.0).round() / 100.0 + 0.0)
}
