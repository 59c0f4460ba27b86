//! Expected values are worked out by hand; the protocol's fee in Python's big integers.

use serde_json::{Value, json};

use super::*;
use crate::{
    reading::{Holding, Share, Stake},
    sui::{
        Id, Key,
        fixture::{Fixture, assert_close},
        move_name,
    },
};

const AMM: &str = "0xba153169476e8c3114962261d1edc70de5ad9781b83cc617ecc8c1923191cae0";
const FARMS: &str = "0x943535499ac300765aa930072470e0b515cfd7eebcaa5c43762665eaad9cc6f2";
const SUI: &str = "0x2::sui::SUI";
const NS: &str = "0x5145494a5f5100e645e4b0aa950fa6b68f614e8c59e17bc5ded3495123a79178::ns::NS";
const FLX: &str = "0x6dae8ca14311574fdfe555524ea48558e3d1360d1607d1c7f98af867e3b7976c::flx::FLX";
const CONTAINER: Id =
    Id::from_static("0xb65dcbf63fd3ad5d0ebfbf334780dc9f785eff38a4459e37ab08fa79576ee511");
const REGISTRY: Id =
    Id::from_static("0x5c38d069b2f208b0894078465a31b5beb425104894f3237195c90666a82753a2");
const SUI_NS: Id =
    Id::from_static("0xfa8fda8a954d1403d15ed8ea89d1eed6bf691e6a078541043c2734d7ab807e2b");
const STAKE: Id = Id::from_static("0x901");
const NOW: i64 = 1_800_000_000_000;
const YEAR_SECONDS: f64 = 31_536_000.0;

fn seconds_from_now(seconds: i64) -> Value {
    (NOW + seconds * 1000).to_string().into()
}

fn farm_id() -> Id {
    Key::U64(7).under(REGISTRY)
}

/// 1,100 SUI and 55,000 NS for 7 whole LP coins. Fees have added a tenth since the last deposit.
fn with_pair() -> Fixture {
    let mut chain = Fixture::default();
    chain.now_ms = NOW;
    chain.decimals.push((FLX, 8));
    let container = json!({"treasury": {"treasurer": STAKE}});
    chain.put(CONTAINER, &format!("{AMM}::factory::Container"), container);
    let pair = json!({
        "reserve_x": {"balance": "1100000000000"}, "reserve_y": {"balance": "55000000000"},
        "k_last": "50000000000000000000000", "lp_supply": {"value": "7000000000"},
    });
    chain.put_field(SUI_NS, pair);
    chain
}

/// A tenth of the pair's LP.
fn loose() -> Fixture {
    let mut chain = with_pair();
    chain.balances.push((format!("{AMM}::pair::LP<{SUI}, {NS}>"), 700_000_000));
    chain
}

/// The same LP as a quarter of a farm that pays 2.8 of `coin` and 5.6 FLX a second, if `coin` has
/// six decimals. It was claimed 1,000 seconds ago, and the farm is 100 seconds behind.
fn staked(coin: &str) -> Fixture {
    let mut chain = with_pair();
    let position = json!({
        "pool_idx": "7", "amount": "700000000",
        "token_reward_debt": "70000000", "flx_reward_debt": "14000000000",
    });
    chain.put_owned(STAKE, &format!("{FARMS}::position::Position"), position);
    let farm = json!({
        "lp_custodian": {"reserve": "2800000000"}, "is_emergency": false,
        "reward_token_custodian": {"reserve": "9000000000"},
        "flx_custodian": {"reserve": "9000000000000"},
        "token_per_seconds": "2800000", "acc_token_per_share": "1000000",
        "flx_per_seconds": "560000000", "acc_flx_per_share": "200000000",
        "started_at_ms": seconds_from_now(-1100), "last_reward_at_ms": seconds_from_now(-100),
        "ended_at_ms": seconds_from_now(500),
    });
    let field = format!("0x2::dynamic_field::Field<u64, {FARMS}::pool::Pool<{SUI}, {NS}, {coin}>>");
    chain.put(farm_id(), &field, json!({"value": farm}));
    chain
}

fn farm(chain: &mut Fixture) -> &mut Value {
    &mut chain.json(farm_id())["value"]
}

fn holding(chain: &Fixture) -> Holding {
    let [holding] = chain.read(&SOURCE).holdings.try_into().unwrap();
    holding
}

#[track_caller]
fn assert_amounts(chain: &Fixture, expected: [f64; 2]) {
    let Share { amounts, lp_units, .. } = holding(chain).share.unwrap();
    assert_eq!(amounts.as_slice(), expected.as_slice());
    assert_close(lp_units, 7e8);
}

const AFTER_FEE: [f64; 2] = [108.333_333_343, 5_416.666_667];

fn stake(chain: &Fixture) -> Stake {
    holding(chain).share.unwrap().stake.unwrap()
}

/// Each coin's symbol, tokens a second and tokens pending; and the seconds since the last claim.
#[track_caller]
fn assert_earns(chain: &Fixture, expected: &[(&str, f64, f64)], unclaimed_for: i64) {
    let stake = stake(chain);
    let rewards = stake.rewards.unwrap();
    assert_eq!(rewards.len(), expected.len(), "{rewards:?}");
    for (reward, &(symbol, per_second, pending)) in rewards.iter().zip(expected) {
        assert_eq!(reward.coin.symbol, symbol);
        assert_close(reward.per_year, per_second * YEAR_SECONDS);
        assert_close(reward.pending, pending);
    }
    assert_eq!(stake.last_claim.as_millisecond(), NOW - unclaimed_for * 1000);
}

#[test]
fn a_pairs_id_is_the_one_on_mainnet() {
    let suipump =
        "0xe5daee556ce679f811eb4638f49b773b796da2a8418400b88d4f8cc143439678::suipump::SUIPUMP";
    let mut chain = Fixture::default();
    chain.balances.push((format!("{AMM}::pair::LP<{SUI}, {suipump}>"), 1));
    assert_eq!(
        holding(&chain).pool.to_string(),
        "0xc832efc70d513a246e4f0eb96ecb63809167d4f7c593679f7e9bb5903ef7aa85"
    );
}

#[test]
fn a_coin_with_type_arguments_is_spelt_as_move_does() {
    assert_eq!(
        move_name("0xa::x0x::LP<0xb::b::B, 0xc::c::C<u8>>"),
        "a::x0x::LP<b::b::B,c::c::C<u8>>"
    );
}

#[test]
fn the_protocols_unminted_fee_comes_off() {
    assert_amounts(&loose(), AFTER_FEE);
    assert_amounts(&staked(NS), AFTER_FEE);
}

#[test]
fn there_is_no_fee_without_a_treasurer_or_growth() {
    for (id, pointer, value) in [
        (CONTAINER, "/treasury/treasurer", json!(Id::ZERO)),
        (SUI_NS, "/value/k_last", json!("0")),
        (SUI_NS, "/value/k_last", json!("70000000000000000000000")),
    ] {
        let mut chain = loose();
        *chain.json(id).pointer_mut(pointer).unwrap() = value;
        assert_amounts(&chain, [110.0, 5500.0]);
    }
}

#[test]
fn amounts_are_never_guessed() {
    for (id, pointer, value, reason) in [
        (CONTAINER, "/treasury", json!({}), "container"),
        (SUI_NS, "/value/reserve_y", json!("1"), "FlowX pair"),
        (SUI_NS, "/value/lp_supply/value", json!("0"), "larger than its LP supply"),
    ] {
        let mut chain = loose();
        *chain.json(id).pointer_mut(pointer).unwrap() = value;
        let why = holding(&chain).share.unwrap_err().0;
        assert!(why.contains(reason), "{why}");
    }
}

#[test]
fn a_stake_earns_both_coins() {
    assert_earns(&staked(NS), &[("NS", 0.7, 700.0), ("FLX", 1.4, 1400.0)], 1000);
}

#[test]
fn flx_paid_twice_is_one_reward() {
    assert_earns(&staked(FLX), &[("FLX", 1.407, 1407.0)], 1000);
}

#[test]
fn a_coin_that_the_farm_never_paid_is_left_out() {
    let mut chain = staked(NS);
    farm(&mut chain)["flx_per_seconds"] = "0".into();
    farm(&mut chain)["acc_flx_per_share"] = "0".into();
    chain.json(STAKE)["flx_reward_debt"] = "0".into();
    assert_earns(&chain, &[("NS", 0.7, 700.0)], 1000);
}

#[test]
fn an_ended_farm_pays_no_more_and_its_last_claim_stays_put() {
    let mut chain = staked(NS);
    chain.now_ms += 30 * 86_400_000;
    assert_earns(&chain, &[("NS", 0.0, 1050.0), ("FLX", 0.0, 2100.0)], 1000);
}

#[test]
fn a_farm_that_has_not_begun_pays_nothing_yet() {
    let mut chain = staked(NS);
    for (field, value) in [
        ("started_at_ms", seconds_from_now(60)),
        ("last_reward_at_ms", seconds_from_now(60)),
        ("acc_token_per_share", "0".into()),
        ("acc_flx_per_share", "0".into()),
    ] {
        farm(&mut chain)[field] = value;
    }
    assert_earns(&chain, &[("NS", 0.0, 0.0), ("FLX", 0.0, 0.0)], 0);
}

#[test]
fn a_farm_in_emergency_gives_back_the_lp_and_nothing_else() {
    let mut chain = staked(NS);
    farm(&mut chain)["is_emergency"] = true.into();
    assert_earns(&chain, &[], 0);
    assert_amounts(&chain, AFTER_FEE);
}

#[test]
fn a_farm_that_has_run_dry_pays_what_it_has_left_and_no_more() {
    let mut chain = staked(NS);
    farm(&mut chain)["reward_token_custodian"]["reserve"] = "5000000".into();
    assert_earns(&chain, &[("NS", 0.0, 5.0), ("FLX", 1.4, 1400.0)], 1000);
}

#[test]
fn the_last_claim_is_not_put_before_the_farms_start() {
    let mut chain = staked(NS);
    farm(&mut chain)["lp_custodian"]["reserve"] = "5600000000".into();
    assert_earns(&chain, &[("NS", 0.35, 665.0), ("FLX", 0.7, 1330.0)], 1100);
}

#[test]
fn rewards_in_unknown_units_take_away_nothing_else() {
    let chain = staked("0xabc::meme::MEME");
    assert!(stake(&chain).rewards.unwrap_err().0.contains("decimals"));
    assert_amounts(&chain, AFTER_FEE);
}

#[test]
fn a_stake_whose_farm_was_never_read_leaves_a_gap() {
    let mut chain = staked(NS);
    chain.json(STAKE)["pool_idx"] = "8".into();
    let wallet = chain.read(&SOURCE);
    assert!(wallet.holdings.is_empty() && wallet.holdings_gap.unwrap().0.contains("FlowX farm"));
}

#[test]
fn an_empty_stake_and_a_strangers_lp_coin_are_nothing() {
    let mut chain = staked(NS);
    chain.json(STAKE)["amount"] = "0".into();
    chain.balances.push((format!("0xbad::pair::LP<{SUI}, {NS}>"), 1));
    chain.balances.push((format!("{AMM}::pair::LP<{SUI}, {NS}>"), 0));
    assert_eq!(chain.read(&SOURCE), Wallet::default());
}

#[test]
fn no_json_panics_a_decoder() {
    loose().survives_mutation(&SOURCE);
    staked(NS).survives_mutation(&SOURCE);
}
