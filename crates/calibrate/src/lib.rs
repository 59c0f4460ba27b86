//! Volatility and correlation from daily prices.
//!
//! Returns are logarithmic and span one day. Volatility is their sample deviation times √365, and
//! correlation is Pearson's. Only days on which every series has a return count: a gap is
//! reported, never filled, and no move is dropped for being large.
//!
//! ```
//! use hedgewatch_calibrate::{PriceSeries, Window, calibrate};
//! use jiff::{ToSpan, civil::date};
//!
//! let mut sui = PriceSeries::default();
//! for (day, price) in date(2026, 1, 1).series(1.day()).zip([1.00, 1.05].repeat(60)) {
//!     sui.insert(day, price)?;
//! }
//! let estimate = calibrate(&[&sui], &Window::default())?;
//! assert_eq!(estimate.returns(), 90);
//! assert!(estimate.volatility(0).is_some_and(|volatility| (volatility - 0.937).abs() < 0.001));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod estimate;
mod guards;
mod moments;
mod returns;
mod series;
mod warning;
mod window;

pub use error::CalibrationError;
pub use estimate::{Estimate, calibrate, rolling};
pub use moments::Interval;
pub use series::{InvalidPrice, PriceSeries};
pub use warning::Warning;
pub use window::Window;
