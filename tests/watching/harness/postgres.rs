//! A Postgres server of one test's own, which it may stop.

use std::{
    fs::{self, Permissions},
    os::unix::fs::PermissionsExt,
    path::PathBuf,
    process::Command,
};

use tempfile::TempDir;

use super::{Database, Outcome};
use crate::outside;

/// It listens only on a socket in its folder, so no other test can take its place while it is down.
#[derive(Debug)]
pub(crate) struct Postgres {
    programs: PathBuf,
    home: TempDir,
}

impl Postgres {
    /// `None` skips the test.
    pub(crate) fn launch() -> Option<Self> {
        let programs = outside::variable("HEDGEWATCH_TEST_POSTGRES_BIN")?.into();
        // Not TMPDIR, which may be closed to the server's user.
        let home = TempDir::with_prefix_in("hedgewatch-postgres", "/tmp").unwrap();
        fs::set_permissions(home.path(), Permissions::from_mode(0o777)).unwrap();
        let server = Self { programs, home };
        let options =
            ["--username=postgres", "--auth=trust", "--no-locale", "--encoding=UTF8", "--no-sync"];
        server.run("initdb", &options).exits(0);
        server.start();
        Some(server)
    }

    pub(crate) fn database(&self) -> Database {
        let socket = self.home.path().to_str().unwrap().replace('/', "%2F");
        Database::postgres_at(format!("postgres://postgres@{socket}/postgres"))
    }

    pub(crate) fn start(&self) {
        let options = format!("--options=-F -h '' -p 5432 -k {}", self.home.path().display());
        self.run("pg_ctl", &["start", "--log=log", &options]).exits(0);
    }

    pub(crate) fn stop(&self) {
        self.run("pg_ctl", &["stop", "--mode=fast"]).exits(0);
    }

    /// Its programs refuse to run as root.
    fn run(&self, program: &str, arguments: &[&str]) -> Outcome {
        let program = self.programs.join(program);
        let mut command = Command::new(&program);
        if rustix::process::geteuid().is_root() {
            command = Command::new("runuser");
            command.args(["-u", "nobody", "--"]).arg(program);
        }
        Outcome::of(command.arg("--pgdata=data").args(arguments).current_dir(self.home.path()))
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        self.run("pg_ctl", &["stop", "--mode=immediate"]);
    }
}
