//! One suite, run against both databases.

use jiff::{SignedDuration, Timestamp};
use serde_json::json;
use sqlx::AssertSqlSafe;
use tempfile::TempDir;

use super::*;
use crate::{Snapshot, outside};

macro_rules! on_both {
    ($($test:ident),* $(,)?) => {
        mod sqlite {
            $(#[tokio::test]
            async fn $test() {
                let (location, _folder) = super::sqlite();
                super::$test(&location).await;
            })*
        }

        mod postgres {
            $(#[tokio::test]
            async fn $test() {
                if let Some(location) = super::postgres().await {
                    super::$test(&location).await;
                }
            })*
        }
    };
}

on_both!(
    looking_makes_nothing,
    snapshots_come_back_whole_and_oldest_first,
    a_batch_is_all_or_nothing,
    writing_a_batch_twice_does_no_harm,
    a_newer_database_is_refused_untouched,
    old_snapshots_are_thinned_and_then_deleted,
    a_damaged_row_is_an_error,
);

fn sqlite() -> (Location, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let location =
        Location::parse(&format!("sqlite://{}/100% #1 é.db", folder.path().display())).unwrap();
    (location, folder)
}

async fn postgres() -> Option<Location> {
    let mut url: Url = outside::variable("HEDGEWATCH_TEST_POSTGRES")?.parse().unwrap();
    let name = format!("store_{}", rand::random::<u64>());
    let mut admin = Store::reconnect(&Location::Postgres(url.clone())).await.unwrap();
    execute(&mut admin, &format!("CREATE DATABASE {name}")).await;
    url.set_path(&name);
    Some(Location::Postgres(url))
}

async fn execute(store: &mut Store, sql: &str) {
    sqlx::raw_sql(AssertSqlSafe(sql)).execute(&mut store.connection).await.unwrap();
}

fn at(minutes: i64) -> Timestamp {
    Timestamp::from_second(1_800_000_000 + 60 * minutes).unwrap()
}

/// Only the fields that the first release always wrote, so this also holds later ones to it.
fn snapshot(name: &str, minutes: i64) -> Snapshot {
    let fields = json!({
        "name": name, "wallet": format!("0x{:064x}", 1), "observed_at": at(minutes), "tokens": [],
        "ltv": 0.1 + 0.2, "horizon_days": 90.0, "target": {}, "alerts": [], "advice": [],
        "holdings": [], "rewards": {}, "gaps": [], "notes": [],
    });
    serde_json::from_value(fields).unwrap()
}

fn batch_of(snapshots: &[Snapshot]) -> Batch {
    let mut batch = Batch::default();
    for snapshot in snapshots {
        let hourly = Value::Integer((snapshot.observed_at.as_second() % 3600 == 0).into());
        batch.put(
            Table::Snapshots,
            [Value::time(snapshot.observed_at), Value::text(&snapshot.name)],
            [hourly, snapshot.loan.ltv.map_or(Value::Unknown, Value::Real), Value::json(snapshot)],
        );
    }
    batch
}

async fn stored(store: &mut Store, position: Option<&str>) -> Vec<Snapshot> {
    let (mut all, mut after) = (Vec::new(), (i64::MIN, String::new()));
    loop {
        let page = store.snapshots(position, &after).await.unwrap();
        let Some(last) = page.last() else { return all };
        after = (last.observed_at.as_millisecond(), last.name.clone());
        all.extend(page);
    }
}

async fn looking_makes_nothing(location: &Location) {
    for _ in 0..2 {
        assert!(Store::open_existing(location).await.unwrap().is_none());
    }
    Store::open(location).await.unwrap();
    assert!(Store::open_existing(location).await.unwrap().is_some());
}

async fn snapshots_come_back_whole_and_oldest_first(location: &Location) {
    let hostile = "b'; DROP TABLE snapshots; -- \"é\" $1";
    // Three to an instant, so that a page ends in the middle of one.
    let snapshots: Vec<_> = (0..400)
        .flat_map(|minute| ["a", hostile, "c"].map(|name| snapshot(name, minute)))
        .collect();
    let mut store = Store::open(location).await.unwrap();
    store.write(&batch_of(&snapshots[600..])).await.unwrap();
    store.write(&batch_of(&snapshots[..600])).await.unwrap();

    let mut reopened = Store::open(location).await.unwrap();
    assert_eq!(stored(&mut reopened, None).await, snapshots);
    assert_eq!(stored(&mut reopened, Some(hostile)).await.len(), 400);
}

async fn a_batch_is_all_or_nothing(location: &Location) {
    let mut store = Store::open(location).await.unwrap();
    execute(&mut store, "DROP TABLE wallets").await;
    let mut batch = batch_of(&[snapshot("a", 0)]);
    batch.put(Table::Wallets, [Value::text("0x1")], [Value::text("{}")]);
    assert!(store.write(&batch).await.unwrap_err().to_string().contains("wallets"));
    drop(store);
    assert!(stored(&mut Store::reconnect(location).await.unwrap(), None).await.is_empty());
}

async fn writing_a_batch_twice_does_no_harm(location: &Location) {
    let mut store = Store::open(location).await.unwrap();
    let key = |day: &str| [Value::text("sui"), Value::text(day)];
    let (mut first, mut second) = (Batch::default(), Batch::default());
    first.put(Table::DailyPrices, key("2026-01-01"), [Value::Real(1.0)]);
    first.put(Table::DailyPrices, key("2026-01-02"), [Value::Real(2.0)]);
    second.put(Table::DailyPrices, key("2026-01-01"), [Value::Real(0.1 + 0.2)]);
    second.delete(Table::DailyPrices, key("2026-01-02"));
    store.write(&first).await.unwrap();
    first.merge(second);
    for _ in 0..2 {
        store.write(&first).await.unwrap();
        let rows = store.rows::<(String, f64)>("SELECT day, usd FROM daily_prices").await.unwrap();
        assert_eq!(rows, [("2026-01-01".to_owned(), 0.1 + 0.2)]);
    }
}

async fn a_newer_database_is_refused_untouched(location: &Location) {
    let mut store = Store::open(location).await.unwrap();
    execute(&mut store, "UPDATE _sqlx_migrations SET version = version + 900").await;
    let applied = "SELECT version FROM _sqlx_migrations ORDER BY version";
    let before = store.rows::<(i64,)>(applied).await.unwrap();
    assert!(matches!(Store::open(location).await, Err(StoreError::Newer { found: 901.., .. })));
    assert!(matches!(Store::open_existing(location).await, Err(StoreError::Newer { .. })));
    assert_eq!(store.rows::<(i64,)>(applied).await.unwrap(), before);
}

async fn old_snapshots_are_thinned_and_then_deleted(location: &Location) {
    let mut store = Store::open(location).await.unwrap();
    let snapshots: Vec<_> = (0..8).map(|half_hours| snapshot("a", 30 * half_hours)).collect();
    store.write(&batch_of(&snapshots)).await.unwrap();
    let minutes = |minutes| Some(SignedDuration::from_mins(minutes));
    let cases = [
        (None, minutes(1), vec![0, 30, 60, 90, 120, 150, 180, 210]),
        (minutes(100), None, vec![0, 60, 120, 150, 180, 210]),
        (minutes(100), minutes(200), vec![60, 120, 150, 180, 210]),
        (minutes(100), minutes(1), vec![150, 180, 210]),
    ];
    for (every_snapshot, hourly, left) in cases {
        assert!(!store.prune(Retention { every_snapshot, hourly }, at(240)).await.unwrap());
        let times: Vec<_> =
            stored(&mut store, None).await.iter().map(|it| it.observed_at).collect();
        assert_eq!(times, left.into_iter().map(at).collect::<Vec<_>>());
    }
}

async fn a_damaged_row_is_an_error(location: &Location) {
    let mut store = Store::open(location).await.unwrap();
    let wallet = snapshot("a", 0).wallet;
    execute(&mut store, &format!("INSERT INTO wallets VALUES ('{wallet}', '{{\"seen\": ')")).await;
    let error = crate::watch::WalletState::load(&mut store, &[wallet].into()).await.unwrap_err();
    assert!(error.to_string().contains("a row of wallets is damaged"), "{error}");
}

#[test]
fn a_sqlite_file_serves_one_daemon_at_a_time() {
    let (location, _folder) = sqlite();
    let first = location.reserve().unwrap();
    assert!(matches!(location.reserve(), Err(StoreError::InUse { .. })));
    drop(first);
    assert!(location.reserve().is_ok());
}

#[test]
fn a_backlog_sheds_the_least_valuable_history_first() {
    let snapshots: Vec<_> = (0..6).map(|half_hours| snapshot("a", 30 * half_hours)).collect();
    let mut batch = batch_of(&snapshots);
    batch.put(Table::Wallets, [Value::text("0x1")], [Value::text("{}")]);
    let left = |batch: &Batch| {
        batch.tables[&Table::Snapshots].keys().map(|key| key[0].clone()).collect::<Vec<_>>()
    };
    let mut shed_one = || (batch.shed(batch.bytes() - 1), left(&batch));
    let times =
        |minutes: &[i64]| minutes.iter().map(|minute| Value::time(at(*minute))).collect::<Vec<_>>();
    assert_eq!(shed_one(), (1, times(&[0, 60, 90, 120, 150])));
    assert_eq!(shed_one(), (1, times(&[0, 60, 120, 150])));
    assert_eq!(shed_one(), (1, times(&[0, 60, 120])));
    assert_eq!(shed_one(), (1, times(&[60, 120])));
    assert_eq!(batch.shed(0), 2);
    assert_eq!(batch.tables[&Table::Wallets].len(), 1);
}
