use std::time::Duration;

use hedgewatch_sandbox::{
    Account, Freshness, Key, Preset, Sandbox, Setting,
    coins::{CETUS, NS, SUI, USDC, USDT},
    markets::{MAIN, SUI_USDC},
    wallet,
};
use serde_json::{Value, json};

use crate::client::{DAY, NOW, assert_near, entry, extension, number, read, stopped};

const ORACLE: &str = "0x1568865ed9a0b5ec414220e8f79b3d04c77acc82358f6e5ae4635687392ffbef";

async fn reserve(sandbox: &Sandbox, market: &str, asset: u8) -> Value {
    entry(sandbox, &read(sandbox, market).await["reserves"], Key::u8(asset)).await
}

async fn price(sandbox: &Sandbox, oracle_id: u8) -> Value {
    entry(sandbox, &read(sandbox, ORACLE).await["price_oracles"], Key::u8(oracle_id)).await
}

async fn assets(sandbox: &Sandbox, account: &Account) -> Value {
    let users = &read(sandbox, &account.market).await["user_info"];
    entry(sandbox, users, Key::address(&account.address).unwrap()).await
}

/// At the stored index.
async fn tokens(sandbox: &Sandbox, account: &Account, asset: u8, side: &str) -> f64 {
    let reserve = reserve(sandbox, &account.market, asset).await;
    let table = &reserve[format!("{side}_balance")]["user_state"];
    let scaled = entry(sandbox, table, Key::address(&account.address).unwrap()).await;
    number(&scaled) * number(&reserve[format!("current_{side}_index")]) / 1e36
}

#[tokio::test]
async fn a_preset_borrows_its_hedge_against_usdc() {
    let sandbox = stopped();
    let account = sandbox.world().open(&Preset::new(SUI, NS)).unwrap().account;
    // Assets [10] and [0, 13].
    assert_eq!(assets(&sandbox, &account).await, json!({"collaterals": "Cg==", "loans": "AA0="}));
    assert_near(tokens(&sandbox, &account, 10, "supply").await, 20_000.0, 1e-12);
    assert_near(tokens(&sandbox, &account, 0, "borrow").await, 3000.0 / 0.674_442_7, 1e-9);
    assert_near(tokens(&sandbox, &account, 13, "borrow").await, 3000.0 / 0.006_935, 1e-9);

    sandbox.world().repay(&account, SUI, 1e9).unwrap();
    sandbox.world().withdraw(&account, USDC, 20_000.0).unwrap();
    assert_eq!(assets(&sandbox, &account).await, json!({"collaterals": "", "loans": "DQ=="}));

    let stable = sandbox.world().open(&Preset::new(SUI, USDC).wallet(&wallet(2))).unwrap().account;
    assert_eq!(assets(&sandbox, &stable).await["loans"], "AA==");
}

#[tokio::test]
async fn debt_compounds_and_supply_earns_simple_interest() {
    let sandbox = stopped();
    let account = Account::main(&wallet(1));
    sandbox.world().set_reserve(MAIN, USDC, Setting::SupplyRate(0.04)).unwrap();
    sandbox.world().supply(&account, USDC, 1000.0).unwrap();
    sandbox.world().borrow(&account, CETUS, 1000.0).unwrap();
    sandbox.clock().advance(73 * DAY);
    assert_near(sandbox.world().supplied(&account, USDC).unwrap(), 1008.0, 1e-11);
    // The contract's series for e^0.03 stops at the cube.
    assert_near(sandbox.world().borrowed(&account, CETUS).unwrap(), 1030.4545, 1e-7);

    sandbox.world().repay(&account, CETUS, 30.0).unwrap();
    assert_near(tokens(&sandbox, &account, 4, "borrow").await, 1000.4545, 1e-7);
}

#[tokio::test]
async fn another_market_has_its_own_numbers_and_accounts() {
    let sandbox = stopped();
    sandbox.world().add_market(SUI_USDC, &[SUI, USDC]).unwrap();
    let account = sandbox.world().add_account_cap(&wallet(1), SUI_USDC).unwrap();
    sandbox.world().supply(&account, USDC, 5.0).unwrap();
    assert_eq!(read(&sandbox, &account.address).await["owner"], account.address);
    assert_eq!(assets(&sandbox, &account).await["collaterals"], "AQ==");
    assert_eq!(reserve(&sandbox, SUI_USDC, 1).await["oracle_id"], 10);
    assert_eq!(read(&sandbox, SUI_USDC).await["reserves_count"], 2);
    assert_eq!(extension(&sandbox, SUI_USDC, "MARKET_KEY").await["is_main_market"], false);
}

#[tokio::test]
async fn settings_reach_the_objects() {
    let sandbox = stopped();
    let settings = [Setting::Threshold(0.7), Setting::Liquidity(250.0), Setting::BorrowWeight(1.5)];
    for setting in settings {
        sandbox.world().set_reserve(MAIN, SUI, setting).unwrap();
    }
    sandbox.world().set_paused(MAIN, true).unwrap();
    let emode = sandbox.world().add_emode(MAIN, USDC, USDT, 0.9, 0.92).unwrap();
    sandbox.world().enter_emode(&Account::main(&wallet(1)), emode).unwrap();

    assert_eq!(read(&sandbox, MAIN).await["paused"], true);
    let sui = reserve(&sandbox, MAIN, 0).await;
    assert_eq!(sui["liquidation_factors"]["threshold"], "700000000000000000000000000");
    let [supplied, lent] = ["supply", "borrow"].map(|side| {
        let scaled = number(&sui[format!("{side}_balance")]["total_supply"]);
        scaled * number(&sui[format!("current_{side}_index")]) / 1e36
    });
    assert_near(supplied - lent, 250.0, 1e-9);

    let weights = extension(&sandbox, MAIN, "BORROW_WEIGHT_KEY").await;
    assert_eq!(weights["size"], "1");
    assert_eq!(entry(&sandbox, &weights, Key::u8(0)).await, "15000");
    let emodes = extension(&sandbox, MAIN, "EMODE_KEY").await;
    let user = Key::address(&wallet(1)).unwrap();
    assert_eq!(entry(&sandbox, &emodes["user_emode_id"], user).await, "0");
    let pair = entry(&sandbox, &emodes["emodes_pair"], Key::u64(0)).await;
    assert_eq!(pair["assetA"]["lt"], "920000000000000000000000000");
    assert_eq!(pair["assetB"]["assetId"], 19);
}

#[tokio::test]
async fn oracle_prices_stay_fresh_unless_aged_or_frozen() {
    let sandbox = stopped();
    let start = sandbox.clock().now();
    sandbox.world().set_price(SUI, 1.25).unwrap();
    sandbox.world().set_oracle_price(NS, 0.01).unwrap();
    sandbox.world().set_oracle_freshness(NS, Freshness::Frozen(start)).unwrap();
    sandbox.world().set_oracle_freshness(USDC, Freshness::Aged(Duration::from_secs(400))).unwrap();
    sandbox.clock().advance(DAY);
    for (id, value, decimal, seconds) in
        [(0, "1250000000", 9, 86_400), (10, "1000000", 6, 86_000), (13, "10000", 6, 0)]
    {
        let timestamp = format!("{}000", NOW + seconds);
        let expected = json!({"value": value, "decimal": decimal, "timestamp": timestamp});
        assert_eq!(price(&sandbox, id).await, expected);
    }
}
