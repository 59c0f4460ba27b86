//! What the model would have said on one day. It is given an estimate, and sees no price.

use crate::{
    HedgeRatio, Probability, Recommendation, Sampling, Scenario,
    simulation::recommendation::{grid, simulate_curve},
};

/// A hedge's chance of liquidation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Odds {
    pub(super) simulated: Probability,
    pub(super) closed_form: Probability,
}

#[derive(Debug)]
pub(super) struct Forecast {
    /// One for each fixed hedge.
    pub(super) fixed: Vec<Odds>,
    /// Absent if it was not sought, or if no hedge is viable.
    pub(super) best: Option<(Recommendation, Odds)>,
    pub(super) in_range_share: Probability,
}

impl Forecast {
    pub(super) fn new(
        belief: &Scenario,
        fixed: &[HedgeRatio],
        recommends: bool,
        day: i32,
        sampling: &Sampling,
    ) -> Self {
        // Each day has paths of its own, and the same ones wherever the history starts or ends.
        let seed = sampling.seed ^ (u64::from(day.cast_unsigned()) << 32);
        let candidates = grid().filter(|&hedge| recommends && belief.tolerates(hedge));
        let hedges: Vec<_> = fixed.iter().copied().chain(candidates).collect();
        let mut curve = simulate_curve(belief, &hedges, &sampling.clone().seed(seed));
        let points: Vec<_> = curve.points.drain(..fixed.len()).collect();
        let best = curve.recommendation();
        let odds = |hedge, simulated| Odds {
            simulated,
            closed_form: belief.liquidation_probability(hedge),
        };
        Self {
            fixed: points.iter().map(|p| odds(p.hedge_ratio, p.liquidation_probability)).collect(),
            best: best.map(|best| (best, odds(best.hedge_ratio, best.liquidation_probability))),
            in_range_share: curve.in_range_share(),
        }
    }
}
