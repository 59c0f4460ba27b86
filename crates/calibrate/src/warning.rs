//! Reasons to doubt an estimate.

use std::fmt;

use jiff::civil::Date;

/// A reason to doubt an estimate. Assets are numbered from 0, in the order that they were given.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// Some days in the window have no price.
    Gap {
        /// The asset that lacks them.
        asset: usize,
        /// How many days it lacks.
        days: usize,
        /// The earliest of them.
        first: Date,
    },
    /// A price stood still for days, as it does when a vendor fills a gap.
    Flat {
        /// The asset.
        asset: usize,
        /// The first day of its longest such stretch.
        start: Date,
        /// The last day of that stretch.
        end: Date,
    },
    /// A price changed severalfold in a day. The move is kept.
    Leap {
        /// The asset.
        asset: usize,
        /// The day that its largest move ended on.
        date: Date,
        /// The later price over the earlier one, in natural logarithms.
        log_return: f64,
    },
    /// Moving one series by a day would raise a correlation sharply.
    Misaligned {
        /// The asset whose moves show a day earlier.
        early: usize,
        /// The asset whose moves show a day later.
        late: usize,
        /// Their correlation as they are.
        correlation: f64,
        /// Their correlation after the shift.
        shifted: f64,
    },
    /// There are fewer returns than the window asks for.
    Short {
        /// How many there are.
        found: usize,
        /// How many were asked for.
        wanted: usize,
    },
    /// The shared prices stop before the window's end.
    EndsEarly {
        /// Where they stop.
        end: Date,
        /// Where the window ends.
        wanted: Date,
    },
}

impl Warning {
    /// A sentence that calls the assets by these names.
    pub fn describe(&self, names: &[impl AsRef<str>]) -> String {
        let name = |asset: usize| {
            let name = names.get(asset).map(|name| name.as_ref().to_owned());
            name.unwrap_or_else(|| format!("series {}", asset + 1))
        };
        match *self {
            Self::Gap { asset, days: 1, first } => {
                format!("{} has no price for {first}; the gap is skipped, not filled", name(asset))
            }
            Self::Gap { asset, days, first } => format!(
                "{} has no price for {days} days, the first being {first}; gaps are skipped, not \
                 filled",
                name(asset)
            ),
            Self::Flat { asset, start, end } => format!(
                "{} is flat from {start} to {end}; if its source filled a gap, the estimate is off",
                name(asset)
            ),
            Self::Leap { asset, date, log_return } => format!(
                "{} {} to {date}; the move is kept, so check that it is real",
                name(asset),
                if log_return > 0.0 {
                    "more than tripled in the day"
                } else {
                    "lost over two thirds in the day"
                }
            ),
            Self::Misaligned { early, late, correlation, shifted } => format!(
                "shifting {} one day later would raise its correlation with {} from \
                 {correlation:.2} to {shifted:.2}; their dates probably mean different instants",
                name(early),
                name(late)
            ),
            Self::Short { found, wanted } => {
                format!("only {found} of the {wanted} returns asked for are available")
            }
            Self::EndsEarly { end, wanted } => {
                format!("the shared returns end on {end}, before {wanted}")
            }
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.describe(&[] as &[&str]))
    }
}
