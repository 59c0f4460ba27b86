//! Several daemons on one Postgres.

use hedgewatch_sandbox::{
    Position, Preset,
    coins::{CETUS, SUI},
    wallet,
};

use crate::harness::{Daemon, Database, Rig, Signal, each, wait_for, wait_until};

fn rig_with(wallets: u32) -> Option<(Rig, Vec<Position>)> {
    let rig = Rig::on(Database::postgres()?);
    let open = |n: u32| {
        rig.sandbox.world().open(&Preset::new(SUI, CETUS).wallet(&wallet(n.into()))).unwrap()
    };
    let positions: Vec<_> = (1..=wallets).map(open).collect();
    let entry =
        |it: &Position| format!("[[position]]\nwallet = '{}'\ntarget_hedge = 0.6\n", it.wallet);
    rig.configure(&positions.iter().map(entry).collect::<String>());
    Some((rig, positions))
}

fn watched(daemon: &Daemon) -> Vec<String> {
    each(&daemon.json("/api/v1/positions")["positions"], "wallet")
        .into_iter()
        .map(String::from)
        .collect()
}

/// Two daemons that have shared out four wallets, in each of which `hedge_drift` is firing.
fn two_daemons() -> Option<(Rig, Vec<Position>, [Daemon; 2])> {
    let (rig, positions) = rig_with(4)?;
    let daemons = [rig.start(), rig.spawn()];
    // The alerts cross while wallets change hands.
    for position in &positions {
        rig.set_hedge(position, 0.4);
    }
    wait_until("an even share", || daemons.iter().all(|daemon| watched(daemon).len() == 2));
    assert!(watched(&daemons[0]).iter().all(|wallet| !watched(&daemons[1]).contains(wallet)));
    daemons.iter().for_each(Daemon::settle);
    assert_each_was_told(&rig, &positions, &["firing"]);
    Some((rig, positions, daemons))
}

#[track_caller]
fn assert_each_was_told(rig: &Rig, positions: &[Position], states: &[&str]) {
    let messages = rig.messages();
    for position in positions {
        let own = messages.0.iter().filter(|message| message["wallet"] == position.wallet);
        let own: Vec<_> = own.map(|message| &message["state"]).collect();
        assert_eq!(own, states, "{}", position.wallet);
    }
}

/// Time is counted in the heir's own cycles, which a busy machine stretches alike.
#[track_caller]
fn assert_takes_over(heir: &Daemon, from: &Daemon, signal: Signal) {
    from.signal(signal);
    let under_way = heir.cycles() + 1.0;
    let all = wait_for("the takeover", || {
        Some(heir.metrics()).filter(|it| it.get("positions", &[]) == Some(4.0))
    });
    let polls = all.get("cycles_total", &[]).unwrap() - under_way;
    assert!(polls <= 3.0, "it took {polls} polls");
}

#[test]
fn one_takes_over_from_another_that_is_killed() {
    let Some((rig, positions, [first, second])) = two_daemons() else { return };
    assert_takes_over(&second, &first, Signal::KILL);
    for position in &positions {
        rig.set_hedge(position, 0.6);
    }
    second.settle();
    assert_each_was_told(&rig, &positions, &["firing", "resolved"]);
}

#[test]
fn one_takes_over_from_another_that_hangs_and_gives_back_when_it_wakes() {
    let Some((rig, positions, [first, second])) = two_daemons() else { return };
    assert_takes_over(&second, &first, Signal::STOP);
    for position in &positions {
        rig.set_hedge(position, 0.6);
    }
    second.settle();

    first.signal(Signal::CONT);
    wait_until("an even share", || [&first, &second].iter().all(|it| watched(it).len() == 2));
    first.settle();
    assert_each_was_told(&rig, &positions, &["firing", "resolved"]);
}

#[test]
fn a_standby_takes_over_the_days_lows_and_the_undelivered_messages() {
    let Some((rig, _)) = rig_with(1) else { return };
    let standby = {
        let (first, standby) = (rig.start(), rig.start());
        assert!(watched(&standby).is_empty());
        // Lows that the standby cannot have read as it started.
        rig.scale_prices(0.8, 0.8);
        first.pass_cycles(2);
        rig.sandbox.receiver().refuse().unwrap();
        rig.scale_prices(1.0, 1.0);
        wait_until("a stored surge", || {
            rig.database.count("outbox WHERE body LIKE '%price_surge%'") == 1
        });
        standby
    };
    rig.sandbox.receiver().heal().unwrap();
    rig.expect_messages("price_surge", &["firing"]);
    standby.pass_cycles(2);
    standby.settle();
    rig.expect_messages("price_surge", &["firing"]);
}

#[test]
fn daemons_that_start_together_on_an_empty_database_all_come_up() {
    let Some((rig, _)) = rig_with(3) else { return };
    let daemons = std::thread::scope(|scope| {
        [(); 3].map(|()| scope.spawn(|| rig.spawn())).map(|it| it.join().unwrap())
    });
    wait_until("an even share", || daemons.iter().all(|daemon| watched(daemon).len() == 1));
}
