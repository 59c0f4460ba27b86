//! Addresses and Move types, spelled as a node spells them.

use sui_sdk_types::{Address, TypeTag, hash::Hasher};

use crate::{Error, Result};

/// The package `0x2` in full.
pub(crate) const FRAMEWORK: &str =
    "0x0000000000000000000000000000000000000000000000000000000000000002";

/// A made-up wallet address, always the same for the same number.
pub fn wallet(number: u64) -> String {
    made_up(&format!("wallet {number}")).to_string()
}

pub(crate) fn made_up(label: &str) -> Address {
    Address::new(Hasher::digest(label).into_inner())
}

pub(crate) fn address(text: &str) -> Result<Address> {
    text.parse().map_err(|_| Error::Address(text.to_owned()))
}

/// Accepts a bare address too, as types have inside objects.
pub(crate) fn type_tag(text: &str) -> Result<TypeTag> {
    text.parse().or_else(|_| format!("0x{text}").parse()).map_err(|_| Error::Type(text.to_owned()))
}

/// Long addresses, and no space between type arguments.
pub(crate) fn spell(tag: &TypeTag) -> String {
    tag.to_string().replace(' ', "")
}

pub(crate) fn canonical(text: &str) -> Result<String> {
    type_tag(text).map(|tag| spell(&tag))
}

/// A canonical type as Move's `TypeName` holds it: without `0x`.
pub(crate) fn type_name(canonical: &str) -> String {
    let bare = canonical.strip_prefix("0x").unwrap_or(canonical);
    bare.replace("<0x", "<").replace(",0x", ",")
}

/// The `T` of a canonical `generic<T>`.
pub(crate) fn argument<'a>(canonical: &'a str, generic: &str) -> Option<&'a str> {
    canonical.strip_prefix(generic)?.strip_prefix('<')?.strip_suffix('>')
}
