//! Measures the daemon against the sandbox, on Linux: `cargo bench --bench daemon`.
//!
//! Name some of `idle`, `latency`, `page`, `scale` and `year` after `--` to run only those. The
//! daemon stores in SQLite; `page` and `scale` also use any Postgres at `HEDGEWATCH_TEST_POSTGRES`.

#![cfg(test)]

#[expect(dead_code, unused_imports, unused_macros, reason = "most of it serves only the tests")]
#[path = "../../tests/watching/harness/mod.rs"]
mod harness;
#[expect(dead_code, reason = "no recorded data is needed")]
#[path = "../../tests/support/outside.rs"]
mod outside;

mod one_wallet;
mod page;
mod scale;
mod usage;
mod year;

fn main() {
    // The year goes first, since it measures this very process.
    let parts: [(&str, fn()); 5] = [
        ("year", year::measure),
        ("idle", one_wallet::idle),
        ("latency", one_wallet::latency),
        ("page", page::measure),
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
