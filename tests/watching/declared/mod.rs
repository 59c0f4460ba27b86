//! Positions that the configuration declares.

mod alone;
mod bad_input;
mod with_a_wallet;

use crate::harness::Rig;

/// At $2,000 and $0.10 this is $10,000 in the pool, hedged by 0.6 against $20,000. It pays no
/// interest, so that no figure depends on the day of the test.
pub(crate) const ETH_ARB: &str = "
[[position]]
target_hedge = 0.6
target_ltv = 0.3
reward_rate = 0.3
[position.holding]
date = 2026-03-19
venue = 'Uniswap'
a = { coin = 'ethereum', amount = 2.5 }
b = { coin = 'arbitrum', amount = 50_000 }
[position.loan]
date = 2026-03-19
lender = 'Aave'
liquidation_ltv = 0.8
collateral = [{ coin = 'usd-coin', amount = 20_000 }]
debts = [
  { coin = 'ethereum', amount = 1.5, rate = 0 },
  { coin = 'arbitrum', amount = 30_000, rate = 0 },
]
";

pub(crate) const MARK: &str = "holding and loan declared on 2026-03-19";

/// A rig whose price services know ETH and ARB.
pub(crate) fn rig() -> Rig {
    let rig = Rig::new();
    rig.list_pair([("ethereum", 2000.0), ("arbitrum", 0.1)]);
    rig
}

fn set_eth(rig: &Rig, usd: f64) {
    rig.sandbox.world().set_market_price("ethereum", usd).unwrap();
}
