//! With no wallet and no node.

use std::{fs, path::Path};

use hedgewatch_sandbox::NodeFault;
use jiff::Timestamp;
use serde_json::json;

use super::{ETH_ARB, MARK, rig, set_eth};
use crate::harness::{Rig, assert_near, assert_says, each, find};

const DATE: &str = "2026-03-19T00:00:00Z";

/// With ETH at k times its price, the pool holds 1/√k of the ETH, which is then 0.6 √k hedged.
#[test]
fn eth_and_arb_cross_the_fifteen_point_rule_and_every_view_says_they_are_declared() {
    let rig = rig();
    rig.configure(ETH_ARB);
    rig.sandbox.node().inject(NodeFault::Refuse).unwrap();
    let daemon = rig.start();
    for (ratio, sent) in [(0.748_f64, &[][..]), (0.752, &["firing"])] {
        set_eth(&rig, 2000.0 * (ratio / 0.6).powi(2));
        daemon.wait_for_metric("hedge_ratio", &[("token", "ETH")], ratio);
        daemon.settle();
        assert_eq!(rig.messages().states("hedge_drift"), sent);
    }
    // A node that answers counts the calls that reach it.
    rig.sandbox.node().heal().unwrap();

    let message = rig.expect_messages("hedge_drift", &["firing"]);
    assert_says(message["summary"].as_str().unwrap(), &["ETH is 75.2% hedged", MARK]);
    let repay = find(&message["advice"], "action", "repay");
    assert_eq!(repay["symbol"], "ETH");
    assert_near(repay["amount"].clone(), 1.5 - 0.6 * 1.5 / 0.752, 0.002);
    for part in ["holding", "loan"] {
        let seconds = daemon.metrics().get(&format!("{part}_declared_timestamp_seconds"), &[]);
        assert_eq!(seconds, Some(1_773_878_400.0));
    }
    assert_eq!(daemon.get("/readyz").status, 200);
    assert_says(&daemon.get("/").body, &[MARK]);

    rig.run(&["status", "--fail-on", "warning"]).exits(3);
    for command in [&["status"][..], &["check"], &["history"], &["report"]] {
        assert_says(&rig.run(command).exits(0).stdout, &["ETH-ARB", MARK]);
    }
    assert_says(&rig.run(&["report", "--format", "html"]).exits(0).stdout, &[MARK]);
    let csv = rig.run(&["history", "--csv"]).exits(0).stdout;
    assert!(csv.trim_end().ends_with(&format!(",{DATE},{DATE}")), "{csv}");
    for position in [
        daemon.position(),
        rig.status()["positions"][0].take(),
        rig.run(&["history", "--json"]).exits(0).json()["snapshots"][0].take(),
        rig.run(&["report", "--json"]).exits(0).json()["positions"][0]["snapshot"].take(),
    ] {
        assert_eq!(position["declared"], json!({"holding_at": DATE, "loan_at": DATE}));
    }

    set_eth(&rig, 2000.0);
    let message = rig.expect_messages("hedge_drift", &["firing", "resolved"]);
    assert_says(message["summary"].as_str().unwrap(), &[MARK]);
    assert_eq!(daemon.metrics().get("node_calls_total", &[]), Some(0.0));
    assert_eq!(rig.sandbox.node().total_calls(), 0);
    assert!(rig.messages().about("stale_data").is_empty());
}

/// Each coin is priced at $5,000 for its amount, so the pool's amounts are those of the file.
#[test]
fn each_example_gives_a_position_with_its_range_and_without() {
    for (name, coins, debt_rate) in [
        ("ETH-ARB", [("ethereum", 2.25), ("arbitrum", 48_000.0)], 0.03),
        ("SOL-JUP", [("solana", 55.0), ("jupiter-exchange-solana", 31_000.0)], 0.05),
        ("SOL-RAY", [("solana", 55.0), ("raydium", 8000.0)], 0.05),
        ("SUI-NS", [("sui", 5000.0), ("suins-token", 250_000.0)], 0.03),
    ] {
        let rig = Rig::new();
        rig.list_pair(coins.map(|(id, amount)| (id, 5000.0 / amount)));
        let file = format!("config/declared/{}.toml", name.to_lowercase());
        let text = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(file)).unwrap();
        let seconds = Timestamp::now().duration_since(DATE.parse().unwrap()).as_secs_f64();
        let interest = (debt_rate * seconds / (365.0 * 86_400.0)).exp();

        for (text, has_range) in [(text.replace("#range", "range"), true), (text, false)] {
            rig.configure_exactly(&text);
            let status = rig.status();
            assert_eq!(each(&status["positions"], "name"), [name]);
            let position = &status["positions"][0];
            assert_eq!(position["gaps"], json!([]), "{name}");
            assert_eq!(position["holdings"][0]["range"]["in_range"] == true, has_range, "{name}");
            assert_near(position["lp_value_usd"].clone(), 10_000.0, 5.0);
            let owed = 0.6 * coins[0].1 * interest;
            assert_near(position["tokens"][0]["borrowed"].clone(), owed, 1e-5 * owed);
            assert!(position["target"]["hedge_ratio"].as_f64().unwrap() > 0.0, "{position:#}");
        }
        assert_eq!(rig.sandbox.node().total_calls(), 0);
    }
}
