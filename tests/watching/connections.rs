//! The web server takes only so many connections, and they do not hold up the watch.

use std::time::{Duration, Instant};

use crate::harness::{Rig, assert_says};

const MAX_CONNECTIONS: usize = 256;
/// How long a connection may say nothing.
const HEAD_PATIENCE: Duration = Duration::from_secs(10);

#[test]
fn one_too_many_waits_until_the_idle_ones_are_closed() {
    let rig = Rig::new();
    let position = rig.open_baseline();
    rig.configure_main("");
    let daemon = rig.start();
    let connect = || daemon.send("");
    let ask = || daemon.send("GET /healthz HTTP/1.1\r\nconnection: close\r\n\r\n");

    let opened = Instant::now();
    let mut idle: Vec<_> = (1..MAX_CONNECTIONS).map(|_| connect()).collect();
    assert_says(&ask().answer(), &["HTTP/1.1 200"]);
    assert!(opened.elapsed() < HEAD_PATIENCE, "the last place was not free");

    idle.push(connect());
    let waiting = ask();
    rig.set_hedge(&position, 0.4);
    assert_says(&waiting.answer(), &["HTTP/1.1 200"]);
    assert!(opened.elapsed() >= HEAD_PATIENCE, "it did not wait for a place");
    assert_eq!(rig.messages().states("hedge_drift"), ["firing"]);
    assert!(idle.into_iter().all(|idle| idle.answer().is_empty()));
}
