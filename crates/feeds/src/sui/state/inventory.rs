//! What discovery last found in a wallet.

use std::collections::BTreeMap;

use sui_sdk_types::{StructTag, TypeTag};

use crate::sui::{Id, Kind};

pub(super) const COIN: Kind = Kind::new("0x2", "coin", "Coin");

#[derive(Debug, Default)]
pub(crate) struct Inventory {
    pub(super) owned: Vec<Owned>,
    pub(super) balances: BTreeMap<StructTag, Balance>,
}

/// An object that the wallet owns.
#[derive(Debug)]
pub(crate) struct Owned {
    pub(crate) id: Id,
    pub(crate) tag: StructTag,
}

/// What the wallet has of one coin.
#[derive(Debug, Default)]
pub(crate) struct Balance {
    pub(super) amount: u64,
    /// The `Coin` objects that discovery happened to see.
    pub(super) objects: Vec<Id>,
}

impl Inventory {
    /// Keeps the objects of these `kinds`, and the ids of coins.
    pub(crate) fn new(
        balances: BTreeMap<StructTag, u64>,
        mut owned: Vec<Owned>,
        kinds: &[Kind],
    ) -> Self {
        let mut inventory = Self::default();
        inventory.set_balances(balances);
        // Pages can overlap while the wallet changes, and nothing may count twice.
        owned.sort_by_key(|object| object.id);
        owned.dedup_by_key(|object| object.id);
        for object in owned {
            if kinds.iter().any(|kind| kind.matches(&object.tag)) {
                inventory.owned.push(object);
            } else if COIN.matches(&object.tag)
                && let Some(balance) =
                    object.coin().and_then(|coin| inventory.balances.get_mut(coin))
            {
                balance.objects.push(object.id);
            }
        }
        inventory
    }

    /// A coin that has gone stays at zero until the next discovery, so that its going is seen.
    pub(crate) fn set_balances(&mut self, amounts: BTreeMap<StructTag, u64>) {
        for balance in self.balances.values_mut() {
            balance.amount = 0;
        }
        for (coin, amount) in amounts {
            self.balances.entry(coin).or_default().amount = amount;
        }
    }

    pub(crate) fn owned_ids(&self) -> impl Iterator<Item = Id> {
        self.owned.iter().map(|object| object.id)
    }
}

impl Owned {
    /// Its only type argument, if that is a struct, as every coin is.
    pub(crate) fn coin(&self) -> Option<&StructTag> {
        match self.tag.type_params() {
            [TypeTag::Struct(coin)] => Some(coin),
            _ => None,
        }
    }
}
