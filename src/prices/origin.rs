//! Tells a file from a CoinGecko id, so that a mistyped file name is never sent to a service.

use std::{ffi::OsStr, fs, path::Path};

use anyhow::anyhow;
use hedgewatch_feeds::prices::CoinId;

use crate::failure::Failure;

/// Marks an id beyond doubt.
const ID_PREFIX: &str = "coingecko:";

#[derive(Debug)]
pub(super) enum Origin<'a> {
    Files(&'a Path),
    Id(CoinId),
}

impl<'a> Origin<'a> {
    pub(super) fn of(argument: &'a OsStr) -> Result<Self, Failure> {
        let (path, text) = (Path::new(argument), argument.to_string_lossy());
        if let Some(id) = text.strip_prefix(ID_PREFIX) {
            return id.parse().map(Self::Id).map_err(Failure::usage);
        }
        let id = match text.parse::<CoinId>() {
            Ok(id) if !path.exists() || path.is_dir() => id,
            _ => return Ok(Self::Files(path)),
        };
        let doubt = if id.as_str() != text || text.contains('_') {
            "there is no such file, and CoinGecko's ids look like suins-token".to_owned()
        } else if let Some(namesake) = namesake(argument) {
            format!("this may be short for {namesake:?}, or a CoinGecko id")
        } else {
            return Ok(Self::Id(id));
        };
        Err(Failure::usage(anyhow!(
            "{}: {doubt}; give a file's whole name, or {ID_PREFIX}{id} for that id",
            text.trim()
        )))
    }
}

/// A file or folder here that has this name, but for its extension.
fn namesake(name: &OsStr) -> Option<String> {
    let mut paths = fs::read_dir(".").ok()?.flatten().map(|entry| entry.path());
    let path = paths.find(|path| path.file_stem() == Some(name))?;
    Some(path.to_string_lossy().into_owned())
}
