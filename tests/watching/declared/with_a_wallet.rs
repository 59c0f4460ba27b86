//! One half declared and the other read, and a file that has positions of both kinds.

use hedgewatch_sandbox::{
    Account, NodeFault,
    coins::{CETUS, NS, SUI, USDC},
    wallet,
};
use jiff::Timestamp;
use serde_json::{Value, json};

use super::{ETH_ARB, rig, set_eth};
use crate::harness::{Rig, assert_near, assert_says, each, find, wait_until};

fn only_position(rig: &Rig) -> Value {
    let mut status = rig.status();
    assert_eq!(each(&status["positions"], "name"), ["main"]);
    status["positions"][0].take()
}

/// Declares 5,000 SUI and as much in value of another coin, with $20,000 supplied at NAVI.
fn declare_holding(rig: &Rig, id: &str, amount: f64) -> Account {
    let account = Account::main(&wallet(1));
    rig.sandbox.world().supply(&account, USDC, 20_000.0).unwrap();
    rig.configure_main(&format!(
        "[position.holding]\ndate = 2026-03-19\na = {{ coin = 'sui', amount = 5000 }}\n\
         b = {{ coin = '{id}', amount = {amount} }}"
    ));
    account
}

#[test]
fn a_declared_holding_pairs_with_a_navi_account() {
    let rig = Rig::new();
    rig.set_prices(&[(SUI, 1.0)]);
    let account = declare_holding(&rig, "cetus-protocol", 250_000.0);
    rig.sandbox.world().borrow(&account, SUI, 3000.0).unwrap();
    rig.sandbox.world().borrow(&account, CETUS, 125_000.0).unwrap();

    let position = only_position(&rig);
    assert_eq!(each(&position["tokens"], "coin_type"), [SUI, CETUS]);
    assert_near(position["tokens"][0]["hedge_ratio"].clone(), 0.6, 1e-5);
    assert_near(position["tokens"][1]["hedge_ratio"].clone(), 0.5, 1e-5);
    assert_near(position["ltv"].clone(), 5500.0 / 20_000.0, 1e-5);
    assert_near(position["liquidation_ltv"].clone(), 0.85, 1e-9);
    let declared = json!({"holding_at": "2026-03-19T00:00:00Z", "loan_at": null});
    assert_eq!(position["declared"], declared);
}

#[test]
fn advice_knows_the_lenders_terms_for_coins_that_are_not_yet_borrowed() {
    let rig = Rig::new();
    rig.set_prices(&[(SUI, 1.0), (CETUS, 0.02), (NS, 0.01)]);
    declare_holding(&rig, "cetus-protocol", 250_000.0);
    let position = only_position(&rig);
    for (symbol, tokens) in [("SUI", 3000.0), ("CETUS", 150_000.0)] {
        let step = find(&position["advice"], "symbol", symbol);
        assert_eq!((&step["action"], &step["blocked"]), (&"borrow".into(), &Value::Null));
        assert_near(step["amount"].clone(), tokens, 0.01 * tokens);
    }

    // NAVI's cap on borrowing NS is 0.
    declare_holding(&rig, "suins-token", 500_000.0);
    let position = only_position(&rig);
    assert_says(find(&position["advice"], "symbol", "NS")["blocked"].as_str().unwrap(), &["cap"]);
}

#[test]
fn a_holding_on_sui_pairs_with_a_declared_loan() {
    let rig = Rig::new();
    rig.set_prices(&[(SUI, 1.0)]);
    let opened = rig.open_baseline();
    rig.set_hedge(&opened, 0.0);
    rig.sandbox.world().withdraw(&opened.account, USDC, 1e12).unwrap();
    rig.configure_main(
        "[position.loan]\ndate = 2026-03-19\nlender = 'Suilend'\nliquidation_ltv = 0.7\n\
         collateral = [{ coin = 'usd-coin', amount = 20_000 }]\n\
         debts = [{ coin = 'sui', amount = 4000, rate = 0 },\n\
         { coin = 'cetus-protocol', amount = 150_000, rate = 0 }]",
    );

    let position = only_position(&rig);
    assert_near(position["tokens"][0]["drift"].clone(), 0.2, 1e-5);
    assert_near(position["tokens"][1]["drift"].clone(), 0.0, 1e-5);
    assert_near(position["health_factor"].clone(), 0.7 * 20_000.0 / 7000.0, 1e-5);
    assert_eq!(position["health_factor_on_chain"], Value::Null);
    assert_near(find(&position["advice"], "action", "repay")["amount"].clone(), 1000.0, 10.0);
    let screen = rig.run(&["status"]).exits(0).stdout;
    assert_says(&screen, &["from the loan declared on 2026-03-19", "Suilend, declared on"]);
}

#[test]
fn a_position_with_no_wallet_is_still_watched_while_the_node_is_down() {
    let rig = rig();
    rig.open_baseline();
    rig.configure_main(&format!("{ETH_ARB}[alerts]\nstale_chain_after = '3s'"));
    rig.start().stop();
    rig.sandbox.node().inject(NodeFault::Refuse).unwrap();
    let daemon = rig.spawn();
    let stale = rig.expect_messages("stale_data", &["firing"]);
    assert_eq!(stale["position"], "main");
    assert_says(&daemon.get("/?position=ETH-ARB").body, &["ETH-ARB is fine"]);
    assert!(!daemon.get("/?position=ETH-ARB").body.contains("The data is old"));
    assert_says(&daemon.get("/?position=main").body, &["The data is old"]);
    assert_eq!(daemon.get("/readyz").status, 503);

    let moved_at = Timestamp::now().as_millisecond();
    set_eth(&rig, 4000.0);
    assert_eq!(rig.expect_messages("hedge_drift", &["firing"])["position"], "ETH-ARB");
    // $6,000 of ETH and $3,000 of ARB.
    let rows = format!("snapshots WHERE position = 'ETH-ARB' AND observed_ms > {moved_at}");
    let stored = || rig.database.count(&format!("{rows} AND ABS(ltv - 0.45) < 1e-9")) > 0;
    wait_until("a stored snapshot", stored);
    assert_eq!(rig.messages().states("stale_data"), ["firing"]);
    let overview = daemon.json("/api/v1/positions");
    assert_eq!(find(&overview["positions"], "name", "ETH-ARB")["gaps"], json!([]));
    let status = rig.run(&["status"]).exits(1);
    assert_says(&status.stderr, &["cannot be reached"]);
    assert_says(&status.stdout, &["ETH-ARB", "hedge_drift"]);
    assert_says(&rig.run(&["report"]).exits(0).stdout, &["cannot be reached", "hedge_drift"]);
}

#[test]
fn a_declared_loans_alert_shows_at_once_while_the_node_is_down() {
    let rig = Rig::new();
    rig.set_prices(&[(SUI, 1.0)]);
    rig.set_hedge(&rig.open_baseline(), 0.0);
    rig.configure_main(
        "[position.loan]\ndate = 2026-03-19\nliquidation_ltv = 0.7\n\
         collateral = [{ coin = 'usd-coin', amount = 10_000 }]\n\
         debts = [{ coin = 'sui', amount = 3000, rate = 0 }]",
    );
    let daemon = rig.start();
    rig.sandbox.node().inject(NodeFault::Refuse).unwrap();
    daemon.pass_cycles(1);
    rig.set_prices(&[(SUI, 2.0)]);
    rig.expect_messages("liquidation_near", &["firing"]);
    assert_near(daemon.position()["ltv"].clone(), 0.6, 1e-3);
    assert_eq!(daemon.metrics().get("alert_firing", &[("alert", "liquidation_near")]), Some(1.0));
}
