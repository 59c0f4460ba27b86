//! One JSON object for each message, posted to any URL.

use reqwest::Method;

use super::{Channel, Delivery, Opened};
use crate::{
    config::{Given, Keys},
    notify::{Destination, Message},
};

#[derive(Debug)]
struct Webhook {
    url: Destination,
    token: Option<Given>,
}

pub(super) fn open(keys: &mut Keys) -> Opened {
    let url = keys.required("url")?.parse(Destination::parse)?;
    Ok(Box::new(Webhook { url, token: keys.optional("token") }))
}

impl Channel for Webhook {
    fn send<'a>(&'a self, message: &'a Message) -> Delivery<'a> {
        Box::pin(async move {
            let reply = self.url.request(Method::POST, |request| match &self.token {
                Some(token) => request.json(message).bearer_auth(token.expose()),
                None => request.json(message),
            });
            reply.await?.accepted()
        })
    }
}
