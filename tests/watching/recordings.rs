//! `status` on objects recorded from mainnet, served unchanged.

use std::fs;

use hedgewatch_sandbox::{
    Coin, Preset,
    coins::{NS, SUI, USDC},
    wallet,
};
use jiff::Timestamp;
use serde_json::Value;

use crate::{
    harness::{Rig, assert_near, assert_says, each, find},
    outside,
};

fn recorded(path: &str) -> Option<Value> {
    Some(serde_json::from_slice(&fs::read(outside::data(path)?).unwrap()).unwrap())
}

/// What one stored token is worth at `now`. Deposits earn simple interest; debts compound, by the
/// first terms of the exponential.
fn index(reserve: &Value, side: &str, now: Timestamp) -> f64 {
    let number = |key: &str| reserve[key].as_str().unwrap().parse::<f64>().unwrap();
    let seconds = (now.as_millisecond() as f64 - number("last_update_timestamp")) / 1000.0;
    let x =
        number(&format!("current_{side}_rate")) / 1e27 * seconds.max(0.0).floor() / 31_536_000.0;
    let growth = if side == "supply" { 1.0 + x } else { 1.0 + x + x * x / 2.0 + x.powi(3) / 6.0 };
    number(&format!("current_{side}_index")) / 1e27 * growth
}

#[test]
fn navis_main_market_with_a_test_account() {
    let Some(snapshot) = recorded("navi/mainnet-main-market-349261112.json") else { return };
    let (rig, now) = (Rig::new(), Timestamp::now());
    rig.sandbox.clock().set(now);
    rig.set_prices(&[(SUI, 0.8), (NS, 0.01)]);
    {
        let mut world = rig.sandbox.world();
        let account = world.open(&Preset::new(SUI, NS)).unwrap().account;
        world.load_navi_snapshot(&snapshot).unwrap();
        for (coin, supply, debt) in [(USDC, 18_000, 0), (SUI, 0, 3_000), (NS, 0, 100_000)] {
            let [supply, debt] = [supply, debt].map(|tokens: u128| tokens * 1_000_000_000);
            world.set_scaled_balances(&account, coin, supply, debt).unwrap();
        }
    }
    rig.configure_main("");
    let position = rig.status()["positions"][0].take();

    let reserves = &snapshot["reserves"];
    let usdc = 18_000.0 * index(&reserves["10"], "supply", now);
    let sui = 3_000.0 * index(&reserves["0"], "borrow", now);
    let ns = 100_000.0 * index(&reserves["13"], "borrow", now);
    // The recorded prices are long stale, so they count only for the figure on the chain.
    let (debt, stored_debt) = (0.8 * sui + 0.01 * ns, 0.674_442_7 * sui + 0.006_935 * ns);
    for (path, expected) in [
        ("/tokens/0/borrowed", sui),
        ("/tokens/0/in_pool", 6_250.0),
        ("/tokens/0/hedge_ratio", sui / 6_250.0),
        ("/tokens/1/borrowed", ns),
        ("/tokens/1/price_usd", 0.01),
        ("/tokens/1/drift", ns / 500_000.0 - 0.6),
        ("/lp_value_usd", 10_000.0),
        ("/collateral_usd", usdc),
        ("/debt_usd", debt),
        ("/ltv", debt / usdc),
        ("/liquidation_ltv", 0.85),
        ("/health_factor", 0.85 * usdc / debt),
        ("/health_factor_on_chain", 0.85 * 0.999_833 * usdc / stored_debt),
    ] {
        assert_near(position.pointer(path).unwrap().clone(), expected, expected.abs() * 1e-7);
    }

    assert_eq!(position["account"]["paused"], true);
    assert!(each(&position["alerts"], "name").contains(&"market_paused"));
    let ns = find(&position["account"]["assets"], "symbol", "NS");
    assert_eq!(
        (&ns["borrowable"], &ns["borrow_blocked"]),
        (&0.0.into(), &"NS's borrow cap is 0".into())
    );
    let screen = rig.run(&["status"]).exits(0).stdout;
    assert_says(&screen, &["main needs attention", "is paused", "NS's borrow cap is 0"]);
}

#[test]
fn an_aftermath_pool_of_coins_that_must_be_looked_up() {
    let Some(pool) = recorded("sui/aftermath/pool.grpc.json") else { return };
    let rig = Rig::new();
    {
        let mut world = rig.sandbox.world();
        for (side, (symbol, id, usd)) in
            [("KINGCOBRA", "cobra", 0.388), ("NOTBAT", "bat", 0.01)].into_iter().enumerate()
        {
            let coin_type = format!("0x{}", pool["json"]["type_names"][side].as_str().unwrap());
            world.add_coin(Coin::new(&coin_type, symbol, 9, usd).listed_as(id)).unwrap();
        }
        world.make_up_history(1, &[("cobra", 1.5), ("bat", 2.0)], &[0.3]).unwrap();
        let pool = world.put_recording(&pool).unwrap();
        let lp_coin = world.lp_coin(&pool).unwrap();
        // A thousandth of the recorded supply.
        world.give_coin(&wallet(1), &lp_coin, 100_000.009_899_506).unwrap();
    }
    let position = rig.status()["positions"][0].take();

    assert_eq!(position["name"], "KINGCOBRA-NOTBAT");
    let [cobra, bat] = [16_090.948_578_616_763, 624_222.584_743_764_2];
    for (path, expected) in [
        ("/tokens/0/in_pool", cobra),
        ("/tokens/1/in_pool", bat),
        ("/lp_value_usd", 0.388 * cobra + 0.01 * bat),
        ("/calibration/vol_a", 1.5),
        ("/calibration/vol_b", 2.0),
        ("/calibration/correlation", 0.3),
        ("/debt_usd", 0.0),
    ] {
        assert_near(position.pointer(path).unwrap().clone(), expected, 1e-6);
    }
}
