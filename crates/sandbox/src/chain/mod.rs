//! Sui's objects, with no knowledge of any protocol.

pub(crate) mod json;
mod key;
pub(crate) mod names;
pub(crate) mod number;
mod store;

pub use key::{Key, field_id};
pub use names::wallet;
pub use store::Owner;
pub(crate) use store::{Holder, Object, Store};
