//! The one way in which hedgewatch's crates make an HTTP client. It is not public API.

use std::sync::{Arc, OnceLock};

use reqwest::{Client, header::HeaderMap, redirect};
use url::{Host, Url};

/// CoinGecko refuses calls that have none.
const USER_AGENT: &str = concat!("hedgewatch/", env!("CARGO_PKG_VERSION"));

/// A [`client`] that is made at its first use, since that parses all the system's certificates.
/// Clones share it.
#[derive(Debug, Clone)]
pub struct LazyClient {
    is_loopback: bool,
    headers: Arc<HeaderMap>,
    made: Arc<OnceLock<Client>>,
}

impl LazyClient {
    /// It will send `headers` with every request.
    pub fn new(base: &Url, headers: HeaderMap) -> Self {
        Self { is_loopback: is_loopback(base), headers: Arc::new(headers), made: Arc::default() }
    }

    /// After a failure, the next call tries again.
    pub fn get(&self) -> reqwest::Result<&Client> {
        match self.made.get() {
            Some(client) => Ok(client),
            None => build(self.is_loopback, &self.headers).map(|new| self.made.get_or_init(|| new)),
        }
    }
}

/// Trusts the system's certificates, or Mozilla's where the system has none.
pub fn client(base: &Url, headers: &HeaderMap) -> reqwest::Result<Client> {
    build(is_loopback(base), headers)
}

fn build(is_loopback: bool, headers: &HeaderMap) -> reqwest::Result<Client> {
    // It fails only when a provider is installed already, which serves as well.
    #[expect(deprecated, reason = "the Sui and database clients use ring too")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let builder = || {
        // A redirect would carry a key's header to any host, and turn a POST into a GET.
        let builder = Client::builder().redirect(redirect::Policy::none());
        let builder = builder.user_agent(USER_AGENT).default_headers(headers.clone());
        if is_loopback { builder.no_proxy() } else { builder }
    };
    builder().build().or_else(|_| {
        let roots = rustls::RootCertStore { roots: webpki_roots::TLS_SERVER_ROOTS.to_vec() };
        #[expect(deprecated, reason = "the provider is the one installed above")]
        let tls = rustls::ClientConfig::builder().with_root_certificates(roots);
        builder().tls_backend_preconfigured(tls.with_no_client_auth()).build()
    })
}

fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_client_is_made_at_its_first_use_and_once_for_all_clones() {
        let lazy = LazyClient::new(&"http://127.0.0.1:1".parse().unwrap(), HeaderMap::new());
        let clone = lazy.clone();
        assert!(lazy.made.get().is_none());
        assert!(std::ptr::eq(lazy.get().unwrap(), clone.get().unwrap()));
    }
}
