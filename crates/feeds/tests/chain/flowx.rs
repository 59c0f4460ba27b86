//! FlowX LP, loose and staked. The sandbox keeps its own account of what each holds and earns.

use hedgewatch_feeds::reading::{Holding, Share, Wallet};
use hedgewatch_sandbox::{
    coins::{NS, SUI, USDC},
    wallet,
};
use jiff::SignedDuration;

use crate::{isolation::assert_contained, rig::*};

const CONTAINER: &str = "0xb65dcbf63fd3ad5d0ebfbf334780dc9f785eff38a4459e37ab08fa79576ee511";
const DAY: u64 = 86_400;

/// The Aftermath position, a SUI/USDC pair, $10,000 of its LP, and a farm that runs for 20 days.
struct Setting {
    rig: Rig,
    pair: String,
    lp_coin: String,
    lp: f64,
    farm: String,
}

fn setting() -> Setting {
    let rig = Rig::new();
    let until = rig.sandbox.clock().now() + SignedDuration::from_hours(20 * 24);
    let mut world = rig.sandbox.world();
    // The chain's order is the other way round.
    let pair = world.add_flowx_pair(USDC, SUI, 1e6).unwrap();
    let farm = world.add_flowx_farm(&pair, NS, [864_000.0, 8640.0], until).unwrap();
    let (lp_coin, lp) =
        (world.flowx_lp_coin(&pair).unwrap(), world.mint_flowx_lp(&pair, 1e4).unwrap());
    drop(world);
    Setting { rig, pair, lp_coin, lp, farm }
}

#[track_caller]
fn on_flowx(wallet: &Wallet) -> (&Holding, &Share) {
    assert_eq!(wallet.holdings_gap, None);
    let holdings: Vec<_> = wallet.holdings.iter().filter(|held| held.venue == "FlowX").collect();
    let [holding] = holdings.try_into().unwrap();
    (holding, holding.share.as_ref().unwrap())
}

#[tokio::test]
async fn loose_lp_is_valued_after_the_protocols_fee() {
    let Setting { mut rig, pair, lp_coin, lp, .. } = setting();
    rig.sandbox.world().give_coin(&wallet(1), &lp_coin, lp / 4.0).unwrap();
    rig.sandbox.world().set_address_balance(&wallet(1), &lp_coin, lp * 0.75).unwrap();
    rig.sandbox.world().earn_flowx_fees(&pair, 0.06).unwrap();
    for (treasurer, usdc) in [(None, 5300.0), (Some("0xfee"), 5250.0)] {
        rig.sandbox.world().set_flowx_treasurer(treasurer).unwrap();
        let reading = rig.read().await;
        let (holding, share) = on_flowx(&reading);
        assert_eq!(holding.pool.to_string(), pair);
        assert_eq!(holding.coins.each_ref().map(|coin| coin.symbol.as_str()), ["SUI", "USDC"]);
        assert_close(share.amounts[0], rig.sandbox.world().flowx_pooled(&pair, lp).unwrap()[1]);
        assert_close(share.amounts[1], usdc);
    }
}

#[tokio::test]
async fn a_stake_earns_until_its_farm_ends_and_its_last_claim_is_found() {
    let Setting { mut rig, lp, farm, .. } = setting();
    let stake = rig.sandbox.world().stake_flowx(&wallet(1), &farm, lp).unwrap();
    rig.wait(3 * DAY);
    rig.sandbox.world().claim_flowx(&stake).unwrap();
    let claimed = rig.sandbox.clock().now();
    for (days, paid_days, is_running) in [(15, 15.0, true), (30, 17.0, false)] {
        rig.wait(days * DAY);
        let found = on_flowx(&rig.read().await).1.stake.clone().unwrap();
        assert!(found.last_claim.duration_since(claimed).abs() < SignedDuration::from_mins(1));
        let rewards: [_; 2] = found.rewards.unwrap().try_into().unwrap();
        let expected = rig.sandbox.world().flowx_rewards(&stake).unwrap();
        for (reward, pending) in rewards.iter().zip(expected) {
            // The contract rounds down, and the sandbox's own account does not.
            assert!((0.0..1e-4).contains(&(1.0 - reward.pending / pending)), "{reward:?}");
            assert_close(
                reward.per_year,
                if is_running { pending / paid_days * 365.0 } else { 0.0 },
            );
        }
    }
}

#[tokio::test]
async fn lp_taken_out_of_a_farm_is_never_missing() {
    let Setting { mut rig, lp_coin, lp, farm, .. } = setting();
    let stake = rig.sandbox.world().stake_flowx(&wallet(1), &farm, lp).unwrap();
    rig.read().await;
    rig.sandbox.world().set_flowx_staked(&stake, 0.0).unwrap();
    rig.sandbox.world().give_coin(&wallet(1), &lp_coin, lp).unwrap();
    let reading = rig.read().await;
    assert_eq!(on_flowx(&reading).1.stake, None);
    assert_close(on_flowx(&reading).1.amounts[1], 5000.0);
}

#[tokio::test]
async fn a_failed_read_takes_away_only_what_depends_on_it() {
    let Setting { mut rig, pair, lp, farm, .. } = setting();
    let stake = rig.sandbox.world().stake_flowx(&wallet(1), &farm, lp).unwrap();
    let unknown =
        [(stake, "share"), (pair, "share"), (CONTAINER.into(), "share"), (farm, "rewards")];
    assert_contained(&mut rig, unknown.map(|(id, name)| (id, vec![name])).into()).await;
}
