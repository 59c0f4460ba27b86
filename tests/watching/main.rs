//! The watching commands, through the real binary, against the sandbox.
//!
//! These tests mostly wait, so they finish sooner with more threads than cores:
//! `cargo test --test watching -- --test-threads 12`.

#![cfg(test)]

mod harness;
#[path = "../support/outside.rs"]
mod outside;

mod channels;
mod demo;
mod fifteen_points;
