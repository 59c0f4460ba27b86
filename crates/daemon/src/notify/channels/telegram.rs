//! The Bot API's `sendMessage`. There is no parse mode, so no name can make a message invalid.

use std::{sync::OnceLock, time::Duration};

use jiff::Timestamp;
use serde_json::{Value, json};

use super::{Attempt, Channel, Delivery, Opened, Undelivered, utf16_len};
use crate::{
    config::{Given, Keys},
    notify::{
        Destination, Message,
        http::Reply,
        text::{Text, words},
    },
};

const API: &str = "https://api.telegram.org";
/// In UTF-16 units.
const MAX_LENGTH: usize = 4096;
/// Telegram ignores the entities past this many.
const MAX_ENTITIES: usize = 100;
const PRIVATE_PACE: Duration = Duration::from_secs(1);
/// A group takes 20 messages a minute.
const GROUP_PACE: Duration = Duration::from_secs(3);

#[derive(Debug)]
struct Telegram {
    url: Destination,
    chat: Value,
    thread: Option<u32>,
    /// A group gets a new id when it becomes a supergroup.
    moved_to: OnceLock<i64>,
}

pub(super) fn open(keys: &mut Keys) -> Opened {
    let api = keys.optional("url").unwrap_or_else(|| Given::new("Telegram's default URL", API));
    let bot = keys.required("token")?.parse(bot)?;
    let thread = |given: Given| given.parse(|id| id.parse().or(Err("`thread_id` is a number")));
    Ok(Box::new(Telegram {
        url: api.parse(Destination::parse)?.below(&[&bot, "sendMessage"]),
        chat: keys.required("chat_id")?.parse(chat)?,
        thread: keys.optional("thread_id").map(thread).transpose()?,
        moved_to: OnceLock::new(),
    }))
}

/// The token as a segment of the path.
fn bot(token: &str) -> Result<String, &'static str> {
    let is_plain = token.chars().all(|c| c.is_ascii_alphanumeric() || ":_-".contains(c));
    is_plain.then(|| format!("bot{token}")).ok_or("a bot's token looks like 123456:ABC-def_789")
}

fn chat(id: &str) -> Result<Value, &'static str> {
    match id.parse::<i64>() {
        Ok(number) => Ok(number.into()),
        Err(_) if id.starts_with('@') => Ok(id.into()),
        Err(_) => Err("`chat_id` is a number, or the @name of a public channel"),
    }
}

impl Channel for Telegram {
    fn send<'a>(&'a self, message: &'a Message) -> Delivery<'a> {
        Box::pin(async move {
            let mut body = body(&Text::of(&message.event, Timestamp::now()));
            body["chat_id"] =
                self.moved_to.get().map_or_else(|| self.chat.clone(), |&id| id.into());
            if let Some(thread) = self.thread {
                body["message_thread_id"] = thread.into();
            }
            self.judge(self.url.post(&body).await?)
        })
    }
}

impl Telegram {
    fn judge(&self, mut reply: Reply) -> Attempt {
        let answer = reply.json();
        reply.also_wait(&answer["parameters"]["retry_after"]);
        if let Some(id) = answer["parameters"]["migrate_to_chat_id"].as_i64()
            && self.moved_to.set(id).is_ok()
        {
            let cause = format!("the group has a new id, which is used now; set `chat_id` to {id}");
            return Err(Undelivered::Later { cause, wait: None });
        }
        let remedy = match reply.status.as_u16() {
            401 | 404 => "check `token`",
            403 => "the bot is blocked or was removed; press Start in its chat, or add it again",
            400 if reply.says_any(&["chat not found", "PEER_ID_INVALID", "supergroup"]) => {
                "check `chat_id`, and press Start in the bot's chat"
            }
            400 if reply.says_any(&["thread not found", "TOPIC_"]) => "check `thread_id`",
            400 if reply.says_any(&["rights", "FORBIDDEN"]) => "let the bot post in that chat",
            200..=299 if answer["ok"] == false => "it did not take the message",
            _ => {
                let is_private = self.chat.as_i64().is_some_and(i64::is_positive);
                let pace = if is_private { PRIVATE_PACE } else { GROUP_PACE };
                return reply.accepted_by_api().map(|()| pace);
            }
        };
        Err(reply.broken(remedy))
    }
}

/// Telegram finds links, mentions and commands even in plain text, but not in `code`.
pub(super) fn body(text: &Text) -> Value {
    let text = text.whole(|text| utf16_len(text) <= MAX_LENGTH);
    let code = |offset, length| json!({"type": "code", "offset": offset, "length": length});
    let (mut entities, mut offset) = (Vec::new(), 0);
    for (word, space) in words::split(&text) {
        if words::is_live(word) {
            entities.push(code(offset, utf16_len(word)));
        }
        offset += utf16_len(word) + utf16_len(space);
    }
    if entities.len() > MAX_ENTITIES {
        entities = vec![code(0, offset)];
    }
    json!({"text": text, "entities": entities, "link_preview_options": {"is_disabled": true}})
}
