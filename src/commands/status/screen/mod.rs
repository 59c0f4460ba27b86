//! A position on one screen: is it fine, how much room is there, and what to do.

mod figures;
mod tokens;

use anstyle::Style;
use figures::figures;
use hedgewatch_daemon::{
    AccountAsset, Overview, Severity, Snapshot,
    wording::{duration, sentence},
};
use jiff::SignedDuration;
use tokens::tokens;

use crate::terminal::{
    prose::hanging,
    style::{BAD, FAINT, GOOD, Paint, STRONG, WARN},
};

const UNKNOWN: &str = "unknown";
/// Price services cache their answers for a few minutes.
const NOTABLE_AGE: SignedDuration = SignedDuration::from_mins(5);

/// One block of text for each position, and one for all that is not watched.
pub(crate) fn sections(overview: &Overview) -> impl Iterator<Item = String> {
    let unwatched = overview
        .not_watched
        .iter()
        .map(|item| hanging("  - ", &format!("{}: {}", item.what, item.reason)));
    let unwatched: Vec<_> = unwatched.collect();
    let unwatched = (!unwatched.is_empty())
        .then(|| format!("{}\n{}", "Not watched".paint(WARN), unwatched.join("\n")));
    overview.positions.iter().map(position).chain(unwatched)
}

pub(crate) fn style_of(severity: Severity) -> Style {
    match severity {
        Severity::Critical => BAD,
        Severity::Warning => WARN,
        Severity::Info => STRONG,
    }
}

fn position(snapshot: &Snapshot) -> String {
    let blocks = [
        headline(snapshot),
        alerts(snapshot),
        advice(snapshot),
        figures(snapshot),
        tokens(snapshot),
        notes(snapshot),
    ];
    let blocks: Vec<_> = blocks
        .into_iter()
        .filter(|lines| !lines.is_empty())
        .map(|lines| lines.join("\n"))
        .collect();
    blocks.join("\n\n")
}

fn headline(snapshot: &Snapshot) -> Vec<String> {
    let verdict = match snapshot.severity() {
        Some(Severity::Critical) => "is in danger: act now".paint(BAD),
        Some(Severity::Warning) => "needs attention".paint(WARN),
        _ if !snapshot.gaps.is_empty() => "is not fully known".paint(WARN),
        _ => "is fine".paint(GOOD),
    };
    let declared = snapshot.declared.map(|declared| hanging("  ", &declared.caveat()));
    let lines =
        [format!("{} {verdict}", snapshot.name.paint(STRONG)), hanging("  ", &snapshot.outlook())];
    let cautions = snapshot.cautions.iter().map(|caution| hanging("  ! ", caution).paint(WARN));
    lines.into_iter().chain(declared).chain(cautions).collect()
}

fn alerts(snapshot: &Snapshot) -> Vec<String> {
    let line = |alert: &hedgewatch_daemon::Alert| {
        let severity = format!("{:8}", alert.severity.to_string()).paint(style_of(alert.severity));
        hanging(&format!("  {severity}  {:16}  ", alert.name.to_string()), &snapshot.gist(alert))
    };
    snapshot.alerts.iter().map(line).collect()
}

fn advice(snapshot: &Snapshot) -> Vec<String> {
    if snapshot.advice.is_empty() {
        return Vec::new();
    }
    let mut lines = vec![format!("  {}", "What to do".paint(STRONG))];
    let (blocked, open): (Vec<_>, Vec<_>) =
        snapshot.advice.iter().partition(|step| step.blocked.is_some());
    for step in &blocked {
        let reason = step.blocked.as_deref().unwrap_or_default();
        lines.push(hanging("  ✕  ", &format!("You cannot {}: {reason}.", step.text)));
    }
    if !blocked.is_empty() && !open.is_empty() {
        lines.push("  What you can do:".to_owned());
    }
    lines.extend(
        (1..)
            .zip(open)
            .map(|(number, step)| hanging(&format!("  {number}. "), &sentence(&step.text))),
    );
    lines
}

fn notes(snapshot: &Snapshot) -> Vec<String> {
    let told = |reason: &String| snapshot.alerts.iter().any(|alert| alert.summary.contains(reason));
    let gaps = snapshot.gaps.iter().map(|gap| sentence(&gap.reason)).filter(|reason| !told(reason));
    let advised = |asset: &&AccountAsset| {
        snapshot
            .advice
            .iter()
            .any(|step| step.blocked.is_some() && step.blocked == asset.borrow_blocked)
    };
    let hedged = |asset: &&AccountAsset| {
        snapshot.tokens.iter().any(|token| !token.stable && token.coin_type == asset.coin.coin_type)
    };
    let assets = snapshot.account.iter().flat_map(|account| account.assets.iter().flatten());
    let shut = assets.filter(hedged).filter(|asset| !advised(asset));
    let shut = shut.filter_map(|asset| {
        Some(format!(
            "No more {} can be borrowed: {}.",
            asset.coin.symbol,
            asset.borrow_blocked.as_ref()?
        ))
    });
    let time = snapshot.observed_at.strftime("%F %T UTC");
    let read = match snapshot.owner() {
        Some(wallet) => format!("Wallet {}, read at {time}.", wallet.abbreviated()),
        None => format!("As of {time}."),
    };
    let oldest = snapshot.tokens.iter().filter_map(|token| token.price_at).min();
    let age = oldest.map(|at| snapshot.observed_at.duration_since(at));
    let age = age.filter(|age| *age >= NOTABLE_AGE);
    let age = age.map(|age| format!("The oldest price is {} old.", duration(age)));
    let lines = gaps.chain(shut).chain(snapshot.notes.iter().cloned()).chain(age).chain([read]);
    lines.map(|note| hanging("  ", &note).paint(FAINT)).collect()
}
