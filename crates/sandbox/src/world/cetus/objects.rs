//! A pool's objects, in the layouts of Cetus's published interface and of its `move-stl`.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use sui_sdk_types::Address;

use super::{
    contract::{FIRST_REWARD, Info, POINTS, Pool, Position, Tick},
    price::{self, TICK_BOUND},
};
use crate::{
    Key, Result,
    chain::{
        Holder, Store, json,
        names::{self, FRAMEWORK},
        number::units,
    },
};

const PACKAGE: &str = "0x1eabed72c53feb3805120a081dc15963c204dc8d091542592abaf7a35689b2fb";
const MOVE_STL: &str = "0xbe21a06129308e0495431d12286127897aff07a8ade3970495a4404d97f9eaaa";
/// 0.25%, of a million.
const FEE_RATE: &str = "2500";
const IMAGE: &str = "https://example.invalid/position.png";

/// An entry of a list, with the keys of its neighbours.
#[derive(PartialEq)]
struct Node<'a, K, V> {
    prev: Option<K>,
    next: Option<K>,
    value: &'a V,
}

type Nodes<'a, K, V> = BTreeMap<K, Node<'a, K, V>>;

fn linked<'a, K: Copy + Ord, V>(entries: impl Iterator<Item = (K, &'a V)>) -> Nodes<'a, K, V> {
    let (mut entries, mut nodes, mut prev) = (entries.peekable(), Nodes::new(), None);
    while let Some((key, value)) = entries.next() {
        nodes.insert(key, Node { prev, next: entries.peek().map(|&(key, _)| key), value });
        prev = Some(key);
    }
    nodes
}

/// A tick's key in the skip list.
fn score(tick: i32) -> u64 {
    tick.abs_diff(-TICK_BOUND).into()
}

/// An `OptionU64` that points to a tick.
fn link(tick: Option<i32>) -> Value {
    json!({"is_none": tick.is_none(), "v": tick.map_or(0, score).to_string()})
}

fn signed(tick: i32) -> Value {
    json!({"bits": tick.cast_unsigned()})
}

fn id_key(id: Address) -> Result<Key> {
    Key::new("0x2::object::ID", id.into(), json!(id))
}

fn tick_node(index: i32, node: &Node<'_, i32, Tick>) -> Value {
    let Tick { net, gross, outside } = node.value;
    json!({
        "score": score(index).to_string(),
        "nexts": [link(node.next)],
        "prev": link(node.prev),
        "value": {
            "index": signed(index),
            "sqrt_price": price::root_at(index).to_string(),
            "liquidity_net": {"bits": net.cast_unsigned().to_string()},
            "liquidity_gross": gross.to_string(),
            "fee_growth_outside_a": outside.get(0).to_string(),
            "fee_growth_outside_b": outside.get(1).to_string(),
            "points_growth_outside": outside.get(POINTS).to_string(),
            "rewards_growth_outside": json::integers(outside.0.iter().skip(FIRST_REWARD)),
        },
    })
}

fn info_node(id: Address, node: &Node<'_, Address, Info>) -> Value {
    let Info { ticks, liquidity, inside, owed } = node.value;
    let reward = |stream| {
        json!({
            "growth_inside": inside.get(stream).to_string(),
            "amount_owned": owed.get(stream).to_string(),
        })
    };
    json!({
        "prev": node.prev,
        "next": node.next,
        "value": {
            "position_id": id,
            "liquidity": liquidity.to_string(),
            "tick_lower_index": signed(ticks[0]),
            "tick_upper_index": signed(ticks[1]),
            "fee_growth_inside_a": inside.get(0).to_string(),
            "fee_growth_inside_b": inside.get(1).to_string(),
            "fee_owned_a": owed.get(0).to_string(),
            "fee_owned_b": owed.get(1).to_string(),
            "points_owned": owed.get(POINTS).to_string(),
            "points_growth_inside": inside.get(POINTS).to_string(),
            "rewards": (FIRST_REWARD..inside.0.len()).map(reward).collect::<Value>(),
        },
    })
}

impl Pool {
    /// Writes the objects that differ from `before`. The pool comes last, since on the chain no
    /// field has a higher version than its parent.
    pub(super) fn write(&self, before: &Self, store: &mut Store) -> Result<()> {
        let json = self.json()?;
        self.write_ticks(before, store);
        self.write_positions(before, store)?;
        let [a, b] = self.coins.each_ref().map(|coin| &coin.move_type);
        store.put(self.id, format!("{PACKAGE}::pool::Pool<{a},{b}>"), Holder::Shared, json);
        Ok(())
    }

    fn collection(&self, name: &str) -> Address {
        names::made_up(&format!("{name} of {}", self.id))
    }

    fn write_ticks(&self, before: &Self, store: &mut Store) {
        let list = self.collection("ticks");
        let [old, new] = [before, self].map(|pool| linked(pool.ticks.iter().map(|(&i, t)| (i, t))));
        for &index in old.keys().filter(|index| !new.contains_key(index)) {
            store.remove(Key::u64(score(index)).id_under(list));
        }
        for (&index, node) in new.iter().filter(|&(index, node)| old.get(index) != Some(node)) {
            let node_type = format!("{MOVE_STL}::skip_list::Node<{PACKAGE}::tick::Tick>");
            store.put_field(list, Key::u64(score(index)), node_type, tick_node(index, node));
        }
    }

    fn write_positions(&self, before: &Self, store: &mut Store) -> Result<()> {
        let table = self.collection("positions");
        let [old, new] =
            [before, self].map(|pool| linked(pool.positions.iter().map(|p| (p.id, &p.info))));
        for &id in old.keys().filter(|id| !new.contains_key(id)) {
            store.remove(id_key(id)?.id_under(table));
            store.remove(id);
        }
        for (&id, node) in new.iter().filter(|&(id, node)| old.get(id) != Some(node)) {
            let arguments = format!("{FRAMEWORK}::object::ID,{PACKAGE}::position::PositionInfo");
            let node_type = format!("{MOVE_STL}::linked_table::Node<{arguments}>");
            store.put_field(table, id_key(id)?, node_type, info_node(id, node));
            if old.get(&id).is_none_or(|old| old.value != node.value) {
                self.write_position(self.position(id)?, store);
            }
        }
        Ok(())
    }

    fn write_position(&self, position: &Position, store: &mut Store) {
        let json = json!({
            "id": position.id,
            "pool": self.id,
            "index": position.index.to_string(),
            "coin_type_a": names::type_name(&self.coins[0].move_type),
            "coin_type_b": names::type_name(&self.coins[1].move_type),
            "name": format!("Cetus LP | Pool{}-{}", self.index, position.index),
            "description": "Cetus Liquidity Position",
            "url": IMAGE,
            "tick_lower_index": signed(position.info.ticks[0]),
            "tick_upper_index": signed(position.info.ticks[1]),
            "liquidity": position.info.liquidity.to_string(),
        });
        let move_type = format!("{PACKAGE}::position::Position");
        store.put(position.id, move_type, Holder::Address(position.owner), json);
    }

    /// Of A and B: what the positions hold, and their unclaimed fees.
    fn balances(&self) -> Result<[u64; 2]> {
        let mut sums = [0.0; 2];
        for Position { info, tally, .. } in &self.positions {
            let amounts = price::amounts_per_liquidity(info.ticks, self.root);
            for (side, (sum, amount)) in sums.iter_mut().zip(amounts).enumerate() {
                *sum += amount * info.liquidity as f64 + tally.get(&side).unwrap_or(&0.0);
            }
        }
        Ok([units(sums[0], 0)?, units(sums[1], 0)?])
    }

    fn json(&self) -> Result<Value> {
        let [coin_a, coin_b] = self.balances()?;
        let rewarders = (FIRST_REWARD..).zip(&self.rewarders).map(|(stream, rewarder)| {
            json!({
                "reward_coin": names::type_name(&rewarder.coin.move_type),
                "emissions_per_second": rewarder.per_second.to_string(),
                "growth_global": self.growth.get(stream).to_string(),
            })
        });
        // A skip list of one level, which is a valid one.
        let ticks = json!({
            "id": self.collection("ticks"),
            "head": [link(self.ticks.keys().next().copied())],
            "tail": link(self.ticks.keys().next_back().copied()),
            "level": "1",
            "max_level": "16",
            "list_p": "2",
            "size": self.ticks.len().to_string(),
            "random": {"seed": "1"},
        });
        let positions = json!({
            "id": self.collection("positions"),
            "head": self.positions.first().map(|position| position.id),
            "tail": self.positions.last().map(|position| position.id),
            "size": self.positions.len().to_string(),
        });
        Ok(json!({
            "id": self.id,
            "coin_a": coin_a.to_string(),
            "coin_b": coin_b.to_string(),
            "tick_spacing": self.spacing,
            "fee_rate": FEE_RATE,
            "liquidity": self.liquidity.to_string(),
            "current_sqrt_price": self.root.to_string(),
            "current_tick_index": signed(self.tick),
            "fee_growth_global_a": self.growth.get(0).to_string(),
            "fee_growth_global_b": self.growth.get(1).to_string(),
            "fee_protocol_coin_a": "0",
            "fee_protocol_coin_b": "0",
            "tick_manager": {"tick_spacing": self.spacing, "ticks": ticks},
            "rewarder_manager": {
                "rewarders": rewarders.collect::<Value>(),
                "points_released": self.points_released.to_string(),
                "points_growth_global": self.growth.get(POINTS).to_string(),
                "last_updated_time": self.settled_at.to_string(),
            },
            "position_manager": {
                "tick_spacing": self.spacing,
                "position_index": self.positions_opened.to_string(),
                "positions": positions,
            },
            "is_pause": self.is_paused,
            "index": self.index.to_string(),
            "url": IMAGE,
        }))
    }
}
