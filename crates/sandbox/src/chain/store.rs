use std::collections::{BTreeSet, HashMap};

use serde_json::{Value, json};
use sui_sdk_types::Address;

use super::{
    Key, json,
    names::{self, FRAMEWORK},
};
use crate::{Error, Result};

/// Who owns an object.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Owner<'a> {
    /// A wallet.
    Address(&'a str),
    /// Another object.
    Object(&'a str),
    /// Nobody: all may use it.
    Shared,
    /// Nobody: none may change it.
    Immutable,
}

/// An [`Owner`], parsed.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub(crate) enum Holder {
    Address(Address),
    Object(Address),
    Shared,
    Immutable,
}

impl TryFrom<Owner<'_>> for Holder {
    type Error = Error;

    fn try_from(owner: Owner<'_>) -> Result<Self> {
        Ok(match owner {
            Owner::Address(address) => Self::Address(names::address(address)?),
            Owner::Object(id) => Self::Object(names::address(id)?),
            Owner::Shared => Self::Shared,
            Owner::Immutable => Self::Immutable,
        })
    }
}

#[derive(Debug)]
pub(crate) struct Object {
    /// Canonical.
    pub(crate) move_type: String,
    pub(crate) holder: Holder,
    pub(crate) version: u64,
    pub(crate) json: Value,
    pub(crate) field: Option<Field>,
}

/// What makes an object a dynamic field.
#[derive(Debug)]
pub(crate) struct Field {
    pub(crate) key_type: String,
    pub(crate) key_bcs: Vec<u8>,
    pub(crate) value_type: String,
}

impl Object {
    /// The coin type and balance, if this is a `Coin`.
    pub(crate) fn as_coin(&self) -> Option<(&str, u64)> {
        let coin = names::argument(self.move_type.strip_prefix(FRAMEWORK)?, "::coin::Coin")?;
        Some((coin, json::text(&self.json, "/balance").ok()?.parse().ok()?))
    }
}

/// The live objects, by id and by owner.
#[derive(Debug, Default)]
pub(crate) struct Store {
    objects: HashMap<Address, Object>,
    held: HashMap<Holder, BTreeSet<Address>>,
    /// Rises with each write, so that an object's version never repeats.
    version: u64,
    ids_made: u64,
}

impl Store {
    pub(crate) fn new_id(&mut self) -> Address {
        self.ids_made += 1;
        names::made_up(&format!("object {}", self.ids_made))
    }

    pub(crate) fn get(&self, id: Address) -> Option<&Object> {
        self.objects.get(&id)
    }

    /// In order of id.
    pub(crate) fn held_by(&self, holder: Holder) -> impl Iterator<Item = (Address, &Object)> {
        self.held.get(&holder).into_iter().flatten().filter_map(|&id| Some((id, self.get(id)?)))
    }

    pub(crate) fn json(&self, id: Address) -> Result<&Value> {
        self.get(id).map(|object| &object.json).ok_or_else(|| Error::unknown("object", id))
    }

    pub(crate) fn json_mut(&mut self, id: Address) -> Result<&mut Value> {
        let object = self.objects.get_mut(&id).ok_or_else(|| Error::unknown("object", id))?;
        self.version += 1;
        object.version = self.version;
        Ok(&mut object.json)
    }

    pub(crate) fn put(&mut self, id: Address, move_type: String, holder: Holder, json: Value) {
        self.insert(id, Object { move_type, holder, version: 0, json, field: None });
    }

    pub(crate) fn put_field(
        &mut self,
        parent: Address,
        key: Key,
        value_type: String,
        value: Value,
    ) -> Address {
        let id = key.id_under(parent);
        let key_type = names::spell(&key.tag);
        let move_type = format!("{FRAMEWORK}::dynamic_field::Field<{key_type},{value_type}>");
        let members = [("id", json!(id)), ("name", key.json), ("value", value)];
        let json = members.into_iter().collect();
        let field = Some(Field { key_type, key_bcs: key.bcs, value_type });
        let holder = Holder::Object(parent);
        self.insert(id, Object { move_type, holder, version: 0, json, field });
        id
    }

    /// Puts an entry into the `Table` at `path` in the object `id`, and keeps its size right.
    pub(crate) fn put_entry(
        &mut self,
        (id, path): (Address, &str),
        key: Key,
        value_type: String,
        value: Value,
    ) -> Result<Address> {
        let table = json::get(self.json(id)?, path)?;
        let (parent, size) = (json::address(table, "/id")?, json::integer(table, "/size")?);
        if self.get(key.id_under(parent)).is_none() {
            json::set_integer(self.json_mut(id)?, &format!("{path}/size"), size.saturating_add(1))?;
        }
        Ok(self.put_field(parent, key, value_type, value))
    }

    fn insert(&mut self, id: Address, mut object: Object) {
        self.remove(id);
        self.version += 1;
        object.version = self.version;
        self.held.entry(object.holder).or_default().insert(id);
        self.objects.insert(id, object);
    }

    pub(crate) fn remove(&mut self, id: Address) -> Option<Object> {
        let object = self.objects.remove(&id)?;
        self.held.entry(object.holder).or_default().remove(&id);
        Some(object)
    }

    pub(crate) fn remove_fields(&mut self, parent: Address) {
        for id in self.held.remove(&Holder::Object(parent)).unwrap_or_default() {
            self.objects.remove(&id);
        }
    }
}
