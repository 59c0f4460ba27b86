use std::{convert::Infallible, time::Duration};

use axum::{
    Json,
    body::{self, Body, Bytes},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use futures::{StreamExt, stream};
use serde_json::json;

use super::coingecko;
use crate::servers::error_page;

/// A way for a [`PriceApi`](crate::PriceApi) to fail.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum PriceFault {
    /// Requests are never answered.
    Hang,
    /// Connections are cut and refused.
    Refuse,
    /// 403 with a CDN's HTML page.
    Blocked,
    /// 429 with CoinGecko's JSON, and this `Retry-After` if any.
    RateLimited(Option<Duration>),
    /// 429 with CoinGecko's code for used-up monthly credits.
    OutOfCredits,
    /// This status with an HTML page.
    Status(u16),
    /// 200 with an HTML page.
    Html,
    /// 200 with `{}`.
    Empty,
    /// Every price is `null`.
    Nulls,
    /// Every price is 0.
    Zero,
    /// The JSON stops half-way.
    Truncated,
    /// The body never ends, and comes as fast as it is read.
    Endless,
}

impl PriceFault {
    /// What becomes of a sound reply. `None` is no reply.
    pub(super) async fn spoil(self, sound: Response) -> Option<Response> {
        let as_json = |body| ([(header::CONTENT_TYPE, "application/json")], body).into_response();
        Some(match self {
            Self::Hang | Self::Refuse => return None,
            Self::Nulls | Self::Zero => sound,
            Self::Blocked => error_page(StatusCode::FORBIDDEN),
            Self::Html => error_page(StatusCode::OK),
            Self::Status(status) => {
                error_page(status.try_into().unwrap_or(StatusCode::INTERNAL_SERVER_ERROR))
            }
            Self::Empty => Json(json!({})).into_response(),
            Self::RateLimited(wait) => {
                let refusal = coingecko::refusal(StatusCode::TOO_MANY_REQUESTS, 429, "Rate limit.");
                (wait.map(|wait| [(header::RETRY_AFTER, wait.as_secs())]), refusal).into_response()
            }
            Self::OutOfCredits => {
                coingecko::refusal(StatusCode::TOO_MANY_REQUESTS, 10_006, "No credits are left.")
                    .into_response()
            }
            Self::Truncated => {
                let whole = body::to_bytes(sound.into_body(), usize::MAX).await.unwrap_or_default();
                as_json(Body::from(whole.slice(..whole.len() / 2)))
            }
            Self::Endless => {
                let points = stream::repeat(Bytes::from("[0,1],".repeat(4096)));
                let chunks = stream::iter([Bytes::from(r#"{"prices":["#)]).chain(points);
                as_json(Body::from_stream(chunks.then(|chunk| async {
                    tokio::task::yield_now().await;
                    Ok::<_, Infallible>(chunk)
                })))
            }
        })
    }
}
