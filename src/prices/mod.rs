//! From two arguments, each a file, a glob or a CoinGecko id, to two series of daily prices.

mod origin;
mod pair;
mod reader;
mod services;
mod window;

use std::{ffi::OsString, panic::resume_unwind, path::Path, thread};

use hedgewatch_calibrate::Window;
use hedgewatch_feeds::{
    prices::files::{self, ReadOptions},
    text::printable,
};

use self::{origin::Origin, reader::ReaderArgs, services::ServiceArgs};
pub(crate) use self::{
    pair::{Pair, Prices, Source, warn},
    window::{WindowArgs, describe, parse_date},
};
use crate::failure::Failure;

/// The flags that say how to get at prices.
#[derive(Debug, clap::Args)]
pub(crate) struct PriceArgs {
    #[command(flatten)]
    reader: ReaderArgs,
    #[command(flatten)]
    services: ServiceArgs,
}

impl PriceArgs {
    /// Reads files whole. Of an id it fetches enough for `window`, and at least `min_days` days.
    pub(crate) fn load(
        &self,
        arguments: [&OsString; 2],
        window: &Window,
        min_days: u16,
    ) -> Result<Pair, Failure> {
        let origins = [Origin::of(arguments[0])?, Origin::of(arguments[1])?];
        let load = |side: usize, end| match &origins[side] {
            Origin::Files(path) => read(path, &self.reader.options(side)),
            Origin::Id(id) => self.services.fetch(id, end, window.returns(), min_days),
        };
        if let [Origin::Files(_), Origin::Files(_)] = origins {
            return thread::scope(|scope| {
                let b = scope.spawn(|| load(1, None));
                Ok(Pair([load(0, None)?, b.join().unwrap_or_else(|panic| resume_unwind(panic))?]))
            });
        }
        // A file comes first, so that a bad one costs no call, and its end shows how far to reach.
        let side = usize::from(matches!(origins[1], Origin::Files(_)));
        let first = load(side, window.end())?;
        let end = first.ends().map(|(_, last)| last).into_iter().chain(window.end()).min();
        let mut prices = [first, load(1 - side, end)?];
        prices.swap(0, side);
        Ok(Pair(prices))
    }
}

fn read(path: &Path, options: &ReadOptions) -> Result<Prices, Failure> {
    let file = files::read_with(path, options)
        .map_err(|error| if error.is_usage() { Failure::usage(error) } else { error.into() })?;
    Ok(Prices {
        name: printable(&path.to_string_lossy(), char::REPLACEMENT_CHARACTER),
        series: file.series().clone(),
        source: Source::Files(file.layouts().to_vec()),
        notes: file.notes().to_vec(),
        warnings: file.warnings().to_vec(),
    })
}
