//! The page of a position with a year of history.

use std::time::Instant;

use crate::harness::{Database, HOUR_MS, Rig, backdate};

pub(crate) fn measure() {
    for (name, database) in
        [("SQLite", Some(Database::sqlite())), ("Postgres", Database::postgres())]
    {
        let Some(rig) = database.map(Rig::on) else { continue };
        rig.open_baseline();
        rig.configure_main("");
        let daemon = rig.start();
        backdate(&rig.database, HOUR_MS, 365 * 24);
        backdate(&rig.database, 15_000, 7 * 24 * 240);
        let load = |()| {
            let started = Instant::now();
            assert!(!daemon.get("/?range=year").body.contains("cannot be read"));
            started.elapsed()
        };
        let (rows, times) = (rig.database.count("snapshots"), [(); 5].map(load));
        println!("{name}, {rows} snapshots: {times:.0?}");
    }
}
