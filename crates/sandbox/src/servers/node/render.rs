//! Between the store and the protobuf messages.

use prost_types::{FieldMask, ListValue, Struct, value::Kind};
use serde_json::Value;
use sui_rpc::{
    field::{FieldMaskTree, FieldMaskUtil, MessageFields},
    proto::sui::rpc::v2::{self as proto, owner::OwnerKind},
};
use sui_sdk_types::{Address, StructTag, hash::Hasher};
use tonic::Status;

use super::{Faults, NodeFault};
use crate::chain::{Holder, Object, names};

pub(super) fn invalid(field: &str) -> Status {
    Status::invalid_argument(format!("invalid or missing {field}"))
}

pub(super) fn address(text: Option<&str>, field: &str) -> Result<Address, Status> {
    text.and_then(|text| text.parse().ok()).ok_or_else(|| invalid(field))
}

/// In canonical form.
pub(super) fn struct_type(text: Option<&str>, field: &str) -> Result<String, Status> {
    let tag: StructTag = text.and_then(|text| text.parse().ok()).ok_or_else(|| invalid(field))?;
    Ok(names::spell(&tag.into()))
}

pub(super) fn mask<M: MessageFields>(
    given: Option<FieldMask>,
    default: &str,
) -> Result<FieldMaskTree, Status> {
    let mask = given.unwrap_or_else(|| FieldMask::from_str(default));
    mask.validate::<M>().map_err(|path| invalid(&format!("read_mask path: {path}")))?;
    Ok(mask.into())
}

pub(super) fn object(
    id: Address,
    object: &Object,
    mask: &FieldMaskTree,
    faults: &Faults,
) -> proto::Object {
    let id = id.to_string();
    let digest = |of: &str| Hasher::digest(format!("{of} {id} {}", object.version)).to_base58();
    let has_json = mask.contains("json") && !faults.has(&NodeFault::NoJson(id.clone()));
    let mut message = proto::Object::default();
    message.version = mask.contains("version").then_some(object.version);
    message.digest = mask.contains("digest").then(|| digest("object"));
    message.owner = mask.contains("owner").then(|| owner(object.holder));
    message.object_type = mask.contains("object_type").then(|| object.move_type.clone());
    message.has_public_transfer =
        mask.contains("has_public_transfer").then_some(object.field.is_none());
    message.previous_transaction =
        mask.contains("previous_transaction").then(|| digest("transaction"));
    message.storage_rebate = mask.contains("storage_rebate").then_some(0);
    message.json = has_json.then(|| Box::new(value(&object.json)));
    message.balance = object.as_coin().map(|(_, units)| units).filter(|_| mask.contains("balance"));
    message.object_id = mask.contains("object_id").then_some(id);
    message
}

fn owner(holder: Holder) -> proto::Owner {
    let owner = proto::Owner::default();
    match holder {
        Holder::Address(address) => owner.with_kind(OwnerKind::Address).with_address(address),
        Holder::Object(id) => owner.with_kind(OwnerKind::Object).with_address(id),
        Holder::Shared => owner.with_kind(OwnerKind::Shared).with_version(1),
        Holder::Immutable => owner.with_kind(OwnerKind::Immutable),
    }
}

fn value(json: &Value) -> prost_types::Value {
    let kind = match json {
        Value::Null => Kind::NullValue(0),
        Value::Bool(flag) => Kind::BoolValue(*flag),
        Value::Number(number) => number.as_f64().map_or(Kind::NullValue(0), Kind::NumberValue),
        Value::String(text) => Kind::StringValue(text.clone()),
        Value::Array(items) => {
            Kind::ListValue(ListValue { values: items.iter().map(value).collect() })
        }
        Value::Object(fields) => Kind::StructValue(Struct {
            fields: fields.iter().map(|(name, field)| (name.clone(), value(field))).collect(),
        }),
    };
    prost_types::Value { kind: Some(kind) }
}
