//! The flags that describe a scenario.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use hedgewatch_model::{
    Accounting, Claims, HedgeLegs, JumpVariance, Parameter, PriceRange, Scenario, ScenarioBuilder,
    ScenarioError,
};

use super::{
    parameters::{JUMPS, POSITION, ParameterFlags, RULES, is_ratio},
    range::parse_range,
    refuse,
};
use crate::{
    failure::Failure,
    planning::words::setting,
    terminal::style::{Paint, WARN},
};

/// The parameters that say how prices move, which real prices leave no room for.
const MARKET: [Parameter; 7] = [
    Parameter::VolA,
    Parameter::VolB,
    Parameter::Correlation,
    Parameter::JumpRate,
    Parameter::JumpMean,
    Parameter::JumpVol,
    Parameter::JumpCommon,
];

#[derive(Debug, clap::Args)]
pub(crate) struct ScenarioFlags {
    #[command(flatten)]
    parameters: ParameterFlags,

    /// Tokens to borrow; leave a stablecoin out
    #[arg(long, value_name = "LEGS", default_value = "both", help_heading = POSITION)]
    #[arg(ignore_case = true)]
    #[arg(value_parser = one_of(&[("both", HedgeLegs::Both), ("a", HedgeLegs::A), ("b", HedgeLegs::B)]))]
    pub(super) hedge_legs: HedgeLegs,

    /// Concentrate the liquidity between these multiples of today's price of A in B, such as 0.8,1.25
    #[arg(long, value_name = "LOW,HIGH", help_heading = POSITION)]
    #[arg(value_parser = parse_range, allow_hyphen_values = true)]
    pub(super) range: Option<PriceRange>,

    /// Set claims against the debt in dollars, or repay tokens with them
    #[arg(long, value_name = "USE", default_value = "offset", help_heading = RULES)]
    #[arg(value_parser = one_of(&[("offset", Claims::Offset), ("repay", Claims::Repay)]))]
    claims: Claims,

    /// `paper` counts as the paper's tables do, which makes rebalancing look free
    #[arg(long, value_name = "KIND", default_value = "actual", help_heading = RULES)]
    #[arg(value_parser = one_of(&[("actual", Accounting::Actual), ("paper", Accounting::Paper)]))]
    accounting: Accounting,

    /// Whether the volatilities include the jumps, or the jumps come on top [default: matched]
    #[arg(long, value_name = "KIND", help_heading = JUMPS)]
    #[arg(value_parser = one_of(&[("matched", JumpVariance::Matched), ("added", JumpVariance::Added)]))]
    jump_variance: Option<JumpVariance>,

    /// Values from `--pair`, which a flag overrides.
    #[arg(skip)]
    pub(super) measured: Vec<(Parameter, f64)>,
}

fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|name| {
        let choice = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(&name));
        choice.map(|choice| choice.1).ok_or("no such choice")
    })
}

impl ScenarioFlags {
    pub(crate) fn scenario(&self) -> Result<Scenario, Failure> {
        build(&self.builder(None)?, None)
    }

    /// One scenario for each value of a parameter.
    pub(crate) fn varied(
        &self,
        parameter: Parameter,
        values: &[f64],
    ) -> Result<Vec<Scenario>, Failure> {
        if self.gives(parameter) {
            return Err(refuse(format!("--{parameter} contradicts --vary {parameter}; drop one")));
        }
        let builder = self.builder(Some(parameter))?;
        let with = |&value| build(&builder.clone().set(parameter, value), Some(parameter));
        values.iter().map(with).collect()
    }

    fn builder(&self, varied: Option<Parameter>) -> Result<ScenarioBuilder, Failure> {
        let given = &self.parameters.0;
        let is_set = |parameter| given.contains_key(&parameter) || varied == Some(parameter);
        let shapes_jumps = [Parameter::JumpMean, Parameter::JumpVol, Parameter::JumpCommon]
            .into_iter()
            .find_map(|parameter| is_set(parameter).then(|| parameter.name()))
            .or(self.jump_variance.map(|_| "jump-variance"));
        if let Some(flag) = shapes_jumps.filter(|_| !is_set(Parameter::JumpRate)) {
            return Err(refuse(format!(
                "--{flag} has no jumps to shape; add --jump-rate, such as 4"
            )));
        }
        if self.claims == Claims::Repay && given.get(&Parameter::ClaimEvery) == Some(&0.0) {
            return Err(refuse("--claims repay contradicts --claim-every 0, which never claims"));
        }
        let builder = Scenario::builder()
            .hedge_legs(self.hedge_legs)
            .claims(self.claims)
            .accounting(self.accounting)
            .jump_variance(self.jump_variance.unwrap_or_default());
        let builder = self.range.into_iter().fold(builder, ScenarioBuilder::range);
        for (parameter, rate) in given.iter().filter(|(it, rate)| is_doubtful_rate(**it, **rate)) {
            anstream::eprintln!(
                "{} --{parameter} is read as {} a year; for a percentage, write {rate}%",
                "warning:".paint(WARN),
                setting(*rate),
            );
        }
        let values = self.measured.iter().copied().chain(given.iter().map(|(&k, &v)| (k, v)));
        Ok(values.fold(builder, |builder, (parameter, value)| builder.set(parameter, value)))
    }

    /// Refuses the flags that say how prices move, for a command that runs on real ones.
    pub(crate) fn refuse_market_flags(&self) -> Result<(), Failure> {
        let given = MARKET.into_iter().find(|&parameter| self.gives(parameter));
        match given.map(Parameter::name).or(self.jump_variance.map(|_| "jump-variance")) {
            None => Ok(()),
            Some(flag) => Err(refuse(format!(
                "--{flag} does not apply here, as the prices are real and each day's estimate comes \
                 from them; see --window and --half-life, or use `hedgewatch simulate`"
            ))),
        }
    }

    /// Whether a flag of its own gives the parameter.
    pub(crate) fn gives(&self, parameter: Parameter) -> bool {
        self.parameters.0.contains_key(&parameter)
    }
}

/// Keeps out of the help what [`ScenarioFlags::refuse_market_flags`] refuses.
pub(crate) fn hide_market_flags(flag: clap::Arg) -> clap::Arg {
    let is_market = flag.get_help_heading() == Some(JUMPS)
        || MARKET.iter().any(|parameter| flag.get_id() == parameter.name());
    if is_market { flag.hide(true) } else { flag }
}

fn build(builder: &ScenarioBuilder, varied: Option<Parameter>) -> Result<Scenario, Failure> {
    builder.clone().build().map_err(|error| {
        let flag = if varied == Some(error.parameter()) { "--vary " } else { "--" };
        let advice = match error {
            ScenarioError::JumpsExceedVariance { .. } => {
                "; lower --jump-rate or --jump-vol, or pass --jump-variance added".to_owned()
            }
            ScenarioError::OutOfRange(parameter, cause)
                if is_percentage(parameter, cause.value()) =>
            {
                format!("; for a percentage, write {}%", cause.value())
            }
            _ => String::new(),
        };
        refuse(format!("{flag}{error}{advice}"))
    })
}

/// Whether a rate is possible, but is more likely a percentage without its sign.
fn is_doubtful_rate(parameter: Parameter, rate: f64) -> bool {
    use Parameter::{BorrowRateA, BorrowRateB, RewardRate, SupplyRate};
    match parameter {
        BorrowRateA | BorrowRateB | SupplyRate => rate >= 1.0,
        RewardRate => rate >= 5.0,
        _ => false,
    }
}

/// Whether a refused value looks like a percentage without its sign.
fn is_percentage(parameter: Parameter, value: f64) -> bool {
    is_ratio(parameter)
        && (2.0..1000.0).contains(&value.abs())
        && Scenario::builder().set(parameter, value / 100.0).build().is_ok()
}
