//! The chain reader against the sandbox's node, over gRPC on loopback.
#![cfg(test)]

mod accounts;
mod cetus;
mod discovery;
mod flowx;
mod holdings;
mod isolation;
mod nodes;
#[path = "../../../../tests/support/outside.rs"]
mod outside;
mod rig;
mod scale;
mod unsupported;
