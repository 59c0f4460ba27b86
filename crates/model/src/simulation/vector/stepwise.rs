//! Each hedge day by day, when repaying or rebalancing makes its debts depend on the path.
//!
//! This follows [`plain::follow`](crate::simulation::plain::follow), with masks for its branches.

use fearless_simd::{f32x16, mask32x16, prelude::*};

use super::{Group, LANES, Lanes, worth};
use crate::{
    Claims,
    simulation::{
        batch::{Outcomes, single},
        pool::Holdings,
        strategy::Strategy,
    },
};

pub(super) struct Stepwise {
    hedges: Vec<f32>,
    /// Whether each day has a rebalance whatever the prices.
    calendar: Vec<bool>,
    books: Vec<Book>,
}

/// One hedge's state on each path.
#[derive(Clone, Copy, Default)]
struct Book {
    principal: [Lanes; 2],
    interest: [Lanes; 2],
    /// What rebalances brought in, less what was spent on repaying.
    cash: Lanes,
    peak_debt: Lanes,
    rebalances: Lanes,
}

impl Stepwise {
    pub(super) fn new(strategy: &Strategy, hedges: Vec<f32>) -> Self {
        Self {
            calendar: (1..=strategy.days).map(|day| strategy.rebalances_on(day)).collect(),
            books: vec![Book::default(); hedges.len()],
            hedges,
        }
    }

    #[inline(always)]
    pub(super) fn follow<S: Simd>(
        &mut self,
        simd: S,
        group: &Group<'_>,
        outcomes: &mut [Outcomes],
    ) {
        let Group { strategy, pool, prices, rewards, .. } = group;
        let (weights, rates) = (strategy.weights.map(single), strategy.daily_interest.map(single));
        let borrowed = weights[0] + weights[1];
        let line = single(strategy.liquidation_debt);
        let (limit, pays) = (strategy.rebalance_drift.map(single), strategy.pays_for_rebalances());
        for (book, &hedge) in self.books.iter_mut().zip(&self.hedges) {
            *book = Book {
                principal: weights.map(|weight| Lanes([hedge * weight; LANES])),
                peak_debt: Lanes([hedge * borrowed; LANES]),
                ..Book::default()
            };
        }

        let mut claims = rewards.claims.iter().peekable();
        let mut offsets = &Lanes([0.0; LANES]);
        for ((day, &is_scheduled), [a, b]) in (1..).zip(&self.calendar).zip(&prices.0) {
            let prices = [a.load(simd), b.load(simd)];
            let mut repayment = None;
            if let Some(claim) = claims.next_if(|claim| claim.day == day) {
                match strategy.claims {
                    Claims::Offset => offsets = &claim.so_far,
                    Claims::Repay => repayment = Some(&claim.amount),
                }
            }
            // Hedges are the inner loop: they are independent, so the processor overlaps them.
            if !is_scheduled && limit.is_none() {
                for book in &mut self.books {
                    book.advance(simd, rates, repayment, offsets, prices);
                }
                continue;
            }
            let Holdings { hedgeable: held, half } = pool.holdings(prices);
            let slack = match limit {
                Some(limit) if !is_scheduled => Some([half[0] * limit, half[1] * limit]),
                _ => None,
            };
            for (book, &hedge) in self.books.iter_mut().zip(&self.hedges) {
                book.advance(simd, rates, repayment, offsets, prices);
                let (owed, wanted) = (book.owed(simd), [held[0] * hedge, held[1] * hedge]);
                let change = [wanted[0] - owed[0], wanted[1] - owed[1]];
                let mut due = book.peak_debt.load(simd).simd_lt(line);
                if let Some(slack) = slack {
                    due &= change[0].abs().simd_gt(slack[0]) | change[1].abs().simd_gt(slack[1]);
                }
                book.rebalance(simd, due, wanted);
                if pays {
                    let cash = book.cash.load(simd);
                    book.cash = due.select(cash + worth(change, prices), cash).into();
                }
            }
        }

        let last = prices.last(simd);
        let start = [f32x16::splat(simd, 1.0); 2];
        let interest_prices = if strategy.values_interest_at_start() { start } else { last };
        let unhedged = group.unhedged_gain(simd);
        for ((book, &hedge), outcomes) in self.books.iter().zip(&self.hedges).zip(outcomes) {
            let debt = worth(load(simd, &book.principal), last)
                + worth(load(simd, &book.interest), interest_prices);
            let gain = unhedged + (book.cash.load(simd) + hedge * borrowed - debt);
            group.settle(gain, book.peak_debt.load(simd), outcomes);
            outcomes.rebalances[group.places()].copy_from_slice(&book.rebalances.0);
        }
    }
}

impl Book {
    /// A day, as far as its liquidation check.
    #[inline(always)]
    fn advance<S: Simd>(
        &mut self,
        simd: S,
        rates: [f32; 2],
        repayment: Option<&Lanes>,
        offsets: &Lanes,
        prices: [f32x16<S>; 2],
    ) {
        self.accrue(simd, rates);
        if let Some(claim) = repayment {
            self.repay(simd, claim.load(simd), prices);
        }
        let debt = worth(self.owed(simd), prices) - offsets.load(simd);
        self.peak_debt = self.peak_debt.load(simd).max(debt).into();
    }

    #[inline(always)]
    fn owed<S: Simd>(&self, simd: S) -> [f32x16<S>; 2] {
        let (principal, interest) = (load(simd, &self.principal), load(simd, &self.interest));
        [principal[0] + interest[0], principal[1] + interest[1]]
    }

    #[inline(always)]
    fn accrue<S: Simd>(&mut self, simd: S, rates: [f32; 2]) {
        for (token, interest) in self.interest.iter_mut().enumerate() {
            let principal = self.principal[token].load(simd);
            *interest = principal.mul_add(rates[token], interest.load(simd)).into();
        }
    }

    #[inline(always)]
    fn repay<S: Simd>(&mut self, simd: S, claim: f32x16<S>, prices: [f32x16<S>; 2]) {
        let debt = worth(self.owed(simd), prices);
        let spent = debt.min(claim);
        let left = (debt - spent) / debt.max(f32::MIN_POSITIVE);
        for token in 0..2 {
            self.principal[token] = (self.principal[token].load(simd) * left).into();
            self.interest[token] = (self.interest[token].load(simd) * left).into();
        }
        self.cash = (self.cash.load(simd) - spent).into();
    }

    #[inline(always)]
    fn rebalance<S: Simd>(&mut self, simd: S, due: mask32x16<S>, wanted: [f32x16<S>; 2]) {
        let zero = f32x16::splat(simd, 0.0);
        for (token, wanted) in wanted.into_iter().enumerate() {
            self.principal[token] = due.select(wanted, self.principal[token].load(simd)).into();
            self.interest[token] = due.select(zero, self.interest[token].load(simd)).into();
        }
        let count = self.rebalances.load(simd);
        self.rebalances = due.select(count + 1.0, count).into();
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, [a, b]: &[Lanes; 2]) -> [f32x16<S>; 2] {
    [a.load(simd), b.load(simd)]
}
