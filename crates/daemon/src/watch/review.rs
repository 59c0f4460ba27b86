//! One wallet in one cycle: pair, assess, aim, judge, advise. Pure, so it can be done again.

use std::sync::Arc;

use hedgewatch_feeds::{
    Address, CoinType,
    reading::{NotWatched, Reading, Unread},
};
use jiff::Timestamp;

use super::{PositionState, WalletState, gaps::time_gaps};
use crate::{
    AlertName, Input, Snapshot, advice,
    alerts::{self, notices},
    analysis::Analysis,
    assess::{Context, Priced, assess},
    config::Watched,
    declared::is_declared,
    notify::{Event, State},
    position::{Book, Found, Position, UNREAD_WALLET, pair_up},
    profit::Marks,
    target::{Aiming, Answers, Prospect, Question},
};

/// What a review starts from, besides the wallet's own state.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Evidence<'a> {
    pub(crate) reading: Result<&'a Reading, &'a Unread>,
    /// When the chain was last read before this.
    pub(crate) previous_reading: Option<Timestamp>,
    pub(crate) answers: &'a Answers,
    pub(crate) context: Context<'a>,
}

#[derive(Debug)]
pub(crate) struct Review {
    pub(crate) wallet: Address,
    pub(crate) state: WalletState,
    pub(crate) reports: Vec<Report>,
    pub(crate) not_watched: Vec<NotWatched>,
    pub(crate) events: Vec<Event>,
    /// What must be simulated before the targets are up to date.
    pub(crate) questions: Vec<Question>,
    /// The prices that no source disputes.
    pub(crate) trusted_prices: Vec<(CoinType, f64)>,
}

/// One position's part of a review.
#[derive(Debug, Clone)]
pub(crate) struct Report {
    pub(crate) snapshot: Snapshot,
    /// The chain could not be read at all, and nothing of the position is known without it.
    pub(crate) blind: bool,
    /// The alerts that are known not to be firing.
    pub(crate) quiet: Vec<AlertName>,
    /// The snapshot is the first of its hour or goes with an event, so it is kept for longer.
    pub(crate) lasting: bool,
    pub(crate) recalibrated: bool,
    pub(crate) analysis: Analysis,
}

impl Review {
    pub(crate) fn of(watched: &Watched, before: &WalletState, evidence: &Evidence<'_>) -> Self {
        let (wallet, now) = (watched.address, evidence.context.now);
        let before = &*before.following(&watched.declared);
        let found = pair_up(watched, evidence.reading, before, &evidence.context);
        let complete = found.gaps.is_empty() && !found.still_looking;
        let mut review = Self {
            wallet,
            state: WalletState { seen: before.seen || complete, ..WalletState::default() },
            reports: Vec::new(),
            not_watched: found.not_watched.clone(),
            events: Vec::new(),
            questions: Vec::new(),
            trusted_prices: Vec::new(),
        };
        for book in &found.books {
            review.add_book(watched, book, &found, before, evidence);
        }

        // Endings are told first. An heir may take the same name, and have the same alerts.
        let of_the_living = std::mem::take(&mut review.events);
        for (key, gone) in
            before.positions.iter().filter(|(key, _)| !review.state.positions.contains_key(*key))
        {
            let indebted = review
                .reports
                .iter()
                .map(|report| &report.snapshot)
                .filter(|it| it.loan.debt_usd != Some(0.0));
            let mut heirs = indebted.filter(|it| {
                it.account.as_ref().is_some_and(|it| Some(&it.id) == gone.account.as_ref())
            });
            review.events.extend(notices::closed(
                wallet,
                key,
                gone,
                heirs.next().map(|it| &*it.name),
                now,
            ));
        }
        review.events.extend(of_the_living);
        let untold =
            review.not_watched.iter().filter(|item| !before.told_not_watched.contains(&item.what));
        review.events.extend(untold.map(|item| notices::not_watched(wallet, item, now)));
        let remembered = before.told_not_watched.iter().filter(|_| !complete);
        review.state.told_not_watched =
            review.not_watched.iter().map(|item| &item.what).chain(remembered).cloned().collect();
        let is_empty =
            review.reports.is_empty() && review.not_watched.len() == watched.left_out.len();
        if !before.seen && complete && is_empty {
            review.events.push(notices::nothing_to_watch(wallet, now));
        }
        review
    }

    /// An alert began to fire.
    pub(crate) fn raises(&self) -> bool {
        self.events.iter().any(|event| event.state == State::Firing && !event.reminder)
    }

    /// An alert cleared, or a position closed.
    pub(crate) fn relaxes(&self, before: &WalletState) -> bool {
        self.events.iter().any(|event| event.state == State::Resolved)
            || before.positions.keys().any(|key| !self.state.positions.contains_key(key))
    }

    fn add_book(
        &mut self,
        watched: &Watched,
        book: &Book<'_>,
        found: &Found<'_>,
        before: &WalletState,
        evidence: &Evidence<'_>,
    ) {
        let context = &evidence.context;
        let levels = &context.config.levels;
        let priced = Priced::new(book, context);
        let mut states: Vec<_> = book
            .positions
            .iter()
            .map(|position| carried_over(position, book, before, context.now))
            .collect();
        let assessed = book.positions.iter().zip(&states);
        let mut snapshots: Vec<_> = assessed
            .map(|(position, state)| assess(watched, position, &priced, state, context))
            .collect();

        let old_hedges: Vec<_> = states.iter().map(|state| state.target.hedge()).collect();
        let aiming =
            Aiming { wallet: self.wallet, priced: &priced, context, answers: evidence.answers };
        let mut targets: Vec<_> = states.iter_mut().map(|state| &mut state.target).collect();
        self.questions.extend(aiming.aim(&mut snapshots, &mut targets));

        let mut judgements = Vec::new();
        for ((position, snapshot), state) in
            book.positions.iter().zip(&mut snapshots).zip(&mut states)
        {
            snapshot.profit = position.pair.as_ref().and_then(|pair| {
                state.profit.advance(Marks::of(pair, snapshot, &priced, context), context.now)
            });
            let blind_for = time_gaps(snapshot, &found.gaps, state, evidence);
            snapshot.unread_venues = found.unread_venues.iter().cloned().collect();
            for token in snapshot.tokens.iter_mut().filter(|token| !token.stable) {
                token.uncounted_debt = found.idle_debt(&token.coin_type);
            }
            snapshot.note_omissions();
            judgements.push(alerts::judge(
                snapshot,
                &mut state.alerts,
                &position.settings.mute,
                blind_for,
                levels,
            ));
        }
        for index in 0..snapshots.len() {
            snapshots[index].advice = advice::advise(index, &snapshots, &priced, levels);
        }

        let blind = evidence.reading.is_err() && !book.account.as_ref().is_some_and(is_declared);
        let analyses = analyses(self.wallet, &priced, &snapshots, evidence);
        let each = book.positions.iter().zip(snapshots).zip(states).zip(judgements).zip(old_hedges);
        for (((((position, snapshot), mut state), judgement), old_hedge), analysis) in
            each.zip(analyses)
        {
            let told = self.events.len();
            self.events.extend(news(position, &snapshot, &mut state, old_hedge, before));
            self.events.extend(judgement.events.into_iter().map(
                |(name, event)| match event.state {
                    State::Firing => Event { advice: snapshot.advice_for(name), ..event },
                    _ => event,
                },
            ));
            let hour = Some(context.now.as_second().div_euclid(3600));
            let is_whole = evidence.reading.is_ok() || !snapshot.lacks(Input::Chain);
            let new_hour = is_whole && std::mem::replace(&mut state.kept_hour, hour) != hour;
            let lasting = new_hour || self.events[told..].iter().any(|event| !event.reminder);
            let recalibrated =
                snapshot.calibration.is_some_and(|now| state.calibration.replace(now) != Some(now));
            self.state.positions.insert(position.key.clone(), state);
            let quiet = judgement.quiet;
            self.reports.push(Report { snapshot, blind, quiet, lasting, recalibrated, analysis });
        }

        let prices = priced
            .prices
            .iter()
            .filter_map(|(coin, price)| Some((coin.coin_type.clone(), (*price)?.quote.usd())));
        self.trusted_prices.extend(prices.filter(|(coin, _)| !priced.dispute.concerns(coin)));
    }
}

/// The notices that a position has to give.
fn news(
    position: &Position<'_>,
    snapshot: &Snapshot,
    state: &mut PositionState,
    old_hedge: Option<f64>,
    before: &WalletState,
) -> impl Iterator<Item = Event> {
    let known = before.positions.get(&position.key);
    let is_new = before.seen && position.key != UNREAD_WALLET && known.is_none();
    let unnamed = known.filter(|_| position.settings.name.is_none());
    let notices = [
        is_new.then(|| notices::appeared(snapshot)),
        unnamed.and_then(|known| notices::renamed(snapshot, &known.name)),
        notices::target_changed(snapshot, old_hedge),
        notices::terms_changed(snapshot, &mut state.terms),
        notices::range_left(snapshot, &mut state.ranges_out),
    ];
    notices.into_iter().flatten()
}

/// For each of a book's positions.
fn analyses(
    wallet: Address,
    priced: &Priced<'_>,
    snapshots: &[Snapshot],
    evidence: &Evidence<'_>,
) -> Vec<Analysis> {
    let (context, market) = (&evidence.context, evidence.context.market);
    let (prospect, loan) = (Prospect::new(priced, snapshots), priced.loan.clone().map(Arc::new));
    let analysis = |(index, (position, snapshot)): (usize, (&Position<'_>, &Snapshot))| {
        let answer = evidence.answers.get(&(wallet, position.key.clone()));
        let coins = position.pair.iter().flat_map(|pair| &pair.coins);
        let volatile: Vec<_> = coins.filter(|coin| !market.is_stable(&coin.coin_type)).collect();
        let scenario = prospect.as_ref().and_then(|it| it.scenario(index, snapshot, context));
        Analysis {
            curve: answer.map(|answer| answer.curve.clone()),
            rolling: position.pair.as_ref().and_then(|pair| market.rolling(&pair.coins)),
            estimate: snapshot.calibration.and_then(|_| market.estimate(&volatile).ok()),
            scenario: scenario.map(Arc::new),
            loan: loan.clone(),
        }
    };
    priced.book.positions.iter().zip(snapshots).enumerate().map(analysis).collect()
}

/// The position's remembered state, brought up to date with what it now consists of.
fn carried_over(
    position: &Position<'_>,
    book: &Book<'_>,
    before: &WalletState,
    now: Timestamp,
) -> PositionState {
    let mut state = before.positions.get(&position.key).cloned().unwrap_or_default();
    state.name.clone_from(&position.name);
    if book.ledger.is_ok() && state.account != book.account {
        state.terms.clear();
    }
    state.account = book.account.clone().or(state.account.filter(|_| book.ledger.is_err()));
    if let Some(pair) = &position.pair {
        (state.pair, state.pools) = (Some(pair.coins.clone()), pair.pools.clone());
        state.fee_marks.record(pair, now);
        state.meters.record(pair, now);
    }
    state
}
