//! What `optimize`, `simulate` and `sweep` share.

pub(crate) mod flags;
pub(crate) mod plot;
mod progress;
pub(crate) mod words;
