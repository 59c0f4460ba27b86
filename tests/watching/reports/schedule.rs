//! Schedules across restarts, changes of the clocks, several daemons and failures.

use hedgewatch_sandbox::{
    Preset,
    coins::{CETUS, SUI, USDC},
    wallet,
};
use serde_json::Value;

use crate::harness::{Clocked, Database, Rig, assert_near, assert_says, each, wait_until};

fn daily_in_new_york(rig: &Rig, time: &str) {
    rig.open_baseline();
    rig.configure_main(&format!(
        "[report]\nschedule = '{time} * * *'\ntime_zone = 'America/New_York'"
    ));
}

#[track_caller]
fn assert_made_at(reports: Vec<Value>, times: &[&str]) {
    assert_eq!(each(&reports.into(), "at"), times);
}

/// On 14 March 2027 New York's clocks go from 02:00 to 03:00, at 07:00 UTC.
#[test]
fn the_hour_that_spring_skips_still_has_its_report() {
    let rig = Rig::new();
    let mut clocked = Clocked::new(&rig, "2027-03-13T12:00Z");
    daily_in_new_york(&rig, "30 2");
    clocked.start();
    clocked.go_to("2027-03-14T06:59Z");
    clocked.go_to("2027-03-14T07:00Z");
    clocked.reports(1);
    clocked.stop();
    clocked.go_to("2027-03-14T07:30Z");
    clocked.start();
    clocked.go_to("2027-03-15T06:29Z");
    clocked.go_to("2027-03-15T06:30Z");
    assert_made_at(clocked.reports(2), &["2027-03-14T07:00:00Z", "2027-03-15T06:30:00Z"]);
}

/// On 7 November 2027 they go from 02:00 back to 01:00, at 06:00 UTC.
#[test]
fn the_hour_that_autumn_repeats_has_one_report_despite_a_restart() {
    let rig = Rig::new();
    let mut clocked = Clocked::new(&rig, "2027-11-06T12:00Z");
    daily_in_new_york(&rig, "30 1");
    clocked.start();
    clocked.go_to("2027-11-07T05:30Z");
    clocked.reports(1);
    clocked.stop();
    clocked.go_to("2027-11-07T06:10Z");
    clocked.start();
    for time in ["2027-11-07T06:30Z", "2027-11-08T05:30Z", "2027-11-08T06:30Z"] {
        clocked.go_to(time);
    }
    assert_made_at(clocked.reports(2), &["2027-11-07T05:30:00Z", "2027-11-08T06:30:00Z"]);
}

#[test]
fn a_report_tells_what_changed_since_the_last() {
    let rig = Rig::new();
    let mut clocked = Clocked::new(&rig, "2027-01-04T07:00Z");
    let position = rig.open_baseline();
    rig.configure_main("[report]\nschedule = '0 8,9 * * *'\ntime_zone = 'UTC'");
    clocked.start();
    clocked.go_to("2027-01-04T08:00Z");
    clocked.reports(1);
    rig.sandbox.world().supply(&position.account, USDC, 20_000.0).unwrap();
    rig.set_hedge(&position, 0.3);
    clocked.go_to("2027-01-04T09:00Z");

    let [first, second] = &clocked.reports(2)[..] else { panic!("there are not two reports") };
    let (before, now) = (&first["positions"][0], &second["positions"][0]);
    assert_eq!(now["last_calibration"], before["calibration"]);
    let moved = &now["hedge"]["since_last"];
    assert_eq!(moved["hedge_ratio"], before["hedge"]["recommended"]["hedge_ratio"]);
    assert!(moved["change"].as_f64() > Some(0.1), "{moved}");
    assert_eq!(moved["causes"][4]["cause"], "collateral");
    assert_near(moved["causes"][4]["change"].clone(), moved["change"].as_f64().unwrap(), 0.011);
    // One hour, not two, of 54% a year on $10,000.
    assert_near(now["profit"]["rewards_usd"].clone(), 5400.0 / 8760.0, 0.02);
    assert_eq!(each(&now["events"], "alert"), ["hedge_drift"]);
    let met: Vec<_> = now["guidelines"].as_array().unwrap().iter().map(|it| &it["met"]).collect();
    assert_eq!(met, [false, true, false, true, true]);
}

#[test]
fn a_failure_is_loud_once_and_the_watching_goes_on() {
    let rig = Rig::new();
    let mut clocked = Clocked::new(&rig, "2027-01-04T12:00Z");
    daily_in_new_york(&rig, "0 8");
    clocked.start();
    rig.database.execute("UPDATE report_marks SET body = 'damaged'");
    clocked.go_to("2027-01-04T13:00Z");
    let message = rig.expect_messages("report_failed", &["notice"]);
    assert_says(message["summary"].as_str().unwrap(), &["report_marks is damaged"]);

    rig.scale_prices(1.7, 1.7);
    clocked.pass_a_minute();
    rig.expect_messages("ltv_drift", &["firing"]);
    rig.database.execute("UPDATE report_marks SET body = '{}'");
    clocked.pass_a_minute();
    assert_eq!(clocked.reports(1).len(), 1);
    rig.expect_messages("report_failed", &["notice"]);
}

#[test]
fn daemons_on_one_postgres_report_each_position_once() {
    let Some(rig) = Database::postgres().map(Rig::on) else { return };
    let mut clocked = Clocked::new(&rig, "2027-01-04T06:00Z");
    let mut wallets = [1, 2, 3, 4].map(wallet);
    wallets.sort();
    let entries = wallets.each_ref().map(|wallet| {
        rig.sandbox.world().open(&Preset::new(SUI, CETUS).wallet(wallet)).unwrap();
        format!("[[position]]\nwallet = '{wallet}'\ntarget_hedge = 0.6\n")
    });
    rig.configure(&format!("[report]\ntime_zone = 'UTC'\n{}", entries.concat()));
    clocked.start();
    clocked.start();
    wait_until("an even share", || clocked.pass_a_minute() == [2, 2]);
    clocked.go_to("2027-01-04T08:00Z");
    clocked.reports(2);
    // One daemon takes over all the wallets, and their marks with them.
    clocked.stop();
    clocked.start();
    wait_until("the takeover", || clocked.pass_a_minute() == [4]);
    clocked.go_to("2027-01-11T08:00Z");

    let reports = clocked.reports(3);
    let reported = |reports: &[Value]| {
        let all = reports.iter().flat_map(|report| each(&report["positions"], "wallet"));
        let mut all: Vec<_> = all.map(String::from).collect();
        all.sort();
        all
    };
    assert_eq!([reported(&reports[..2]), reported(&reports[2..])], [wallets.clone(), wallets]);
    assert_eq!(reports[2]["at"], "2027-01-11T08:00:00Z");
}
