//! How prices move from one day to the next.

use rand::{Rng, RngExt};
use rand_distr::{Exp1, StandardNormal};

use crate::{Parameter, Scenario, quantity::DAYS_PER_YEAR};

/// Prices are held within a factor of 2⁶⁰ of today's, so that the product of two fits in an f32.
pub(super) const LOG_PRICE_LIMIT: f64 = 60.0 * std::f64::consts::LN_2;

/// Two correlated geometric Brownian motions with Merton jumps. Each price is a martingale.
#[derive(Debug)]
pub(super) struct Market {
    /// The mean daily change of each log price, before jumps.
    pub(super) drift: [f64; 2],
    /// What each log price takes of the day's first standard normal.
    pub(super) shared: [f64; 2],
    /// What token B's takes of the second.
    pub(super) own_b: f64,
    /// Expected jumps a day: of both tokens together, of A alone and of B alone.
    jump_rates: [f64; 3],
    jump_mean: f64,
    jump_vol: f64,
}

impl Market {
    pub(super) fn new(scenario: &Scenario) -> Self {
        let get = |parameter| scenario.get(parameter);
        let variances = [Parameter::VolA, Parameter::VolB].map(|volatility| {
            (get(volatility).powi(2) - scenario.matched_jump_variance()).max(0.0) / DAYS_PER_YEAR
        });
        let [vol_a, vol_b] = variances.map(f64::sqrt);
        let correlation = get(Parameter::Correlation);
        let (jump_mean, jump_vol) = (get(Parameter::JumpMean), get(Parameter::JumpVol));
        let jump_rate = get(Parameter::JumpRate) / DAYS_PER_YEAR;
        let common = jump_rate * get(Parameter::JumpCommon);
        let compensation = jump_rate * (jump_mean + jump_vol * jump_vol / 2.0).exp_m1();
        Self {
            drift: variances.map(|variance| -variance / 2.0 - compensation),
            shared: [vol_a, vol_b * correlation],
            own_b: vol_b * (1.0 - correlation * correlation).sqrt(),
            jump_rates: [common, jump_rate - common, jump_rate - common],
            jump_mean,
            jump_vol,
        }
    }

    /// Draws the jumps of `days` days, giving `apply` each one's day and its change to the two log
    /// prices. Waiting times are drawn, so the cost follows the jumps and not the days.
    #[expect(
        clippy::cast_possible_truncation,
        clippy::cast_sign_loss,
        reason = "a time from 0 to `days` is rounded down to its day"
    )]
    pub(super) fn draw_jumps(
        &self,
        random: &mut impl Rng,
        days: usize,
        mut apply: impl FnMut(usize, [f64; 2]),
    ) {
        let kinds = self.jump_rates.into_iter().zip([[1.0, 1.0], [1.0, 0.0], [0.0, 1.0]]);
        for (rate, struck) in kinds.filter(|&(rate, _)| rate > 0.0) {
            let mut time = random.sample::<f64, _>(Exp1) / rate;
            while time < days as f64 {
                let size = self.jump_mean + self.jump_vol * random.sample::<f64, _>(StandardNormal);
                apply(time as usize, struck.map(|share| share * size));
                time += random.sample::<f64, _>(Exp1) / rate;
            }
        }
    }
}
