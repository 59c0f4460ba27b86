//! A flag for each of the model's parameters, with its name and default taken from the model.

use std::collections::BTreeMap;

use clap::{Arg, ArgMatches, Command};
use hedgewatch_model::{Parameter, Ratio};

pub(super) const POSITION: &str = "Scenario (yearly rates; write a ratio as 0.6 or 60%)";
pub(super) const RULES: &str = "Costs and rules in the simulation";
pub(super) const JUMPS: &str = "Price jumps in the simulation";

#[rustfmt::skip]
const FLAGS: [(Parameter, &str, &str, &str); 21] = [
    (Parameter::VolA, POSITION, "RATIO", "Volatility of token A"),
    (Parameter::VolB, POSITION, "RATIO", "Volatility of token B"),
    (Parameter::Correlation, POSITION, "RATIO", "Correlation of their returns"),
    (Parameter::BorrowRateA, POSITION, "RATIO", "Interest on borrowed A"),
    (Parameter::BorrowRateB, POSITION, "RATIO", "Interest on borrowed B"),
    (Parameter::RewardRate, POSITION, "RATIO", "The pool's rewards and fees, while in range"),
    (Parameter::SupplyRate, POSITION, "RATIO", "Interest on collateral; the risk-free rate"),
    (Parameter::CollateralRatio, POSITION, "RATIO", "Collateral over the value in the pool"),
    (Parameter::LiquidationLtv, POSITION, "RATIO", "LTV at which the loan is liquidated"),
    (Parameter::HorizonDays, POSITION, "DAYS", "How long the position is held, up to 1830"),
    (Parameter::Tolerance, POSITION, "RATIO", "Highest acceptable chance of liquidation"),
    (Parameter::Penalty, RULES, "RATIO", "Share of the collateral lost in a liquidation"),
    (Parameter::EntryCost, RULES, "RATIO", "Cost of opening, as a share of equity"),
    (Parameter::BorrowFee, RULES, "RATIO", "Fee on the amount first borrowed"),
    (Parameter::ClaimEvery, RULES, "DAYS", "Days between reward claims; 0 for never"),
    (Parameter::RebalanceDrift, RULES, "RATIO", "Rebalance past this drift; 0 for never"),
    (Parameter::RebalanceEvery, RULES, "DAYS", "Days between rebalances; 0 for never"),
    (Parameter::JumpRate, JUMPS, "N", "Jumps a year in each price"),
    (Parameter::JumpMean, JUMPS, "RATIO", "Mean jump in the log price"),
    (Parameter::JumpVol, JUMPS, "RATIO", "Standard deviation of a jump"),
    (Parameter::JumpCommon, JUMPS, "RATIO", "Share of jumps that strike both tokens"),
];

/// Whether the parameter is a ratio, as against a count.
pub(crate) fn is_ratio(parameter: Parameter) -> bool {
    FLAGS.iter().any(|&(flag, _, value_name, _)| flag == parameter && value_name == "RATIO")
}

/// The parameters that were given.
#[derive(Debug, Default)]
pub(super) struct ParameterFlags(pub(super) BTreeMap<Parameter, f64>);

impl clap::Args for ParameterFlags {
    fn augment_args(command: Command) -> Command {
        command.args(FLAGS.map(|(parameter, heading, value_name, help)| {
            Arg::new(parameter.name())
                .long(parameter.name())
                .value_name(value_name)
                .value_parser(str::parse::<Ratio>)
                .allow_hyphen_values(true)
                .help_heading(heading)
                .help(format!("{help} [default: {}]", parameter.default_value()))
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for ParameterFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self::default();
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for (parameter, ..) in FLAGS {
            if let Some(value) = matches.get_one::<Ratio>(parameter.name()) {
                self.0.insert(parameter, value.get());
            }
        }
        Ok(())
    }
}
