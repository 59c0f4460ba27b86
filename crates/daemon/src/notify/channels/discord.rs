//! A Discord webhook.

use std::{sync::OnceLock, time::Duration};

use jiff::Timestamp;
use serde_json::{Value, json};

use super::{Attempt, Channel, Delivery, Opened, Undelivered, utf16_len};
use crate::{
    config::Keys,
    notify::{
        Destination, Message,
        http::{Reply, wait_in},
        text::{Text, words},
    },
};

/// In characters, markup included.
const MAX_LENGTH: usize = 2000;
const SUPPRESS_EMBEDS: u32 = 1 << 2;
/// The error codes for a forum with no thread, and for a thread that is locked.
const NEEDS_THREAD: [u64; 2] = [220_001, 160_005];

#[derive(Debug)]
struct Discord {
    url: Destination,
    /// Discord restricts those who go on using a webhook after a 404.
    gone: OnceLock<Undelivered>,
}

pub(super) fn open(keys: &mut Keys) -> Opened {
    let mut url = keys.required("url")?.parse(Destination::parse)?;
    let given = url.url.query_pairs().into_owned();
    let kept: Vec<_> = given.filter(|(name, _)| name != "wait").collect();
    // Without `wait`, a message that was not saved raises no error.
    url.url.query_pairs_mut().clear().extend_pairs(kept).append_pair("wait", "true");
    Ok(Box::new(Discord { url, gone: OnceLock::new() }))
}

impl Channel for Discord {
    fn send<'a>(&'a self, message: &'a Message) -> Delivery<'a> {
        Box::pin(async move {
            if let Some(gone) = self.gone.get() {
                return Err(gone.clone());
            }
            self.judge(self.url.post(&body(&Text::of(&message.event, Timestamp::now()))).await?)
        })
    }
}

impl Discord {
    fn judge(&self, mut reply: Reply) -> Attempt {
        let answer = reply.json();
        reply.also_wait(&answer["retry_after"]);
        match reply.status.as_u16() {
            404 => {
                let gone = || reply.broken("the webhook is gone; set a new `url` and restart");
                Err(self.gone.get_or_init(gone).clone())
            }
            401 => Err(reply.broken("copy the webhook's whole URL into `url`")),
            400 | 403 if NEEDS_THREAD.iter().any(|code| answer["code"] == *code) => {
                Err(reply.broken("end `url` with ?thread_id= and the id of an open thread"))
            }
            _ => reply.accepted_by_api().map(|()| pause(&reply)),
        }
    }
}

/// Discord's limits are in its headers, and are not to be assumed.
fn pause(reply: &Reply) -> Duration {
    let is_used_up = reply.header("x-ratelimit-remaining") == Some("0");
    let reset = reply.header("x-ratelimit-reset-after").and_then(wait_in);
    reset.filter(|_| is_used_up).unwrap_or_default()
}

pub(super) fn body(text: &Text) -> Value {
    let content = escape(&text.whole(|text| utf16_len(&escape(text)) <= MAX_LENGTH));
    json!({"content": content, "allowed_mentions": {"parse": []}, "flags": SUPPRESS_EMBEDS})
}

/// Markdown cannot be turned off, so a word that it would act on goes in a code span.
fn escape(text: &str) -> String {
    let piece = |(word, space): (&str, &str)| {
        let is_markup = word == "-"
            || word.contains(['*', '_', '~', '|', '`', '\\', '<', '>', '[', ']'])
            || word.matches(':').count() > 1;
        if is_markup || words::is_live(word) {
            // Nothing escapes a backtick inside a span.
            format!("`{}`{space}", word.replace('`', "'"))
        } else {
            format!("{word}{space}")
        }
    };
    words::split(text).map(piece).collect()
}
