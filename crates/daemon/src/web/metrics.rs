//! Prometheus metrics, made anew at each scrape so that an unknown value has no sample.

use jiff::Timestamp;
use prometheus::{
    CounterVec, GaugeVec, Opts, Registry, Result, TextEncoder,
    proto::{Gauge, LabelPair, Metric, MetricFamily, MetricType},
};

use super::Site;
use crate::{
    Snapshot,
    watch::{Report, View},
};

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
    ("reward_rate_ratio", "Rewards and fees in a year, over the LP value.", |it| it.reward_rate),
    ("lp_value_usd", "The value of the tokens in the pool.", |it| it.lp_value_usd),
    ("in_range_ratio", "The share of the LP value that is in range, where a holding has a range.", Snapshot::in_range_share),
    ("holding_declared_timestamp_seconds", "The date of the holding's amounts, if they are declared.", |it| it.declared?.holding_at.map(seconds)),
    ("loan_declared_timestamp_seconds", "The date of the loan's amounts, if they are declared.", |it| it.declared?.loan_at.map(seconds)),
    ("collateral_usd", "The value of the account's collateral.", |it| it.loan.collateral_usd),
    ("debt_usd", "The value of the account's debts.", |it| it.loan.debt_usd),
];

type TokenFigure = fn(&Snapshot, usize) -> Option<f64>;

#[rustfmt::skip]
const OF_TOKENS: &[(&str, &str, TokenFigure)] = &[
    ("hedge_ratio", "The token's net debt over its amount in the pool.", |it, side| it.tokens[side].hedge_ratio),
    ("drift_ratio", "The token's drift from the target hedge, as hedge_drift measures it.", |it, side| it.tokens[side].drift),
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
    daemon(&metrics, &view, site)?;
    channels(&metrics, &view, site)?;
    let mut text = TextEncoder::new().encode_to_string(&metrics.0.gather())?;
    positions(&mut text, &view)?;
    alerts(&mut text, &view)?;
    Ok(text)
}

/// Writes a gauge that has samples for every position. A registry would take kilobytes for each.
fn write_gauge<const LABELS: usize>(
    text: &mut String,
    (name, help): (&str, &str),
    labels: [&str; LABELS],
    samples: impl Iterator<Item = ([String; LABELS], Option<f64>)>,
) -> Result<()> {
    let label = |(name, value): (&str, String)| {
        let mut pair = LabelPair::default();
        pair.set_name(name.to_owned());
        pair.set_value(value);
        pair
    };
    let sample = |(values, value): ([String; LABELS], Option<f64>)| {
        let mut gauge = Gauge::default();
        gauge.set_value(value.filter(|value| value.is_finite())?);
        let mut metric = Metric::from_gauge(gauge);
        metric.set_label(labels.into_iter().zip(values).map(label).collect());
        Some(metric)
    };
    let mut family = MetricFamily::default();
    family.set_name(format!("hedgewatch_{name}"));
    family.set_help(help.to_owned());
    family.set_field_type(MetricType::GAUGE);
    family.set_metric(samples.filter_map(sample).collect());
    if family.get_metric().is_empty() {
        Ok(())
    } else {
        TextEncoder::new().encode_utf8(&[family], text)
    }
}

fn positions(text: &mut String, view: &View) -> Result<()> {
    for &(name, help, figure) in OF_POSITIONS {
        let samples = view.snapshots().map(|it| ([it.name.clone()], figure(it)));
        write_gauge(text, (name, help), ["position"], samples)?;
    }
    for &(name, help, figure) in OF_TOKENS {
        let samples = view.snapshots().flat_map(|it| {
            let tokens = it.tokens.iter().enumerate();
            tokens.map(move |(side, token)| {
                ([it.name.clone(), token.symbol.clone()], figure(it, side))
            })
        });
        write_gauge(text, (name, help), ["position", "token"], samples)?;
    }
    Ok(())
}

fn alerts(text: &mut String, view: &View) -> Result<()> {
    let samples = view.reports.iter().flat_map(|Report { snapshot, quiet, .. }| {
        let quiet = quiet.iter().map(|name| (*name, name.severity(), 0.0));
        let firing = snapshot.alerts.iter().map(|alert| (alert.name, alert.severity, 1.0));
        quiet.chain(firing).map(|(name, severity, value)| {
            ([name.to_string(), snapshot.name.clone(), severity.to_string()], Some(value))
        })
    });
    let help = "1 while the alert fires, 0 while it is known not to.";
    write_gauge(text, ("alert_firing", help), ["alert", "position", "severity"], samples)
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
