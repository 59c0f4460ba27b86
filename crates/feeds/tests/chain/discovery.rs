//! Finding holdings, and never losing sight of LP that moves.

use hedgewatch_sandbox::{
    Lock, Method, NodeFault, Owner,
    coins::{SUI, USDC},
    wallet,
};
use serde_json::json;

use crate::rig::*;

fn stake_more(rig: &Rig, owner: &str, usd: f64) {
    let (_, tokens) = rig.mint(usd);
    rig.sandbox.world().stake(owner, &rig.position.vault, tokens, Lock::NONE).unwrap();
}

/// Enough other wallets that the first one's turn to have its balances listed is far off.
async fn read_in_a_crowd(rig: &mut Rig) {
    for number in 1..=20 {
        rig.wallets.push(format!("0x{number:064x}").parse().unwrap());
    }
    rig.read().await;
    rig.wait(1);
}

#[tokio::test]
async fn a_new_stake_is_found_within_the_interval_or_on_demand() {
    let mut rig = Rig::new();
    rig.read().await;
    stake_more(&rig, &wallet(1), 500.0);
    rig.wait(299);
    assert_lp_usd(&rig.read().await, 0.0, 10_000.0);
    rig.wait(1);
    assert_lp_usd(&rig.read().await, 0.0, 10_500.0);

    rig.read().await;
    stake_more(&rig, &wallet(1), 500.0);
    rig.reader.rediscover();
    assert_lp_usd(&rig.read().await, 0.0, 11_000.0);
}

#[tokio::test]
async fn a_stake_that_comes_with_a_loan_is_found_at_once() {
    let mut rig = Rig::new();
    rig.read().await;
    stake_more(&rig, &wallet(1), 500.0);
    rig.sandbox.world().borrow(&rig.position.account, SUI, 200.0).unwrap();
    assert_lp_usd(&rig.read().await, 0.0, 10_500.0);
}

#[tokio::test]
async fn lp_that_is_staked_in_whole_or_part_is_never_missing() {
    for is_crowded in [false, true] {
        for left_loose in [0.0, 0.25] {
            let mut rig = Rig::new();
            let (lp, tokens) = rig.mint(400.0);
            let coin = rig.sandbox.world().give_coin(&wallet(1), &lp, tokens).unwrap();
            if is_crowded {
                read_in_a_crowd(&mut rig).await;
            } else {
                rig.read().await;
            }
            {
                let mut world = rig.sandbox.world();
                world.remove_object(&coin).unwrap();
                world.set_address_balance(&wallet(1), &lp, tokens * left_loose).unwrap();
                world
                    .stake(&wallet(1), &rig.position.vault, tokens * (1.0 - left_loose), Lock::NONE)
                    .unwrap();
            }
            assert_lp_usd(&rig.read().await, 400.0 * left_loose, 10_400.0 - 400.0 * left_loose);
        }
    }
}

#[tokio::test]
async fn lp_that_is_unstaked_is_never_missing() {
    for keeps_the_empty_stake in [false, true] {
        let mut rig = Rig::new();
        read_in_a_crowd(&mut rig).await;
        {
            let (mut world, stake) = (rig.sandbox.world(), &rig.position.stake);
            let (lp, tokens) =
                (world.lp_coin(&rig.position.pool).unwrap(), world.staked(stake).unwrap());
            if keeps_the_empty_stake {
                world.set_staked(stake, 0.0).unwrap();
            } else {
                world.unstake(stake).unwrap();
            }
            world.give_coin(&wallet(1), &lp, tokens).unwrap();
        }
        let wallet = rig.read().await;
        assert_lp_usd(&wallet, 10_000.0, 0.0);
        assert_eq!(wallet.holdings.len(), 1);
    }
}

#[tokio::test]
async fn a_move_in_two_steps_is_followed() {
    let mut rig = Rig::new();
    rig.read().await;
    let tokens = rig.sandbox.world().unstake(&rig.position.stake).unwrap();
    assert_lp_usd(&rig.read().await, 0.0, 0.0);
    rig.sandbox.world().stake(&wallet(1), &rig.position.vault, tokens, Lock::NONE).unwrap();
    assert_lp_usd(&rig.read().await, 0.0, 10_000.0);
}

#[tokio::test]
async fn a_stake_that_is_given_away_no_longer_counts() {
    let mut rig = Rig::new();
    rig.read().await;
    {
        let (mut world, stake) = (rig.sandbox.world(), &rig.position.stake);
        let farm = "0x79ee374b9e3c60c00a19fdbeaea25731bbea8f2cab9bb61bb712543e0ba55b7a";
        let lp = world.lp_coin(&rig.position.pool).unwrap();
        let json = world.object(stake).unwrap().clone();
        let stake_type = format!("{farm}::staked_position::StakedPosition<{lp}>");
        world.put_object(stake, &stake_type, Owner::Address(&wallet(2)), json).unwrap();
    }
    assert_lp_usd(&rig.read().await, 0.0, 0.0);
}

#[tokio::test]
async fn short_and_empty_pages_are_followed_to_the_end() {
    let mut rig = Rig::new();
    for _ in 0..4 {
        stake_more(&rig, &wallet(1), 100.0);
    }
    let (lp, tokens) = rig.mint(50.0);
    for coin in [SUI, USDC, &lp] {
        rig.sandbox.world().give_coin(&wallet(1), coin, tokens).unwrap();
    }
    rig.sandbox.node().set_page_size(2);
    assert_lp_usd(&rig.read().await, 50.0, 10_400.0);
    rig.inject(NodeFault::EmptyPages);
    rig.reader.rediscover();
    assert_lp_usd(&rig.read().await, 50.0, 10_400.0);
}

/// The kinds of object that discovery looks for.
const KINDS: u64 = 18;

#[tokio::test]
async fn a_heap_of_airdrops_neither_hides_nor_slows() {
    let mut rig = Rig::new();
    for number in 0..500 {
        let id = format!("{:#x}", 0x10_000 + number);
        rig.sandbox
            .world()
            .put_object(&id, "0x1::a::Airdrop", Owner::Address(&wallet(1)), json!({}))
            .unwrap();
    }
    let mut listings = Vec::new();
    for page_size in [200, 10, 2] {
        rig.sandbox.node().set_page_size(page_size);
        rig.sandbox.node().reset_calls();
        rig.wait(300);
        assert_lp_usd(&rig.read().await, 0.0, 10_000.0);
        listings.push(rig.sandbox.node().calls(Method::ListOwnedObjects));
        assert_eq!(rig.calls().await, 2);
    }
    // A few pages cost nothing for each kind; 51 pages or 251 cost ten, and one for each kind.
    assert_eq!(listings, [3, 10 + KINDS, 10 + KINDS]);
}

#[tokio::test]
async fn a_listing_past_the_limit_leaves_a_gap_and_spares_other_wallets() {
    let mut rig = Rig::new();
    for _ in 0..101 {
        stake_more(&rig, &wallet(2), 1.0);
    }
    rig.wallets.push(wallet(2).parse().unwrap());
    rig.sandbox.node().set_page_size(1);
    let reading = rig.try_read().await.unwrap();
    assert_lp_usd(&reading.wallets[&rig.wallets[0]], 0.0, 10_000.0);
    assert!(
        reading.wallets[&rig.wallets[1]].holdings_gap.as_ref().unwrap().0.contains("100 pages")
    );
}

#[tokio::test]
async fn without_an_index_what_is_known_is_still_read() {
    let mut rig = Rig::new();
    rig.inject(NodeFault::FailingMethod(Method::ListOwnedObjects));
    let wallet = rig.read().await;
    assert!(
        wallet.holdings.is_empty()
            && wallet.holdings_gap.is_some()
            && wallet.accounts_gap.is_some()
    );
    assert!(main_ledger(&wallet).health_factor.is_some());

    rig.heal();
    assert_lp_usd(&rig.read().await, 0.0, 10_000.0);

    rig.inject(NodeFault::FailingMethod(Method::ListOwnedObjects));
    rig.wait(300);
    let wallet = rig.read().await;
    assert!(wallet.holdings[0].share.is_ok() && wallet.holdings_gap.is_some());
}

#[tokio::test]
async fn lp_that_moves_while_the_index_is_down_is_unknown() {
    let mut rig = Rig::new();
    let (lp, tokens) = rig.mint(400.0);
    let coin = rig.sandbox.world().give_coin(&wallet(1), &lp, tokens).unwrap();
    rig.read().await;
    rig.inject(NodeFault::FailingMethod(Method::ListBalances));
    assert_lp_usd(&rig.read().await, 400.0, 10_000.0);

    rig.sandbox.world().remove_object(&coin).unwrap();
    rig.sandbox.world().unstake(&rig.position.stake).unwrap();
    let wallet = rig.read().await;
    assert_eq!(wallet.holdings.iter().filter(|holding| holding.share.is_err()).count(), 2);
    assert!(wallet.holdings_gap.is_some());
}
