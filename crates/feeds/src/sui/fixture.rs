//! Objects written out by a test, for running a venue or lender without a node.

use std::{
    collections::{BTreeMap, HashMap},
    fs,
    sync::Arc,
};

use jiff::Timestamp;
use proptest::{
    prelude::*,
    sample::{Index, select},
    test_runner::{Config, RngSeed, TestRunner},
};
use serde_json::{Value, json};

use super::{Id, Inventory, Memory, Object, Owned, Source, Trace, View, state::CoinInfo};
use crate::{outside, reading::Wallet};

pub(crate) const WALLET: Id = Id::from_static("0xa11ce");

/// A file of the recorded data.
pub(crate) fn recording(path: &str) -> Option<Value> {
    Some(serde_json::from_slice(&fs::read(outside::data(path)?).unwrap()).unwrap())
}

/// Any object that it does not hold is absent.
#[derive(Debug, Clone, Default)]
pub(crate) struct Fixture {
    objects: BTreeMap<Id, (String, Value)>,
    owned: Vec<Id>,
    pub(crate) balances: Vec<(String, u64)>,
    /// Of coins that are not built in.
    pub(crate) decimals: Vec<(&'static str, u8)>,
    pub(crate) now_ms: i64,
}

impl Fixture {
    pub(crate) fn put(&mut self, id: Id, object_type: &str, json: Value) {
        self.objects.insert(id, (object_type.to_owned(), json));
    }

    pub(crate) fn put_owned(&mut self, id: Id, object_type: &str, json: Value) {
        self.put(id, object_type, json);
        self.owned.push(id);
    }

    pub(crate) fn put_field(&mut self, id: Id, value: impl Into<Value>) {
        self.put(id, "0x2::dynamic_field::Field<u8, u8>", json!({"value": value.into()}));
    }

    pub(crate) fn json(&mut self, id: Id) -> &mut Value {
        &mut self.objects.get_mut(&id).unwrap().1
    }

    pub(crate) fn read(&self, source: &Source) -> Wallet {
        let tag = |id: &Id| self.objects[id].0.parse().unwrap();
        let object = |id| {
            self.objects.get(&id).map(|(_, json)| Arc::new(Object::new(tag(&id), json.clone())))
        };
        let balances = self.balances.iter().map(|(coin, amount)| (coin.parse().unwrap(), *amount));
        let owned = self.owned.iter().map(|id| Owned { id: *id, tag: tag(id) });
        let inventory = Inventory::new(balances.collect(), owned.collect(), source.owned);
        let mut memory = Memory::default();
        for &(coin, decimals) in &self.decimals {
            let info = CoinInfo::new(None, Some(decimals));
            memory.coins.insert(coin.parse().unwrap(), (info, Timestamp::MAX));
        }
        let mut objects = HashMap::new();
        loop {
            let view = View {
                wallet: WALLET,
                at: Timestamp::from_millisecond(self.now_ms).unwrap(),
                objects: &objects,
                memory: &memory,
                inventory: &inventory,
                balances_listed: Some(Ok(())),
                trace: Trace::default().into(),
            };
            let mut wallet = Wallet::default();
            (source.read)(&view, &mut wallet);
            let missing = view.trace.into_inner().missing;
            if missing.is_empty() {
                return wallet;
            }
            objects.extend(missing.into_iter().map(|id| (id, Ok(object(id)))));
        }
    }

    /// Reads many copies, each with a few values or whole objects replaced by random JSON.
    /// None may panic, or give a number that is negative or not finite.
    pub(crate) fn survives_mutation(&self, source: &Source) {
        let config = Config {
            cases: 400,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        };
        let mut places = Vec::new();
        for (&id, (_, json)) in &self.objects {
            pointers(json, String::new(), &mut |pointer| places.push((id, pointer)));
        }
        let mutations = prop::collection::vec((any::<Index>(), any_json()), 1..4);
        let outcome = TestRunner::new(config).run(&mutations, |mutations| {
            let mut copy = self.clone();
            for (place, value) in mutations {
                let (id, pointer) = place.get(&places);
                if let Some(slot) = copy.json(*id).pointer_mut(pointer) {
                    *slot = value;
                }
            }
            let numbers = numbers(&copy.read(source));
            prop_assert!(
                numbers.iter().all(|number| (0.0..f64::INFINITY).contains(number)),
                "{numbers:?}"
            );
            Ok(())
        });
        outcome.unwrap();
    }
}

fn pointers(json: &Value, path: String, found: &mut impl FnMut(String)) {
    for (key, child) in json.as_object().into_iter().flatten() {
        pointers(child, format!("{path}/{key}"), found);
    }
    for (index, child) in json.as_array().into_iter().flatten().enumerate() {
        pointers(child, format!("{path}/{index}"), found);
    }
    found(path);
}

/// Mostly integers that decode, since those reach the arithmetic.
fn any_json() -> impl Strategy<Value = Value> {
    let edges = ["0", "1", "255", "18446744073709551615"].map(str::to_owned);
    let digits = prop_oneof![
        select([edges.as_slice(), &[ruint::aliases::U256::MAX.to_string()]].concat()),
        (any::<u32>(), 0..72_usize)
            .prop_map(|(lead, zeros)| format!("{lead}{}", "0".repeat(zeros))),
    ];
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<f64>().prop_map(Value::from),
        any::<u8>().prop_map(Value::from),
        any::<String>().prop_map(Value::from),
    ];
    let nested = leaf.prop_recursive(2, 6, 3, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..3).prop_map(Value::from),
            (select(vec!["id", "name", "value"]), inner)
                .prop_map(|(key, value)| json!({key: value})),
        ]
    });
    prop_oneof![2 => digits.prop_map(Value::from), 1 => nested]
}

fn numbers(wallet: &Wallet) -> Vec<f64> {
    let mut numbers = Vec::new();
    for share in wallet.holdings.iter().flat_map(|holding| &holding.share) {
        numbers.extend([share.lp_units, share.amounts[0], share.amounts[1]]);
        let rewards = share.stake.iter().flat_map(|stake| &stake.rewards).flatten();
        numbers.extend(rewards.flat_map(|reward| [reward.per_year, reward.pending]));
        if let Some(range) = &share.range {
            // A price of zero has no inverse.
            let prices = [range.bounds[0], range.bounds[1], range.price];
            numbers.extend(prices.into_iter().flat_map(|price| [price, price.recip()]));
            numbers.push(range.liquidity);
            let accruals = range.accruals.iter().flatten();
            numbers.extend(accruals.flat_map(|accrual| [accrual.owed, accrual.growth.abs()]));
        }
    }
    for ledger in wallet.accounts.iter().flat_map(|account| &account.ledger) {
        numbers.extend(ledger.health_factor);
        for asset in &ledger.assets {
            numbers.extend([asset.supplied, asset.borrowed, asset.supply_rate, asset.borrow_rate]);
            numbers.extend([asset.max_ltv, asset.liquidation_threshold, asset.borrow_weight - 1.0]);
            numbers.extend([asset.borrow_room.amount, asset.supply_room.amount]);
        }
    }
    numbers
}

/// Equal to twelve digits.
#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= expected.abs() * 1e-12, "{found} is not {expected}");
}
