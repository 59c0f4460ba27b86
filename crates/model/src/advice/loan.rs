//! One account at a lender, at given prices.

use crate::{Correlation, Exposure, Horizon, Volatility, liquidation_probability};

/// One asset of an account. Amounts are whole tokens and rates are yearly fractions.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// Dollars for one token.
    pub price_usd: f64,
    /// A dollar stablecoin, whose price stays put when the others move.
    pub stable: bool,
    /// Collateral.
    pub supplied: f64,
    /// Debt.
    pub borrowed: f64,
    /// Interest on collateral.
    pub supply_rate: f64,
    /// Interest on debt.
    pub borrow_rate: f64,
    /// The share of the collateral's value that may be borrowed against.
    pub max_ltv: f64,
    /// The share of the collateral's value that supports debt before liquidation.
    pub threshold: f64,
    /// What the debt's value is multiplied by.
    pub weight: f64,
    /// How much more the market would lend.
    pub borrow_room: f64,
    /// How much more the market would accept.
    pub supply_room: f64,
}

impl Line {
    /// A volatile asset with no balances, which the market neither lends nor accepts.
    pub fn at(price_usd: f64) -> Self {
        Self {
            price_usd,
            stable: false,
            supplied: 0.0,
            borrowed: 0.0,
            supply_rate: 0.0,
            borrow_rate: 0.0,
            max_ltv: 0.0,
            threshold: 0.0,
            weight: 1.0,
            borrow_room: 0.0,
            supply_room: 0.0,
        }
    }

    pub(super) fn net_debt(&self) -> f64 {
        self.borrowed - self.supplied
    }

    /// The account is liquidated when these sum to zero or more.
    fn net_usd(&self) -> f64 {
        (self.borrowed * self.weight - self.supplied * self.threshold) * self.price_usd
    }
}

/// How the prices of a loan's lines are expected to move, and for how long.
#[derive(Debug, Clone, PartialEq)]
pub struct Outlook {
    volatilities: Vec<Option<Volatility>>,
    /// Row by row.
    correlations: Vec<Correlation>,
    horizon: Horizon,
}

impl Outlook {
    /// Takes each line's volatility, where known, and the correlation between any two lines.
    /// A stablecoin needs neither.
    pub fn new(
        volatilities: Vec<Option<Volatility>>,
        correlation: impl Fn(usize, usize) -> Correlation,
        horizon: Horizon,
    ) -> Self {
        let lines = volatilities.len();
        let correlations = (0..lines * lines).map(|k| correlation(k / lines, k % lines)).collect();
        Self { volatilities, correlations, horizon }
    }

    /// The same outlook with every volatility multiplied. One that leaves its limits is unknown.
    pub fn scaled(mut self, factor: f64) -> Self {
        for volatility in &mut self.volatilities {
            *volatility = volatility.and_then(|it| Volatility::new(it.get() * factor).ok());
        }
        self
    }

    fn correlation(&self, a: usize, b: usize) -> Correlation {
        let lines = self.volatilities.len();
        if a < lines && b < lines { self.correlations[a * lines + b] } else { Correlation::ZERO }
    }
}

/// An account's collateral and debts.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Loan {
    /// One for each asset.
    pub lines: Vec<Line>,
    /// Without it, there is no liquidation probability.
    pub outlook: Option<Outlook>,
}

impl Loan {
    /// A loan with no outlook.
    pub fn new(lines: Vec<Line>) -> Self {
        Self { lines, outlook: None }
    }

    fn value(&self, tokens: impl Fn(&Line) -> f64) -> f64 {
        self.lines.iter().fold(0.0, |sum, line| sum + tokens(line) * line.price_usd)
    }

    /// The value of all collateral.
    pub fn collateral_usd(&self) -> f64 {
        self.value(|line| line.supplied)
    }

    /// The value of all debts.
    pub fn debt_usd(&self) -> f64 {
        self.value(|line| line.borrowed)
    }

    /// The value of all debts as the lender weighs them.
    pub fn weighted_debt_usd(&self) -> f64 {
        self.value(|line| line.borrowed * line.weight)
    }

    /// The weighted debt at which liquidation begins.
    pub fn liquidation_limit_usd(&self) -> f64 {
        self.value(|line| line.supplied * line.threshold)
    }

    /// The weighted debt at which the lender stops lending.
    pub fn borrow_limit_usd(&self) -> f64 {
        self.value(|line| line.supplied * line.max_ltv)
    }

    /// Debt over collateral: 0 without debt, and `None` for a debt with no collateral.
    pub fn ltv(&self) -> Option<f64> {
        let debt = self.debt_usd();
        if debt > 0.0 { finite(debt / self.collateral_usd()) } else { Some(0.0) }
    }

    /// The LTV at which the health factor is 1, for this mix of assets. `None` without collateral.
    pub fn liquidation_ltv(&self) -> Option<f64> {
        let weight = finite(self.weighted_debt_usd() / self.debt_usd()).unwrap_or(1.0);
        finite(self.liquidation_limit_usd() / self.collateral_usd() / weight)
    }

    /// Under 1 the account can be liquidated. `None` without debt.
    pub fn health_factor(&self) -> Option<f64> {
        finite(self.liquidation_limit_usd() / self.weighted_debt_usd())
    }

    /// The chance of liquidation within the outlook's horizon, interest included.
    /// `None` if an asset with a balance has no volatility.
    pub fn liquidation_probability(&self) -> Option<f64> {
        if self.debt_usd() <= 0.0 {
            return Some(0.0);
        }
        let outlook = self.outlook.as_ref()?;
        let exposure = |(index, line): (usize, &Line)| {
            let net = line.net_usd();
            let rate = if net > 0.0 { line.borrow_rate } else { line.supply_rate };
            let still = line.stable || net == 0.0;
            let volatility =
                if still { Volatility::ZERO } else { (*outlook.volatilities.get(index)?)? };
            Some(Exposure::new(net, rate, volatility))
        };
        let exposures: Vec<_> =
            self.lines.iter().enumerate().map(exposure).collect::<Option<_>>()?;
        let correlation = |a, b| outlook.correlation(a, b);
        Some(liquidation_probability(&exposures, correlation, outlook.horizon).ok()?.get())
    }

    /// The relative change in all volatile prices at once at which the health factor is 1.
    pub fn common_move_to_liquidation(&self) -> Option<f64> {
        self.move_to_liquidation(|index| !self.lines[index].stable)
    }

    /// The price of one line at which the health factor is 1, if the others stay put.
    pub fn liquidation_price(&self, line: usize) -> Option<f64> {
        let change = self.move_to_liquidation(|index| index == line)?;
        Some(self.lines.get(line)?.price_usd * (1.0 + change))
    }

    fn move_to_liquidation(&self, moves: impl Fn(usize) -> bool) -> Option<f64> {
        let net = |moving: bool| -> f64 {
            let lines = self.lines.iter().enumerate();
            lines.filter(|(index, _)| moves(*index) == moving).map(|(_, line)| line.net_usd()).sum()
        };
        finite(-net(false) / net(true)).filter(|factor| *factor > 0.0).map(|factor| factor - 1.0)
    }
}

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}
