//! Weighted deviations and correlations, with confidence intervals.
//!
//! The textbook intervals assume normal returns, and are too narrow for coins. Each standard error
//! here is the larger of the normal one and the delta method's, which uses the sample's own fourth
//! moments. Both take the returns to be independent.

const DAYS_PER_YEAR: f64 = 365.0;

/// The normal quantile that leaves 2.5% in each tail.
const Z_95: f64 = 1.959_963_984_540_054;

/// A daily deviation below this is rounding error.
const FLAT_DEVIATION: f64 = 1e-12;

/// A 95% confidence interval.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// Its lower end.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
}

/// An estimate and how far off it may be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Measured {
    pub(crate) value: f64,
    pub(crate) interval: Interval,
}

impl Measured {
    fn exactly(value: f64) -> Self {
        Self { value, interval: Interval { low: value, high: value } }
    }
}

/// One asset's returns, shifted and scaled to mean 0 and variance 1.
#[derive(Debug)]
pub(crate) struct Standardised<'a> {
    weights: &'a [f64],
    deviation: f64,
    /// Absent for returns that do not vary.
    scores: Option<Vec<f64>>,
}

impl<'a> Standardised<'a> {
    /// `weights` sum to 1, and there is one for each return.
    pub(crate) fn new(returns: &[f64], weights: &'a [f64]) -> Self {
        let centre = mean(weights, returns.iter().copied());
        let deviation = mean(weights, returns.iter().map(|x| (x - centre).powi(2))).sqrt();
        let scores = (deviation > FLAT_DEVIATION)
            .then(|| returns.iter().map(|x| (x - centre) / deviation).collect());
        Self { weights, deviation, scores }
    }

    /// Yearly volatility. The interval is symmetric in its logarithm.
    pub(crate) fn volatility(&self) -> Measured {
        let Some(scores) = &self.scores else { return Measured::exactly(0.0) };
        let n = self.effective_count();
        let value = self.deviation * (DAYS_PER_YEAR * n / (n - 1.0)).sqrt();

        let kurtosis = mean(self.weights, scores.iter().map(|z| z.powi(4))).max(3.0);
        let error_of_log = ((kurtosis - (n - 3.0) / (n - 1.0)) / n).sqrt() / 2.0;
        let factor = (Z_95 * error_of_log).exp();
        Measured { value, interval: Interval { low: value / factor, high: value * factor } }
    }

    /// Pearson's correlation. The interval is symmetric in Fisher's transform of it.
    pub(crate) fn correlation(&self, other: &Self) -> Option<Measured> {
        let pairs = self.scores.as_ref()?.iter().zip(other.scores.as_ref()?);
        let value = mean(self.weights, pairs.clone().map(|(x, y)| x * y));
        let unexplained = 1.0 - value * value;
        if unexplained < 1e-13 {
            return Some(Measured::exactly(value.signum()));
        }

        let influences = pairs.map(|(x, y)| (x * y - value * (x * x + y * y) / 2.0) / unexplained);
        let inflation = mean(self.weights, influences.map(|influence| influence.powi(2))).max(1.0);
        let reach = Z_95 * (inflation / (self.effective_count() - 3.0)).sqrt();
        let [low, high] = [-reach, reach].map(|offset| (value.atanh() + offset).tanh());
        Some(Measured { value, interval: Interval { low, high } })
    }

    /// How many equally weighted returns would tell as much (Kish's effective sample size).
    fn effective_count(&self) -> f64 {
        1.0 / self.weights.iter().map(|weight| weight * weight).sum::<f64>()
    }
}

fn mean(weights: &[f64], values: impl Iterator<Item = f64>) -> f64 {
    weights.iter().zip(values).map(|(weight, value)| weight * value).sum()
}
