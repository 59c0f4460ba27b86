//! A Slack incoming webhook.

use std::time::Duration;

use jiff::Timestamp;
use serde_json::{Value, json};

use super::{Attempt, Channel, Delivery, Opened, utf16_len};
use crate::{
    config::Keys,
    notify::{Destination, Message, http::Reply, text::Text},
};

/// In characters. Slack asks for no more, and cuts a text at ten times this.
const MAX_LENGTH: usize = 4000;
const PACE: Duration = Duration::from_secs(1);

#[derive(Debug)]
struct Slack(Destination);

pub(super) fn open(keys: &mut Keys) -> Opened {
    Ok(Box::new(Slack(keys.required("url")?.parse(Destination::parse)?)))
}

impl Channel for Slack {
    fn send<'a>(&'a self, message: &'a Message) -> Delivery<'a> {
        Box::pin(async move {
            judge(&self.0.post(&body(&Text::of(&message.event, Timestamp::now()))).await?)
        })
    }
}

fn judge(reply: &Reply) -> Attempt {
    let remedy = match reply.status.as_u16() {
        410 => "the channel is archived; restore it, or make a webhook for another",
        403 if reply.says_any(&["action_prohibited", "posting_to_general_channel_denied"]) => {
            "the workspace does not let this webhook post there"
        }
        400 if reply.says_any(&["_not_found"]) => "the webhook's channel or user is gone",
        403 | 404 => "the webhook is gone or its URL is wrong; check `url`",
        _ => return reply.accepted_by_api().map(|()| PACE),
    };
    Err(reply.broken(remedy))
}

pub(super) fn body(text: &Text) -> Value {
    json!({
        "text": escape(&text.whole(|text| utf16_len(&escape(text)) <= MAX_LENGTH)),
        "mrkdwn": false,
        // Or else a bare URL becomes a link.
        "parse": "none",
        "unfurl_links": false,
        "unfurl_media": false,
    })
}

/// Slack's mentions and links all stand in angle brackets.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
