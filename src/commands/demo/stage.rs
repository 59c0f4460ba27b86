//! A daemon and a sandbox on one clock, and the holder who reads the webhook and follows advice.

use std::{collections::BTreeMap, net::SocketAddr};

use anyhow::Context;
use hedgewatch_daemon::{
    Action, Advice, Clock, Config, Daemon, Handle, Overrides, Overview, Severity,
};
use hedgewatch_sandbox::{Position, Sandbox};
use jiff::{SignedDuration, Timestamp};
use serde::Deserialize;
use tempfile::TempDir;

use crate::{
    commands::status::screen,
    failure::Failure,
    terminal::{
        self,
        prose::hanging,
        style::{FAINT, GOOD, Paint, STRONG},
    },
    watching,
};

/// How long the holder takes to act. It is also the price poll, so the next cycle has new prices.
const REACTION: SignedDuration = SignedDuration::from_mins(10);

/// The part of the webhook's body that is shown.
#[derive(Debug, Deserialize)]
struct Message {
    alert: String,
    state: String,
    severity: Severity,
    summary: String,
    at: Timestamp,
    reminder: bool,
}

#[derive(Debug)]
pub(super) struct Stage {
    pub(super) sandbox: Sandbox,
    position: Position,
    clock: Clock,
    daemon: Handle,
    /// What the latest cycle found.
    overview: Overview,
    /// How often each alert has fired.
    pub(super) fired: BTreeMap<String, usize>,
    pub(super) interventions: usize,
    _database: TempDir,
}

impl Stage {
    /// Starts the daemon on the sandbox's position. `settings` is more of its configuration.
    pub(super) async fn start(
        sandbox: Sandbox,
        position: Position,
        settings: &str,
        listen: &str,
    ) -> Result<Self, Failure> {
        let database = tempfile::tempdir()?;
        let overrides = Overrides::default()
            .wallet(position.wallet.parse()?)
            .sui_url(&sandbox.node().url())
            .coingecko_url(&sandbox.coingecko().url())
            .defillama_url(&sandbox.defillama().url())
            .database_url(&format!("sqlite://{}", database.path().join("demo.db").display()))
            .listen(listen);
        // The wallet is made up, so whoever asks for another address needs no token.
        let exposed = listen.parse::<SocketAddr>().is_ok_and(|address| !address.ip().is_loopback());
        let text = format!(
            "[web]\nbehind_proxy = {exposed}\n[[notify]]\nkind = 'webhook'\nurl = '{}'\n{settings}",
            sandbox.receiver().url("/demo")
        );
        let config = Config::parse(&text, &overrides).map_err(Failure::usage)?;
        let clock = Clock::manual(sandbox.clock().now());
        let daemon = Daemon::start(config, clock.clone()).await.map_err(watching::failure)?;
        let handle = daemon.handle();
        tokio::spawn(daemon.run(std::future::pending()));
        Ok(Self {
            sandbox,
            position,
            clock,
            daemon: handle,
            overview: Overview::default(),
            fired: BTreeMap::new(),
            interventions: 0,
            _database: database,
        })
    }

    pub(super) fn address(&self) -> SocketAddr {
        self.daemon.address()
    }

    pub(super) fn now(&self) -> Timestamp {
        self.clock.now()
    }

    /// Moves the clock and these prices, lets the daemon run a cycle, and prints what it sent.
    pub(super) async fn step(
        &mut self,
        to: Timestamp,
        prices: &[(&str, f64)],
    ) -> Result<(), Failure> {
        self.sandbox.clock().set(to);
        prices.iter().try_for_each(|(coin, usd)| self.sandbox.world().set_price(coin, *usd))?;
        self.clock.set(to);
        self.overview = self.daemon.settled(to).await.context("the daemon stopped")?;
        for request in self.sandbox.receiver().take_requests() {
            let message: Message = serde_json::from_str(&request.body)?;
            // Reports are for the page. They come when they are ready, not in step with the story.
            if message.reminder || message.alert == "report" {
                continue;
            }
            let style = match message.state.as_str() {
                "firing" => screen::style_of(message.severity),
                "resolved" => GOOD,
                _ => STRONG,
            };
            *self.fired.entry(message.alert.clone()).or_default() +=
                usize::from(message.state == "firing");
            let label = format!("{:8}  {:16}  ", message.state, message.alert).paint(style);
            terminal::print(hanging(&format!("{}{label}", stamp(message.at)), &message.summary))?;
        }
        Ok(())
    }

    /// Says what is happening, as opposed to what the daemon says.
    pub(super) fn narrate(&self, text: &str) -> Result<(), Failure> {
        Ok(terminal::print(hanging(&stamp(self.now()), text))?)
    }

    pub(super) fn show_status(&self) -> Result<(), Failure> {
        screen::sections(&self.overview)
            .try_for_each(|section| terminal::print(format_args!("\n{section}\n")))?;
        Ok(())
    }

    /// Does what the daemon advises, if anything, and lets it look again.
    pub(super) async fn follow_advice(&mut self) -> Result<(), Failure> {
        let advice = self.overview.positions.iter().flat_map(|position| &position.advice);
        let steps: Vec<_> = advice.filter(|step| step.blocked.is_none()).cloned().collect();
        if steps.is_empty() {
            return Ok(());
        }
        steps.iter().try_for_each(|step| self.take(step))?;
        self.interventions += usize::from(steps.iter().any(|step| step.action != Action::Claim));
        let done: Vec<_> = steps.iter().map(|step| step.text.as_str()).collect();
        self.narrate(&format!("→ You follow the advice: {}.", done.join("; ")))?;
        self.step(self.now().checked_add(REACTION)?, &[]).await
    }

    fn take(&self, step: &Advice) -> anyhow::Result<()> {
        let (mut world, Position { account, stake, .. }) = (self.sandbox.world(), &self.position);
        let coin = step.coin_type.as_str();
        match step.action {
            Action::Repay => world.repay(account, coin, step.amount)?,
            Action::Borrow => world.borrow(account, coin, step.amount)?,
            Action::AddCollateral => world.supply(account, coin, step.amount)?,
            Action::Claim => world.claim(stake)?,
            Action::WithdrawLiquidity => {
                let token = self
                    .overview
                    .positions
                    .iter()
                    .flat_map(|it| &it.tokens)
                    .find(|it| it.coin_type == step.coin_type);
                let kept = 1.0
                    - step.amount
                        / token.and_then(|token| token.in_pool).context("the pool was not read")?;
                let staked = world.staked(stake)?;
                world.set_staked(stake, staked * kept.max(0.0))?;
            }
            other => anyhow::bail!("the demo cannot take the step {other:?}"),
        }
        Ok(())
    }
}

fn stamp(time: Timestamp) -> String {
    format!("{}  ", time.strftime("%F %R").paint(FAINT))
}
