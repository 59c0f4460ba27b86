//! One position in full.

use askama::Template;
use jiff::Timestamp;

use super::{
    Past, balances,
    frame::{Entry, Frame},
    ranges,
    summary::{Summary, shown},
};
use crate::{
    HoldingView, Snapshot,
    analysis::Analysis,
    chart::{Figure, figures},
    standing::Standing,
    timeline::Point,
    watch::{Report, View},
    web::{
        Site,
        archive::Unavailable,
        query::{Range, link},
    },
    wording::{amount, percent, points, sentence, signed_usd, usd},
};

#[derive(Template)]
#[template(path = "page/position.html")]
pub(super) struct PositionPage<'a> {
    frame: Frame,
    snapshot: &'a Snapshot,
    summary: Summary,
    /// What it consists of: its venues, its lender and its wallet.
    tags: Vec<String>,
    alerts: Vec<Entry>,
    /// Such as `60% ± 15pp`.
    hedge_target: String,
    ranges: Vec<ranges::Row>,
    range: Range,
    history: Vec<Figure>,
    analysis: Vec<Figure>,
    simulated_at: Option<Timestamp>,
    balances: Vec<balances::Row>,
    log: Result<Vec<Entry>, String>,
}

impl<'a> PositionPage<'a> {
    pub(super) fn new(
        site: &Site,
        view: &View,
        report: &'a Report,
        range: Range,
        past: Result<Past, Unavailable>,
    ) -> Self {
        let (snapshot, band) = (&report.snapshot, site.levels.hedge_drift.fire);
        let frame = Frame::new(site, view, Some(snapshot));
        Self {
            snapshot,
            summary: Summary::new(snapshot, &site.levels, &frame),
            tags: tags(snapshot),
            alerts: alerts(snapshot),
            hedge_target: shown(snapshot.target.hedge_ratio, |it| {
                let drift = if snapshot.is_concentrated() { ", drift" } else { "" };
                format!("{}{drift} ± {}", percent(it), points(band))
            }),
            ranges: ranges::rows(snapshot),
            range,
            history: past
                .as_ref()
                .map(|it| history(snapshot, &it.points, band))
                .unwrap_or_default(),
            analysis: analysis(snapshot, &report.analysis),
            simulated_at: report.analysis.curve.as_ref().map(|curve| curve.as_of),
            balances: balances::rows(snapshot, &frame),
            log: Entry::log(past),
            frame,
        }
    }

    fn range_link(&self, range: Range) -> String {
        link(&[("position", &self.snapshot.name), ("range", range.name())])
    }

    /// The steps that can be taken, in order.
    fn steps(&self) -> Vec<String> {
        let open = self.snapshot.advice.iter().filter(|step| step.blocked.is_none());
        open.map(|step| sentence(&step.text)).collect()
    }

    fn ltv_facts(&self) -> Vec<(&'static str, String)> {
        let loan = &self.snapshot.loan;
        let mut facts = vec![("Target", shown(self.snapshot.target.ltv, percent))];
        if loan.debt_usd != Some(0.0) {
            facts.push(("Liquidation", shown(loan.liquidation_ltv, percent)));
            facts.push(("Health factor", shown(loan.health_factor, |it| format!("{it:.2}"))));
        }
        facts
    }

    fn loan_facts(&self) -> [(String, String); 3] {
        let (loan, days) = (&self.snapshot.loan, amount(self.snapshot.horizon_days));
        [
            (format!("Chance within {days} days"), self.summary.chance.clone()),
            ("Debt".to_owned(), shown(loan.debt_usd, usd)),
            ("Collateral".to_owned(), shown(loan.collateral_usd, usd)),
        ]
    }

    fn profit_parts(&self) -> Vec<(&'static str, String)> {
        let parts = self.snapshot.profit.iter().flat_map(|profit| profit.parts());
        parts.map(|(name, part)| (name, shown(part, signed_usd))).collect()
    }

    fn pool_facts(&self) -> Vec<(String, String)> {
        let snapshot = self.snapshot;
        let pending = snapshot.rewards.pending.iter().flatten();
        let pending = pending.map(|it| format!("{} {}", amount(it.amount), it.coin.symbol));
        let pending = Some(pending.collect::<Vec<_>>().join(", ")).filter(|it| !it.is_empty());
        let locked = snapshot.holdings.iter().filter_map(|holding| holding.locked_until).max();
        let has_pool = !snapshot.tokens.is_empty();
        let facts = [
            ("In the pool", has_pool.then(|| shown(snapshot.lp_value_usd, usd))),
            ("Yearly rewards", has_pool.then(|| shown(snapshot.reward_rate, percent))),
            ("To claim", pending),
            ("Locked until", locked.map(|until| until.strftime("%-d %b %Y").to_string())),
            (
                "Health factor on chain",
                snapshot.health_factor_on_chain.map(|it| format!("{it:.2}")),
            ),
        ];
        // Ranges have cards of their own.
        let parts =
            snapshot.holdings.iter().filter(|it| it.range.is_none() && snapshot.holdings.len() > 1);
        let parts = parts.map(|holding| (holding.title(), snapshot.contents(holding)));
        facts
            .into_iter()
            .filter_map(|(name, value)| Some((name.to_owned(), value?)))
            .chain(parts)
            .collect()
    }
}

fn tags(snapshot: &Snapshot) -> Vec<String> {
    let mut tags: Vec<_> = snapshot.holdings.iter().map(HoldingView::title).collect();
    tags.sort();
    tags.dedup();
    tags.extend(snapshot.lender());
    tags.extend(snapshot.owner().map(|wallet| wallet.abbreviated()));
    tags
}

fn alerts(snapshot: &Snapshot) -> Vec<Entry> {
    let entries = snapshot.alerts.iter().map(|alert| Entry {
        id: alert.name.to_string(),
        standing: alert.severity.into(),
        name: alert.name.to_string(),
        state: alert.severity.to_string(),
        position: None,
        summary: snapshot.gist(alert),
        at: alert.since,
    });
    entries.collect()
}

/// The charts end with the snapshot that is shown, whether or not it has been stored yet.
fn history(snapshot: &Snapshot, stored: &[Point], band: f64) -> Vec<Figure> {
    let earlier = stored.iter().take_while(|point| point.observed_at <= snapshot.observed_at);
    let mut points: Vec<_> = earlier.cloned().collect();
    // The last step's peak is drawn first, so that the line ends at the present LTV.
    points.push(Point::of(snapshot));
    let (hedge, range) =
        (figures::hedge(&points, snapshot, band), figures::range(&points, snapshot));
    [figures::ltv(&points), hedge, figures::profit(&points), range].into_iter().flatten().collect()
}

fn analysis(snapshot: &Snapshot, analysis: &Analysis) -> Vec<Figure> {
    let (curve, today) = (analysis.curve.as_deref(), snapshot.mean_hedge_ratio());
    let rolling = analysis.rolling.as_ref().map_or(&[][..], |rolling| rolling.points());
    let figures = [
        curve.and_then(|curve| figures::sharpe(curve, today)),
        curve.and_then(|curve| figures::risk(curve, today)),
        figures::volatility(rolling, &snapshot.tokens),
        figures::correlation(rolling),
    ];
    figures.into_iter().flatten().collect()
}
