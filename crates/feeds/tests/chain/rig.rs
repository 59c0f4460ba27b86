//! A sandbox on a stopped clock, with one hedged SUI/NS position and a reader for it.

use std::{fs, time::Duration};

use hedgewatch_feeds::{
    Address,
    chain::{ChainError, ChainReader, ChainReaderBuilder, Endpoint},
    reading::{Asset, Ledger, Reading, Share, Wallet},
};
use hedgewatch_sandbox::{
    Key, Node, NodeFault, Position, Preset, Sandbox,
    coins::{NS, SUI},
};

pub(crate) struct Rig {
    pub(crate) sandbox: Sandbox,
    pub(crate) position: Position,
    pub(crate) reader: ChainReader,
    /// The wallets that are read. The first is the one that [`Rig::read`] gives.
    pub(crate) wallets: Vec<Address>,
}

pub(crate) fn builder(nodes: &[&Node]) -> ChainReaderBuilder {
    ChainReader::builder(nodes.iter().map(|node| Endpoint::new(&node.url()).unwrap()).collect())
}

impl Rig {
    pub(crate) fn new() -> Self {
        Self::with(&Preset::new(SUI, NS))
    }

    pub(crate) fn with(preset: &Preset) -> Self {
        let sandbox = Sandbox::start_at("2026-12-01T00:00:00Z".parse().unwrap()).unwrap();
        let position = sandbox.world().open(preset).unwrap();
        let reader = builder(&[sandbox.node()]).build().unwrap();
        Self { wallets: vec![position.wallet.parse().unwrap()], sandbox, position, reader }
    }

    /// Puts a second node behind the first.
    pub(crate) fn add_spare(&mut self) -> Node {
        let spare = self.sandbox.add_node().unwrap();
        self.reader = builder(&[self.sandbox.node(), &spare]).build().unwrap();
        spare
    }

    pub(crate) fn wait(&self, seconds: u64) {
        self.sandbox.clock().advance(Duration::from_secs(seconds));
    }

    pub(crate) fn inject(&self, fault: NodeFault) {
        self.sandbox.node().inject(fault).unwrap();
    }

    pub(crate) fn heal(&self) {
        self.sandbox.node().heal().unwrap();
    }

    pub(crate) async fn try_read(&mut self) -> Result<Reading, ChainError> {
        self.reader.read(&self.wallets, self.sandbox.clock().now()).await
    }

    pub(crate) async fn read(&mut self) -> Wallet {
        self.try_read().await.unwrap().wallets.remove(&self.wallets[0]).unwrap()
    }

    /// The calls of one read, as the first node counts them.
    pub(crate) async fn calls(&mut self) -> u64 {
        self.sandbox.node().reset_calls();
        self.read().await;
        self.sandbox.node().total_calls()
    }

    /// Mints LP of the position's pool worth `usd`, and gives its coin type and amount.
    pub(crate) fn mint(&self, usd: f64) -> (String, f64) {
        let mut world = self.sandbox.world();
        (
            world.lp_coin(&self.position.pool).unwrap(),
            world.mint_lp(&self.position.pool, usd).unwrap(),
        )
    }
}

/// An object's id as the key of a table.
pub(crate) fn object_key(id: &str) -> Key {
    let bytes = id.parse::<sui_sdk_types::Address>().unwrap().into_inner();
    Key::new("0x2::object::ID", bytes.into(), id.into()).unwrap()
}

pub(crate) fn recording(path: &str) -> Option<serde_json::Value> {
    Some(serde_json::from_slice(&fs::read(crate::outside::data(path)?).unwrap()).unwrap())
}

/// Every share of a wallet that was read in full.
#[track_caller]
pub(crate) fn shares(wallet: &Wallet) -> Vec<&Share> {
    assert_eq!(wallet.holdings_gap, None);
    wallet.holdings.iter().map(|holding| holding.share.as_ref().unwrap()).collect()
}

/// The dollars of SUI/NS LP that are loose and staked, at the sandbox's first prices.
#[track_caller]
pub(crate) fn assert_lp_usd(wallet: &Wallet, loose: f64, staked: f64) {
    for (is_staked, usd) in [(false, loose), (true, staked)] {
        let shares = shares(wallet).into_iter().filter(|share| share.stake.is_some() == is_staked);
        assert_close(shares.map(|share| 2.0 * 0.674_442_7 * share.amounts[0]).sum(), usd);
    }
}

#[track_caller]
pub(crate) fn main_ledger(wallet: &Wallet) -> &Ledger {
    assert_eq!(wallet.accounts[0].id.market, "main");
    wallet.accounts[0].ledger.as_ref().unwrap()
}

#[track_caller]
pub(crate) fn asset<'a>(ledger: &'a Ledger, coin: &str) -> &'a Asset {
    ledger.assets.iter().find(|asset| asset.coin.coin_type.as_str() == coin).unwrap()
}

/// Equal to six digits; the sandbox rounds to the coins' units.
#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= expected.abs() * 1e-6, "{found} is not {expected}");
}
