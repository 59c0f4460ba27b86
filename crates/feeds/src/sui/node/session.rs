//! One read's calls to one node. Each is counted, timed and checked.

use std::{
    sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering::Relaxed},
    time::Duration,
};

use jiff::Timestamp;
use sui_rpc::{
    Client,
    client::ResponseExt,
    headers::X_SUI_CHAIN_ID,
    proto::sui::rpc::v2::{GetCoinInfoRequest, GetServiceInfoRequest},
};
use sui_sdk_types::Digest;
use tonic::{Code, Response, Status};

use super::{Checks, Fault, parse_chain_id};
use crate::{
    CoinType,
    sui::{Int, state::CoinInfo},
};

/// Lies outside the range of a `Timestamp`.
const NO_TIME: i64 = i64::MIN;

pub(crate) struct Session<'a> {
    pub(super) client: Client,
    deadline: Duration,
    checks: Checks,
    calls: &'a AtomicU64,
    /// Whether an answer has named the right chain, and the newest time that any has stated.
    chain_seen: AtomicBool,
    newest_ms: AtomicI64,
}

impl<'a> Session<'a> {
    pub(crate) fn new(
        client: Client,
        deadline: Duration,
        checks: Checks,
        calls: &'a AtomicU64,
    ) -> Self {
        Self {
            client,
            deadline,
            checks,
            calls,
            chain_seen: false.into(),
            newest_ms: NO_TIME.into(),
        }
    }

    /// The node's time, from the answers so far. Asks for the time or the chain only if a proxy
    /// kept it back, and for the chain only if an earlier session has not seen it.
    pub(crate) async fn verified_time(&self, chain_known: bool) -> Result<Timestamp, Fault> {
        let is_chain_known = || chain_known || self.chain_seen.load(Relaxed);
        let newest = || Timestamp::from_millisecond(self.newest_ms.load(Relaxed)).ok();
        if !is_chain_known() || newest().is_none() {
            self.service_info().await?;
        }
        if !is_chain_known() {
            return Err(Fault::Malformed("does not say which chain it is on"));
        }
        let time = newest().ok_or(Fault::Malformed("does not say how fresh its data is"))?;
        self.checks.not_ahead(time).map(|()| time)
    }

    async fn service_info(&self) -> Result<(), Fault> {
        let mut ledger = self.client.clone().ledger_client();
        let info = self.call(ledger.get_service_info(GetServiceInfoRequest::default())).await?;
        if let Some(chain_id) = info.chain_id.as_deref().and_then(parse_chain_id) {
            self.saw_chain(chain_id)?;
        }
        let time = info.timestamp.and_then(|time| Timestamp::new(time.seconds, time.nanos).ok());
        time.map_or(Ok(()), |time| self.saw_time(time))
    }

    /// A coin that has no metadata is an answer, not a failure.
    pub(crate) async fn coin_info(&self, coin_type: &CoinType) -> Result<CoinInfo, Fault> {
        let request = GetCoinInfoRequest::default().with_coin_type(coin_type.as_str());
        let mut state = self.client.clone().state_client();
        let metadata = match self.call(state.get_coin_info(request)).await {
            Ok(response) => response.metadata.unwrap_or_default(),
            Err(Fault::Failed(Code::NotFound) | Fault::Unimplemented) => {
                return Ok(CoinInfo::default());
            }
            Err(fault) => return Err(fault),
        };
        let decimals = metadata.decimals.and_then(|decimals| decimals.try_into().ok());
        Ok(CoinInfo::new(metadata.symbol.as_deref(), decimals))
    }

    pub(super) async fn call<T>(
        &self,
        call: impl Future<Output = Result<Response<T>, Status>>,
    ) -> Result<T, Fault> {
        self.stamped_call(call).await.map(|(message, _)| message)
    }

    /// Also says whether the headers stated the node's time.
    pub(super) async fn stamped_call<T>(
        &self,
        call: impl Future<Output = Result<Response<T>, Status>>,
    ) -> Result<(T, bool), Fault> {
        self.calls.fetch_add(1, Relaxed);
        let response = tokio::time::timeout(self.deadline, call).await;
        let response = response.map_err(|_| Fault::Timeout(self.deadline))??;
        let chain_id = response.metadata().get(X_SUI_CHAIN_ID).and_then(|id| id.to_str().ok());
        if let Some(chain_id) = chain_id.and_then(parse_chain_id) {
            self.saw_chain(chain_id)?;
        }
        let time = response.timestamp_ms().and_then(|ms| Int::from(ms).time().ok());
        if let Some(time) = time {
            self.saw_time(time)?;
        }
        Ok((response.into_inner(), time.is_some()))
    }

    fn saw_chain(&self, chain_id: Digest) -> Result<(), Fault> {
        self.checks.chain(chain_id).map(|()| self.chain_seen.store(true, Relaxed))
    }

    pub(super) fn saw_time(&self, time: Timestamp) -> Result<(), Fault> {
        self.checks.not_old(time)?;
        self.newest_ms.fetch_max(time.as_millisecond(), Relaxed);
        Ok(())
    }
}
