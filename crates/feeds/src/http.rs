//! The one way in which hedgewatch's crates make an HTTP client. It is not public API.

use reqwest::{Client, header::HeaderMap, redirect};
use url::{Host, Url};

/// CoinGecko refuses calls that have none.
const USER_AGENT: &str = concat!("hedgewatch/", env!("CARGO_PKG_VERSION"));

/// Trusts the system's certificates, or Mozilla's where the system has none.
pub fn client(base: &Url, headers: &HeaderMap) -> reqwest::Result<Client> {
    // It fails only when a provider is installed already, which serves as well.
    #[expect(deprecated, reason = "the Sui and database clients use ring too")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let builder = || {
        // A redirect would carry a key's header to any host, and turn a POST into a GET.
        let builder = Client::builder().redirect(redirect::Policy::none());
        let builder = builder.user_agent(USER_AGENT).default_headers(headers.clone());
        if is_loopback(base) { builder.no_proxy() } else { builder }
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
