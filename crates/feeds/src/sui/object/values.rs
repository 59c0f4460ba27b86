//! How the node renders the standard library's types.

use base64::{Engine, prelude::BASE64_STANDARD};
use serde::{Deserialize, Deserializer, de::DeserializeOwned};
use serde_json::Value;
use sui_sdk_types::StructTag;

use super::{Int, Kind, Layout, from_json};
use crate::{CoinType, reading::Unread, sui::Id};

/// A dynamic field, or an entry of a table.
#[derive(Debug, Deserialize)]
pub(crate) struct Field<T> {
    pub(crate) value: T,
}

impl<T: DeserializeOwned + Send + Sync + 'static> Layout for Field<T> {
    const KIND: Kind = Kind::new("0x2", "dynamic_field", "Field");
}

/// A table. Its entries are dynamic fields under `id`.
#[derive(Debug, Clone, Copy, Deserialize)]
pub(crate) struct Table {
    pub(crate) id: Id,
}

/// How much there is of a coin.
#[derive(Debug, Deserialize)]
pub(crate) struct Supply {
    pub(crate) value: Int,
}

/// Some of an object's fields, which may be unreadable without spoiling the rest.
#[derive(Debug)]
pub(crate) struct Part<T>(Result<T, Unread>);

impl<T> Part<T> {
    pub(crate) fn get(&self) -> Result<&T, Unread> {
        self.0.as_ref().map_err(Unread::clone)
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Part<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Value::deserialize(deserializer).map(|json| Self(from_json(&json)))
    }
}

/// A `vector<u8>`, which comes as base64.
#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Bytes(pub(crate) Vec<u8>);

impl TryFrom<String> for Bytes {
    type Error = base64::DecodeError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        BASE64_STANDARD.decode(text).map(Self)
    }
}

/// A coin's `TypeName`, rendered as its string or as the struct around it.
#[derive(Debug, Deserialize)]
#[serde(untagged, expecting = "expected a coin type")]
pub(crate) enum TypeName {
    Plain(CoinType),
    Wrapped { name: CoinType },
}

impl TypeName {
    pub(crate) fn coin_type(&self) -> &CoinType {
        let (Self::Plain(name) | Self::Wrapped { name }) = self;
        name
    }
}

/// A type as Move's `type_name` spells it, with no `0x` and no spaces.
pub(crate) fn move_name(full_type: &str) -> String {
    let bare = full_type.replace(' ', "").replace("<0x", "<").replace(",0x", ",");
    bare.strip_prefix("0x").unwrap_or(&bare).to_owned()
}

/// The type's arguments, if they are `N` coins.
pub(crate) fn coin_arguments<const N: usize>(tag: &StructTag) -> Option<[CoinType; N]> {
    let coins = tag.type_params().iter().map(|argument| argument.to_string().parse().ok());
    coins.collect::<Option<Vec<_>>>()?.try_into().ok()
}
