//! Measures the daemon against the sandbox, on Linux: `cargo bench --bench daemon`.
//!
//! Name some of `idle`, `latency`, `scale` and `year` after `--` to run only those. The daemon
//! stores in SQLite; `scale` also uses the Postgres at `HEDGEWATCH_TEST_POSTGRES`, if that is set.

#![cfg(test)]

#[expect(dead_code, unused_imports, unused_macros, reason = "most of it serves only the tests")]
#[path = "../../tests/watching/harness/mod.rs"]
mod harness;
#[expect(dead_code, reason = "no recorded data is needed")]
#[path = "../../tests/support/outside.rs"]
mod outside;

mod one_wallet;
mod scale;
mod usage;
mod year;

fn main() {
    // The year goes first, since it measures this very process.
    let parts: [(&str, fn()); 4] = [
        ("year", year::measure),
        ("idle", one_wallet::idle),
        ("latency", one_wallet::latency),
        ("scale", scale::measure),
    ];
    let chosen: Vec<_> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    for (name, measure) in parts {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            measure();
            println!();
        }
    }
}
