//! Cetus ranges. The sandbox keeps its own account of what each holds and is owed.

use hedgewatch_feeds::reading::{Income, Range, Wallet};
use hedgewatch_sandbox::{
    CetusPool, Key, NodeFault,
    coins::{CETUS, NS, SUI, USDC},
    field_id, wallet,
};

use crate::{isolation::assert_contained, rig::*};

const DAY: u64 = 86_400;

/// The Aftermath position, and $10,000 between two prices in a pool that pays CETUS.
fn with_range(coins: [&str; 2], prices: [f64; 2]) -> (Rig, String, String) {
    let rig = Rig::new();
    let mut world = rig.sandbox.world();
    let pool = world.add_cetus_pool(&CetusPool::new(coins[0], coins[1])).unwrap();
    world.set_cetus_emission(&pool, CETUS, 30_000.0).unwrap();
    let position = world.open_cetus_range(&wallet(1), &pool, prices, 10_000.0).unwrap();
    drop(world);
    (rig, pool, position)
}

fn ranges(wallet: &Wallet) -> Vec<&Range> {
    shares(wallet).into_iter().flat_map(|share| &share.range).collect()
}

/// Reads the position, and holds every figure against the sandbox's.
async fn checked(rig: &mut Rig, position: &str) -> Range {
    let wallet = rig.read().await;
    let expected = rig.sandbox.world().cetus_holding(position).unwrap();
    let mut shares = shares(&wallet).into_iter();
    let (share, range) = shares
        .find_map(|share| {
            Some((share, share.range.as_ref().filter(|range| range.id.to_string() == position)?))
        })
        .unwrap();
    assert_eq!(range.in_range, expected.is_in_range);
    assert_close(share.lp_units, expected.liquidity as f64);
    for (found, expected) in range.bounds.into_iter().zip(expected.range) {
        assert_close(found, expected);
    }
    let owed = range.accruals.as_ref().unwrap().iter().map(|accrual| accrual.owed);
    let found: Vec<_> = share.amounts.into_iter().chain(owed).collect();
    let rewards = expected.rewards.iter().map(|(_, tokens)| *tokens);
    let expected: Vec<_> =
        expected.amounts.into_iter().chain(expected.fees).chain(rewards).collect();
    assert_eq!(found.len(), expected.len());
    let agree =
        found.iter().zip(&expected).all(|(found, expected)| (found - expected).abs() < 1e-5);
    assert!(agree, "{found:?} is not {expected:?}");
    range.clone()
}

#[tokio::test]
async fn a_range_is_followed_out_of_both_ends_and_back_in_either_order_of_coins() {
    for (coins, sui_in) in [([SUI, USDC], (|usd| usd) as fn(f64) -> f64), ([USDC, SUI], f64::recip)]
    {
        let [low, high] = [0.5, 0.9].map(sui_in);
        let (mut rig, pool, position) = with_range(coins, [low.min(high), low.max(high)]);
        for (usd, in_range) in [(0.7, true), (1.1, false), (0.8, true), (0.3, false), (0.6, true)] {
            rig.sandbox.world().set_price(SUI, usd).unwrap();
            rig.sandbox.world().earn_cetus_fees(&pool, [120.0, 75.0]).unwrap();
            rig.wait(DAY);
            let range = checked(&mut rig, &position).await;
            assert_eq!(range.in_range, in_range, "{usd}");
            assert_close(range.price, sui_in(usd));
        }
    }
}

#[tokio::test]
async fn on_an_edge_it_matters_which_way_the_price_came() {
    let (mut rig, pool, position) = with_range([SUI, USDC], [0.5, 0.9]);
    let [lower, upper] = rig.sandbox.world().cetus_holding(&position).unwrap().ticks;
    for (tick, in_range) in [
        (upper, false),
        (upper + 99, false),
        (upper, true),
        (lower, false),
        (lower - 99, false),
        (lower, true),
    ] {
        rig.sandbox.world().set_cetus_tick(&pool, tick).unwrap();
        rig.sandbox.world().earn_cetus_fees(&pool, [10.0, 10.0]).unwrap();
        assert_eq!(checked(&mut rig, &position).await.in_range, in_range, "{tick}");
    }
}

#[tokio::test]
async fn growth_measures_earnings_across_claims_and_deposits() {
    let (mut rig, pool, position) = with_range([SUI, USDC], [0.5, 0.9]);
    let liquidity = rig.sandbox.world().cetus_holding(&position).unwrap().liquidity;
    let first = checked(&mut rig, &position).await.accruals.unwrap();
    rig.sandbox.world().earn_cetus_fees(&pool, [500.0, 300.0]).unwrap();
    rig.wait(DAY);
    let earned = checked(&mut rig, &position).await.accruals.unwrap();
    rig.sandbox.world().claim_cetus(&position).unwrap();
    rig.sandbox.world().set_cetus_liquidity(&position, liquidity * 3).unwrap();
    let last = checked(&mut rig, &position).await.accruals.unwrap();

    let incomes: Vec<_> = last.iter().map(|accrual| accrual.income).collect();
    assert_eq!(incomes, [Income::Fees, Income::Fees, Income::Rewards]);
    for ((first, earned), last) in first.iter().zip(earned).zip(last) {
        assert!(earned.owed > 1.0 && last.owed == 0.0);
        assert_close((last.growth - first.growth) * liquidity as f64, earned.owed);
    }
}

#[tokio::test]
async fn ranges_that_share_a_tick_or_cover_every_price_are_each_a_holding() {
    let (mut rig, pool, first) = with_range([SUI, USDC], [0.5, 0.9]);
    rig.sandbox.world().earn_cetus_fees(&pool, [40.0, 40.0]).unwrap();
    let (owner, world) = (wallet(1), || rig.sandbox.world());
    let above = world().open_cetus_range(&owner, &pool, [0.9, 1.5], 2000.0).unwrap();
    let full = world().open_cetus_ticks(&owner, &pool, [-443_580, 443_580], 1 << 36).unwrap();
    world().set_cetus_emission(&pool, NS, 1000.0).unwrap();
    rig.wait(DAY);
    for position in &[first, above, full] {
        checked(&mut rig, position).await;
    }
    assert_eq!(ranges(&rig.read().await).len(), 3);
}

#[tokio::test]
async fn liquidity_moved_to_a_new_range_is_never_missing() {
    let (mut rig, pool, old) = with_range([SUI, USDC], [0.5, 0.9]);
    rig.read().await;
    rig.wait(60);
    rig.sandbox.world().set_cetus_liquidity(&old, 0).unwrap();
    let new = rig.sandbox.world().open_cetus_range(&wallet(1), &pool, [0.6, 0.8], 1e4).unwrap();
    let reading = rig.read().await;
    let ids: Vec<_> = ranges(&reading).iter().map(|range| range.id.to_string()).collect();
    assert_eq!(ids, [new.as_str()]);
    let [unclaimed] = reading.not_watched.try_into().unwrap();
    assert_eq!(unclaimed.what, format!("Cetus SUI/USDC position {old}"));

    rig.sandbox.world().claim_cetus(&old).unwrap();
    assert_eq!(rig.read().await.not_watched, []);
    rig.sandbox.world().close_cetus_position(&new).unwrap();
    assert!(ranges(&rig.read().await).is_empty());
}

#[tokio::test]
async fn a_failed_read_takes_away_only_what_depends_on_it() {
    let (mut rig, pool, position) = with_range([SUI, USDC], [0.5, 0.9]);
    let [lower, _] = rig.sandbox.world().cetus_holding(&position).unwrap().ticks;
    let entry = |table: &str, key| {
        let world = rig.sandbox.world();
        let table = world.object(&pool).unwrap().pointer(table).unwrap().as_str().unwrap();
        field_id(table, &key).unwrap()
    };
    let record = entry("/position_manager/positions/id", object_key(&position));
    let score = Key::u64((lower + 443_636).try_into().unwrap());
    let tick = entry("/tick_manager/ticks/id", score);
    let unknown = [(position, "share"), (pool, "share"), (record, "share"), (tick, "accruals")];
    assert_contained(&mut rig, unknown.map(|(id, name)| (id, vec![name])).into()).await;
}

#[tokio::test]
async fn a_position_that_was_never_read_leaves_a_gap() {
    let (mut rig, _, position) = with_range([SUI, USDC], [0.5, 0.9]);
    rig.inject(NodeFault::FailingObject(position.clone()));
    assert!(rig.read().await.holdings_gap.unwrap().0.contains(&position));
}
