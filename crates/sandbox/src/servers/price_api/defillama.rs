//! DefiLlama's wire format.

use axum::{
    Extension, Json, Router,
    extract::{Path, State},
    http::StatusCode,
    routing::get,
};
use serde_json::{Map, Value, json};

use super::Asked;
use crate::{
    World,
    shared::Shared,
    world::prices::{DAY, Listing},
};

/// Counted over all the coins of a request, the stricter reading of DefiLlama's limit.
const MAX_POINTS: usize = 500;
const CONFIDENCE: f64 = 0.99;

type Refusal = (StatusCode, Json<Value>);

pub(super) fn routes() -> Router<Shared<World>> {
    Router::new().route("/prices/current/{coins}", get(current)).route("/chart/{coins}", get(chart))
}

/// The listing and symbol of `coingecko:<id>` or `sui:<coin type>`.
fn find<'a>(world: &'a World, key: &str) -> Option<(&'a Listing, String)> {
    let id = match key.split_once(':')? {
        ("coingecko", id) => id,
        ("sui", coin_type) => world.coin(coin_type).ok()?.listing.as_deref()?,
        _ => return None,
    };
    let coin = world.coins.values().find(|coin| coin.listing.as_deref() == Some(id));
    let symbol = coin.map_or_else(|| id.to_uppercase(), |coin| coin.symbol.clone());
    Some((world.listings.get(id)?, symbol))
}

async fn current(
    State(world): State<Shared<World>>,
    Path(keys): Path<String>,
    Extension(call): Asked,
) -> Json<Value> {
    let world = world.lock();
    let quote = |key: &str| {
        let (listing, symbol) = find(&world, key)?;
        let quote = json!({
            "price": call.price(listing.usd),
            "symbol": symbol,
            "timestamp": listing.freshness.stamp(world.clock.now()).as_second(),
            "confidence": CONFIDENCE,
        });
        Some((key.to_owned(), quote))
    };
    Json(json!({"coins": keys.split(',').filter_map(quote).collect::<Map<_, _>>()}))
}

async fn chart(
    State(world): State<Shared<World>>,
    Path(keys): Path<String>,
    Extension(call): Asked,
) -> Result<Json<Value>, Refusal> {
    let refusal = |message: &str| (StatusCode::BAD_REQUEST, Json(json!({"message": message})));
    let number = |name| {
        let number = call.request.parameter(name).map(str::parse::<u32>).transpose();
        number.map_err(|_| refusal(&format!("{name} is not a whole number")))
    };
    let span = number("span")?.unwrap_or(1);
    if (span as usize).saturating_mul(keys.split(',').count()) > MAX_POINTS {
        return Err(refusal("more than 500 data points were requested"));
    }
    let period = period(call.request.parameter("period").unwrap_or("1d"))
        .ok_or_else(|| refusal("period is not like 1d or 4h"))?;
    let world = world.lock();
    let (now, span) = (world.clock.now(), i64::from(span));
    let start = match (number("start")?, number("end")?) {
        (Some(_), Some(_)) => return Err(refusal("give start or end, not both")),
        (Some(start), None) => start.into(),
        (None, end) => end.map_or(now.as_second(), i64::from) - (span - 1) * period,
    };
    let series = |key: &str| {
        let (listing, symbol) = find(&world, key)?;
        let point = |time| {
            let price = call.price(listing.price_at(time, now)?);
            Some(json!({"timestamp": jittered(time).min(now.as_second()), "price": price}))
        };
        let prices: Vec<_> = (0..span).map(|i| start + i * period).filter_map(point).collect();
        let series = json!({"symbol": symbol, "confidence": CONFIDENCE, "prices": prices});
        (!prices.is_empty()).then(|| (key.to_owned(), series))
    };
    Ok(Json(json!({"coins": keys.split(',').filter_map(series).collect::<Map<_, _>>()})))
}

/// In seconds.
fn period(text: &str) -> Option<i64> {
    let (count, unit) = text.split_at_checked(text.len().checked_sub(1)?)?;
    let unit = match unit.to_ascii_lowercase().as_str() {
        "m" => 60,
        "h" => 3600,
        "d" => DAY,
        "w" => 7 * DAY,
        _ => return None,
    };
    Some(i64::from(count.parse::<u16>().ok().filter(|&count| count > 0)?) * unit)
}

/// Up to 15 seconds either side, so that some daily stamps fall on the day before.
fn jittered(time: i64) -> i64 {
    time + (time / 60 * 7).rem_euclid(31) - 15
}
