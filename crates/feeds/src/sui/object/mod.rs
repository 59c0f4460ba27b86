//! Move objects, decoded by field name from the node's `json` rendering.

mod int;
mod key;
mod values;

use std::{any::Any, sync::OnceLock};

use prost_types::value::Kind as Proto;
use serde::de::DeserializeOwned;
use serde_json::Value;
use sui_rpc::proto::sui::rpc::v2::{self as rpc, owner::OwnerKind};
use sui_sdk_types::{Identifier, StructTag, TypeTag};

pub(crate) use self::{
    int::{Checked, Int},
    key::Key,
    values::{Bytes, Field, Part, Supply, Table, TypeName, coin_arguments, move_name},
};
use super::{Id, text};
use crate::reading::Unread;

const MAX_REASON_CHARS: usize = 200;

/// A Move struct, whatever its type arguments.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Kind {
    package: Id,
    module: &'static str,
    name: &'static str,
}

impl Kind {
    /// `package` is the version that introduced the struct; upgrades do not change it.
    pub(crate) const fn new(
        package: &'static str,
        module: &'static str,
        name: &'static str,
    ) -> Self {
        Self { package: Id::from_static(package), module, name }
    }

    pub(crate) fn matches(&self, tag: &StructTag) -> bool {
        *tag.address() == self.package && tag.module() == self.module && tag.name() == self.name
    }

    pub(crate) fn with(&self, arguments: Vec<TypeTag>) -> StructTag {
        let [module, name] = [self.module, self.name].map(Identifier::from_static);
        StructTag::new(self.package, module, name, arguments)
    }
}

/// The fields that hedgewatch needs of one Move struct. Others may come and go.
pub(crate) trait Layout: DeserializeOwned + Send + Sync + 'static {
    const KIND: Kind;
}

/// An object as a node gave it.
#[derive(Debug)]
pub(crate) struct Object {
    tag: StructTag,
    holder: Holder,
    json: Value,
    /// Lets a pool or a reserve be decoded once, however many wallets look at it.
    decoded: OnceLock<Box<dyn Any + Send + Sync>>,
}

#[derive(Debug)]
enum Holder {
    Wallet(Id),
    NoWallet,
    NotStated,
}

impl Object {
    pub(crate) fn new(tag: StructTag, json: Value) -> Self {
        Self { tag, holder: Holder::NotStated, json, decoded: OnceLock::new() }
    }

    pub(super) fn from_message(message: rpc::Object) -> Result<Self, Unread> {
        let tag = message.object_type.and_then(|name| name.parse().ok());
        let tag = tag.ok_or_else(|| Unread::new("the node gave it no valid type"))?;
        let json = message.json.ok_or_else(|| Unread::new("the node did not render it as json"))?;
        let holder = message.owner.map_or(Holder::NotStated, |owner| {
            match (owner.kind(), owner.address.and_then(|address| address.parse().ok())) {
                (OwnerKind::Address | OwnerKind::ConsensusAddress, Some(id)) => Holder::Wallet(id),
                (OwnerKind::Object | OwnerKind::Shared | OwnerKind::Immutable, _) => {
                    Holder::NoWallet
                }
                _ => Holder::NotStated,
            }
        });
        Ok(Self { holder, ..Self::new(tag, to_json(*json)) })
    }

    pub(crate) fn decode<T: Layout>(&self) -> Result<&T, Unread> {
        let wrong_type =
            || Unread::new(format!("it is a {}, not a {}", self.tag.name(), T::KIND.name));
        if !T::KIND.matches(&self.tag) {
            return Err(wrong_type());
        }
        let decoded = if let Some(decoded) = self.decoded.get() {
            decoded
        } else {
            let value = from_json::<T>(&self.json)?;
            self.decoded.get_or_init(|| Box::new(value))
        };
        decoded.downcast_ref().ok_or_else(wrong_type)
    }

    pub(super) fn tag(&self) -> &StructTag {
        &self.tag
    }

    pub(super) fn json(&self) -> &Value {
        &self.json
    }

    pub(super) fn has_left(&self, wallet: Id) -> bool {
        match self.holder {
            Holder::Wallet(holder) => holder != wallet,
            Holder::NoWallet => true,
            Holder::NotStated => false,
        }
    }
}

fn from_json<T: DeserializeOwned>(json: &Value) -> Result<T, Unread> {
    T::deserialize(json).map_err(|error| Unread(text::clean(&error.to_string(), MAX_REASON_CHARS)))
}

/// The protobuf decoder has already bounded the depth.
fn to_json(value: prost_types::Value) -> Value {
    match value.kind {
        None | Some(Proto::NullValue(_)) => Value::Null,
        Some(Proto::BoolValue(flag)) => flag.into(),
        Some(Proto::NumberValue(number)) => number.into(),
        Some(Proto::StringValue(text)) => text.into(),
        Some(Proto::ListValue(list)) => list.values.into_iter().map(to_json).collect(),
        Some(Proto::StructValue(object)) => {
            object.fields.into_iter().map(|(name, value)| (name, to_json(value))).collect()
        }
    }
}
