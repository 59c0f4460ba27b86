//! Shares wallets among the daemons on one Postgres.
//!
//! A daemon holds one advisory lock for as long as it lives, and `claims` says whose each wallet
//! is. Anyone configured for a wallet may take it from the dead; only its holder gives it to the
//! living. So a wallet never has two watchers, and never has none for longer than a poll.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
    time::Duration,
};

use hedgewatch_feeds::Address;
use sqlx::{AssertSqlSafe, Connection};
use tokio::{sync::Mutex, time::Instant};

use super::{Location, Store, StoreError};

/// The first half of every lock's key: "hdgw" in ASCII. With 0 as the second, it orders rounds.
pub(super) const LOCK_CLASS: i32 = 0x6864_6777;
/// A round runs between two cycles, and may not hold up the next for longer than this.
const ROUND_DEADLINE: Duration = Duration::from_secs(3);

const LIVING: &str = "SELECT objid::bigint FROM pg_locks WHERE locktype = 'advisory' AND granted \
     AND classid::bigint = $1 AND objid::bigint <> 0 \
     AND database = (SELECT oid FROM pg_database WHERE datname = current_database())";

#[derive(Debug, Clone)]
pub(crate) struct Roster {
    location: Location,
    id: i32,
    /// Comma-separated, to be bound as one value.
    wallets: Arc<str>,
    poll: Duration,
    session: Arc<Mutex<Option<Session>>>,
}

#[derive(Debug)]
struct Session {
    store: Store,
    /// After a restart of Postgres every daemon looks dead, until it too has reconnected.
    may_take_from: Instant,
}

/// What one round found.
#[derive(Debug, Default)]
pub(crate) struct Round {
    pub(crate) mine: BTreeSet<Address>,
    /// Wallets of this daemon's that would even out the load, each with a daemon to take it.
    pub(crate) surplus: BTreeMap<Address, i64>,
}

impl Roster {
    /// `None` for SQLite, which serves one daemon.
    pub(crate) async fn join(
        location: &Location,
        wallets: impl Iterator<Item = Address>,
        poll: Duration,
    ) -> Result<Option<Self>, StoreError> {
        if matches!(location, Location::Sqlite(_)) {
            return Ok(None);
        }
        let roster = Self {
            location: location.clone(),
            id: rand::random_range(1..i32::MAX),
            wallets: wallets.map(String::from).collect::<Vec<_>>().join(",").into(),
            poll,
            session: Arc::default(),
        };
        let store = roster.enrol().await?;
        *roster.session.lock().await = Some(Session { store, may_take_from: Instant::now() });
        Ok(Some(roster))
    }

    async fn enrol(&self) -> Result<Store, StoreError> {
        let mut store = Store::reconnect(&self.location).await?;
        let connection = &mut store.connection;
        let work = async {
            // Postgres 14 and later end the session, and so free the lock, of a daemon that hangs.
            sqlx::query(
                "SELECT set_config(name, $1, false) FROM pg_settings \
                 WHERE name IN ('idle_session_timeout', 'idle_in_transaction_session_timeout')",
            )
            .bind((2 * self.poll).as_millis().min(86_400_000).to_string())
            .execute(&mut *connection)
            .await?;
            let lock = "SELECT 1 FROM pg_advisory_lock($1, $2)";
            sqlx::query(lock).bind(LOCK_CLASS).bind(self.id).execute(&mut *connection).await?;
            for table in ["candidates", "claims"] {
                // A new claim is nobody's until a round takes it.
                let daemon = if table == "claims" { 0 } else { i64::from(self.id) };
                let sql = format!(
                    "INSERT INTO {table} (daemon, wallet) SELECT $1, wallet \
                     FROM unnest(string_to_array($2, ',')) AS wallet ORDER BY wallet ON CONFLICT DO NOTHING"
                );
                sqlx::query(AssertSqlSafe(sql))
                    .bind(daemon)
                    .bind(&*self.wallets)
                    .execute(&mut *connection)
                    .await?;
            }
            Ok(())
        };
        self.location.within_deadline(work).await?;
        Ok(store)
    }

    /// Keeps the session alive however long a cycle takes, and makes a new one when it is lost.
    pub(crate) async fn attend(self) {
        loop {
            tokio::time::sleep((self.poll / 2).min(Duration::from_secs(2))).await;
            let mut session = self.session.lock().await;
            if let Some(open) = session.as_mut()
                && self.location.within(ROUND_DEADLINE, open.store.connection.ping()).await.is_ok()
            {
                continue;
            }
            *session = None;
            drop(session);
            if let Ok(store) = self.enrol().await {
                let may_take_from = Instant::now() + (2 * self.poll).min(Duration::from_secs(10));
                *self.session.lock().await = Some(Session { store, may_take_from });
            }
        }
    }

    /// Gives away `handed`, takes over from the dead, and says what is this daemon's now.
    pub(crate) async fn round(&self, handed: &BTreeMap<Address, i64>) -> Result<Round, StoreError> {
        let away = || self.location.failed("the connection is lost");
        let session = tokio::time::timeout(ROUND_DEADLINE / 10, self.session.lock()).await;
        let mut session = session.map_err(|_| away())?;
        let work = self.settle(session.as_mut().ok_or_else(away)?, handed);
        let round = self.location.within(ROUND_DEADLINE, work).await;
        round.inspect_err(|_| *session = None)
    }

    async fn settle(
        &self,
        session: &mut Session,
        handed: &BTreeMap<Address, i64>,
    ) -> sqlx::Result<Round> {
        let (me, class) = (i64::from(self.id), i64::from(LOCK_CLASS));
        let may_take = Instant::now() >= session.may_take_from;
        let mut transaction = session.store.connection.begin().await?;
        sqlx::query("SELECT 1 FROM pg_advisory_xact_lock($1, 0)")
            .bind(LOCK_CLASS)
            .execute(&mut *transaction)
            .await?;
        for heir in handed.values().collect::<BTreeSet<_>>() {
            let wallets: Vec<_> = handed
                .iter()
                .filter(|(_, to)| *to == heir)
                .map(|(wallet, _)| wallet.to_string())
                .collect();
            let give = "UPDATE claims SET daemon = $1 WHERE daemon = $2 AND wallet = ANY(string_to_array($3, ','))";
            sqlx::query(give)
                .bind(*heir)
                .bind(me)
                .bind(wallets.join(","))
                .execute(&mut *transaction)
                .await?;
        }
        if may_take {
            let take = format!(
                "WITH living AS ({LIVING}), gone AS (DELETE FROM candidates WHERE daemon NOT IN (TABLE living)) \
                 UPDATE claims SET daemon = $2 WHERE daemon NOT IN (TABLE living) \
                 AND wallet IN (SELECT wallet FROM candidates WHERE daemon = $2)"
            );
            sqlx::query(AssertSqlSafe(take))
                .bind(class)
                .bind(me)
                .execute(&mut *transaction)
                .await?;
        }
        let loads = sqlx::query_as("SELECT daemon, COUNT(*) FROM claims GROUP BY daemon");
        let loads: Vec<(i64, i64)> = loads.fetch_all(&mut *transaction).await?;
        let candidates = format!(
            "SELECT wallet, candidates.daemon FROM claims JOIN candidates USING (wallet) \
             WHERE claims.daemon = $2 AND candidates.daemon IN ({LIVING}) ORDER BY wallet"
        );
        let candidates = sqlx::query_as(AssertSqlSafe(candidates)).bind(class).bind(me);
        let candidates: Vec<(String, i64)> = candidates.fetch_all(&mut *transaction).await?;
        transaction.commit().await?;
        Ok(balance(me, loads.into_iter().collect(), &candidates))
    }
}

impl Store {
    /// Whether any daemon is on this database's roster. SQLite has none.
    pub(crate) async fn has_living_daemon(&mut self) -> Result<bool, StoreError> {
        if matches!(self.location, Location::Sqlite(_)) {
            return Ok(false);
        }
        let living = sqlx::query(LIVING).bind(i64::from(LOCK_CLASS));
        let first = self.location.within_deadline(living.fetch_optional(&mut self.connection));
        Ok(first.await?.is_some())
    }
}

/// `candidates` pairs each wallet that `me` holds with every living daemon that could watch it.
fn balance(me: i64, mut loads: BTreeMap<i64, i64>, candidates: &[(String, i64)]) -> Round {
    let mut round = Round::default();
    for rows in candidates.chunk_by(|a, b| a.0 == b.0) {
        let Ok(wallet) = rows[0].0.parse() else { continue };
        round.mine.insert(wallet);
        let load = |daemon: &i64| loads.get(daemon).copied().unwrap_or(0);
        let idlest = rows.iter().map(|(_, daemon)| *daemon).min_by_key(load);
        if let Some(heir) = idlest.filter(|heir| load(heir) + 1 < load(&me)) {
            *loads.entry(heir).or_default() += 1;
            *loads.entry(me).or_default() -= 1;
            round.surplus.insert(wallet, heir);
        }
    }
    round
}
