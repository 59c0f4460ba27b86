//! When reports fall due. Pure.

use std::str::FromStr;

use croner::{
    Cron,
    parser::{CronParser, FixedTimeRule, Seconds, Year},
};
use jiff::{Timestamp, tz::TimeZone};

const WEEKLY: &str = "0 8 * * MON";
const LONGEST_PATTERN: usize = 400;

/// The `[report]` section.
#[derive(Debug, Clone)]
pub(crate) struct Schedule {
    /// `None` when reports are switched off.
    cron: Option<Cron>,
    /// Also the zone in which reports give their times.
    pub(crate) zone: TimeZone,
}

/// Five cron fields, or `off`.
#[derive(Debug, Clone)]
pub(crate) struct Pattern(Option<Cron>);

/// A zone of the IANA database.
#[derive(Debug, Clone)]
pub(crate) struct Zone(TimeZone);

impl Schedule {
    /// The default is Monday at 08:00 in the system's zone, or in UTC if it has none.
    pub(crate) fn new(pattern: Option<Pattern>, zone: Option<Zone>) -> Self {
        let system = || TimeZone::try_system().unwrap_or(TimeZone::UTC);
        Self {
            cron: pattern.or_else(|| WEEKLY.parse().ok()).and_then(|pattern| pattern.0),
            zone: zone.map_or_else(system, |zone| zone.0),
        }
    }

    pub(crate) fn is_on(&self) -> bool {
        self.cron.is_some()
    }

    /// The first time due that is later than `time`.
    pub(crate) fn next_after(&self, time: Timestamp) -> Option<Timestamp> {
        let start =
            Timestamp::from_second(time.as_second()).ok()?.to_zoned_datetime(self.zone.clone());
        Some(self.cron.as_ref()?.find_next_occurrence(&start, false).ok()?.timestamp())
    }

    /// Such as `Mon 21 Dec 2026, 08:00 CET`.
    pub(crate) fn local(&self, time: Timestamp) -> String {
        time.to_zoned_datetime(self.zone.clone()).strftime("%a %-d %b %Y, %R %Z").to_string()
    }
}

impl FromStr for Pattern {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let refusal = |cause: &str| {
            format!(
                "{cause}; give the minute, hour, day, month and weekday, as in {WEEKLY:?}, or \"off\""
            )
        };
        if text.eq_ignore_ascii_case("off") {
            return Ok(Self(None));
        }
        if !text.is_ascii() || text.len() > LONGEST_PATTERN {
            return Err(refusal("this is not a cron schedule"));
        }
        // Each hour of a list is a time of day, which no change of the clocks may skip or repeat.
        let parser = CronParser::builder()
            .seconds(Seconds::Disallowed)
            .year(Year::Disallowed)
            .fixed_time_rule(FixedTimeRule::NoWildcard)
            .build();
        let cron = parser.parse(text);
        let cron = cron.map_err(|error| refusal(error.to_string().trim_end_matches('.')))?;
        cron.find_next_occurrence(&Timestamp::UNIX_EPOCH.to_zoned_datetime(TimeZone::UTC), true)
            .map_err(|_| refusal("that day never comes"))?;
        Ok(Self(Some(cron)))
    }
}

impl FromStr for Zone {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        TimeZone::get(name).map(Self).map_err(|_| {
            format!(
                "{name:?} is not in this system's time zone database (tzdata); give a name such \
                 as \"Europe/Paris\" or \"UTC\""
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The next three times due, in UTC.
    fn after(pattern: Option<&str>, zone: &str, start: &str) -> Vec<String> {
        let schedule = Schedule::new(pattern.map(|it| it.parse().unwrap()), zone.parse().ok());
        let times = std::iter::successors(start.parse().ok(), |time| schedule.next_after(*time));
        times.skip(1).take(3).map(|time| time.strftime("%m-%d %R").to_string()).collect()
    }

    // New York goes from UTC−5 to UTC−4 at 02:00 on 14 March 2027, and back on 7 November.
    const NEW_YORK: &str = "America/New_York";

    #[test]
    fn the_default_keeps_to_monday_at_eight_local_time() {
        let spring = after(None, NEW_YORK, "2027-03-02T00:00Z");
        assert_eq!(spring, ["03-08 13:00", "03-15 12:00", "03-22 12:00"]);
        let autumn = after(None, NEW_YORK, "2027-10-25T12:00:00.5Z");
        assert_eq!(autumn, ["11-01 12:00", "11-08 13:00", "11-15 13:00"]);
    }

    #[test]
    fn a_time_that_spring_skips_comes_as_the_clocks_change() {
        let times = after(Some("30 2,14 * * *"), NEW_YORK, "2027-03-13T20:00Z");
        assert_eq!(times, ["03-14 07:00", "03-14 18:30", "03-15 06:30"]);
    }

    #[test]
    fn a_time_that_autumn_repeats_comes_once() {
        let times = after(Some("30 1,13 * * *"), NEW_YORK, "2027-11-06T20:00Z");
        assert_eq!(times, ["11-07 05:30", "11-07 18:30", "11-08 06:30"]);
        // From 01:10 on the second pass, as after a report that was made late.
        assert_eq!(after(Some("30 1 * * *"), NEW_YORK, "2027-11-07T06:10Z")[0], "11-08 06:30");
    }

    #[test]
    fn off_is_never_due() {
        assert!(after(Some("off"), "UTC", "2027-01-01T00:00Z").is_empty());
    }

    #[test]
    fn what_could_never_run_is_refused() {
        for text in ["", "weekly", "0 25 * * *", "0 8 30 2 *", "* * * * * *", "0 8 * * é"] {
            assert!(text.parse::<Pattern>().unwrap_err().contains(WEEKLY), "{text}");
        }
        assert!("Mars/Olympus".parse::<Zone>().is_err());
    }
}
