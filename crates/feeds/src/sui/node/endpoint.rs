//! Where a node is, and the headers that its provider asks for.

use std::fmt;

use sui_rpc::{Client, client::HeadersInterceptor};
use tonic::metadata::{AsciiMetadataKey, AsciiMetadataValue};
use url::Url;

use super::Fault;

/// A Sui node's gRPC address.
///
/// gRPC names its own paths, so only the scheme, host and port of the URL are kept. The rest may
/// hold a key, as may the headers, and is never printed.
#[derive(Clone)]
pub struct Endpoint {
    origin: String,
    headers: HeadersInterceptor,
}

/// Why an endpoint was refused. The text at fault is left out: it may hold a key.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EndpointError {
    /// Not an `http` or `https` URL.
    #[error("a Sui node's URL looks like https://fullnode.mainnet.sui.io")]
    Url,
    /// A user name or password in the URL, which gRPC would not send.
    #[error("a Sui node's URL cannot carry a user name or password; send them in a header")]
    Credentials,
    /// Not a header's name.
    #[error("a header's name has only letters, digits and dashes, like x-api-key")]
    HeaderName,
    /// Not a header's value.
    #[error("a header's value is one line of ASCII text")]
    HeaderValue,
}

impl Endpoint {
    /// Checks the URL. Nothing connects before the first read.
    pub fn new(url: &str) -> Result<Self, EndpointError> {
        let url = Url::parse(url.trim()).map_err(|_| EndpointError::Url)?;
        if !matches!(url.scheme(), "http" | "https") {
            return Err(EndpointError::Url);
        }
        if !url.username().is_empty() || url.password().is_some() {
            return Err(EndpointError::Credentials);
        }
        Ok(Self { origin: url.origin().ascii_serialization(), headers: HeadersInterceptor::new() })
    }

    /// Sends this header with every call.
    pub fn with_header(mut self, name: &str, value: &str) -> Result<Self, EndpointError> {
        let name: AsciiMetadataKey = name.trim().parse().map_err(|_| EndpointError::HeaderName)?;
        let value = value.trim().parse::<AsciiMetadataValue>().ok().filter(|_| value.is_ascii());
        let mut value = value.ok_or(EndpointError::HeaderValue)?;
        value.set_sensitive(true);
        self.headers.headers_mut().insert(name, value);
        Ok(self)
    }

    /// A client that connects on its first call. It needs a Tokio runtime.
    pub(crate) fn client(&self) -> Result<Client, Fault> {
        Ok(Client::new(self.origin.as_str())?.with_headers(self.headers.clone()))
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.origin)
    }
}

impl fmt::Debug for Endpoint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Endpoint({self})")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_never_printed() {
        let endpoint = Endpoint::new(" https://node.example:8443/v2/KEY?token=KEY#KEY\n").unwrap();
        let endpoint = endpoint.with_header("X-Api-Key", "KEY\n").unwrap();
        assert_eq!(endpoint.to_string(), "https://node.example:8443");
        assert_eq!(format!("{endpoint:?}"), "Endpoint(https://node.example:8443)");
    }

    #[test]
    fn slips_are_refused() {
        for url in ["", "node.example", "node.example:443", "wss://node.example", "https://"] {
            assert_eq!(Endpoint::new(url).unwrap_err(), EndpointError::Url, "{url}");
        }
        let error = Endpoint::new("https://me:KEY@node.example").unwrap_err();
        assert_eq!(error, EndpointError::Credentials);
        let header = |name, value| Endpoint::new("http://node.example")?.with_header(name, value);
        assert_eq!(header("x-key: KEY", "").unwrap_err(), EndpointError::HeaderName);
        assert_eq!(header("x-key", "K\nEY").unwrap_err(), EndpointError::HeaderValue);
    }
}
