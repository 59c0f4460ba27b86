//! A failing price service raises `stale_data`, resolves nothing, and has a stand-in.

use std::time::Duration;

use hedgewatch_sandbox::{
    Freshness, PriceFault,
    coins::{CETUS, SUI},
};
use jiff::{SignedDuration, Timestamp};
use serde_json::Value;

use crate::harness::{Daemon, Rig, assert_near, assert_says, wait_until};

/// An LTV of 0.75, with no prices but the market's.
fn near_liquidation(toml: &str) -> (Rig, Daemon) {
    let rig = Rig::new();
    rig.set_hedge(&rig.open_baseline(), 1.5);
    rig.age_oracle();
    rig.configure_main(toml);
    let daemon = rig.start();
    rig.expect_messages("liquidation_near", &["firing"]);
    (rig, daemon)
}

/// `spoil` takes CoinGecko's prices away while DefiLlama is down.
#[track_caller]
fn goes_stale(spoil: impl FnOnce(&Rig), cause: &str) -> (Rig, Daemon) {
    let (rig, daemon) = near_liquidation("[alerts]\nstale_price_after = '8s'");
    rig.sandbox.defillama().inject(PriceFault::Refuse).unwrap();
    spoil(&rig);
    let stale = rig.expect_messages("stale_data", &["firing"]);
    assert_says(stale["summary"].as_str().unwrap(), &["price is", cause]);
    assert_eq!(daemon.position()["ltv"], Value::Null);
    daemon.settle();
    rig.messages().assert_nothing_ended();
    (rig, daemon)
}

#[track_caller]
fn survives(fault: PriceFault, cause: &str) {
    let (rig, daemon) = goes_stale(|rig| rig.sandbox.coingecko().inject(fault).unwrap(), cause);
    rig.sandbox.defillama().heal().unwrap();
    rig.expect_messages("stale_data", &["firing", "resolved"]);
    assert_near(daemon.position()["ltv"].take(), 0.75, 1e-5);
    rig.expect_messages("liquidation_near", &["firing"]);
}

#[test]
fn it_gives_403() {
    survives(PriceFault::Blocked, "403");
}

#[test]
fn it_gives_429() {
    survives(PriceFault::RateLimited(Some(Duration::from_mins(10))), "limiting the rate");
}

#[test]
fn it_gives_html() {
    survives(PriceFault::Html, "not JSON");
}

#[test]
fn it_gives_an_empty_object() {
    survives(PriceFault::Empty, "no usable");
}

#[test]
fn it_gives_nulls() {
    survives(PriceFault::Nulls, "no usable");
}

#[test]
fn it_gives_zeros() {
    survives(PriceFault::Zero, "no usable");
}

#[test]
fn it_gives_half_a_body() {
    survives(PriceFault::Truncated, "cut short");
}

#[test]
fn it_gives_an_endless_body() {
    survives(PriceFault::Endless, "MiB");
}

#[test]
fn it_hangs() {
    let (_rig, daemon) =
        goes_stale(|rig| rig.sandbox.coingecko().inject(PriceFault::Hang).unwrap(), "old");
    assert_eq!(daemon.get("/readyz").status, 503);
}

#[test]
fn its_price_stops_moving() {
    let frozen = Freshness::Frozen(Timestamp::now());
    goes_stale(|rig| rig.sandbox.world().set_market_freshness(SUI, frozen).unwrap(), "old");
}

#[test]
fn it_forgets_a_coin() {
    goes_stale(|rig| rig.sandbox.world().delist(CETUS).unwrap(), "CETUS");
}

#[test]
fn retry_after_is_obeyed() {
    let (rig, _daemon) = near_liquidation("");
    let (coingecko, asked) = (rig.sandbox.coingecko(), Duration::from_secs(6));
    coingecko.inject(PriceFault::RateLimited(Some(asked))).unwrap();
    let refused = || -> Vec<_> {
        let requests = coingecko.requests().into_iter();
        requests.filter(|it| it.status == Some(429)).map(|it| it.arrived).collect()
    };
    wait_until("a second attempt", || refused().len() >= 2);
    assert!(refused()[1] - refused()[0] >= asked);
    assert_eq!(rig.messages().states("stale_data"), [""; 0], "DefiLlama stood in");
}

#[test]
fn defillama_stands_in_for_history_too() {
    let rig = Rig::new();
    rig.open_baseline();
    rig.age_oracle();
    rig.sandbox.coingecko().inject(PriceFault::Refuse).unwrap();
    let position = rig.status()["positions"][0].take();
    assert_near(position["ltv"].clone(), 0.3, 1e-5);
    assert_near(position["calibration"]["vol_b"].clone(), 1.084, 1e-5);
    assert_eq!(position["gaps"], serde_json::json!([]));
}

#[test]
fn without_a_calibration_the_loan_is_still_watched() {
    let rig = Rig::new();
    rig.set_hedge(&rig.open_baseline(), 1.5);
    for source in [rig.sandbox.coingecko(), rig.sandbox.defillama()] {
        source.inject(PriceFault::Refuse).unwrap();
    }
    let daemon = rig.spawn();
    rig.expect_messages("liquidation_near", &["firing"]);
    let stale = rig.expect_messages("stale_data", &["firing"]);
    assert_says(stale["summary"].as_str().unwrap(), &["not calibrated"]);
    assert_eq!(daemon.position()["liquidation_probability"], Value::Null);
}

#[test]
fn one_absurd_price_raises_price_divergence_and_clears_nothing() {
    let (rig, daemon) = near_liquidation("");
    let before = daemon.position();
    rig.sandbox.world().set_market_price(SUI, 1e-6).unwrap();
    rig.expect_messages("price_divergence", &["firing"]);
    daemon.settle();
    rig.messages().assert_nothing_ended();

    rig.scale_prices(1.0, 1.0);
    rig.expect_messages("price_divergence", &["firing", "resolved"]);
    daemon.settle();
    assert_eq!(daemon.position()["calibration"], before["calibration"]);
    // It was no low to measure a surge from.
    rig.expect_messages("price_surge", &[]);
    rig.expect_messages("liquidation_near", &["firing"]);
}

#[test]
fn one_absurd_daily_price_stays_out_of_the_calibration() {
    for (days_ago, factor) in [(0, 1e3), (30, 1e3), (30, 1e-3)] {
        let rig = Rig::new();
        rig.open_baseline();
        let point = |day: i32| {
            let usd = 0.67 * (0.05 * f64::from(day % 2)).exp();
            let time = Timestamp::now() - SignedDuration::from_hours(24) * day;
            (time, if day == days_ago { usd * factor } else { usd })
        };
        rig.sandbox.world().set_history(SUI, (0..200).map(point)).unwrap();
        // Returns of ±5% a day.
        let position = rig.status()["positions"][0].take();
        assert_near(position["calibration"]["vol_a"].clone(), 0.05 * 365_f64.sqrt(), 0.01);
        assert_eq!(position["notes"].to_string().contains("the gap is skipped"), days_ago > 0);
    }
}
