//! CoinGecko ids, against the sandbox.

use hedgewatch_sandbox::{Plan, PriceFault, Sandbox};
use jiff::{SignedDuration, Timestamp, civil::Date, tz::Offset};
use serde_json::json;

use crate::support::{FIGURES, Folder, Run, assert_figures, assert_says, price};

const SECRET: &str = "hunter2";

struct Services {
    sandbox: Sandbox,
    folder: Folder,
    end: Date,
}

impl Services {
    /// Serves the made-up coins as `aaa` and `bbb`, with their last day this long ago.
    fn ending(days_ago: i64) -> Self {
        let sandbox = Sandbox::start().unwrap();
        let end = Offset::UTC
            .to_datetime(Timestamp::now() - SignedDuration::from_hours(24 * days_ago))
            .date();
        let last = Offset::UTC.to_timestamp(end.into()).unwrap();
        for (coin, id) in ["aaa", "bbb"].into_iter().enumerate() {
            let time = |t: i32| last - SignedDuration::from_hours(24 * i64::from(119 - t));
            sandbox.world().set_market_price(id, 1.0).unwrap();
            sandbox.world().set_history(id, (0..120).map(|t| (time(t), price(coin, t)))).unwrap();
        }
        Self { sandbox, folder: Folder::new(), end }
    }

    fn calibrate(&self, coins: &str, variables: &[(&str, &str)]) -> Run {
        let (coingecko, defillama) =
            (self.sandbox.coingecko().url(), self.sandbox.defillama().url());
        let flags = format!("--coingecko-url {coingecko} --defillama-url {defillama}");
        self.folder
            .run_with(&format!("calibrate {coins} --json {flags} --end {}", self.end), variables)
    }
}

#[test]
fn each_id_takes_one_call_with_the_key_from_the_environment() {
    let services = Services::ending(0);
    services.sandbox.coingecko().set_plan(Plan::Demo(SECRET.to_owned()));
    let run = services.calibrate("aaa coingecko:bbb", &[("HEDGEWATCH_COINGECKO_DEMO_KEY", SECRET)]);
    assert_figures(&run.json(), FIGURES);
    assert_eq!(run.json()["warnings"], json!([]));
    assert_eq!(services.sandbox.coingecko().requests().len(), 2);
    assert!(services.sandbox.defillama().requests().is_empty());
}

#[test]
fn defillama_stands_in_and_says_why() {
    let blocked = Services::ending(0);
    blocked.sandbox.coingecko().inject(PriceFault::Blocked).unwrap();
    for (services, why) in [(blocked, "blocks"), (Services::ending(400), "older than 365 days")] {
        let document = services.calibrate("aaa bbb", &[]).json();
        assert_figures(&document, FIGURES);
        assert_says(&document["warnings"].to_string(), &["aaa: DefiLlama stood in", why]);
    }
}

#[test]
fn an_id_reaches_back_as_far_as_the_file_beside_it_needs() {
    let services = Services::ending(200);
    let day = |t: i32| services.end - SignedDuration::from_hours(24 * i64::from(119 - t));
    services.folder.write("b.csv", "snapped_at,price", |t| format!("{},{}", day(t), price(1, t)));
    let url = services.sandbox.coingecko().url();
    let run = services
        .folder
        .run_with("calibrate aaa b.csv --json", &[("HEDGEWATCH_COINGECKO_URL", &url)]);
    assert_figures(&run.json(), FIGURES);
}

#[test]
fn a_mistyped_file_name_is_sent_nowhere() {
    let services = Services::ending(0);
    for (name, hint) in [
        ("c.csv", "no such file"),
        ("data/b", "no such file"),
        ("b*.txt", "no file matches"),
        ("b", "b.csv"),
        ("SUIUSDT", "coingecko:suiusdt"),
        ("my_prices", "no such file"),
    ] {
        services.calibrate(&format!("aaa {name}"), &[]).assert_fails(2, &[name, hint]);
    }
    assert!(services.sandbox.coingecko().requests().is_empty());
}

#[test]
fn when_both_services_fail_both_are_named_and_no_secret_is() {
    let services = Services::ending(0);
    let unknown = ["no prices for ccc", "CoinGecko at", "does not know", "DefiLlama at"];
    services.calibrate("aaa ccc", &[]).assert_fails(1, &unknown);

    let url = format!("{}?token={SECRET}", services.sandbox.coingecko().url());
    let mut variables =
        vec![("HEDGEWATCH_COINGECKO_URL", &*url), ("HEDGEWATCH_COINGECKO_PRO_KEY", SECRET)];
    let wrong_plan = services.folder.run_with("calibrate aaa bbb", &variables);
    wrong_plan.assert_fails(2, &["is a Pro key", "cannot be reached"]);
    variables.push(("HEDGEWATCH_COINGECKO_DEMO_KEY", SECRET));
    let two_keys = services.folder.run_with("calibrate aaa bbb", &variables);
    two_keys.assert_fails(2, &["both set"]);
    let help = services.folder.run_with("calibrate --help", &variables);
    assert!(!format!("{wrong_plan:?} {two_keys:?} {help:?}").contains(SECRET));
}

#[cfg(target_os = "linux")]
#[test]
fn a_machine_with_no_certificates_can_still_call() {
    let services = Services::ending(0);
    let none = [("SSL_CERT_FILE", "/dev/null"), ("SSL_CERT_DIR", "/nonexistent")];
    assert_figures(&services.calibrate("aaa bbb", &none).json(), FIGURES);
}
