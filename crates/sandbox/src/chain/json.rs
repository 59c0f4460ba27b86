//! Reading and writing Move values in the node's JSON rendering, by JSON pointer.

use std::fmt::Display;

use serde_json::{Map, Value, json};
use sui_sdk_types::Address;

use super::names;
use crate::{Error, Result};

fn read<'a, T>(json: &'a Value, path: &str, as_t: impl Fn(&'a Value) -> Option<T>) -> Result<T> {
    json.pointer(path).and_then(as_t).ok_or_else(|| Error::Layout(path.to_owned()))
}

pub(crate) fn get<'a>(json: &'a Value, path: &str) -> Result<&'a Value> {
    read(json, path, Some)
}

pub(crate) fn text<'a>(json: &'a Value, path: &str) -> Result<&'a str> {
    read(json, path, Value::as_str)
}

pub(crate) fn list<'a>(json: &'a Value, path: &str) -> Result<&'a Vec<Value>> {
    read(json, path, Value::as_array)
}

pub(crate) fn map<'a>(json: &'a Value, path: &str) -> Result<&'a Map<String, Value>> {
    read(json, path, Value::as_object)
}

pub(crate) fn address(json: &Value, path: &str) -> Result<Address> {
    names::address(text(json, path)?)
}

/// A `u8`, which is rendered as a number.
pub(crate) fn byte(json: &Value, path: &str) -> Result<u8> {
    read(json, path, |value| u8::try_from(value.as_u64()?).ok())
}

/// A `u64` or wider, which is rendered as a string.
pub(crate) fn integer(json: &Value, path: &str) -> Result<u128> {
    read(json, path, |value| value.as_str()?.parse().ok())
}

pub(crate) fn set(json: &mut Value, path: &str, value: impl Into<Value>) -> Result<()> {
    *json.pointer_mut(path).ok_or_else(|| Error::Layout(path.to_owned()))? = value.into();
    Ok(())
}

pub(crate) fn set_integer(json: &mut Value, path: &str, value: u128) -> Result<()> {
    set(json, path, value.to_string())
}

/// A vector of `u64` or wider.
pub(crate) fn integers<T: Display>(values: impl IntoIterator<Item = T>) -> Value {
    values.into_iter().map(|value| value.to_string()).collect()
}

pub(crate) fn table(id: Address, size: u64) -> Value {
    json!({"id": id, "size": size.to_string()})
}

/// The fields of two structs as one.
pub(crate) fn merged(mut first: Value, second: Value) -> Value {
    if let (Value::Object(first), Value::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}
