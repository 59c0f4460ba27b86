//! The chance that an account is liquidated within a horizon.
//!
//! The debt side and the collateral side are each matched to one lognormal price. The log of their
//! ratio is then a Brownian motion with drift, whose first passage has a closed form.

use std::f64::consts::{SQRT_2, TAU};

use statrs::function::erf::erfc;

use crate::{Correlation, Horizon, Probability, Volatility};

/// One asset's part in an account. The account is liquidated when the net values add up to zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exposure {
    net_usd: f64,
    rate: f64,
    volatility: Volatility,
}

impl Exposure {
    /// `net_usd` is the weighted debt value less threshold × collateral value. `rate` is the
    /// asset's borrow rate when that is positive, and its supply rate when it is negative.
    pub fn new(net_usd: f64, rate: f64, volatility: Volatility) -> Self {
        Self { net_usd, rate, volatility }
    }
}

/// An exposure whose value or rate is not a usable number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the value or the rate of asset {index} is not a finite number of a sensible size")]
#[non_exhaustive]
pub struct ExposureError {
    /// Its place in the list, from 0.
    pub index: usize,
}

/// The chance that the account reaches its liquidation line at any moment within the horizon.
///
/// `correlation` is asked about pairs of different, volatile assets, by their places in
/// `exposures`.
pub fn liquidation_probability(
    exposures: &[Exposure],
    correlation: impl Fn(usize, usize) -> Correlation,
    horizon: Horizon,
) -> Result<Probability, ExposureError> {
    // Far above any real figure, and low enough that no sum overflows.
    const LARGEST: f64 = 1e150;
    let usable = |asset: &Exposure| asset.net_usd.abs() < LARGEST && asset.rate.abs() < LARGEST;
    match exposures.iter().position(|asset| !usable(asset)) {
        Some(index) => Err(ExposureError { index }),
        None => Ok(first_passage(exposures, correlation, horizon)),
    }
}

/// [`liquidation_probability`] of exposures that are known to be finite.
pub(crate) fn first_passage(
    exposures: &[Exposure],
    correlation: impl Fn(usize, usize) -> Correlation,
    horizon: Horizon,
) -> Probability {
    let (debt, collateral) = (Side::new(exposures, 1.0), Side::new(exposures, -1.0));
    if debt.total == 0.0 {
        return Probability::ZERO;
    }
    if debt.total >= collateral.total {
        return Probability::ONE;
    }
    let years = horizon.in_years();
    let covariance = |i: usize, j: usize| {
        let product = exposures[i].volatility.get() * exposures[j].volatility.get() * years;
        if i == j || product == 0.0 { product } else { product * correlation(i, j).get() }
    };
    let debt_variance = debt.log_moment(&debt, covariance);
    let collateral_variance = collateral.log_moment(&collateral, covariance);
    let variance =
        debt_variance + collateral_variance - 2.0 * debt.log_moment(&collateral, covariance);
    let drift = (debt.rate - collateral.rate) * years - (debt_variance - collateral_variance) / 2.0;
    let barrier = collateral.total.ln() - debt.total.ln();
    Probability::clamped(crossing_probability(barrier, drift, variance))
}

/// The assets on one side of the account.
struct Side {
    total: f64,
    /// Each asset's place in the account, and its share of `total`.
    shares: Vec<(usize, f64)>,
    rate: f64,
}

impl Side {
    fn new(exposures: &[Exposure], sign: f64) -> Self {
        let values = exposures.iter().map(|asset| sign * asset.net_usd).enumerate();
        let total = values.clone().map(|(_, value)| value.max(0.0)).sum();
        let shares: Vec<_> = values
            .filter(|&(_, value)| value > 0.0)
            .map(|(index, value)| (index, value / total))
            .collect();
        let rate = shares.iter().map(|&(index, share)| share * exposures[index].rate).sum();
        Self { total, shares, rate }
    }

    /// ln Σ xᵢ yⱼ exp(covariance(i, j)), without overflow.
    fn log_moment(&self, other: &Self, covariance: impl Fn(usize, usize) -> f64) -> f64 {
        let pairs = self.shares.iter().flat_map(|x| other.shares.iter().map(move |y| (x, y)));
        let terms: Vec<f64> =
            pairs.map(|(&(i, x), &(j, y))| x.ln() + y.ln() + covariance(i, j)).collect();
        let largest = terms.iter().copied().fold(f64::MIN, f64::max);
        largest + terms.iter().map(|term| (term - largest).exp()).sum::<f64>().ln()
    }
}

/// The chance that a Brownian motion from 0, which ends with mean `drift` and this variance, has
/// touched `barrier`.
fn crossing_probability(barrier: f64, drift: f64, variance: f64) -> f64 {
    if variance <= 0.0 {
        return f64::from(drift >= barrier);
    }
    let direct = (barrier - drift) / variance.sqrt();
    let mirrored = (barrier + drift) / variance.sqrt();
    let reflected = if mirrored < 30.0 {
        (2.0 * drift * barrier / variance).exp() * upper_tail(mirrored)
    } else {
        // The factors above would overflow and vanish. Their product is the density at `direct`
        // times Mills's ratio at `mirrored`, whose series is good to 2e-10 here.
        let x = mirrored.powi(-2);
        let mills = (1.0 - x * (1.0 - x * (3.0 - 15.0 * x))) / mirrored;
        (-direct * direct / 2.0).exp() / TAU.sqrt() * mills
    };
    upper_tail(direct) + reflected
}

/// Φ(−z).
fn upper_tail(z: f64) -> f64 {
    erfc(z / SQRT_2) / 2.0
}
