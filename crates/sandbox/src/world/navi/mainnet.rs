//! The main market as every sandbox starts with it.

use serde_json::{Value, json};
use sui_sdk_types::Address;

use super::{BALANCE_DECIMALS, RAY_DECIMALS, market::Tables, markets::MAIN, reserve::supply_cap};
use crate::{
    Coin, Result, World,
    chain::{json, names, number::fixed},
    coins::{CETUS, DEEP, NS, SUI, USDC, USDT, WAL},
};

/// Mainnet's asset ids.
const ASSETS: [(u8, &str); 7] =
    [(0, SUI), (4, CETUS), (10, USDC), (13, NS), (15, DEEP), (19, USDT), (24, WAL)];

const TABLES: Tables = Tables {
    reserves: Address::from_static(
        "0xe6d4c6610b86ce7735ea754596d71d72d10c7980b5052fc3c8cdf8d09fea9b4b",
    ),
    users: Address::from_static(
        "0xabc6c3fbc89b96e3351fdbeb5730bcc5398648367260c6a4e201779e34694e04",
    ),
    emodes: Address::from_static(
        "0x6ca4ad7689f6fd3f3860c8144190085ef26d425e912afaeab2dadac6bfb8bd16",
    ),
    user_emodes: Address::from_static(
        "0x17f17d4ad08dfe5d2a48494d17a2d5531026c17c414012f99744387c5dd045e8",
    ),
    weights: Address::from_static(
        "0xca62000743ef1a11b28d0603884bf0870f7babbcecb5de3a933d9f23b641961c",
    ),
};

/// A reserve's parameters. Pairs are supply, then borrow.
pub(super) struct Parameters {
    rates: [f64; 2],
    indices: [f64; 2],
    /// Tokens, before the index.
    scaled_totals: [f64; 2],
    /// Tokens, then the highest utilisation.
    caps: [f64; 2],
    ltv: f64,
    threshold: f64,
    bonus: f64,
    treasury_factor: f64,
    /// Base rate, multiplier, jump multiplier, reserve factor, kink.
    curve: [f64; 5],
}

impl Parameters {
    /// SUI, USDC, NS and USDT are as at checkpoint 349261112 (2026-11-26), with rates, indices and
    /// totals rounded. All other coins share made-up values, with the paper's 15% to borrow.
    pub(super) fn of(coin: &str) -> Self {
        let usdc = Self {
            rates: [0.0905, 0.1246],
            indices: [1.144_370_752, 1.255_504_888],
            scaled_totals: [15_488_609.0, 12_826_976.0],
            caps: [50e6, 0.96],
            ltv: 0.8,
            threshold: 0.85,
            bonus: 0.08,
            treasury_factor: 0.55,
            curve: [0.0475, 0.0475, 4.0, 0.2, 0.9],
        };
        let ns = Self {
            rates: [0.0015, 0.1093],
            indices: [1.032_973_457, 1.339_674_864],
            scaled_totals: [6_526_622.0, 116_831.0],
            caps: [10.0, 0.0],
            ltv: 0.0,
            threshold: 0.35,
            bonus: 0.1,
            treasury_factor: 0.55,
            curve: [0.1, 0.4, 3.0, 0.4, 0.5],
        };
        match coin {
            SUI => Self {
                rates: [0.014, 0.0243],
                indices: [1.101_148_717, 1.250_512_614],
                scaled_totals: [21_705_992.0, 13_705_287.0],
                caps: [55e6, 0.96],
                ltv: 0.75,
                threshold: 0.8,
                bonus: 0.1,
                treasury_factor: 0.65,
                curve: [0.01, 0.02, 1.0, 0.2, 0.9],
            },
            USDC => usdc,
            USDT => Self {
                rates: [0.0123, 0.0598],
                indices: [1.118_638_005, 1.219_509_107],
                scaled_totals: [1_818_192.0, 430_250.0],
                caps: [10e6, 0.96],
                ..usdc
            },
            NS => ns,
            _ => Self {
                rates: [0.011_25, 0.15],
                indices: [1.04, 1.3],
                scaled_totals: [100e6, 10e6],
                caps: [1e9, 0.9],
                ltv: 0.5,
                threshold: 0.6,
                ..ns
            },
        }
    }

    /// A `ReserveData`. Its tables count other users, and their sizes never change.
    pub(super) fn render(
        &self,
        coin: &str,
        [asset, oracle]: [u8; 2],
        tables: [Address; 2],
        now_ms: u64,
    ) -> Result<Value> {
        let ray = |value| fixed(value, RAY_DECIMALS).map(|ray| ray.to_string());
        let balance = |side: usize| -> Result<Value> {
            Ok(json!({
                "user_state": json::table(tables[side], 1000),
                "total_supply": fixed(self.scaled_totals[side], BALANCE_DECIMALS)?.to_string(),
            }))
        };
        let [base, multiplier, jump, reserve_factor, kink] = self.curve;
        Ok(json!({
            "id": asset,
            "oracle_id": oracle,
            "coin_type": names::type_name(coin),
            "is_isolated": false,
            "supply_cap_ceiling": supply_cap(self.caps[0])?,
            "borrow_cap_ceiling": ray(self.caps[1])?,
            "current_supply_rate": ray(self.rates[0])?,
            "current_borrow_rate": ray(self.rates[1])?,
            "current_supply_index": ray(self.indices[0])?,
            "current_borrow_index": ray(self.indices[1])?,
            "supply_balance": balance(0)?,
            "borrow_balance": balance(1)?,
            "last_update_timestamp": now_ms.to_string(),
            "ltv": ray(self.ltv)?,
            "treasury_factor": ray(self.treasury_factor)?,
            "treasury_balance": "0",
            "borrow_rate_factors": {
                "base_rate": ray(base)?,
                "multiplier": ray(multiplier)?,
                "jump_rate_multiplier": ray(jump)?,
                "reserve_factor": ray(reserve_factor)?,
                "optimal_utilization": ray(kink)?,
            },
            "liquidation_factors": {
                "ratio": ray(0.35)?,
                "bonus": ray(self.bonus)?,
                "threshold": ray(self.threshold)?,
            },
            "reserve_field_a": "0",
            "reserve_field_b": "0",
            "reserve_field_c": "0",
        }))
    }
}

impl World {
    /// Asset ids have no gaps, so made-up coins fill the places between the built-in ones.
    pub(in crate::world) fn open_main_market(&mut self) -> Result<()> {
        self.open_oracle();
        self.open_market(names::address(MAIN)?, &TABLES)?;
        let mut next = 0;
        for (asset, coin) in ASSETS {
            for gap in next..asset {
                let filler = format!("{}::filler::FILLER", self.store.new_id());
                self.add_coin(Coin::new(&filler, &format!("FILLER{gap}"), 9, 1.0))?;
                self.add_reserve(MAIN, &filler)?;
            }
            self.add_reserve(MAIN, coin)?;
            next = asset + 1;
        }
        Ok(())
    }
}
