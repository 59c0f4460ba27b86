//! NAVI accounts. The position has $20,000 of USDC at a threshold of 85%, and owes $6,000.

use hedgewatch_feeds::reading::{Limit, Room};
use hedgewatch_sandbox::{
    Account, Setting,
    coins::{NS, SUI, USDC, USDT},
    markets::{MAIN, SUI_USDC},
    wallet,
};

use crate::rig::*;

#[tokio::test]
async fn the_account_has_its_balances_terms_and_health() {
    let mut rig = Rig::new();
    let wallet = rig.read().await;
    let ledger = main_ledger(&wallet);
    assert_eq!((wallet.accounts.len(), &wallet.accounts_gap, &ledger.terms_gap), (1, &None, &None));
    assert_close(asset(ledger, USDC).supplied, 20_000.0);
    assert_close(asset(ledger, SUI).borrowed, 3000.0 / 0.674_442_7);
    assert_close(ledger.health_factor.unwrap(), 17_000.0 / 6000.0);
    assert_eq!(asset(ledger, NS).borrow_room, Room::new(0.0, Limit::BorrowCap(0.0)));
    assert!(!ledger.paused);
}

#[tokio::test]
async fn interest_accrues_through_a_pause() {
    let mut rig = Rig::new();
    rig.sandbox.world().set_reserve(MAIN, SUI, Setting::BorrowRate(0.1)).unwrap();
    rig.sandbox.world().set_paused(MAIN, true).unwrap();
    rig.wait(365 * 8640);
    let wallet = rig.read().await;
    assert!(main_ledger(&wallet).paused);
    assert_close(asset(main_ledger(&wallet), SUI).borrowed, 3000.0 / 0.674_442_7 * 0.01_f64.exp());
}

#[tokio::test]
async fn changed_terms_show_in_the_next_cycle() {
    let mut rig = Rig::new();
    rig.read().await;
    rig.sandbox.world().set_reserve(MAIN, NS, Setting::BorrowWeight(1.5)).unwrap();
    rig.sandbox.world().set_reserve(MAIN, USDC, Setting::Threshold(0.6)).unwrap();
    let wallet = rig.read().await;
    assert_close(asset(main_ledger(&wallet), NS).borrow_weight, 1.5);
    assert_close(main_ledger(&wallet).health_factor.unwrap(), 12_000.0 / 7500.0);
}

#[tokio::test]
async fn caps_and_liquidity_limit_the_room() {
    let mut rig = Rig::new();
    rig.sandbox.world().set_reserve(MAIN, SUI, Setting::BorrowCap(1.0)).unwrap();
    rig.sandbox.world().set_reserve(MAIN, SUI, Setting::Liquidity(250.0)).unwrap();
    rig.sandbox.world().set_reserve(MAIN, USDC, Setting::SupplyCap(10.0)).unwrap();
    let wallet = rig.read().await;
    let room = asset(main_ledger(&wallet), SUI).borrow_room;
    assert_close(room.amount, 250.0);
    assert_eq!(room.limit, Limit::Liquidity);
    assert_eq!(asset(main_ledger(&wallet), USDC).supply_room, Room::new(0.0, Limit::SupplyCap));
}

#[tokio::test]
async fn a_new_asset_and_a_first_account_elsewhere_show_in_the_same_cycle() {
    let mut rig = Rig::new();
    rig.read().await;
    {
        let mut world = rig.sandbox.world();
        world.supply(&rig.position.account, USDT, 7.0).unwrap();
        // Its assets are numbered unlike the main market's and the oracle's.
        world.add_market(SUI_USDC, &[SUI, USDC]).unwrap();
        world.supply(&Account::new(SUI_USDC, &wallet(1)), USDC, 9.0).unwrap();
    }
    let wallet = rig.read().await;
    assert_close(asset(main_ledger(&wallet), USDT).supplied, 7.0);
    assert_eq!(wallet.accounts[1].id.market, "sui-usdc");
    let usdc = asset(wallet.accounts[1].ledger.as_ref().unwrap(), USDC);
    assert_close(usdc.supplied * usdc.oracle_price.unwrap().usd(), 9.0);
}

#[tokio::test]
async fn a_cap_has_its_own_account_and_emode_until_it_leaves() {
    let mut rig = Rig::new();
    let cap = {
        let mut world = rig.sandbox.world();
        world.add_account_cap(&wallet(1), MAIN).unwrap();
        let cap = world.add_account_cap(&wallet(1), MAIN).unwrap();
        let emode = world.add_emode(MAIN, USDC, USDT, 0.9, 0.92).unwrap();
        world.enter_emode(&cap, emode).unwrap();
        world.supply(&cap, USDC, 100.0).unwrap();
        world.borrow(&cap, USDT, 80.0).unwrap();
        cap
    };
    let [own, capped] = rig.read().await.accounts.try_into().unwrap();
    assert_close(own.ledger.unwrap().health_factor.unwrap(), 17_000.0 / 6000.0);
    assert_eq!(capped.id.owner.to_string(), cap.address);
    let ledger = capped.ledger.unwrap();
    assert_close(ledger.health_factor.unwrap(), 92.0 / 80.0);
    assert_eq!(asset(&ledger, SUI).borrow_room, Room::new(0.0, Limit::EMode));

    rig.sandbox.world().remove_object(&cap.address).unwrap();
    let wallet = rig.read().await;
    assert_eq!((wallet.accounts.len(), wallet.accounts_gap), (1, None));
}

#[tokio::test]
async fn an_empty_wallet_has_an_empty_main_account() {
    let mut rig = Rig::new();
    rig.wallets = vec![wallet(9).parse().unwrap()];
    let wallet = rig.read().await;
    assert!(shares(&wallet).is_empty());
    let [usdc] = main_ledger(&wallet).assets.clone().try_into().unwrap();
    assert_eq!((usdc.coin.coin_type.as_str(), usdc.supplied, usdc.max_ltv), (USDC, 0.0, 0.8));
}

#[tokio::test]
async fn the_holdings_coins_are_listed_before_any_loan() {
    let mut rig = Rig::new();
    for coin in [SUI, NS] {
        rig.sandbox.world().repay(&rig.position.account, coin, 1e9).unwrap();
    }
    let wallet = rig.read().await;
    let symbols: Vec<_> =
        main_ledger(&wallet).assets.iter().map(|asset| &asset.coin.symbol).collect();
    assert_eq!(symbols, ["USDC", "SUI", "NS"]);
    assert_eq!(main_ledger(&wallet).health_factor, None);
}

#[tokio::test]
async fn the_mainnet_snapshot_gives_the_vectors_health_over_grpc() {
    let Some(snapshot) = recording("navi/mainnet-main-market-349261112.json") else { return };
    let mut rig = Rig::new();
    rig.sandbox.clock().set("2026-11-26T02:15:08.135Z".parse().unwrap());
    {
        let (mut world, account) = (rig.sandbox.world(), Account::main(&wallet(2)));
        world.load_navi_snapshot(&snapshot).unwrap();
        world.set_scaled_balances(&account, USDC, 100_000_000_000_000, 0).unwrap();
        world.set_scaled_balances(&account, SUI, 0, 60_000_000_000_000).unwrap();
        world.set_scaled_balances(&account, NS, 0, 1_500_000_000_000_000).unwrap();
    }
    rig.wallets = vec![wallet(2).parse().unwrap()];
    let wallet = rig.read().await;
    let ledger = main_ledger(&wallet);
    assert_eq!(format!("{:.14}", ledger.health_factor.unwrap()), "1.50690402709000");
    assert_eq!((ledger.paused, &ledger.terms_gap, wallet.blind_spots.len()), (true, &None, 1));
    assert_eq!(rig.calls().await, 2);
}
