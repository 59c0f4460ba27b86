use jiff::SignedDuration;

use super::{Text, words};
use crate::{
    Severity,
    notify::{
        Event, State,
        samples::{event, near_liquidation, noon, step},
    },
};

fn within(event: &Event, most: usize) -> String {
    Text::of(event, noon()).whole(|text| text.chars().count() <= most)
}

#[test]
fn it_says_what_happened_then_the_room_then_what_to_do() {
    assert_eq!(
        within(&near_liquidation(), 1000),
        "🚨 main: close to liquidation\n\
         LTV is 72%, 13pp from liquidation at 85%. SUI can rise 18.1% before liquidation.\n\
         To do: repay 1,240 SUI\n\
         liquidation_near · critical · 2026-03-01 12:00 UTC"
    );
}

#[test]
fn steps_are_numbered_and_a_blocked_one_gives_its_reason() {
    let advice = vec![step("borrow 9 NS", Some("NS's borrow cap is 0")), step("repay 2 SUI", None)];
    let text = within(&Event { advice, ..near_liquidation() }, 1000);
    let steps =
        "To do, in order:\n1. borrow 9 NS (blocked: NS's borrow cap is 0)\n2. repay 2 SUI\n";
    assert!(text.contains(steps), "{text}");
}

#[test]
fn the_first_line_tells_each_kind_of_message_apart() {
    let title =
        |event: Event, minutes| Text::of(&event, noon() + SignedDuration::from_mins(minutes)).title;
    let drift = |state| event("hedge_drift", state, Severity::Warning, "");
    assert_eq!(title(drift(State::Firing), 1), "⚠️ main: hedge off target");
    assert_eq!(title(drift(State::Firing), 185), "⚠️ main: hedge off target (3 hours late)");
    assert_eq!(title(drift(State::Resolved), 0), "✅ main: resolved (hedge off target)");
    let reminder = Event { reminder: true, ..drift(State::Firing) };
    assert_eq!(title(reminder, 0), "⚠️ main: hedge off target (reminder)");

    let own = Event { position: None, ..event("catching_up", State::Notice, Severity::Info, "") };
    assert_eq!(title(own.clone(), 0), "ℹ️ hedgewatch: catching up");
    let wallet = Some(format!("0xabcd{}123456", "0".repeat(54)).parse().unwrap());
    assert_eq!(title(Event { wallet, ..own }, 0), "ℹ️ wallet 0xabcd…123456: catching up");
}

#[test]
fn the_middle_of_a_long_summary_goes_before_any_step() {
    let summary =
        format!("Prices differ: {}SUI can rise 18% before liquidation.", "1234 ".repeat(900));
    let text = within(&Event { summary, ..near_liquidation() }, 500);
    assert!(text.starts_with("🚨 main: close to liquidation\nPrices differ: 1234 "), "{text}");
    assert!(text.contains(" 1234 … 1234 "), "{text}");
    assert!(
        text.ends_with("SUI can rise 18% before liquidation.\nTo do: repay 1,240 SUI"),
        "{text}"
    );
}

#[test]
fn steps_that_do_not_fit_are_left_out_whole_and_owned_up_to() {
    let advice = vec![step("repay 1,240 SUI", None); 40];
    let text = within(&Event { advice, ..near_liquidation() }, 240);
    let end = "before liquidation.\nTo do, in order:\n1. repay 1,240 SUI\n2. repay 1,240 SUI\n\
               Not every step fits here. Run hedgewatch status before you act.";
    assert!(text.ends_with(end), "{text}");
}

#[test]
fn a_name_cannot_add_a_line_or_fill_the_screen() {
    let position = Some(format!("a\n✅ b\u{1b}[2J{}", "x".repeat(10_000)));
    let title = Text::of(&Event { position, ..near_liquidation() }, noon()).title;
    assert!(
        title.starts_with("🚨 a ✅ b …x") && title.ends_with(": close to liquidation"),
        "{title}"
    );
    assert!(title.chars().count() < 110);
}

#[test]
fn figures_are_not_taken_for_links() {
    for plain in ["18.1%", "$1,240.50.", "liquidation.", "12:00", "(+15.2pp);", "SUI-NS:"] {
        assert!(!words::is_live(plain), "{plain}");
    }
    for live in ["a.example", "пример.рф", "192.0.2.1", "tg://x", "@all", "#x", "/stop", "$SUI"]
    {
        assert!(words::is_live(live), "{live}");
    }
}
