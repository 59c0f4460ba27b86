//! The optimal hedge of a liquidity position, and the odds of its liquidation.
//!
//! The model is that of Hane 2026 (arXiv:2603.19716). Rates and volatilities are yearly
//! fractions, a year has 365 days, and amounts are in units of the LP position's starting value.
//! Nothing here reads a file, a network or a clock.
//!
//! ```
//! use hedgewatch_model::{ClosedForm, Scenario};
//!
//! let scenario = Scenario::builder().collateral_ratio(2.0).tolerance(0.05).build()?;
//! let safe = ClosedForm::new(&scenario).max_safe_hedge().get();
//! assert!((0.70..0.71).contains(&safe));
//! # Ok::<(), hedgewatch_model::ScenarioError>(())
//! ```

pub mod advice;
mod closed_form;
mod first_passage;
mod plan;
mod quantity;
mod ratio;
mod scenario;
mod simulation;

pub use closed_form::{ClosedForm, Moments};
pub use first_passage::{Exposure, ExposureError, liquidation_probability};
pub use plan::{Guideline, Plan};
pub use quantity::{Correlation, HedgeRatio, Horizon, OutOfRange, Probability, Volatility};
pub use ratio::{Ratio, RatioError};
pub use scenario::{
    Accounting, Claims, HedgeLegs, JumpVariance, Parameter, PriceRange, PriceRangeError, Scenario,
    ScenarioBuilder, ScenarioError,
};
pub use simulation::{
    Backtest, BacktestError, BacktestReport, BacktestRow, CurvePoint, Day, Decision, Engine,
    HedgeCurve, HedgeError, MAX_HEDGES, MaxLtv, RealisedReturns, Recommendation, Returns, RowKind,
    Sampling, SamplingError, Statistics, recommend, simulate,
};
