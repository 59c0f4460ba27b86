//! The table of a position's tokens, then its account's other assets.

use super::{frame::Frame, summary::shown};
use crate::{
    AccountAsset, PriceSource, Snapshot, Token,
    wording::{amount, usd},
};

/// A cell that does not apply is empty.
#[derive(Default)]
pub(super) struct Row {
    pub(super) symbol: String,
    pub(super) coin_type: String,
    pub(super) price: String,
    /// Where the price is from, and its age.
    pub(super) source: String,
    pub(super) in_pool: String,
    pub(super) borrowed: String,
    pub(super) supplied: String,
    pub(super) liquidates_at: String,
}

pub(super) fn rows(snapshot: &Snapshot, frame: &Frame) -> Vec<Row> {
    let assets = || snapshot.account.iter().flat_map(|account| account.assets.iter().flatten());
    let fatal = |asset: &AccountAsset| asset.liquidation_price_usd.map(usd).unwrap_or_default();
    let of_pair = snapshot.tokens.iter().map(|token| Row {
        symbol: token.symbol.clone(),
        coin_type: token.coin_type.to_string(),
        price: shown(token.price_usd, usd),
        source: source(token, frame).unwrap_or_default(),
        in_pool: shown(token.in_pool, amount),
        borrowed: shown(token.borrowed, if_any),
        supplied: shown(token.supplied, if_any),
        liquidates_at: assets()
            .find(|asset| asset.coin.coin_type == token.coin_type)
            .map(fatal)
            .unwrap_or_default(),
    });
    let is_other = |asset: &&AccountAsset| {
        asset.supplied + asset.borrowed > 0.0
            && snapshot.tokens.iter().all(|token| token.coin_type != asset.coin.coin_type)
    };
    let others = assets().filter(is_other).map(|asset| Row {
        symbol: asset.coin.symbol.clone(),
        coin_type: asset.coin.coin_type.to_string(),
        price: shown(asset.price_usd, usd),
        borrowed: if_any(asset.borrowed),
        supplied: if_any(asset.supplied),
        liquidates_at: fatal(asset),
        ..Row::default()
    });
    of_pair.chain(others).collect()
}

fn source(token: &Token, frame: &Frame) -> Option<String> {
    let source = match token.price_source? {
        PriceSource::Market => "market",
        PriceSource::Oracle => "oracle",
    };
    Some(format!("{source}, {}", frame.ago(&token.price_at?)))
}

fn if_any(tokens: f64) -> String {
    if tokens == 0.0 { String::new() } else { amount(tokens) }
}
