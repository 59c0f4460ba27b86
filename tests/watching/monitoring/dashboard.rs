//! The Grafana dashboard, as far as it can be checked without Grafana.

use std::collections::BTreeSet;

use hedgewatch_sandbox::{
    CetusPool,
    coins::{CETUS, SUI, USDC},
    wallet,
};
use jiff::Timestamp;
use serde_json::Value;

use super::{shipped, stack::Stack};
use crate::harness::{Rig, wait_for};

const COLUMNS: u64 = 24;

fn dashboard() -> Value {
    serde_json::from_str(&shipped("config/grafana/dashboards/hedgewatch.json", &[])).unwrap()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

#[test]
fn panels_have_their_own_ids_and_cells_a_unit_and_the_provisioned_source() {
    let dashboard = dashboard();
    let sources = shipped("config/grafana/provisioning/datasources/hedgewatch.yml", &[]);
    let (mut ids, mut cells) = (BTreeSet::new(), BTreeSet::new());
    for panel in items(&dashboard["panels"]) {
        let title = &panel["title"];
        assert!(ids.insert(panel["id"].as_u64().unwrap()), "{title} repeats an id");
        let [left, top, width, height] =
            ["x", "y", "w", "h"].map(|key| panel["gridPos"][key].as_u64().unwrap());
        assert!(left + width <= COLUMNS, "{title} is off the grid");
        let mut own = (left..left + width).flat_map(|x| (top..top + height).map(move |y| (x, y)));
        assert!(own.all(|cell| cells.insert(cell)), "{title} overlaps another panel");
        if panel["type"] == "row" {
            continue;
        }
        assert!(panel["fieldConfig"]["defaults"]["unit"].is_string(), "{title} has no unit");
        let uid = panel["datasource"]["uid"].as_str().unwrap();
        assert!(sources.contains(&format!("uid: {uid}\n")), "{title} has an unknown source");
        assert_ne!(items(&panel["targets"]).count(), 0, "{title} has no query");
        // Over a range, a stopped daemon's last figure would go on showing as today's.
        let instant = items(&panel["targets"]).all(|target| target["instant"] == true);
        assert_eq!(instant, panel["type"] != "timeseries", "{title}");
    }
    assert!(!ids.is_empty());
}

#[test]
fn every_query_parses_and_returns_data_with_the_labels_that_it_shows() {
    let rig = Rig::new();
    let position = rig.open_baseline();
    // The table of alerts needs one, and the share in range a range.
    rig.sandbox.world().withdraw(&position.account, USDC, 12_000.0).unwrap();
    let pool = rig.sandbox.world().add_cetus_pool(&CetusPool::new(SUI, CETUS)).unwrap();
    rig.sandbox.world().open_cetus_range(&wallet(1), &pool, [20.0, 50.0], 1000.0).unwrap();
    let Some(stack) = Stack::start(&rig, "") else { return };
    let _daemon = stack.start_daemon();
    let (dashboard, prometheus) = (dashboard(), &stack.prometheus);

    for target in items(&dashboard["panels"]).flat_map(|panel| items(&panel["targets"])) {
        let query = target["expr"].as_str().unwrap();
        let query = query.replace("$position", "main").replace("$__rate_interval", "1m");
        let series = wait_for(&query, || {
            if target["instant"] == true {
                return prometheus.query(&query).pop();
            }
            let [start, end] = [60, 0].map(|ago| (Timestamp::now().as_second() - ago).to_string());
            let range = [("query", &*query), ("start", &start), ("end", &end), ("step", "1")];
            prometheus.ask("query_range", &range)["result"].get(0).cloned()
        });
        let legend = target["legendFormat"].as_str().unwrap_or_default();
        for (label, _) in legend.split("{{").filter_map(|part| part.split_once("}}")) {
            assert!(series["metric"][label].is_string(), "{query} has no {label}");
        }
    }

    let variable = dashboard["templating"]["list"][0]["query"].as_str().unwrap();
    let metric = variable.strip_prefix("label_values(").unwrap().strip_suffix(", position)");
    let offered = prometheus.ask("label/position/values", &[("match[]", metric.unwrap())]);
    assert_eq!(offered, serde_json::json!(["main"]));
}
