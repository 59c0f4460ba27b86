//! Nodes that fail, lag or lie, and the way from one to the next.

use std::time::Duration;

use hedgewatch_feeds::chain::{BuildError, ChainReader, Endpoint};
use hedgewatch_sandbox::{Method, NodeFault};

use crate::rig::*;

fn faults() -> [(NodeFault, &'static str); 6] {
    [
        (NodeFault::Refuse, "cannot be reached"),
        (NodeFault::TooManyRequests, "limits our rate"),
        (NodeFault::WrongChain, "wrong chain"),
        (NodeFault::OldCheckpoints(Duration::from_mins(10)), "stale data, 10m old"),
        (NodeFault::RequireHeader("x-api-key".into(), "k".into()), "refuses access"),
        (NodeFault::FailingMethod(Method::BatchGetObjects), "Unavailable"),
    ]
}

#[tokio::test]
async fn each_fault_is_an_error_that_names_the_node_and_the_cause() {
    for strips_headers in [false, true] {
        for (fault, cause) in faults() {
            let mut rig = Rig::new();
            rig.inject(fault.clone());
            if strips_headers {
                rig.inject(NodeFault::NoHeaders);
            }
            let error = rig.try_read().await.unwrap_err();
            let message = error.to_string();
            assert!(
                message.contains(&rig.sandbox.node().url()) && message.contains(cause),
                "{message}"
            );
            assert_eq!(error.is_wrong_chain(), fault == NodeFault::WrongChain);
        }
    }
}

#[tokio::test]
async fn the_next_node_takes_over_within_the_read_and_the_first_returns() {
    let mut rig = Rig::new();
    let spare = rig.add_spare();
    rig.read().await;
    for (fault, _) in faults() {
        rig.inject(fault.clone());
        assert_lp_usd(&rig.read().await, 0.0, 10_000.0);
        rig.heal();
        assert_eq!(rig.calls().await, 0, "{fault:?}");
        rig.wait(2);
        spare.reset_calls();
        assert_eq!((rig.calls().await, spare.total_calls()), (2, 0), "{fault:?}");
    }
}

#[tokio::test]
async fn a_node_without_an_index_gives_way() {
    let mut rig = Rig::new();
    let _spare = rig.add_spare();
    rig.inject(NodeFault::FailingMethod(Method::ListOwnedObjects));
    assert_lp_usd(&rig.read().await, 0.0, 10_000.0);
}

#[tokio::test]
async fn one_node_on_the_wrong_chain_is_not_the_whole_story() {
    let mut rig = Rig::new();
    let spare = rig.add_spare();
    rig.inject(NodeFault::WrongChain);
    spare.inject(NodeFault::Refuse).unwrap();
    let error = rig.try_read().await.unwrap_err();
    assert!(!error.is_wrong_chain());
    assert!(error.to_string().contains("wrong chain") && error.to_string().contains(&spare.url()));
}

#[tokio::test]
async fn a_hanging_node_costs_one_call() {
    let mut rig = Rig::new();
    rig.reader =
        builder(&[rig.sandbox.node()]).deadline(Duration::from_millis(100)).build().unwrap();
    rig.inject(NodeFault::Hang);
    let error = rig.try_read().await.unwrap_err();
    assert!(error.to_string().contains("did not answer within 100ms"), "{error}");
    assert_eq!(rig.reader.calls(), 1);
}

#[tokio::test]
async fn a_node_that_is_slow_on_every_call_is_cut_off() {
    let mut rig = Rig::new();
    rig.reader =
        builder(&[rig.sandbox.node()]).deadline(Duration::from_millis(300)).build().unwrap();
    // A first read takes more than six calls in a row.
    rig.inject(NodeFault::Slow(Duration::from_millis(200)));
    assert!(rig.try_read().await.unwrap_err().to_string().contains("did not answer within"));
}

#[tokio::test]
async fn a_dropped_read_leaves_the_reader_sound() {
    let mut rig = Rig::new();
    rig.inject(NodeFault::Slow(Duration::from_millis(30)));
    assert!(tokio::time::timeout(Duration::from_millis(150), rig.try_read()).await.is_err());
    rig.heal();
    assert_lp_usd(&rig.read().await, 0.0, 10_000.0);
}

#[tokio::test]
async fn a_lone_nodes_recovery_is_seen_at_the_next_poll() {
    let mut rig = Rig::new();
    rig.inject(NodeFault::Refuse);
    for _ in 0..10 {
        rig.try_read().await.unwrap_err();
        rig.wait(1);
    }
    rig.heal();
    assert_lp_usd(&rig.read().await, 0.0, 10_000.0);
}

#[tokio::test]
async fn a_throttled_node_is_not_hammered() {
    let mut rig = Rig::new();
    rig.inject(NodeFault::TooManyRequests);
    for _ in 0..56 {
        assert!(rig.try_read().await.unwrap_err().to_string().contains("429"));
        rig.wait(1);
    }
    // At 0, 2, 6, 14, 28 and 42 seconds.
    assert_eq!((rig.sandbox.node().total_calls(), rig.reader.calls()), (6, 6));
    rig.heal();
    rig.read().await;
}

#[tokio::test]
async fn a_clock_may_step_back_a_little_but_not_creep_back() {
    let mut rig = Rig::new();
    rig.read().await;
    for (seconds, is_accepted) in [(3, true), (5, true), (7, false)] {
        rig.inject(NodeFault::OldCheckpoints(Duration::from_secs(seconds)));
        let outcome = rig.try_read().await.map_err(|error| error.to_string());
        assert_eq!(outcome.is_ok(), is_accepted);
        assert!(outcome.err().is_none_or(|error| error.contains("backwards by 7s")));
    }
}

#[tokio::test]
async fn a_stalled_node_fails_once_it_is_too_old() {
    let mut rig = Rig::new();
    let stalled_at = rig.sandbox.clock().now();
    rig.inject(NodeFault::Stalled);
    rig.wait(120);
    assert_eq!(rig.try_read().await.unwrap().at, stalled_at);
    rig.wait(1);
    rig.try_read().await.unwrap_err();
}

#[tokio::test]
async fn a_clock_far_ahead_fails_and_one_set_right_recovers() {
    let mut rig = Rig::new();
    rig.read().await;
    let earlier = rig.sandbox.clock().now() - Duration::from_hours(1);
    let error = rig.reader.read(&rig.wallets, earlier).await.unwrap_err();
    assert!(error.to_string().contains("1h ahead"), "{error}");
    rig.sandbox.clock().set(earlier);
    assert_eq!(rig.try_read().await.unwrap().at, earlier);
}

#[tokio::test]
async fn stripped_headers_cost_one_call_at_the_start() {
    let mut rig = Rig::new();
    rig.inject(NodeFault::NoHeaders);
    rig.read().await;
    assert_eq!(rig.sandbox.node().calls(Method::GetServiceInfo), 1);
    rig.wait(15);
    assert_eq!(rig.calls().await, 2);

    rig.inject(NodeFault::FailingObject("0x6".into()));
    rig.wait(15);
    assert_eq!(rig.try_read().await.unwrap().at, rig.sandbox.clock().now());
    rig.inject(NodeFault::FailingMethod(Method::GetServiceInfo));
    rig.try_read().await.unwrap_err();
}

#[tokio::test]
async fn a_key_is_sent_and_never_shown() {
    let mut rig = Rig::new();
    let endpoint =
        Endpoint::new(&format!("{}/SECRET?key=SECRET", rig.sandbox.node().url())).unwrap();
    let builder = ChainReader::builder(vec![endpoint.with_header("X-Api-Key", "SECRET").unwrap()]);
    rig.reader = builder.clone().build().unwrap();
    rig.inject(NodeFault::RequireHeader("x-api-key".into(), "SECRET".into()));
    rig.read().await;
    let mut shown = vec![format!("{builder:?} {:?}", rig.reader)];
    for (fault, _) in faults() {
        rig.heal();
        rig.wait(60);
        rig.inject(fault);
        shown.push(format!("{0} {0:?}", rig.try_read().await.unwrap_err()));
    }
    assert!(!shown.concat().contains("SECRET"), "{shown:?}");
}

#[tokio::test]
async fn a_server_that_is_no_node_is_told_apart() {
    let mut rig = Rig::new();
    let endpoint = Endpoint::new(&rig.sandbox.coingecko().url()).unwrap();
    rig.reader = ChainReader::builder(vec![endpoint]).build().unwrap();
    assert!(rig.try_read().await.unwrap_err().to_string().contains("gRPC"));
}

#[tokio::test]
async fn settings_are_checked_and_extremes_work() {
    let mut rig = Rig::new();
    let builder = builder(&[rig.sandbox.node()]);
    assert_eq!(ChainReader::builder(vec![]).build().unwrap_err(), BuildError::NoEndpoints);
    assert_eq!(
        builder.clone().deadline(Duration::ZERO).build().unwrap_err(),
        BuildError::NoDeadline
    );
    assert_eq!(builder.clone().chain_id("mainnet").build().unwrap_err(), BuildError::ChainId);

    rig.reader = builder.clone().chain_id(&"1".repeat(32)).build().unwrap();
    assert!(rig.try_read().await.unwrap_err().is_wrong_chain());
    for span in [Duration::ZERO, Duration::MAX] {
        rig.reader = builder
            .clone()
            .deadline(Duration::MAX)
            .max_clock_lag(span)
            .discover_every(span)
            .build()
            .unwrap();
        rig.read().await;
        assert_lp_usd(&rig.read().await, 0.0, 10_000.0);
    }
}
