use jiff::Timestamp;
use sui_rpc::{headers, proto::sui::rpc::v2::GetServiceInfoResponse};

use crate::clock::millis;

/// 2023-04-12 17:00 UTC.
const GENESIS_MS: u64 = 1_681_318_800_000;
/// About mainnet's mean since then.
const CHECKPOINT_MS: u64 = 327;
const EPOCH_MS: u64 = 86_400_000;

/// A node's newest checkpoint.
pub(super) struct Tip {
    pub(super) time: Timestamp,
    pub(super) is_mainnet: bool,
}

impl Tip {
    /// The name, and the digest of the first checkpoint.
    fn chain(&self) -> (&'static str, &'static str) {
        if self.is_mainnet {
            ("mainnet", "4btiuiMPvEENsttpZC7CZ53DruC3MAgfznDbASZ7DR6S")
        } else {
            ("testnet", "69WiPg3DAQiwdxfncX6wYQ2siKwAe6L9BZthQea3JNMD")
        }
    }

    fn count_of(&self, period_ms: u64) -> u64 {
        millis(self.time).saturating_sub(GENESIS_MS) / period_ms
    }

    pub(super) fn headers(&self) -> [(&'static str, String); 8] {
        let (chain, chain_id) = self.chain();
        [
            (headers::X_SUI_CHAIN_ID, chain_id.to_owned()),
            (headers::X_SUI_CHAIN, chain.to_owned()),
            (headers::X_SUI_EPOCH, self.count_of(EPOCH_MS).to_string()),
            (headers::X_SUI_CHECKPOINT_HEIGHT, self.count_of(CHECKPOINT_MS).to_string()),
            (headers::X_SUI_TIMESTAMP_MS, millis(self.time).to_string()),
            (headers::X_SUI_TIMESTAMP, format!("{:.3}", self.time)),
            (headers::X_SUI_LOWEST_AVAILABLE_CHECKPOINT, "0".to_owned()),
            (headers::X_SUI_LOWEST_AVAILABLE_CHECKPOINT_OBJECTS, "0".to_owned()),
        ]
    }

    pub(super) fn service_info(&self) -> GetServiceInfoResponse {
        let (chain, chain_id) = self.chain();
        GetServiceInfoResponse::default()
            .with_chain_id(chain_id)
            .with_chain(chain)
            .with_epoch(self.count_of(EPOCH_MS))
            .with_checkpoint_height(self.count_of(CHECKPOINT_MS))
            .with_timestamp(sui_rpc::proto::timestamp_ms_to_proto(millis(self.time)))
            .with_lowest_available_checkpoint(0)
            .with_lowest_available_checkpoint_objects(0)
            .with_server("hedgewatch-sandbox")
    }
}
