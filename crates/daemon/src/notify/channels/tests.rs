use hedgewatch_sandbox::Receiver;
use jiff::{SignedDuration, Timestamp};
use proptest::{collection::vec, prelude::*, sample::select, test_runner::RngSeed};
use serde_json::{Value, json};

use super::{discord, ntfy, slack, telegram, utf16_len};
use crate::{
    Config, ConfigError, Overrides, Severity,
    notify::{
        Event, Message, Route, State,
        samples::{event, near_liquidation, noon, step},
        text::Text,
    },
};

const HOSTILE: &str = "a_b <b>&x @everyone <!here> `[go](https://x.example)` claim.example.";

fn hostile() -> Text {
    Text::of(&Event { summary: HOSTILE.to_owned(), ..near_liquidation() }, noon())
}

fn line(text: &Value, number: usize) -> &str {
    text.as_str().unwrap().lines().nth(number).unwrap()
}

/// The parts of a Telegram message that are marked as code.
fn quoted(body: &Value) -> Vec<String> {
    let units: Vec<_> = body["text"].as_str().unwrap().encode_utf16().collect();
    let number = |value: &Value| usize::try_from(value.as_u64().unwrap()).unwrap();
    let part =
        |it: &Value| String::from_utf16(&units[number(&it["offset"])..][..number(&it["length"])]);
    body["entities"].as_array().unwrap().iter().map(|it| part(it).unwrap()).collect()
}

#[test]
fn telegram_gets_plain_text_with_the_live_words_quoted() {
    let body = telegram::body(&hostile());
    assert_eq!((line(&body["text"], 1), body.get("parse_mode")), (HOSTILE, None));
    assert_eq!(quoted(&body), ["@everyone", "`[go](https://x.example)`", "claim.example."]);

    let crowd = Event { summary: "@all ".repeat(101), ..near_liquidation() };
    let body = telegram::body(&Text::of(&crowd, noon()));
    assert_eq!(quoted(&body), [body["text"].as_str().unwrap()]);
}

#[test]
fn discord_gets_its_markup_in_code_spans() {
    let body = discord::body(&hostile());
    assert_eq!(
        line(&body["content"], 1),
        "`a_b` `<b>&x` `@everyone` `<!here>` `'[go](https://x.example)'` `claim.example.`"
    );
    assert_eq!(line(&body["content"], 2), "To do: repay 1,240 SUI");
}

#[test]
fn slack_gets_its_three_characters_escaped() {
    assert_eq!(
        line(&slack::body(&hostile())["text"], 1),
        "a_b &lt;b&gt;&amp;x @everyone &lt;!here&gt; `[go](https://x.example)` claim.example."
    );
}

#[test]
fn ntfy_gets_addresses_that_no_app_will_link() {
    assert_eq!(
        line(&ntfy::body(&hostile())["message"], 0),
        "a_b <b>&x @everyone <!here> `[go](https[:]//x[.]example)` claim[.]example."
    );
    let encoded = Event { position: Some("=?utf-8?q?a=2Eb?=".to_owned()), ..near_liquidation() };
    let title = &ntfy::body(&Text::of(&encoded, noon()))["title"];
    assert_eq!(title, "🚨 = ?utf-8?q?a=2Eb?=: close to liquidation");
}

/// Runs of whatever one service or another makes longer.
fn awkward(longest_run: usize) -> impl Strategy<Value = String> {
    let pieces = ["a", " ", "é", "😀", "&", "<", "_ ", "`", "\"", "\\", ".a", "@a ", "\n", "=?"];
    let run = (select(pieces.to_vec()), 0..longest_run).prop_map(|(it, times)| it.repeat(times));
    vec(run, 0..4).prop_map(|runs| runs.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_message_fits_its_service_and_keeps_its_first_line(
        position in awkward(100),
        summary in awkward(2500),
        steps in vec(awkward(200), 0..8),
    ) {
        let advice = steps.iter().map(|text| step(text, None)).collect();
        let event = Event { position: Some(position), summary, advice, ..near_liquidation() };
        let text = Text::of(&event, noon());
        let (telegram, ntfy) = (telegram::body(&text), ntfy::body(&text));
        let (discord, slack) = (&discord::body(&text)["content"], &slack::body(&text)["text"]);
        for (sent, limit) in [(&telegram["text"], 4096), (discord, 2000), (slack, 4000)] {
            prop_assert!(utf16_len(sent.as_str().unwrap()) <= limit);
            prop_assert!(line(sent, 0).ends_with(" close to liquidation"));
            prop_assert!(steps.is_empty() || sent.as_str().unwrap().lines().count() > 2);
        }
        prop_assert!(quoted(&telegram).len() <= 100);
        prop_assert!((1..4096).contains(&ntfy["message"].as_str().unwrap().len()));
        prop_assert!(ntfy.to_string().len() < 8000);

        for outside in discord.as_str().unwrap().split('`').step_by(2) {
            prop_assert!(!outside.contains(['_', '<', '@', '\\']));
        }
        prop_assert_eq!(discord.as_str().unwrap().matches('`').count() % 2, 0);
        let mut entities = slack.as_str().unwrap().split('&').skip(1);
        prop_assert!(entities.all(|it| it.starts_with("amp;") || it.starts_with("lt;")));
    }
}

fn route(keys: &str) -> Result<Route, ConfigError> {
    let text = format!("[[notify]]\n{}", keys.replace("; ", "\n"));
    Ok(Config::parse(&text, &Overrides::default())?.routes.remove(0))
}

#[test]
fn a_wrong_key_is_explained_and_not_repeated() {
    for (keys, expected) in [
        ("kind = 'telegram'; chat_id = 1", "missing key `token`"),
        ("kind = 'telegram'; token = '1:hunter2/x'; chat_id = 1", "line 3: a bot's token looks"),
        ("kind = 'telegram'; token = '1:a'; chat_id = 'hunter2'", "line 4: `chat_id` is a number"),
        ("kind = 'ntfy'; url = 'http://localhost'", "give the topic's URL"),
        ("kind = 'ntfy'; url = 'http://localhost/hunter2!'", "give the topic's URL"),
        ("kind = 'webhook'; url = 'http://localhost'; token = 'Bearer hunter2'", "one word"),
        ("kind = 'alertmanager'; url = 'http://localhost'; resend_every = '1h'", "from 1s to 3m"),
    ] {
        let error = route(keys).unwrap_err().to_string();
        assert!(error.contains(expected) && !error.contains("hunter2"), "{error}");
    }
    for keys in [
        "kind = 'telegram'; url = 'http://localhost'; token = '1:hunter2'; chat_id = -5",
        "kind = 'ntfy'; url = 'http://hunter2.localhost/hunter2'; token = 'hunter2'",
    ] {
        assert!(!format!("{:?}", route(keys).unwrap()).contains("hunter2"));
    }
}

#[tokio::test]
async fn alertmanager_is_told_when_a_severity_ends_and_told_again() {
    let receiver = Receiver::start().unwrap();
    let keys = format!("kind = 'alertmanager'; url = '{}'", receiver.url("/prefix/"));
    let channel = route(&keys).unwrap().channel;
    // The severity of each alert in the one request made since, and whether it is firing.
    let told = || {
        let [request] = &receiver.take_requests()[..] else { panic!("not one request") };
        assert_eq!(request.path, "/prefix/api/v2/alerts");
        let state = |alert: &Value| {
            let ends: Timestamp = alert["endsAt"].as_str().unwrap().parse().unwrap();
            json!([
                alert["labels"]["severity"],
                ends > Timestamp::now() + SignedDuration::from_mins(4)
            ])
        };
        request.json().as_array().unwrap().iter().map(state).collect::<Value>()
    };
    let stale = |state| event("stale_data", state, Severity::Critical, "The node is away.");
    assert!(channel.restate(&[], false).is_none());

    let worse = Event { escalated_from: Some(Severity::Warning), ..stale(State::Firing) };
    channel.send(&Message::new(worse)).await.unwrap();
    assert_eq!(told(), json!([["critical", true], ["warning", false]]));

    channel.send(&Message::new(stale(State::Resolved))).await.unwrap();
    assert_eq!(told(), json!([["critical", false]]));
    channel.restate(&[], false).unwrap().await.unwrap();
    assert_eq!(told(), json!([["critical", false], ["warning", false]]));

    // Once it fires again, its old end is not repeated.
    channel.restate(&[stale(State::Firing)], false).unwrap().await.unwrap();
    assert_eq!(told(), json!([["critical", true], ["warning", false]]));
}
