//! Numbers and names as people read them, the same in alerts and on the terminal.

use jiff::{SignedDuration, Timestamp};

/// The longest name shown, in characters.
const MAX_NAME: usize = 64;

/// An amount to about four figures, with thousands marked: `1,240`, `12.35`, `0.004217`.
pub fn amount(value: f64) -> String {
    to_figures(value, 4, 9)
}

/// One token's price in another, to five figures, which tell a narrow range's ends apart.
pub fn price(value: f64) -> String {
    to_figures(value, 5, 30)
}

fn to_figures(value: f64, figures: i32, most_places: i32) -> String {
    let small = |place: &i32| value.abs() < 10_f64.powi(figures - 1 - place);
    let places = (0..most_places).take_while(small).count();
    let text = format!("{value:.places$}");
    let text =
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    grouped(text)
}

/// The day in UTC: `2026-12-01`.
pub fn date(time: Timestamp) -> String {
    time.strftime("%F").to_string()
}

/// Dollars: `$20,000`, `$12.35`, `$0.006935`.
pub fn usd(value: f64) -> String {
    if (10.0..1000.0).contains(&value) {
        format!("${value:.2}")
    } else {
        format!("${}", amount(value))
    }
}

/// A gain or a loss, to the cent below $1,000: `+$1,240`, `-$0.35`, `$0.00`.
pub fn signed_usd(value: f64) -> String {
    let places = if value.abs() < 999.995 { 2 } else { 0 };
    let size = grouped(&format!("{:.places$}", value.abs()));
    match size.as_str() {
        "0.00" => "$0.00".to_owned(),
        _ => format!("{}${size}", if value < 0.0 { '-' } else { '+' }),
    }
}

/// A fraction as a percentage, to a tenth below 100%: `30%`, `46.5%`, `183%`.
pub fn percent(fraction: f64) -> String {
    format!("{}%", hundredths(fraction))
}

/// A probability, which is never rounded to impossible or certain.
pub fn odds(probability: f64) -> String {
    if probability > 0.0 && probability < 0.001 {
        "under 0.1%".to_owned()
    } else if probability > 0.999 && probability < 1.0 {
        "over 99.9%".to_owned()
    } else {
        percent(probability)
    }
}

/// The size of a difference between fractions, in percentage points: `15.2pp`.
pub fn points(difference: f64) -> String {
    format!("{}pp", hundredths(difference.abs()))
}

/// A difference between fractions, with its sign: `+15.2pp`.
pub fn signed_points(difference: f64) -> String {
    format!("{}{}", if difference <= -0.0005 { "-" } else { "+" }, points(difference))
}

/// A length of time in its largest fitting unit: `40 seconds`, `3 hours`.
pub fn duration(length: SignedDuration) -> String {
    let seconds = length.as_secs().max(0);
    let units = [(86_400, "days"), (3600, "hours"), (60, "minutes")];
    match units.into_iter().find(|(unit, _)| seconds >= 2 * unit) {
        Some((unit, name)) => format!("{} {name}", seconds / unit),
        None if seconds == 1 => "1 second".to_owned(),
        None => format!("{seconds} seconds"),
    }
}

/// Text with nothing in it that could steer a terminal or reorder a line.
pub fn printable(text: &str) -> String {
    hedgewatch_feeds::text::printable(text, ' ')
}

/// A name from a user or a stranger, printable and of bounded length.
pub(crate) fn name(text: &str) -> String {
    let text = printable(text);
    let text = text.trim();
    match text.char_indices().nth(MAX_NAME) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// Text with a capital and a full stop.
pub fn sentence(text: &str) -> String {
    let mut characters = text.trim_end_matches('.').chars();
    let first = characters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(characters).chain(['.']).collect()
}

fn hundredths(fraction: f64) -> String {
    let places = usize::from(fraction.abs() < 1.0);
    let text = format!("{:.places$}", fraction * 100.0);
    grouped(text.strip_suffix(".0").unwrap_or(&text))
}

fn grouped(number: &str) -> String {
    let mut text = if number == "-0" { "0" } else { number }.to_owned();
    let sign = usize::from(text.starts_with('-'));
    let mut at = text.find('.').unwrap_or(text.len());
    while at > sign + 3 {
        at -= 3;
        text.insert(at, ',');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_keep_about_four_figures() {
        let shown = [1240.4, 1_234_567.0, -123_456.0, 12.345_67, 100.0, 0.006_935, 0.0].map(amount);
        assert_eq!(shown, ["1,240", "1,234,567", "-123,456", "12.35", "100", "0.006935", "0"]);
        assert_eq!([20_000.0, 12.5, 0.674_44].map(usd), ["$20,000", "$12.50", "$0.6744"]);
        assert_eq!([1240.4, -0.351, -0.001].map(signed_usd), ["+$1,240", "-$0.35", "$0.00"]);
    }

    #[test]
    fn fractions_read_as_percentages() {
        assert_eq!([0.3, 0.465, 1.833, -0.0001].map(percent), ["30%", "46.5%", "183%", "0%"]);
        assert_eq!([0.0, 1e-9, 0.9999].map(odds), ["0%", "under 0.1%", "over 99.9%"]);
        assert_eq!(points(-0.152), "15.2pp");
    }

    #[test]
    fn a_hostile_name_is_only_text() {
        assert_eq!(name(" a\u{1b}[2J\nb\u{202e}c "), "a [2J b c");
        assert_eq!(name(&"é".repeat(10_000)).chars().count(), MAX_NAME + 1);
    }
}
