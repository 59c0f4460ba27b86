//! Prices from services and from files, through the public interface.

#![cfg(test)]

mod archives;
mod bad_files;
mod canned;
mod dialects;
mod formats;
mod known;
#[path = "../../../../tests/support/outside.rs"]
mod outside;
mod random;
mod refusals;
mod services;
mod support;
mod text;
mod times;
