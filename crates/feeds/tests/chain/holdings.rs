//! What LP is worth and earns.

use std::time::Duration;

use hedgewatch_sandbox::{
    Coin, Farm, Lock, Method, NodeFault, Pool, Preset,
    coins::{NS, SUI, USDC},
    wallet,
};

use crate::rig::*;

const MEME: &str = "0xabc::meme::MEME";

#[tokio::test]
async fn a_stake_in_either_farm_is_valued_and_earns_its_rate() {
    for farm in [Farm::V1, Farm::V2] {
        let mut rig = Rig::with(&Preset::new(SUI, NS).farm(farm));
        let staked_at = rig.sandbox.clock().now();
        rig.wait(73 * 86_400);
        let wallet = rig.read().await;
        let holding = &wallet.holdings[0];
        assert_eq!(
            (holding.venue, holding.pool.to_string()),
            ("Aftermath", rig.position.pool.clone())
        );
        assert_eq!(holding.coins.clone().map(|coin| coin.symbol), ["SUI", "NS"]);
        assert_lp_usd(&wallet, 0.0, 10_000.0);
        assert_close(shares(&wallet)[0].amounts[1], 5000.0 / 0.006_935);

        let stake = shares(&wallet)[0].stake.as_ref().unwrap();
        assert_eq!((stake.last_claim, stake.locked_until), (staked_at, None));
        let reward = &stake.rewards.as_ref().unwrap()[0];
        assert_close(reward.per_year, 5400.0 / 0.674_442_7);
        assert_close(reward.pending, 1080.0 / 0.674_442_7);
    }
}

#[tokio::test]
async fn a_strict_lock_blocks_and_boosts() {
    let fortnight = Duration::from_hours(14 * 24);
    for (lock, blocks) in
        [(Lock::strict(fortnight, 2.0), true), (Lock::relaxed(fortnight, 2.0), false)]
    {
        let mut rig = Rig::with(&Preset::new(SUI, NS).lock(lock));
        let stake = shares(&rig.read().await)[0].stake.clone().unwrap();
        assert_eq!(stake.locked_until, blocks.then(|| rig.sandbox.clock().now() + fortnight));
        assert_close(stake.rewards.unwrap()[0].per_year, 10_800.0 / 0.674_442_7);
    }
}

#[tokio::test]
async fn an_ended_farm_pays_nothing_more() {
    let mut rig = Rig::new();
    rig.wait(365 * 864);
    rig.sandbox.world().end_emissions(&rig.position.vault).unwrap();
    rig.wait(86_400);
    let rewards = shares(&rig.read().await)[0].stake.clone().unwrap().rewards.unwrap();
    assert_close(rewards[0].per_year, 0.0);
    assert_close(rewards[0].pending, 54.0 / 0.674_442_7);
}

#[tokio::test]
async fn lp_held_as_an_address_balance_is_counted() {
    let mut rig = Rig::new();
    let (lp, tokens) = rig.mint(300.0);
    rig.sandbox.world().set_address_balance(&wallet(1), &lp, tokens / 3.0).unwrap();
    assert_lp_usd(&rig.read().await, 100.0, 10_000.0);
    rig.sandbox.world().give_coin(&wallet(1), &lp, tokens * 2.0 / 3.0).unwrap();
    assert_lp_usd(&rig.read().await, 300.0, 10_000.0);
}

#[tokio::test]
async fn other_pools_are_listed_and_impostors_ignored() {
    let mut rig = Rig::new();
    {
        let mut world = rig.sandbox.world();
        for pool in [
            Pool::weighted(&[(SUI, 0.2), (USDC, 0.8)]),
            Pool::new(SUI, USDC).flatness(1.0),
            Pool::weighted(&[(SUI, 0.5), (USDC, 0.25), (NS, 0.25)]),
        ] {
            let pool = world.add_pool(&pool).unwrap();
            let lp = world.lp_coin(&pool).unwrap();
            world.give_coin(&wallet(1), &lp, 5.0).unwrap();
        }
        world.add_coin(Coin::new("0xbad::af_lp::AF_LP", "AF_LP", 9, 1.0)).unwrap();
        world.give_coin(&wallet(1), "0xbad::af_lp::AF_LP", 5.0).unwrap();
    }
    let wallet = rig.read().await;
    assert_lp_usd(&wallet, 0.0, 10_000.0);
    assert_eq!(wallet.not_watched.len(), 3);
    for reason in ["weighted pool (20/80)", "stable pool", "3 coins"] {
        assert!(wallet.not_watched.iter().any(|entry| entry.reason.contains(reason)), "{reason}");
    }
}

/// Gives the wallet $100 of a SUI/MEME pool, loose, so that it comes first.
fn with_meme(coin: Coin) -> Rig {
    let rig = Rig::new();
    let mut world = rig.sandbox.world();
    world.add_coin(coin).unwrap();
    let pool = world.add_pool(&Pool::new(SUI, MEME)).unwrap();
    let (lp, tokens) = (world.lp_coin(&pool).unwrap(), world.mint_lp(&pool, 100.0).unwrap());
    world.give_coin(&wallet(1), &lp, tokens).unwrap();
    drop(world);
    rig
}

async fn meme_symbol(rig: &mut Rig) -> String {
    let wallet = rig.read().await;
    assert_close(shares(&wallet)[0].amounts[1], 25.0);
    wallet.holdings[0].coins[1].symbol.clone()
}

#[tokio::test]
async fn a_strangers_symbol_is_cleaned_and_asked_for_once() {
    let symbol = format!("\u{1b}\u{202e}M\n{}", "E".repeat(10_000));
    let mut rig = with_meme(Coin::new(MEME, &symbol, 4, 2.0));
    for _ in 0..2 {
        assert_eq!(meme_symbol(&mut rig).await, format!("M{}…", "E".repeat(22)));
        rig.wait(3 * 86_400);
    }
    assert_eq!(rig.sandbox.node().calls(Method::GetCoinInfo), 1);
}

#[tokio::test]
async fn without_metadata_the_type_names_the_coin_and_the_pool_scales_it() {
    let mut rig = with_meme(Coin::new(MEME, "Wow", 4, 2.0).without_metadata());
    assert_eq!(meme_symbol(&mut rig).await, "MEME");

    let mut rig = with_meme(Coin::new(MEME, "Wow", 4, 2.0));
    rig.inject(NodeFault::FailingMethod(Method::GetCoinInfo));
    assert_eq!(meme_symbol(&mut rig).await, "MEME");
    rig.heal();
    rig.wait(60);
    assert_eq!(meme_symbol(&mut rig).await, "Wow");
}

#[tokio::test]
async fn the_recorded_pool_is_valued_over_grpc() {
    let Some(pool) = recording("sui/aftermath/pool.grpc.json") else { return };
    let mut rig = Rig::new();
    {
        let mut world = rig.sandbox.world();
        let pool = world.put_recording(&pool).unwrap();
        let lp = world.lp_coin(&pool).unwrap();
        world.give_coin(&wallet(1), &lp, 100_000.009_899_506).unwrap();
    }
    let wallet = rig.read().await;
    assert_close(shares(&wallet)[0].amounts[0], 16_090.948_578_616);
    assert_close(shares(&wallet)[0].amounts[1], 624_222.584_743_764);
}
