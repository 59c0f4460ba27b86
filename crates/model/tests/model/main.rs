//! The model through its public interface.

#![cfg(test)]

mod backtest;
mod closed_form;
mod converged;
mod first_passage;
mod inputs;
#[path = "../../../../tests/support/outside.rs"]
mod outside;
mod range;
mod recommendation;
mod simulation;
mod support;
