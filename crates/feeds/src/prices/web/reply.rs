//! Judges a reply by its status and its body, since either can lie about the other.

use std::time::Duration;

use jiff::fmt::rfc2822::DateTimeParser;
use reqwest::header::{DATE, HeaderMap, RETRY_AFTER};
use serde_json::Value;

use super::error::Cause;

/// One odd header must not silence a source for good.
const MAX_WAIT: Duration = Duration::from_hours(24);

/// The JSON of a good reply, or what is wrong with a bad one.
pub(super) fn judge(status: u16, body: &[u8]) -> Result<Value, Cause> {
    let parsed = serde_json::from_slice::<Value>(body);
    if let Some(cause) = parsed.as_ref().ok().and_then(|json| stated_cause(json, status)) {
        return Err(cause);
    }
    match (status, parsed) {
        (200..300, Ok(json)) => Ok(json),
        (200..300, Err(_)) if body.trim_ascii().is_empty() => Err(Cause::Throttled),
        (200..300, Err(error)) if error.is_eof() => Err(Cause::Truncated),
        (200..300, Err(_)) => Err(Cause::NotJson),
        _ => Err(cause_of_status(status)),
    }
}

fn cause_of_status(status: u16) -> Cause {
    match status {
        300..=399 => Cause::Redirected(status),
        401 => Cause::KeyRefused,
        403 | 451 => Cause::Blocked(status),
        // Under load CoinGecko is reported to send error objects with a status of success.
        200..300 | 429 => Cause::Throttled,
        408 | 500.. => Cause::Fault(status),
        _ => Cause::Refused(status),
    }
}

/// Reads CoinGecko's three shapes of error. A mere `status` key is none: that is also a coin's id.
fn stated_cause(json: &Value, status: u16) -> Option<Cause> {
    if let Some(message) = json["error"].as_str() {
        let message = message.to_lowercase();
        let is_unknown = ["coin not found", "could not find coin"].map(|s| message.contains(s));
        let is_unknown = is_unknown.contains(&true) && status < 500;
        return Some(if is_unknown { Cause::UnknownCoin } else { cause_of_status(status) });
    }
    let code = [json, &json["status"], &json["error"]["status"]]
        .into_iter()
        .find_map(|holder| holder["error_code"].as_u64())
        .filter(|&code| code != 0)?;
    Some(match (code, u16::try_from(code)) {
        (1015, _) => Cause::Throttled,
        (1020, _) => Cause::Blocked(status),
        (10002, _) => Cause::KeyRefused,
        (10005, _) => Cause::NotInPlan,
        (10006, _) => Cause::BudgetSpent,
        (10010, _) => Cause::ProKeyOnFreeHost,
        (10011, _) => Cause::DemoKeyOnProHost,
        (10012, _) => Cause::HistoryTooOld,
        (_, Ok(code @ 400..600)) => cause_of_status(code),
        _ => cause_of_status(status),
    })
}

/// `Retry-After`: seconds, or a date, which is measured against the reply's own `Date`.
pub(super) fn asked_wait(headers: &HeaderMap) -> Option<Duration> {
    let header = |name| Some(headers.get(name)?.to_str().ok()?.trim());
    let time = |name| DateTimeParser::new().parse_timestamp(header(name)?).ok();
    let wait = match header(RETRY_AFTER)?.parse() {
        Ok(seconds) => Duration::from_secs(seconds),
        Err(_) => time(RETRY_AFTER)?.duration_since(time(DATE)?).try_into().ok()?,
    };
    Some(wait.clamp(Duration::from_secs(1), MAX_WAIT))
}
