//! Cetus: ranges of concentrated liquidity, in the wallet or wrapped by one of its farms.

mod earnings;
mod layouts;
mod span;
#[cfg(test)]
mod tests;
mod tick;

use self::{
    layouts::{FarmedPosition, Node, Pool, Position, PositionInfo},
    span::Span,
};
use crate::{
    Address,
    reading::{Holding, NotWatched, Range, Share, Unread, Wallet},
    sui::{Id, Int, Key, Layout, Source, View},
};

pub(super) const SOURCE: Source = Source { owned: &[Position::KIND, FarmedPosition::KIND], read };

const VENUE: &str = "Cetus";
const POSITION: &str = "the Cetus position";

fn read(view: &View<'_>, wallet: &mut Wallet) {
    for owned in view.owned::<Position>() {
        add(view, owned.id, |position| position, wallet);
    }
    for owned in view.owned::<FarmedPosition>() {
        if let Some(held) = add(view, owned.id, |farmed: &FarmedPosition| &farmed.position, wallet)
        {
            wallet.not_watched.push(NotWatched::new(
                format!("Cetus farm rewards of position {held}"),
                "the position is watched, but the farm's own rewards are not counted; \
                 `reward_rate` in the configuration can include them",
            ));
        }
    }
}

/// Adds the position that is, or is inside, the object `id`. Gives its id if it is a holding.
fn add<T: Layout>(
    view: &View<'_>,
    id: Id,
    position_in: fn(&T) -> &Position,
    wallet: &mut Wallet,
) -> Option<Id> {
    let found = view.own_with_fact::<T>(POSITION, id);
    let (known, current) = found.map_err(|why| wallet.holdings_gap = Some(why)).ok()?;
    let position = position_in(known);
    let stated = current.map(|current| position_in(current).liquidity);
    if let Ok(liquidity) = stated {
        view.mark(id, liquidity);
    }
    let books = stated.clone().and_then(|_| books(view, position));
    // The pool's count is the true one. It can be below the position's own, but never above.
    let at_most = books.as_ref().map(|(_, info)| info.liquidity).or(stated);
    let is_dust = books.as_ref().is_ok_and(|(pool, info)| pays_nothing(position, pool, info));
    if at_most.is_ok_and(Int::is_zero) || is_dust {
        if books.is_ok_and(|(_, info)| info.is_owed_anything()) {
            wallet.not_watched.push(unclaimed(view, position));
        }
        return None;
    }
    let share = books.and_then(|(pool, info)| {
        share(view, position, pool, info)
            .map_err(|why| why.about(format_args!("{POSITION} {}", position.id)))
    });
    let coins = position.coins().map(|coin| view.coin(coin));
    wallet.holdings.push(Holding::new(VENUE, Address(position.pool), coins, share));
    Some(position.id)
}

/// The position's pool, and what the pool has on record for it.
fn books<'a>(view: &View<'a>, position: &Position) -> Result<(&'a Pool, &'a PositionInfo), Unread> {
    let pool = view.object::<Pool>("the Cetus pool", position.pool)?;
    let entry = Key::Object(position.id).under(pool.position_manager.positions.id);
    let info = view.field::<Node<PositionInfo>>("the Cetus pool's record of a position", entry)?;
    Ok((pool, &info.value))
}

/// A withdrawal can leave liquidity that is worth less than the smallest unit of either coin.
fn pays_nothing(position: &Position, pool: &Pool, info: &PositionInfo) -> bool {
    Span::new(position.tick_lower_index, position.tick_upper_index)
        .and_then(|span| span.amounts(info.liquidity, pool.current_sqrt_price))
        .is_ok_and(|amounts| amounts.into_iter().all(Int::is_zero))
}

fn share(
    view: &View<'_>,
    position: &Position,
    pool: &Pool,
    info: &PositionInfo,
) -> Result<Share, Unread> {
    let span = Span::new(position.tick_lower_index, position.tick_upper_index)?;
    let accruals = earnings::accruals(view, position, span, pool, info)
        .map_err(|why| why.about(format_args!("the earnings of {POSITION} {}", position.id)));
    let decimals @ [decimals_a, decimals_b] = view.pair_decimals(position.coins())?;
    let [a, b] = span.amounts(info.liquidity, pool.current_sqrt_price)?;
    let lp_units = info.liquidity.scaled(0);

    let mut range = Range::new(
        Address(position.id),
        span.edges().map(|edge| edge.sqrt_price().in_tokens(decimals)),
        pool.current_sqrt_price.in_tokens(decimals),
        lp_units / 10_f64.powf(f64::midpoint(decimals_a.into(), decimals_b.into())),
    );
    range.in_range = span.contains(pool.current_tick_index);
    (range.paused, range.accruals) = (pool.is_pause, accruals);
    let mut share = Share::new(lp_units, [a.scaled(decimals_a), b.scaled(decimals_b)]);
    share.range = Some(range);
    Ok(share)
}

fn unclaimed(view: &View<'_>, position: &Position) -> NotWatched {
    let [a, b] = position.coins().map(|coin| view.coin(coin).symbol);
    NotWatched::new(
        format!("Cetus {a}/{b} position {}", position.id),
        "it has no liquidity, but is still owed fees or rewards; claim them on Cetus",
    )
}
