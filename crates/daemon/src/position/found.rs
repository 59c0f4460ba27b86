//! What a wallet turned out to hold.

use std::collections::BTreeSet;

use hedgewatch_feeds::{
    CoinType,
    reading::{AccountId, Ledger, NotWatched, Unread},
};

use super::{Book, Position};
use crate::declared::Declarations;

#[derive(Debug, Default)]
pub(crate) struct Found<'a> {
    pub(crate) books: Vec<Book<'a>>,
    pub(crate) not_watched: Vec<NotWatched>,
    /// The venues and lenders at which the wallet has something that is neither read nor declared.
    pub(crate) unread_venues: BTreeSet<String>,
    /// Why the wallet may hold more than was found.
    pub(crate) gaps: Vec<Unread>,
    /// A new pair is left out until one of its coins has been looked up.
    pub(crate) still_looking: bool,
}

impl<'a> Found<'a> {
    /// The net debt in a coin at the accounts that hedge no pair with it, if there is any.
    pub(crate) fn idle_debt(&self, coin: &CoinType) -> Option<f64> {
        let assets =
            self.books.iter().filter(|book| !book.pools(coin)).filter_map(|it| it.asset(coin));
        let owed: f64 = assets.map(|asset| (asset.borrowed - asset.supplied).max(0.0)).sum();
        (owed > 0.0).then_some(owed)
    }

    pub(super) fn pass_over(&mut self, mut item: NotWatched, declared: &Declarations) {
        match &item.unread_venue {
            Some(venue) if declared.cover(venue) => {
                item.reason = format!(
                    "hedgewatch does not read {venue}; make sure that what you have declared there includes it"
                );
            }
            venue => self.unread_venues.extend(venue.clone()),
        }
        self.not_watched.push(item);
    }

    pub(super) fn add(
        &mut self,
        account: Option<AccountId>,
        ledger: Result<Ledger, Unread>,
        position: Position<'a>,
    ) {
        match self.books.iter_mut().find(|book| account.is_some() && book.account == account) {
            Some(book) => book.positions.push(position),
            None => self.books.push(Book { account, ledger, positions: vec![position] }),
        }
    }
}
