//! A simulated Sui node, price API and webhook receiver on loopback.
//!
//! A [`Sandbox`] holds one [`World`] of coins, pools, farms and loans, and serves it in the real
//! services' wire formats. Its objects are written from published layouts and recorded mainnet
//! objects. It shares no code with the readers that it tests, so one mistake cannot hide on both
//! sides. It has never been compared with a live service.
//!
//! ```
//! use std::time::Duration;
//! use hedgewatch_sandbox::{NodeFault, Preset, Sandbox, coins::{CETUS, SUI}};
//!
//! let sandbox = Sandbox::start()?;
//! let position = sandbox.world().open(&Preset::new(SUI, CETUS))?;
//! println!("watch {} at {}", position.wallet, sandbox.node().url());
//!
//! // Readers see all that is done under one guard, or none of it.
//! let mut world = sandbox.world();
//! world.set_price(SUI, 1.0)?;
//! world.repay(&position.account, SUI, 800.0)?;
//! drop(world);
//!
//! sandbox.clock().advance(Duration::from_hours(24));
//! sandbox.node().inject(NodeFault::TooManyRequests)?;
//! # Ok::<(), hedgewatch_sandbox::Error>(())
//! ```
//!
//! A [`Preset`] is on Aftermath. Cetus and FlowX have methods of their own, and a token of another
//! chain needs only its CoinGecko id:
//!
//! ```
//! use hedgewatch_sandbox::{CetusPool, Sandbox, coins::{SUI, USDC}, wallet};
//!
//! let sandbox = Sandbox::start()?;
//! let mut world = sandbox.world();
//! let pool = world.add_cetus_pool(&CetusPool::new(SUI, USDC))?;
//! let range = world.open_cetus_range(&wallet(1), &pool, [0.5, 0.9], 10_000.0)?;
//!
//! let pair = world.add_flowx_pair(SUI, USDC, 1e6)?;
//! let (lp_coin, lp) = (world.flowx_lp_coin(&pair)?, world.mint_flowx_lp(&pair, 10_000.0)?);
//! world.give_coin(&wallet(1), &lp_coin, lp)?;
//!
//! world.set_price(SUI, 1.0)?;
//! assert!(!world.cetus_holding(&range)?.is_in_range);
//!
//! world.set_market_price("ethereum", 3000.0)?;
//! world.make_up_history(0, &[("ethereum", 0.7)], &[])?;
//! # Ok::<(), hedgewatch_sandbox::Error>(())
//! ```
//!
//! Addresses and Move types are strings, short or long. Amounts are whole tokens, prices are US
//! dollars, and rates are yearly fractions. Each server runs on a thread of its own, so the caller
//! needs no async runtime and may block.

mod chain;
mod clock;
mod error;
mod sandbox;
mod servers;
mod shared;
mod world;

pub use chain::{Key, Owner, field_id, wallet};
pub use clock::Clock;
pub use error::{Error, Result};
pub use sandbox::Sandbox;
pub use servers::{
    node::{Method, Node, NodeFault},
    price_api::{Plan, PriceApi, PriceFault},
    receiver::{Receiver, Reply},
    request::Request,
};
pub use world::{
    World,
    aftermath::{Farm, Lock, Pool},
    cetus::{CetusHolding, CetusPool},
    coin::{Coin, coins},
    navi::{Account, Setting, markets},
    preset::{Position, Preset},
    prices::Freshness,
};
