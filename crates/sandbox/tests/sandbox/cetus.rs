use std::time::Duration;

use hedgewatch_sandbox::{
    CetusPool, Key, Sandbox, World,
    coins::{CETUS, DEEP, SUI, USDC, WAL},
    field_id, wallet,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};
use sui_sdk_types::Address;

use crate::client::{DAY, NOW, assert_near, get, grpc, number, read, stopped};

const PACKAGE: &str = "0x1eabed72c53feb3805120a081dc15963c204dc8d091542592abaf7a35689b2fb";
const MOVE_STL: &str = "0xbe21a06129308e0495431d12286127897aff07a8ade3970495a4404d97f9eaaa";
const LIQUIDITY: u128 = 1_000_000_000_000;

/// A pool of two coins with 9 decimals, at tick 0, that has no positions.
fn empty_pool(sandbox: &Sandbox) -> String {
    let mut world = sandbox.world();
    let pool = CetusPool::new(WAL, SUI).tick_spacing(2).worth(0.0);
    let pool = world.add_cetus_pool(&pool).unwrap();
    world.set_cetus_tick(&pool, 0).unwrap();
    pool
}

fn wide(value: &Value) -> u128 {
    value.as_str().unwrap().parse().unwrap()
}

fn signed(tick: &Value) -> i32 {
    u32::try_from(tick["bits"].as_u64().unwrap()).unwrap().cast_signed()
}

fn tick_id(pool: &Value, tick: i32) -> String {
    let key = Key::u64((tick + 443_636).try_into().unwrap());
    field_id(pool["tick_manager"]["ticks"]["id"].as_str().unwrap(), &key).unwrap()
}

fn info_id(pool: &Value, position: &str) -> String {
    let bytes = position.parse::<Address>().unwrap().into();
    let key = Key::new("0x2::object::ID", bytes, position.into()).unwrap();
    field_id(pool["position_manager"]["positions"]["id"].as_str().unwrap(), &key).unwrap()
}

/// The two fees and then the rewards that the contract would pay at `now`, in smallest units.
fn payable(world: &World, position: &str, now: i64) -> Vec<f64> {
    let pool = world.object(world.object(position).unwrap()["pool"].as_str().unwrap()).unwrap();
    let value = |id: String| &world.object(&id).unwrap()["value"]["value"];
    let (info, manager) = (value(info_id(pool, position)), &pool["rewarder_manager"]);
    let or_zero = |value: &Value| if value.is_null() { 0 } else { wide(value) };
    let owed = |global: u128, outside: &str, last: &Value, booked: &Value| {
        if info["liquidity"] == "0" {
            return or_zero(booked) as f64;
        }
        let below = |end: &str| {
            let index = signed(&info[end]);
            let outside = value(tick_id(pool, index)).pointer(outside).map_or(0, wide);
            let is_passed = signed(&pool["current_tick_index"]) >= index;
            if is_passed { outside } else { global.wrapping_sub(outside) }
        };
        let inside = below("tick_upper_index").wrapping_sub(below("tick_lower_index"));
        let gain = inside.wrapping_sub(or_zero(last)) as f64 / 2f64.powi(64);
        or_zero(booked) as f64 + gain * number(&info["liquidity"])
    };
    let fees = ["a", "b"].map(|side| {
        owed(
            wide(&pool[format!("fee_growth_global_{side}")]),
            &format!("/fee_growth_outside_{side}"),
            &info[format!("fee_growth_inside_{side}")],
            &info[format!("fee_owned_{side}")],
        )
    });
    let seconds = u128::try_from(now).unwrap() - wide(&manager["last_updated_time"]);
    let rewards = manager["rewarders"].as_array().unwrap().iter().enumerate().map(|(i, reward)| {
        let emitted = seconds * wide(&reward["emissions_per_second"]);
        let due = emitted.checked_div(wide(&pool["liquidity"])).unwrap_or(0);
        let (own, outside) = (&info["rewards"][i], format!("/rewards_growth_outside/{i}"));
        let global = wide(&reward["growth_global"]) + due;
        owed(global, &outside, &own["growth_inside"], &own["amount_owned"])
    });
    fees.into_iter().chain(rewards).collect()
}

#[test]
fn ticks_have_the_contracts_own_roots() {
    let sandbox = stopped();
    let pool = empty_pool(&sandbox);
    let mut world = sandbox.world();
    // The contract's least and greatest roots, and others worked out with its table of factors.
    for (tick, root) in [
        (-443_636, "4295048016"),
        (443_636, "79226673515401279992447579055"),
        (0, "18446744073709551616"),
        (-1, "18445821805675392311"),
        (262_143, "9078164368957539035107395"),
        (-65_535, "696492473859659073"),
    ] {
        world.set_cetus_tick(&pool, tick).unwrap();
        let pool = world.object(&pool).unwrap();
        assert_eq!(pool["current_sqrt_price"], root);
        assert_eq!(signed(&pool["current_tick_index"]), tick);
    }
}

#[test]
fn a_range_follows_prices_in_either_order_of_its_coins() {
    for (a, b, range, sui) in [(SUI, USDC, [1.0, 16.0], 0), (USDC, SUI, [1.0 / 16.0, 1.0], 1)] {
        let sandbox = stopped();
        let mut world = sandbox.world();
        world.set_price(SUI, 4.0).unwrap();
        let pool = world.add_cetus_pool(&CetusPool::new(a, b).tick_spacing(1)).unwrap();
        let position = world.open_cetus_range(&wallet(1), &pool, range, 8000.0).unwrap();
        // In whole tokens L is 4000: SUI = L (1/√p − 1/4) and USDC = L (√p − 1).
        for (usd, expected, is_in_range) in [
            (4.0, [1000.0, 4000.0], true),
            (25.0, [0.0, 12_000.0], false),
            (0.5, [3000.0, 0.0], false),
            (9.0, [1000.0 / 3.0, 8000.0], true),
        ] {
            world.set_price(SUI, usd).unwrap();
            let holding = world.cetus_holding(&position).unwrap();
            assert_eq!(holding.is_in_range, is_in_range);
            assert_near(holding.range[1], range[1], 5e-5);
            for (got, expected) in [sui, 1 - sui].map(|i| holding.amounts[i]).iter().zip(expected) {
                assert!((got - expected).abs() <= 2e-4 * expected, "{got} for {expected}");
            }
        }
        let root = number(&world.object(&pool).unwrap()["current_sqrt_price"]) / 2f64.powi(64);
        assert_near(root * root, [9e-3, 1.0 / 9e-3][sui], 1e-14);

        world.set_cetus_paused(&pool, true).unwrap();
        world.set_price(SUI, 25.0).unwrap();
        assert_eq!(world.object(&pool).unwrap()["is_pause"], true);
        assert!(world.cetus_holding(&position).unwrap().is_in_range);
    }
}

#[test]
fn a_tick_that_is_reached_is_crossed() {
    let sandbox = stopped();
    let pool = empty_pool(&sandbox);
    let mut world = sandbox.world();
    world.open_cetus_ticks(&wallet(1), &pool, [-10, 10], LIQUIDITY).unwrap();
    for (onto, tick, liquidity) in [
        (10, 10, 0),
        (20, 20, 0),
        (10, 9, LIQUIDITY),
        (10, 9, LIQUIDITY),
        (-4, -4, LIQUIDITY),
        (-10, -11, 0),
        (-20, -20, 0),
        (-10, -10, LIQUIDITY),
    ] {
        world.set_cetus_tick(&pool, onto).unwrap();
        let pool = world.object(&pool).unwrap();
        let got = (signed(&pool["current_tick_index"]), wide(&pool["liquidity"]));
        assert_eq!(got, (tick, liquidity), "onto {onto}");
    }
}

#[test]
fn only_liquidity_in_range_earns_and_stored_growth_waits_for_a_change() {
    let sandbox = stopped();
    let pool = empty_pool(&sandbox);
    let mut world = sandbox.world();
    let narrow = world.open_cetus_ticks(&wallet(1), &pool, [-10, 10], LIQUIDITY).unwrap();
    let broad = world.open_cetus_ticks(&wallet(2), &pool, [-90, 90], 3 * LIQUIDITY).unwrap();
    world.set_cetus_emission(&pool, DEEP, 100.0).unwrap();
    world.earn_cetus_fees(&pool, [8.0, 4.0]).unwrap();
    sandbox.clock().advance(DAY);
    assert_near(world.cetus_holding(&narrow).unwrap().rewards[0].1, 25.0, 1e-12);
    let manager = &world.object(&pool).unwrap()["rewarder_manager"];
    assert_eq!(manager["rewarders"][0]["growth_global"], "0");
    assert_eq!(manager["last_updated_time"], NOW.to_string());

    world.set_cetus_tick(&pool, 50).unwrap();
    world.earn_cetus_fees(&pool, [1.0, 1.0]).unwrap();
    sandbox.clock().advance(DAY);
    // Nobody earns the third day's emission.
    world.set_cetus_tick(&pool, 100).unwrap();
    sandbox.clock().advance(DAY);
    for (position, expected) in [(&narrow, [2.0, 1.0, 25.0]), (&broad, [7.0, 4.0, 175.0])] {
        let holding = world.cetus_holding(position).unwrap();
        assert_eq!(holding.rewards[0].0, DEEP);
        let got = [holding.fees[0], holding.fees[1], holding.rewards[0].1];
        got.into_iter().zip(expected).for_each(|(got, expected)| assert_near(got, expected, 1e-12));
    }
    world.claim_cetus(&narrow).unwrap();
    assert_eq!(payable(&world, &narrow, NOW + 3 * 86_400), [0.0; 3]);
}

#[test]
fn the_objects_owe_what_the_tally_says_after_any_history() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
    let sandbox = stopped();
    let pool = empty_pool(&sandbox);
    let mut world = sandbox.world();
    let mut positions = vec![world.open_cetus_ticks(&wallet(1), &pool, [-8, 8], 77).unwrap()];
    let mut largest: f64 = 0.0;
    for step in 0..300 {
        sandbox.clock().advance(Duration::from_secs(random.random_range(0..5000)));
        let chosen = random.random_range(0..positions.len());
        let liquidity = random.random_range(0..4) * LIQUIDITY;
        let (tick, amount) = (2 * random.random_range(-6..6), random.random_range(0.0..50.0));
        match random.random_range(0..9) {
            0 if positions.len() < 6 => {
                let ticks = [tick, tick + 2 * random.random_range(1..6)];
                positions
                    .push(world.open_cetus_ticks(&wallet(1), &pool, ticks, liquidity).unwrap());
            }
            1 if chosen > 0 => world.close_cetus_position(&positions.remove(chosen)).unwrap(),
            2 => world.set_cetus_liquidity(&positions[chosen], liquidity).unwrap(),
            3 => world.claim_cetus(&positions[chosen]).unwrap(),
            4 => world.set_cetus_emission(&pool, [CETUS, SUI, WAL][step / 100], amount).unwrap(),
            5 | 6 if world.object(&pool).unwrap()["liquidity"] != "0" => {
                world.earn_cetus_fees(&pool, [amount, 50.0 - amount]).unwrap();
            }
            7 => world.set_cetus_price(&pool, 1.0001f64.powf(f64::from(tick) + 0.5)).unwrap(),
            _ => world.set_cetus_tick(&pool, tick).unwrap(),
        }
        for position in &positions {
            let holding = world.cetus_holding(position).unwrap();
            let tally = holding.fees.into_iter().chain(holding.rewards.iter().map(|r| r.1));
            let payable = payable(&world, position, sandbox.clock().now().as_second());
            assert_eq!(payable.len(), 2 + holding.rewards.len());
            for (tokens, units) in tally.zip(payable) {
                assert!((tokens * 1e9 - units).abs() < 20.0, "step {step}: {tokens} and {units}");
                largest = largest.max(tokens);
            }
        }
    }
    assert!(largest > 50.0, "{largest}");
}

#[tokio::test]
async fn nodes_are_linked_and_go_with_the_last_liquidity_that_needs_them() {
    let sandbox = stopped();
    let pool = empty_pool(&sandbox);
    let open = |ticks| sandbox.world().open_cetus_ticks(&wallet(1), &pool, ticks, 5).unwrap();
    let (first, second) = (open([-10, 4]), open([4, 20]));
    let json = read(&sandbox, &pool).await;
    let (tick, info) = (tick_id(&json, 4), info_id(&json, &first));
    for (id, ending) in [
        (&first, format!("{PACKAGE}::position::Position")),
        (&tick, format!("<u64,{MOVE_STL}::skip_list::Node<{PACKAGE}::tick::Tick>>")),
        (&info, format!("::object::ID,{PACKAGE}::position::PositionInfo>>")),
    ] {
        let object = get(&mut grpc(sandbox.node()), id).await.unwrap();
        assert!(object.object_type().ends_with(&ending), "{}", object.object_type());
    }
    assert_eq!(read(&sandbox, &first).await["tick_lower_index"], json!({"bits": 4_294_967_286u32}));
    assert_eq!(read(&sandbox, &info).await["value"]["next"], second);
    let node = read(&sandbox, &tick).await["value"].take();
    assert_eq!(node["prev"], json!({"is_none": false, "v": "443626"}));
    assert_eq!(node["nexts"], json!([{"is_none": false, "v": "443656"}]));
    assert_eq!(node["value"]["liquidity_gross"], "10");

    let mut world = sandbox.world();
    world.set_cetus_liquidity(&second, 0).unwrap();
    world.object(&tick_id(&json, 20)).unwrap_err();
    let node = &world.object(&tick).unwrap()["value"];
    assert_eq!(node["nexts"], json!([{"is_none": true, "v": "0"}]));
    assert_eq!(wide(&node["value"]["liquidity_net"]["bits"]), u128::MAX - 4);
    world.close_cetus_position(&first).unwrap();
    for gone in [&first, &info, &tick] {
        world.object(gone).unwrap_err();
    }
    assert_eq!(world.object(&pool).unwrap()["position_manager"]["positions"]["head"], second);
}

#[test]
fn what_no_pool_can_hold_is_refused_and_changes_nothing() {
    let sandbox = stopped();
    let (pool, owner) = (empty_pool(&sandbox), wallet(1));
    let mut world = sandbox.world();
    let before = world.object(&pool).unwrap().clone();
    for ticks in [[4, 4], [4, -4], [1, 4], [i32::MIN, 0], [0, 443_638]] {
        world.open_cetus_ticks(&owner, &pool, ticks, 1).unwrap_err();
    }
    for liquidity in [u128::MAX, u128::MAX / 2] {
        world.open_cetus_ticks(&owner, &pool, [-4, 4], liquidity).unwrap_err();
    }
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        world.open_cetus_range(&owner, &pool, [bad, 2.0], 1.0).unwrap_err();
        world.open_cetus_range(&owner, &pool, [0.5, 2.0], bad).unwrap_err();
        world.set_cetus_price(&pool, bad).unwrap_err();
        world.set_cetus_emission(&pool, SUI, bad).unwrap_err();
    }
    world.open_cetus_range(&owner, &pool, [2.0, 0.5], 1.0).unwrap_err();
    world.set_cetus_tick(&pool, i32::MIN).unwrap_err();
    world.earn_cetus_fees(&pool, [1.0, 1.0]).unwrap_err();
    world.add_cetus_pool(&CetusPool::new(SUI, USDC).tick_spacing(0)).unwrap_err();
    assert_eq!(world.object(&pool).unwrap(), &before);
}
