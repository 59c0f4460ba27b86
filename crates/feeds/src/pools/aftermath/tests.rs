//! Expected values are worked out by hand, or with exact fractions from the recordings.

use serde::Deserialize;
use serde_json::{Value, json};

use super::*;
use crate::{
    reading::Share,
    sui::{
        Table,
        fixture::{Fixture, assert_close, recording},
    },
};

const AMM: &str = "0xefe170ec0be4d762196bedecd7a065816576198a6527c99282a2551aaa7da38c";
const V1: &str = "0x4f0a1a923dd063757fd37e04a9c2cee8980008e94433c9075c390065f98e9e4b";
const V2: &str = "0x79ee374b9e3c60c00a19fdbeaea25731bbea8f2cab9bb61bb712543e0ba55b7a";
const LP: &str = "0xf847c541b3076eea83cbaddcc244d25415b7c6828c1542cae4ab152d809896b6::af_lp::AF_LP";
const SUI: &str = "0000000000000000000000000000000000000000000000000000000000000002::sui::SUI";
const NS: &str = "5145494a5f5100e645e4b0aa950fa6b68f614e8c59e17bc5ded3495123a79178::ns::NS";
const POOL: Id = Id::from_static("0x900");
const STAKE: Id = Id::from_static("0x901");
const VAULT: Id = Id::from_static("0x902");
const NOW: i64 = 1_800_000_000_000;
const MINUTE: i64 = 60_000;

fn minutes_from_now(minutes: i64) -> Value {
    (NOW + minutes * MINUTE).to_string().into()
}

/// 1,000 SUI and 50,000 NS, for 10 whole LP coins.
fn with_pool(lp: &str) -> Fixture {
    let mut chain = Fixture::default();
    chain.now_ms = NOW;
    chain.put_field(Key::Ascii(&lp[2..]).under(LP_COIN_TABLE), POOL.to_string());
    let pool = json!({
        "type_names": [SUI, NS], "weights": ["500000000000000000", "500000000000000000"],
        "flatness": "0", "lp_supply": {"value": "10000000000"}, "coin_decimals": null,
        "normalized_balances": ["1000000000000000000000", "50000000000000000000000"],
        "decimal_scalars": ["1000000000", "1000000000000"],
    });
    chain.put(POOL, &format!("{AMM}::pool::Pool<{lp}>"), pool);
    chain
}

/// One LP coin, boosted to two, locked for another hour.
fn position() -> Value {
    json!({
        "vault_id": VAULT, "afterburner_vault_id": VAULT, "lock_enforcement": {"@variant": "STRICT"},
        "balance": "1000000000", "multiplier_staked_amount": "1000000000",
        "lock_start_timestamp_ms": minutes_from_now(-60), "lock_duration_ms": "7200000",
        "last_reward_timestamp_ms": minutes_from_now(-30),
        "base_rewards_accumulated": ["250000000"], "multiplier_rewards_accumulated": ["0"],
        "base_rewards_debt": ["1500000000"], "multiplier_rewards_debt": ["1000000000"],
    })
}

/// Pays 1 SUI a minute to a weight of four LP coins. Ten and a half minutes are unpaid.
fn vault_v2() -> Value {
    json!({
        "type_names": [{"name": SUI}],
        "total_staked_amount": "3000000000", "total_multiplier_staked_amount": "1000000000",
        "total_rewards_accumulated_per_share": ["2000000000000000000"],
        "emission_rates": ["1000000000"], "emission_frequencies_ms": ["60000"],
        "emission_start_timestamps_ms": [minutes_from_now(-100)],
        "emission_end_timestamps_ms": [minutes_from_now(100)],
        "last_reward_timestamps_ms": [(NOW - 630_000).to_string()],
    })
}

/// The same farm, with 200 SUI to pay in all.
fn vault_v1() -> Value {
    json!({
        "type_names": [SUI], "rewards": ["200000000000"],
        "total_staked_amount": "3000000000", "total_staked_amount_with_multiplier": "4000000000",
        "rewards_accumulated_per_share": ["2000000000000000000"],
        "emission_rates": ["1000000000"], "emission_schedules_ms": ["60000"],
        "emission_start_timestamps_ms": [minutes_from_now(-100)],
        "emission_end_timestamp_ms": minutes_from_now(100),
        "last_reward_timestamps_ms": [(NOW - 630_000).to_string()],
    })
}

fn staked(package: &str) -> Fixture {
    let (name, vault) = match package {
        V1 => ("afterburner_vault::AfterburnerVault", vault_v1()),
        _ => ("vault::Vault", vault_v2()),
    };
    let mut chain = with_pool(LP);
    chain.put_owned(
        STAKE,
        &format!("{package}::staked_position::StakedPosition<{LP}>"),
        position(),
    );
    chain.put(VAULT, &format!("{package}::{name}<{LP}>"), vault);
    chain
}

fn share(chain: &Fixture) -> Share {
    let [holding] = chain.read(&SOURCE).holdings.try_into().unwrap();
    holding.share.unwrap()
}

#[track_caller]
fn assert_earns(chain: &Fixture, per_year: f64, pending: f64) {
    let reward = &share(chain).stake.unwrap().rewards.unwrap()[0];
    assert_close(reward.per_year, per_year);
    assert_close(reward.pending, pending);
}

fn lock_end_ms(chain: &Fixture) -> Option<i64> {
    share(chain).stake.unwrap().locked_until.map(jiff::Timestamp::as_millisecond)
}

#[test]
fn a_stake_earns_by_its_boosted_weight() {
    for chain in [staked(V1), staked(V2)] {
        // Ten periods lift the reward for each share from 2 to 4.5.
        assert_earns(&chain, 525_600.0 / 2.0, 0.25 + (4.5 - 1.5) + (4.5 - 1.0));
        assert_close(share(&chain).amounts[0], 100.0);
        assert_close(share(&chain).amounts[1], 5000.0);
        assert_eq!(lock_end_ms(&chain), Some(NOW + 60 * MINUTE));
    }
}

#[test]
fn a_lock_that_ended_before_the_last_claim_gives_no_boost() {
    for mut chain in [staked(V1), staked(V2)] {
        chain.json(STAKE)["lock_duration_ms"] = "60000".into();
        assert_earns(&chain, 525_600.0 / 4.0, 0.25 + (4.5 - 1.5));
        assert_eq!(lock_end_ms(&chain), None);
    }
}

#[test]
fn a_v2_lock_ends_with_the_emissions() {
    let mut chain = staked(V2);
    chain.json(VAULT)["emission_end_timestamps_ms"][0] = minutes_from_now(5);
    assert_eq!(lock_end_ms(&chain), Some(NOW + 5 * MINUTE));
    chain.json(VAULT)["emission_end_timestamps_ms"][0] = minutes_from_now(-6);
    assert_eq!(lock_end_ms(&chain), None);
    assert_earns(&chain, 0.0, 0.25 + (3.0 - 1.5) + (3.0 - 1.0));
}

#[test]
fn a_relaxed_lock_does_not_block() {
    let mut chain = staked(V2);
    chain.json(STAKE)["lock_enforcement"]["@variant"] = "RELAXED".into();
    assert_eq!(lock_end_ms(&chain), None);
}

#[test]
fn a_v1_coin_stops_when_it_is_used_up() {
    let mut chain = staked(V1);
    chain.json(VAULT)["rewards"][0] = "94000000000".into();
    assert_earns(&chain, 0.0, 0.25 + (3.0 - 1.5) + (3.0 - 1.0));
}

#[test]
fn a_farm_that_has_not_begun_pays_nothing_yet() {
    let mut chain = staked(V2);
    chain.json(VAULT)["emission_start_timestamps_ms"][0] = minutes_from_now(1);
    chain.json(VAULT)["last_reward_timestamps_ms"][0] = minutes_from_now(1);
    assert_earns(&chain, 0.0, 0.25 + (2.0 - 1.5) + (2.0 - 1.0));
}

#[test]
fn a_coin_added_after_the_stake_is_owed_in_full() {
    let mut chain = staked(V2);
    for list in
        chain.json(STAKE).as_object_mut().unwrap().values_mut().filter_map(Value::as_array_mut)
    {
        list.clear();
    }
    assert_earns(&chain, 262_800.0, 9.0);
}

#[test]
fn a_broken_vault_takes_away_only_the_rewards() {
    for (field, value) in [("emission_frequencies_ms", json!(["0"])), ("emission_rates", json!([]))]
    {
        let mut chain = staked(V2);
        chain.json(VAULT)[field] = value;
        let share = share(&chain);
        assert_close(share.amounts[0], 100.0);
        assert!(share.stake.unwrap().rewards.unwrap_err().0.contains(&VAULT.to_string()));
    }
}

#[test]
fn other_curves_are_listed_once_and_not_valued() {
    let cases = [
        ("weights", json!(["200000000000000000", "800000000000000000"]), "weighted pool (20/80)"),
        ("flatness", json!("1000000000000000000"), "stable pool"),
        ("type_names", json!([SUI, NS, SUI]), "pool of 3 coins"),
    ];
    for (field, value, reason) in cases {
        let mut chain = staked(V2);
        chain.balances.push((LP.to_owned(), 1));
        chain.json(POOL)[field] = value;
        let wallet = chain.read(&SOURCE);
        assert_eq!((wallet.holdings, wallet.holdings_gap), (vec![], None));
        let [entry] = wallet.not_watched.try_into().unwrap();
        assert!(entry.what.contains("SUI/NS") && entry.reason.contains(reason), "{entry:?}");
    }
}

#[test]
fn a_coin_that_is_only_named_like_lp_is_ignored() {
    let mut chain = with_pool(LP);
    chain.balances.push(("0xbad::af_lp::AF_LP".to_owned(), 1_000_000));
    assert_eq!(chain.read(&SOURCE), Wallet::default());
}

#[test]
fn a_stake_of_a_coin_with_no_pool_is_listed() {
    let mut chain = with_pool(LP);
    chain.put_owned(
        STAKE,
        &format!("{V2}::staked_position::StakedPosition<0x2::sui::SUI>"),
        position(),
    );
    let wallet = chain.read(&SOURCE);
    assert_eq!(wallet.holdings, []);
    assert!(wallet.not_watched[0].what.contains(&STAKE.to_string()));
    assert!(wallet.not_watched[0].reason.contains("`[position.holding]`"));
}

#[test]
fn unknown_decimals_are_not_guessed() {
    let mut chain = staked(V2);
    chain.json(POOL)["type_names"][1] = "abc::meme::MEME".into();
    let holding = chain.read(&SOURCE).holdings.remove(0);
    assert_eq!(holding.coins[1].symbol, "MEME");
    assert!(holding.share.unwrap_err().0.contains("decimals"));
}

#[test]
fn no_json_panics_a_decoder() {
    for mut chain in [staked(V1), staked(V2)] {
        chain.balances.push((LP.to_owned(), 1_000_000));
        chain.survives_mutation(&SOURCE);
    }
}

fn recorded(name: &str) -> Option<(Id, String, Value)> {
    let mut object = recording(&format!("sui/aftermath/{name}.grpc.json"))?;
    let id = Id::deserialize(&object["objectId"]).unwrap();
    Some((id, object["type"].as_str().unwrap().to_owned(), object["json"].take()))
}

#[test]
fn the_recorded_pool_is_valued() {
    const LP: &str =
        "0x46557efacefd91391c44bce37ffd8b78aa485353c5f4515771c2bc254c24c1af::af_lp::AF_LP";
    let Some((_, object_type, json)) = recorded("pool") else { return };
    let mut chain = with_pool(LP);
    chain.put(POOL, &object_type, json);
    // A thousandth of the supply.
    chain.balances.push((LP.to_owned(), 100_000_009_899_506));
    let coins = chain.read(&SOURCE).holdings.remove(0).coins;
    assert_eq!(coins.map(|coin| coin.symbol), ["KINGCOBRA", "NOTBAT"]);
    assert_close(share(&chain).amounts[0], 16_090.948_578_616);
    assert_close(share(&chain).amounts[1], 624_222.584_743_764);
}

#[test]
fn the_recorded_stakes_are_read() {
    let cases = [
        ("farmsStakedPositionV1", 12e9, 1_783_459_245_465, None),
        ("farmsStakedPositionV2", 398_872.0, 1_785_353_246_941, Some(1_786_562_846_941)),
    ];
    for (name, lp_units, last_claim, lock_end) in cases {
        let Some((id, object_type, json)) = recorded(name) else { return };
        let mut chain = with_pool(object_type.split(['<', '>']).nth(1).unwrap());
        chain.json(POOL)["lp_supply"]["value"] = "100000000000".into();
        chain.now_ms = 1_786_000_000_000;
        chain.put_owned(id, &object_type, json);
        assert_close(share(&chain).lp_units, lp_units);
        assert_eq!(share(&chain).stake.unwrap().last_claim.as_millisecond(), last_claim);
        assert_eq!(lock_end_ms(&chain), lock_end);
    }
}

#[test]
fn the_recorded_staking_vault_has_tables_and_is_no_pool() {
    let Some((_, object_type, json)) = recorded("stakedSuiVaultState") else { return };
    let table = Table::deserialize(&json["inactive_stakes"]["contents"]).unwrap();
    assert!(table.id.to_string().starts_with("0x4d6cc7f494cf"));
    let mut chain = staked(V2);
    chain.put(POOL, &object_type, json);
    let gap = chain.read(&SOURCE).holdings_gap.unwrap();
    assert!(gap.0.ends_with("it is a StakedSuiVaultStateV1, not a Pool"), "{gap}");
}
