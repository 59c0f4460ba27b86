//! The 15pp rule, from either side of each level.
//!
//! The baseline owes $6,000 against $20,000. With both prices at k times their start, the pool's
//! amounts stay put and the LTV is 0.3 k. With SUI alone at k, the pool holds 1/√k of the SUI, which
//! is then 0.6 √k hedged, and CETUS 0.6/√k.

use serde_json::Value;

use crate::harness::{Daemon, Rig, assert_near, each, on_both_databases};

on_both_databases!(hedge_drift, ltv_drift, liquidation_near);

/// One alert, and values of its measure just inside and outside each of its levels.
struct Crossing {
    alert: &'static str,
    severity: &'static str,
    /// In JSON, and among the metrics.
    measure: (&'static str, &'static str),
    /// Multiples of the two prices that give a value.
    prices_for: fn(f64) -> (f64, f64),
    /// Short of firing, firing, short of clearing, cleared.
    values: [f64; 4],
}

fn hedge_drift(rig: &Rig) {
    let crossing = Crossing {
        alert: "hedge_drift",
        severity: "warning",
        measure: ("/tokens/0/hedge_ratio", "hedge_ratio{position=\"main\",token=\"SUI\"}"),
        prices_for: |ratio| ((ratio / 0.6).powi(2), 1.0),
        values: [0.748, 0.752, 0.722, 0.718],
    };
    crossing.test(rig);
}

fn ltv_drift(rig: &Rig) {
    let crossing = Crossing {
        alert: "ltv_drift",
        severity: "warning",
        measure: ("/ltv", "ltv_ratio{position=\"main\"}"),
        prices_for: |ltv| (ltv / 0.3, ltv / 0.3),
        values: [0.448, 0.452, 0.422, 0.418],
    };
    crossing.test(rig);
}

fn liquidation_near(rig: &Rig) {
    let crossing = Crossing {
        alert: "liquidation_near",
        severity: "critical",
        measure: ("/ltv", "ltv_ratio{position=\"main\"}"),
        prices_for: |ltv| (ltv / 0.3, ltv / 0.3),
        values: [0.698, 0.702, 0.672, 0.668],
    };
    crossing.test(rig);
}

impl Crossing {
    fn test(&self, rig: &Rig) {
        rig.open_baseline();
        rig.configure_main("");
        let daemon = rig.start();
        let [short, past, lingering, cleared] = self.values;

        self.hold(rig, &daemon, short, &[]);
        self.hold(rig, &daemon, past, &["firing"]);
        // A value that hovers at a level sends nothing more.
        for value in [short, past, lingering] {
            self.hold(rig, &daemon, value, &["firing"]);
        }
        for value in [cleared, short] {
            self.hold(rig, &daemon, value, &["firing", "resolved"]);
        }

        let messages = rig.messages();
        let [firing, resolved] = messages.about(self.alert)[..] else { unreachable!() };
        for message in [firing, resolved] {
            assert_eq!(message["position"], "main");
            assert_eq!(message["severity"], self.severity);
            message["at"].as_str().unwrap().parse::<jiff::Timestamp>().unwrap();
        }
        assert_ne!(firing["id"], resolved["id"]);
        assert!(!each(&firing["advice"], "action").is_empty(), "{firing}");

        daemon.stop();
        self.check_history(rig);
    }

    /// Moves the measure to `value`, and checks what has been sent and what is exported.
    #[track_caller]
    fn hold(&self, rig: &Rig, daemon: &Daemon, value: f64, sent: &[&str]) {
        let (sui, cetus) = (self.prices_for)(value);
        rig.scale_prices(sui, cetus);
        daemon.settle();
        rig.expect_messages(self.alert, sent);

        let metrics = daemon.metrics();
        let sample = format!("hedgewatch_{} ", self.measure.1);
        let exported = metrics.0.lines().find_map(|line| line.strip_prefix(&sample));
        assert_near(exported.unwrap().parse::<f64>().unwrap(), value, 1e-4);
        let labels = [("position", "main"), ("alert", self.alert), ("severity", self.severity)];
        let firing = sent.last() == Some(&"firing");
        assert_eq!(metrics.get("alert_firing", &labels), Some(f64::from(u8::from(firing))));
        assert_eq!(
            each(&daemon.json("/api/v1/alerts")["alerts"], "name").contains(&self.alert),
            firing
        );
    }

    /// The stored snapshots tell the same story.
    fn check_history(&self, rig: &Rig) {
        let history = rig.run(&["history", "--json"]).exits(0).json();
        let state = |snapshot: &Value| {
            let measure = snapshot.pointer(self.measure.0)?.as_f64()?;
            let place = self.values.iter().position(|value| (value - measure).abs() < 1e-4)?;
            Some((place, each(&snapshot["alerts"], "name").contains(&self.alert)))
        };
        let mut story: Vec<_> =
            history["snapshots"].as_array().unwrap().iter().filter_map(state).collect();
        story.dedup();
        // While the market's price trails the oracle's, an alert waits a cycle to clear.
        story.retain(|state| *state != (3, true));
        let told = [(0, false), (1, true), (0, true), (1, true), (2, true), (3, false), (0, false)];
        assert_eq!(story, told);
    }
}
