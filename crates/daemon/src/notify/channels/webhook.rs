//! One JSON object for each message, posted to any URL.

use std::time::Duration;

use super::{Channel, Delivery, Opened};
use crate::{
    config::Keys,
    notify::{Destination, Message},
};

#[derive(Debug)]
struct Webhook(Destination);

pub(super) fn open(keys: &mut Keys) -> Opened {
    Ok(Box::new(Webhook(keys.required("url")?.parse(Destination::parse)?.with_bearer(keys)?)))
}

impl Channel for Webhook {
    fn send<'a>(&'a self, message: &'a Message) -> Delivery<'a> {
        Box::pin(async move { self.0.post(message).await?.accepted().map(|()| Duration::ZERO) })
    }
}
