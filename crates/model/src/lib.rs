//! The optimal hedge of a liquidity position, and the odds of its liquidation.
