//! From a coin as it is written in a declaration to its identity, its symbol and its price's id.

use std::collections::BTreeMap;

use hedgewatch_feeds::{
    Coin, CoinType,
    prices::{CoinId, coin_on_sui, is_stablecoin, known_coin},
};
use toml::Spanned;

use super::file::{CoinName, Tokens};
use crate::{
    config::{ConfigError, NamedCoin, error::Source},
    declared::DeclaredCoin,
    wording,
};

/// The symbols of coins on other chains. Any other is called by its id, unless it is given one.
const SYMBOLS: &[(&str, &str)] = &[
    ("arbitrum", "ARB"),
    ("bitcoin", "BTC"),
    ("ethereum", "ETH"),
    ("jupiter-exchange-solana", "JUP"),
    ("raydium", "RAY"),
    ("solana", "SOL"),
    ("tether", "USDT"),
    ("wrapped-bitcoin", "WBTC"),
];

/// Identifies declared coins, and adds them to those that the configuration names.
pub(in crate::config) struct Directory<'a> {
    named: &'a mut BTreeMap<CoinType, NamedCoin>,
    source: Source<'a>,
    /// The ids that are not built in, each with the place where it first stands.
    pub(in crate::config) unproven_ids: BTreeMap<CoinId, String>,
}

impl<'a> Directory<'a> {
    pub(in crate::config) fn new(
        named: &'a mut BTreeMap<CoinType, NamedCoin>,
        source: Source<'a>,
    ) -> Self {
        Self { named, source, unproven_ids: BTreeMap::new() }
    }

    /// `symbol` is the one that the entry gives the coin. In an entry that is `on_sui`, an id stands
    /// for that chain's coin, so that a declared half and one that is read fit together.
    pub(super) fn identify(
        &mut self,
        tokens: &Spanned<Tokens>,
        symbol: Option<&str>,
        on_sui: bool,
    ) -> Result<DeclaredCoin, ConfigError> {
        let mut declared = match &tokens.get_ref().coin.0 {
            CoinName::Id(id) => self.by_id(id, on_sui),
            CoinName::Type(coin_type) => self.by_type(coin_type).ok_or_else(|| {
                let problem = "this coin type has no built-in price; write its CoinGecko id here, or name it under [[coin]]";
                self.source.error(&tokens.span(), problem)
            })?,
        };
        if let Some(symbol) = symbol {
            symbol.clone_into(&mut declared.coin.symbol);
        }
        let id = &declared.id;
        if coin_on_sui(id).is_none() && !self.unproven_ids.contains_key(id) {
            self.unproven_ids.insert(id.clone(), self.source.place(&tokens.span()));
        }
        let named = self.name(&declared);
        named.stable = tokens.get_ref().stable.unwrap_or(named.stable);
        Ok(declared)
    }

    /// The collateral that advice proposes where none is declared.
    pub(super) fn usdc(&mut self, on_sui: bool) -> Option<DeclaredCoin> {
        let usdc = self.by_id(&"usd-coin".parse().ok()?, on_sui);
        self.name(&usdc);
        Some(usdc)
    }

    fn name(&mut self, DeclaredCoin { coin, id, .. }: &DeclaredCoin) -> &mut NamedCoin {
        let new = || NamedCoin { id: id.clone(), stable: is_stablecoin(id) };
        self.named.entry(coin.coin_type.clone()).or_insert_with(new)
    }

    fn by_id(&self, id: &CoinId, on_sui: bool) -> DeclaredCoin {
        let elsewhere = CoinType::off_sui(id);
        let named = self.named.iter().find(|(it, named)| named.id == *id && **it != elsewhere);
        let named =
            named.map(|(coin_type, _)| Coin::new(&struct_name(coin_type), coin_type.clone()));
        let coin = coin_on_sui(id).or(named).filter(|_| on_sui);
        let coin = coin.unwrap_or_else(|| Coin::new(&symbol_of(id), elsewhere));
        DeclaredCoin { coin, id: id.clone(), exact: false }
    }

    fn by_type(&self, coin_type: &CoinType) -> Option<DeclaredCoin> {
        let known = known_coin(coin_type);
        let named = self.named.get(coin_type).map(|named| named.id.clone());
        let symbol =
            known.as_ref().map_or_else(|| struct_name(coin_type), |it| it.symbol.to_owned());
        let id = named.or(known.map(|known| known.coingecko_id))?;
        Some(DeclaredCoin { coin: Coin::new(&symbol, coin_type.clone()), id, exact: true })
    }
}

fn symbol_of(id: &CoinId) -> String {
    let listed = SYMBOLS.iter().find(|(known, _)| *known == id.as_str());
    let symbol = listed.map(|(_, symbol)| (*symbol).to_owned());
    let symbol = symbol.or_else(|| Some(coin_on_sui(id)?.symbol));
    symbol.unwrap_or_else(|| wording::name(&id.as_str().to_ascii_uppercase()))
}

fn struct_name(coin_type: &CoinType) -> String {
    wording::name(coin_type.as_str().rsplit("::").next().unwrap_or_default())
}
