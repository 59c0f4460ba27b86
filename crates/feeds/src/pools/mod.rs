//! The exchanges whose pools hedgewatch reads.

mod aftermath;
mod cetus;
mod flowx;
mod unsupported;

use crate::sui::Source;

/// A new venue is a module and a line here.
pub(crate) const VENUES: &[Source] =
    &[aftermath::SOURCE, cetus::SOURCE, flowx::SOURCE, unsupported::SOURCE];
