//! What tests need from outside the repository. Every crate's tests include this file.
//!
//! A test that lacks something says so and passes, except in CI, where it fails.

use std::{env, io::Write, path::PathBuf, thread};

/// A file or folder of the recorded data, which belongs to others and is not in the repository.
pub(crate) fn data(relative_path: &str) -> Option<PathBuf> {
    variable("HEDGEWATCH_TEST_DATA").map(|root| PathBuf::from(root).join(relative_path))
}

/// The value of an environment variable that the calling test cannot do without.
pub(crate) fn variable(name: &str) -> Option<String> {
    let value = env::var(name).ok().filter(|value| !value.is_empty());
    if value.is_none() {
        let test = thread::current().name().unwrap_or("a test").to_owned();
        assert!(env::var_os("CI").is_none(), "{test} needs {name}, and CI skips nothing");
        // The test harness captures `eprintln!`, but not a direct write.
        let _ = writeln!(std::io::stderr(), "skipped {test}: {name} is not set");
    }
    value
}
