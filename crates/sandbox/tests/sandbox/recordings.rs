//! The sandbox's objects against those recorded on mainnet.

use std::collections::BTreeSet;

use hedgewatch_sandbox::{
    Account, CetusPool, Coin, Farm, Key, Preset,
    coins::{CETUS, NS, SUI, USDC, USDT},
    field_id,
    markets::MAIN,
    wallet,
};
use serde_json::Value;

use crate::{
    client::{
        DAY, assert_near, entry, extension, field, get, grpc, json_of, navi_key, number, read,
        stopped,
    },
    outside,
};

const SNAPSHOT: &str = "navi/mainnet-main-market-349261112.json";
const EXTENSIONS: [&str; 3] = ["EMODE_KEY", "MARKET_KEY", "BORROW_WEIGHT_KEY"];

fn recorded(path: &str) -> Option<Value> {
    Some(serde_json::from_slice(&std::fs::read(outside::data(path)?).unwrap()).unwrap())
}

/// The path and kind of every leaf.
fn shape(value: &Value) -> BTreeSet<String> {
    let under = |name: &str, value| -> Vec<_> {
        shape(value).iter().map(|leaf| format!("{name}/{leaf}")).collect()
    };
    let is_hex = |text: &str| text.len() == 64 && text.bytes().all(|b| b.is_ascii_hexdigit());
    let kind = match value {
        Value::Object(fields) => return fields.iter().flat_map(|(k, v)| under(k, v)).collect(),
        Value::Array(items) => return items.iter().flat_map(|item| under("[]", item)).collect(),
        Value::String(text) if text.bytes().all(|b| b.is_ascii_digit()) => "wide integer",
        Value::String(text) if text.strip_prefix("0x").is_some_and(is_hex) => "address",
        Value::String(text) if text.split("::").next().is_some_and(is_hex) => "type name",
        Value::String(_) => "text",
        Value::Number(_) => "narrow integer",
        Value::Bool(_) => "bool",
        Value::Null => "none",
    };
    [kind.to_owned()].into()
}

#[tokio::test]
async fn pools_and_stakes_have_the_recorded_shapes_and_types() {
    let sandbox = stopped();
    let v1 = sandbox.world().open(&Preset::new(SUI, CETUS).farm(Farm::V1)).unwrap();
    let v2 = sandbox.world().open(&Preset::new(SUI, CETUS)).unwrap();
    for (file, id) in [
        ("pool", v2.pool),
        ("farmsStakedPositionV1", v1.stake),
        ("farmsStakedPositionV2", v2.stake),
    ] {
        let Some(recording) = recorded(&format!("sui/aftermath/{file}.grpc.json")) else { return };
        let object = get(&mut grpc(sandbox.node()), &id).await.unwrap();
        let ours = json_of(&object);
        assert_eq!(shape(&ours), shape(&recording["json"]));
        let generic = |name: &str| name.split_once('<').unwrap().0.to_owned();
        assert_eq!(generic(object.object_type()), generic(recording["type"].as_str().unwrap()));
        for name in ["coin_decimals", "decimal_scalars", "weights", "lock_enforcement"] {
            assert_eq!(ours[name], recording["json"][name]);
        }

        let id = sandbox.world().put_recording(&recording).unwrap();
        let served = get(&mut grpc(sandbox.node()), &id).await.unwrap();
        assert_eq!(json_of(&served), recording["json"]);
        assert_eq!(served.object_type(), recording["type"]);
        let kind = recording["owner"]["$kind"].as_str().unwrap();
        assert_eq!(served.owner().address(), recording["owner"][kind]);
    }
}

/// A Move value of the old JSON-RPC, as a gRPC node renders it.
fn in_grpc_form(value: &Value) -> Value {
    match value {
        Value::Array(items) => items.iter().map(in_grpc_form).collect(),
        Value::Object(_) if value["type"] == "0x1::type_name::TypeName" => {
            value["fields"]["name"].clone()
        }
        Value::Object(members) if members.contains_key("fields") => in_grpc_form(&value["fields"]),
        Value::Object(members) if members.keys().eq(["id"]) => value["id"].clone(),
        Value::Object(members) => members.iter().map(|(k, v)| (k, in_grpc_form(v))).collect(),
        _ => value.clone(),
    }
}

#[tokio::test]
async fn cetus_pools_have_the_recorded_shapes_types_ticks_and_rates() {
    const SUIP: &str =
        "0xe4239cd951f6c53d9c41e25270d80d31f925ad1655e5ba5b543843d4a66975ee::SUIP::SUIP";
    let sandbox = stopped();
    sandbox.world().add_coin(Coin::new(SUIP, "SUIP", 9, 0.01)).unwrap();
    for (file, a, spacing, unit_price, rewards) in [
        ("sui_usdc", USDC, 60, 1e-3, &[(CETUS, 30_000.0), (SUI, 4931.0)][..]),
        ("sui_suip", SUIP, 200, 1.0, &[]),
    ] {
        let Some(reply) = recorded(&format!("sui/cetus/{file}_pool.jsonrpc.json")) else { return };
        let content = &reply["result"]["data"]["content"];
        let theirs = in_grpc_form(content);
        let pool = CetusPool::new(a, SUI).tick_spacing(spacing);
        let pool = sandbox.world().add_cetus_pool(&pool).unwrap();
        let price = (number(&theirs["current_sqrt_price"]) / 2f64.powi(64)).powi(2) * unit_price;
        sandbox.world().set_cetus_price(&pool, price).unwrap();
        for &(coin, tokens_a_day) in rewards {
            sandbox.world().set_cetus_emission(&pool, coin, tokens_a_day).unwrap();
        }

        let object = get(&mut grpc(sandbox.node()), &pool).await.unwrap();
        let ours = json_of(&object);
        assert_eq!(shape(&ours), shape(&theirs));
        let move_type = content["type"].as_str().unwrap().replace(" 0x2::sui::SUI", SUI);
        assert_eq!(object.object_type(), move_type);
        // Both pools have liquidity over the full range, so their outermost scores are ours.
        for path in
            ["/current_tick_index", "/tick_manager/ticks/head/0", "/tick_manager/ticks/tail"]
        {
            assert_eq!(ours.pointer(path).unwrap(), theirs.pointer(path).unwrap(), "{path}");
        }
        for i in 0..rewards.len() {
            let [ours, theirs] = [&ours, &theirs].map(|p| &p["rewarder_manager"]["rewarders"][i]);
            assert_eq!(ours["reward_coin"], theirs["reward_coin"]);
            let rate = "emissions_per_second";
            assert_near(number(&ours[rate]), number(&theirs[rate]), 1e-15);
        }
    }
}

#[tokio::test]
async fn the_main_market_has_the_recorded_shapes_and_parameters() {
    let Some(snapshot) = recorded(SNAPSHOT) else { return };
    let sandbox = stopped();
    sandbox.world().add_emode(MAIN, USDC, USDT, 0.9, 0.92).unwrap();
    let storage = read(&sandbox, MAIN).await;
    assert_eq!(shape(&storage), shape(&snapshot["storage"]));
    assert_eq!(storage["user_info"]["id"], snapshot["storage"]["user_info"]["id"]);
    let oracle = read(&sandbox, snapshot["price_oracle"]["id"].as_str().unwrap()).await;
    assert_eq!(shape(&oracle), shape(&snapshot["price_oracle"]));
    for name in EXTENSIONS {
        let theirs = &snapshot["storage_dynamic_fields"][navi_key(name)];
        assert_eq!(shape(&extension(&sandbox, MAIN, name).await), shape(theirs));
    }
    let pairs = &snapshot["storage_dynamic_fields"][navi_key("EMODE_KEY")]["emodes_pair"];
    assert_eq!(shape(&entry(&sandbox, pairs, Key::u64(0)).await), shape(&snapshot["emodes"]["7"]));

    for asset in [0, 10, 13, 19] {
        let ours = entry(&sandbox, &snapshot["storage"]["reserves"], Key::u8(asset)).await;
        let theirs = &snapshot["reserves"][asset.to_string()];
        assert_eq!(shape(&ours), shape(theirs));
        let exact = "id oracle_id coin_type ltv supply_cap_ceiling borrow_cap_ceiling \
                     treasury_factor borrow_rate_factors liquidation_factors";
        for name in exact.split(' ') {
            assert_eq!(ours.get(name).unwrap(), &theirs[name], "{name} of {asset}");
        }
        for name in ["current_borrow_rate", "current_borrow_index", "current_supply_index"] {
            assert_near(number(&ours[name]), number(&theirs[name]), 2e-3);
        }
        let price =
            entry(&sandbox, &snapshot["price_oracle"]["price_oracles"], Key::u8(asset)).await;
        assert_eq!(shape(&price), shape(&snapshot["prices"][asset.to_string()]));
        assert_eq!(price["decimal"], snapshot["prices"][asset.to_string()]["decimal"]);
    }
}

#[test]
fn reserves_have_their_mainnet_field_ids() {
    let Some(assets) = recorded("navi/main-market-asset-ids.json") else { return };
    let (sandbox, mut built_in) = (stopped(), 0);
    let table = sandbox.world().object(MAIN).unwrap()["reserves"]["id"].clone();
    for asset in assets.as_array().unwrap() {
        let key = Key::u8(asset["asset_id"].as_u64().unwrap().try_into().unwrap());
        assert_eq!(field_id(table.as_str().unwrap(), &key).unwrap(), asset["reserve_field_id"]);
        if let Ok(id) = sandbox.world().reserve_id(MAIN, asset["coin_type"].as_str().unwrap()) {
            assert_eq!(id, asset["reserve_field_id"]);
            built_in += 1;
        }
    }
    assert_eq!(built_in, 7);
}

#[test]
fn a_string_key_gives_a_mainnet_flowx_pair() {
    let bag = "0xd15e209f5a250d6055c264975fee57ec09bf9d6acdda3b5f866f76023d1563e6";
    let other =
        "e5daee556ce679f811eb4638f49b773b796da2a8418400b88d4f8cc143439678::suipump::SUIPUMP";
    assert_eq!(
        field_id(bag, &Key::string(&format!("LP-{}-{other}", &SUI[2..])).unwrap()).unwrap(),
        "0xc832efc70d513a246e4f0eb96ecb63809167d4f7c593679f7e9bb5903ef7aa85"
    );
}

#[tokio::test]
async fn the_snapshot_is_served_unchanged_beside_a_test_account() {
    let Some(snapshot) = recorded(SNAPSHOT) else { return };
    let (sandbox, account) = (stopped(), Account::main(&wallet(1)));
    sandbox.world().load_navi_snapshot(&snapshot).unwrap();
    sandbox.world().set_scaled_balances(&account, USDC, 17_000_000_000_001, 0).unwrap();
    sandbox.world().set_scaled_balances(&account, NS, 0, 42).unwrap();
    sandbox.clock().advance(DAY);

    for name in ["storage", "price_oracle"] {
        assert_eq!(read(&sandbox, snapshot[name]["id"].as_str().unwrap()).await, snapshot[name]);
    }
    let extensions = &snapshot["storage_dynamic_fields"];
    for key in EXTENSIONS.map(navi_key) {
        assert_eq!(field(&sandbox, MAIN, Key::marker(&key).unwrap()).await, extensions[key]);
    }
    let reserves = &snapshot["storage"]["reserves"];
    for (name, table) in
        [("reserves", reserves), ("prices", &snapshot["price_oracle"]["price_oracles"])]
    {
        for (id, value) in snapshot[name].as_object().unwrap() {
            assert_eq!(&entry(&sandbox, table, Key::u8(id.parse().unwrap())).await, value);
        }
    }
    let pairs = &extensions[navi_key("EMODE_KEY")]["emodes_pair"];
    assert_eq!(entry(&sandbox, pairs, Key::u64(7)).await, snapshot["emodes"]["7"]);
    let unrecorded = field_id(reserves["id"].as_str().unwrap(), &Key::u8(4)).unwrap();
    sandbox.world().object(&unrecorded).unwrap_err();

    let user = || Key::address(&account.address).unwrap();
    let supplies = &snapshot["reserves"]["10"]["supply_balance"]["user_state"];
    assert_eq!(entry(&sandbox, supplies, user()).await, "17000000000001");
    assert_eq!(entry(&sandbox, &snapshot["storage"]["user_info"], user()).await["loans"], "DQ==");
}
