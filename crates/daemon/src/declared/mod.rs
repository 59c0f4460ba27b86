//! Holdings and loans that the user has declared, carried forward to today. Pure.
//!
//! They take the form of what is read from the chain, so all that follows treats both alike.

mod holding;
mod loan;

use hedgewatch_feeds::{Address, Coin, prices::CoinId, reading::AccountId};
pub(crate) use holding::DeclaredHolding;
pub(crate) use loan::{DeclaredBalance, DeclaredLoan};
use sha2::{Digest, Sha256};

use crate::market::{Listing, Market};

/// More tokens than any position holds. It keeps every product of amounts and prices finite.
pub(crate) const MAX_AMOUNT: f64 = 1e18;
/// The first half of every stand-in. No key can be found whose address starts so.
const STAND_IN_MARK: [u8; 16] = [0xde, 0xc1, 0xa4, 0xed, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
/// The market of a declared account.
const MARKET: &str = "declared";

/// What is declared for one wallet.
#[derive(Debug, Clone, Default)]
pub(crate) struct Declarations {
    pub(crate) holdings: Vec<DeclaredHolding>,
    pub(crate) loans: Vec<(AccountId, DeclaredLoan)>,
}

/// A coin as the configuration names it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct DeclaredCoin {
    pub(crate) coin: Coin,
    pub(crate) id: CoinId,
    /// It was named by its Move type, and stands for no other.
    pub(crate) exact: bool,
}

impl Declarations {
    pub(crate) fn add_loan(&mut self, owner: Address, loan: DeclaredLoan) -> AccountId {
        let market = match self.loans.iter().filter(|(id, _)| id.lender == loan.lender).count() {
            0 => MARKET.to_owned(),
            others => format!("{MARKET}-{}", others + 1),
        };
        let id = AccountId::new(&loan.lender, market, owner);
        self.loans.push((id.clone(), loan));
        id
    }

    /// A key for a holding with its own loan. It lasts through new amounts and a new range, unless
    /// the range is all that tells it from another.
    pub(crate) fn key_apart(&self, holding: &DeclaredHolding, loan: &AccountId) -> String {
        let [a, b] = holding.coins.each_ref().map(|coin| &coin.id);
        let key = format!("pair {a} {b} on {} at {}", holding.venue, loan.lender);
        let is_taken = self.holdings.iter().any(|other| other.apart.as_ref() == Some(&key));
        if is_taken { format!("{key} {}", holding.pool) } else { key }
    }

    pub(crate) fn loan(&self, account: &AccountId) -> Option<&DeclaredLoan> {
        self.loans.iter().find(|(id, _)| id == account).map(|(_, loan)| loan)
    }

    /// Something is declared under this venue's or lender's name. "Kriya" covers "Kriya v3".
    pub(crate) fn cover(&self, venue: &str) -> bool {
        let first_word = |name: &str| name.split_whitespace().next().map(str::to_lowercase);
        let venues = self.holdings.iter().map(|holding| &holding.venue);
        let mut names = venues.chain(self.loans.iter().map(|(id, _)| &id.lender));
        names.any(|name| first_word(name) == first_word(venue))
    }

    pub(crate) fn coins(&self) -> impl Iterator<Item = &Coin> {
        let pooled = self.holdings.iter().flat_map(|holding| &holding.coins);
        let lent = self.loans.iter().flat_map(|(_, loan)| &loan.balances).map(|it| &it.coin);
        pooled.chain(lent).map(|it| &it.coin)
    }
}

impl DeclaredCoin {
    /// An id fits several coins on Sui. It stands for the first of `in_use` that has it.
    pub(crate) fn among(&self, in_use: &[&Coin], market: &Market) -> Coin {
        let listed = Listing::Listed(self.id.clone());
        let found = in_use.iter().find(|it| !self.exact && market.listing(&it.coin_type) == listed);
        found
            .copied()
            .filter(|it| it.coin_type != self.coin.coin_type)
            .unwrap_or(&self.coin)
            .clone()
    }
}

pub(crate) fn is_declared(account: &AccountId) -> bool {
    account.market.starts_with(MARKET)
}

/// The address of something that has none on Sui. Stored state is found by it, so it never changes.
pub(crate) fn stand_in(name: &str) -> Address {
    let mut bytes: [u8; 32] = Sha256::digest(name).into();
    bytes[..STAND_IN_MARK.len()].copy_from_slice(&STAND_IN_MARK);
    bytes.into()
}

pub(crate) fn is_stand_in(address: Address) -> bool {
    <[u8; 32]>::from(address).starts_with(&STAND_IN_MARK)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stand_in_is_the_mark_and_the_end_of_the_names_hash() {
        // SHA-256 of "abc", from FIPS 180-2.
        let address = stand_in("abc");
        assert_eq!(
            address.to_string(),
            "0xdec1a4ed000000000000000000000000b00361a396177a9cb410ff61f20015ad"
        );
        assert!(is_stand_in(address) && !is_stand_in([0; 32].into()));
    }
}
