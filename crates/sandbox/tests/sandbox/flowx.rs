use hedgewatch_sandbox::{
    Coin, Key, Sandbox,
    coins::{DEEP, NS, SUI, USDC},
    field_id, wallet,
};
use jiff::Timestamp;
use serde_json::{Value, json};
use sui_rpc::proto::sui::rpc::v2::{GetBalanceRequest, GetCoinInfoRequest};
use tonic::Code;

use crate::client::{DAY, NOW, assert_near, get, grpc, number, read, stopped};

const AMM: &str = "0xba153169476e8c3114962261d1edc70de5ad9781b83cc617ecc8c1923191cae0";
const FARMING: &str = "0x943535499ac300765aa930072470e0b515cfd7eebcaa5c43762665eaad9cc6f2";
const CONTAINER: &str = "0xb65dcbf63fd3ad5d0ebfbf334780dc9f785eff38a4459e37ab08fa79576ee511";
const REGISTRY: &str = "0x5c38d069b2f208b0894078465a31b5beb425104894f3237195c90666a82753a2";

/// 400,000 USDC and 100,000 SUI, in the order that the chain does not have.
fn usdc_and_sui(sandbox: &Sandbox) -> String {
    let mut world = sandbox.world();
    world.set_price(SUI, 4.0).unwrap();
    world.add_flowx_pair(USDC, SUI, 800_000.0).unwrap()
}

fn in_days(days: i64) -> Timestamp {
    Timestamp::from_second(NOW + days * 86_400).unwrap()
}

/// The farm's coin and FLX that the contract would pay at `now`, in smallest units.
fn pending(farm: &Value, stake: &Value, now: Timestamp) -> [f64; 2] {
    let until = (now.as_second() as f64).min(number(&farm["ended_at_ms"]) / 1e3);
    let seconds = (until - number(&farm["last_reward_at_ms"]) / 1e3).max(0.0);
    ["token", "flx"].map(|coin| {
        let emitted = seconds * number(&farm[format!("{coin}_per_seconds")]);
        let per_share = number(&farm[format!("acc_{coin}_per_share")])
            + (emitted * 1e6 / number(&farm["lp_custodian"]["reserve"])).floor();
        (number(&stake["amount"]) * per_share / 1e6).floor()
            - number(&stake[format!("{coin}_reward_debt")])
    })
}

#[tokio::test]
async fn a_pair_has_its_mainnet_id_and_its_coins_in_byte_order() {
    const PUMP: &str =
        "0xe5daee556ce679f811eb4638f49b773b796da2a8418400b88d4f8cc143439678::suipump::SUIPUMP";
    let sandbox = stopped();
    sandbox.world().add_coin(Coin::new(PUMP, "SUIPUMP", 6, 0.5)).unwrap();
    let pair = sandbox.world().add_flowx_pair(PUMP, "0x2::sui::SUI", 1000.0).unwrap();
    assert_eq!(pair, "0xc832efc70d513a246e4f0eb96ecb63809167d4f7c593679f7e9bb5903ef7aa85");
    let object = get(&mut grpc(sandbox.node()), &pair).await.unwrap();
    let ending = format!("::string::String,{AMM}::pair::PairMetadata<{SUI},{PUMP}>>");
    assert!(object.object_type().ends_with(&ending), "{}", object.object_type());
    assert_eq!(read(&sandbox, &pair).await["value"]["reserve_y"]["balance"], "1000000000");
    let container = read(&sandbox, CONTAINER).await;
    assert_eq!(container["pairs"], json!({"id": object.owner().address(), "size": "1"}));
    assert_eq!(container["treasury"]["treasurer"], format!("0x{:064}", 0));
}

#[tokio::test]
async fn loose_lp_is_a_coin_of_which_the_node_has_no_record() {
    let sandbox = stopped();
    let pair = usdc_and_sui(&sandbox);
    let lp = sandbox.world().mint_flowx_lp(&pair, 8000.0).unwrap();
    let coin = sandbox.world().flowx_lp_coin(&pair).unwrap();
    assert_eq!(coin, format!("{AMM}::pair::LP<{SUI},{USDC}>"));
    sandbox.world().give_coin(&wallet(1), &coin, lp).unwrap();

    let mut client = grpc(sandbox.node());
    let request = GetBalanceRequest::default().with_owner(wallet(1)).with_coin_type(&coin);
    let held = client.state_client().get_balance(request).await.unwrap().into_inner();
    // A hundredth of √(4·10^11 × 10^14).
    assert_eq!(held.balance().balance(), 63_245_553_203);
    let request = GetCoinInfoRequest::default().with_coin_type(&coin);
    let refusal = client.state_client().get_coin_info(request).await.unwrap_err();
    assert_eq!(refusal.code(), Code::NotFound);
}

#[test]
fn prices_keep_the_product_and_a_treasurer_gets_a_sixth_of_the_fees() {
    let sandbox = stopped();
    let pair = usdc_and_sui(&sandbox);
    let mut world = sandbox.world();
    let lp = world.mint_flowx_lp(&pair, 8000.0).unwrap();
    let assert_pooled = |pooled: [f64; 2], usdc, sui| {
        assert_near(pooled[0], usdc, 1e-9);
        assert_near(pooled[1], sui, 1e-9);
    };
    world.set_price(SUI, 16.0).unwrap();
    assert_pooled(world.flowx_pooled(&pair, lp).unwrap(), 8000.0, 500.0);
    world.set_flowx_price(&pair, 0.25).unwrap();
    world.earn_flowx_fees(&pair, 0.06).unwrap();
    assert_pooled(world.flowx_pooled(&pair, lp).unwrap(), 4240.0, 1060.0);
    let json = &world.object(&pair).unwrap()["value"];
    let k = number(&json["reserve_x"]["balance"]) * number(&json["reserve_y"]["balance"]);
    assert_near(k / number(&json["k_last"]), 1.06 * 1.06, 1e-9);

    world.set_flowx_treasurer(Some(&wallet(9))).unwrap();
    assert_eq!(world.object(CONTAINER).unwrap()["treasury"]["treasurer"], wallet(9));
    assert_pooled(world.flowx_pooled(&pair, lp).unwrap(), 4200.0, 1050.0);
    // A deposit mints the fee, and so takes nothing more from the holders.
    world.mint_flowx_lp(&pair, 50_000.0).unwrap();
    assert_pooled(world.flowx_pooled(&pair, lp).unwrap(), 4200.0, 1050.0);
}

#[tokio::test]
async fn a_stake_earns_its_share_until_claimed_or_ended() {
    let sandbox = stopped();
    let pair = usdc_and_sui(&sandbox);
    let add = |coin| sandbox.world().add_flowx_farm(&pair, coin, [8640.0, 864.0], in_days(30));
    let (_, farm) = (add(DEEP).unwrap(), add(SUI).unwrap());
    assert_eq!(farm, field_id(REGISTRY, &Key::u64(1)).unwrap());
    let object = get(&mut grpc(sandbox.node()), &farm).await.unwrap();
    let ending = format!("<u64,{FARMING}::pool::Pool<{SUI},{USDC},{SUI}>>");
    assert!(object.object_type().ends_with(&ending), "{}", object.object_type());

    // Others have staked $400,000, so this is a fifth of the farm.
    let lp = sandbox.world().mint_flowx_lp(&pair, 100_000.0).unwrap();
    let stake = sandbox.world().stake_flowx(&wallet(1), &farm, lp).unwrap();
    assert_eq!(read(&sandbox, &stake).await["pool_idx"], "1");
    let assert_owed = |sui: f64| {
        let world = sandbox.world();
        let [farm, json] = [&farm, &stake].map(|id| world.object(id).unwrap());
        let units = pending(&farm["value"], json, sandbox.clock().now());
        let tally = world.flowx_rewards(&stake).unwrap();
        for (i, expected, unit) in [(0, sui, 1e-9), (1, sui / 10.0, 1e-8)] {
            assert!((tally[i] - expected).abs() < 1e-6, "{tally:?} for {sui}");
            assert!((units[i] * unit - expected).abs() < 2000.0 * lp * unit, "{units:?} for {sui}");
        }
    };
    sandbox.clock().advance(10 * DAY);
    assert_owed(17_280.0);
    sandbox.world().claim_flowx(&stake).unwrap();
    assert_owed(0.0);
    sandbox.clock().advance(DAY);
    sandbox.world().stake_flowx(&wallet(2), &farm, 5.0 * lp).unwrap();
    sandbox.clock().advance(DAY);
    sandbox.world().end_flowx_farm(&farm).unwrap();
    sandbox.clock().advance(5 * DAY);
    assert_owed(1728.0 + 864.0);
    assert_eq!(read(&sandbox, &farm).await["value"]["token_per_seconds"], "100000000");

    sandbox.world().set_flowx_staked(&stake, 0.0).unwrap();
    assert_owed(0.0);
    assert_eq!(read(&sandbox, &stake).await["amount"], "0");
}

#[test]
fn what_flowx_cannot_hold_is_refused() {
    let sandbox = stopped();
    let pair = usdc_and_sui(&sandbox);
    let mut world = sandbox.world();
    world.add_flowx_pair(SUI, USDC, 1.0).unwrap_err();
    world.add_flowx_pair(SUI, SUI, 1.0).unwrap_err();
    world.add_flowx_farm(&pair, SUI, [1.0; 2], in_days(-1)).unwrap_err();
    let farm = world.add_flowx_farm(&pair, SUI, [1.0; 2], in_days(1)).unwrap();
    for bad in [-1.0, f64::NAN, f64::INFINITY, 1e30] {
        world.add_flowx_pair(SUI, NS, bad).unwrap_err();
        world.mint_flowx_lp(&pair, bad).unwrap_err();
        world.earn_flowx_fees(&pair, bad).unwrap_err();
        world.set_flowx_price(&pair, bad).unwrap_err();
        world.add_flowx_farm(&pair, SUI, [bad; 2], in_days(1)).unwrap_err();
        world.stake_flowx(&wallet(1), &farm, bad).unwrap_err();
    }
}
