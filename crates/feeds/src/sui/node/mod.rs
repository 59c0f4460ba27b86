//! Talking to one node over gRPC.

mod checks;
mod endpoint;
mod fault;
mod listings;
mod objects;
mod session;

pub use self::endpoint::{Endpoint, EndpointError};
pub(crate) use self::{
    checks::{Checks, parse_chain_id},
    fault::Fault,
    session::Session,
};
