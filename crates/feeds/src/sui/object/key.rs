//! The ids of dynamic fields, worked out without asking a node.

use serde::Serialize;
use sui_sdk_types::{StructTag, TypeTag};

use super::Kind;
use crate::sui::Id;

const ASCII_STRING: Kind = Kind::new("0x1", "ascii", "String");
const UTF8_STRING: Kind = Kind::new("0x1", "string", "String");
const OBJECT_ID: Kind = Kind::new("0x2", "object", "ID");
const BALANCE: Kind = Kind::new("0x2", "balance", "Balance");
const ACCUMULATOR_KEY: Kind = Kind::new("0x2", "accumulator", "Key");
const ACCUMULATOR_ROOT: Id = Id::from_static("0xacc");

/// The name of a dynamic field, or the key of a table's entry.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Key<'a> {
    U8(u8),
    U64(u64),
    Address(Id),
    Object(Id),
    Ascii(&'a str),
    Utf8(&'a str),
    /// A struct without fields, which Move stores as one `false`.
    Marker(Kind),
}

impl Key<'_> {
    /// The id of the field with this key under `parent`.
    pub(crate) fn under(self, parent: Id) -> Id {
        match self {
            Self::U8(key) => child(parent, &TypeTag::U8, &key),
            Self::U64(key) => child(parent, &TypeTag::U64, &key),
            Self::Address(key) => child(parent, &TypeTag::Address, &key),
            Self::Object(key) => child(parent, &OBJECT_ID.with(vec![]).into(), &key),
            Self::Ascii(key) => child(parent, &ASCII_STRING.with(vec![]).into(), &key),
            Self::Utf8(key) => child(parent, &UTF8_STRING.with(vec![]).into(), &key),
            Self::Marker(kind) => child(parent, &kind.with(vec![]).into(), &false),
        }
    }

    /// The id of the field that holds what `owner` has of `coin` outside any `Coin` object.
    pub(crate) fn address_balance(owner: Id, coin: &StructTag) -> Id {
        let balance = BALANCE.with(vec![coin.clone().into()]);
        child(ACCUMULATOR_ROOT, &ACCUMULATOR_KEY.with(vec![balance.into()]).into(), &owner)
    }
}

fn child(parent: Id, key_type: &TypeTag, key: &impl Serialize) -> Id {
    let bytes = bcs::to_bytes(key).unwrap_or_else(|_| unreachable!("every key is a short scalar"));
    parent.derive_dynamic_child_id(key_type, &bytes)
}
