//! Calibration through its public interface.

#![cfg(test)]

mod estimates;
mod guards;
mod intervals;
mod support;
