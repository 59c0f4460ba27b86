//! Prometheus metrics, made anew at each scrape so that an unknown value has no sample.

use jiff::Timestamp;
use prometheus::{CounterVec, GaugeVec, Opts, Registry, Result, TextEncoder};

use super::Site;
use crate::{AlertName, Severity, Snapshot, watch::View};

type Figure = fn(&Snapshot) -> Option<f64>;

#[rustfmt::skip]
const OF_POSITIONS: &[(&str, &str, Figure)] = &[
    ("ltv_ratio", "Debt value over collateral value, for the whole account.", |it| it.loan.ltv),
    ("target_ltv_ratio", "The LTV that drift is measured from.", |it| it.target.ltv),
    ("liquidation_ltv_ratio", "The LTV at which the health factor is 1.", |it| it.loan.liquidation_ltv),
    ("health_factor", "Under 1 the account can be liquidated.", |it| it.loan.health_factor),
    ("health_factor_on_chain", "The health factor at the lender's stored prices.", |it| it.health_factor_on_chain),
    ("liquidation_probability_ratio", "The chance of liquidation within the horizon.", |it| it.loan.liquidation_probability),
    ("liquidation_move_ratio", "The change in all volatile prices that would liquidate.", |it| it.loan.liquidation_move),
    ("target_hedge_ratio", "The hedge ratio that drift is measured from.", |it| it.target.hedge_ratio),
    ("correlation", "The correlation of the pair's daily returns.", |it| it.calibration?.correlation),
    ("reward_rate_ratio", "Farm rewards and fees in a year, over the LP value.", |it| it.reward_rate),
    ("lp_value_usd", "The value of the tokens in the pool.", |it| it.lp_value_usd),
    ("collateral_usd", "The value of the account's collateral.", |it| it.loan.collateral_usd),
    ("debt_usd", "The value of the account's debts.", |it| it.loan.debt_usd),
];

type TokenFigure = fn(&Snapshot, usize) -> Option<f64>;

#[rustfmt::skip]
const OF_TOKENS: &[(&str, &str, TokenFigure)] = &[
    ("hedge_ratio", "The token's net debt over its amount in the pool.", |it, side| it.tokens[side].hedge_ratio),
    ("volatility_ratio", "The token's yearly volatility.", |it, side| it.calibration.map(|it| if side == 0 { it.vol_a } else { it.vol_b })),
    ("price_usd", "The price in use for the token.", |it, side| it.tokens[side].price_usd),
];

struct Metrics(Registry);

impl Metrics {
    fn gauge(&self, name: &str, help: &str, labels: &[&str]) -> Result<GaugeVec> {
        let gauge = GaugeVec::new(Opts::new(name, help).namespace("hedgewatch"), labels)?;
        self.0.register(Box::new(gauge.clone())).map(|()| gauge)
    }

    fn counter(&self, name: &str, help: &str, labels: &[&str]) -> Result<CounterVec> {
        let counter = CounterVec::new(Opts::new(name, help).namespace("hedgewatch"), labels)?;
        self.0.register(Box::new(counter.clone())).map(|()| counter)
    }
}

fn set(gauge: &GaugeVec, labels: &[&str], value: Option<f64>) -> Result<()> {
    match value.filter(|value| value.is_finite()) {
        Some(value) => gauge.get_metric_with_label_values(labels).map(|gauge| gauge.set(value)),
        None => Ok(()),
    }
}

fn add(counter: &CounterVec, labels: &[&str], count: u64) -> Result<()> {
    counter.get_metric_with_label_values(labels).map(|counter| counter.inc_by(count as f64))
}

fn seconds(time: Timestamp) -> f64 {
    time.as_duration().as_secs_f64()
}

pub(super) fn render(site: &Site) -> Result<String> {
    let (metrics, view) = (Metrics(Registry::new()), site.view());
    positions(&metrics, &view)?;
    alerts(&metrics, &view)?;
    daemon(&metrics, &view, site)?;
    channels(&metrics, &view, site)?;
    TextEncoder::new().encode_to_string(&metrics.0.gather())
}

fn positions(metrics: &Metrics, view: &View) -> Result<()> {
    for (name, help, figure) in OF_POSITIONS {
        let gauge = metrics.gauge(name, help, &["position"])?;
        view.snapshots()
            .try_for_each(|snapshot| set(&gauge, &[&snapshot.name], figure(snapshot)))?;
    }
    for (name, help, figure) in OF_TOKENS {
        let gauge = metrics.gauge(name, help, &["position", "token"])?;
        for snapshot in view.snapshots() {
            let mut tokens = snapshot.tokens.iter().enumerate();
            tokens.try_for_each(|(side, token)| {
                set(&gauge, &[&snapshot.name, &token.symbol], figure(snapshot, side))
            })?;
        }
    }
    Ok(())
}

fn alerts(metrics: &Metrics, view: &View) -> Result<()> {
    let help = "1 while the alert fires, 0 while it is known not to.";
    let gauge = metrics.gauge("alert_firing", help, &["position", "alert", "severity"])?;
    for report in &view.reports {
        let sample = |name: AlertName, severity: Severity, value| {
            set(
                &gauge,
                &[&report.snapshot.name, &name.to_string(), &severity.to_string()],
                Some(value),
            )
        };
        report.quiet.iter().try_for_each(|name| sample(*name, name.severity(), 0.0))?;
        report
            .snapshot
            .alerts
            .iter()
            .try_for_each(|alert| sample(alert.name, alert.severity, 1.0))?;
    }
    Ok(())
}

fn daemon(metrics: &Metrics, view: &View, site: &Site) -> Result<()> {
    let (database, (held_bytes, dropped_rows)) = (site.journal.health(), site.journal.backlog());
    let gauge = metrics.gauge(
        "last_success_timestamp_seconds",
        "When the source last answered well.",
        &["source"],
    )?;
    view.last_success
        .iter()
        .try_for_each(|(source, time)| set(&gauge, &[source], Some(seconds(*time))))?;
    set(&gauge, &["database"], database.last_success.map(seconds))?;
    set(
        &metrics.gauge("build_info", "Always 1.", &["version"])?,
        &[env!("CARGO_PKG_VERSION")],
        Some(1.0),
    )?;
    let truth = |it: bool| Some(f64::from(u8::from(it)));
    let once_cycled = |value: f64| view.cycle_at.map(|_| value);
    // By this view, since a cycle that ends during the scrape must not vouch for older samples.
    let ready = site.stuck(view).or_else(|| view.staleness()).is_none();
    for (name, help, value) in [
        ("ready", "1 while all data is fresh.", truth(ready)),
        ("start_timestamp_seconds", "When the daemon started.", Some(seconds(site.started))),
        (
            "positions",
            "The positions that this daemon watches.",
            once_cycled(view.reports.len() as f64),
        ),
        (
            "not_watched",
            "The things found that cannot be watched.",
            once_cycled(view.not_watched.len() as f64),
        ),
        (
            "cycle_duration_seconds",
            "How long the last cycle took.",
            once_cycled(view.cycle_duration.as_secs_f64()),
        ),
        (
            "database_up",
            "0 while the database cannot be written.",
            truth(database.failure.is_none()),
        ),
        (
            "database_backlog_bytes",
            "What waits in memory for the database.",
            Some(held_bytes as f64),
        ),
    ] {
        set(&metrics.gauge(name, help, &[])?, &[], value)?;
    }
    for (name, help, count) in [
        ("cycles_total", "Cycles finished.", view.cycles),
        ("node_calls_total", "Calls made to Sui nodes.", view.node_calls),
        (
            "database_dropped_rows_total",
            "Rows of history dropped while the database was away.",
            dropped_rows,
        ),
    ] {
        add(&metrics.counter(name, help, &[])?, &[], count)?;
    }
    Ok(())
}

fn channels(metrics: &Metrics, view: &View, site: &Site) -> Result<()> {
    let up =
        metrics.gauge("channel_up", "0 while the channel is failing for good.", &["channel"])?;
    let waiting = metrics.gauge(
        "outbox_messages",
        "Messages that the channel has yet to accept.",
        &["channel"],
    )?;
    let attempts = metrics.counter(
        "delivery_attempts_total",
        "Attempts to deliver a message.",
        &["channel"],
    )?;
    let failures =
        metrics.counter("delivery_failures_total", "Attempts that failed.", &["channel"])?;
    let dropped = metrics.counter("delivery_dropped_total", "Messages given up.", &["channel"])?;
    for (channel, queued, tally) in site.outbox.tallies() {
        let failing = view.own_alerts.iter().any(|alert| alert.channel.as_deref() == Some(channel));
        set(&up, &[channel], Some(f64::from(u8::from(!failing))))?;
        set(&waiting, &[channel], Some(queued as f64))?;
        add(&attempts, &[channel], tally.attempts)?;
        add(&failures, &[channel], tally.failures)?;
        add(&dropped, &[channel], tally.dropped)?;
    }
    Ok(())
}
