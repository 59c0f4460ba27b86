use std::time::Duration;

use hedgewatch_sandbox::{Method, Node, NodeFault, markets};
use sui_rpc::{
    client::{HeadersInterceptor, ResponseExt},
    proto::sui::rpc::v2::{BatchGetObjectsRequest, GetServiceInfoRequest, GetServiceInfoResponse},
};
use tonic::{Code, Response, Status};

use crate::client::{DAY, NOW, get, grpc, mask, read, stopped, wanted};

async fn info(node: &Node) -> Result<Response<GetServiceInfoResponse>, Status> {
    grpc(node).ledger_client().get_service_info(GetServiceInfoRequest::default()).await
}

async fn seconds_behind(node: &Node) -> i64 {
    NOW - i64::try_from(info(node).await.unwrap().timestamp_ms().unwrap() / 1000).unwrap()
}

#[tokio::test]
async fn a_refusing_node_cuts_its_connections_and_comes_back() {
    let sandbox = stopped();
    let (url, spare) = (sandbox.node().url(), sandbox.add_node().unwrap());
    let mut client = grpc(sandbox.node());
    get(&mut client, "0x6").await.unwrap();
    sandbox.node().inject(NodeFault::Refuse).unwrap();
    get(&mut client, "0x6").await.unwrap_err();
    assert_eq!(info(sandbox.node()).await.unwrap_err().code(), Code::Unavailable);
    info(&spare).await.unwrap();

    sandbox.node().heal().unwrap();
    assert_eq!(sandbox.node().url(), url);
    get(&mut client, "0x6").await.unwrap();
    drop(sandbox);
    get(&mut client, "0x6").await.unwrap_err();
}

#[tokio::test]
async fn a_hanging_or_slow_node_misses_the_deadline() {
    for fault in [NodeFault::Hang, NodeFault::Slow(DAY)] {
        let sandbox = stopped();
        sandbox.node().inject(fault).unwrap();
        tokio::time::timeout(Duration::from_millis(200), info(sandbox.node())).await.unwrap_err();
        sandbox.node().heal().unwrap();
        info(sandbox.node()).await.unwrap();
    }
}

#[tokio::test]
async fn a_proxy_may_throttle_strip_headers_or_want_a_key() {
    let sandbox = stopped();
    let node = sandbox.node();
    node.inject(NodeFault::TooManyRequests).unwrap();
    let throttled = info(node).await.unwrap_err();
    assert_eq!(throttled.code(), Code::Internal);
    assert!(throttled.message().contains("429"), "{throttled}");

    node.heal().unwrap();
    node.inject(NodeFault::NoHeaders).unwrap();
    assert_eq!(info(node).await.unwrap().timestamp_ms(), None);

    node.inject(NodeFault::RequireHeader("Authorization".into(), "Bearer key".into())).unwrap();
    assert_eq!(info(node).await.unwrap_err().code(), Code::Unauthenticated);
    let mut headers = HeadersInterceptor::new();
    headers.bearer_auth("key");
    get(&mut grpc(node).with_headers(headers), "0x6").await.unwrap();
    assert_eq!(node.total_calls(), 4);
}

#[tokio::test]
async fn a_node_may_be_behind_or_on_another_chain() {
    let sandbox = stopped();
    let node = sandbox.node();
    node.inject(NodeFault::OldCheckpoints(Duration::from_mins(10))).unwrap();
    assert_eq!(seconds_behind(node).await, 600);
    assert_eq!(read(&sandbox, "0x6").await["timestamp_ms"], format!("{}000", NOW - 600));

    node.heal().unwrap();
    node.inject(NodeFault::FallingCheckpoints).unwrap();
    assert_eq!([seconds_behind(node).await, seconds_behind(node).await], [1, 2]);

    node.heal().unwrap();
    node.inject(NodeFault::Stalled).unwrap();
    sandbox.clock().advance(DAY);
    assert_eq!(seconds_behind(node).await, 0);

    node.inject(NodeFault::WrongChain).unwrap();
    let info = info(node).await.unwrap();
    assert_eq!((info.chain(), info.get_ref().chain()), (Some("testnet"), "testnet"));
    assert!(!info.get_ref().chain_id().starts_with("4btiui"));
}

#[tokio::test]
async fn one_object_or_method_fails_alone() {
    let sandbox = stopped();
    let node = sandbox.node();
    node.inject(NodeFault::NoJson("0x6".into())).unwrap();
    node.inject(NodeFault::FailingObject(markets::MAIN.into())).unwrap();
    node.inject(NodeFault::FailingMethod(Method::GetServiceInfo)).unwrap();
    assert_eq!(info(node).await.unwrap_err().code(), Code::Unavailable);

    let sound = sandbox.world().reserve_id(markets::MAIN, "0x2::sui::SUI").unwrap();
    let batch = BatchGetObjectsRequest::default()
        .with_requests(["0x6", markets::MAIN, &sound].map(wanted).into())
        .with_read_mask(mask("object_type,json"));
    let results = grpc(node).ledger_client().batch_get_objects(batch).await.unwrap().into_inner();
    let [clock, market, reserve] = &results.objects[..] else { panic!("{results:?}") };
    assert!(clock.object().object_type().ends_with("::Clock") && clock.object().json.is_none());
    assert_eq!(market.error().code, Code::Internal as i32);
    assert!(reserve.object().json.is_some());
}
