//! Every way in which a price service says no.

use std::time::Duration;

use hedgewatch_feeds::prices::{ApiKey, CoinGecko, DefiLlama, PriceError};
use hedgewatch_sandbox::{Plan, PriceFault, Sandbox};

use crate::{
    canned::serve,
    support::{assert_says, id},
};

const SECRET: &str = "hunter2";

async fn refusal(status: u16, headers: &[(&'static str, &str)], body: &str) -> PriceError {
    let coingecko = CoinGecko::new(&serve(status, headers, body).await, None).unwrap();
    coingecko.quotes(&[id("sui")]).await.unwrap_err()
}

fn coded(code: u32) -> String {
    format!(r#"{{"status":{{"error_code":{code},"error_message":"{SECRET}"}}}}"#)
}

#[tokio::test]
async fn each_status_and_body_has_its_cause_and_its_wait() {
    let nested = format!(r#"{{"error":{}}}"#, coded(10012));
    let (minute, half_hour, six_hours) = (Some(60), Some(1800), Some(21_600));
    for (status, body, cause, wait, is_misconfiguration) in [
        (429, &*coded(429), "limiting the rate", minute, false),
        // This broke a client that expected JSON (CoinGecko-Java#27).
        (429, "<html>Slow down</html>", "limiting the rate", minute, false),
        (429, "error code: 1015", "limiting the rate", minute, false),
        (429, &coded(10006), "month's calls are used up", six_hours, false),
        (401, &nested, "older than 365 days", None, false),
        (401, &coded(10002), "wants a valid key", None, true),
        (401, &coded(10005), "on the key's plan", None, true),
        (400, &coded(10010), "is a Pro key", None, true),
        (400, &coded(10011), "is a Demo key", None, true),
        (403, &coded(403), "blocks these calls", half_hour, false),
        (403, "<html>Request blocked</html>", "blocks these calls", half_hour, false),
        (403, &coded(1020), "blocks these calls", half_hour, false),
        (400, r#"{"error":"invalid vs_currency"}"#, "refused the request (HTTP 400)", None, false),
        (404, r#"{"error":"coin not found"}"#, "does not know this coin", None, false),
        (422, r#"{"error":"Missing parameter"}"#, "refused the request (HTTP 422)", None, false),
        (408, "", "has a fault (HTTP 408)", None, false),
        (500, r#"{"sui":{"usd":1,"last_updated_at":1}}"#, "has a fault (HTTP 500)", None, false),
        (503, &coded(503), "has a fault (HTTP 503)", None, false),
        (200, "{}", "no usable prices", None, false),
        (200, r#"{"sui":{}}"#, "no usable prices", None, false),
        (200, &coded(429), "limiting the rate", minute, false),
        (200, "", "limiting the rate", minute, false),
        (200, &"[".repeat(100_000), "not JSON", None, false),
    ] {
        let error = refusal(status, &[], body).await;
        assert_says(&error, &["CoinGecko at 127.0.0.1:", cause]);
        assert_eq!(error.retry_after(), wait.map(Duration::from_secs), "{error}");
        assert_eq!(error.is_misconfiguration(), is_misconfiguration, "{error}");
        assert!(!format!("{error} {error:?}").contains(SECRET));
    }
}

#[tokio::test]
async fn the_wait_is_what_the_service_asks_within_reason() {
    let sent = ("date", "Thu, 15 Jan 2026 00:00:00 GMT");
    for (status, body, asked, wait) in [
        (429, "", "119", 119),
        (503, "", "7", 7),
        (429, "", "Thu, 15 Jan 2026 00:05:00 GMT", 300),
        (429, "", "0", 1),
        (429, "", "99999999999", 86_400),
        (429, "", "soon", 60),
        (429, &coded(10006), "60", 21_600),
    ] {
        let error = refusal(status, &[sent, ("retry-after", asked)], body).await;
        assert_eq!(error.retry_after(), Some(Duration::from_secs(wait)), "{asked}");
    }
}

#[tokio::test]
async fn no_fault_gives_a_price_or_shows_a_secret() {
    let sandbox = Sandbox::start().unwrap();
    let secretive =
        |url: String| url.replace("//", &format!("//me:{SECRET}@")) + "?token=" + SECRET;
    let key = Some(ApiKey::demo(SECRET));
    let coingecko = CoinGecko::new(&secretive(sandbox.coingecko().url()), key.clone()).unwrap();
    let defillama = DefiLlama::new(&secretive(sandbox.defillama().url())).unwrap();
    assert!(!format!("{coingecko:?} {defillama:?} {key:?}").contains(SECRET));

    for (fault, cause) in [
        (PriceFault::Hang, "did not answer within 50ms"),
        (PriceFault::Refuse, "cannot be reached"),
        (PriceFault::Blocked, "blocks"),
        (PriceFault::Html, "not JSON"),
        (PriceFault::Empty, "no usable"),
        (PriceFault::Nulls, "no usable"),
        (PriceFault::Zero, "no usable"),
        (PriceFault::Truncated, "cut short"),
        (PriceFault::Endless, "more than 2 MiB"),
    ] {
        sandbox.coingecko().inject(fault).unwrap();
        sandbox.defillama().inject(fault).unwrap();
        let deadline =
            Duration::from_millis(if matches!(fault, PriceFault::Hang) { 50 } else { 20_000 });
        let coingecko = coingecko.clone().with_deadline(deadline);
        let defillama = defillama.clone().with_deadline(deadline);
        let (ids, now) = ([id("sui")], sandbox.clock().now());
        for error in [
            coingecko.quotes(&ids).await.unwrap_err(),
            defillama.quotes(&ids).await.unwrap_err(),
            coingecko.history(&ids[0], 30, now).await.unwrap_err(),
            defillama.history(&ids[0], 30, now).await.unwrap_err(),
        ] {
            assert_says(&error, &[cause]);
            let shown = format!("{error} {error:?}");
            assert!(!shown.contains(SECRET) && !shown.contains('/'), "{shown}");
        }
    }
}

#[tokio::test]
async fn a_key_travels_in_its_header_and_follows_no_redirect() {
    let sandbox = Sandbox::start().unwrap();
    sandbox.coingecko().set_plan(Plan::Demo(SECRET.to_owned()));
    let quotes = async |url: &str| {
        CoinGecko::new(url, Some(ApiKey::demo(SECRET))).unwrap().quotes(&[id("sui")]).await
    };
    assert_eq!(quotes(&sandbox.coingecko().url()).await.unwrap().len(), 1);
    let request = sandbox.coingecko().take_requests().remove(0);
    assert!(!request.query.values().any(|value| value == SECRET));

    let redirecting = serve(302, &[("location", &sandbox.coingecko().url())], "").await;
    assert_says(&quotes(&redirecting).await.unwrap_err(), &["redirects"]);
    assert!(sandbox.coingecko().requests().is_empty());
}

#[test]
fn a_bad_url_or_key_is_refused_without_being_shown() {
    let with_key = |key: &str| CoinGecko::new("http://127.0.0.1:1", Some(ApiKey::pro(key)));
    for error in [
        DefiLlama::new(SECRET).unwrap_err(),
        DefiLlama::new(&format!("ftp://127.0.0.1/{SECRET}")).unwrap_err(),
        with_key(&format!("{SECRET}\r\nHost: x")).unwrap_err(),
        with_key("").unwrap_err(),
    ] {
        assert!(error.is_misconfiguration() && !format!("{error} {error:?}").contains(SECRET));
    }
}
