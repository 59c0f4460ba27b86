//! `--hedge LIST`.

use hedgewatch_model::{HedgeRatio, MAX_HEDGES, Parameter, Ratio, Scenario};

use super::refuse;
use crate::{failure::Failure, planning::words};

/// The rows of the paper's main table.
const PAPERS_HEDGES: [f64; 9] = [0.0, 0.2, 0.4, 0.5, 0.6, 0.65, 0.7, 0.8, 1.0];

#[derive(Debug, clap::Args)]
pub(crate) struct HedgeFlags {
    /// Hedge ratios to list, such as 0.5,60%,0.7 [default: the paper's nine, from 0 to 1]
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_hyphen_values = true)]
    #[arg(value_parser = parse_hedge)]
    hedge: Vec<HedgeRatio>,
}

fn parse_hedge(text: &str) -> Result<HedgeRatio, String> {
    let ratio = text.parse::<Ratio>().map_err(|error| error.to_string())?;
    HedgeRatio::new(ratio.get()).map_err(|error| format!("it {error}; write it like 0.6 or 60%"))
}

impl HedgeFlags {
    /// The hedges asked for, or else those of the paper that this scenario can open.
    pub(crate) fn resolve(&self, scenario: &Scenario) -> Result<Vec<HedgeRatio>, Failure> {
        if self.hedge.is_empty() {
            let papers = PAPERS_HEDGES.into_iter().flat_map(HedgeRatio::new);
            return Ok(papers.filter(|&hedge| scenario.can_open(hedge)).collect());
        }
        if self.hedge.len() > MAX_HEDGES {
            let count = self.hedge.len();
            return Err(refuse(format!("--hedge takes at most {MAX_HEDGES} values, not {count}")));
        }
        match self.hedge.iter().find(|&&hedge| !scenario.can_open(hedge)) {
            None => Ok(self.hedge.clone()),
            Some(&hedge) => Err(refuse(format!(
                "--hedge {} starts at an LTV of {}, and --liquidation-ltv is {}; hedge less or \
                 raise --collateral-ratio",
                words::hedge(hedge),
                words::setting(scenario.ltv(hedge)),
                words::setting(scenario.get(Parameter::LiquidationLtv)),
            ))),
        }
    }

    /// A line that says why the default list is short, if it is.
    pub(crate) fn note(&self, scenario: &Scenario) -> Option<String> {
        (self.hedge.is_empty() && !scenario.can_open(HedgeRatio::ONE)).then(|| {
            let limit = scenario.get(Parameter::LiquidationLtv) / scenario.ltv(HedgeRatio::ONE);
            format!("A hedge of {} or more would be liquidated at once.", words::setting(limit))
        })
    }
}
