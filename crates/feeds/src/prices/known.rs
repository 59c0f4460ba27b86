//! Coins whose CoinGecko ids are built in.

use super::CoinId;
use crate::{Coin, CoinType};

/// Coin type, symbol, decimals and CoinGecko id.
///
/// Types and decimals are those of NAVI's SDK; ids are from CoinGecko's coin list of July 2025, but
/// for IKA, which is newer. A bridged coin has the id of its original, because the wrappers' own
/// markets are too thin to calibrate from.
#[rustfmt::skip]
const COINS: &[(&str, &str, u8, &str)] = &[
    ("0x0000000000000000000000000000000000000000000000000000000000000002::sui::SUI", "SUI", 9, "sui"),
    ("0x5145494a5f5100e645e4b0aa950fa6b68f614e8c59e17bc5ded3495123a79178::ns::NS", "NS", 6, "suins-token"),
    ("0x06864a6f921804860930db6ddbe2e16acdf8504495ea7481637a1c8b9a8fe54b::cetus::CETUS", "CETUS", 9, "cetus-protocol"),
    ("0xdeeb7a4662eec9f2f3def03fb937a663dddaa2e215b8078a284d026b7946c270::deep::DEEP", "DEEP", 6, "deep"),
    ("0x356a26eb9e012a68958082340d4c4116e7f55615cf27affcff209cf0ae544f59::wal::WAL", "WAL", 9, "walrus-2"),
    ("0xa99b8952d4f7d947ea77fe0ecdcc9e5fc0bcab2841d6e2a5aa00c3044e5544b5::navx::NAVX", "NAVX", 9, "navi"),
    ("0xe1b45a0e641b9955a20aa0ad1c1f4ad86aad8afb07296d4085e349a50e90bdca::blue::BLUE", "BLUE", 9, "bluefin"),
    ("0x3a304c7feba2d819ea57c3542d68439ca2c386ba02159c740f7b406e592c62ea::haedal::HAEDAL", "HAEDAL", 9, "haedal"),
    ("0x7262fb2f7a3a14c888c438a3cd9b912469a58cf60f367352c46584262e8299aa::ika::IKA", "IKA", 9, "ika"),
    ("0x549e8b69270defbfafd4f94e17ec44cdbdd99820b33bda2278dea3b9a32d3f55::cert::CERT", "vSUI", 9, "volo-staked-sui"),
    ("0xbde4ba4c2e274a60ce15c1cfff9e5c42e41654ac8b6d906a57efa4bd3c29f47d::hasui::HASUI", "haSUI", 9, "haedal-staked-sui"),
    ("0xd1b72982e40348d069bb1ff701e634c117bb5f741f44dff91e472d3b01461e55::stsui::STSUI", "stSUI", 9, "alphafi-staked-sui"),
    ("0xf325ce1300e8dac124071d3152c5c5ee6174914f8bc2161e88329cf579246efc::afsui::AFSUI", "afSUI", 9, "aftermath-staked-sui"),
    ("0xdba34672e30cb065b1f93e3ab55318768fd6fef66c15942c9f7cb846e2f900e7::usdc::USDC", "USDC", 6, "usd-coin"),
    ("0x5d4b302506645c37ff133b98c4b50a5ae14841659738d6d733d59d0d217a93bf::coin::COIN", "wUSDC", 6, "usd-coin"),
    ("0x375f70cf2ae4c00bf37117d0c85a2c71545e6ee05c4a5c7d282cd66a4504b068::usdt::USDT", "suiUSDT", 6, "tether"),
    ("0xc060006111016b8a020ad5b33834984a437aaa7d3c74c18e09a95d48aceab08c::coin::COIN", "wUSDT", 6, "tether"),
    ("0x2053d08c1e2bd02791056171aab0fd12bd7cd7efad2ab8f6b9c8902f14df2ff2::ausd::AUSD", "AUSD", 6, "agora-dollar"),
    ("0xf16e6b723f242ec745dfd7634ad072c42d5c1d9ac9d62a39c381303eaa57693a::fdusd::FDUSD", "FDUSD", 6, "first-digital-usd"),
    ("0xce7ff77a83ea0cb6fd39bd8748e2ec89a3f41e8efdc3f4eb123e0ca37b184db2::buck::BUCK", "BUCK", 9, "bucket-protocol-buck-stablecoin"),
    ("0x960b531667636f39e85867775f52f6b1f220a058c4de786905bdf761e06a56bb::usdy::USDY", "USDY", 6, "ondo-us-dollar-yield"),
    ("0xd0e89b2af5e4910726fbcd8b8dd37bb79b29e5f83f7491bca830e94f7f226d29::eth::ETH", "suiETH", 8, "ethereum"),
    ("0xaf8cd5edc19c4512f4259f0bee101a40d41ebed738ade5874359610ef8eeced5::coin::COIN", "WETH", 8, "ethereum"),
    ("0xb7844e289a8410e50fb3ca48d69eb9cf29e27d223ef90353fe1bd8e27ff8f3f8::coin::COIN", "WSOL", 8, "solana"),
    ("0xaafb102dd0902f5055cadecd687fb5b71ca82ef0e0285d90afde828ec58ca96b::btc::BTC", "suiWBTC", 8, "wrapped-bitcoin"),
    ("0x027792d9fed7f9844eb4839566001bb6f6cb4804f66aa2da6fe1ee242d896881::coin::COIN", "WBTC", 8, "wrapped-bitcoin"),
    ("0x3e8e9423d80e1774a7ca128fccd8bf5f1f7753be658c5e645929037f7c819040::lbtc::LBTC", "LBTC", 8, "lombard-staked-btc"),
    ("0x876a4b7bce8aeaef60464c11f4026903e9afacab79b9b142686158aa86560b50::xbtc::XBTC", "xBTC", 8, "okx-wrapped-btc"),
    ("0x5f496ed5d9d045c5b788dc1bb85f54100f2ede11e46f6a232c29daada4c5bdb6::coin::COIN", "stBTC", 8, "lorenzo-stbtc"),
    ("0x8f2b5eb696ed88b71fea398d330bccfa52f6e2a5a8e1ac6180fcb25c6de42ebc::coin::COIN", "enzoBTC", 8, "lorenzo-wrapped-bitcoin"),
    ("0xd1a91b46bd6d966b62686263609074ad16cfdffc63c31a4775870a2d54d20c6b::mbtc::MBTC", "MBTC", 8, "merlin-s-seal-btc"),
    ("0x9d297676e7a4b771ab023291377b2adfaa4938fb9080b8d12430e4b108b836a9::xaum::XAUM", "XAUm", 9, "matrixdock-gold"),
];

/// Coins pegged to one US dollar. USDY is not among them, as its yield accrues to its price.
const STABLECOINS: &[&str] = &[
    "agora-dollar",
    "bucket-protocol-buck-stablecoin",
    "dai",
    "first-digital-usd",
    "paypal-usd",
    "tether",
    "usd-coin",
    "usds",
];

/// What is known of a coin without asking anyone.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct KnownCoin {
    /// What people call it.
    pub symbol: &'static str,
    /// A whole token is 10 to this power of the chain's units.
    pub decimals: u8,
    /// Where its price comes from. Several coins may share one id.
    pub coingecko_id: CoinId,
    /// Whether it is pegged to one US dollar.
    pub stable: bool,
}

/// Looks a coin up in the built-in list.
pub fn known_coin(coin_type: &CoinType) -> Option<KnownCoin> {
    let &(_, symbol, decimals, id) = COINS.iter().find(|coin| coin.0 == coin_type.as_str())?;
    let coingecko_id = id.parse().ok()?;
    Some(KnownCoin { symbol, decimals, stable: is_stablecoin(&coingecko_id), coingecko_id })
}

/// The built-in coin that has this id. Of several, it is the one that Sui issues or bridges itself.
pub fn coin_on_sui(id: &CoinId) -> Option<Coin> {
    let &(coin_type, symbol, ..) = COINS.iter().find(|coin| coin.3 == id.as_str())?;
    Some(Coin::new(symbol, coin_type.parse().ok()?))
}

/// Whether this is the id of a well-known coin that is pegged to one US dollar.
pub fn is_stablecoin(id: &CoinId) -> bool {
    STABLECOINS.contains(&id.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_entry_is_found_by_its_own_type() {
        for &(coin_type, symbol, ..) in COINS {
            let known = known_coin(&coin_type.parse().unwrap());
            assert_eq!(known.map(|coin| coin.symbol), Some(symbol));
        }
    }
}
