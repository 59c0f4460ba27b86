//! `--range LOW,HIGH`.

use hedgewatch_model::{PriceRange, PriceRangeError, Ratio};

use super::ScenarioFlags;

const EXAMPLE: &str = "write LOW,HIGH as multiples of today's price, like 0.8,1.25 or 80%,125%";

pub(super) fn parse_range(text: &str) -> Result<PriceRange, String> {
    let ends: Vec<_> = text.split(',').collect();
    let [low, high] = ends[..] else { return Err(EXAMPLE.to_owned()) };
    PriceRange::new(parse_end(low)?, parse_end(high)?).map_err(|error| match error {
        PriceRangeError::Reversed { .. } => error.to_string(),
        _ => format!("{error}; {EXAMPLE}"),
    })
}

fn parse_end(text: &str) -> Result<f64, String> {
    if ["inf", "infinity"].iter().any(|word| text.trim().eq_ignore_ascii_case(word)) {
        return Ok(f64::INFINITY);
    }
    text.parse().map(Ratio::get).map_err(|_| format!("an end is not a number; {EXAMPLE}"))
}

impl ScenarioFlags {
    /// A warning if the position starts outside its range, which is what absolute prices look like.
    /// `origin` names the price that the range is relative to.
    pub(crate) fn range_warning(&self, origin: &str) -> Option<String> {
        let range = self.range.filter(|range| !range.contains(1.0))?;
        let token = if range.low() > 1.0 { "A" } else { "B" };
        Some(format!(
            "--range is relative to {origin}, so the position starts outside its range of {range}: it \
             holds only token {token} and earns no rewards there; if those are prices of A in B, \
             divide them by {origin}"
        ))
    }
}
