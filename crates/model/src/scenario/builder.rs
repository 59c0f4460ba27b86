//! From numbers that anyone typed to a scenario that can be trusted.

use std::collections::BTreeMap;

use super::{Accounting, Claims, HedgeLegs, JumpVariance, Parameter, PriceRange, Scenario};
use crate::{Correlation, Horizon, OutOfRange, Volatility};

/// Describes a [`Scenario`] by how it differs from the paper's baseline.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct ScenarioBuilder {
    values: BTreeMap<Parameter, f64>,
    pub(super) hedge_legs: HedgeLegs,
    pub(super) claims: Claims,
    pub(super) jump_variance: JumpVariance,
    pub(super) accounting: Accounting,
    pub(super) range: Option<PriceRange>,
}

/// Why a scenario was refused. The message starts with the parameter's name.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ScenarioError {
    /// A parameter is outside its limits.
    #[error("{0} {1}")]
    OutOfRange(Parameter, OutOfRange),
    /// Matched jumps hold more variance than a token has.
    #[error(
        "{parameter} is {volatility}, but the jumps alone give a volatility of {from_jumps:.3}"
    )]
    JumpsExceedVariance {
        /// The token's volatility parameter.
        parameter: Parameter,
        /// Its value.
        volatility: f64,
        /// The volatility that the jumps account for.
        from_jumps: f64,
    },
}

impl ScenarioError {
    /// The parameter to change.
    pub fn parameter(&self) -> Parameter {
        match *self {
            Self::OutOfRange(parameter, _) | Self::JumpsExceedVariance { parameter, .. } => {
                parameter
            }
        }
    }
}

impl ScenarioBuilder {
    /// Sets any parameter.
    pub fn set(mut self, parameter: Parameter, value: f64) -> Self {
        self.values.insert(parameter, value);
        self
    }

    /// Which tokens are borrowed.
    pub fn hedge_legs(self, hedge_legs: HedgeLegs) -> Self {
        Self { hedge_legs, ..self }
    }

    /// What claimed rewards are used for.
    pub fn claims(self, claims: Claims) -> Self {
        Self { claims, ..self }
    }

    /// Whether jumps are part of the volatilities or come on top of them.
    pub fn jump_variance(self, jump_variance: JumpVariance) -> Self {
        Self { jump_variance, ..self }
    }

    /// How profit is counted.
    pub fn accounting(self, accounting: Accounting) -> Self {
        Self { accounting, ..self }
    }

    /// Concentrates the liquidity in a range of prices. The reward rate is then the rate while the
    /// price is inside.
    pub fn range(self, range: PriceRange) -> Self {
        Self { range: Some(range), ..self }
    }

    pub(super) fn get(&self, parameter: Parameter) -> f64 {
        self.values.get(&parameter).copied().unwrap_or_else(|| parameter.default_value())
    }

    /// Checks every parameter.
    pub fn build(self) -> Result<Scenario, ScenarioError> {
        for (&parameter, &value) in &self.values {
            self.typed(parameter, |_| parameter.limits().check(value))?;
        }
        let scenario = Scenario {
            volatilities: [
                self.typed(Parameter::VolA, Volatility::new)?,
                self.typed(Parameter::VolB, Volatility::new)?,
            ],
            correlation: self.typed(Parameter::Correlation, Correlation::new)?,
            horizon: self.typed(Parameter::HorizonDays, Horizon::days)?,
            settings: self,
        };
        for parameter in [Parameter::VolA, Parameter::VolB] {
            let volatility = scenario.get(parameter);
            let from_jumps = scenario.matched_jump_variance().sqrt();
            if from_jumps > volatility {
                let error =
                    ScenarioError::JumpsExceedVariance { parameter, volatility, from_jumps };
                return Err(error);
            }
        }
        Ok(scenario)
    }

    fn typed<T>(
        &self,
        parameter: Parameter,
        check: impl FnOnce(f64) -> Result<T, OutOfRange>,
    ) -> Result<T, ScenarioError> {
        check(self.get(parameter)).map_err(|cause| ScenarioError::OutOfRange(parameter, cause))
    }
}
