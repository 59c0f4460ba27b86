//! The sandbox, seen through real clients.
#![cfg(test)]

mod aftermath;
mod cetus;
mod client;
mod flowx;
mod navi;
mod node;
mod node_faults;
#[path = "../../../../tests/support/outside.rs"]
mod outside;
mod prices;
mod receiver;
mod recordings;
mod unread_venues;
