//! How long what cannot be read has been missing.

use hedgewatch_feeds::reading::Unread;
use jiff::SignedDuration;

use super::{Evidence, PositionState};
use crate::{Gap, Input, Snapshot, wording};

/// Adds the wallet's gaps to the snapshot's own, and marks those of the chain overdue in time.
/// Gives how long the position has gone without a good reading.
pub(super) fn time_gaps(
    snapshot: &mut Snapshot,
    wallet_gaps: &[Unread],
    state: &mut PositionState,
    evidence: &Evidence<'_>,
) -> SignedDuration {
    let of_wallet = wallet_gaps.iter().map(|gap| Gap {
        input: Input::Chain,
        reason: gap.to_string(),
        overdue: false,
    });
    let mut gaps: Vec<Gap> = Vec::new();
    for gap in of_wallet.chain(snapshot.gaps.drain(..)) {
        if gaps.iter().all(|listed| listed.reason != gap.reason) {
            gaps.push(gap);
        }
    }
    let now = evidence.context.now;
    let of_chain = |gap: &Gap| matches!(gap.input, Input::Chain | Input::Terms);
    let since = state.blind_since.or(evidence.previous_reading).unwrap_or(now).min(now);
    state.blind_since = gaps.iter().any(of_chain).then_some(since);
    let blind_for =
        state.blind_since.map_or(SignedDuration::ZERO, |since| now.duration_since(since));
    if blind_for >= evidence.context.config.levels.stale_chain_after {
        for (order, gap) in gaps.iter_mut().filter(|gap| of_chain(gap)).enumerate() {
            gap.overdue = true;
            if order == 0 && blind_for.is_positive() {
                gap.reason =
                    format!("no full reading for {}: {}", wording::duration(blind_for), gap.reason);
            }
        }
    }
    snapshot.gaps = gaps;
    blind_for
}
