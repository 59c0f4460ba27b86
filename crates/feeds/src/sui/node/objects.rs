//! Reading objects by id, in batches.

use std::{collections::HashMap, iter, sync::Arc};

use futures::{StreamExt, stream};
use serde::Deserialize;
use sui_rpc::{
    field::{FieldMask, FieldMaskUtil},
    proto::sui::rpc::v2::{
        BatchGetObjectsRequest, GetObjectRequest, GetObjectResult, get_object_result,
    },
};
use tonic::Code;

use super::{Fault, Session};
use crate::{
    reading::Unread,
    sui::{Fetched, Id, Int, Kind, Layout, Object},
};

/// A node takes 1,000 ids a call, and one of ours is the clock's.
const BATCH_IDS: usize = 999;
const BATCHES_IN_FLIGHT: usize = 4;
const CLOCK: Id = Id::from_static("0x6");

#[derive(Deserialize)]
struct Clock {
    timestamp_ms: Int,
}

impl Layout for Clock {
    const KIND: Kind = Kind::new("0x2", "clock", "Clock");
}

impl Session<'_> {
    /// Adds an entry to `into` for every id. Makes one call even for none, to learn the time.
    pub(crate) async fn objects(
        &self,
        ids: &[Id],
        into: &mut HashMap<Id, Fetched>,
    ) -> Result<(), Fault> {
        let mut batches: Vec<_> =
            ids.chunks(BATCH_IDS).map(|ids| self.within_size_limit(ids)).collect();
        if batches.is_empty() {
            batches.push(self.within_size_limit(&[]));
        }
        into.reserve(ids.len());
        let mut answers = stream::iter(batches).buffer_unordered(BATCHES_IN_FLIGHT);
        while let Some(answer) = answers.next().await {
            into.extend(answer?);
        }
        Ok(())
    }

    /// Halves a batch for as long as its answer is over the client's limit of 4 MiB.
    async fn within_size_limit(&self, ids: &[Id]) -> Result<Vec<(Id, Fetched)>, Fault> {
        let mut fetched = Vec::with_capacity(ids.len());
        let mut parts = vec![ids];
        while let Some(part) = parts.pop() {
            match (self.batch(part).await, part) {
                (Ok(objects), _) => fetched.extend(part.iter().copied().zip(objects)),
                (Err(Fault::TooLarge), &[id]) => {
                    fetched.push((id, Err(Unread::new("it is over 4 MiB"))));
                }
                (Err(Fault::TooLarge), [_, _, ..]) => {
                    parts.extend(part.chunks(part.len().div_ceil(2)));
                }
                (Err(fault), _) => return Err(fault),
            }
        }
        Ok(fetched)
    }

    async fn batch(&self, ids: &[Id]) -> Result<Vec<Fetched>, Fault> {
        let asked = || ids.iter().copied().chain(iter::once(CLOCK));
        let request = BatchGetObjectsRequest::default()
            .with_requests(asked().map(|id| GetObjectRequest::new(&id)).collect())
            .with_read_mask(FieldMask::from_paths(["object_id", "object_type", "owner", "json"]));
        let mut ledger = self.client.clone().ledger_client();
        let (response, has_time) = self.stamped_call(ledger.batch_get_objects(request)).await?;
        if response.objects.len() != ids.len() + 1 {
            return Err(Fault::Malformed("did not answer for every object of a batch"));
        }
        let mut objects: Vec<_> =
            asked().zip(response.objects).map(|(id, item)| fetched(id, item)).collect();
        if let Some(Ok(Some(clock))) = objects.pop()
            && !has_time
            && let Ok(time) = clock.decode::<Clock>().and_then(|clock| clock.timestamp_ms.time())
        {
            self.saw_time(time)?;
        }
        Ok(objects)
    }
}

fn fetched(id: Id, item: GetObjectResult) -> Fetched {
    match item.result {
        Some(get_object_result::Result::Object(object)) => {
            if object.object_id.as_ref().is_some_and(|given| given.parse().ok() != Some(id)) {
                return Err(Unread::new("the node answered with another object"));
            }
            Object::from_message(object).map(|object| Some(Arc::new(object)))
        }
        Some(get_object_result::Result::Error(status)) => match Code::from(status.code) {
            Code::NotFound => Ok(None),
            code => Err(Unread::new(format!("the node failed with gRPC status {code:?}"))),
        },
        _ => Err(Unread::new("the node gave neither an object nor an error")),
    }
}
