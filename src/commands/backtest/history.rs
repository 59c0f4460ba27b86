//! The days to test, each with the estimate that `calibrate --end` would have given on it.

use std::collections::BTreeMap;

use anyhow::anyhow;
use hedgewatch_calibrate::{CalibrationError, Estimate, Window, calibrate};
use hedgewatch_feeds::prices::CoinGecko;
use hedgewatch_model::{BacktestError, Day, Scenario};
use jiff::{SignedDuration, Timestamp, civil::Date, tz::Offset};

use crate::{
    failure::Failure,
    planning::flags::{ScenarioFlags, refuse},
    prices::Pair,
};

/// The day that the model knows as 0.
const EPOCH: Date = Date::constant(1970, 1, 1);

fn number_of(date: Date) -> i32 {
    (date - EPOCH).get_days()
}

pub(super) fn date_of(number: i32) -> Date {
    EPOCH.saturating_add(SignedDuration::from_hours(24 * i64::from(number)))
}

/// The stretch of time that the flags ask for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Period {
    start: Option<Date>,
    pub(super) window: Window,
    /// In days.
    horizon: u16,
}

impl Period {
    #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "1 to 1,830 days")]
    pub(super) fn new(
        start: Option<Date>,
        window: Window,
        scenario: &Scenario,
    ) -> Result<Self, Failure> {
        let period = Self { start, window, horizon: scenario.simulated_days() as u16 };
        match start.zip(window.end()) {
            Some((start, end)) if !period.fits(start, end) => Err(refuse(format!(
                "a position opened on --start {start} and held for --horizon-days {} is not closed \
                 by --end {end}; move the dates apart, or shorten the horizon",
                period.horizon
            ))),
            _ => Ok(period),
        }
    }

    fn fits(&self, start: Date, end: Date) -> bool {
        number_of(end) - number_of(start) >= i32::from(self.horizon)
    }

    /// What to fetch of an id: the returns up to the end, and the fewest days up to today.
    pub(super) fn reach(&self) -> (Window, u16) {
        let behind = self.window.returns();
        let Some(start) = self.start else {
            let returns = behind.saturating_add(2 * usize::from(self.horizon));
            return (self.window.with_returns(returns), CoinGecko::FREE_HISTORY_DAYS);
        };
        let today = Offset::UTC.to_datetime(Timestamp::now()).date();
        let end = self.window.end().map_or(today, |end| end.min(today));
        let days = usize::try_from(number_of(end) - number_of(start)).unwrap_or(0);
        (self.window.with_returns(behind.saturating_add(days)), 0)
    }
}

#[derive(Debug)]
pub(super) struct History<'a> {
    pair: &'a Pair,
    pub(super) period: Period,
    /// Every day up to the end on which both coins have a price, of which there is at least one.
    shared: Vec<(Date, [f64; 2])>,
    start: Date,
    /// For each day from the start on that has enough returns behind it.
    pub(super) estimates: BTreeMap<Date, Estimate>,
}

impl<'a> History<'a> {
    pub(super) fn new(pair: &'a Pair, period: Period) -> Result<Self, Failure> {
        let (window, [a, b]) = (period.window, pair.series());
        let shared: Vec<_> = a
            .iter()
            .take_while(|&(date, _)| window.end().is_none_or(|end| date <= end))
            .filter_map(|(date, price)| Some((date, [price, b.get(date)?])))
            .collect();
        let (Some(&(first, _)), Some(&(last, _))) = (shared.first(), shared.last()) else {
            return Err(pair.explain(&CalibrationError::NoCommonDays, &window));
        };
        // Prices too short for both a full estimate and a position still test the fixed hedges.
        let informed = return_days(&shared).nth(window.returns() - 1);
        let start =
            period.start.or(informed.filter(|&day| period.fits(day, last))).unwrap_or(first);
        let tested = shared.iter().map(|day| day.0).filter(|&date| date >= start);
        let estimate = |date| Some((date, calibrate(&[a, b], &window.with_end(date)).ok()?));
        let estimates =
            tested.filter(|&date| period.fits(date, last)).filter_map(estimate).collect();
        Ok(Self { pair, period, shared, start, estimates })
    }

    pub(super) fn days(&self) -> Vec<Day> {
        let tested = self.shared.iter().filter(|day| day.0 >= self.start);
        let day = |&(date, prices): &(Date, [f64; 2])| {
            let day = Day::new(number_of(date), prices);
            self.estimates.get(&date).map_or(day, |estimate| {
                // A flat price has no correlation, and any value gives the same scenario.
                let volatilities = [0, 1].map(|side| estimate.volatility(side).unwrap_or(0.0));
                day.with_estimate(volatilities, estimate.correlation(0, 1).unwrap_or(0.0))
            })
        };
        tested.map(day).collect()
    }

    /// Everything doubtful about the prices that were used, those behind the estimates included.
    pub(super) fn warnings(&self, scenario: &ScenarioFlags, is_predicted: bool) -> Vec<String> {
        let oldest = self.estimates.values().next().map_or(self.start, Estimate::start);
        let returns = return_days(&self.shared).filter(|&end| end > oldest.min(self.start)).count();
        let mut warnings = match self.pair.calibrate(&self.period.window.with_returns(returns)) {
            Ok(whole) => {
                [self.pair.warnings(&whole), scenario.leg_hints(self.pair, &whole)].concat()
            }
            Err(_) => self.pair.reading_warnings(),
        };
        let first = self.shared[0].0;
        if self.start < first {
            warnings
                .push(format!("the shared prices begin on {first}, after --start {}", self.start));
        }
        let (needed, wanted) = (Window::MIN_RETURNS, self.period.window.returns());
        if !is_predicted {
            let remedy = match self.estimates.keys().next() {
                Some(date) => format!("try --start {date}"),
                None => "give longer prices, or a shorter --horizon-days".to_owned(),
            };
            warnings.push(format!(
                "nothing is predicted or recommended, as the first day has fewer than {needed} \
                 returns behind it; {remedy}"
            ));
        } else if let Some((date, _)) = self.estimates.iter().rfind(|(_, e)| e.returns() < wanted) {
            warnings
                .push(format!("the estimates up to {date} rest on fewer than {wanted} returns"));
        }
        warnings
    }

    /// The model's error, with dates for its day numbers.
    pub(super) fn explain(&self, error: BacktestError) -> Failure {
        let (first, last) = (self.shared[0].0, self.shared[self.shared.len() - 1].0);
        let [a, b] = self.pair.0.each_ref().map(|prices| &prices.name);
        match error {
            BacktestError::NoWindow { .. } => anyhow!(
                "from {} on, {error}: {a} and {b} share {} days from {first} to {last}; try a \
                 shorter --horizon-days, an earlier --start, or longer prices",
                self.start,
                self.shared.len(),
            )
            .into(),
            BacktestError::Estimate(day, cause) => anyhow!(
                "as estimated on {}, {cause}; look in {a} and {b} for a change of unit before that \
                 day, or leave it out with --start or --end",
                date_of(day),
            )
            .into(),
            _ => error.into(),
        }
    }
}

/// The days that end a return: those that follow another.
fn return_days(shared: &[(Date, [f64; 2])]) -> impl Iterator<Item = Date> {
    let neighbours = shared.array_windows().map(|[before, day]| (before.0, day.0));
    neighbours.filter(|&(before, day)| before.tomorrow().is_ok_and(|next| next == day)).map(|p| p.1)
}
