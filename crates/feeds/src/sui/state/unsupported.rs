//! Listing what a wallet has at a venue or lender that hedgewatch knows of and does not read.
//!
//! Otherwise its owner would be told "unhedged" or "no position", and believe it.

use serde_json::Value;
use sui_sdk_types::StructTag;

use super::{Balance, View};
use crate::{
    reading::NotWatched,
    sui::{Id, Int, Key, Kind, coin_arguments, text},
};

/// A stranger can put any coin in a type's arguments. Real types are under 300 characters.
const MAX_TYPE_CHARS: usize = 400;

/// How the user can have something watched all the same.
pub(crate) const DECLARE_HOLDING: &str =
    "declare its amounts in a `[position.holding]` table of the configuration";
pub(crate) const DECLARE_LOAN: &str =
    "declare its collateral and debts in a `[position.loan]` table of the configuration";

/// One kind of object or coin.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Unsupported {
    /// The venue or lender.
    pub(crate) name: &'static str,
    /// What it calls the thing.
    pub(crate) noun: &'static str,
    pub(crate) kind: Kind,
    pub(crate) contents: Contents,
    pub(crate) remedy: &'static str,
}

/// Where to see whether there is anything in it. Strings are JSON pointers.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Contents {
    /// It is a coin, and has a balance.
    Coin,
    /// In these fields of the object.
    Fields(&'static [&'static str]),
    /// In these fields of another object, whose id it has at `id`.
    Object { id: &'static str, fields: &'static [&'static str] },
    /// In these fields of a table's entry, whose key it has at `key`.
    Entry { table: Id, key: &'static str, fields: &'static [&'static str] },
}

impl Unsupported {
    /// What discovery must look for.
    pub(crate) const fn kinds<const N: usize>(objects: &[Self; N]) -> [Kind; N] {
        let mut kinds = [objects[0].kind; N];
        let mut index = 0;
        while index < N {
            kinds[index] = objects[index].kind;
            index += 1;
        }
        kinds
    }

    /// An entry for each of the wallet's objects or coins of this kind, but for those that are
    /// known to be empty.
    pub(crate) fn find(&self, view: &View<'_>) -> Vec<NotWatched> {
        self.find_where(view, |_| true)
    }

    /// Only those whose type also passes `test`.
    pub(crate) fn find_where(
        &self,
        view: &View<'_>,
        test: impl Fn(&StructTag) -> bool,
    ) -> Vec<NotWatched> {
        let is_wanted = |tag: &StructTag| self.kind.matches(tag) && test(tag);
        if let Contents::Coin = self.contents {
            let coins = view.balances().filter(|(coin, _)| is_wanted(coin));
            let held = coins.filter(|(coin, balance)| view.may_hold(coin, balance));
            return held.map(|(coin, _)| self.entry(view, coin, &type_text(coin))).collect();
        }
        let objects = view.inventory.owned.iter().filter(|object| is_wanted(&object.tag));
        let held = objects.filter(|object| {
            let is_empty = self.is_empty(view, object.id);
            if let Some(is_empty) = is_empty {
                view.mark(object.id, Int::new(is_empty.into()));
            }
            is_empty != Some(true)
        });
        held.map(|object| self.entry(view, &object.tag, &object.id.to_string())).collect()
    }

    /// `None` if that cannot be read.
    fn is_empty(&self, view: &View<'_>, id: Id) -> Option<bool> {
        let object = view.own_object(id).ok()?.json();
        let id_at = |pointer| object.pointer(pointer)?.as_str()?.parse::<Id>().ok();
        let fetch = |id| Some(view.fetched(id).ok()??.json());
        let (holder, fields) = match self.contents {
            Contents::Coin => return None,
            Contents::Fields(fields) => (object, fields),
            Contents::Object { id, fields } => (fetch(id_at(id)?)?, fields),
            Contents::Entry { table, key, fields } => {
                (fetch(Key::Object(id_at(key)?).under(table))?.get("value")?, fields)
            }
        };
        fields.iter().try_fold(true, |all, field| Some(all && is_nothing(holder.pointer(field)?)))
    }

    fn entry(&self, view: &View<'_>, tag: &StructTag, identity: &str) -> NotWatched {
        let Self { name, noun, remedy, .. } = self;
        let pair = coin_arguments(tag).or_else(|| coin_arguments(tag).map(|[a, b, _]| [a, b]));
        let pair = pair.map(|pair| pair.map(|coin| view.coin(&coin).symbol).join("/") + " ");
        NotWatched::new(
            format!("{name} {}{noun} {identity}", pair.unwrap_or_default()),
            format!("hedgewatch does not read {name}; {remedy}"),
        )
        .at_unread_venue(name)
    }
}

impl View<'_> {
    /// Only a balance that is known to be zero is nothing.
    pub(crate) fn may_hold(&self, coin: &StructTag, balance: &Balance) -> bool {
        !self.loose(coin, balance).is_ok_and(Int::is_zero)
    }
}

/// A coin's type, to name it by.
pub(crate) fn type_text(coin: &StructTag) -> String {
    text::clean(&coin.to_string(), MAX_TYPE_CHARS)
}

/// Zero, an absent option, or a list of no more than those.
fn is_nothing(value: &Value) -> bool {
    match value {
        Value::Array(items) => items.iter().all(is_nothing),
        _ => value.is_null() || value == "0",
    }
}
