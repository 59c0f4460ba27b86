//! The `[alerts]` section.

use jiff::SignedDuration;
use toml::Spanned;

use super::{
    error::{ConfigError, Source},
    file,
    values::Interval,
};
use crate::alerts::{Band, Levels};

pub(super) fn read(file: &file::Alerts, source: Source<'_>) -> Result<Levels, ConfigError> {
    let default = Levels::default();
    let or =
        |written: Option<Interval>, default: SignedDuration| written.map_or(default, |it| it.0);
    let stale_price_after = file.stale_price_after.as_ref().map(|it| *it.get_ref());
    Ok(Levels {
        hedge_drift: band(file.hedge_drift.as_ref(), default.hedge_drift, source)?,
        ltv_drift: band(file.ltv_drift.as_ref(), default.ltv_drift, source)?,
        liquidation_near: band(file.liquidation_near.as_ref(), default.liquidation_near, source)?,
        liquidatable: band(file.liquidatable.as_ref(), default.liquidatable, source)?,
        liquidation_risk: band(file.liquidation_risk.as_ref(), default.liquidation_risk, source)?,
        price_surge: band(file.price_surge.as_ref(), default.price_surge, source)?,
        price_divergence: band(file.price_divergence.as_ref(), default.price_divergence, source)?,
        stale_chain_after: or(file.stale_chain_after, default.stale_chain_after),
        stale_price_after: or(stale_price_after, default.stale_price_after),
        stale_calibration_after: or(file.stale_calibration_after, default.stale_calibration_after),
        stale_critical_after: or(file.stale_critical_after, default.stale_critical_after),
        claim_due_after: or(file.claim_due_after, default.claim_due_after),
        repeat_critical: or(file.repeat_critical, default.repeat_critical),
        repeat_warning: or(file.repeat_warning, default.repeat_warning),
    })
}

/// A missing clear level keeps the default's proportion to the fire level.
fn band<const MOST: u8>(
    written: Option<&Spanned<file::Level<MOST>>>,
    default: Band,
    source: Source<'_>,
) -> Result<Band, ConfigError> {
    let Some(written) = written else { return Ok(default) };
    let fire = written.get_ref().fire.0;
    let clear = written.get_ref().clear.map_or(fire * default.clear / default.fire, |it| it.0);
    let band = Band { fire, clear };
    let (ordered, side) =
        if default.fires_when_high() { (clear < fire, "below") } else { (clear > fire, "above") };
    if ordered && fire > 0.0 && clear > 0.0 {
        return Ok(band);
    }
    let problem = format!("`clear` ({clear}) must be {side} `fire` ({fire}), and neither can be 0");
    Err(source.error(&written.span(), problem))
}
