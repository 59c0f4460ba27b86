//! The calls that cannot be batched: what a wallet has, and what a coin is called.

use std::sync::OnceLock;

use futures::{StreamExt, stream};
use jiff::{SignedDuration, Timestamp};

use super::{error::Failure, later, pass::Pass, sources};
use crate::{
    Address, CoinType,
    reading::Unread,
    sui::{Fault, Inventory, Kind, Session},
};

const CALLS_IN_FLIGHT: usize = 16;
/// When to ask again for a coin's metadata, if it had none and if the call failed.
const NO_METADATA_RETRY: SignedDuration = SignedDuration::from_hours(24);
const FAILED_METADATA_RETRY: SignedDuration = SignedDuration::from_mins(1);

/// What this pass has asked the node's index about a wallet.
#[derive(Debug)]
pub(super) struct Listed {
    pub(super) balances: Result<(), Unread>,
    pub(super) objects: bool,
}

impl Pass<'_> {
    /// Lists all that each wallet has, and sets the time of its next search.
    pub(super) async fn discover(&mut self, wallets: Vec<(Address, Timestamp)>) {
        let kinds: Vec<Kind> = sources().flat_map(|source| source.owned).copied().collect();
        let gate = Gate::new(self.index_fault.clone());
        let calls: Vec<_> = wallets
            .into_iter()
            .map(|(wallet, next)| {
                gate.pass((wallet, next), inventory(&self.session, wallet, &kinds))
            })
            .collect();
        let mut answers = stream::iter(calls).buffer_unordered(CALLS_IN_FLIGHT);
        while let Some(((wallet, next), found)) = answers.next().await {
            let tracked = self.wallets.get(wallet);
            let should_retry = found.as_ref().is_err_and(is_the_nodes);
            let found = found.map_err(|fault| unlisted(&Failure::new(self.endpoint, fault)));
            if found.is_ok() {
                tracked.balances_listed_at = self.now;
            }
            for gone in tracked.discovered(found, next) {
                self.memory.facts.remove(&gone);
            }
            if should_retry {
                tracked.make_due();
            }
            let balances = tracked.gap.clone().map_or(Ok(()), Err);
            self.listed.insert(wallet, Listed { balances, objects: true });
        }
        self.index_fault = gate.fault();
    }

    /// Lists only their coin balances.
    pub(super) async fn list_balances(&mut self, wallets: Vec<Address>) {
        let gate = Gate::new(self.index_fault.clone());
        let calls: Vec<_> = wallets
            .into_iter()
            .map(|wallet| gate.pass(wallet, self.session.balances(wallet.0)))
            .collect();
        let mut answers = stream::iter(calls).buffer_unordered(CALLS_IN_FLIGHT);
        while let Some((wallet, amounts)) = answers.next().await {
            let tracked = self.wallets.get(wallet);
            tracked.balances_listed_at = self.now;
            let balances = amounts
                .map(|amounts| tracked.inventory.set_balances(amounts))
                .map_err(|fault| unlisted(&Failure::new(self.endpoint, fault)));
            self.listed.insert(wallet, Listed { balances, objects: false });
        }
        self.index_fault = gate.fault();
    }

    pub(super) fn lacks_metadata(&self, coin: &CoinType) -> bool {
        self.memory
            .coins
            .get(coin)
            .is_none_or(|(info, retry)| !info.is_found() && *retry <= self.now)
    }

    pub(super) async fn fetch_metadata(&mut self, coins: Vec<CoinType>) {
        let gate = Gate::new(None);
        let calls: Vec<_> = coins
            .iter()
            .map(|coin| gate.pass(coin.clone(), self.session.coin_info(coin)))
            .collect();
        let mut answers = stream::iter(calls).buffer_unordered(CALLS_IN_FLIGHT);
        while let Some((coin, info)) = answers.next().await {
            let wait = if info.is_ok() { NO_METADATA_RETRY } else { FAILED_METADATA_RETRY };
            self.memory.coins.insert(coin, (info.unwrap_or_default(), later(self.now, wait)));
        }
    }
}

/// Balances come first, so that LP staked between the two calls is seen twice and not missed.
async fn inventory(
    session: &Session<'_>,
    wallet: Address,
    kinds: &[Kind],
) -> Result<Inventory, Fault> {
    let balances = session.balances(wallet.0).await?;
    Ok(Inventory::new(balances, session.owned(wallet.0, kinds).await?, kinds))
}

fn unlisted(failure: &Failure) -> Unread {
    Unread::new(format!("cannot list what the wallet holds: {failure}"))
}

fn is_the_nodes(fault: &Fault) -> bool {
    !matches!(fault, Fault::TooManyPages(_))
}

/// Closes at the node's first fault, so that a failing node is not asked once for every wallet.
struct Gate(OnceLock<Fault>);

impl Gate {
    fn new(fault: Option<Fault>) -> Self {
        Self(fault.map_or_else(OnceLock::new, OnceLock::from))
    }

    async fn pass<K, T>(
        &self,
        key: K,
        call: impl Future<Output = Result<T, Fault>>,
    ) -> (K, Result<T, Fault>) {
        let answer = match self.fault() {
            Some(fault) => Err(fault),
            None => call.await,
        };
        if let Some(fault) = answer.as_ref().err().filter(|fault| is_the_nodes(fault)) {
            self.0.get_or_init(|| fault.clone());
        }
        (key, answer)
    }

    fn fault(&self) -> Option<Fault> {
        self.0.get().cloned()
    }
}
