//! Whole accounts: on the recorded main market, and on a small one with round numbers.

use serde::Deserialize;
use serde_json::{Value, json};

use crate::{
    lending::navi::{SOURCE, layouts::*, market::MARKETS},
    reading::{Asset, Ledger, Limit, Room},
    sui::{
        Id, Key,
        fixture::{Fixture, WALLET, assert_close, recording},
    },
};

const STORAGE: Id = MARKETS[0].1;
const STORAGE_TYPE: &str =
    "0xd899cf7d2b5db716bd2cf55599fb0d5ee38a3061e7b6bb6eebf73fa5bc4c81ca::storage::Storage";
const ORACLE_TYPE: &str =
    "0xca441b44943c16be0e6e23c5a955bb971537ea3289ae8016fbf33fffe1fd210f::oracle::PriceOracle";
const V24: &str = "0x1e4a13a0494d5facdbe8473e74127b838c2d446ecec0ce262e2eddafa77259cb::storage::";

/// A market in the form of the recorded snapshot, and the chain that serves it.
struct Market {
    state: Value,
    chain: Fixture,
}

impl Market {
    fn new(state: &Value, now_ms: i64) -> Self {
        let mut market = Self { state: state.clone(), chain: Fixture::default() };
        market.chain.now_ms = now_ms;
        market.chain.put(STORAGE, STORAGE_TYPE, state["storage"].clone());
        market.chain.put(market.id("/price_oracle"), ORACLE_TYPE, state["price_oracle"].clone());
        for (kind, name) in [
            (EMODE_KEY, "EMODE_KEY"),
            (MARKET_KEY, "MARKET_KEY"),
            (BORROW_WEIGHT_KEY, "BORROW_WEIGHT_KEY"),
        ] {
            let value = state["storage_dynamic_fields"][format!("{V24}{name}")].clone();
            market.chain.put_field(Key::Marker(kind).under(STORAGE), value);
        }
        for (part, table) in
            [("reserves", "/storage/reserves"), ("prices", "/price_oracle/price_oracles")]
        {
            for (key, value) in state[part].as_object().unwrap() {
                market.put(table, Key::U8(key.parse().unwrap()), value.clone());
            }
        }
        for (key, value) in state["emodes"].as_object().unwrap() {
            market.put(
                &extension("EMODE_KEY/emodes_pair"),
                Key::U64(key.parse().unwrap()),
                value.clone(),
            );
        }
        market
    }

    fn id(&self, pointer: &str) -> Id {
        Id::deserialize(&self.state.pointer(pointer).unwrap()["id"]).unwrap()
    }

    fn put(&mut self, table: &str, key: Key<'_>, value: impl Into<Value>) {
        self.chain.put_field(key.under(self.id(table)), value);
    }

    fn entry(&mut self, table: &str, key: u8) -> &mut Value {
        &mut self.chain.json(Key::U8(key).under(self.id(table)))["value"]
    }

    /// Gives the wallet these scaled balances, by asset id.
    fn account(&mut self, supplied: &[(u8, u64)], borrowed: &[(u8, u64)]) {
        use base64::prelude::*;
        let ids = |side: &[(u8, u64)]| {
            BASE64_STANDARD.encode(side.iter().map(|entry| entry.0).collect::<Vec<_>>())
        };
        let info = json!({"collaterals": ids(supplied), "loans": ids(borrowed)});
        self.put("/storage/user_info", Key::Address(WALLET), info);
        for (side, balances) in [("supply", supplied), ("borrow", borrowed)] {
            for (asset, scaled) in balances {
                let table = format!("/reserves/{asset}/{side}_balance/user_state");
                self.put(&table, Key::Address(WALLET), scaled.to_string());
            }
        }
    }

    fn ledger(&self) -> Ledger {
        let [account] = self.chain.read(&SOURCE).accounts.try_into().unwrap();
        account.ledger.unwrap()
    }
}

fn extension(path: &str) -> String {
    format!("/storage_dynamic_fields/{V24}{path}")
}

fn asset<'a>(ledger: &'a Ledger, name: &str) -> &'a Asset {
    ledger.assets.iter().find(|asset| asset.coin.coin_type.as_str().ends_with(name)).unwrap()
}

fn mainnet() -> Option<Market> {
    Some(Market::new(&recording("navi/mainnet-main-market-349261112.json")?, 1_795_659_308_135))
}

#[test]
fn the_snapshot_gives_the_health_factors_of_the_vectors() {
    let Some(mut market) = mainnet() else { return };
    market.account(
        &[(10, 100_000_000_000_000)],
        &[(0, 60_000_000_000_000), (13, 1_500_000_000_000_000)],
    );
    let ledger = market.ledger();
    assert_close(ledger.health_factor.unwrap(), 1.506_904_027_089_998);
    assert_eq!((ledger.paused, &ledger.terms_gap), (true, &None));
    let (usdc, ns) = (asset(&ledger, "USDC"), asset(&ledger, "NS"));
    assert_eq!((usdc.max_ltv, usdc.liquidation_threshold), (0.8, 0.85));
    assert_eq!(ns.borrow_room, Room::new(0.0, Limit::BorrowCap(0.0)));
    assert_eq!(ns.supply_room, Room::new(0.0, Limit::SupplyCap));
    let price = ns.oracle_price.unwrap();
    assert_eq!((price.usd(), price.at().as_millisecond()), (0.006_935, 1_795_650_398_282));

    market.put(&extension("BORROW_WEIGHT_KEY"), Key::U8(13), "15000");
    assert_close(market.ledger().health_factor.unwrap(), 1.360_065_585_347_902_5);
}

#[test]
fn every_reserve_of_the_snapshot_decodes() {
    let Some(mut market) = mainnet() else { return };
    market.account(&[0, 1, 2, 10, 13, 19].map(|asset| (asset, 1_000_000_000)), &[]);
    let ledger = market.ledger();
    assert_eq!(
        ledger
            .assets
            .iter()
            .filter(|asset| asset.supplied > 1.0 && asset.oracle_price.is_some())
            .count(),
        6
    );
    assert_eq!(ledger.health_factor, None);
    assert_eq!(market.chain.read(&SOURCE).blind_spots[0].what, "2 of NAVI's 13 markets");
}

#[test]
fn the_snapshots_emode_replaces_the_terms() {
    let Some(mut market) = mainnet() else { return };
    market.account(&[(10, 1_000_000_000)], &[(19, 500_000_000)]);
    market.put(&extension("EMODE_KEY/user_emode_id"), Key::Address(WALLET), "7");
    let ledger = market.ledger();
    let (usdc, usdt) = (asset(&ledger, "USDC"), asset(&ledger, "USDT"));
    assert_eq!((usdc.max_ltv, usdc.liquidation_threshold), (0.9, 0.92));
    assert_eq!((usdc.borrow_room.limit, usdt.supply_room.limit), (Limit::EMode, Limit::EMode));
    assert_eq!(usdt.borrow_room.limit, Limit::BorrowCap(0.96));
}

/// Per cent, as a ray.
fn percent(percent: u32) -> String {
    format!("{percent}{}", "0".repeat(25))
}

/// Asset 0 is USDC at $1, and asset 1 is SUI at $2. Each has deposits of 1,100 and debts of 600,
/// at indices of 1.1 and 1.2. The wallet has supplied 110 USDC and borrowed 12 SUI.
fn round_market() -> Market {
    let table = |id: u8| json!({"id": format!("0x7ab{id:02x}")});
    let reserve = |id: u8, coin: &str| {
        json!({
            "oracle_id": 5 - id, "coin_type": coin, "last_update_timestamp": "1000000",
            "supply_cap_ceiling": format!("2000{}", "0".repeat(36)), "borrow_cap_ceiling": percent(90),
            "current_supply_rate": percent(5), "current_borrow_rate": percent(10),
            "current_supply_index": percent(110), "current_borrow_index": percent(120),
            "supply_balance": {"user_state": table(10 + id), "total_supply": "1000000000000"},
            "borrow_balance": {"user_state": table(20 + id), "total_supply": "500000000000"},
            "ltv": percent(75), "liquidation_factors": {"threshold": percent(80)},
        })
    };
    let side = |id: u8| json!({"assetId": id, "isCollateral": id == 0, "isDebt": id == 1, "ltv": percent(90), "lt": percent(96)});
    let usdc = "dba34672e30cb065b1f93e3ab55318768fd6fef66c15942c9f7cb846e2f900e7::usdc::USDC";
    let state = json!({
        "storage": {"paused": false, "reserves": table(1), "reserves_count": 2, "user_info": table(2)},
        "storage_dynamic_fields": {
            format!("{V24}EMODE_KEY"): {"emodes_pair": table(3), "user_emode_id": table(4)},
            format!("{V24}BORROW_WEIGHT_KEY"): table(5),
            format!("{V24}MARKET_KEY"): {"last_market_id": "10"},
        },
        "price_oracle": {
            "id": "0x1568865ed9a0b5ec414220e8f79b3d04c77acc82358f6e5ae4635687392ffbef",
            "price_oracles": table(6),
        },
        "reserves": {"0": reserve(0, usdc), "1": reserve(1, "2::sui::SUI")},
        "prices": {
            "5": {"value": "1000000", "decimal": 6, "timestamp": "1"},
            "4": {"value": "200000000", "decimal": 8, "timestamp": "1"},
        },
        "emodes": {"3": {"assetA": side(0), "assetB": side(1), "isActive": false}},
    });
    let mut market = Market::new(&state, 1_000_000);
    market.account(&[(0, 100_000_000_000)], &[(1, 10_000_000_000)]);
    market
}

#[test]
fn balances_are_multiplied_by_their_indices() {
    let ledger = round_market().ledger();
    assert_eq!((asset(&ledger, "USDC").supplied, asset(&ledger, "SUI").borrowed), (110.0, 12.0));
    assert_close(ledger.health_factor.unwrap(), 110.0 * 0.8 / 24.0);
}

#[test]
fn interest_accrues_to_the_nodes_time_and_never_backwards() {
    let mut market = round_market();
    market.chain.now_ms += 31_536_000_000;
    let ledger = market.ledger();
    assert_close(asset(&ledger, "USDC").supplied, 115.5);
    // 12 × (1 + 0.1 + 0.1²/2 + 0.1³/6), with the cube cut to 32 units of a ray for each second.
    assert!((asset(&ledger, "SUI").borrowed - 13.262).abs() < 1e-4);
    market.chain.now_ms = 999_000;
    assert_close(asset(&market.ledger(), "SUI").borrowed, 12.0);
}

#[test]
fn room_ends_at_the_first_limit() {
    let mut market = round_market();
    let sui = asset(&market.ledger(), "SUI").clone();
    assert_eq!(sui.borrow_room, Room::new(390.0, Limit::BorrowCap(0.9)));
    assert_eq!(sui.supply_room, Room::new(900.0, Limit::SupplyCap));
    market.entry("/storage/reserves", 1)["borrow_cap_ceiling"] = percent(100).into();
    assert_eq!(
        asset(&market.ledger(), "SUI").borrow_room,
        Room::new(499.999_999_999, Limit::Liquidity)
    );
}

#[test]
fn an_emode_holds_even_when_inactive() {
    let mut market = round_market();
    market.put(&extension("EMODE_KEY/user_emode_id"), Key::Address(WALLET), "3");
    assert_close(market.ledger().health_factor.unwrap(), 110.0 * 0.96 / 24.0);
}

#[test]
fn dust_that_the_account_does_not_list_is_not_counted() {
    let mut market = round_market();
    market.account(&[], &[]);
    let ledger = market.ledger();
    let [usdc] = ledger.assets.try_into().unwrap();
    assert_eq!((usdc.supplied, usdc.max_ltv, ledger.health_factor), (0.0, 0.75, None));
}

#[test]
fn a_price_of_zero_takes_away_only_the_health_factor() {
    let mut market = round_market();
    market.entry("/price_oracle/price_oracles", 4)["value"] = "0".into();
    let ledger = market.ledger();
    let sui = asset(&ledger, "SUI");
    assert_eq!((sui.borrowed, sui.oracle_price, ledger.health_factor), (12.0, None, None));
    assert!(ledger.terms_gap.is_some() && asset(&ledger, "USDC").oracle_price.is_some());
}

#[test]
fn an_overflow_or_a_zero_index_makes_the_account_unknown() {
    for index in [format!("1{}", "0".repeat(70)), "0".to_owned()] {
        let mut market = round_market();
        market.entry("/storage/reserves", 1)["current_borrow_index"] = index.into();
        let why = market.chain.read(&SOURCE).accounts.remove(0).ledger.unwrap_err();
        assert!(why.0.contains("::sui::SUI"), "{why}");
    }
}

#[test]
fn no_json_panics_a_decoder() {
    let mut market = round_market();
    market.chain.now_ms += 86_400_000;
    market.put(&extension("BORROW_WEIGHT_KEY"), Key::U8(1), "12000");
    market.put(&extension("EMODE_KEY/user_emode_id"), Key::Address(WALLET), "3");
    market.chain.survives_mutation(&SOURCE);
}
