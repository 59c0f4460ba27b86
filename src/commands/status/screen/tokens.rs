//! The table of tokens.

use hedgewatch_daemon::{
    AccountAsset, Snapshot,
    wording::{amount, percent, signed_points, usd},
};

use crate::terminal::table::Table;

/// The pair, then the account's other assets.
pub(super) fn tokens(snapshot: &Snapshot) -> Vec<String> {
    let assets: Vec<_> =
        snapshot.account.iter().flat_map(|account| account.assets.iter().flatten()).collect();
    let cell = |value: Option<f64>, show: fn(f64) -> String| value.map_or("?".to_owned(), show);
    let some = |tokens: f64| if tokens == 0.0 { String::new() } else { amount(tokens) };
    let fatal = |asset: Option<&AccountAsset>| {
        asset.and_then(|it| it.liquidation_price_usd).map(usd).unwrap_or_default()
    };
    let header = [
        "",
        "price",
        "in pool",
        "borrowed",
        "supplied",
        "hedged",
        "drift",
        "volatility",
        "liquidates at",
    ];
    let mut table = Table::new(header).left([0]);
    for (side, token) in snapshot.tokens.iter().enumerate() {
        let volatility = snapshot.calibration.map(|it| if side == 0 { it.vol_a } else { it.vol_b });

        let hedge = [
            if token.in_pool == Some(0.0) {
                "-".to_owned()
            } else {
                cell(token.hedge_ratio, percent)
            },
            cell(token.drift, signed_points),
            cell(volatility, percent),
        ];
        let amounts = [
            cell(token.price_usd, usd),
            cell(token.in_pool, amount),
            cell(token.borrowed, amount),
            cell(token.supplied, some),
        ];
        let asset = assets.iter().copied().find(|asset| asset.coin.coin_type == token.coin_type);
        let hedge = hedge.map(|text| if token.stable { String::new() } else { text });
        table.row(
            [token.symbol.clone()].into_iter().chain(amounts).chain(hedge).chain([fatal(asset)]),
        );
    }
    let outside = |asset: &&AccountAsset| {
        snapshot.tokens.iter().all(|token| token.coin_type != asset.coin.coin_type)
    };
    for asset in
        assets.iter().copied().filter(outside).filter(|asset| asset.supplied + asset.borrowed > 0.0)
    {
        let amounts = [
            asset.coin.symbol.clone(),
            cell(asset.price_usd, usd),
            String::new(),
            some(asset.borrowed),
            some(asset.supplied),
        ];
        table.row(
            amounts.into_iter().chain([const { String::new() }; 3]).chain([fatal(Some(asset))]),
        );
    }
    if snapshot.tokens.is_empty() && assets.is_empty() {
        Vec::new()
    } else {
        vec![table.to_string()]
    }
}
