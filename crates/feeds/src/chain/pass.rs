//! One pass over the wallets on one node.
//!
//! It fetches what the wallets needed last time, runs the venues and lenders over that, fetches
//! whatever they lacked, and repeats until none lacks anything.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap, HashSet},
    mem,
};

use jiff::Timestamp;

use super::{Endpoint, discovery::Listed, sources, tracked::Wallets};
use crate::{
    Address, CoinType,
    reading::{Reading, Wallet},
    sui::{Fault, Fetched, Id, Memory, Session, Trace, View},
};

/// Twice what a first reading and a change in the midst of it take together.
const MAX_ROUNDS: usize = 32;
/// So many wallets a cycle have their balances listed in any case, which shows new loose LP.
const BALANCES_A_CYCLE: usize = 2;

pub(super) struct Pass<'a> {
    pub(super) session: Session<'a>,
    pub(super) endpoint: &'a Endpoint,
    pub(super) wallets: &'a mut Wallets,
    pub(super) memory: &'a mut Memory,
    /// The caller's clock.
    pub(super) now: Timestamp,
    pub(super) objects: HashMap<Id, Fetched>,
    pub(super) listed: HashMap<Address, Listed>,
    /// Once the node's index has failed, this pass asks it no more.
    pub(super) index_fault: Option<Fault>,
}

/// What the unfinished wallets lack.
#[derive(Default)]
struct Needs {
    objects: HashSet<Id>,
    coins: BTreeSet<CoinType>,
    balances: Vec<Address>,
    discovery: Vec<(Address, Timestamp)>,
}

impl Pass<'_> {
    pub(super) async fn run(
        mut self,
        wallets: &[Address],
        is_verified: bool,
    ) -> Result<(Reading, Option<Fault>), Fault> {
        let at = self.start(wallets, is_verified).await?;
        let mut finished = BTreeMap::new();
        let mut open = wallets.to_vec();
        for _ in 0..MAX_ROUNDS {
            let mut needs = Needs::default();
            for address in mem::take(&mut open) {
                match self.try_wallet(address, at, &mut needs) {
                    Some(wallet) => drop(finished.insert(address, wallet)),
                    None => open.push(address),
                }
            }
            if open.is_empty() {
                return Ok((Reading::new(at, finished), self.index_fault));
            }
            self.supply(needs).await?;
        }
        Err(Fault::Malformed("gave objects that lead on without end"))
    }

    /// The batch goes first: it shows that the node is sound before any wallet is searched.
    async fn start(&mut self, wallets: &[Address], is_verified: bool) -> Result<Timestamp, Fault> {
        let mut known = HashSet::new();
        for &wallet in wallets {
            known.extend(&self.wallets.get(wallet).touched);
        }
        self.session.objects(&Vec::from_iter(known), &mut self.objects).await?;
        let at = self.session.verified_time(is_verified).await?;

        let due = self.wallets.due(wallets, self.now);
        self.discover(due).await;
        let mut others: Vec<_> =
            wallets.iter().copied().filter(|wallet| !self.listed.contains_key(wallet)).collect();
        others.sort_by_cached_key(|&wallet| self.wallets.get(wallet).balances_listed_at);
        others.truncate(BALANCES_A_CYCLE);
        self.list_balances(others).await;
        Ok(at)
    }

    /// The wallet's reading, or `None` after adding what it lacks to `needs`.
    fn try_wallet(&mut self, address: Address, at: Timestamp, needs: &mut Needs) -> Option<Wallet> {
        let (mut wallet, mut trace) = self.look(address, at);
        trace.coins.retain(|coin| self.lacks_metadata(coin));
        let learnt_facts = !trace.facts.is_empty();
        self.memory.facts.extend(trace.facts.drain(..));
        if trace.lacks_balances {
            needs.balances.push(address);
        }
        if trace.lacks_balances || !trace.missing.is_empty() || !trace.coins.is_empty() {
            needs.objects.extend(trace.missing);
            needs.coins.extend(trace.coins);
            return None;
        }
        if learnt_facts {
            // Looking again leaves them out of what is fetched next time.
            return None;
        }

        let next_turn = self.wallets.next_turn(self.now);
        let was_discovered = self.listed.get(&address).is_some_and(|listed| listed.objects);
        let tracked = self.wallets.get(address);
        if tracked.has_changed(&trace) && !was_discovered {
            // Its objects are read anew, so that they are no older than its balances.
            for id in tracked.inventory.owned_ids() {
                self.objects.remove(&id);
            }
            needs.discovery.push((address, next_turn));
            return None;
        }
        tracked.settle(trace, was_discovered);
        wallet.holdings_gap = tracked.gap.clone().or(wallet.holdings_gap);
        wallet.accounts_gap = tracked.gap.clone().or(wallet.accounts_gap);
        Some(wallet)
    }

    fn look(&mut self, address: Address, at: Timestamp) -> (Wallet, Trace) {
        let view = View {
            wallet: address.0,
            at,
            objects: &self.objects,
            memory: self.memory,
            inventory: &self.wallets.get(address).inventory,
            balances_listed: self.listed.get(&address).map(|listed| listed.balances.clone()),
            trace: Trace::default().into(),
        };
        let mut wallet = Wallet::default();
        for source in sources() {
            (source.read)(&view, &mut wallet);
        }
        (wallet, view.trace.into_inner())
    }

    async fn supply(&mut self, needs: Needs) -> Result<(), Fault> {
        self.list_balances(needs.balances).await;
        self.discover(needs.discovery).await;
        if !needs.objects.is_empty() {
            self.session.objects(&Vec::from_iter(needs.objects), &mut self.objects).await?;
        }
        self.fetch_metadata(Vec::from_iter(needs.coins)).await;
        Ok(())
    }
}
