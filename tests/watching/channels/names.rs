//! Names that are meant to do harm arrive as text.

use hedgewatch_sandbox::{Coin, Preset, coins::SUI, wallet};
use serde_json::{Value, json};

use super::{KINDS, delivered, endanger, every_kind};
use crate::harness::Rig;

/// A pair is in the order of its coin types, so this one comes before SUI and begins the name.
const COIN: &str = "0x1::meme::MEME";
const MARKUP: &str = "=1+1 a_b <b> @everyone";

/// What could steer a terminal or reorder a line, and what a bounded name cannot hold.
#[track_caller]
fn assert_harmless(place: &str, text: &str) {
    let steers = |c: char| (c.is_control() && c != '\n') || c == '\u{202e}';
    assert!(!text.contains(steers), "{place}: {text:?}");
    assert!(!text.contains(&"x".repeat(100)), "{place} has the whole name");
}

/// Every string in a document.
fn strings(value: &Value) -> String {
    match value {
        Value::String(text) => format!("{text}\n"),
        Value::Array(items) => items.iter().map(strings).collect(),
        Value::Object(fields) => fields.values().map(strings).collect(),
        _ => String::new(),
    }
}

/// Watches SUI and a coin with this symbol, and looks for `shown` wherever text comes out.
/// Gives what each of the [`KINDS`] was sent.
fn follow(symbol: &str, name: Option<&str>, shown: &str) -> [Value; 6] {
    let rig = Rig::new();
    rig.sandbox.world().add_coin(Coin::new(COIN, symbol, 9, 0.02).listed_as("meme")).unwrap();
    let position = rig.sandbox.world().open(&Preset::new(COIN, SUI)).unwrap();
    endanger(&rig, &position);
    rig.configure(&format!(
        "[[coin]]\ncoin_type = '{COIN}'\ncoingecko_id = 'meme'\n\
         [[position]]\nwallet = '{}'\n{}\n{}",
        wallet(1),
        name.map(|name| format!("name = {}", json!(name))).unwrap_or_default(),
        every_kind(&rig, "critical"),
    ));
    let daemon = rig.start();
    let bodies = KINDS.map(|kind| delivered(&rig, kind, &["liquidation_near"]).json());
    for (kind, body) in KINDS.iter().zip(&bodies) {
        assert_harmless(kind, &strings(body));
    }

    let mut outputs = vec![("metrics".to_owned(), daemon.metrics().0)];
    outputs.push(("the routes".to_owned(), strings(&daemon.position())));
    outputs.push(("the log".to_owned(), daemon.stop()));
    for arguments in [&["status"][..], &["check"], &["history"], &["history", "--csv"]] {
        // Colour is off, so an escape could only come from the name.
        outputs.push((arguments.join(" "), rig.run(arguments).exits(0).stdout));
    }
    for (place, text) in &outputs {
        assert_harmless(place, text);
        assert!(text.contains(shown), "{place} lacks {shown:?}:\n{text}");
    }
    let (_, table) = outputs.last().unwrap();
    for row in csv::Reader::from_reader(table.as_bytes()).records() {
        for cell in row.unwrap().iter().filter(|cell| cell.parse::<f64>().is_err()) {
            assert!(!cell.trim_start().starts_with(['=', '+', '-', '@']), "a formula: {cell}");
        }
    }
    bodies
}

/// `rest` is what follows the markup in the position's name.
fn assert_markup_is_dead(bodies: [Value; 6], rest: &str) {
    let [webhook, telegram, discord, slack, ntfy, alertmanager] = bodies;
    let first_line = |text: &Value| text.as_str().unwrap().lines().next().unwrap().to_owned();
    let name = format!("{MARKUP}{rest}");
    let title = format!("🚨 {name}: close to liquidation");
    assert_eq!([&webhook["position"], &alertmanager[0]["labels"]["position"]], [&name; 2]);
    assert_eq!([first_line(&telegram["text"]), first_line(&ntfy["title"])], [&*title; 2]);
    assert_eq!((telegram.get("parse_mode"), ntfy.get("markdown")), (None, None));
    // The sign counts 2, and " =1+1 a_b <b> " 14.
    let mention = json!({"type": "code", "offset": 16, "length": "@everyone:".len() + rest.len()});
    assert_eq!(telegram["entities"][0], mention);
    assert_eq!(
        first_line(&discord["content"]),
        format!("🚨 =1+1 `a_b` `<b>` `@everyone{rest}:` close to liquidation")
    );
    assert_eq!(first_line(&slack["text"]), title.replace("<b>", "&lt;b&gt;"));
}

#[test]
fn markup_in_a_coins_name() {
    assert_markup_is_dead(follow(MARKUP, None, MARKUP), "-SUI");
}

#[test]
fn markup_in_a_positions_name() {
    assert_markup_is_dead(follow("MEME", Some(MARKUP), MARKUP), "");
}

#[test]
fn escapes_and_ten_thousand_characters_in_both() {
    let name = format!("\u{1b}[2Jwiped\u{7}\r\n\u{202e}\u{9b}{}", "x".repeat(10_000));
    for body in follow(&name, Some(&name), "[2Jwiped") {
        assert!(strings(&body).contains("[2Jwiped"), "{body}");
    }
}
