//! Names for positions: unique, and kept while they last, since users' rules depend on them.

use std::collections::BTreeSet;

use super::{Book, Position};
use crate::{config::Watched, watch::WalletState};

/// `reserved` are the names that the configuration gives, to this wallet's positions or to others.
pub(super) fn name_all(
    books: &mut [Book<'_>],
    watched: &Watched,
    before: &WalletState,
    reserved: &BTreeSet<String>,
) {
    let mut unnamed = Vec::new();
    let mut taken = BTreeSet::new();
    for book in books {
        let loan = book.account.as_ref().map(|id| format!("{}-{}", id.lender, id.market));
        for position in &mut book.positions {
            let mut choices = choices(position, loan.as_deref(), watched);
            choices
                .retain(|it| !reserved.contains(it) || position.settings.name.as_ref() == Some(it));
            let kept = before.positions.get(&position.key).map(|state| &state.name);
            match kept.filter(|kept| choices.contains(kept) && taken.insert((*kept).clone())) {
                Some(kept) => position.name.clone_from(kept),
                None => unnamed.push((position, choices)),
            }
        }
    }
    for (position, choices) in unnamed {
        let free = choices.into_iter().find(|name| taken.insert(name.clone()));
        position.name = free.unwrap_or_else(|| format!("{} {}", watched.address, position.key));
    }
}

/// Best first. A name that is set for a whole wallet goes to one position and prefixes the others.
fn choices(position: &Position<'_>, loan: Option<&str>, watched: &Watched) -> Vec<String> {
    let own = match (&position.pair, loan) {
        (Some(pair), _) => format!("{}-{}", pair.coins[0].symbol, pair.coins[1].symbol),
        (None, loan) => loan.unwrap_or("wallet").to_owned(),
    };
    let given = position.settings.name.clone();
    let general = match (&given, &watched.suffix) {
        (Some(name), _) => format!("{name}-{own}"),
        (None, Some(suffix)) => format!("{own}-{suffix}"),
        (None, None) => own,
    };
    let numbered = (2..10).map(|number| format!("{general}-{number}")).collect::<Vec<_>>();
    given.into_iter().chain([general]).chain(numbered).collect()
}
