//! Liquidity at venues that hedgewatch does not read. Each find is listed as not watched.

use crate::{
    reading::{NotWatched, Wallet},
    sui::{Contents, DECLARE_HOLDING, Kind, Source, Unsupported, View, type_text},
};

pub(super) const SOURCE: Source = Source { owned: &Unsupported::kinds(&OBJECTS), read };

const LIQUIDITY: Contents = Contents::Fields(&["/liquidity"]);

#[rustfmt::skip]
const OBJECTS: [Unsupported; 9] = [
    row("Kriya", "LP token", Contents::Fields(&["/lsp/balance"]),
        "0xa0eba10b173538c8fecca1dff298e488402cc9ff374f8a12ca7758eebe830b66", "spot_dex", "KriyaLPToken"),
    row("Kriya", "farm stake", Contents::Fields(&["/stake_amount"]),
        "0x88701243d0445aa38c0a13f02a9af49a58092dfadb93af9754edb41c52f40085", "farm", "StakedPosition"),
    row("Kriya", "v3 position", LIQUIDITY,
        "0xf6c05e2d9301e6e91dc6ab6c3ca918f7d55896e1f1edd64adc0e615cde27ebf1", "position", "Position"),
    row("FlowX v3", "position", LIQUIDITY,
        "0x25929e7f29e0a30eb4e692952ba1b5b65a3a4d65ab5f2a32e1ba3edcb587f26d", "position", "Position"),
    row("Bluefin", "position", LIQUIDITY,
        "0x3492c874c1e3b3e2984e8c41b589e642d4d0a5d6459e5a9cfc2d52fd7c89c267", "position", "Position"),
    row("Momentum", "position", LIQUIDITY,
        "0x70285592c97965e811e0c6f98dccc3a9c2b4ad854b3594faab9597ada267b860", "position", "Position"),
    row("Turbos", "position", Contents::Object { id: "/position_id", fields: &["/liquidity"] },
        "0x91bfbc386a41afcfd9b2533058d7e915a1d3829089cc268ff4333d54d6339ca1", "position_nft", "TurbosPositionNFT"),
    row("Suiswap", "position", Contents::Fields(&["/value"]),
        "0x361dd589b98e8fcda9a7ee53b85efabef3569d00416640d2faa516e3801d7ffc", "pool", "PoolLsp"),
    row("Cetus DLMM", "position", Contents::Fields(&["/liquidity_shares"]),
        "0x5664f9d3fd82c84023870cfbda8ea84e14c8dd56ce557ad2116e0668581a682b", "position", "Position"),
];

/// Each of Cetus's vaults has a coin of its own. These are the three that its SDK names.
#[rustfmt::skip]
const COINS: [Unsupported; 4] = [
    row("BlueMove", "LP coin", Contents::Coin,
        "0xb24b6789e088b876afabca733bed2299fbc9e2d6369be4d1acfa17d8145454d9", "swap", "LSP"),
    row("Cetus Vaults", "LP coin", Contents::Coin,
        "0x828b452d2aa239d48e4120c24f4a59f451b8cd8ac76706129f4ac3bd78ac8809", "lp_token", "LP_TOKEN"),
    row("Cetus Vaults", "LP coin", Contents::Coin,
        "0xb490d6fa9ead588a9d72da07a02914da42f6b5b1339b8118a90011a42b67a44f", "lp_token", "LP_TOKEN"),
    row("Cetus Vaults", "LP coin", Contents::Coin,
        "0x0c8a5fcbe32b9fc88fe1d758d33dd32586143998f68656f43f3a6ced95ea4dc3", "lp_token", "LP_TOKEN"),
];

const fn row(
    name: &'static str,
    noun: &'static str,
    contents: Contents,
    package: &'static str,
    module: &'static str,
    struct_name: &'static str,
) -> Unsupported {
    let kind = Kind::new(package, module, struct_name);
    Unsupported { name, noun, kind, contents, remedy: DECLARE_HOLDING }
}

fn read(view: &View<'_>, wallet: &mut Wallet) {
    wallet.not_watched.extend(OBJECTS.iter().chain(&COINS).flat_map(|row| row.find(view)));
    wallet.not_watched.extend(steamm_coins(view));
}

/// Every STEAMM pool has an LP coin from a package of its own, and no table leads from the coin
/// to the pool. There is only the name that STEAMM's app gives the type, and the symbol that its
/// contract writes. Anyone can imitate both, so the entry claims no more than that.
fn steamm_coins<'a>(view: &'a View<'_>) -> impl Iterator<Item = NotWatched> + 'a {
    let named = view.balances().filter(|(coin, _)| coin.name().as_str().starts_with("STEAMM_LP"));
    named.filter(|(coin, balance)| view.may_hold(coin, balance)).filter_map(|(coin, _)| {
        let symbol = view.stated_symbol(&coin.to_string().parse().ok()?);
        symbol.is_none_or(|symbol| symbol.starts_with("STEAMM LP")).then(|| {
            NotWatched::new(
                format!("Coin that calls itself STEAMM LP, {}", type_text(coin)),
                format!("hedgewatch does not read STEAMM; {DECLARE_HOLDING}"),
            )
            .at_unread_venue("STEAMM")
        })
    })
}
