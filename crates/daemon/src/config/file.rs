//! The configuration file, key for key.

use std::collections::BTreeMap;

use hedgewatch_feeds::{Address, CoinType, prices::CoinId};
use serde::Deserialize;
use toml::Spanned;

use super::{
    declared,
    secret::{Secret, Table},
    values::{Interval, Listen, Name, Parsed, Period, UpTo},
};
use crate::{
    AlertName,
    report::{Pattern, Zone},
};

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct File {
    pub(super) database_url: Option<Spanned<Secret>>,
    pub(super) listen: Option<Parsed<Listen>>,
    pub(super) heartbeat_url: Option<Spanned<Secret>>,
    pub(super) web: Web,
    pub(super) sui: Sui,
    pub(super) prices: Prices,
    pub(super) model: Model,
    pub(super) alerts: Alerts,
    pub(super) retention: Retention,
    pub(super) report: Report,
    pub(super) position: Vec<Spanned<Position>>,
    pub(super) coin: Vec<Coin>,
    pub(super) notify: Vec<Table>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Web {
    pub(super) token: Option<Spanned<Secret>>,
    pub(super) behind_proxy: bool,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Sui {
    pub(super) urls: Option<Spanned<Vec<Spanned<Secret>>>>,
    /// By host, then by header name, so that one provider's key goes to no other.
    pub(super) headers: BTreeMap<Spanned<String>, BTreeMap<String, Spanned<Secret>>>,
    pub(super) poll: Option<Interval>,
    pub(super) timeout: Option<Interval>,
    pub(super) discover_every: Option<Interval>,
    pub(super) chain_id: Option<String>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Prices {
    pub(super) coingecko_url: Option<Spanned<Secret>>,
    pub(super) coingecko_demo_key: Option<Spanned<Secret>>,
    pub(super) coingecko_pro_key: Option<Spanned<Secret>>,
    pub(super) defillama_url: Option<Spanned<Secret>>,
    pub(super) poll: Option<Spanned<Interval>>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Model {
    pub(super) horizon_days: Option<Spanned<f64>>,
    pub(super) window: Option<Spanned<usize>>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Alerts {
    pub(super) hedge_drift: Option<Spanned<Level<1>>>,
    pub(super) ltv_drift: Option<Spanned<Level<1>>>,
    pub(super) liquidation_near: Option<Spanned<Level<1>>>,
    pub(super) liquidatable: Option<Spanned<Level<5>>>,
    pub(super) liquidation_risk: Option<Spanned<Level<1>>>,
    pub(super) price_surge: Option<Spanned<Level<5>>>,
    pub(super) price_divergence: Option<Spanned<Level<1>>>,
    pub(super) stale_chain_after: Option<Interval>,
    pub(super) stale_price_after: Option<Spanned<Interval>>,
    pub(super) stale_calibration_after: Option<Interval>,
    pub(super) stale_critical_after: Option<Interval>,
    pub(super) claim_due_after: Option<Interval>,
    pub(super) repeat_critical: Option<Interval>,
    pub(super) repeat_warning: Option<Interval>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = r#"levels such as { fire = "15%", clear = "12%" }"#)]
pub(super) struct Level<const MOST: u8> {
    pub(super) fire: UpTo<MOST>,
    pub(super) clear: Option<UpTo<MOST>>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Retention {
    pub(super) every_snapshot: Option<Period>,
    pub(super) hourly: Option<Period>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Report {
    pub(super) schedule: Option<Parsed<Pattern>>,
    pub(super) time_zone: Option<Parsed<Zone>>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Position {
    pub(super) wallet: Option<Address>,
    pub(super) name: Option<Name>,
    pub(super) pool: Option<Address>,
    pub(super) account: Option<Address>,
    pub(super) market: Option<Name>,
    pub(super) target_hedge: Option<UpTo<1>>,
    pub(super) target_ltv: Option<UpTo<1>>,
    pub(super) reward_rate: Option<UpTo<20>>,
    #[serde(default)]
    pub(super) mute: Vec<AlertName>,
    pub(super) holding: Option<Spanned<declared::file::Holding>>,
    pub(super) loan: Option<Spanned<declared::file::Loan>>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[expect(clippy::struct_field_names, reason = "the key is the one in the JSON output")]
pub(super) struct Coin {
    pub(super) coin_type: CoinType,
    pub(super) coingecko_id: Parsed<CoinId>,
    pub(super) stable: Option<bool>,
}
