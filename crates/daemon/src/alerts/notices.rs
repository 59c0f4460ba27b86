//! Things that are said once.

use std::collections::{BTreeMap, BTreeSet};

use hedgewatch_feeds::{Address, CoinType, reading::NotWatched};
use jiff::Timestamp;

use super::{about, liquidity};
use crate::{
    AlertName, Severity, Snapshot,
    notify::{Event, State},
    position::UNREAD_WALLET,
    watch::PositionState,
    wording::{percent, sentence, usd},
};

/// The lender's liquidation threshold and borrow weight for each asset with a balance.
pub(crate) type Terms = BTreeMap<CoinType, (f64, f64)>;

fn notice(snapshot: &Snapshot, name: &str, severity: Severity, summary: String) -> Event {
    about(snapshot, Event::new(name, State::Notice, severity, summary, snapshot.observed_at))
}

pub(crate) fn appeared(snapshot: &Snapshot) -> Event {
    let worth =
        |what, value: Option<f64>| value.map(|value| format!(" {what} is worth {}.", usd(value)));
    let worth =
        worth("Its liquidity", snapshot.lp_value_usd).or(worth("Its debt", snapshot.loan.debt_usd));
    let summary = format!("A new position is being watched.{}", worth.unwrap_or_default());
    notice(snapshot, "position_appeared", Severity::Info, summary)
}

/// Ends a position's alerts, and says that it is gone. `heir` now watches its account.
pub(crate) fn closed(
    wallet: Address,
    key: &str,
    state: &PositionState,
    heir: Option<&str>,
    now: Timestamp,
) -> Vec<Event> {
    let summary = match heir {
        _ if key == UNREAD_WALLET => "The wallet can be read again.".to_owned(),
        Some(heir) => {
            format!("The position is gone, but its loan remains and is watched as {heir}.")
        }
        None => "The position is gone, and is no longer watched.".to_owned(),
    };
    let ended = state
        .alerts
        .iter()
        .map(|(name, firing)| (name.to_string(), State::Resolved, firing.severity));
    let gone = (key != UNREAD_WALLET)
        .then(|| ("position_closed".to_owned(), State::Notice, Severity::Warning));
    let event = |(name, change, severity): (String, _, _)| Event {
        position: Some(state.name.clone()),
        wallet: Some(wallet),
        ..Event::new(&name, change, severity, summary.clone(), now)
    };
    gone.into_iter().chain(ended).map(event).collect()
}

pub(crate) fn target_changed(snapshot: &Snapshot, before: Option<f64>) -> Option<Event> {
    let (before, now) = before
        .zip(snapshot.target.hedge_ratio)
        .filter(|(before, now)| before.total_cmp(now).is_ne())?;
    let ltv = snapshot
        .target
        .ltv
        .map(|ltv| format!(" The target LTV is {}.", percent(ltv)))
        .unwrap_or_default();
    let summary =
        format!("The target hedge has moved from {} to {}.{ltv}", percent(before), percent(now));
    Some(notice(snapshot, "target_changed", Severity::Warning, summary))
}

/// Rules, silences and history go by the name, so a change that nobody asked for is news.
pub(crate) fn renamed(snapshot: &Snapshot, before: &str) -> Option<Event> {
    let summary = || format!("It was called {before} until now. Set its `name` to choose one.");
    (before != snapshot.name)
        .then(|| notice(snapshot, "position_renamed", Severity::Warning, summary()))
}

/// `out_of_range` speaks once for all of a position's ranges. This tells of each further one that
/// leaves, and remembers which are out.
pub(crate) fn range_left(snapshot: &Snapshot, out: &mut BTreeSet<Address>) -> Option<Event> {
    snapshot.tokens.first()?.in_pool?;
    let news = snapshot.ranges_out().filter(|(_, range)| !out.contains(&range.id)).collect();
    out.retain(|id| snapshot.ranges().any(|(_, range)| range.id == *id && range.is_on_an_edge()));
    out.extend(snapshot.ranges_out().map(|(_, range)| range.id));
    let alert = snapshot.alerts.iter().find(|alert| alert.name == AlertName::OutOfRange)?;
    let is_untold = alert.since < snapshot.observed_at;
    let summary = liquidity::idle_ranges(snapshot, news).filter(|_| is_untold)?;
    Some(notice(snapshot, "range_left", Severity::Warning, summary))
}

/// Compares the lender's terms with those remembered, and remembers the new ones.
pub(crate) fn terms_changed(snapshot: &Snapshot, remembered: &mut Terms) -> Option<Event> {
    let account = snapshot.account.as_ref()?;
    let (mut changes, mut terms) = (Vec::new(), Terms::new());
    for asset in account.assets.as_ref()? {
        let (threshold, weight) = (asset.liquidation_threshold, asset.borrow_weight);
        let (old_threshold, old_weight) =
            remembered.get(&asset.coin.coin_type).copied().unwrap_or((threshold, weight));
        let watched = [
            ("liquidation threshold", asset.supplied, old_threshold, threshold),
            ("borrow weight", asset.borrowed, old_weight, weight),
        ];
        for (term, _, old, new) in watched
            .into_iter()
            .filter(|(_, balance, old, new)| *balance > 0.0 && old.total_cmp(new).is_ne())
        {
            changes.push(format!(
                "{}'s {term} from {} to {}",
                asset.coin.symbol,
                percent(old),
                percent(new)
            ));
        }
        terms.insert(asset.coin.coin_type.clone(), (threshold, weight));
    }
    *remembered = terms;
    let room = snapshot.room().map(|room| format!(" {room}")).unwrap_or_default();
    let summary = || format!("{} changed {}.{room}", account.id.lender, changes.join(" and "));
    (!changes.is_empty()).then(|| notice(snapshot, "terms_changed", Severity::Warning, summary()))
}

pub(crate) fn not_watched(wallet: Address, item: &NotWatched, now: Timestamp) -> Event {
    let summary = format!("Not watched: {}. {}", item.what, sentence(&item.reason));
    Event {
        wallet: Some(wallet),
        ..Event::new("not_watched", State::Notice, Severity::Warning, summary, now)
    }
}

pub(crate) fn nothing_to_watch(wallet: Address, now: Timestamp) -> Event {
    let summary = format!(
        "Wallet {wallet} has no position to watch. Check the address; one that opens later will be found."
    );
    Event {
        wallet: Some(wallet),
        ..Event::new("nothing_to_watch", State::Notice, Severity::Warning, summary, now)
    }
}
