//! Any object, as given.

use serde_json::Value;

use crate::{
    Error, Key, Owner, Result, World,
    chain::{json, names},
};

/// Objects of any type. `json` is the Move value as a gRPC node renders it, and is served as given.
impl World {
    /// Adds or replaces an object.
    pub fn put_object(
        &mut self,
        id: &str,
        move_type: &str,
        owner: Owner<'_>,
        json: Value,
    ) -> Result<()> {
        self.store.put(names::address(id)?, names::canonical(move_type)?, owner.try_into()?, json);
        Ok(())
    }

    /// Adds or replaces a dynamic field, and returns its object id. For an entry of a table,
    /// `parent` is the table's own id.
    pub fn put_field(
        &mut self,
        parent: &str,
        key: Key,
        value_type: &str,
        value: Value,
    ) -> Result<String> {
        let (parent, value_type) = (names::address(parent)?, names::canonical(value_type)?);
        Ok(self.store.put_field(parent, key, value_type, value).to_string())
    }

    /// Adds an object as Sui's TypeScript SDK saves it (`objectId`, `type`, `owner`, `json`), and
    /// returns its id. An Aftermath pool is also entered in the LP coin table; prices leave it be.
    pub fn put_recording(&mut self, recording: &Value) -> Result<String> {
        let owner = match json::text(recording, "/owner/$kind")? {
            "AddressOwner" => Owner::Address(json::text(recording, "/owner/AddressOwner")?),
            "ObjectOwner" => Owner::Object(json::text(recording, "/owner/ObjectOwner")?),
            "Immutable" => Owner::Immutable,
            _ => Owner::Shared,
        };
        let (id, move_type) =
            (json::text(recording, "/objectId")?, json::text(recording, "/type")?);
        self.put_object(id, move_type, owner, json::get(recording, "/json")?.clone())?;
        if self.lp_coin(id).is_ok() {
            self.register_pool(names::address(id)?)?;
        }
        Ok(id.to_owned())
    }

    /// The value of an object or dynamic field.
    pub fn object(&self, id: &str) -> Result<&Value> {
        self.store.json(names::address(id)?)
    }

    /// The value of an object or dynamic field, to change in place. Its version rises.
    pub fn object_mut(&mut self, id: &str) -> Result<&mut Value> {
        self.store.json_mut(names::address(id)?)
    }

    /// Deletes an object or dynamic field, and returns its value.
    pub fn remove_object(&mut self, id: &str) -> Result<Value> {
        let object = self.store.remove(names::address(id)?);
        object.map(|object| object.json).ok_or_else(|| Error::unknown("object", id))
    }
}
