use jiff::Timestamp;

use super::{
    Chart, Gauge, Look, Unit,
    axis::{Axis, seconds},
};

fn labels(unit: Unit, ends: [f64; 2]) -> Vec<String> {
    Axis::new(unit, ends.into_iter()).unwrap().ticks.into_iter().map(|(_, label)| label).collect()
}

fn times(ends: [&str; 2]) -> Vec<String> {
    labels(Unit::Time, ends.map(|text| seconds(text.parse::<Timestamp>().unwrap())))
}

fn drawn(name: &str, values: &[Option<f64>]) -> Option<String> {
    let xs = (0..values.len()).map(|index| index as f64 / 4.0);
    let chart = Chart::new("Title", [Unit::Percent; 2], xs);
    Some(chart.line(name, Look::First, values.to_vec()).figure()?.to_string())
}

#[test]
fn ticks_are_round() {
    assert_eq!(labels(Unit::Percent, [0.0, 0.85]), ["0%", "20%", "40%", "60%", "80%", "100%"]);
    assert_eq!(
        labels(Unit::Usd, [-700.0, 1300.0]),
        ["-$1k", "-$500", "$0", "$500", "$1k", "$1.5k"]
    );
    assert_eq!(
        times(["2026-03-01T13:10Z", "2026-03-02T13:10Z"]),
        ["18:00", "2 Mar", "06:00", "12:00"]
    );
    assert_eq!(
        times(["2025-12-21T08:00Z", "2026-12-21T08:00Z"]),
        ["Jan 2026", "Apr 2026", "Jul 2026", "Oct 2026"]
    );
}

#[test]
fn a_line_breaks_where_a_value_is_unknown() {
    let svg = drawn("a", &[Some(0.0), Some(0.5), Some(f64::NAN), None, Some(1.0)]).unwrap();
    assert!(svg.contains(r#"d="M0.00,100.0 25.00,50.0h0M100.00,0.0h0""#), "{svg}");
}

#[test]
fn odd_values_give_finite_places_or_no_chart() {
    assert_eq!(drawn("a", &[]), None);
    assert_eq!(drawn("a", &[None, Some(f64::INFINITY)]), None);
    for values in [&[Some(0.0)][..], &[Some(1e18); 3], &[Some(-1e-300), Some(1e30)]] {
        let svg = drawn("a", values).unwrap();
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    }
}

#[test]
fn a_name_is_only_text() {
    let svg = drawn("\"><script>", &[Some(1.0)]).unwrap();
    assert!(!svg.contains("<script") && !svg.contains("\"\">"), "{svg}");
}

#[test]
fn a_gauge_keeps_to_its_track() {
    let ltv = Gauge { value: 100.0, target: Some(25.0), safe: [0.0, 50.0], ends_in_limit: true };
    assert_eq!(Gauge::of_ltv(0.9, Some(0.2), 0.4, 0.8), ltv);
    let drift = Gauge { value: 25.0, target: Some(50.0), safe: [25.0, 75.0], ends_in_limit: false };
    assert_eq!(Gauge::of_drift(-0.15, 0.15), drift);
}
