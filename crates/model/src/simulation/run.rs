//! Shares the batches among threads, so that the result does not depend on how many there are.

use std::{
    panic,
    sync::atomic::{AtomicUsize, Ordering},
    thread,
};

use fearless_simd::{Level, Simd, dispatch};
use rand::Rng;

use super::{
    Engine, Sampling,
    batch::{BATCH, Outcomes, stream},
    market::Market,
    plain,
    strategy::{Stake, Strategy},
    tally::{Sums, Tails},
    vector::Kernel,
};
use crate::{HedgeRatio, Probability, Scenario};

/// Batches are dealt out in at most this many chunks. Floating-point sums are kept for each chunk
/// and added in order, since their rounding depends on the order.
const CHUNKS: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Detail {
    /// Enough for the Sharpe ratio and the liquidation probability, and no tails.
    Sharpe,
    Full,
}

#[derive(Debug)]
pub(super) struct Job<'a> {
    market: Market,
    strategy: Strategy,
    pub(super) stakes: Vec<Stake>,
    sampling: &'a Sampling,
}

/// What one thread did. Sums and tails have an entry for each hedge.
struct Share {
    chunks: Vec<(usize, Vec<Sums>)>,
    tails: Vec<Tails>,
    /// A whole number, so that the order of adding does not matter.
    days_in_range: f64,
}

/// What all the threads did.
pub(super) struct Totals {
    /// One for each hedge.
    pub(super) sums: Vec<Sums>,
    /// One for each hedge, if they were asked for.
    pub(super) tails: Vec<Tails>,
    pub(super) in_range_share: Probability,
}

impl<'a> Job<'a> {
    pub(super) fn new(scenario: &Scenario, hedges: &[HedgeRatio], sampling: &'a Sampling) -> Self {
        let strategy = Strategy::new(scenario);
        let stakes = hedges.iter().map(|&hedge| Stake::new(scenario, &strategy, hedge)).collect();
        Self { market: Market::new(scenario), strategy, stakes, sampling }
    }

    pub(super) fn run(&self, detail: Detail) -> Totals {
        let next_chunk = AtomicUsize::new(0);
        let work = || self.work(&next_chunk, detail);
        let Share { mut chunks, tails, days_in_range } = thread::scope(|scope| {
            // A thread that cannot be started leaves its share to the others.
            let helpers: Vec<_> = (1..self.sampling.thread_count().min(self.batches()))
                .filter_map(|_| thread::Builder::new().spawn_scoped(scope, work).ok())
                .collect();
            let mut all = work();
            for helper in helpers {
                let share = helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
                all.chunks.extend(share.chunks);
                all.days_in_range += share.days_in_range;
                all.tails.iter_mut().zip(share.tails).for_each(|(all, tails)| all.merge(tails));
            }
            all
        });
        chunks.sort_unstable_by_key(|&(chunk, _)| chunk);
        let mut totals = vec![Sums::default(); self.stakes.len()];
        for (_, sums) in chunks {
            totals.iter_mut().zip(&sums).for_each(|(total, sums)| total.merge(sums));
        }
        let days = self.sampling.paths as f64 * self.strategy.days as f64;
        Totals { sums: totals, tails, in_range_share: Probability::clamped(days_in_range / days) }
    }

    fn batches(&self) -> usize {
        self.sampling.paths.div_ceil(BATCH)
    }

    /// Takes chunks until none is left.
    fn work(&self, next_chunk: &AtomicUsize, detail: Detail) -> Share {
        let level = self.sampling.engine.level().unwrap_or(Level::baseline());
        let hedges: Vec<f64> = self.stakes.iter().map(|stake| stake.hedge.get()).collect();
        let mut kernel = Kernel::new(&self.market, &self.strategy, &hedges);
        let mut outcomes = vec![Outcomes::ZERO; hedges.len()];
        let tails = self.stakes.iter().filter(|_| detail == Detail::Full).map(Tails::new);
        let mut share = Share { chunks: Vec::new(), tails: tails.collect(), days_in_range: 0.0 };
        let chunk_length = self.batches().div_ceil(CHUNKS);
        loop {
            let chunk = next_chunk.fetch_add(1, Ordering::Relaxed);
            let batches = chunk * chunk_length..self.batches().min((chunk + 1) * chunk_length);
            if batches.is_empty() {
                return share;
            }
            let mut sums = vec![Sums::default(); hedges.len()];
            for batch in batches {
                let paths = BATCH.min(self.sampling.paths - batch * BATCH);
                let mut random = stream(self.sampling.seed, batch);
                share.days_in_range += if self.sampling.engine == Engine::Plain {
                    self.run_plainly(&mut random, paths, &mut outcomes)
                } else {
                    kernel.run(level, &mut random, paths, &mut outcomes)
                };
                dispatch!(level, simd => self.tally(simd, &outcomes, paths, &mut sums, &mut share.tails));
                self.sampling.report(paths);
            }
            share.chunks.push((chunk, sums));
        }
    }

    /// Does what [`Kernel::run`] does.
    fn run_plainly(&self, random: &mut impl Rng, paths: usize, outcomes: &mut [Outcomes]) -> f64 {
        let mut days_in_range = 0;
        for index in 0..paths {
            let path = plain::draw_path(&self.market, random, self.strategy.days);
            days_in_range += self.strategy.pool.days_in_range(&path);
            for (outcomes, stake) in outcomes.iter_mut().zip(&self.stakes) {
                outcomes.set(index, plain::follow(&self.strategy, stake.hedge.get(), &path));
            }
        }
        days_in_range as f64
    }

    #[expect(clippy::inline_always, reason = "it must be inlined into the dispatched caller")]
    #[inline(always)]
    fn tally<S: Simd>(
        &self,
        simd: S,
        outcomes: &[Outcomes],
        paths: usize,
        sums: &mut [Sums],
        tails: &mut [Tails],
    ) {
        for (hedge, (stake, outcomes)) in self.stakes.iter().zip(outcomes).enumerate() {
            sums[hedge].add(simd, &self.strategy, stake, outcomes, paths);
            if let Some(tails) = tails.get_mut(hedge) {
                sums[hedge].add_details(simd, &self.strategy, stake, outcomes, paths);
                tails.add(simd, outcomes, paths);
            }
        }
    }
}
