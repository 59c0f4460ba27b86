//! Looks for signs that prices are not what they seem. Nothing here changes a figure.

use jiff::ToSpan;

use crate::{
    PriceSeries, Warning, Window,
    moments::Standardised,
    returns::{Day, Sample},
};

/// Coarse ticks repeat a price now and then, but seldom this many times running.
const FLAT_RETURNS: usize = 3;

/// A move by this factor in a day is more often a change of unit than of value.
const LEAP_FACTOR: f64 = 3.0;

/// How much a shift must add to a correlation to be suspicious.
const SHARP_RISE: f64 = 0.3;

/// How many standard errors from 0 the shifted correlation must be, so that it is not chance.
const SIGNIFICANT: f64 = 3.5;

pub(crate) fn inspect(series: &[&PriceSeries], sample: &Sample<'_>) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for (asset, (prices, returns)) in series.iter().zip(&sample.assets).enumerate() {
        warnings.extend(gap(asset, prices, sample.days));
        warnings.extend(flat(asset, returns, sample.days));
        warnings.extend(leap(asset, returns, sample.days));
        let others = (0..series.len()).filter(|&other| other != asset);
        warnings.extend(others.filter_map(|late| misaligned(asset, late, sample)));
    }
    warnings
}

fn gap(asset: usize, prices: &PriceSeries, days: &[Day]) -> Option<Warning> {
    let mut missing = days
        .array_windows()
        .filter(|[before, after]| before.end != after.start)
        .flat_map(|[before, after]| {
            before.end.series(1.day()).take_while(|&date| date < after.start)
        })
        .filter(|&date| prices.get(date).is_none());
    let first = missing.next()?;
    Some(Warning::Gap { asset, days: 1 + missing.count(), first })
}

fn flat(asset: usize, returns: &[f64], days: &[Day]) -> Option<Warning> {
    let (mut run, mut longest, mut last) = (0, 0, 0);
    for (row, &log_return) in returns.iter().enumerate() {
        run = if log_return == 0.0 { run + 1 } else { 0 };
        if run > longest {
            (longest, last) = (run, row);
        }
    }
    (longest >= FLAT_RETURNS).then(|| Warning::Flat {
        asset,
        start: days[last + 1 - longest].start,
        end: days[last].end,
    })
}

fn leap(asset: usize, returns: &[f64], days: &[Day]) -> Option<Warning> {
    let (&log_return, day) =
        returns.iter().zip(days).max_by(|(a, _), (b, _)| a.abs().total_cmp(&b.abs()))?;
    let warning = Warning::Leap { asset, date: day.end, log_return };
    (log_return.abs() > LEAP_FACTOR.ln()).then_some(warning)
}

/// Vendors label one midnight with different dates. Then `early`'s move of today is `late`'s of
/// tomorrow.
fn misaligned(early: usize, late: usize, sample: &Sample<'_>) -> Option<Warning> {
    let (early_returns, late_returns) = (sample.assets[early], sample.assets[late]);
    let (today, tomorrow): (Vec<f64>, Vec<f64>) = (1..sample.days.len())
        .filter(|&row| sample.days[row - 1].end == sample.days[row].start)
        .map(|row| (early_returns[row - 1], late_returns[row]))
        .unzip();
    let shifted = pearson(&today, &tomorrow)?;
    if shifted * (today.len() as f64).sqrt() < SIGNIFICANT {
        return None;
    }
    let correlation = pearson(early_returns, late_returns)?;
    let warning = Warning::Misaligned { early, late, correlation, shifted };
    (shifted - correlation >= SHARP_RISE).then_some(warning)
}

fn pearson(a: &[f64], b: &[f64]) -> Option<f64> {
    let weights = Window::default().weights(a.len());
    Some(Standardised::new(a, &weights).correlation(&Standardised::new(b, &weights))?.value)
}
