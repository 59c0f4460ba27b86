//! An ntfy topic. Messages go as JSON to the server's root, so that no title is put in a header.

use std::time::Duration;

use jiff::Timestamp;
use serde_json::{Value, json};

use super::{Attempt, Channel, Delivery, Opened};
use crate::{
    Severity,
    config::{Given, Keys},
    notify::{
        Destination, Event, Message, State,
        http::Reply,
        text::{Text, words},
    },
};

/// In bytes. A message of 4,096 becomes an attachment. It is measured as JSON, because the whole
/// request must stay under twice that.
const MAX_LENGTH: usize = 4095;
/// After a burst, the server grants one request in this many seconds. It sends no `Retry-After`.
const REFILL_SECONDS: u32 = 5;
const TOPIC_NOT_ALLOWED: u32 = 40_010;
const DAILY_QUOTA_REACHED: u32 = 42_908;

#[derive(Debug)]
struct Ntfy {
    server: Destination,
    /// On an open server, this is the secret.
    topic: Given,
}

pub(super) fn open(keys: &mut Keys) -> Opened {
    let (server, topic) = keys.required("url")?.parse(|url| {
        let mut server = Destination::parse(url)?;
        let path = server.url.path().trim_end_matches('/').to_owned();
        let (root, topic) = path.rsplit_once('/').filter(|(_, topic)| is_topic(topic)).ok_or(
            "give the topic's URL, such as https://ntfy.sh/my-topic; \
             a topic is up to 64 letters, digits, - and _",
        )?;
        server.url.set_path(&format!("{root}/"));
        Ok::<_, &str>((server, Given::new("url", topic)))
    })?;
    Ok(Box::new(Ntfy { server: server.with_bearer(keys)?, topic }))
}

fn is_topic(name: &str) -> bool {
    name.len() <= 64 && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
}

impl Channel for Ntfy {
    fn send<'a>(&'a self, message: &'a Message) -> Delivery<'a> {
        Box::pin(async move {
            let mut body = body(&Text::of(&message.event, Timestamp::now()));
            body["topic"] = self.topic.expose().into();
            body["priority"] = priority(&message.event).into();
            judge(self.server.post(&body).await?)
        })
    }
}

/// 5 is the one that a phone can let through do-not-disturb, and 3 is the default.
fn priority(event: &Event) -> u8 {
    match (event.state, event.severity) {
        (State::Resolved, _) | (_, Severity::Info) => 3,
        (_, Severity::Warning) => 4,
        (_, Severity::Critical) => 5,
    }
}

fn judge(mut reply: Reply) -> Attempt {
    let code = &reply.json()["code"];
    match reply.status.as_u16() {
        401 | 403 => return Err(reply.broken("`token` must have write access to the topic")),
        400 if *code == TOPIC_NOT_ALLOWED => return Err(reply.broken("choose another topic")),
        429 if *code == DAILY_QUOTA_REACHED => {
            return Err(reply.broken("the day's quota of messages is used up"));
        }
        429 if reply.retry_after.is_none() => reply.also_wait(&REFILL_SECONDS.into()),
        _ => {}
    }
    reply.accepted_by_api().map(|()| Duration::ZERO)
}

pub(super) fn body(text: &Text) -> Value {
    let fits = |body: &str| Value::from(defuse(body)).to_string().len() <= MAX_LENGTH;
    // The server would decode a title's `=?…?=` as in a mail header.
    let title = defuse(&text.title).replace("=?", "= ?");
    json!({"title": title, "message": defuse(&text.body(fits))})
}

/// The apps make a link of any address, and have no way to quote one.
fn defuse(text: &str) -> String {
    let piece = |(word, space): (&str, &str)| {
        let stem = word.trim_end_matches('.');
        if words::is_address(word) {
            stem.replace('.', "[.]").replace(":/", "[:]/") + &word[stem.len()..] + space
        } else {
            format!("{word}{space}")
        }
    };
    words::split(text).map(piece).collect()
}
