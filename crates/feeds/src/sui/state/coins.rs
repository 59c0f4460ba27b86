//! Coins' symbols and decimals: built in where we know the coin, else from its metadata.

use super::View;
use crate::{
    Coin, CoinType,
    prices::known_coin,
    reading::Unread,
    sui::{Int, text},
};

const MAX_SYMBOL_CHARS: usize = 24;

/// What a coin's metadata says, if it has any.
#[derive(Debug, Clone, Default)]
pub(crate) struct CoinInfo {
    symbol: Option<String>,
    decimals: Option<u8>,
}

impl CoinInfo {
    pub(crate) fn new(symbol: Option<&str>, decimals: Option<u8>) -> Self {
        let symbol = symbol.map(|symbol| text::clean(symbol, MAX_SYMBOL_CHARS));
        Self { symbol: symbol.filter(|symbol| !symbol.is_empty()), decimals }
    }

    /// Metadata that was found is kept for good, so that a position keeps its name.
    pub(crate) fn is_found(&self) -> bool {
        self.decimals.is_some()
    }
}

impl View<'_> {
    pub(crate) fn coin(&self, coin_type: &CoinType) -> Coin {
        let symbol = self.info(coin_type).symbol.unwrap_or_else(|| {
            let path = coin_type.as_str().split('<').next().unwrap_or_default();
            text::clean(path.rsplit("::").next().unwrap_or(path), MAX_SYMBOL_CHARS)
        });
        Coin::new(&symbol, coin_type.clone())
    }

    /// The symbol in the coin's metadata, if that has been read.
    pub(crate) fn stated_symbol(&self, coin_type: &CoinType) -> Option<String> {
        self.info(coin_type).symbol
    }

    pub(crate) fn decimals(&self, coin_type: &CoinType) -> Option<u8> {
        self.info(coin_type).decimals
    }

    /// The decimals of each coin, or which is unknown. All are asked for in one round.
    pub(crate) fn pair_decimals(&self, pair: [&CoinType; 2]) -> Result<[u8; 2], Unread> {
        let [a, b] = pair.map(|coin| self.known_decimals(coin));
        Ok([a?, b?])
    }

    pub(crate) fn known_decimals(&self, coin_type: &CoinType) -> Result<u8, Unread> {
        self.decimals(coin_type)
            .ok_or_else(|| Unread::new(format!("the decimals of {coin_type} are unknown")))
    }

    /// An amount in whole tokens. Nothing is nothing at any scale, so it needs no metadata.
    pub(crate) fn tokens(&self, coin_type: &CoinType, units: Int) -> Result<f64, Unread> {
        match self.known_decimals(coin_type) {
            Err(_) if units.is_zero() => Ok(0.0),
            decimals => Ok(units.scaled(decimals?)),
        }
    }

    fn info(&self, coin_type: &CoinType) -> CoinInfo {
        if let Some(known) = known_coin(coin_type) {
            return CoinInfo {
                symbol: Some(known.symbol.to_owned()),
                decimals: Some(known.decimals),
            };
        }
        self.trace.borrow_mut().coins.push(coin_type.clone());
        self.memory.coins.get(coin_type).map(|(info, _)| info.clone()).unwrap_or_default()
    }
}
