//! Stored state is judged against fresh data, however the last daemon ended.

use std::{collections::BTreeMap, thread, time::Duration};

use hedgewatch_sandbox::{NodeFault, PriceFault, Reply};
use jiff::Timestamp;
use rand::{RngExt, SeedableRng, rngs::StdRng};
use serde_json::Value;

use crate::harness::{Messages, Rig, assert_near, assert_says, on_both_databases, wait_until};

on_both_databases!(in_every_state, killed_at_random_moments, with_no_price_source);

fn in_every_state(rig: &Rig) {
    const STORY: [&str; 4] = ["firing", "resolved", "firing", "resolved"];
    let position = rig.open_baseline();
    rig.configure_main("[alerts]\nstale_chain_after = '5s'");
    let restart = |told: usize| {
        let daemon = rig.start();
        daemon.settle();
        rig.expect_messages("hedge_drift", &STORY[..told]);
        daemon.stop();
    };
    // Quiet, newly firing, still firing, between the levels, and cleared.
    for (hedge, told) in [(0.6, 0), (0.8, 1), (0.8, 1), (0.735, 1), (0.6, 2)] {
        rig.set_hedge(&position, hedge);
        restart(told);
    }

    // With a message undelivered.
    rig.set_hedge(&position, 0.8);
    rig.sandbox.receiver().refuse().unwrap();
    rig.start().stop();
    rig.sandbox.receiver().heal().unwrap();
    restart(3);

    // Blind.
    rig.sandbox.node().inject(NodeFault::Refuse).unwrap();
    let daemon = rig.spawn();
    rig.expect_messages("stale_data", &["firing"]);
    daemon.stop();
    rig.sandbox.node().heal().unwrap();
    restart(3);
    rig.expect_messages("stale_data", &["firing", "resolved"]);

    // Closed meanwhile.
    rig.set_hedge(&position, 0.0);
    rig.sandbox.world().unstake(&position.stake).unwrap();
    restart(4);
    rig.expect_messages("position_closed", &["notice"]);
}

fn killed_at_random_moments(rig: &Rig) {
    let (position, receiver) = (rig.open_baseline(), rig.sandbox.receiver());
    rig.configure_main("");
    let mut random = StdRng::seed_from_u64(15);
    for round in 0..16 {
        // Three alerts fire at 1, and all clear at 0.6.
        let hedge = |round: u32| if round.is_multiple_of(2) { 1.0 } else { 0.6 };
        rig.set_hedge(&position, hedge(round));
        if round % 5 == 0 {
            // This kill comes between a message's arrival and its acknowledgement.
            let hung = || receiver.requests().iter().filter(|it| it.status.is_none()).count();
            let before = hung();
            receiver.reply("/", Reply::hang());
            let daemon = rig.spawn();
            daemon.pass_cycles(0);
            rig.set_hedge(&position, hedge(round + 1));
            wait_until("a message to hang", || hung() > before);
            // A disk that takes seconds lets it go out first, and then its `id` is not promised.
            let id = receiver.requests().pop().unwrap().json()["id"].take();
            let its_row = format!("alerts WHERE id = '{}'", id.as_str().unwrap());
            wait_until("it to be stored", || rig.database.count(&its_row) == 1);
            drop(daemon);
            receiver.heal().unwrap();
        } else {
            let daemon = rig.spawn();
            // Storing and sending begin within milliseconds of the end of a cycle.
            while daemon.cycles() < 1.0 {
                thread::sleep(Duration::from_millis(10));
            }
            thread::sleep(Duration::from_micros(1 << random.random_range(0..18)));
        }
    }
    rig.set_hedge(&position, 0.6);
    let daemon = rig.start();
    daemon.settle();
    daemon.stop();

    let (mut by_id, mut firsts) = (BTreeMap::new(), Vec::new());
    let arrivals: Vec<_> =
        receiver.requests().iter().map(hedgewatch_sandbox::Request::json).collect();
    for message in &arrivals {
        match by_id.insert(message["id"].to_string(), message) {
            Some(earlier) => assert_eq!(earlier, message, "a repeat is the same message"),
            None => firsts.push(message.clone()),
        }
    }
    assert!(arrivals.len() > firsts.len(), "some were repeated");

    let accepted = rig.messages();
    let stored = rig.database.column::<String>("SELECT body FROM alerts");
    assert_eq!(stored.len(), firsts.len(), "all that was sent was stored");
    for body in stored {
        assert!(accepted.0.contains(&serde_json::from_str::<Value>(&body).unwrap()), "lost {body}");
    }
    let firsts = Messages(firsts);
    for alert in ["hedge_drift", "ltv_drift", "liquidation_risk"] {
        let states = firsts.states(alert);
        let alternates = states.chunks(2).all(|pair| pair == ["firing", "resolved"]);
        assert!(alternates && !states.is_empty(), "{alert}: {states:?}");
    }
}

fn with_no_price_source(rig: &Rig) {
    rig.set_hedge(&rig.open_baseline(), 1.0);
    rig.age_oracle();
    rig.configure_main("");
    let daemon = rig.start();
    let calibration = daemon.position()["calibration"].take();
    daemon.stop();
    for source in [rig.sandbox.coingecko(), rig.sandbox.defillama()] {
        source.inject(PriceFault::Refuse).unwrap();
    }

    let minutes_pass = |minutes: i64| {
        let then = Timestamp::now().as_millisecond() - minutes * 60_000;
        rig.database.execute(&format!("UPDATE latest_prices SET observed_ms = {then}"));
        Timestamp::from_millisecond(then).unwrap().to_string()
    };
    let priced_at = minutes_pass(20);
    let daemon = rig.start();
    let position = daemon.position();
    assert_near(position["ltv"].clone(), 0.5, 1e-5);
    assert_eq!(position["tokens"][0]["price_at"], priced_at);
    assert_eq!(position["calibration"], calibration);
    daemon.stop();
    assert_says(&rig.run(&["status"]).exits(0).stdout, &["oldest price is 20 minutes old"]);

    minutes_pass(40);
    let daemon = rig.spawn();
    let stale = rig.expect_messages("stale_data", &["firing"]);
    assert_says(stale["summary"].as_str().unwrap(), &["price is 40 minutes old"]);
    assert_eq!(daemon.position()["ltv"], Value::Null);
    daemon.settle();
    rig.messages().assert_nothing_ended();
}
