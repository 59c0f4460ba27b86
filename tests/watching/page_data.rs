//! What the page rests on: profit, stored history and the list, through the routes.

use std::{fmt::Write, thread};

use hedgewatch_sandbox::{
    Preset,
    coins::{CETUS, DEEP, SUI, USDC},
    wallet,
};
use jiff::Timestamp;
use serde_json::Value;

use crate::harness::{
    Daemon, Database, HOUR_MS, Postgres, Rig, assert_near, assert_says, backdate, each, find,
    on_both_databases, wait_for, wait_until,
};

on_both_databases!(history_is_thinned_but_keeps_its_peak);

/// Rewards and interest come to less than a cent in a minute.
#[track_caller]
fn assert_profit(daemon: &Daemon, pool: f64, hedge: f64) {
    daemon.pass_cycles(1);
    let profit = &daemon.position()["profit"];
    let parts = [("pool", pool), ("hedge", hedge), ("rewards", 0.0), ("interest", 0.0)];
    for (part, expected) in parts.into_iter().chain([("total", pool + hedge)]) {
        assert_near(profit[format!("{part}_usd")].clone(), expected, 0.25);
    }
}

#[test]
fn profit_leaves_out_flows_and_outlives_a_restart() {
    let rig = Rig::new();
    let position = rig.open_baseline();
    rig.configure_main("");
    let daemon = rig.start();
    rig.scale_prices(1.21, 1.0);
    // 10,000 × (√1.21 − 1), and 3,000 × 0.21.
    assert_profit(&daemon, 1000.0, -630.0);

    let mut world = rig.sandbox.world();
    let (staked, account) = (world.staked(&position.stake).unwrap(), &position.account);
    world.claim(&position.stake).unwrap();
    world.set_staked(&position.stake, staked / 2.0).unwrap();
    world.repay(account, CETUS, 1e12).unwrap();
    world.supply(account, USDC, 5000.0).unwrap();
    drop(world);
    assert_profit(&daemon, 1000.0, -630.0);

    daemon.stop();
    rig.scale_prices(1.44, 2.25);
    // Half the share goes from 5,000 × 1.1 to 5,000 × 1.2 × 1.5. Only SUI is owed: 3,000 × 0.44.
    assert_profit(&rig.start(), 4500.0, -1320.0);
}

#[test]
fn pairs_that_share_a_debt_divide_its_loss() {
    let rig = Rig::new();
    rig.open_baseline();
    rig.sandbox.world().open(&Preset::new(SUI, DEEP).lp_usd(30_000.0)).unwrap();
    let daemon = rig.start();
    rig.scale_prices(1.21, 1.0);
    daemon.pass_cycles(1);
    let overview = daemon.json("/api/v1/positions");
    for (name, times_baseline) in [("SUI-CETUS", 1.0), ("SUI-DEEP", 3.0)] {
        let profit = &find(&overview["positions"], "name", name)["profit"];
        assert_near(profit["pool_usd"].clone(), 1000.0 * times_baseline, 0.25);
        assert_near(profit["hedge_usd"].clone(), -630.0 * times_baseline, 0.25);
    }
}

fn history_is_thinned_but_keeps_its_peak(rig: &Rig) {
    rig.open_baseline();
    rig.configure_main("");
    let daemon = rig.start();
    backdate(&rig.database, 6 * HOUR_MS, 4 * 400);
    let hundred_days_ago = Timestamp::now().as_millisecond() - 2400 * HOUR_MS;
    rig.database.execute(&format!(
        "UPDATE snapshots SET ltv = 0.8 WHERE observed_ms = \
         (SELECT MAX(observed_ms) FROM snapshots WHERE observed_ms < {hundred_days_ago})"
    ));
    let points = |range: &str| {
        let mut history = daemon.json(&format!("/api/v1/history?position=main&range={range}"));
        serde_json::from_value::<Vec<Value>>(history["points"].take()).unwrap()
    };
    let peaks = |points: &[Value]| points.iter().filter(|it| it["highest_ltv"] == 0.8).count();
    let (year, month) = (points("year"), points("month"));
    assert!((360..=361).contains(&year.len()), "{}", year.len());
    assert!((120..=121).contains(&month.len()), "{}", month.len());
    assert_eq!((peaks(&year), peaks(&month)), (1, 0));
    assert!(each(&year.into(), "observed_at").is_sorted());
    assert_says(&daemon.get("/?range=year").body, &["LTV: 80%"]);

    rig.scale_prices(1.0, 1.7);
    let of =
        |query: &str| daemon.json(&format!("/api/v1/alerts/history{query}"))["messages"].take();
    wait_until("the alert's record", || each(&of(""), "alert").contains(&"hedge_drift"));
    assert!(each(&of("?position=main"), "alert").contains(&"hedge_drift"));
    assert!(each(&of("?position=other"), "alert").is_empty());
}

#[test]
fn the_page_outlives_the_database() {
    let Some(postgres) = Postgres::launch() else { return };
    let rig = Rig::on(postgres.database());
    rig.open_baseline();
    rig.configure_main("");
    let daemon = rig.start();
    daemon.json("/api/v1/history?position=main");

    postgres.stop();
    wait_until("the database's alert", || daemon.get("/").body.contains("database_down"));
    assert_says(&daemon.get("/").body, &["is fine", "30%", "The history cannot be read."]);
    assert_eq!(daemon.get("/api/v1/history?position=main").status, 503);
    postgres.start();
    wait_until("the charts", || !daemon.get("/").body.contains("cannot be read"));
}

#[test]
fn a_query_that_hangs_holds_up_neither_the_page_nor_the_writes() {
    const LOCK_UNTIL_DONE: &str = "DO $$ BEGIN LOCK TABLE alerts; FOR tenth IN 1..1200 LOOP \
        EXIT WHEN EXISTS (SELECT FROM done); PERFORM pg_sleep(0.1); END LOOP; END $$";
    let Some(rig) = Database::postgres().map(Rig::on) else { return };
    rig.open_baseline();
    rig.configure_main("");
    let (daemon, database) = (rig.start(), &rig.database);
    database.execute("CREATE TABLE done ()");
    thread::scope(|scope| {
        scope.spawn(|| database.execute(LOCK_UNTIL_DONE));
        let gave_up = |page: &String| page.contains("did not answer within 3s");
        let page = wait_for("the page to give up", || Some(daemon.get("/").body).filter(gave_up));
        assert_says(&page, &["is fine", "30%"]);
        let stored = database.count("snapshots");
        wait_until("more snapshots", || database.count("snapshots") > stored + 1);
        database.execute("INSERT INTO done DEFAULT VALUES");
    });
}

#[test]
fn a_long_list_has_the_worst_first_and_can_be_searched() {
    let (rig, mut toml) = (Rig::new(), String::new());
    for number in 1..=52 {
        let hedge = if number == 40 { 0.3 } else { 0.5 + number as f64 / 1000.0 };
        let preset = Preset::new(SUI, CETUS).wallet(&wallet(number)).hedge(hedge);
        let wallet = rig.sandbox.world().open(&preset).unwrap().wallet;
        let keys = format!("wallet = '{wallet}'\nname = 'p{number}'\ntarget_hedge = 0.6");
        writeln!(toml, "[[position]]\n{keys}").unwrap();
    }
    rig.configure(&toml);
    let daemon = rig.start();
    let rows = |query: &str| {
        let page = daemon.get(query).body;
        let rows = page.split("id=\"row?position=").skip(1);
        rows.map(|row| row.split('"').next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_says(&daemon.get("/").body, &["1 of 52 positions needs attention", "51 are fine."]);
    assert_eq!(rows("/")[..3], ["p40", "p52", "p51"]);
    assert_eq!(rows("/?page=2"), ["p2", "p1"]);
    assert_eq!(rows("/?search=P5"), ["p52", "p51", "p50", "p5"]);
    assert_eq!(daemon.get("/?position=p53").status, 404);
}
