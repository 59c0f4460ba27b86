//! Volatility and correlation from daily prices.
