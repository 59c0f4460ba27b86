//! `calibrate` and `--pair`, through the real binary.

#![cfg(test)]

mod files;
mod ids;
#[path = "../support/outside.rs"]
mod outside;
mod pair;
mod recorded;
mod support;
