//! The chain as one wallet's venues and lenders see it.
//!
//! They read as if every object were at hand. One that is not yet is noted in the [`Trace`] and
//! reads as unknown; the reader then fetches what all wallets lack, in batches, and runs them
//! again. What they touched is fetched up front next time, so a quiet cycle takes one round.

use std::{cell::RefCell, collections::HashMap, sync::Arc};

use jiff::Timestamp;
use serde::de::DeserializeOwned;
use sui_sdk_types::StructTag;

use super::{Fetched, Inventory, Memory, Owned};
use crate::{
    CoinType,
    reading::Unread,
    sui::{Field, Id, Int, Layout, Object},
};

#[derive(Debug)]
pub(crate) struct View<'a> {
    pub(crate) wallet: Id,
    /// The node's clock.
    pub(crate) at: Timestamp,
    pub(crate) objects: &'a HashMap<Id, Fetched>,
    pub(crate) memory: &'a Memory,
    pub(crate) inventory: &'a Inventory,
    /// `None` until this read has tried to list the wallet's balances.
    pub(crate) balances_listed: Option<Result<(), Unread>>,
    pub(crate) trace: RefCell<Trace>,
}

/// What one run over a view touched, lacked and noticed.
#[derive(Debug, Default)]
pub(crate) struct Trace {
    pub(crate) touched: Vec<Id>,
    pub(crate) missing: Vec<Id>,
    pub(crate) coins: Vec<CoinType>,
    pub(crate) lacks_balances: bool,
    pub(crate) facts: Vec<(Id, Arc<Object>)>,
    pub(crate) marks: Vec<(Id, Int)>,
    /// Something in the inventory is no longer the wallet's.
    pub(crate) lost_object: bool,
}

impl<'a> View<'a> {
    /// The object as it is now, or `None` if there is none. `what` names it in errors.
    pub(crate) fn optional<T: Layout>(&self, what: &str, id: Id) -> Result<Option<&'a T>, Unread> {
        let decoded =
            self.fetched(id).and_then(|object| object.map(|object| object.decode()).transpose());
        decoded.map_err(|why| unread(what, id, &why))
    }

    /// An object that must exist.
    pub(crate) fn object<T: Layout>(&self, what: &str, id: Id) -> Result<&'a T, Unread> {
        self.optional(what, id)?.ok_or_else(|| absent(what, id))
    }

    /// The value of a dynamic field that may be absent.
    pub(crate) fn optional_field<T>(&self, what: &str, id: Id) -> Result<Option<&'a T>, Unread>
    where
        T: DeserializeOwned + Send + Sync + 'static,
    {
        Ok(self.optional::<Field<T>>(what, id)?.map(|field| &field.value))
    }

    /// The value of a dynamic field that must exist.
    pub(crate) fn field<T>(&self, what: &str, id: Id) -> Result<&'a T, Unread>
    where
        T: DeserializeOwned + Send + Sync + 'static,
    {
        Ok(&self.object::<Field<T>>(what, id)?.value)
    }

    /// The object as it was first read, for the sake of fields that never change.
    /// Once found it costs no call, and survives the node's failing to give it.
    pub(crate) fn fact<T: Layout>(&self, what: &str, id: Id) -> Result<Option<&'a T>, Unread> {
        if let Some(known) = self.memory.facts.get(&id) {
            return known.decode().map(Some).map_err(|why| unread(what, id, &why));
        }
        let found = self.optional(what, id)?;
        if let Some(Ok(Some(object))) = self.objects.get(&id) {
            self.trace.borrow_mut().facts.push((id, Arc::clone(object)));
        }
        Ok(found)
    }

    /// The type of such an object, which never changes either.
    pub(crate) fn fact_type<T: Layout>(&self, what: &str, id: Id) -> Result<&'a StructTag, Unread> {
        self.fact::<T>(what, id)?;
        let object = self.memory.facts.get(&id).or_else(|| self.fetched(id).ok().flatten());
        object.map(|object| object.tag()).ok_or_else(|| absent(what, id))
    }

    /// The wallet's objects of one kind, which its [`Source`](super::Source) must list.
    pub(crate) fn owned<T: Layout>(&self) -> impl Iterator<Item = &'a Owned> + use<'a, T> {
        self.inventory.owned.iter().filter(|object| T::KIND.matches(&object.tag))
    }

    /// One of those objects. If it has left the wallet, discovery runs before the read ends.
    pub(crate) fn own<T: Layout>(&self, what: &str, id: Id) -> Result<&'a T, Unread> {
        self.own_object(id).and_then(Object::decode).map_err(|why| unread(what, id, &why))
    }

    /// One of those objects twice: for its fields that never change, and as it is now.
    /// If it was ever read, the first still tells which holding has become unknown.
    pub(crate) fn own_with_fact<T: Layout>(
        &self,
        what: &str,
        id: Id,
    ) -> Result<(&'a T, Result<&'a T, Unread>), Unread> {
        let earlier = self.fact::<T>(what, id).ok().flatten();
        let current = self.own::<T>(what, id);
        Ok((current.clone().or_else(|why| earlier.ok_or(why))?, current))
    }

    /// Notes a number that changes only when the wallet acts. A change starts discovery, since
    /// the same transaction may have made a holding.
    pub(crate) fn mark(&self, id: Id, value: Int) {
        self.trace.borrow_mut().marks.push((id, value));
    }

    pub(super) fn own_object(&self, id: Id) -> Result<&'a Object, Unread> {
        match self.fetched(id)? {
            Some(object) if !object.has_left(self.wallet) => Ok(object),
            _ => {
                self.trace.borrow_mut().lost_object = true;
                Err(Unread::new("it was listed in the wallet, and is not there"))
            }
        }
    }

    pub(super) fn fetched(&self, id: Id) -> Result<Option<&'a Arc<Object>>, Unread> {
        let mut trace = self.trace.borrow_mut();
        trace.touched.push(id);
        let Some(fetched) = self.objects.get(&id) else {
            trace.missing.push(id);
            return Err(Unread::new("it has not been fetched"));
        };
        fetched.as_ref().map(Option::as_ref).map_err(Unread::clone)
    }
}

fn absent(what: &str, id: Id) -> Unread {
    unread(what, id, &Unread::new("the node does not have it"))
}

fn unread(what: &str, id: Id, why: &Unread) -> Unread {
    why.about(format_args!("cannot read {what} {id}"))
}
