//! What the reader remembers of each wallet, and when each is next searched.

use std::collections::{BTreeMap, HashMap, HashSet};

use jiff::{SignedDuration, Timestamp};

use super::later;
use crate::{
    Address,
    reading::Unread,
    sui::{Id, Int, Inventory, Trace},
};

/// A wallet that has not been asked for in this long is forgotten.
const FORGET_AFTER: SignedDuration = SignedDuration::from_hours(1);

#[derive(Debug)]
pub(super) struct Wallets {
    tracked: HashMap<Address, Tracked>,
    discover_every: SignedDuration,
}

#[derive(Debug, Default)]
pub(super) struct Tracked {
    pub(super) inventory: Inventory,
    /// Why the last discovery failed.
    pub(super) gap: Option<Unread>,
    /// The objects that its last reading needed.
    pub(super) touched: Vec<Id>,
    /// `None` before its first reading.
    marks: Option<BTreeMap<Id, Int>>,
    /// `None` means at once.
    due: Option<Timestamp>,
    pub(super) balances_listed_at: Timestamp,
    asked_at: Timestamp,
}

impl Wallets {
    pub(super) fn new(discover_every: SignedDuration) -> Self {
        Self { tracked: HashMap::new(), discover_every }
    }

    /// Notes that these wallets are asked for, and gives each once.
    pub(super) fn admit(&mut self, wallets: &[Address], now: Timestamp) -> Vec<Address> {
        for &wallet in wallets {
            self.get(wallet).asked_at = now;
        }
        self.tracked.retain(|_, tracked| now.duration_since(tracked.asked_at).abs() < FORGET_AFTER);
        let mut wallets = wallets.to_vec();
        wallets.sort_unstable();
        wallets.dedup();
        wallets
    }

    pub(super) fn get(&mut self, wallet: Address) -> &mut Tracked {
        self.tracked.entry(wallet).or_default()
    }

    pub(super) fn make_all_due(&mut self) {
        for tracked in self.tracked.values_mut() {
            tracked.make_due();
        }
    }

    /// The wallets to search now, each with the time of its search after that.
    ///
    /// Wallets that fall due together, at the start or after an outage, are given turns spread
    /// over one interval. From then on each keeps its turn, and no cycle has to search them all.
    pub(super) fn due(&mut self, wallets: &[Address], now: Timestamp) -> Vec<(Address, Timestamp)> {
        let interval = self.discover_every;
        let (mut in_turn, mut out_of_turn) = (Vec::new(), Vec::new());
        for &wallet in wallets {
            let tracked = self.get(wallet);
            match tracked.due.map(|due| (due, now.duration_since(due))) {
                Some((_, late)) if (-interval..SignedDuration::ZERO).contains(&late) => {}
                Some((due, late)) if (SignedDuration::ZERO..interval).contains(&late) => {
                    in_turn.push((wallet, later(due, interval)));
                }
                _ => out_of_turn.push((tracked.balances_listed_at, wallet)),
            }
        }
        // The longest unseen go first, in case the node stops answering.
        out_of_turn.sort_unstable();
        let step = interval / i32::try_from(out_of_turn.len()).unwrap_or(i32::MAX).max(1);
        let spread = out_of_turn
            .into_iter()
            .zip(0..)
            .map(|((_, wallet), place)| (wallet, later(now, interval - step * place)));
        spread.chain(in_turn).collect()
    }

    pub(super) fn next_turn(&self, now: Timestamp) -> Timestamp {
        later(now, self.discover_every)
    }
}

impl Tracked {
    /// Gives the objects that the wallet no longer has.
    pub(super) fn discovered(
        &mut self,
        found: Result<Inventory, Unread>,
        next: Timestamp,
    ) -> HashSet<Id> {
        let mut gone: HashSet<_> = self.inventory.owned_ids().collect();
        self.due = Some(next);
        self.gap = found.map(|inventory| self.inventory = inventory).err();
        for kept in self.inventory.owned_ids() {
            gone.remove(&kept);
        }
        gone
    }

    pub(super) fn make_due(&mut self) {
        self.due = None;
    }

    /// Whether the wallet has acted since its last reading.
    pub(super) fn has_changed(&self, trace: &Trace) -> bool {
        let differs = |marks: &BTreeMap<_, _>| {
            trace.marks.iter().any(|(id, value)| marks.get(id) != Some(value))
        };
        trace.lost_object || self.marks.as_ref().is_some_and(differs)
    }

    /// Takes in a finished reading.
    pub(super) fn settle(&mut self, trace: Trace, was_discovered: bool) {
        let earlier = self.marks.take();
        // Between searches old marks stay, so that a passing failure does not look like a change.
        let mut marks = earlier.clone().filter(|_| !was_discovered).unwrap_or_default();
        marks.extend(trace.marks);
        // A node's index can trail its objects, and a move can take two transactions, so a
        // change is followed by one more search.
        if trace.lost_object || earlier.is_some_and(|earlier| earlier != marks) {
            self.make_due();
        }
        self.marks = Some(marks);
        self.touched = trace.touched;
        self.touched.sort_unstable();
        self.touched.dedup();
        self.touched.shrink_to_fit();
    }
}
