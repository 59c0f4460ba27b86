//! The routes, and who may read them.

use hedgewatch_sandbox::{NodeFault, PriceFault};
use jiff::Timestamp;

use crate::harness::{Rig, assert_near, assert_says, wait_until};

const PRIVATE: [&str; 8] = [
    "/",
    "/assets/page.js",
    "/metrics",
    "/api/v1/positions",
    "/api/v1/alerts",
    "/api/v1/alerts/history",
    "/api/v1/history?position=SUI-CETUS",
    "/api/v1/analysis?position=SUI-CETUS",
];

#[test]
fn every_documented_metric_has_its_value() {
    let rig = Rig::new();
    rig.open_baseline();
    rig.configure_main("");
    let daemon = rig.start();
    let (metrics, main) = (daemon.metrics(), ("position", "main"));
    for (name, expected) in [
        ("ltv_ratio", 0.3),
        ("target_ltv_ratio", 0.3),
        ("liquidation_ltv_ratio", 0.85),
        ("health_factor", 0.85 / 0.3),
        ("target_hedge_ratio", 0.6),
        ("correlation", 0.72),
    ] {
        assert_near(metrics.get(name, &[main]), expected, 1e-5);
    }
    for (token, volatility) in [("SUI", 0.922), ("CETUS", 1.084)] {
        assert_near(metrics.get("hedge_ratio", &[main, ("token", token)]), 0.6, 1e-5);
        assert_near(metrics.get("volatility_ratio", &[main, ("token", token)]), volatility, 1e-5);
    }
    let probability = daemon.position()["liquidation_probability"].as_f64().unwrap();
    assert_near(metrics.get("liquidation_probability_ratio", &[main]), probability, 1e-6);
    for source in ["sui", "coingecko"] {
        let time = metrics.get("last_success_timestamp_seconds", &[("source", source)]);
        assert_near(time, Timestamp::now().as_second() as f64, 60.0);
    }
    assert_eq!(metrics.get("build_info", &[("version", env!("CARGO_PKG_VERSION"))]), Some(1.0));
    assert_eq!(daemon.get("/nowhere").status, 404);
}

#[test]
fn what_is_unknown_has_no_sample() {
    let rig = Rig::new();
    rig.open_baseline();
    rig.age_oracle();
    rig.sandbox.coingecko().inject(PriceFault::Nulls).unwrap();
    rig.sandbox.defillama().inject(PriceFault::Zero).unwrap();
    rig.configure_main("");
    let daemon = rig.spawn();
    rig.expect_messages("stale_data", &["firing"]);

    let metrics = daemon.metrics();
    for name in ["ltv_ratio", "health_factor", "liquidation_probability_ratio", "correlation"] {
        assert_eq!(metrics.get(name, &[]), None, "{name}");
    }
    assert_eq!(metrics.get("alert_firing", &[("alert", "liquidation_near")]), None);
    // Hedge ratios need no prices.
    assert_near(metrics.get("hedge_ratio", &[]), 0.6, 1e-5);
    assert!(!metrics.0.contains("NaN") && !metrics.0.contains("Inf"));
    assert_eq!((daemon.get("/healthz").status, daemon.get("/readyz").status), (200, 503));
}

#[test]
fn before_the_first_cycle_nothing_reads_as_all_is_well() {
    let rig = Rig::new();
    rig.sandbox.node().inject(NodeFault::Hang).unwrap();
    rig.configure("[sui]\ntimeout = '5m'");
    let daemon = rig.spawn();
    assert_eq!(daemon.get("/healthz").status, 200);
    for path in ["/readyz", "/api/v1/positions", "/api/v1/alerts"] {
        assert_eq!(daemon.get(path).status, 503, "{path}");
    }
    assert_says(&daemon.get("/").body, &["Reading the chain", "Not read yet"]);
}

#[test]
fn without_a_token_only_loopback_names_are_served() {
    let rig = Rig::new();
    rig.open_baseline();
    let daemon = rig.start();
    for path in PRIVATE {
        for (host, status) in [("localhost:9715", 200), ("[::1]", 200), ("rebound.example", 403)] {
            assert_eq!(daemon.get_with(path, &[("host", host)]).status, status, "{host}{path}");
        }
        assert_eq!(daemon.get(path).headers["cache-control"], "no-store");
    }
    daemon.stop();

    rig.configure("[web]\nbehind_proxy = true");
    assert_eq!(rig.start().get_with("/metrics", &[("host", "proxy.example")]).status, 200);
}

#[test]
fn a_token_guards_all_but_the_probes() {
    let rig = Rig::new();
    rig.open_baseline();
    rig.configure("[web]\ntoken = 'sixteen-or-more-letters'");
    let daemon = rig.start();
    let bearer = "Bearer sixteen-or-more-letters";
    // `printf any:sixteen-or-more-letters | base64`
    let basic = "Basic YW55OnNpeHRlZW4tb3ItbW9yZS1sZXR0ZXJz";
    for path in PRIVATE {
        assert_eq!(daemon.get(path).status, 401, "{path}");
        for (offer, status) in [(bearer, 200), (basic, 200), (&bearer[..20], 401)] {
            assert_eq!(
                daemon.get_with(path, &[("authorization", offer)]).status,
                status,
                "{offer}"
            );
        }
    }

    rig.sandbox.node().inject(NodeFault::Refuse).unwrap();
    wait_until("/readyz to fail", || daemon.get("/readyz").status == 503);
    assert_eq!(daemon.get("/readyz").body, "not ready\n");
    assert_says(&daemon.get_with("/readyz", &[("authorization", bearer)]).body, &["Sui node"]);
    assert_eq!(daemon.get("/healthz").status, 200);
}

#[test]
fn requests_are_read_only_and_bounded() {
    let rig = Rig::new();
    let daemon = rig.start();
    let exchange = |request: &str| daemon.send(request).answer();
    for (head, status) in [
        ("POST /healthz HTTP/1.1", "405"),
        ("GET / HTTP/1.1\r\ncontent-length: 1000000000", "413"),
        ("GET / HTTP/1.1\r\nhost: café.example", "403"),
        ("GET /api/v1/history HTTP/1.1", "400"),
        ("GET /api/v1/history?position=a&range=century HTTP/1.1", "400"),
        ("GET /api/v1/history?position=a%00 HTTP/1.1", "400"),
        ("GET /api/v1/history?position=a HTTP/1.1", "404"),
        ("GET /nowhere HTTP/1.1", "404"),
    ] {
        let answer = exchange(&format!("{head}\r\nconnection: close\r\n\r\n"));
        assert_says(&answer, &[&format!("HTTP/1.1 {status}"), "default-src 'none';"]);
    }
    let endless = format!("{:a<1$}", "GET / HTTP/1.1\r\ncookie: ", 32 << 10);
    assert_says(&exchange(&endless), &["HTTP/1.1 431"]);
    assert_eq!(exchange("GET / HTTP/1.1\r\n"), "");
    assert_says(&daemon.get("/").body, &["No position is being watched"]);
}
