//! CoinGecko's wire format. Statuses, codes and shapes are its own; the messages are ours.

use axum::{
    Extension, Json, Router,
    extract::{Path, State},
    http::StatusCode,
    routing::get,
};
use serde_json::{Map, Value, json};

use super::{Asked, Call};
use crate::{World, shared::Shared, world::prices::DAY};

pub(super) const BASE_PATH: &str = "/api/v3";
/// How far back the free plans reach.
const FREE_DAYS: i64 = 365;
/// Made up, as are the market caps and volumes that follow from it.
const CIRCULATING_SUPPLY: f64 = 1e9;

/// Which of CoinGecko's hosts and plans the server acts as.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Plan {
    /// The free host, which wants no key and takes any Demo key.
    #[default]
    Keyless,
    /// The free host, wanting this key in `x-cg-demo-api-key`.
    Demo(String),
    /// The paid host, wanting this key in `x-cg-pro-api-key`. History has no limit.
    Pro(String),
}

type Refusal = (StatusCode, Json<Value>);
type Answer = Result<Json<Value>, Refusal>;

pub(super) fn routes() -> Router<Shared<World>> {
    let routes = Router::new()
        .route("/simple/price", get(simple_price))
        .route("/coins/{id}/market_chart", get(market_chart))
        .route("/coins/sui/contract/{coin_type}", get(contract));
    Router::new()
        .nest(BASE_PATH, routes)
        .fallback(async || complaint(StatusCode::NOT_FOUND, "Incorrect path"))
}

pub(super) fn refusal(status: StatusCode, code: u16, message: &str) -> Refusal {
    (status, Json(json!({"status": {"error_code": code, "error_message": message}})))
}

fn complaint(status: StatusCode, message: &str) -> Refusal {
    (status, Json(json!({"error": message})))
}

fn coin_not_found() -> Refusal {
    complaint(StatusCode::NOT_FOUND, "coin not found")
}

impl Call {
    fn admit(&self) -> Result<(), Refusal> {
        if self.request.header("user-agent").is_none_or(str::is_empty) {
            return Err(refusal(StatusCode::FORBIDDEN, 403, "Send a descriptive User-Agent."));
        }
        let key = |name: &str| {
            self.request.header(name).or_else(|| self.request.parameter(&name.replace('-', "_")))
        };
        match (&self.plan, key("x-cg-demo-api-key"), key("x-cg-pro-api-key")) {
            (Plan::Keyless | Plan::Demo(_), _, Some(_)) => {
                Err(refusal(StatusCode::BAD_REQUEST, 10_010, "A Pro key needs the Pro host."))
            }
            (Plan::Pro(_), Some(_), _) => {
                Err(refusal(StatusCode::BAD_REQUEST, 10_011, "A Demo key needs the free host."))
            }
            (Plan::Demo(wanted), given, _) | (Plan::Pro(wanted), _, given)
                if given != Some(wanted) =>
            {
                Err(refusal(StatusCode::UNAUTHORIZED, 10_002, "The API key is missing or wrong."))
            }
            _ => Ok(()),
        }
    }

    fn required(&self, name: &str) -> Result<&str, Refusal> {
        self.request.parameter(name).ok_or_else(|| {
            complaint(StatusCode::UNPROCESSABLE_ENTITY, &format!("Missing parameter {name}"))
        })
    }
}

async fn simple_price(State(world): State<Shared<World>>, Extension(call): Asked) -> Answer {
    call.admit()?;
    let in_usd = call.required("vs_currencies")?.split(',').any(|currency| currency == "usd");
    let with_time = call.request.parameter("include_last_updated_at") == Some("true");
    let world = world.lock();
    let mut prices = Map::new();
    for id in call.required("ids")?.split(',') {
        let Some(listing) = world.listings.get(id) else { continue };
        let time = listing.freshness.stamp(world.clock.now()).as_second();
        let fields = [
            in_usd.then(|| ("usd", call.price(listing.usd))),
            with_time.then(|| ("last_updated_at", time.into())),
        ];
        prices.insert(id.to_owned(), fields.into_iter().flatten().collect());
    }
    Ok(Json(prices.into()))
}

async fn market_chart(
    State(world): State<Shared<World>>,
    Path(id): Path<String>,
    Extension(call): Asked,
) -> Answer {
    call.admit()?;
    let invalid = |name| complaint(StatusCode::BAD_REQUEST, &format!("invalid {name}"));
    if call.required("vs_currency")? != "usd" {
        return Err(invalid("vs_currency"));
    }
    let days = i64::from(match call.required("days")? {
        "max" => u32::MAX,
        days => days.parse().map_err(|_| invalid("days"))?,
    });
    let world = world.lock();
    let now = world.clock.now();
    if days > FREE_DAYS && !matches!(call.plan, Plan::Pro(_)) {
        let message = "This plan reaches back 365 days.";
        let status = json!({"timestamp": now, "error_code": 10_012, "error_message": message});
        return Err((StatusCode::UNAUTHORIZED, Json(json!({"error": {"status": status}}))));
    }
    // Intraday points lie on no grid; the offset keeps them off the hour.
    let (step, offset) = match (call.request.parameter("interval"), days) {
        (None, ..=1) => (300, 47),
        (None, 2..=90) | (Some("hourly"), ..=100) => (3600, 167),
        (None | Some("daily"), _) => (DAY, 0),
        _ => return Err(invalid("interval")),
    };
    let listing = world.listings.get(&id).ok_or_else(coin_not_found)?;
    let first = ((now.as_second() - days * DAY) / step + 1).max(listing.start() / step);
    let mut points: Vec<_> = (first..=now.as_second() / step)
        .map(|index| index * step + offset)
        .filter_map(|time| Some((time * 1000, listing.price_at(time, now)?)))
        .collect();
    let latest = listing.freshness.stamp(now).as_second() * 1000;
    if points.last().is_none_or(|&(time, _)| time < latest) {
        points.push((latest, listing.usd));
    }
    let series = |times: f64| -> Value {
        points.iter().map(|&(time, usd)| json!([time, call.price(usd * times)])).collect()
    };
    Ok(Json(json!({
        "prices": series(1.0),
        "market_caps": series(CIRCULATING_SUPPLY),
        "total_volumes": series(CIRCULATING_SUPPLY / 20.0),
    })))
}

async fn contract(
    State(world): State<Shared<World>>,
    Path(coin_type): Path<String>,
    Extension(call): Asked,
) -> Answer {
    call.admit()?;
    let world = world.lock();
    let coin = world.coin(&coin_type).map_err(|_| coin_not_found())?;
    let listed = coin.listing.as_ref().and_then(|id| world.listings.get_key_value(id));
    let (id, listing) = listed.ok_or_else(coin_not_found)?;
    Ok(Json(json!({
        "id": id,
        "symbol": coin.symbol.to_lowercase(),
        "name": coin.symbol,
        "asset_platform_id": "sui",
        "platforms": {"sui": coin.move_type},
        "detail_platforms": {
            "sui": {"decimal_place": coin.decimals, "contract_address": coin.move_type},
        },
        "contract_address": coin.move_type,
        "market_data": {"current_price": {"usd": call.price(listing.usd)}},
    })))
}
