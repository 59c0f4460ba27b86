//! Asking a node's indexes what a wallet has.

use std::collections::BTreeMap;

use sui_rpc::{
    field::{FieldMask, FieldMaskUtil},
    proto::sui::rpc::v2::{ListBalancesRequest, ListOwnedObjectsRequest},
};
use sui_sdk_types::StructTag;

use super::{Fault, Session};
use crate::sui::{Id, Kind, Owned};

const PAGE_SIZE: u32 = 1000;
/// Ends a listing whose tokens never do.
const MAX_PAGES: usize = 100;
/// Past this many pages of everything, a call for each kind is likely to be quicker.
const MAX_UNFILTERED_PAGES: usize = 10;

impl Session<'_> {
    /// Every coin type that the wallet holds, with its amount, address balance included.
    pub(crate) async fn balances(&self, wallet: Id) -> Result<BTreeMap<StructTag, u64>, Fault> {
        let mut state = self.client.clone().state_client();
        let mut request =
            ListBalancesRequest::default().with_owner(wallet.to_string()).with_page_size(PAGE_SIZE);
        let mut balances = BTreeMap::new();
        for _ in 0..MAX_PAGES {
            let page = self.call(state.list_balances(request.clone())).await?;
            for entry in page.balances {
                let (Some(coin), Some(amount)) = (entry.coin_type, entry.balance) else {
                    return Err(Fault::Malformed("listed a balance without its coin or amount"));
                };
                // Anyone can send a coin whose type is no struct, and no pool has one.
                balances.extend(coin.parse().map(|coin| (coin, amount)));
            }
            request.page_token = page.next_page_token.filter(|token| !token.is_empty());
            if request.page_token.is_none() {
                return Ok(balances);
            }
        }
        Err(Fault::TooManyPages(MAX_PAGES))
    }

    /// All of the wallet's objects of these kinds, and perhaps others.
    ///
    /// Everything is listed at once, so that more kinds cost no more calls. Only a heap of
    /// airdrops is listed kind by kind, so that it can neither go on for ever nor hide a position.
    pub(crate) async fn owned(&self, wallet: Id, kinds: &[Kind]) -> Result<Vec<Owned>, Fault> {
        let everything = ListOwnedObjectsRequest::default()
            .with_owner(wallet.to_string())
            .with_page_size(PAGE_SIZE)
            .with_read_mask(FieldMask::from_paths(["object_id", "object_type"]));
        let mut owned = Vec::new();
        if !self.owned_pages(everything.clone(), MAX_UNFILTERED_PAGES, &mut owned).await? {
            for kind in kinds {
                owned.retain(|object| !kind.matches(&object.tag));
                let request = everything.clone().with_object_type(kind.with(vec![]).to_string());
                if !self.owned_pages(request, MAX_PAGES, &mut owned).await? {
                    return Err(Fault::TooManyPages(MAX_PAGES));
                }
            }
        }
        Ok(owned)
    }

    /// Says whether the listing ended within `max_pages`. A page may be empty and not the last.
    async fn owned_pages(
        &self,
        mut request: ListOwnedObjectsRequest,
        max_pages: usize,
        into: &mut Vec<Owned>,
    ) -> Result<bool, Fault> {
        let mut state = self.client.clone().state_client();
        for _ in 0..max_pages {
            let page = self.call(state.list_owned_objects(request.clone())).await?;
            for object in page.objects {
                let id = object.object_id.and_then(|id| id.parse().ok());
                let (Some(id), Some(tag)) = (id, object.object_type) else {
                    return Err(Fault::Malformed("listed an object without its id or type"));
                };
                // A type too deep to parse is a stranger's, and none that we read.
                into.extend(tag.parse().map(|tag| Owned { id, tag }));
            }
            request.page_token = page.next_page_token.filter(|token| !token.is_empty());
            if request.page_token.is_none() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
