//! The lenders whose accounts hedgewatch reads.

mod navi;
mod unsupported;

use crate::sui::Source;

/// A new lender is a module and a line here. Lenders run after venues, and see the holdings.
pub(crate) const LENDERS: &[Source] = &[navi::SOURCE, unsupported::SOURCE];
