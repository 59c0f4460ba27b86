//! The watching commands, through the real binary, against the sandbox.
//!
//! These tests mostly wait, so they finish sooner with more threads than cores:
//! `cargo test --test watching -- --test-threads 12`.

#![cfg(test)]

mod harness;
#[path = "../support/outside.rs"]
mod outside;

mod channels;
mod completions;
mod connections;
mod database_faults;
mod declared;
mod demo;
mod fifteen_points;
mod history;
mod lifecycle;
mod monitoring;
mod node_faults;
mod other_alerts;
mod page;
mod page_data;
mod page_ranges;
mod price_faults;
mod ranges;
mod recordings;
mod refusals;
mod reports;
mod restarts;
mod routes;
mod setup;
mod sharing;
mod status;
mod targets;
mod upgrade;
mod venues;
mod wallets;
