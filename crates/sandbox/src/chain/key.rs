use serde_json::{Value, json};
use sui_sdk_types::{Address, TypeTag};

use super::names;
use crate::{Error, Result};

/// The name of a dynamic field, such as the key of a table's entry.
#[derive(Clone, Debug)]
pub struct Key {
    pub(crate) tag: TypeTag,
    pub(crate) bcs: Vec<u8>,
    pub(crate) json: Value,
}

impl Key {
    /// A key of any type, from its BCS bytes and its JSON rendering.
    pub fn new(move_type: &str, bcs: Vec<u8>, json: Value) -> Result<Self> {
        Ok(Self { tag: names::type_tag(move_type)?, bcs, json })
    }

    /// A `u8`.
    pub fn u8(value: u8) -> Self {
        Self { tag: TypeTag::U8, bcs: vec![value], json: value.into() }
    }

    /// A `u64`.
    pub fn u64(value: u64) -> Self {
        Self { tag: TypeTag::U64, bcs: value.to_le_bytes().into(), json: value.to_string().into() }
    }

    /// An `address`.
    pub fn address(address: &str) -> Result<Self> {
        names::address(address).map(Self::of_address)
    }

    /// A `0x1::ascii::String`.
    pub fn ascii(text: &str) -> Result<Self> {
        Self::text("0x1::ascii::String", text)
    }

    /// A `0x1::string::String`.
    pub fn string(text: &str) -> Result<Self> {
        Self::text("0x1::string::String", text)
    }

    /// A struct that is declared with no fields, to which the compiler gives a dummy one.
    pub fn marker(move_type: &str) -> Result<Self> {
        Self::new(move_type, vec![0], json!({"dummy_field": false}))
    }

    fn text(move_type: &str, text: &str) -> Result<Self> {
        let bcs = bcs::to_bytes(text).map_err(|_| Error::Invalid("the key is too long"))?;
        Self::new(move_type, bcs, text.into())
    }

    pub(crate) fn of_address(address: Address) -> Self {
        Self { tag: TypeTag::Address, bcs: address.into(), json: json!(address) }
    }

    pub(crate) fn id_under(&self, parent: Address) -> Address {
        parent.derive_dynamic_child_id(&self.tag, &self.bcs)
    }
}

/// The object id of the dynamic field `key` of `parent`, whether or not it exists.
pub fn field_id(parent: &str, key: &Key) -> Result<String> {
    Ok(key.id_under(names::address(parent)?).to_string())
}
