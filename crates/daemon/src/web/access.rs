//! Who may read the routes. They show a wallet's address and its distance from liquidation.

use std::net::{IpAddr, SocketAddr};

use axum::http::{HeaderMap, HeaderValue, StatusCode, header, uri::Authority};
use base64::{Engine, engine::general_purpose::STANDARD};
use subtle::ConstantTimeEq;

use crate::{ConfigError, config::Given};

const SHORTEST_TOKEN: usize = 16;

#[derive(Debug, Clone)]
pub(crate) enum Access {
    /// Only under a loopback name, so that no web page can reach it by rebinding its own.
    Local,
    /// With this bearer token, or with it as the password.
    Token(Given),
    /// Something in front checks.
    Open,
}

impl Access {
    pub(crate) fn new(token: Option<&Given>, behind_proxy: bool) -> Result<Self, ConfigError> {
        let Some(token) = token else {
            return Ok(if behind_proxy { Self::Open } else { Self::Local });
        };
        let problem = format!("a token has at least {SHORTEST_TOKEN} characters");
        token.parse(|text| {
            if text.len() < SHORTEST_TOKEN { Err(problem) } else { Ok(Self::Token(token.clone())) }
        })
    }

    pub(crate) fn suits(&self, address: SocketAddr) -> Result<(), ConfigError> {
        if matches!(self, Self::Local) && !address.ip().is_loopback() {
            let problem = format!(
                "{address} is open to other machines; set `token` under [web], or `behind_proxy = true`"
            );
            return Err(ConfigError::new("listen", problem));
        }
        Ok(())
    }

    pub(super) fn admits(&self, headers: &HeaderMap) -> Result<(), (StatusCode, &'static str)> {
        let text = |name| headers.get(name).and_then(|value| value.to_str().ok());
        match self {
            Self::Local if !headers.get_all(header::HOST).iter().all(is_loopback) => Err((
                StatusCode::FORBIDDEN,
                "Use localhost or a loopback address, or set `behind_proxy` under [web].\n",
            )),
            Self::Token(token) => {
                let offered =
                    text(header::AUTHORIZATION).and_then(offered_token).unwrap_or_default();
                let right = bool::from(offered.ct_eq(token.expose().as_bytes()));
                right.then_some(()).ok_or((
                    StatusCode::UNAUTHORIZED,
                    "Give the token, as a bearer token or as the password.\n",
                ))
            }
            _ => Ok(()),
        }
    }
}

fn is_loopback(host: &HeaderValue) -> bool {
    Authority::try_from(host.as_bytes()).is_ok_and(|authority| {
        let name = authority.host().trim_matches(['[', ']']);
        name.eq_ignore_ascii_case("localhost")
            || name.parse::<IpAddr>().is_ok_and(|ip| ip.is_loopback())
    })
}

fn offered_token(authorization: &str) -> Option<Vec<u8>> {
    let (scheme, credentials) = authorization.split_once(' ')?;
    if scheme.eq_ignore_ascii_case("bearer") {
        return Some(credentials.into());
    }
    let pair =
        STANDARD.decode(credentials).ok().filter(|_| scheme.eq_ignore_ascii_case("basic"))?;
    pair.splitn(2, |byte| *byte == b':').nth(1).map(Vec::from)
}
