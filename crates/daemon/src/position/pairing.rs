//! Pairs each token pair with the account that hedges it.
//!
//! Where part of the wallet could not be read, what was there before is taken to be there still,
//! with its figures unknown.

use std::collections::BTreeMap;

use hedgewatch_feeds::{
    Address, Coin,
    reading::{Account, Ledger, NotWatched, Reading, Unread, Wallet},
};

use super::{Found, Pair, Position, UNREAD_WALLET, Unknown, declared, hedger, naming, pair::Part};
use crate::{
    assess::Context,
    config::Watched,
    declared::{is_declared, is_stand_in},
    market::{self, Listing, Market},
    watch::WalletState,
};

pub(crate) fn pair_up<'a>(
    watched: &'a Watched,
    reading: Result<&Reading, &Unread>,
    before: &WalletState,
    context: &Context<'_>,
) -> Found<'a> {
    let market = context.market;
    let wallet = wallet_in(reading, watched.address);
    let owners = watched.named_owners().chain([watched.address]);
    let on_chain: Vec<_> = owners.filter_map(|owner| reading.ok()?.wallets.get(&owner)).collect();
    let declared = declared::today(watched, &on_chain, before, context);
    let mut found = Found { not_watched: declared.not_watched, ..Found::default() };
    wallet.not_watched.iter().for_each(|item| found.pass_over(item.clone(), &watched.declared));
    let accounts = [accounts(&wallet, before), declared.accounts].concat();
    // What could not be read may be the lender's price of a coin that no market lists.
    let is_whole = |it: &Account| it.ledger.as_ref().is_ok_and(|ledger| ledger.terms_gap.is_none());
    let lender_known = wallet.accounts_gap.is_none() && accounts.iter().all(is_whole);

    for (key, pair) in pairs(&wallet, declared.parts, before, market) {
        let remembered = before.positions.get(&key);
        // A pair that is only remembered tells nothing new.
        let is_seen = pair.holdings.is_ok() || wallet.holdings_gap.is_none();
        match unpriced(&pair, &accounts, market).filter(|_| is_seen) {
            Some(Ok(not_watched)) if lender_known || remembered.is_none() => {
                found.not_watched.push(not_watched);
            }
            Some(Err(StillLooking)) if remembered.is_none() => found.still_looking = true,
            _ => {
                let own = pair.pools.iter().find_map(|pool| watched.by_pool.get(pool));
                let settings = own.unwrap_or(&watched.general);
                let previous = remembered.and_then(|state| state.account.as_ref());
                let declared = accounts.iter().find(|it| Some(&it.id) == settings.loan.as_ref());
                let (account, ledger) = if let Some(declared) = declared {
                    hedger::chosen(declared)
                } else if settings.account.is_some() || settings.market.is_some() {
                    let owner = settings.account.unwrap_or(watched.address);
                    let elsewhere = wallet_in(reading, owner);
                    hedger::named(owner, settings, &pair, previous, &elsewhere, market)
                } else {
                    let gap = wallet.accounts_gap.as_ref();
                    let open = hedger::open_to(&pair, &accounts, watched, market);
                    hedger::hedging(&pair, previous, &open, gap, market)
                };
                found.add(
                    account,
                    ledger,
                    Position { key, name: String::new(), settings, pair: Some(pair) },
                );
            }
        }
    }

    for Account { id, ledger, .. } in accounts {
        if found.books.iter().any(|book| book.account.as_ref() == Some(&id)) {
            continue;
        }
        let key = format!("loan {} {} {}", id.lender, id.market, id.owner);
        let is_loan = ledger.as_ref().map_or(before.positions.contains_key(&key), has_debt);
        if is_loan {
            found.add(
                Some(id),
                ledger,
                Position { key, name: String::new(), settings: &watched.general, pair: None },
            );
        } else {
            found.gaps.extend(ledger.err());
        }
    }
    found
        .gaps
        .extend([wallet.holdings_gap.clone(), wallet.accounts_gap.clone()].into_iter().flatten());

    if let Some(gap) = found.gaps.first().filter(|_| found.books.is_empty()).cloned() {
        let key = UNREAD_WALLET.to_owned();
        found.add(
            None,
            Err(gap),
            Position { key, name: String::new(), settings: &watched.general, pair: None },
        );
    }
    found.not_watched.extend(absent_pools(watched, &wallet));
    found.not_watched.extend(watched.left_out.iter().map(|name| {
        let reason =
            "--wallet or HEDGEWATCH_WALLET is set; name the wallet in the configuration instead";
        NotWatched::new(format!("the declared position {name}"), reason)
    }));
    naming::name_all(&mut found.books, watched, before, &context.config.names);
    found
}

fn absent_pools(watched: &Watched, wallet: &Wallet) -> impl Iterator<Item = NotWatched> {
    let is_absent = |pool: &&Address| {
        let is_held = wallet.holdings.iter().any(|holding| holding.pool == **pool);
        !is_held && wallet.holdings_gap.is_none() && !is_stand_in(**pool)
    };
    watched.by_pool.keys().filter(is_absent).map(|pool| {
        let reason = "it is in the configuration, but the wallet has no share of it";
        NotWatched::new(format!("pool {pool}"), reason)
    })
}

/// A wallet that was not read at all is one with nothing but gaps.
fn wallet_in(reading: Result<&Reading, &Unread>, address: Address) -> Wallet {
    if is_stand_in(address) {
        return Wallet::default();
    }
    let absent = || Unread(format!("wallet {} was not read", address.abbreviated()));
    let wallet = reading
        .map_err(Unread::clone)
        .and_then(|it| it.wallets.get(&address).cloned().ok_or_else(absent));
    wallet.unwrap_or_else(|gap| {
        let mut blind = Wallet::default();
        (blind.holdings_gap, blind.accounts_gap) = (Some(gap.clone()), Some(gap));
        blind
    })
}

fn accounts(wallet: &Wallet, before: &WalletState) -> Vec<Account> {
    let mut accounts = wallet.accounts.clone();
    let Some(gap) = &wallet.accounts_gap else { return accounts };
    for id in before.positions.values().flat_map(|state| &state.account) {
        if !is_declared(id) && accounts.iter().all(|account| account.id != *id) {
            accounts.push(Account::new(id.clone(), Err(gap.clone())));
        }
    }
    accounts
}

fn pairs(
    wallet: &Wallet,
    declared: Vec<Part>,
    before: &WalletState,
    market: &Market,
) -> BTreeMap<String, Pair> {
    let parts = wallet.holdings.iter().map(Part::read).chain(declared);
    let mut pairs = Pair::gather(parts.collect(), market);
    let Some(gap) = &wallet.holdings_gap else { return pairs };
    for (key, state) in &before.positions {
        let seen = pairs.get(key).map_or(&[][..], |pair| &pair.pools);
        let count = |pools: &[Address], pool| pools.iter().filter(|it| *it == pool).count();
        let mut on_chain = state.pools.iter().filter(|pool| !is_stand_in(**pool));
        let all_seen = on_chain.all(|pool| count(seen, pool) >= count(&state.pools, pool));
        if let Some(coins) = state.pair.clone().filter(|_| !all_seen) {
            let declared_at = pairs.get(key).and_then(|pair| pair.declared_at);
            let holdings = Err(Unknown::Unread(gap.clone()));
            pairs.insert(
                key.clone(),
                Pair { coins, pools: state.pools.clone(), holdings, declared_at },
            );
        }
    }
    pairs
}

/// A coin's first look-up is under way.
struct StillLooking;

/// `Some` if neither CoinGecko nor the lender knows one of the pair's coins.
fn unpriced(
    pair: &Pair,
    accounts: &[Account],
    market: &Market,
) -> Option<Result<NotWatched, StillLooking>> {
    let may_have_oracle = |coin: &Coin| {
        let priced = |ledger: &Ledger| {
            ledger
                .assets
                .iter()
                .any(|asset| asset.coin.coin_type == coin.coin_type && asset.oracle_price.is_some())
        };
        accounts.iter().any(|account| account.ledger.as_ref().is_ok_and(priced))
    };
    let [a, b] = &pair.coins;
    pair.coins.iter().filter(|coin| !may_have_oracle(coin)).find_map(|coin| {
        match market.listing(&coin.coin_type) {
            Listing::Unlisted => Some(Ok(NotWatched::new(
                format!("{}/{} in pool {}", a.symbol, b.symbol, pair.pools.first()?),
                format!("{} has no price: {}", coin.symbol, market::unlisted(coin)),
            ))),
            Listing::Unsettled(None) => Some(Err(StillLooking)),
            _ => None,
        }
    })
}

fn has_debt(ledger: &Ledger) -> bool {
    ledger.assets.iter().any(|asset| asset.borrowed > 0.0)
}
