//! Talking to one node over gRPC.

mod checks;
mod endpoint;
mod fault;
mod listings;
mod objects;
mod session;

pub use self::endpoint::{Endpoint, EndpointError};
pub(crate) use self::{checks::Checks, fault::Fault, session::Session};
