//! One coin's daily prices.

use std::collections::BTreeMap;

use jiff::civil::Date;

/// Positive, finite prices, keyed by the instant of observation: a date means 00:00 UTC.
///
/// The close of a daily candle therefore belongs to the day after its label.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct PriceSeries(BTreeMap<Date, f64>);

/// A number that cannot be a price.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[error("the price for {date} is not a positive, finite number")]
#[non_exhaustive]
pub struct InvalidPrice {
    /// The day that it was offered for.
    pub date: Date,
    /// The number.
    pub price: f64,
}

impl PriceSeries {
    /// Sets the price at 00:00 UTC on `date`, replacing any that was there.
    pub fn insert(&mut self, date: Date, price: f64) -> Result<(), InvalidPrice> {
        if !(price.is_normal() && price > 0.0) {
            return Err(InvalidPrice { date, price });
        }
        self.0.insert(date, price);
        Ok(())
    }

    /// Takes over every price of `newer`, whose values win, as vendors revise their history.
    pub fn merge(&mut self, newer: &Self) {
        self.0.extend(&newer.0);
    }

    /// The price at 00:00 UTC on `date`.
    pub fn get(&self, date: Date) -> Option<f64> {
        self.0.get(&date).copied()
    }

    /// Every price, oldest first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Date, f64)> + ExactSizeIterator + Clone {
        self.0.iter().map(|(&date, &price)| (date, price))
    }

    /// The oldest price.
    pub fn first(&self) -> Option<(Date, f64)> {
        self.iter().next()
    }

    /// The newest price.
    pub fn last(&self) -> Option<(Date, f64)> {
        self.iter().next_back()
    }

    /// How many days have a price.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether no day has a price.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
