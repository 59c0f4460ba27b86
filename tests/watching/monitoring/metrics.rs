//! The daemon's metrics, against promtool and against everything that names them.

use std::{
    collections::BTreeSet,
    fs::{self, File},
    process::Command,
};

use super::{exported, metric_names, shipped};
use crate::harness::{Outcome, Rig, installed};

/// Some metrics have samples only for such a position.
const DECLARED_RANGE: &str = "
[[position]]
[position.holding]
date = 2026-01-01
a = { coin = 'sui', amount = 1000 }
b = { coin = 'usd-coin', amount = 700 }
range = [0.3, 1.5]
[position.loan]
date = 2026-01-01
liquidation_ltv = 0.8
collateral = [{ coin = 'usd-coin', amount = 3000 }]
debts = [{ coin = 'sui', amount = 600, rate = 0.03 }]
";

/// The text of `/metrics`, at a time when nothing is unknown.
fn scrape(rig: &Rig) -> String {
    rig.open_baseline();
    rig.configure_main(DECLARED_RANGE);
    let daemon = rig.start();
    daemon.settle();
    daemon.get("/metrics").body
}

/// `name{labels} type` for each metric of a scrape.
fn described(metrics: &str) -> BTreeSet<String> {
    let describe = |name: &str| {
        let rest = |start: String| metrics.lines().find_map(|line| line.strip_prefix(&start));
        let pairs = rest(format!("{name}{{")).into_iter().flat_map(|it| it.split(','));
        let labels = pairs.map(|pair| pair.split_once('=').unwrap().0).collect::<BTreeSet<_>>();
        format!("{name}{labels:?} {}", rest(format!("# TYPE {name} ")).unwrap())
    };
    exported(metrics).map(describe).collect()
}

#[test]
fn the_manual_lists_exactly_the_metrics_with_their_labels() {
    let manual = shipped("docs/operating.md", &[]);
    let row = |line: &str| {
        let mut cells = line.strip_prefix("| `hedgewatch_")?.split('|');
        let name = cells.next()?.trim_end_matches(['`', ' ']);
        let labels: BTreeSet<_> = cells.next()?.split('`').skip(1).step_by(2).collect();
        let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
        Some(format!("hedgewatch_{name}{labels:?} {kind}"))
    };
    let listed: BTreeSet<_> = manual.lines().filter_map(row).collect();
    let real = described(&scrape(&Rig::new()));
    let [missing, stale] = [&real - &listed, &listed - &real];
    assert!(missing.is_empty() && stale.is_empty(), "add {missing:#?}, remove {stale:#?}");
}

#[test]
fn the_rules_and_the_dashboard_name_only_real_metrics() {
    let metrics = scrape(&Rig::new());
    let real: BTreeSet<_> = exported(&metrics).collect();
    for file in ["config/prometheus/rules.yml", "config/grafana/dashboards/hedgewatch.json"] {
        let text = shipped(file, &[]);
        let named: BTreeSet<_> = metric_names(&text).collect();
        assert!(!named.is_empty() && named.is_subset(&real), "{file}: {:?}", &named - &real);
    }
}

#[test]
fn promtool_finds_no_fault() {
    let Some(promtool) = installed(&["promtool"]) else { return };
    let rig = Rig::new();
    let file = rig.home().join("metrics");
    fs::write(&file, scrape(&rig)).unwrap();
    let metrics = File::open(file).unwrap();
    Outcome::of(Command::new(promtool).args(["check", "metrics"]).stdin(metrics)).exits(0);
}
