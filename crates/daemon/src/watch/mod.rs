//! The cycle that `status`, `run` and `demo` share.

mod gaps;
mod review;
mod state;
#[cfg(test)]
mod tests;
mod view;
mod watcher;

use std::sync::Arc;

use jiff::SignedDuration;
pub(crate) use review::{Evidence, Report, Review};
pub(crate) use state::{PositionState, WalletState};
pub(crate) use view::View;
pub(crate) use watcher::{Cycle, Patience, Watcher};

use crate::{Clock, Config, Error, Overview, StoreError, store::Store};

/// Takes one look at every position, and stores nothing.
///
/// It needs no database. Where a daemon has left one, its targets and measured fees are used, so
/// that the two agree. It fails if no node answers, unless a loan is declared; the positions that
/// need the chain then have gaps.
pub async fn status(config: &Config) -> Result<Overview, Error> {
    Ok(look(config).await?.overview())
}

/// The one cycle behind [`status`].
pub(crate) async fn look(config: &Config) -> Result<View, Error> {
    let mut config = config.clone();
    // There is no next cycle to wait for.
    config.levels.stale_chain_after = SignedDuration::ZERO;
    let config = Arc::new(config);
    let mut watcher = Watcher::new(Arc::clone(&config), Clock::system())?;
    watcher.states = config.owners().map(|wallet| (wallet, WalletState::default())).collect();
    let forgotten = recall(&config, &mut watcher).await.err();
    watcher.feed.vouch_for(&config.unproven_ids).await?;

    let cycle = watcher.cycle(Patience::ENDLESS).await?;
    let sees = cycle.reviews.iter().flat_map(|review| &review.reports).any(|report| !report.blind);
    let blind = match cycle.failure {
        Some(failure) if !sees => return Err(failure.into()),
        failure => failure.map(|failure| failure.to_string()),
    };
    let mut view = View {
        cycle_at: Some(cycle.at),
        wallets: watcher.states.keys().copied().collect(),
        blind_spots: cycle.blind_spots,
        blind,
        ..View::default()
    };
    for review in cycle.reviews {
        view.reports.extend(review.reports);
        view.not_watched.extend(review.not_watched);
    }
    if let Some(error) = forgotten {
        let note = format!("The daemon's stored targets were not used: {error}.");
        view.reports.iter_mut().for_each(|report| report.snapshot.notes.push(note.clone()));
    }
    Ok(view)
}

async fn recall(config: &Config, watcher: &mut Watcher) -> Result<(), StoreError> {
    let Ok(location) = &config.database else { return Ok(()) };
    let Some(mut store) = Store::open_existing(location).await? else { return Ok(()) };
    watcher.states = WalletState::load(&mut store, &config.owners().collect()).await?;
    watcher.feed.market.restore(&mut store).await
}
