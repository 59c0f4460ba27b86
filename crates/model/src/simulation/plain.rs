//! The simulation as it is defined: one path at a time, in f64.

use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use super::{
    market::{LOG_PRICE_LIMIT, Market},
    pool::Holdings,
    strategy::{Outcome, Strategy},
};
use crate::Claims;

/// Both tokens' prices on days 1 to `days`. They are 1 on day 0.
pub(super) fn draw_path(market: &Market, random: &mut impl Rng, days: usize) -> Vec<[f64; 2]> {
    let daily_move = |_| {
        let [first, second]: [f64; 2] = [(); 2].map(|()| random.sample(StandardNormal));
        [
            market.drift[0] + market.shared[0] * first,
            market.drift[1] + market.shared[1] * first + market.own_b * second,
        ]
    };
    let mut moves: Vec<_> = (0..days).map(daily_move).collect();
    market.draw_jumps(random, days, |day, jump| moves[day] = each(|i| moves[day][i] + jump[i]));

    let mut logs = [0.0; 2];
    let price = |change: [f64; 2]| {
        logs = each(|i| logs[i] + change[i]);
        logs.map(|log| log.clamp(-LOG_PRICE_LIMIT, LOG_PRICE_LIMIT).exp())
    };
    moves.into_iter().map(price).collect()
}

/// Runs the strategy over the prices of days 1, 2, and so on, which may come from anywhere.
pub(super) fn follow(strategy: &Strategy, hedge: f64, path: &[[f64; 2]]) -> Outcome {
    // Debts are in tokens, and everything else is in units of the starting LP value.
    let mut principal = strategy.weights.map(|weight| hedge * weight);
    let mut interest = [0.0; 2];
    let borrowed = worth(principal, [1.0; 2]);
    let (mut unclaimed, mut offsets, mut cash) = (0.0, 0.0, 0.0);
    let (mut peak_debt, mut rebalances) = (borrowed, 0.0);

    for (day, &prices) in (1..).zip(path) {
        interest = each(|i| interest[i] + principal[i] * strategy.daily_interest[i]);
        if strategy.pool.earns_at(prices) {
            unclaimed += strategy.daily_reward;
        }

        if strategy.claims_on(day) {
            let claim = std::mem::take(&mut unclaimed);
            match strategy.claims {
                Claims::Offset => offsets += claim,
                Claims::Repay => {
                    let debt = worth(principal, prices) + worth(interest, prices);
                    let left = if debt > claim { 1.0 - claim / debt } else { 0.0 };
                    principal = principal.map(|tokens| tokens * left);
                    interest = interest.map(|tokens| tokens * left);
                    cash += (claim - debt).max(0.0);
                }
            }
        }

        let owed = each(|i| principal[i] + interest[i]);
        peak_debt = peak_debt.max(worth(owed, prices) - offsets);

        if strategy.rebalances() && peak_debt < strategy.liquidation_debt {
            let Holdings { hedgeable: held, half } = strategy.pool.holdings(prices);
            let has_drifted =
                |limit: f64| (0..2).any(|i| (owed[i] - hedge * held[i]).abs() > limit * half[i]);
            if strategy.rebalances_on(day) || strategy.rebalance_drift.is_some_and(has_drifted) {
                (principal, interest) = (held.map(|tokens| hedge * tokens), [0.0; 2]);
                if strategy.pays_for_rebalances() {
                    cash += worth(principal, prices) - worth(owed, prices);
                }
                rebalances += 1.0;
            }
        }
    }

    let prices = path.last().copied().unwrap_or([1.0; 2]);
    let interest_prices = if strategy.values_interest_at_start() { [1.0; 2] } else { prices };
    let debt = worth(principal, prices) + worth(interest, interest_prices);
    let gain = if peak_debt < strategy.liquidation_debt {
        strategy.pool.value(prices) + unclaimed + offsets + cash - debt - (1.0 - borrowed)
    } else {
        strategy.liquidation_gain
    };
    Outcome { gain, peak_debt, rebalances }
}

fn worth(tokens: [f64; 2], prices: [f64; 2]) -> f64 {
    tokens[0] * prices[0] + tokens[1] * prices[1]
}

fn each(of_token: impl FnMut(usize) -> f64) -> [f64; 2] {
    std::array::from_fn(of_token)
}
