//! The mark on figures that were not read from a chain.

use std::fmt;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::wording::date;

/// The parts of a position that the configuration declares, each with the time of its amounts.
///
/// It reads as "holding and loan declared on 2026-12-01".
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Declared {
    /// Of the oldest declared holding. Its amounts have followed prices since.
    pub holding_at: Option<Timestamp>,
    /// Of the loan. Interest has accrued since.
    pub loan_at: Option<Timestamp>,
}

impl Declared {
    /// What a reader must bear in mind, in two sentences.
    pub fn caveat(&self) -> String {
        format!(
            "These figures follow from the {self}. Update the configuration after any transaction."
        )
    }
}

impl fmt::Display for Declared {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match [self.holding_at, self.loan_at].map(|at| at.map(date)) {
            [Some(holding), Some(loan)] if holding == loan => {
                write!(formatter, "holding and loan declared on {loan}")
            }
            [Some(holding), Some(loan)] => {
                write!(formatter, "holding declared on {holding} and loan declared on {loan}")
            }
            [Some(holding), None] => write!(formatter, "holding declared on {holding}"),
            [None, Some(loan)] => write!(formatter, "loan declared on {loan}"),
            [None, None] => formatter.write_str("declaration"),
        }
    }
}
