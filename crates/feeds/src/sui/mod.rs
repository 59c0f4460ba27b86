//! Sui itself, with nothing of any protocol on it.
//!
//! `node` makes the calls, `object` decodes what they return, and `state` holds it for venues
//! and lenders to read through a [`View`].

#[cfg(test)]
pub(crate) mod fixture;
mod node;
mod object;
mod state;
mod text;

pub(crate) use sui_sdk_types::Address as Id;

pub use self::node::{Endpoint, EndpointError};
pub(crate) use self::{
    node::{Checks, Fault, Session, parse_chain_id},
    object::{
        Bytes, Checked, Field, Int, Key, Kind, Layout, Object, Part, Supply, Table, TypeName,
        coin_arguments, move_name,
    },
    state::{
        Contents, DECLARE_HOLDING, DECLARE_LOAN, Fetched, Inventory, Memory, Owned, Source, Trace,
        Unsupported, View, type_text,
    },
};
