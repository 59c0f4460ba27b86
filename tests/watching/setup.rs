//! `init`, `check`, and where settings come from.

use std::{fs, net::TcpListener};

use hedgewatch_sandbox::{NodeFault, PriceFault, Reply, Sandbox, wallet};
use serde_json::Value;

use crate::harness::{Daemon, Outcome, Rig, assert_says, each, find, on_both_databases};

on_both_databases!(check_passes_and_changes_nothing);

fn outcome_of<'a>(report: &'a Value, subject: &str) -> &'a str {
    find(&report["checks"], "subject", subject)["outcome"].as_str().unwrap()
}

#[test]
fn a_wallet_is_all_that_run_needs() {
    let rig = Rig::new();
    rig.open_baseline();
    fs::remove_file(rig.config_file()).unwrap();
    let mut command = rig.command(&["run", "--wallet", &wallet(1)]);
    let daemon = Daemon::spawn(command.env_remove("HEDGEWATCH_DATABASE_URL"));
    assert_eq!(daemon.position()["name"], "SUI-CETUS");
    assert_says(&daemon.stop(), &["alerts go only to the log", "watching SUI-CETUS: LTV 30%"]);
    assert!(rig.home().join(".local/share/hedgewatch/hedgewatch.db").exists());
}

#[test]
fn init_prints_a_file_that_works_with_or_without_its_comments() {
    let rig = Rig::new();
    rig.open_baseline();
    let template = rig.run(&["init", "--wallet", &wallet(1)]).exits(0).stdout;
    fs::write(rig.home().join("new.toml"), &template).unwrap();
    let status = rig.run(&["status", "--json", "--config", "new.toml"]).exits(0).json();
    assert_eq!(each(&status["positions"], "wallet"), [wallet(1)]);

    // A setting's `#` has no space after it. The rig's endpoints beat those in the file, and
    // `status` calls neither a channel nor the heartbeat.
    let setting = |line| str::strip_prefix(line, '#').filter(|rest| !rest.starts_with(' '));
    let lines: Vec<_> = template.lines().map(|line| setting(line).unwrap_or(line)).collect();
    rig.configure_exactly(&lines.join("\n").replace("your key", "CG-key"));
    assert_eq!(each(&rig.status()["positions"], "name"), ["main"]);
}

fn check_passes_and_changes_nothing(rig: &Rig) {
    rig.open_baseline();
    let report = rig.run(&["check", "--json"]).exits(0).json();
    for subject in ["configuration", "sui", "coingecko", "defillama", "database", "SUI-CETUS"] {
        assert_eq!(outcome_of(&report, subject), "passed", "{subject}");
    }
    assert!(rig.messages().0.is_empty());

    let screen = rig.run(&["check", "--notify"]).exits(0).stdout;
    assert_says(&screen, &["will be set up by the first run", "health factor near 2.83"]);
    assert_eq!(rig.messages().headlines(), ["test notice"]);
}

#[test]
fn check_names_each_part_that_fails() {
    let rig = Rig::new();
    rig.sandbox.node().inject(NodeFault::Refuse).unwrap();
    rig.sandbox.coingecko().inject(PriceFault::Blocked).unwrap();
    rig.sandbox.receiver().reply("/", Reply::status(404));
    let under_a_file = format!("sqlite://{}/x.db", rig.config_file().display());
    let outcome =
        rig.run(&["check", "--notify", "--json", "--database-url", &under_a_file]).exits(1);
    for subject in ["sui", "coingecko", "database", "webhook"] {
        assert_eq!(outcome_of(&outcome.json(), subject), "failed", "{subject}");
    }
    assert_eq!(outcome_of(&outcome.json(), "defillama"), "passed");
    assert_says(&outcome.stderr, &["4 of"]);
}

#[test]
fn a_flag_beats_the_environment_which_beats_the_file() {
    const KEYS: [&str; 5] = ["sui-url", "coingecko-url", "defillama-url", "database-url", "listen"];
    let rig = Rig::new();
    let sandboxes = [(); 3].map(|()| Sandbox::start().unwrap());
    let ports = [(); 3].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let values = |layer: usize| {
        let sandbox = &sandboxes[layer];
        let (database, listen) =
            (format!("sqlite://layer{layer}.db"), ports[layer].local_addr().unwrap());
        [
            sandbox.node().url(),
            sandbox.coingecko().url(),
            sandbox.defillama().url(),
            database,
            listen.to_string(),
        ]
    };
    let [sui, coingecko, defillama, database, listen] = values(0);
    rig.configure(&format!(
        "database_url = '{database}'\nlisten = '{listen}'\n[sui]\nurls = ['{sui}']\n\
         [prices]\ncoingecko_url = '{coingecko}'\ndefillama_url = '{defillama}'"
    ));

    for winner in 0..3 {
        let run = |name| {
            let mut command = rig.command(&[name]);
            for (key, (variable, flag)) in KEYS.iter().zip(values(1).into_iter().zip(values(2))) {
                let name = format!("HEDGEWATCH_{}", key.replace('-', "_").to_uppercase());
                if winner >= 1 {
                    command.env(name, variable)
                } else {
                    command.env_remove(name)
                };
                command.args((winner == 2).then(|| format!("--{key}={flag}")));
            }
            Outcome::of(&mut command)
        };
        assert_says(&run("check").exits(0).stdout, &[&format!("layer{winner}.db")]);
        // Each port is taken, so the error says which was tried.
        assert_says(&run("run").exits(1).stderr, &[&values(winner)[4]]);
        for (layer, sandbox) in sandboxes.iter().enumerate() {
            let [coingecko, defillama] =
                [sandbox.coingecko(), sandbox.defillama()].map(|it| !it.take_requests().is_empty());
            assert_eq!(
                [sandbox.node().total_calls() > 0, coingecko, defillama],
                [layer == winner; 3]
            );
            sandbox.node().reset_calls();
        }
    }
}
