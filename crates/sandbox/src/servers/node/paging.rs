use prost::{Message, bytes::Bytes};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use tonic::Status;

use super::{NodeFault, Service, render::invalid};

const DEFAULT_ITEMS: usize = 50;
const MAX_ITEMS: usize = 1000;
const MAX_BYTES: usize = 512 << 10;

/// What a client asks of a list.
pub(super) struct Asked {
    /// What is listed. A token is good only for the list that gave it.
    pub(super) scope: String,
    pub(super) size: Option<u32>,
    pub(super) token: Option<Bytes>,
}

#[derive(Deserialize, Serialize)]
struct Token<K> {
    scope: String,
    /// The first key of the next page.
    from: Option<K>,
    follows_empty_page: bool,
}

impl Service {
    /// One page of `items`, which are sorted by key, and the token of the next.
    pub(super) fn page<K: Ord + Serialize + DeserializeOwned, T, M: Message>(
        &self,
        asked: Asked,
        items: impl Iterator<Item = (K, T)>,
        render: impl Fn(&K, T) -> M,
    ) -> Result<(Vec<M>, Option<Bytes>), Status> {
        let token = match asked.token {
            None => Token { scope: asked.scope, from: None, follows_empty_page: false },
            Some(bytes) => bcs::from_bytes::<Token<K>>(&bytes)
                .ok()
                .filter(|token| token.scope == asked.scope)
                .ok_or_else(|| invalid("page_token"))?,
        };
        if self.faults().has(&NodeFault::EmptyPages) && !token.follows_empty_page {
            return Ok((Vec::new(), Some(encode(&Token { follows_empty_page: true, ..token })?)));
        }
        let limit = self.controls.lock().page_size.unwrap_or(MAX_ITEMS).min(MAX_ITEMS);
        let size = asked.size.map_or(DEFAULT_ITEMS, |size| size as usize).clamp(1, limit);

        let Token { scope, from, .. } = token;
        let (mut page, mut bytes) = (Vec::new(), 0);
        for (key, item) in items.skip_while(|(key, _)| from.as_ref().is_some_and(|from| key < from))
        {
            if page.len() == size || bytes >= MAX_BYTES {
                let next = Token { scope, from: Some(key), follows_empty_page: false };
                return Ok((page, Some(encode(&next)?)));
            }
            let message = render(&key, item);
            bytes += message.encoded_len();
            page.push(message);
        }
        Ok((page, None))
    }
}

fn encode<K: Serialize>(token: &Token<K>) -> Result<Bytes, Status> {
    bcs::to_bytes(token).map(Bytes::from).map_err(|error| Status::internal(error.to_string()))
}
