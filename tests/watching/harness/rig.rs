//! Everything around the binary.

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    thread,
    time::Duration,
};

use hedgewatch_sandbox::{
    Account, CetusPool, Freshness, Position, Preset, Request, Sandbox,
    coins::{CETUS, SUI, USDC},
    wallet,
};
use serde_json::Value;
use tempfile::TempDir;

use super::{Daemon, Database, Messages, Outcome, wait_for};

/// Where the default channel posts.
const WEBHOOK_PATH: &str = "/hook";

#[derive(Debug)]
pub(crate) struct Rig {
    pub(crate) sandbox: Sandbox,
    pub(crate) database: Database,
    home: TempDir,
}

impl Rig {
    /// On SQLite, with no position yet.
    pub(crate) fn new() -> Self {
        Self::on(Database::sqlite())
    }

    pub(crate) fn on(database: Database) -> Self {
        let (sandbox, home) = (Sandbox::start().unwrap(), tempfile::tempdir().unwrap());
        let rig = Self { sandbox, database, home };
        rig.configure("");
        rig
    }

    /// Opens the paper's baseline in SUI and CETUS for `wallet(1)`: $10,000 in the pool, $20,000 of
    /// USDC and a hedge of 0.6. That is an LTV of 0.3, with liquidation at 0.85.
    pub(crate) fn open_baseline(&self) -> Position {
        self.sandbox.world().open(&Preset::new(SUI, CETUS)).unwrap()
    }

    /// Opens $10,000 on Cetus for `wallet(1)`, from 0.5 to 0.9 USDC for one SUI, hedged by 0.6
    /// against $10,000 of USDC. Gives the ids of the pool and the range.
    pub(crate) fn open_range(&self) -> (String, String) {
        let (mut world, account) = (self.sandbox.world(), Account::main(&wallet(1)));
        let pool = world.add_cetus_pool(&CetusPool::new(SUI, USDC)).unwrap();
        let range = world.open_cetus_range(&wallet(1), &pool, [0.5, 0.9], 10_000.0).unwrap();
        let [sui, _] = world.cetus_holding(&range).unwrap().amounts;
        world.supply(&account, USDC, 10_000.0).unwrap();
        world.borrow(&account, SUI, 0.6 * sui).unwrap();
        (pool, range)
    }

    /// Lists two coins of another chain at these prices, with a history.
    pub(crate) fn list_pair(&self, coins: [(&str, f64); 2]) {
        let mut world = self.sandbox.world();
        for (id, usd) in coins {
            world.set_market_price(id, usd).unwrap();
        }
        world.make_up_history(0, &[(coins[0].0, 0.7), (coins[1].0, 0.9)], &[0.8]).unwrap();
    }

    /// Writes the configuration, with both polls at a second. Unless `toml` has its own, it gets a
    /// `[[position]]` for `wallet(1)` and a `[[notify]]` whose posts are the [`Messages`].
    pub(crate) fn configure(&self, toml: &str) {
        let mut toml = format!("{toml}\n");
        for section in ["[sui]\n", "[prices]\n"] {
            let polled = format!("{section}poll = '1s'\n");
            toml = if toml.contains(section) {
                toml.replace(section, &polled)
            } else {
                toml + &polled
            };
        }
        let position = ("[[position]]", format!("wallet = '{}'\n", wallet(1)));
        for (header, keys) in [position, ("[[notify]]", self.webhook_keys())] {
            if !toml.contains(header) {
                toml = format!("{toml}{header}\n{keys}");
            }
        }
        self.configure_exactly(&toml);
    }

    /// Like [`configure`](Self::configure), with the baseline's position named `main` and its
    /// targets set to where it opens. Keys at the start of `toml` are that position's.
    pub(crate) fn configure_main(&self, toml: &str) {
        let targets = "target_hedge = 0.6\ntarget_ltv = 0.3";
        let wallet = wallet(1);
        self.configure(&format!(
            "[[position]]\nwallet = '{wallet}'\nname = 'main'\n{targets}\n{toml}"
        ));
    }

    pub(crate) fn configure_exactly(&self, toml: &str) {
        fs::create_dir_all(self.config_file().parent().unwrap()).unwrap();
        fs::write(self.config_file(), toml).unwrap();
    }

    /// The keys of the default `[[notify]]`.
    pub(crate) fn webhook_keys(&self) -> String {
        format!("kind = 'webhook'\nurl = '{}'\n", self.sandbox.receiver().url(WEBHOOK_PATH))
    }

    pub(crate) fn home(&self) -> &Path {
        self.home.path()
    }

    /// It is in the default place, so no flag names it.
    pub(crate) fn config_file(&self) -> PathBuf {
        self.home().join(".config/hedgewatch/config.toml")
    }

    /// The binary, with none of the caller's environment. Every endpoint is the sandbox's, by a
    /// variable that a flag can beat.
    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hedgewatch"));
        command.args(arguments).env_clear().current_dir(self.home()).stdin(Stdio::null());
        // Nothing here speaks TLS, and parsing the system's certificates is slow when unoptimised.
        command.env("SSL_CERT_FILE", "/dev/null");
        command.env("HOME", self.home()).envs([
            ("HEDGEWATCH_SUI_URL", self.sandbox.node().url()),
            ("HEDGEWATCH_COINGECKO_URL", self.sandbox.coingecko().url()),
            ("HEDGEWATCH_DEFILLAMA_URL", self.sandbox.defillama().url()),
            ("HEDGEWATCH_DATABASE_URL", self.database.url()),
            ("HEDGEWATCH_LISTEN", "127.0.0.1:0".to_owned()),
        ]);
        command
    }

    /// Runs a command to its end.
    pub(crate) fn run(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    /// The document of `status --json`, which must succeed.
    #[track_caller]
    pub(crate) fn status(&self) -> Value {
        self.run(&["status", "--json"]).exits(0).json()
    }

    /// Starts `run`, and waits until all its data is fresh.
    #[track_caller]
    pub(crate) fn start(&self) -> Daemon {
        let daemon = self.spawn();
        daemon.wait_until_ready();
        daemon
    }

    /// Starts `run`, and waits only until it listens.
    #[track_caller]
    pub(crate) fn spawn(&self) -> Daemon {
        Daemon::spawn(&mut self.command(&["run"]))
    }

    pub(crate) fn messages(&self) -> Messages {
        let accepted = |it: &&Request| it.path == WEBHOOK_PATH && it.status == Some(200);
        let requests = self.sandbox.receiver().requests();
        Messages(requests.iter().filter(accepted).map(Request::json).collect())
    }

    /// Waits until the webhook has had as many messages of this alert as `states`, which they must
    /// match. Gives the last.
    #[track_caller]
    pub(crate) fn expect_messages(&self, alert: &str, states: &[&str]) -> Value {
        let messages = wait_for(&format!("{alert} to be {states:?}"), || {
            Some(self.messages()).filter(|messages| messages.about(alert).len() >= states.len())
        });
        assert_eq!(messages.states(alert), states, "{alert}");
        messages.about(alert).pop().cloned().unwrap_or_default()
    }

    /// Moves several prices at one moment, in the pools, the oracle and the price services.
    pub(crate) fn set_prices(&self, prices: &[(&str, f64)]) {
        let mut world = self.sandbox.world();
        for (coin, usd) in prices {
            world.set_price(coin, *usd).unwrap();
        }
    }

    /// Moves SUI and CETUS to these multiples of their first prices.
    pub(crate) fn scale_prices(&self, sui: f64, cetus: f64) {
        self.set_prices(&[(SUI, 0.674_442_7 * sui), (CETUS, 0.02 * cetus)]);
    }

    /// Borrows or repays SUI and CETUS, at one moment, until each is hedged by `ratio`. At the first
    /// prices the baseline's LTV is then half of that.
    pub(crate) fn set_hedge(&self, position: &Position, ratio: f64) {
        let mut world = self.sandbox.world();
        for (coin, pooled) in [SUI, CETUS].into_iter().zip(world.in_pool(position).unwrap()) {
            world.repay(&position.account, coin, 1e12).unwrap();
            world.borrow(&position.account, coin, ratio * pooled).unwrap();
        }
    }

    /// Makes the lender's prices hours old, as they often are, so that only the market's count.
    pub(crate) fn age_oracle(&self) {
        for coin in [SUI, CETUS, USDC] {
            let aged = Freshness::Aged(Duration::from_hours(2));
            self.sandbox.world().set_oracle_freshness(coin, aged).unwrap();
        }
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        if thread::panicking() {
            eprintln!("The webhook had: {:#?}", self.messages().headlines());
        }
    }
}
