use std::time::Duration;

use hedgewatch_sandbox::{
    Freshness, NodeFault, Plan, Preset, PriceApi, PriceFault, Sandbox,
    coins::{CETUS, NS, SUI, USDC, WAL},
};
use jiff::Timestamp;
use serde_json::{Value, json};

use crate::client::{DAY, NOW, assert_near, http, stopped};

const MIDNIGHT: i64 = NOW - 8 * 3600;
const SUI_PRICE: &str = "/simple/price?ids=sui&vs_currencies=usd";

fn request(api: &PriceApi, path: &str) -> reqwest::RequestBuilder {
    http().user_agent("test").build().unwrap().get(api.url() + path)
}

async fn answer(request: reqwest::RequestBuilder) -> (u16, Value) {
    let response = request.send().await.unwrap();
    (response.status().as_u16(), response.json().await.unwrap())
}

async fn fetch(api: &PriceApi, path: &str) -> Value {
    let (status, body) = answer(request(api, path)).await;
    assert_eq!(status, 200, "{body}");
    body
}

/// Seconds and prices.
async fn chart(sandbox: &Sandbox, id: &str, query: &str) -> Vec<(i64, f64)> {
    let path = format!("/coins/{id}/market_chart?vs_currency=usd&{query}");
    let points = fetch(sandbox.coingecko(), &path).await["prices"].take();
    let points: Vec<(i64, f64)> = serde_json::from_value(points).unwrap();
    points.into_iter().map(|(ms, usd)| (ms / 1000, usd)).collect()
}

/// The yearly sample covariance of the last 90 daily log returns.
async fn covariance(sandbox: &Sandbox, a: &str, b: &str) -> f64 {
    let returns = async |id| -> Vec<f64> {
        let points = chart(sandbox, id, "days=91&interval=daily").await;
        points[..91].windows(2).map(|pair| (pair[1].1 / pair[0].1).ln()).collect()
    };
    let (a, b) = (returns(a).await, returns(b).await);
    let products: f64 = a.iter().zip(&b).map(|(a, b)| a * b).sum();
    (products - a.iter().sum::<f64>() * b.iter().sum::<f64>() / 90.0) / 89.0 * 365.0
}

#[tokio::test]
async fn a_token_of_another_chain_needs_only_an_id_and_no_node() {
    let sandbox = stopped();
    sandbox.node().inject(NodeFault::Refuse).unwrap();
    {
        let mut world = sandbox.world();
        world.set_market_price("ethereum", 3000.0).unwrap();
        world.set_market_price("arbitrum", 0.5).unwrap();
        world.make_up_history(0, &[("ethereum", 0.7), ("arbitrum", 1.0)], &[0.8]).unwrap();
        world.set_market_price("arbitrum", 0.75).unwrap();
    }
    assert_near(covariance(&sandbox, "ethereum", "arbitrum").await, 0.56, 1e-9);
    let (coingecko, defillama) = (sandbox.coingecko(), sandbox.defillama());
    let quotes = fetch(coingecko, "/simple/price?ids=arbitrum,arbitrun&vs_currencies=usd").await;
    assert_eq!(quotes, json!({"arbitrum": {"usd": 0.75}}));
    let quotes = fetch(defillama, "/prices/current/coingecko:arbitrum").await;
    assert_eq!(quotes["coins"]["coingecko:arbitrum"]["price"], 0.75);

    let unknown = request(coingecko, "/coins/arbitrun/market_chart?vs_currency=usd&days=9");
    assert_eq!(answer(unknown).await, (404, json!({"error": "coin not found"})));
    for path in ["/prices/current/coingecko:arbitrun", "/chart/coingecko:arbitrun?span=9"] {
        assert_eq!(fetch(defillama, path).await, json!({"coins": {}}));
    }
}

#[tokio::test]
async fn both_apis_quote_the_market_price() {
    let sandbox = stopped();
    sandbox.world().set_price(SUI, 1.25).unwrap();
    sandbox.world().set_oracle_price(SUI, 9.0).unwrap();
    sandbox.world().set_market_price("ethereum", 3000.0).unwrap();
    sandbox.world().set_market_freshness("ethereum", Freshness::Aged(DAY)).unwrap();
    sandbox.world().delist(NS).unwrap();
    let path =
        "/simple/price?ids=sui,ethereum,suins-token&vs_currencies=usd&include_last_updated_at=true";
    assert_eq!(
        fetch(sandbox.coingecko(), path).await,
        json!({
            "sui": {"usd": 1.25, "last_updated_at": NOW},
            "ethereum": {"usd": 3000, "last_updated_at": NOW - 86_400},
        })
    );
    let path = "/prices/current/coingecko:sui,sui:0x2::sui::SUI,coingecko:nothing";
    let quote = json!({"price": 1.25, "symbol": "SUI", "timestamp": NOW, "confidence": 0.99});
    assert_eq!(
        fetch(sandbox.defillama(), path).await,
        json!({"coins": {"coingecko:sui": quote, "sui:0x2::sui::SUI": quote}})
    );
    let logged = sandbox.coingecko().take_requests();
    assert_eq!((logged.len(), logged[0].path.as_str()), (1, "/api/v3/simple/price"));
    assert_eq!(logged[0].query["ids"], "sui,ethereum,suins-token");
    assert_eq!(
        (sandbox.coingecko().requests().len(), sandbox.defillama().requests().len()),
        (0, 1)
    );
}

#[tokio::test]
async fn a_coin_is_found_by_its_type() {
    let sandbox = stopped();
    let path = format!("/coins/sui/contract/{}", CETUS.replace(':', "%3A"));
    assert_eq!(fetch(sandbox.coingecko(), &path).await["id"], "cetus-protocol");
    let unknown = answer(request(sandbox.coingecko(), "/coins/sui/contract/0xa::b::C")).await;
    assert_eq!(unknown, (404, json!({"error": "coin not found"})));
}

#[tokio::test]
async fn made_up_histories_have_exactly_the_given_statistics() {
    let sandbox = stopped();
    sandbox.world().set_price(NS, 0.5).unwrap();
    sandbox.world().open(&Preset::new(SUI, NS)).unwrap();
    assert_near(covariance(&sandbox, "sui", "sui").await, 0.922 * 0.922, 1e-10);
    for id in ["suins-token", "cetus-protocol"] {
        assert_near(covariance(&sandbox, id, id).await, 1.084 * 1.084, 1e-10);
        assert_near(covariance(&sandbox, "sui", id).await, 0.72 * 0.922 * 1.084, 1e-10);
    }
    assert_eq!(chart(&sandbox, "suins-token", "days=1&interval=daily").await[0], (MIDNIGHT, 0.5));

    let three = [(SUI, 0.5), (WAL, 2.0), (USDC, 0.1)];
    sandbox.world().make_up_history(7, &three, &[-0.3, 0.2, 0.6]).unwrap();
    assert_near(covariance(&sandbox, "sui", "walrus-2").await, -0.3, 1e-10);
    assert_near(covariance(&sandbox, "sui", "usd-coin").await, 0.01, 1e-10);
    assert_near(covariance(&sandbox, "walrus-2", "usd-coin").await, 0.12, 1e-10);
    sandbox.world().make_up_history(7, &three, &[0.9, 0.9, -0.9]).unwrap_err();
}

#[tokio::test]
async fn a_chart_ends_with_now_and_is_hourly_without_an_interval() {
    let sandbox = stopped();
    let year = chart(&sandbox, "sui", "days=365&interval=daily").await;
    assert_eq!(year.len(), 366);
    assert!(year[..365].iter().all(|(time, _)| time % 86_400 == 0));
    assert_eq!(year[365], (NOW, 0.674_442_7));
    for (query, step) in [("days=1", 300), ("days=90", 3600), ("days=91", 86_400)] {
        let points = chart(&sandbox, "sui", query).await;
        assert_eq!(points[1].0 - points[0].0, step, "{query}");
    }
}

#[tokio::test]
async fn history_is_served_up_to_the_clock_and_grows_with_it() {
    let sandbox = stopped();
    let day = |offset: i64| MIDNIGHT + offset * 86_400;
    let given = [(day(-2), 1.0), (day(0), 2.0), (day(1), 3.0)];
    let points = given.map(|(time, usd)| (Timestamp::from_second(time).unwrap(), usd));
    sandbox.world().set_history(SUI, points).unwrap();
    sandbox.world().set_price(SUI, 4.0).unwrap();
    let daily = async || chart(&sandbox, "sui", "days=30&interval=daily").await;
    assert_eq!(daily().await, [given[0], given[1], (NOW, 4.0)]);

    sandbox.clock().advance(2 * DAY);
    sandbox.world().set_price(SUI, 5.0).unwrap();
    assert_eq!(daily().await[2..], [given[2], (day(2), 4.0), (NOW + 2 * 86_400, 5.0)]);
}

#[tokio::test]
async fn defillama_stamps_fall_either_side_of_midnight() {
    let sandbox = stopped();
    let path = format!("/chart/coingecko:sui?start={}&span=120&period=1d", MIDNIGHT - 99 * 86_400);
    let body = fetch(sandbox.defillama(), &path).await;
    let points = body["coins"]["coingecko:sui"]["prices"].as_array().unwrap();
    assert_eq!(points.len(), 100);
    let mut offsets = Vec::new();
    for (point, (time, usd)) in points.iter().zip(chart(&sandbox, "sui", "days=100").await) {
        assert_eq!(point["price"], usd);
        offsets.push(point["timestamp"].as_i64().unwrap() - time);
    }
    assert_eq!((offsets.iter().min(), offsets.iter().max()), (Some(&-15), Some(&15)));
    assert_eq!(answer(request(sandbox.defillama(), "/chart/coingecko:sui?span=501")).await.0, 400);
}

#[tokio::test]
async fn coingecko_wants_a_user_agent_and_the_right_key() {
    let sandbox = stopped();
    let api = sandbox.coingecko();
    let (status, body) = answer(http().build().unwrap().get(api.url() + SUI_PRICE)).await;
    assert_eq!((status, &body["status"]["error_code"]), (403, &json!(403)));

    let long = "/coins/sui/market_chart?vs_currency=usd&days=366";
    let (status, body) = answer(request(api, long)).await;
    assert_eq!((status, &body["error"]["status"]["error_code"]), (401, &json!(10_012)));

    let (demo, pro) = ("x-cg-demo-api-key", "x-cg-pro-api-key");
    for (plan, header, expected) in [
        (Plan::Keyless, pro, (400, Some(10_010))),
        (Plan::Demo("key".into()), demo, (200, None)),
        (Plan::Demo("another".into()), demo, (401, Some(10_002))),
        (Plan::Pro("key".into()), demo, (400, Some(10_011))),
        (Plan::Pro("key".into()), pro, (200, None)),
    ] {
        api.set_plan(plan);
        let (status, body) = answer(request(api, SUI_PRICE).header(header, "key")).await;
        assert_eq!((status, body["status"]["error_code"].as_u64()), expected);
    }
    let (_, body) = answer(request(api, long).header(pro, "key")).await;
    assert_eq!(body["prices"].as_array().unwrap().len(), 367);
}

#[tokio::test]
async fn faults_spoil_one_api_alone() {
    let sandbox = stopped();
    let api = sandbox.coingecko();
    for (fault, status, start) in [
        (PriceFault::Blocked, 403, "<!DOCTYPE html>"),
        (PriceFault::Status(503), 503, "<!DOCTYPE html>"),
        (PriceFault::Html, 200, "<!DOCTYPE html>"),
        (PriceFault::RateLimited(None), 429, r#"{"status":{"error_code":429,"#),
        (PriceFault::OutOfCredits, 429, r#"{"status":{"error_code":10006,"#),
        (PriceFault::Empty, 200, "{}"),
        (PriceFault::Nulls, 200, r#"{"sui":{"usd":null}}"#),
        (PriceFault::Zero, 200, r#"{"sui":{"usd":0}}"#),
    ] {
        api.inject(fault).unwrap();
        let response = request(api, SUI_PRICE).send().await.unwrap();
        assert_eq!(response.status(), status, "{fault:?}");
        assert!(response.text().await.unwrap().starts_with(start), "{fault:?}");
    }
    let send = async |fault| {
        api.inject(fault).unwrap();
        request(api, SUI_PRICE).send().await
    };
    let limited = send(PriceFault::RateLimited(Some(Duration::from_secs(119)))).await.unwrap();
    assert_eq!(limited.headers()["retry-after"], "119");
    let half = send(PriceFault::Truncated).await.unwrap().bytes().await.unwrap();
    assert!(serde_json::from_slice::<Value>(&half).unwrap_err().is_eof());

    let (mut endless, mut bytes) = (send(PriceFault::Endless).await.unwrap(), 0);
    while bytes < 20 << 20 {
        bytes += endless.chunk().await.unwrap().unwrap().len();
    }
    tokio::time::timeout(Duration::from_millis(200), send(PriceFault::Hang)).await.unwrap_err();
    assert!(send(PriceFault::Refuse).await.unwrap_err().is_connect());

    fetch(sandbox.defillama(), "/prices/current/coingecko:sui").await;
    api.heal().unwrap();
    assert_eq!(fetch(api, SUI_PRICE).await, json!({"sui": {"usd": 0.674_442_7}}));
}
