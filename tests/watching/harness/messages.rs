//! What the webhook has accepted.

use serde_json::Value;

/// The bodies, oldest first.
#[derive(Debug)]
pub(crate) struct Messages(pub(crate) Vec<Value>);

impl Messages {
    pub(crate) fn about(&self, alert: &str) -> Vec<&Value> {
        self.0.iter().filter(|message| message["alert"] == alert).collect()
    }

    /// Such as `["firing", "resolved"]`.
    pub(crate) fn states(&self, alert: &str) -> Vec<String> {
        self.about(alert).iter().map(|it| it["state"].as_str().unwrap().to_owned()).collect()
    }

    /// Nothing was said to have cleared or closed.
    #[track_caller]
    pub(crate) fn assert_nothing_ended(&self) {
        let ends = |it: &&Value| it["state"] == "resolved" || it["alert"] == "position_closed";
        assert_eq!(self.0.iter().find(ends), None);
    }

    /// Such as `["ltv_drift firing"]`.
    pub(crate) fn headlines(&self) -> Vec<String> {
        let headline =
            |it: &Value| ["alert", "state"].map(|key| it[key].as_str().unwrap()).join(" ");
        self.0.iter().map(headline).collect()
    }
}
