//! Coins and their metadata.

use crate::{
    Error, Result, World,
    chain::{names, number::positive},
};

/// The mainnet types of the coins that every sandbox starts with.
pub mod coins {
    /// SUI: 9 decimals, $0.6744427.
    pub const SUI: &str =
        "0x0000000000000000000000000000000000000000000000000000000000000002::sui::SUI";
    /// Native USDC: 6 decimals, $1.
    pub const USDC: &str =
        "0xdba34672e30cb065b1f93e3ab55318768fd6fef66c15942c9f7cb846e2f900e7::usdc::USDC";
    /// USDT over the Sui Bridge: 6 decimals, $1.
    pub const USDT: &str =
        "0x375f70cf2ae4c00bf37117d0c85a2c71545e6ee05c4a5c7d282cd66a4504b068::usdt::USDT";
    /// NS: 6 decimals, $0.006935.
    pub const NS: &str =
        "0x5145494a5f5100e645e4b0aa950fa6b68f614e8c59e17bc5ded3495123a79178::ns::NS";
    /// CETUS: 9 decimals, $0.02.
    pub const CETUS: &str =
        "0x06864a6f921804860930db6ddbe2e16acdf8504495ea7481637a1c8b9a8fe54b::cetus::CETUS";
    /// DEEP: 6 decimals, $0.025.
    pub const DEEP: &str =
        "0xdeeb7a4662eec9f2f3def03fb937a663dddaa2e215b8078a284d026b7946c270::deep::DEEP";
    /// WAL: 9 decimals, $0.05.
    pub const WAL: &str =
        "0x356a26eb9e012a68958082340d4c4116e7f55615cf27affcff209cf0ae544f59::wal::WAL";
    /// FLX, which FlowX's farms pay: 8 decimals, $0.1.
    pub const FLX: &str =
        "0x6dae8ca14311574fdfe555524ea48558e3d1360d1607d1c7f98af867e3b7976c::flx::FLX";
}

pub(super) fn built_in() -> [Coin; 8] {
    [
        Coin::new(coins::SUI, "SUI", 9, 0.674_442_7).listed_as("sui"),
        Coin::new(coins::USDC, "USDC", 6, 1.0).listed_as("usd-coin").stable(),
        Coin::new(coins::USDT, "USDT", 6, 1.0).listed_as("tether").stable(),
        Coin::new(coins::NS, "NS", 6, 0.006_935).listed_as("suins-token"),
        Coin::new(coins::CETUS, "CETUS", 9, 0.02).listed_as("cetus-protocol"),
        Coin::new(coins::DEEP, "DEEP", 6, 0.025).listed_as("deep"),
        Coin::new(coins::WAL, "WAL", 9, 0.05).listed_as("walrus-2"),
        Coin::new(coins::FLX, "FLX", 8, 0.1).listed_as("flowx-finance"),
    ]
}

/// A coin to [add](World::add_coin).
#[derive(Clone, Debug)]
pub struct Coin {
    pub(crate) move_type: String,
    pub(crate) symbol: String,
    pub(crate) decimals: u8,
    pub(crate) usd: f64,
    pub(crate) listing: Option<String>,
    pub(crate) has_metadata: bool,
    /// Whether the node has any record of it.
    pub(crate) is_registered: bool,
    pub(crate) is_stable: bool,
}

impl Coin {
    /// A coin that the price APIs do not know. The symbol may be any text.
    pub fn new(coin_type: &str, symbol: &str, decimals: u8, usd: f64) -> Self {
        Self {
            move_type: coin_type.to_owned(),
            symbol: symbol.to_owned(),
            decimals,
            usd,
            listing: None,
            has_metadata: true,
            is_registered: true,
            is_stable: false,
        }
    }

    /// Lists it on the price APIs under this CoinGecko id.
    pub fn listed_as(self, id: &str) -> Self {
        Self { listing: Some(id.to_owned()), ..self }
    }

    /// Marks it as a stablecoin, which a preset does not hedge.
    pub fn stable(self) -> Self {
        Self { is_stable: true, ..self }
    }

    /// Leaves its metadata out of the node's answers.
    pub fn without_metadata(self) -> Self {
        Self { has_metadata: false, ..self }
    }
}

/// Coins.
impl World {
    /// Adds a coin, or replaces the description of one.
    pub fn add_coin(&mut self, mut coin: Coin) -> Result<()> {
        positive(coin.usd)?;
        coin.move_type = names::canonical(&coin.move_type)?;
        if let Some(id) = &coin.listing {
            self.set_market_price(id, coin.usd)?;
        }
        self.coins.insert(coin.move_type.clone(), coin);
        Ok(())
    }

    pub(crate) fn coin(&self, coin_type: &str) -> Result<&Coin> {
        // Parsing is slow, and most callers have the canonical spelling.
        match self.coins.get(coin_type) {
            Some(coin) => Some(coin),
            None => self.coins.get(&names::canonical(coin_type)?),
        }
        .ok_or_else(|| Error::unknown("coin", coin_type))
    }
}
