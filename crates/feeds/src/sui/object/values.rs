//! How the node renders the standard library's types.

use base64::{Engine, prelude::BASE64_STANDARD};
use serde::{Deserialize, de::DeserializeOwned};

use super::{Kind, Layout};
use crate::{CoinType, sui::Id};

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
