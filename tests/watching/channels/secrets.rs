//! Every secret has the word "planted" in it, which must come out nowhere.

use std::process::Command;

use hedgewatch_sandbox::{NodeFault, Reply, wallet};
use serde_json::json;

use super::{KINDS, delivered, endanger, every_kind, sent};
use crate::harness::{
    Daemon, Database, Outcome, Postgres, Rig, assert_says, on_both_databases, wait_until,
};

const WEB_TOKEN: &str = "planted-web-token";
const ROUTES: [&str; 7] =
    ["/", "/metrics", "/healthz", "/readyz", "/api/v1/positions", "/api/v1/alerts", "/reports"];

on_both_databases!(while_all_is_well, while_everything_fails_and_echoes);

#[track_caller]
fn assert_clean(place: &str, text: &str) {
    // Also as Base64 gives "user:planted-password", for basic authentication.
    for secret in ["planted", "dXNlcjpwbGFudGVk"] {
        assert!(!text.contains(secret), "a secret is in {place}:\n{text}");
    }
}

fn with_password(url: &str) -> String {
    url.replace("://", "://user:planted-password@")
}

fn plant(rig: &Rig) {
    let heartbeat = with_password(&rig.sandbox.receiver().url("/heartbeat/planted-check"));
    rig.configure(&format!(
        "heartbeat_url = '{heartbeat}'\n[web]\ntoken = '{WEB_TOKEN}'\n\
         [sui]\nheaders.'127.0.0.1'.x-api-key = 'planted-header'\n\
         [alerts]\nstale_chain_after = '3s'\n\
         [[position]]\nwallet = '{}'\ntarget_hedge = 0.6\n{}",
        wallet(1),
        every_kind(rig, "warning"),
    ));
}

/// The binary, with secrets in its environment too. The tests' Postgres takes any password.
fn command(rig: &Rig, arguments: &[&str]) -> Command {
    let mut command = rig.command(arguments);
    command.env("HEDGEWATCH_DATABASE_URL", rig.database.url().replace('@', ":planted-database@"));
    command.env("HEDGEWATCH_COINGECKO_DEMO_KEY", "planted-key");
    command
}

fn search_commands(command: impl Fn(&[&str]) -> Command) {
    for arguments in [
        "check --notify",
        "check --notify --json",
        "status",
        "status --json",
        "history --json",
        "run --help",
        "run --no-such-flag",
    ] {
        let outcome = Outcome::of(&mut command(&arguments.split(' ').collect::<Vec<_>>()));
        assert_clean(arguments, &(outcome.stdout + &outcome.stderr));
    }
}

/// Stops the daemon, and gives its log.
fn search_daemon(rig: &Rig, daemon: Daemon) -> String {
    let bearer = format!("Bearer {WEB_TOKEN}");
    for route in ROUTES {
        for headers in [&[][..], &[("authorization", &*bearer)]] {
            assert_clean(route, &format!("{:?}", daemon.get_with(route, headers)));
        }
    }
    let log = daemon.stop();
    assert_clean("the log", &log);
    for request in rig.sandbox.receiver().requests().iter().filter(|it| it.method == "POST") {
        // ntfy's topic belongs in its body.
        assert_clean("a message", &request.body.replace(r#""topic":"planted-topic""#, ""));
    }

    let rows = if let Database::Sqlite(_) = rig.database {
        let files = std::fs::read_dir(rig.database.file().parent().unwrap()).unwrap();
        let bytes: Vec<_> =
            files.flat_map(|it| std::fs::read(it.unwrap().path()).unwrap()).collect();
        String::from_utf8_lossy(&bytes).into_owned()
    } else {
        rig.database
            .column::<String>("SELECT schema_to_xml('public', true, false, '')::text")
            .concat()
    };
    assert!(rows.contains("liquidation_near"));
    assert_clean("the database", &rows);
    log
}

fn while_all_is_well(rig: &Rig) {
    endanger(rig, &rig.open_baseline());
    plant(rig);
    let needs_key = NodeFault::RequireHeader("x-api-key".to_owned(), "planted-header".to_owned());
    rig.sandbox.node().inject(needs_key).unwrap();
    let daemon = Daemon::spawn(&mut command(rig, &["run"]));
    for name in KINDS.into_iter().chain(["heartbeat"]) {
        delivered(rig, name, &[]);
    }
    assert!(format!("{:?}", rig.sandbox.coingecko().requests()).contains("planted-key"));
    search_daemon(rig, daemon);
    search_commands(|arguments| command(rig, arguments));
}

fn while_everything_fails_and_echoes(rig: &Rig) {
    let position = rig.open_baseline();
    plant(rig);
    let (receiver, config) = (rig.sandbox.receiver(), std::fs::read_to_string(rig.config_file()));
    let echo = format!("{} planted-key planted-database", config.unwrap());
    let echo = json!({"ok": false, "description": echo, "message": echo, "error": echo});
    let echoing = |status| {
        let reply =
            Reply::status(status).header("location", "/planted").header("retry-after", "planted");
        reply.header("grpc-status", "13").header("grpc-message", "planted-header").json(&echo)
    };
    for name in KINDS.into_iter().chain(["heartbeat"]) {
        receiver.reply_once(&format!("/{name}/"), echoing(400));
        receiver.reply_once(&format!("/{name}/"), echoing(500));
    }
    receiver.reply("/", echoing(401));

    let daemon = Daemon::spawn(&mut command(rig, &["run"]));
    // Once every channel is failing, there is no heartbeat.
    daemon.wait_for_log("the heartbeat failed");
    endanger(rig, &position);
    wait_until("each to fail thrice", || KINDS.iter().all(|kind| sent(rig, kind).len() >= 3));
    rig.sandbox.node().inject(NodeFault::Refuse).unwrap();
    daemon.wait_for_log("stale_data firing");
    let log = search_daemon(rig, daemon);
    assert!(log.contains("delivery_failing"), "{log}");

    // Now the receiver plays the node, the price services and the database too.
    let misled = |arguments: &[&str]| {
        let mut command = command(rig, arguments);
        for service in ["SUI", "COINGECKO", "DEFILLAMA"] {
            command.env(format!("HEDGEWATCH_{service}_URL"), receiver.url("/planted-path"));
        }
        let database = with_password(&receiver.url("/db?password=planted"));
        command.env("HEDGEWATCH_DATABASE_URL", database.replace("http", "postgres"));
        command
    };
    search_commands(misled);
    receiver.refuse().unwrap();
    search_commands(misled);
    assert_clean("run", &Outcome::of(&mut misled(&["run"])).exits(1).stderr);
}

#[test]
fn while_postgres_refuses_the_password() {
    let Some(server) = Postgres::launch() else { return };
    let rig = Rig::on(server.database());
    endanger(&rig, &rig.open_baseline());
    plant(&rig);
    let daemon = Daemon::spawn(&mut command(&rig, &["run"]));
    wait_until("a stored alert", || rig.database.count("alerts") > 0);

    rig.database.execute("ALTER ROLE postgres PASSWORD 'another'");
    let rules = rig.database.column::<String>("SHOW hba_file").remove(0);
    let admit_by = |method| {
        server.stop();
        std::fs::write(&rules, format!("local all all {method}\n")).unwrap();
        server.start();
    };
    admit_by("scram-sha-256");
    daemon.wait_for_log("database_down firing");
    let refusal = "password authentication failed";
    wait_until("the refusal on the page", || {
        let page = daemon.get_with("/", &[("authorization", &format!("Bearer {WEB_TOKEN}"))]).body;
        assert_clean("the page", &page);
        page.contains(refusal)
    });
    search_commands(|arguments| command(&rig, arguments));
    let complaint = Outcome::of(&mut command(&rig, &["run"])).exits(1).stderr;
    assert_says(&complaint, &[refusal]);
    assert_clean("run", &complaint);

    admit_by("trust");
    daemon.wait_for_log("database_down resolved");
    search_daemon(&rig, daemon);
}
