//! What the clients ask for, and what they make of good replies.

use hedgewatch_calibrate::PriceSeries;
use hedgewatch_feeds::{
    Quote,
    prices::{ApiKey, CoinGecko, DefiLlama},
};
use hedgewatch_sandbox::{Plan, PriceFault, Sandbox, coins::NS};
use jiff::{SignedDuration, Timestamp};

use crate::{
    canned::serve,
    support::{PRICES, assert_says, id, series},
};

/// Soon after a midnight, so that the point for "now" could pass for that midnight's.
fn now() -> Timestamp {
    "2026-01-15T00:40:35Z".parse().unwrap()
}

fn start() -> (Sandbox, CoinGecko, DefiLlama) {
    let sandbox = Sandbox::start_at(now()).unwrap();
    let coingecko = CoinGecko::new(&sandbox.coingecko().url(), None).unwrap();
    let defillama = DefiLlama::new(&format!("{}/", sandbox.defillama().url())).unwrap();
    (sandbox, coingecko, defillama)
}

#[tokio::test]
async fn one_call_quotes_every_coin_that_is_listed() {
    let (sandbox, coingecko, defillama) = start();
    let ids = ["sui", "usd-coin", "no-such-coin", "sui"].map(id);
    let expected = [("sui", 0.674_442_7), ("usd-coin", 1.0)]
        .map(|(coin, usd)| (id(coin), Quote::new(usd, now()).unwrap()));
    assert_eq!(coingecko.quotes(&ids).await.unwrap(), expected.clone().into());
    assert_eq!(defillama.quotes(&ids).await.unwrap(), expected.into());
    assert!(coingecko.quotes(&[]).await.unwrap().is_empty());

    for api in [sandbox.coingecko(), sandbox.defillama()] {
        let [request] = &api.requests()[..] else { panic!("{:?}", api.requests()) };
        // CoinGecko answers 403 to a call without one (oracle-core#340).
        assert!(request.header("user-agent").unwrap().starts_with("hedgewatch/"));
    }
}

#[tokio::test]
async fn many_coins_are_split_over_short_urls() {
    let (sandbox, coingecko, defillama) = start();
    let ids: Vec<_> = (0..300).map(|number| id(&format!("coin-number-{number}"))).collect();
    for coin in &ids {
        sandbox.world().set_market_price(coin.as_str(), 2.0).unwrap();
    }
    assert_eq!(coingecko.quotes(&ids).await.unwrap().len(), 300);
    assert_eq!(defillama.quotes(&ids).await.unwrap().len(), 300);
    assert_eq!(sandbox.coingecko().requests().len(), 3);
    assert!(sandbox.defillama().requests().iter().all(|request| request.path.len() < 1900));
}

#[tokio::test]
async fn a_price_that_is_missing_null_zero_or_unstamped_is_left_out() {
    let body = r#"{"a":{}, "b":{"usd":null,"last_updated_at":1768437635},
        "c":{"usd":0,"last_updated_at":1768437635}, "d":{"usd":-1,"last_updated_at":1768437635},
        "e":{"usd":2}, "f":{"usd":2,"last_updated_at":0}, "g":{"usd":2,"last_updated_at":1e300},
        "status":{"usd":2,"last_updated_at":1768437635}}"#;
    let coingecko = CoinGecko::new(&serve(200, &[], body).await, None).unwrap();
    let ids = ["a", "b", "c", "d", "e", "f", "g", "h", "status"].map(id);
    let expected = [(id("status"), Quote::new(2.0, now()).unwrap())];
    assert_eq!(coingecko.quotes(&ids).await.unwrap(), expected.into());
}

/// DefiLlama's stamps fall either side of midnight (solana-data-aggregator#13).
#[tokio::test]
async fn history_has_one_price_for_each_midnight_and_keeps_its_gaps() {
    let (sandbox, coingecko, defillama) = start();
    let today: Timestamp = "2026-01-15T00:00Z".parse().unwrap();
    let ages = (0..700).filter(|&age| age != 5);
    let points = ages.map(|age| (today - SignedDuration::from_hours(24 * i64::from(age)), age + 1));
    sandbox.world().set_history("sui", points.clone().map(|(at, p)| (at, f64::from(p)))).unwrap();
    let newest = |count| {
        let mut series = PriceSeries::default();
        for (at, price) in points.clone().take(count) {
            series.insert(at.strftime("%F").to_string().parse().unwrap(), price.into()).unwrap();
        }
        series
    };
    assert_eq!(coingecko.history(&id("sui"), 90, now()).await.unwrap(), newest(89));
    assert_eq!(defillama.history(&id("sui"), 90, now()).await.unwrap(), newest(90));

    sandbox.defillama().take_requests();
    assert_eq!(defillama.history(&id("sui"), 1200, now()).await.unwrap(), newest(699));
    assert_eq!(sandbox.defillama().requests().len(), 3);
}

/// One null broke the whole chart in another client (tosunthex/CoinGecko#25).
#[tokio::test]
async fn a_bad_point_costs_only_its_own_day() {
    let body = r#"{"prices":[[1768003200000,null],[1768089600000,0],[null,1],[],
        [1768262400000,1234.5],[1768348800000.0,998.25],[1768435200000,1010.125],
        [1768437635000,7],[1768521600000,8]]}"#;
    let coingecko = CoinGecko::new(&serve(200, &[], body).await, None).unwrap();
    assert_eq!(coingecko.history(&id("sui"), 9, now()).await.unwrap(), series(&PRICES));
}

/// The refusal is a 401, which looks like a bad key (ghostfolio#3231).
#[tokio::test]
async fn history_beyond_a_year_needs_a_pro_key() {
    let (sandbox, keyless, _) = start();
    let error = keyless.history(&id("sui"), 366, now()).await.unwrap_err();
    assert_says(&error, &["365 days"]);
    assert!(!error.is_misconfiguration());

    sandbox.coingecko().set_plan(Plan::Pro("key".to_owned()));
    let pro = CoinGecko::new(&sandbox.coingecko().url(), Some(ApiKey::pro(" key\n"))).unwrap();
    assert_eq!(pro.history(&id("sui"), 366, now()).await.unwrap().len(), 366);
}

#[tokio::test]
async fn a_coin_is_unlisted_only_when_coingecko_says_so() {
    let (sandbox, coingecko, _) = start();
    let (ns, stranger) = (NS.parse().unwrap(), "0xbad::ns::NS".parse().unwrap());
    assert_eq!(coingecko.find(&ns).await, Ok(Some(id("suins-token"))));
    assert_eq!(coingecko.find(&stranger).await, Ok(None));
    let last = sandbox.coingecko().requests().pop().unwrap();
    assert_eq!(last.path, "/api/v3/coins/sui/contract/0xbad::ns::NS");

    let astray = CoinGecko::new(&format!("{}/astray", sandbox.coingecko().url()), None).unwrap();
    assert_says(&astray.find(&ns).await.unwrap_err(), &["404", "check the URL"]);
    for fault in [PriceFault::Status(404), PriceFault::Empty, PriceFault::RateLimited(None)] {
        sandbox.coingecko().inject(fault).unwrap();
        assert!(coingecko.find(&ns).await.is_err(), "{fault:?}");
    }
}

#[tokio::test]
async fn calls_can_be_spawned() {
    let (_sandbox, coingecko, defillama) = start();
    let task = tokio::spawn(async move {
        let sui = coingecko.find(&"0x2::sui::SUI".parse().unwrap()).await.unwrap().unwrap();
        let histories =
            [coingecko.history(&sui, 9, now()).await, defillama.history(&sui, 9, now()).await];
        let ids = [sui];
        let quotes = [coingecko.quotes(&ids).await, defillama.quotes(&ids).await];
        histories.iter().all(Result::is_ok) && quotes.iter().all(Result::is_ok)
    });
    assert!(task.await.unwrap());
}
