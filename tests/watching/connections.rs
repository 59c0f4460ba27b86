//! The web server takes only so many connections, and they do not hold up the watch.

use std::{
    io::{Read, Write},
    net::TcpStream,
    time::{Duration, Instant},
};

use crate::harness::{Rig, assert_says};

const MAX_CONNECTIONS: usize = 256;
/// How long a connection may say nothing.
const HEAD_PATIENCE: Duration = Duration::from_secs(10);

/// All that the daemon sends before it closes the connection.
fn answer(mut stream: TcpStream) -> String {
    let mut answer = String::new();
    stream.set_read_timeout(Some(5 * HEAD_PATIENCE)).unwrap();
    stream.read_to_string(&mut answer).unwrap();
    answer
}

#[test]
fn one_too_many_waits_until_the_idle_ones_are_closed() {
    let rig = Rig::new();
    let position = rig.open_baseline();
    rig.configure_main("");
    let daemon = rig.start();
    let connect = || TcpStream::connect(daemon.url().trim_start_matches("http://")).unwrap();
    let ask = || {
        let mut stream = connect();
        stream.write_all(b"GET /healthz HTTP/1.1\r\nconnection: close\r\n\r\n").unwrap();
        stream
    };

    let opened = Instant::now();
    let mut idle: Vec<_> = (1..MAX_CONNECTIONS).map(|_| connect()).collect();
    assert_says(&answer(ask()), &["HTTP/1.1 200"]);
    assert!(opened.elapsed() < HEAD_PATIENCE, "the last place was not free");

    idle.push(connect());
    let waiting = ask();
    rig.set_hedge(&position, 0.4);
    assert_says(&answer(waiting), &["HTTP/1.1 200"]);
    assert!(opened.elapsed() >= HEAD_PATIENCE, "it did not wait for a place");
    assert_eq!(rig.messages().states("hedge_drift"), ["firing"]);
    assert!(idle.into_iter().map(answer).all(|answer| answer.is_empty()));
}
