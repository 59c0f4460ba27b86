//! How many calls a cycle takes.

use hedgewatch_sandbox::{
    CetusPool, Method, Owner, Preset,
    coins::{CETUS, NS, SUI},
    wallet,
};
use jiff::SignedDuration;
use serde_json::json;

use crate::rig::*;

/// Each wallet has a stake, LP as a coin and as an address balance, and a loan of two coins.
fn crowd(wallets: u64) -> Rig {
    let mut rig = Rig::new();
    for owner in (2..=wallets).map(wallet) {
        rig.sandbox.world().open(&Preset::new(SUI, NS).wallet(&owner)).unwrap();
        rig.wallets.push(owner.parse().unwrap());
    }
    for owner in &rig.wallets {
        let (lp, tokens) = rig.mint(100.0);
        rig.sandbox.world().give_coin(&owner.to_string(), &lp, tokens / 2.0).unwrap();
        rig.sandbox.world().set_address_balance(&owner.to_string(), &lp, tokens / 2.0).unwrap();
    }
    rig
}

#[tokio::test]
async fn one_wallet_takes_two_calls_a_cycle_and_three_with_discovery() {
    let mut rig = crowd(1);
    let first = rig.calls().await;
    assert_eq!(rig.reader.calls(), first);
    assert!(first <= 10, "{first}");
    for poll in 1..=41 {
        rig.wait(15);
        rig.sandbox.world().set_price(SUI, 0.6 + f64::from(poll) / 100.0).unwrap();
        assert_eq!(rig.calls().await, if poll % 20 == 0 { 3 } else { 2 }, "poll {poll}");
    }
}

#[tokio::test]
async fn calls_grow_with_batches_and_not_with_wallets() {
    let mut rig = crowd(150);
    rig.read().await;
    rig.sandbox.node().reset_calls();
    let reading = rig.try_read().await.unwrap();
    // Eight objects for each wallet, and a few shared ones, make two batches.
    assert_eq!(rig.sandbox.node().calls(Method::BatchGetObjects), 2);
    assert_eq!(rig.sandbox.node().total_calls(), 4);
    assert_eq!(reading.wallets.len(), 150);
    for wallet in reading.wallets.values() {
        assert_lp_usd(wallet, 100.0, 10_000.0);
        assert_close(main_ledger(wallet).health_factor.unwrap(), 17_000.0 / 6000.0);
    }
}

/// Each wallet also has a range of its own, a FlowX stake and an LP token of Kriya's.
fn crowd_on_every_venue(wallets: u64) -> Rig {
    const KRIYA: &str = "0xa0eba10b173538c8fecca1dff298e488402cc9ff374f8a12ca7758eebe830b66";
    let rig = crowd(wallets);
    let until = rig.sandbox.clock().now() + SignedDuration::from_hours(24);
    let mut world = rig.sandbox.world();
    let pool = world.add_cetus_pool(&CetusPool::new(SUI, NS)).unwrap();
    world.set_cetus_emission(&pool, CETUS, 100.0).unwrap();
    let pair = world.add_flowx_pair(SUI, NS, 1e6).unwrap();
    let farm = world.add_flowx_farm(&pair, NS, [100.0, 100.0], until).unwrap();
    for (owner, number) in (1..=wallets).map(wallet).zip(1..) {
        world
            .open_cetus_ticks(&owner, &pool, [-60_000 - 60 * number, 60 * number], 1 << 36)
            .unwrap();
        let lp = world.mint_flowx_lp(&pair, 100.0).unwrap();
        world.stake_flowx(&owner, &farm, lp).unwrap();
        let token = format!("{KRIYA}::spot_dex::KriyaLPToken<{SUI}, {NS}>");
        let (id, json) = (format!("{:#x}", 0x10_000 + number), json!({"lsp": {"balance": "5"}}));
        world.put_object(&id, &token, Owner::Address(&owner), json).unwrap();
    }
    drop(world);
    rig
}

#[tokio::test]
async fn more_venues_cost_a_quiet_cycle_and_discovery_no_more_calls() {
    let mut rig = crowd_on_every_venue(1);
    let first = rig.calls().await;
    assert!(first <= 11, "{first}");
    for poll in 1..=21 {
        rig.wait(15);
        rig.sandbox.world().set_price(SUI, 0.6 + f64::from(poll) / 100.0).unwrap();
        assert_eq!(rig.calls().await, if poll == 20 { 3 } else { 2 }, "poll {poll}");
    }
}

#[tokio::test]
async fn wallets_on_every_venue_share_their_batches() {
    let mut rig = crowd_on_every_venue(50);
    rig.read().await;
    rig.sandbox.node().reset_calls();
    let reading = rig.try_read().await.unwrap();
    // Fourteen objects for each wallet fit one batch.
    assert_eq!(rig.sandbox.node().calls(Method::BatchGetObjects), 1);
    assert_eq!(rig.sandbox.node().total_calls(), 3);
    for wallet in reading.wallets.values() {
        assert_eq!((shares(wallet).len(), wallet.not_watched.len()), (4, 1));
    }
}

#[tokio::test]
async fn discovery_is_spread_over_its_interval() {
    let mut rig = crowd(20);
    rig.read().await;
    for _ in 0..10 {
        rig.wait(60);
        rig.calls().await;
        assert_eq!(rig.sandbox.node().calls(Method::ListOwnedObjects), 4);
    }
}

#[tokio::test]
async fn reading_a_few_wallets_does_not_forget_the_rest() {
    let mut rig = crowd(5);
    rig.read().await;
    let (first, now) = (rig.wallets[0], rig.sandbox.clock().now());
    assert_eq!(rig.reader.read(&[first, first], now).await.unwrap().wallets.len(), 1);
    assert!(rig.reader.read(&[], now).await.unwrap().wallets.is_empty());
    assert_eq!(rig.calls().await, 3);
}
