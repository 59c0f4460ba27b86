//! Amounts and prices were worked out in Python's big integers, with the contract's own table of
//! tick factors; earnings by hand.

use serde::Deserialize;
use serde_json::{Value, json};

use super::{tick::Tick, *};
use crate::{
    reading::{Accrual, Income},
    sui::fixture::{Fixture, assert_close, recording},
};

const CLMM: &str = "0x1eabed72c53feb3805120a081dc15963c204dc8d091542592abaf7a35689b2fb";
const FARMS: &str = "0x11ea791d82b5742cc8cab0bf7946035c97d9001d7c3803a93f119753da66f526";
const SUI: &str = "0000000000000000000000000000000000000000000000000000000000000002::sui::SUI";
const USDC: &str = "dba34672e30cb065b1f93e3ab55318768fd6fef66c15942c9f7cb846e2f900e7::usdc::USDC";
const NS: &str = "5145494a5f5100e645e4b0aa950fa6b68f614e8c59e17bc5ded3495123a79178::ns::NS";
const POOL: Id = Id::from_static("0x900");
const HELD: Id = Id::from_static("0x901");
const RECORDS: Id = Id::from_static("0x902");
const TICKS: Id = Id::from_static("0x903");
const NOW_SECONDS: i64 = 1_800_000_000;
const LIQUIDITY: &str = "1000000000000";

const LOWER: i32 = -60_000;
const UPPER: i32 = -54_000;
const AT_LOWER: &str = "918547070906360252";
const AT_UPPER: &str = "1239890256582568601";
const ALL_SUI: [f64; 2] = [5_204.801_288_845, 0.0];
const ALL_USDC: [f64; 2] = [0.0, 17_420.049_001];

/// Growth in steps that each earn the position 976,562,500 of a coin's smallest unit.
fn steps(count: i128) -> Value {
    (count << 54).cast_unsigned().to_string().into()
}

fn bits(tick: i32) -> Value {
    json!({"bits": f64::from(tick.cast_unsigned())})
}

fn record_id() -> Id {
    Key::Object(HELD).under(RECORDS)
}

fn tick_id(tick: i32) -> Id {
    Key::U64((tick + 443_636).try_into().unwrap()).under(TICKS)
}

fn put_tick(chain: &mut Fixture, tick: i32, fees: [i128; 2], rewards: &[i128]) {
    let outside = json!({
        "fee_growth_outside_a": steps(fees[0]), "fee_growth_outside_b": steps(fees[1]),
        "rewards_growth_outside": rewards.iter().map(|&count| steps(count)).collect::<Value>(),
    });
    chain.put_field(tick_id(tick), json!({"value": outside}));
}

fn position(coins: [&str; 2], [lower, upper]: [i32; 2]) -> Value {
    json!({
        "id": HELD, "pool": POOL, "coin_type_a": coins[0], "coin_type_b": {"name": coins[1]},
        "tick_lower_index": bits(lower), "tick_upper_index": bits(upper), "liquidity": LIQUIDITY,
    })
}

/// SUI at 3.35 USDC. The first reward is 100 seconds, or two steps, behind. The second has ended,
/// and began after the position and its ticks were last touched.
fn with_pool() -> Fixture {
    let mut chain = Fixture::default();
    chain.now_ms = NOW_SECONDS * 1000 + 999;
    let pool = json!({
        "current_sqrt_price": "1067191437104540230", "current_tick_index": bits(-57_000),
        "liquidity": "4000000000000", "is_pause": false,
        "fee_growth_global_a": steps(100), "fee_growth_global_b": steps(50),
        "position_manager": {"positions": {"id": RECORDS}}, "tick_manager": {"ticks": {"id": TICKS}},
        "rewarder_manager": {"last_updated_time": (NOW_SECONDS - 100).to_string(), "rewarders": [
            {"reward_coin": NS, "emissions_per_second": steps(80_000_000_000), "growth_global": steps(8)},
            {"reward_coin": SUI, "emissions_per_second": "0", "growth_global": steps(1)},
        ]},
    });
    chain.put(POOL, &format!("{CLMM}::pool::Pool<0x{SUI}, 0x{USDC}>"), pool);
    let info = json!({
        "liquidity": LIQUIDITY, "fee_growth_inside_a": steps(-14), "fee_growth_inside_b": steps(19),
        "fee_owned_a": "500000000", "fee_owned_b": "1000000",
        "rewards": [{"growth_inside": steps(5), "amount_owned": "250000"}],
    });
    chain.put_field(record_id(), json!({"value": info}));
    put_tick(&mut chain, LOWER, [70, 10], &[3]);
    put_tick(&mut chain, UPPER, [40, 20], &[1]);
    chain
}

fn holding_of(coins: [&str; 2], ticks: [i32; 2]) -> Fixture {
    let mut chain = with_pool();
    chain.put_owned(HELD, &format!("{CLMM}::position::Position"), position(coins, ticks));
    chain
}

fn held() -> Fixture {
    holding_of([SUI, USDC], [LOWER, UPPER])
}

fn farmed() -> Fixture {
    let mut chain = with_pool();
    let wrapper = json!({"clmm_postion": position([SUI, USDC], [LOWER, UPPER])});
    chain.put_owned(
        Id::from_static("0x904"),
        &format!("{FARMS}::pool::WrappedPositionNFT"),
        wrapper,
    );
    chain
}

fn move_price(chain: &mut Fixture, tick: i32, sqrt_price: &str) {
    chain.json(POOL)["current_tick_index"] = bits(tick);
    chain.json(POOL)["current_sqrt_price"] = sqrt_price.into();
}

fn record(chain: &mut Fixture) -> &mut Value {
    &mut chain.json(record_id())["value"]["value"]
}

fn try_share(chain: &Fixture) -> Result<Share, Unread> {
    let [holding] = chain.read(&SOURCE).holdings.try_into().unwrap();
    holding.share
}

fn range(chain: &Fixture) -> Range {
    try_share(chain).unwrap().range.unwrap()
}

/// Exact, as both are the floats nearest to a whole number of units.
#[track_caller]
fn assert_amounts(chain: &Fixture, expected: [f64; 2]) {
    assert_eq!(try_share(chain).unwrap().amounts.as_slice(), expected.as_slice());
}

#[track_caller]
fn assert_owed(chain: &Fixture, expected: [f64; 4]) {
    let owed: Vec<_> = range(chain).accruals.unwrap().iter().map(|accrual| accrual.owed).collect();
    assert_eq!(owed, expected);
}

const OWED: [f64; 4] = [4.406_25, 977.562_5, 976.812_5, 0.976_562_5];

#[test]
fn a_range_below_tick_zero_holds_both_coins() {
    let chain = held();
    assert_amounts(&chain, [2_407.595_440_805, 8_058.027_237]);
    assert_close(try_share(&chain).unwrap().lp_units, 1e12);
    let range = range(&chain);
    assert!(range.in_range && range.id == Address(HELD));
    assert_close(range.price, 3.346_919_129_940_889_4);
    assert_close(range.bounds[0], 2.479_495_864_288_163);
    assert_close(range.bounds[1], 4.517_800_502_797_055);
    let usdc = range.liquidity * (range.price.sqrt() - range.bounds[0].sqrt());
    assert!((usdc - 8_058.027_237).abs() < 1e-6, "{usdc}");
}

#[test]
fn the_other_order_of_coins_gives_the_inverse_prices() {
    let mut chain = holding_of([USDC, SUI], [-UPPER, -LOWER]);
    move_price(&mut chain, 57_000, "318857849763280090926");
    assert_amounts(&chain, [8_058.027_237, 2_407.595_440_805]);
    let range = range(&chain);
    assert_close(range.price, 1.0 / 3.346_919_129_940_889_4);
    assert_close(range.bounds[0], 1.0 / 4.517_800_502_797_055);
    assert_close(range.bounds[1], 1.0 / 2.479_495_864_288_163);
}

#[test]
fn on_an_edge_and_beyond_it_one_coin_is_held_and_the_tick_decides() {
    for (tick, sqrt_price, in_range, amounts) in [
        (-61_000, "873751185864693885", false, ALL_SUI),
        (LOWER - 1, AT_LOWER, false, ALL_SUI),
        (LOWER, AT_LOWER, true, ALL_SUI),
        (UPPER - 1, AT_UPPER, true, ALL_USDC),
        (UPPER, AT_UPPER, false, ALL_USDC),
        (-53_000, "1303457530992833033", false, ALL_USDC),
    ] {
        let mut chain = held();
        move_price(&mut chain, tick, sqrt_price);
        assert_amounts(&chain, amounts);
        assert_eq!(range(&chain).in_range, in_range, "{tick}");
    }
}

#[test]
fn a_full_range_has_finite_bounds() {
    let chain = holding_of([SUI, USDC], [-443_636, 443_636]);
    assert_amounts(&chain, [17_285.318_671_137, 57_852.563_495]);
    assert_close(range(&chain).bounds[0], 5.421_214_630_269_582e-17);
    assert_close(range(&chain).bounds[1], 1.844_605_071_109_770_3e22);
}

#[test]
fn fees_and_rewards_are_owed_up_to_the_nodes_time() {
    assert_owed(&held(), OWED);
    let expected = [
        (Income::Fees, "SUI", -10e-9),
        (Income::Fees, "USDC", 20e-6),
        (Income::Rewards, "NS", 6e-6),
        (Income::Rewards, "SUI", 1e-9),
    ];
    for (accrual, (income, symbol, steps)) in range(&held()).accruals.unwrap().iter().zip(expected)
    {
        assert_eq!((accrual.income, accrual.coin.symbol.as_str()), (income, symbol));
        assert_close(accrual.growth, steps / 1024.0);
    }
}

#[test]
fn a_range_that_the_price_has_left_keeps_what_it_earned_and_earns_no_more() {
    // Crossing a tick turns its counts into the pool's totals less themselves.
    for (edge, tick, sqrt_price, fees, rewards) in
        [(LOWER, LOWER - 1, AT_LOWER, [30, 40], [7, 1]), (UPPER, UPPER, AT_UPPER, [60, 30], [9, 1])]
    {
        let mut chain = held();
        move_price(&mut chain, tick, sqrt_price);
        put_tick(&mut chain, edge, fees, &rewards);
        chain.json(POOL)["fee_growth_global_a"] = steps(500);
        chain.now_ms += 3_600_000;
        assert_owed(&chain, OWED);
    }
}

#[test]
fn rewards_stand_still_while_nothing_is_in_range_or_the_pool_is_ahead_of_the_clock() {
    let (mut empty, mut ahead) = (held(), held());
    empty.json(POOL)["liquidity"] = "0".into();
    ahead.now_ms -= 200_000;
    for mut chain in [empty, ahead] {
        record(&mut chain)["rewards"][0]["growth_inside"] = steps(4);
        assert_owed(&chain, [OWED[0], OWED[1], 0.25, OWED[3]]);
    }
}

#[test]
fn the_pools_count_of_liquidity_comes_before_the_positions() {
    let mut chain = held();
    chain.json(HELD)["liquidity"] = "5000000000000".into();
    assert_amounts(&chain, [2_407.595_440_805, 8_058.027_237]);
}

#[test]
fn a_paused_pool_says_so_and_is_read_at_its_last_price() {
    let mut chain = held();
    chain.json(POOL)["is_pause"] = true.into();
    let mut expected = range(&held());
    assert!(!std::mem::replace(&mut expected.paused, true));
    assert_eq!(range(&chain), expected);
}

#[test]
fn broken_ticks_or_rewarders_take_away_only_the_earnings() {
    let rewarder = "/rewarder_manager/rewarders/0";
    for (id, pointer, value, reason) in [
        (tick_id(UPPER), "/value".to_owned(), Value::Null, "the tick"),
        (POOL, "/tick_manager/ticks/id".to_owned(), json!(POOL), "does not have it"),
        (POOL, format!("{rewarder}/growth_global"), json!("x"), "unsigned integer"),
        (POOL, format!("{rewarder}/reward_coin"), json!("abc::meme::MEME"), "decimals"),
        (POOL, "/fee_growth_global_b".to_owned(), steps(48), "disagree"),
    ] {
        let mut chain = held();
        *chain.json(id).pointer_mut(&pointer).unwrap() = value;
        assert_amounts(&chain, [2_407.595_440_805, 8_058.027_237]);
        let why = range(&chain).accruals.unwrap_err().0;
        assert!(why.contains(reason) && why.contains(&HELD.to_string()), "{why}");
    }
}

#[test]
fn a_spent_reward_needs_no_metadata() {
    let mut chain = held();
    chain.json(POOL)["rewarder_manager"]["rewarders"][1] = json!({"reward_coin": "abc::meme::MEME", "emissions_per_second": "0", "growth_global": "0"});
    assert_eq!(range(&chain).accruals.unwrap().len(), 3);
}

#[test]
fn amounts_are_never_guessed() {
    for (id, pointer, value, reason) in [
        (record_id(), "/value/value", json!({}), "record of a position"),
        (POOL, "/position_manager/positions/id", json!(POOL), "does not have it"),
        (POOL, "/current_sqrt_price", json!("0"), "beyond all ticks"),
        (POOL, "/current_tick_index", bits(i32::MIN), "not a tick"),
        (HELD, "/tick_upper_index", bits(LOWER), "empty or reversed"),
        (HELD, "/coin_type_a", json!("abc::meme::MEME"), "decimals"),
    ] {
        let mut chain = held();
        *chain.json(id).pointer_mut(pointer).unwrap() = value;
        let why = try_share(&chain).unwrap_err().0;
        assert!(why.contains(reason), "{why}");
    }
}

#[test]
fn liquidity_that_would_pay_out_nothing_is_no_holding() {
    // One unit between these ticks is 0.05 of SUI's smallest unit, and 0.0002 of USDC's.
    let mut chain = holding_of([SUI, USDC], [-57_060, -56_940]);
    record(&mut chain)["liquidity"] = "1".into();
    assert_eq!(chain.read(&SOURCE).holdings, []);
}

#[test]
fn a_position_without_liquidity_is_listed_only_while_it_is_owed_something() {
    let mut chain = held();
    record(&mut chain)["liquidity"] = "0".into();
    record(&mut chain)["fee_owned_a"] = "0".into();
    record(&mut chain)["fee_owned_b"] = "0".into();
    let wallet = chain.read(&SOURCE);
    assert_eq!(wallet.holdings, []);
    let [entry] = wallet.not_watched.try_into().unwrap();
    assert_eq!(entry.what, format!("Cetus SUI/USDC position {HELD}"));
    assert!(entry.reason.contains("still owed"));

    record(&mut chain)["rewards"][0]["amount_owned"] = "0".into();
    assert_eq!(chain.read(&SOURCE), Wallet::default());
    chain.json(HELD)["liquidity"] = "0".into();
    *chain.json(POOL) = Value::Null;
    assert_eq!(chain.read(&SOURCE), Wallet::default());
}

#[test]
fn a_farmed_position_is_watched_without_the_farms_rewards() {
    let wallet = farmed().read(&SOURCE);
    assert_eq!(wallet.holdings, held().read(&SOURCE).holdings);
    let [entry] = wallet.not_watched.try_into().unwrap();
    assert_eq!(entry.what, format!("Cetus farm rewards of position {HELD}"));
}

#[test]
fn no_json_panics_a_decoder() {
    held().survives_mutation(&SOURCE);
    farmed().survives_mutation(&SOURCE);
}

/// JSON-RPC wraps every struct, id and type name. The gRPC rendering does not.
fn in_grpc_form(json: &Value) -> Value {
    match json {
        Value::Object(_) if json["type"] == "0x1::type_name::TypeName" => {
            json["fields"]["name"].clone()
        }
        Value::Object(members) if members.contains_key("fields") => in_grpc_form(&json["fields"]),
        Value::Object(members) if members.keys().eq(["id"]) => json["id"].clone(),
        Value::Object(members) => {
            members.iter().map(|(name, value)| (name.clone(), in_grpc_form(value))).collect()
        }
        Value::Array(items) => items.iter().map(in_grpc_form).collect(),
        Value::Number(number) => number.as_f64().into(),
        other => other.clone(),
    }
}

/// A position of nothing but liquidity in a recorded pool, whose ticks have never been crossed.
fn in_recorded(name: &str, coins: [&str; 2], ticks: [i32; 2]) -> Option<Fixture> {
    let response = recording(&format!("sui/cetus/{name}_pool.jsonrpc.json"))?;
    let content = &response["result"]["data"]["content"];
    let mut pool = in_grpc_form(content);
    pool["position_manager"]["positions"]["id"] = json!(RECORDS);
    pool["tick_manager"]["ticks"]["id"] = json!(TICKS);
    let mut chain = holding_of(coins, ticks);
    chain.put(POOL, content["type"].as_str().unwrap(), pool);
    for tick in ticks {
        put_tick(&mut chain, tick, [0, 0], &[]);
    }
    *record(&mut chain) = json!({
        "liquidity": LIQUIDITY, "fee_growth_inside_a": "0", "fee_growth_inside_b": "0",
        "fee_owned_a": "0", "fee_owned_b": "0", "rewards": [],
    });
    Some(chain)
}

#[test]
fn the_recorded_pools_give_their_ticks_and_prices() {
    // SUIP has no built-in decimals. Any coin with 9, like SUI, shows the price in units.
    for (name, first, tick, price) in [
        ("sui_usdc", USDC, 54_942, 0.243_218_932_616_535_3),
        ("sui_suip", SUI, -45_641, 0.010_421_902_490_708_344),
    ] {
        let Some(chain) = in_recorded(name, [first, SUI], [tick, tick + 1]) else { return };
        let range = range(&chain);
        assert_close(range.price, price);
        // The stored tick is this one, and so is the tick of the stored price.
        assert!(range.in_range && (range.bounds[0]..range.bounds[1]).contains(&range.price));
    }
}

#[test]
fn the_recorded_lists_of_ticks_end_at_the_keys_of_a_full_range() {
    for (name, widest) in [("sui_usdc", 443_580), ("sui_suip", 443_600)] {
        let Some(mut chain) = in_recorded(name, [USDC, SUI], [0, 1]) else { return };
        let list = &chain.json(POOL)["tick_manager"]["ticks"];
        let key = |tick| Tick::deserialize(bits(tick)).unwrap().score().to_string();
        assert_eq!([&list["head"][0]["v"], &list["tail"]["v"]], [&key(-widest), &key(widest)]);
    }
}

#[test]
fn the_recorded_pool_pays_its_round_daily_rewards() {
    let Some(mut chain) = in_recorded("sui_usdc", [USDC, SUI], [54_300, 55_500]) else { return };
    assert_amounts(&chain, [1_763.023_501, 492.918_057_176]);
    let mut rewards_at = |seconds: i64| -> Vec<Accrual> {
        chain.now_ms = seconds * 1000;
        range(&chain).accruals.unwrap().split_off(2)
    };
    let (before, after) = (rewards_at(1_738_235_866), rewards_at(1_738_235_866 + 86_400));
    for (index, (symbol, daily)) in [("CETUS", 30_000.0), ("SUI", 4931.0)].into_iter().enumerate() {
        let paid_to_all = (after[index].growth - before[index].growth) * 8_070_961_612_060_967.0;
        assert_eq!(after[index].coin.symbol, symbol);
        assert!((paid_to_all - daily).abs() < 1e-6, "{paid_to_all}");
    }
}
