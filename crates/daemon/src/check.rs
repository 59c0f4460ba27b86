//! Tries each outside service as the daemon would use it, and says what happened.

use std::{fmt::Display, slice};

use futures::future::join_all;
use hedgewatch_feeds::{chain::Endpoint, prices::CoinId};
use jiff::Timestamp;
use serde::Serialize;

use crate::{
    Clock, Config, Error,
    market::{Source, Sources},
    notify::{Event, Message, Route, State},
    status,
    store::Store,
    wording::{self, usd},
};

/// The result of one test.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// What was tested.
    pub subject: String,
    /// How it went.
    pub outcome: Outcome,
    /// What was seen, or what went wrong.
    pub detail: String,
}

/// How a test went.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    /// It works.
    Passed,
    /// The daemon would run, but the user should know.
    Caution,
    /// The daemon would not run, or would be blind or mute.
    Failed,
}

impl Finding {
    fn new(subject: impl Into<String>, outcome: Outcome, detail: impl Display) -> Self {
        Self { subject: subject.into(), outcome, detail: detail.to_string() }
    }

    fn of(subject: impl Into<String>, result: Result<String, impl Display>) -> Self {
        match result {
            Ok(detail) => Self::new(subject, Outcome::Passed, detail),
            Err(error) => Self::new(subject, Outcome::Failed, error),
        }
    }
}

/// Tests the feeds, the database and the positions. With `notify`, sends a test message through
/// each channel too. It stores nothing.
pub async fn check(config: &Config, notify: bool) -> Result<Vec<Finding>, Error> {
    config.access.suits(config.listen)?;
    let file = config
        .file
        .as_ref()
        .map_or("no file; the defaults and flags apply".to_owned(), |it| it.display().to_string());
    let mut findings = vec![Finding::new("configuration", Outcome::Passed, file)];
    findings.extend(
        config.cautions().into_iter().map(|it| Finding::new("configuration", Outcome::Caution, it)),
    );

    let sources = Sources::new(&config.prices, &Clock::system());
    let endpoints = config.sui.endpoints.iter().filter(|_| !config.needs_no_node());
    let (nodes, prices, database, channels) = tokio::join!(
        join_all(endpoints.map(|endpoint| node(config, endpoint))),
        join_all(sources.all.iter().map(prices)),
        database(config),
        join_all(config.routes.iter().map(|route| channel(route, notify))),
    );
    let can_read =
        config.needs_no_node() || nodes.iter().any(|node| node.outcome == Outcome::Passed);
    findings.extend(nodes);
    // A stand-in that fails leaves the daemon able to run.
    let optional = |(order, finding): (usize, Finding)| match order {
        0 => finding,
        _ => Finding { outcome: finding.outcome.min(Outcome::Caution), ..finding },
    };
    findings.extend(prices.into_iter().enumerate().map(optional));
    findings.push(Finding::of("database", database));
    findings.extend(channels);
    if config.wallets.is_empty() {
        findings.push(Finding::new("positions", Outcome::Caution, "no wallet was given"));
    } else if can_read {
        findings.extend(positions(config).await?);
    }
    Ok(findings)
}

async fn node(config: &Config, endpoint: &Endpoint) -> Finding {
    let now = Timestamp::now();
    let wallets: Vec<_> = config.wallets().take(1).collect();
    let read = async {
        Ok::<_, Error>(config.reader(slice::from_ref(endpoint))?.read(&wallets, now).await?)
    };
    let lag = read.await.map(|reading| wording::duration(now.duration_since(reading.at)));
    Finding::of("sui", lag.map(|lag| format!("{endpoint} is on the right chain, {lag} behind")))
}

async fn prices(source: &Source) -> Finding {
    let test = async {
        let (sui, now) = ("sui".parse::<CoinId>()?, Timestamp::now());
        let quotes = source.service.quotes(slice::from_ref(&sui)).await?;
        let quote = quotes.get(&sui).ok_or("it has no price for SUI")?;
        let days = source.service.history(&sui, 100, now).await?.len();
        let age = wording::duration(now.duration_since(quote.at()));
        Ok::<_, Box<dyn std::error::Error + Send + Sync>>(format!(
            "SUI is {}, {age} old, with {days} days of history",
            usd(quote.usd())
        ))
    };
    Finding::of(source.name, test.await)
}

async fn database(config: &Config) -> Result<String, Error> {
    let location = config.database.clone()?;
    if Store::open_existing(&location).await?.is_some() {
        return Ok(format!("{location} is ready"));
    }
    location.can_be_made()?;
    Ok(format!("{location} will be set up by the first run"))
}

async fn channel(route: &Route, notify: bool) -> Finding {
    if !notify {
        return Finding::new(
            &route.name,
            Outcome::Caution,
            "not tried; add --notify to send a test message",
        );
    }
    let summary = "This is a test. Alerts will arrive here.".to_owned();
    let message = Message::new(Event::new(
        "test",
        State::Notice,
        route.min_severity,
        summary,
        Timestamp::now(),
    ));
    Finding::of(
        &route.name,
        route.channel.send(&message).await.map(|_| "the test message was accepted".to_owned()),
    )
}

async fn positions(config: &Config) -> Result<Vec<Finding>, Error> {
    let overview = match status(config).await {
        Ok(overview) => overview,
        Err(error @ Error::Config(_)) => return Err(error),
        Err(error) => return Ok(vec![Finding::new("positions", Outcome::Failed, error)]),
    };
    let read = overview.positions.iter().map(|snapshot| {
        if let Some(gap) = snapshot.gaps.first() {
            return Finding::new(&snapshot.name, Outcome::Failed, &gap.reason);
        }
        let compare =
            |health| format!("; the lender's own app should show a health factor near {health:.2}");
        let health = snapshot.health_factor_on_chain.map(compare).unwrap_or_default();
        let source = snapshot
            .declared
            .map_or("read in full".to_owned(), |it| format!("known in full, with its {it}"));
        Finding::new(&snapshot.name, Outcome::Passed, format!("{source}{health}"))
    });
    let doubted = overview.positions.iter().flat_map(|snapshot| {
        snapshot.cautions.iter().map(|it| Finding::new(&snapshot.name, Outcome::Caution, it))
    });
    let unwatched = overview.not_watched.iter().chain(&overview.blind_spots).map(|it| {
        Finding::new("not watched", Outcome::Caution, format!("{}: {}", it.what, it.reason))
    });
    let is_empty =
        |wallet: &_| overview.positions.iter().all(|snapshot| snapshot.wallet != *wallet);
    let is_in_use = config.wallets().len() == 1 && overview.has_unread_venue();
    let hint = if is_in_use { " to watch" } else { "; check the address" };
    let empty = config
        .wallets()
        .filter(is_empty)
        .map(|it| Finding::new("positions", Outcome::Caution, format!("{it} has none{hint}")));
    Ok(read.chain(doubted).chain(unwatched).chain(empty).collect())
}
