//! A declared loan, with interest to date.

use hedgewatch_feeds::{
    Coin,
    reading::{Asset, Ledger, Limit, Room},
};
use jiff::Timestamp;

use super::{DeclaredCoin, MAX_AMOUNT};
use crate::clock::years;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct DeclaredLoan {
    pub(crate) lender: String,
    pub(crate) at: Timestamp,
    pub(crate) liquidation_ltv: f64,
    pub(crate) balances: Vec<DeclaredBalance>,
    /// Nothing was declared. It is empty, and is there so that advice has a lender.
    pub(crate) assumed: bool,
}

/// One coin of the collateral, or of the debt.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct DeclaredBalance {
    pub(crate) coin: DeclaredCoin,
    pub(crate) is_debt: bool,
    pub(crate) amount: f64,
    pub(crate) rate: f64,
}

impl DeclaredLoan {
    /// The lender is taken to lend and accept its own coins and the `pooled` ones without limit.
    pub(crate) fn ledger<'a>(
        &self,
        now: Timestamp,
        identify: impl Fn(&DeclaredCoin) -> Coin,
        pooled: impl Iterator<Item = &'a Coin>,
    ) -> Ledger {
        let elapsed = years(now.duration_since(self.at)).max(0.0);
        let mut assets = Vec::new();
        for balance in &self.balances {
            let asset = self.asset(&mut assets, &identify(&balance.coin));
            // Lenders compound by the second or by the block.
            let tokens = balance.amount * (balance.rate * elapsed).exp();
            if balance.is_debt {
                (asset.borrowed, asset.borrow_rate) = (asset.borrowed + tokens, balance.rate);
            } else {
                (asset.supplied, asset.supply_rate) = (asset.supplied + tokens, balance.rate);
            }
        }
        for coin in pooled {
            self.asset(&mut assets, coin);
        }
        Ledger::new(assets)
    }

    fn asset<'a>(&self, assets: &'a mut Vec<Asset>, coin: &Coin) -> &'a mut Asset {
        let known = assets.iter().position(|asset| asset.coin.coin_type == coin.coin_type);
        let index = known.unwrap_or(assets.len());
        if known.is_none() {
            let mut asset = Asset::new(coin.clone());
            (asset.max_ltv, asset.liquidation_threshold) =
                (self.liquidation_ltv, self.liquidation_ltv);
            asset.borrow_room = Room::new(MAX_AMOUNT, Limit::Liquidity);
            asset.supply_room = Room::new(MAX_AMOUNT, Limit::SupplyCap);
            assets.push(asset);
        }
        &mut assets[index]
    }
}
