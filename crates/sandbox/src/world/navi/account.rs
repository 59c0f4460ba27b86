use base64::{Engine, prelude::BASE64_STANDARD};
use serde_json::json;
use sui_sdk_types::Address;

use super::{
    BALANCE_DECIMALS, Reserve, STORAGE,
    interest::{self, Side},
    markets,
};
use crate::{
    Error, Key, Result, World,
    chain::{
        Holder, json, names,
        number::{fixed, float},
    },
};

const ACCOUNT_CAP: &str =
    "0x66c91a8560cd64d73d93dd1ec7b61f3f21ad2f66553dd3d7038ca69255479bb7::account::AccountCap";

/// One account in one NAVI market. It exists from its first balance.
#[derive(Clone, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub struct Account {
    /// The id of the market's `Storage`.
    pub market: String,
    /// A wallet's address, or the id of an AccountCap.
    pub address: String,
}

impl Account {
    /// The account of `address` in `market`.
    pub fn new(market: &str, address: &str) -> Self {
        Self { market: market.to_owned(), address: address.to_owned() }
    }

    /// A wallet's own account in the main market.
    pub fn main(wallet: &str) -> Self {
        Self::new(markets::MAIN, wallet)
    }
}

/// Where one balance of an account is kept.
#[derive(Clone, Copy)]
struct Entry {
    market: Address,
    user: Address,
    reserve: Reserve,
    side: Side,
    table: Address,
}

/// NAVI accounts. Amounts are tokens, with interest up to the clock's time.
impl World {
    /// Gives a wallet an AccountCap, and returns the cap's account in `market`.
    pub fn add_account_cap(&mut self, wallet: &str, market: &str) -> Result<Account> {
        let (holder, id) = (Holder::Address(names::address(wallet)?), self.store.new_id());
        self.store.put(id, ACCOUNT_CAP.to_owned(), holder, json!({"id": id, "owner": id}));
        Ok(Account::new(market, &id.to_string()))
    }

    /// Adds collateral.
    pub fn supply(&mut self, account: &Account, coin: &str, tokens: f64) -> Result<()> {
        self.transact(self.entry(account, coin, Side::Supply)?, tokens, u128::saturating_add)
    }

    /// Takes collateral out: all of it, if `tokens` is that much or more.
    pub fn withdraw(&mut self, account: &Account, coin: &str, tokens: f64) -> Result<()> {
        self.transact(self.entry(account, coin, Side::Supply)?, tokens, u128::saturating_sub)
    }

    /// Adds debt, with no fee.
    pub fn borrow(&mut self, account: &Account, coin: &str, tokens: f64) -> Result<()> {
        self.transact(self.entry(account, coin, Side::Borrow)?, tokens, u128::saturating_add)
    }

    /// Pays debt off: all of it, if `tokens` is that much or more.
    pub fn repay(&mut self, account: &Account, coin: &str, tokens: f64) -> Result<()> {
        self.transact(self.entry(account, coin, Side::Borrow)?, tokens, u128::saturating_sub)
    }

    /// An account's collateral in one coin.
    pub fn supplied(&self, account: &Account, coin: &str) -> Result<f64> {
        self.tokens(self.entry(account, coin, Side::Supply)?)
    }

    /// An account's debt in one coin.
    pub fn borrowed(&self, account: &Account, coin: &str) -> Result<f64> {
        self.tokens(self.entry(account, coin, Side::Borrow)?)
    }

    /// Sets an account's stored balances in one coin (9 decimals, before the index), and leaves
    /// the reserve untouched.
    pub fn set_scaled_balances(
        &mut self,
        account: &Account,
        coin: &str,
        supply: u128,
        debt: u128,
    ) -> Result<()> {
        self.write_entry(self.entry(account, coin, Side::Supply)?, supply)?;
        self.write_entry(self.entry(account, coin, Side::Borrow)?, debt)
    }

    fn entry(&self, account: &Account, coin: &str, side: Side) -> Result<Entry> {
        let (market, user) = (names::address(&account.market)?, names::address(&account.address)?);
        let reserve = self.reserve(&account.market, coin)?;
        let path = side.path("{}_balance/user_state/id");
        let table = json::address(self.store.json(reserve.field)?, &path)?;
        Ok(Entry { market, user, reserve, side, table })
    }

    fn scaled(&self, entry: Entry) -> Result<u128> {
        let field = self.store.get(Key::of_address(entry.user).id_under(entry.table));
        field.map_or(Ok(0), |field| json::integer(&field.json, "/value"))
    }

    fn tokens(&self, entry: Entry) -> Result<f64> {
        let reserve = self.store.json(entry.reserve.field)?;
        let index = interest::index(reserve, entry.side, self.now_ms())?;
        Ok(float(interest::mul(self.scaled(entry)?, index)?, BALANCE_DECIMALS))
    }

    fn transact(&mut self, entry: Entry, tokens: f64, apply: fn(u128, u128) -> u128) -> Result<()> {
        let (amount, before) = (fixed(tokens, BALANCE_DECIMALS)?, self.scaled(entry)?);
        let now_ms = self.now_ms();
        let reserve = self.store.json_mut(entry.reserve.field)?;
        interest::accrue(reserve, now_ms)?;
        let index = interest::index(reserve, entry.side, now_ms)?;
        let after = apply(before, interest::div(amount, index)?);
        let path = entry.side.path("{}_balance/total_supply");
        let total = json::integer(reserve, &path)?.saturating_add(after).saturating_sub(before);
        json::set_integer(reserve, &path, total)?;
        self.write_entry(entry, after)
    }

    /// Stores a balance, and lists its asset in the account's `UserInfo` while it is not 0.
    fn write_entry(&mut self, entry: Entry, scaled: u128) -> Result<()> {
        if scaled == 0 && self.scaled(entry)? == 0 {
            return Ok(());
        }
        let key = Key::of_address(entry.user);
        self.store.put_field(entry.table, key.clone(), "u256".into(), scaled.to_string().into());

        let users = json::address(self.store.json(entry.market)?, "/user_info/id")?;
        let mut info = match self.store.get(key.id_under(users)) {
            Some(field) => json::get(&field.json, "/value")?.clone(),
            None => json!({"collaterals": "", "loans": ""}),
        };
        let path = match entry.side {
            Side::Supply => "/collaterals",
            Side::Borrow => "/loans",
        };
        let assets = BASE64_STANDARD.decode(json::text(&info, path)?);
        let mut assets = assets.map_err(|_| Error::Layout(path.to_owned()))?;
        if scaled == 0 {
            assets.retain(|&asset| asset != entry.reserve.asset);
        } else if !assets.contains(&entry.reserve.asset) {
            assets.push(entry.reserve.asset);
        }
        json::set(&mut info, path, BASE64_STANDARD.encode(assets))?;
        self.store.put_field(users, key, format!("{STORAGE}::UserInfo"), info);
        Ok(())
    }
}
