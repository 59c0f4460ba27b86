use futures::TryStreamExt;
use hedgewatch_sandbox::{
    Coin, Key, Method, NodeFault, Owner, Preset, Sandbox,
    coins::{NS, SUI, USDC},
    markets, wallet,
};
use serde_json::json;
use sui_rpc::{
    client::ResponseExt,
    proto::sui::rpc::v2::{
        BatchGetObjectsRequest, GetBalanceRequest, GetCoinInfoRequest, GetServiceInfoRequest,
        ListBalancesRequest, ListDynamicFieldsRequest, ListOwnedObjectsRequest, Object,
    },
};
use tonic::Code;

use crate::client::{DAY, NOW, field, get, grpc, json_of, mask, read, stopped, wanted};

#[tokio::test]
async fn headers_and_clock_object_follow_the_clock() {
    let sandbox = stopped();
    let mut ledger = grpc(sandbox.node()).ledger_client();
    let before = ledger.get_service_info(GetServiceInfoRequest::default()).await.unwrap();
    assert_eq!(before.get_ref().chain_id(), "4btiuiMPvEENsttpZC7CZ53DruC3MAgfznDbASZ7DR6S");
    assert_eq!(before.chain_id().unwrap().to_string(), before.get_ref().chain_id());
    assert_eq!(before.get_ref().timestamp.unwrap().seconds, NOW);

    sandbox.clock().advance(DAY);
    let after = ledger.get_object(wanted("0x6")).await.unwrap();
    assert_eq!(after.timestamp_ms(), Some(1_797_926_400_000));
    assert_eq!(after.timestamp(), Some("2026-12-22T08:00:00.000Z"));
    assert!(after.checkpoint_height() > before.checkpoint_height());
    assert_eq!(read(&sandbox, "0x6").await["timestamp_ms"], "1797926400000");
}

#[test]
fn the_clock_follows_the_system_until_it_is_set() {
    let before = jiff::Timestamp::now();
    let clock = Sandbox::start().unwrap().clock().clone();
    assert!([before, clock.now(), jiff::Timestamp::now()].is_sorted());
    clock.set(jiff::Timestamp::UNIX_EPOCH);
    clock.advance(DAY);
    assert_eq!(clock.now().as_second(), 86_400);
    clock.follow_system();
    assert!(clock.now() >= before);
}

#[tokio::test]
async fn only_what_the_mask_names_is_served() {
    let sandbox = stopped();
    let mut ledger = grpc(sandbox.node()).ledger_client();
    let plain = ledger.get_object(wanted("0x6")).await.unwrap().into_inner().object.unwrap();
    assert!(plain.digest.is_some() && plain.json.is_none() && plain.object_type.is_none());

    let item = wanted("0x6").with_read_mask(mask("json"));
    let batch = BatchGetObjectsRequest::default().with_requests(vec![item]);
    let batch = ledger.batch_get_objects(batch).await.unwrap().into_inner();
    assert_eq!(batch.objects[0].object(), &plain, "only the batch's own mask counts");

    let misspelt = ledger.get_object(wanted("0x6").with_read_mask(mask("jsn"))).await;
    assert_eq!(misspelt.unwrap_err().code(), Code::InvalidArgument);
}

#[tokio::test]
async fn a_batch_keeps_its_order_and_limits() {
    let sandbox = stopped();
    let mut ledger = grpc(sandbox.node()).ledger_client();
    let batch = |ids: &[&str]| {
        BatchGetObjectsRequest::default().with_requests(ids.iter().map(|id| wanted(id)).collect())
    };
    let results = ledger.batch_get_objects(batch(&["0xbad", markets::MAIN])).await.unwrap();
    assert_eq!(results.get_ref().objects[0].error().code, Code::NotFound as i32);
    assert_eq!(results.get_ref().objects[1].object().object_id(), markets::MAIN);

    let full = ledger.batch_get_objects(batch(&["0x6"; 1000])).await.unwrap();
    assert_eq!(full.get_ref().objects.len(), 1000);
    for refused in [batch(&["0x6"; 1001]), batch(&["0x6", "six"])] {
        assert_eq!(
            ledger.batch_get_objects(refused).await.unwrap_err().code(),
            Code::InvalidArgument
        );
    }
    assert_eq!(sandbox.node().calls(Method::BatchGetObjects), 4);
    assert_eq!(sandbox.node().calls(Method::GetObject), 0);
    sandbox.node().reset_calls();
    assert_eq!(sandbox.node().total_calls(), 0);
}

#[tokio::test]
async fn owned_objects_are_filtered_and_paged() {
    let sandbox = stopped();
    for (owner, coin, count) in [(1, SUI, 60), (1, USDC, 5), (2, SUI, 3)] {
        for _ in 0..count {
            sandbox.world().give_coin(&wallet(owner), coin, 1.0).unwrap();
        }
    }
    sandbox.world().add_account_cap(&wallet(1), markets::MAIN).unwrap();
    let mut client = grpc(sandbox.node());
    let all = ListOwnedObjectsRequest::default().with_owner(wallet(1));
    let first = client.state_client().list_owned_objects(all.clone()).await.unwrap().into_inner();
    assert_eq!(first.objects.len(), 50);
    let other = all.clone().with_owner(wallet(2)).with_page_token(first.next_page_token.unwrap());
    let refusal = client.state_client().list_owned_objects(other).await.unwrap_err();
    assert_eq!(refusal.code(), Code::InvalidArgument);

    let count = async |request: ListOwnedObjectsRequest| {
        let objects: Vec<_> = client.list_owned_objects(request).try_collect().await.unwrap();
        objects.iter().map(Object::object_id).collect::<std::collections::HashSet<_>>().len()
    };
    assert_eq!(count(all.clone().with_object_type("0x2::coin::Coin")).await, 65);
    assert_eq!(count(all.clone().with_object_type("0x2::coin::Coin<0x2::sui::SUI>")).await, 60);
    assert_eq!(count(all.clone().with_object_type("0x2::coin::Co")).await, 0);

    sandbox.node().set_page_size(10);
    sandbox.node().inject(NodeFault::EmptyPages).unwrap();
    sandbox.node().reset_calls();
    assert_eq!(count(all.with_page_size(1000)).await, 66);
    assert_eq!(sandbox.node().calls(Method::ListOwnedObjects), 14);
}

#[tokio::test]
async fn balances_count_coins_and_address_balances() {
    let sandbox = stopped();
    let owner = wallet(1);
    sandbox.world().give_coin(&owner, SUI, 1.5).unwrap();
    sandbox.world().give_coin(&owner, "0x2::sui::SUI", 2.0).unwrap();
    let id = sandbox.world().set_address_balance(&owner, SUI, 0.25).unwrap();
    sandbox.world().set_address_balance(&owner, USDC, 7.0).unwrap();
    let mut client = grpc(sandbox.node());

    let request = ListBalancesRequest::default().with_owner(&owner).with_page_size(1);
    let listed: Vec<_> = client.list_balances(request).try_collect().await.unwrap();
    let parts =
        listed.iter().map(|b| (b.coin_type(), b.balance, b.coin_balance, b.address_balance));
    assert_eq!(
        parts.collect::<Vec<_>>(),
        [
            (SUI, Some(3_750_000_000), Some(3_500_000_000), Some(250_000_000)),
            (USDC, Some(7_000_000), None, Some(7_000_000)),
        ]
    );
    for (coin, units) in [("0x2::sui::SUI", 3_750_000_000), ("0xbad::no::NO", 0)] {
        let request = GetBalanceRequest::default().with_owner(&owner).with_coin_type(coin);
        let response = client.state_client().get_balance(request).await.unwrap();
        assert_eq!(response.get_ref().balance().balance, Some(units));
    }

    let key_type = "0x2::accumulator::Key<0x2::balance::Balance<0x2::sui::SUI>>";
    let bytes = owner.parse::<sui_sdk_types::Address>().unwrap().into();
    let key = Key::new(key_type, bytes, json!(null)).unwrap();
    assert_eq!(field(&sandbox, "0xacc", key).await, json!({"value": "250000000"}));
    sandbox.world().set_address_balance(&owner, SUI, 0.0).unwrap();
    assert_eq!(get(&mut client, &id).await.unwrap_err().code(), Code::NotFound);
}

#[tokio::test]
async fn coin_info_may_lack_metadata() {
    let sandbox = stopped();
    sandbox.world().add_coin(Coin::new("0xa::m::M", "M", 2, 1.0).without_metadata()).unwrap();
    let mut state = grpc(sandbox.node()).state_client();
    let mut info = async |coin: &str| {
        let response =
            state.get_coin_info(GetCoinInfoRequest::default().with_coin_type(coin)).await;
        response.map(|response| response.into_inner().metadata)
    };
    let ns = info(NS).await.unwrap().unwrap();
    assert_eq!((ns.symbol(), ns.decimals), ("NS", Some(6)));
    assert_eq!(info("0xa::m::M").await.unwrap(), None);
    assert_eq!(info("0xb::m::M").await.unwrap_err().code(), Code::NotFound);
}

#[tokio::test]
async fn raw_objects_and_fields_are_served_as_given() {
    let sandbox = stopped();
    let value = json!({"id": "0xa", "some": [1, "2", null, true]});
    sandbox.world().put_object("0xa", "0x7::m::T<u8, u64>", Owner::Shared, value.clone()).unwrap();
    let child = sandbox.world().put_field("0xa", Key::u64(258), "bool", json!(true)).unwrap();
    let mut client = grpc(sandbox.node());
    let object = get(&mut client, "0xa").await.unwrap();
    assert_eq!(json_of(&object), value);
    assert_eq!(object.object_type(), format!("0x{:0>64}::m::T<u8,u64>", 7));

    let request = ListDynamicFieldsRequest::default().with_parent("0xa");
    let request = request.with_read_mask(mask("name,field_object.json"));
    let fields: Vec<_> = client.list_dynamic_fields(request).try_collect().await.unwrap();
    assert_eq!((fields.len(), fields[0].field_id.as_deref()), (1, None));
    assert_eq!(fields[0].name().value(), [2, 1, 0, 0, 0, 0, 0, 0]);
    assert_eq!(
        json_of(fields[0].field_object()),
        json!({"id": child, "name": "258", "value": true})
    );

    sandbox.world().object_mut("0xa").unwrap()["some"] = json!(0);
    assert!(get(&mut client, "0xa").await.unwrap().version > object.version);
    sandbox.world().remove_object("0xa").unwrap();
    assert_eq!(get(&mut client, "0xa").await.unwrap_err().code(), Code::NotFound);
}

#[tokio::test]
async fn a_reader_never_sees_half_of_a_change() {
    let sandbox = std::sync::Arc::new(stopped());
    let put = |world: &mut hedgewatch_sandbox::World, id, round: u32| {
        world.put_object(id, "0x7::m::T", Owner::Shared, json!(round)).unwrap();
    };
    let write = move |sandbox: &Sandbox, round| {
        let mut world = sandbox.world();
        put(&mut world, "0xa", round);
        std::thread::sleep(std::time::Duration::from_millis(1));
        put(&mut world, "0xb", round);
    };
    write(&sandbox, 0);
    let mut ledger = grpc(sandbox.node()).ledger_client();
    let batch = BatchGetObjectsRequest::default().with_requests(vec![wanted("0xa"), wanted("0xb")]);
    for round in 1..30 {
        let sandbox = sandbox.clone();
        let writer = std::thread::spawn(move || write(&sandbox, round));
        let both =
            ledger.batch_get_objects(batch.clone().with_read_mask(mask("json"))).await.unwrap();
        assert_eq!(both.get_ref().objects[0], both.get_ref().objects[1]);
        writer.join().unwrap();
    }
}

#[test]
fn bad_input_is_refused_by_name() {
    let sandbox = stopped();
    let mut world = sandbox.world();
    let refusals = [
        (world.give_coin("me", SUI, 1.0).map(drop), "\"me\" is not a Sui address"),
        (world.set_price("0xa::b::C", 1.0), "no coin 0xa::b::C"),
        (world.set_price(SUI, f64::NAN), "NaN is out of range"),
        (world.open(&Preset::new(SUI, NS).hedge(-1.0)).map(drop), "out of range"),
        (world.claim("0x5"), "no stake"),
        (world.load_navi_snapshot(&json!({})), "/storage/id is missing"),
    ];
    for (outcome, expected) in refusals {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
