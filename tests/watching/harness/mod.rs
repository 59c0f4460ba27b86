//! A sandbox, a home folder and a database for each test, and the binary run among them.

mod backdate;
mod browser;
mod clocked;
mod daemon;
mod database;
mod messages;
mod outcome;
mod postgres;
mod rig;
mod server;
mod waiting;

use std::sync::LazyLock;

pub(crate) use backdate::{HOUR_MS, backdate};
pub(crate) use browser::Browser;
pub(crate) use clocked::Clocked;
pub(crate) use daemon::Daemon;
pub(crate) use database::{Database, migrator};
pub(crate) use messages::Messages;
pub(crate) use outcome::Outcome;
pub(crate) use postgres::Postgres;
pub(crate) use rig::Rig;
pub(crate) use rustix::process::Signal;
use serde_json::Value;
pub(crate) use server::{Server, free_address, installed};
use tokio::runtime::{Builder, Runtime};
pub(crate) use waiting::{wait_for, wait_until};

/// Makes a module of two tests, `sqlite` and `postgres`, from a function that takes a [`Rig`].
macro_rules! on_both_databases {
    ($($test:ident),+ $(,)?) => {$(
        mod $test {
            use crate::harness::{Database, Rig};

            #[test]
            fn sqlite() {
                super::$test(&Rig::new());
            }

            #[test]
            fn postgres() {
                if let Some(database) = Database::postgres() {
                    super::$test(&Rig::on(database));
                }
            }
        }
    )+};
}
pub(crate) use on_both_databases;

fn block_on<T>(work: impl Future<Output = T>) -> T {
    static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| {
        Builder::new_multi_thread().worker_threads(1).enable_all().build().unwrap()
    });
    RUNTIME.block_on(work)
}

#[track_caller]
pub(crate) fn assert_near(actual: impl Into<Value>, expected: f64, tolerance: f64) {
    let actual = actual.into();
    let near = actual.as_f64().is_some_and(|actual| (actual - expected).abs() <= tolerance);
    assert!(near, "{actual} is not {expected} ± {tolerance}");
}

/// Line breaks and indents count as one space, since text is wrapped to the terminal.
#[track_caller]
pub(crate) fn assert_says(text: &str, phrases: &[&str]) {
    let flowing = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for phrase in phrases {
        assert!(flowing.contains(phrase), "{phrase:?} is not in:\n{text}");
    }
}

/// The object in a JSON list that has this text in a field.
#[track_caller]
pub(crate) fn find<'a>(list: &'a Value, field: &str, text: &str) -> &'a Value {
    let found = list.as_array().into_iter().flatten().find(|item| item[field] == text);
    found.unwrap_or_else(|| panic!("no {field} is {text:?} in {list:#}"))
}

/// One text field of each object in a JSON list.
#[track_caller]
pub(crate) fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    let items = list.as_array().unwrap_or_else(|| panic!("{list} is no list"));
    items.iter().map(|item| item[field].as_str().unwrap()).collect()
}
