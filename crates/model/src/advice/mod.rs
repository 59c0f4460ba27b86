//! How safe a loan is, and the steps that bring a position back within its limits.

mod loan;
mod plan;
mod safety;
mod situation;
mod step;
#[cfg(test)]
mod tests;

pub use loan::{Line, Loan, Outlook};
pub use situation::{Hedge, Leg, Limits, Resizing, Situation};
pub use step::{Action, Blocker, Step};
