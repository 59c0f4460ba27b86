//! Following a coin balance without a call for each wallet.
//!
//! Only the node's index knows a balance for certain, and it answers for one wallet at a time.
//! The objects behind the balance can join the common batch, though. While they add up to the
//! amount last listed, that amount stands; when they do not, the index is asked again.

use serde::Deserialize;
use sui_sdk_types::StructTag;

use super::{Balance, View, inventory::COIN};
use crate::{
    reading::Unread,
    sui::{Checked, Id, Int, Key, Kind, Layout},
};

/// Past this, one call to the index is cheaper than reading the objects.
const MAX_FOLLOWED: usize = 100;

#[derive(Deserialize)]
struct CoinObject {
    balance: Int,
}

impl Layout for CoinObject {
    const KIND: Kind = COIN;
}

#[derive(Deserialize)]
struct AddressBalance {
    value: Int,
}

impl<'a> View<'a> {
    /// Every coin type that the wallet was last seen to hold.
    pub(crate) fn balances(&self) -> impl Iterator<Item = (&'a StructTag, &'a Balance)> + use<'a> {
        self.inventory.balances.iter()
    }

    /// One of those balances as it is now, in the coin's smallest unit.
    pub(crate) fn loose(&self, coin: &StructTag, balance: &Balance) -> Result<Int, Unread> {
        let listed = Int::from(balance.amount);
        let field = Key::address_balance(self.wallet, coin);
        if self.followed(field, balance) != Ok(listed) {
            self.balances_listed.clone().unwrap_or_else(|| {
                self.trace.borrow_mut().lacks_balances = true;
                Err(Unread::new("the wallet's balances have not been listed"))
            })?;
        }
        self.mark(field, listed);
        Ok(listed)
    }

    fn followed(&self, field: Id, balance: &Balance) -> Result<Int, Unread> {
        let outside = self.optional_field::<AddressBalance>("an address balance", field);
        let mut parts = vec![outside.map(|held| held.map_or(Int::ZERO, |held| held.value))];
        parts.extend(balance.objects.iter().take(MAX_FOLLOWED).map(
            |&id| match self.fetched(id)? {
                Some(coin) if !coin.has_left(self.wallet) => {
                    Ok(coin.decode::<CoinObject>()?.balance)
                }
                _ => Ok(Int::ZERO),
            },
        ));
        parts.into_iter().map(|part| part.map(Checked::from)).sum::<Result<Checked, _>>()?.get()
    }
}
