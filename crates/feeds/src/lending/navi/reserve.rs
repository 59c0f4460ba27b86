//! A reserve brought up to date: its indices, and the room under its caps.

use super::{
    arithmetic::{
        BALANCE_DECIMALS, RAY, RAY_DECIMALS, debt_growth, ray_mul, seconds_between, supply_growth,
    },
    layouts::Reserve,
};
use crate::{
    reading::{Limit, Room, Unread},
    sui::Int,
};

pub(super) struct Accrued {
    pub(super) supply_index: Int,
    pub(super) borrow_index: Int,
    pub(super) supply_room: Room,
    pub(super) borrow_room: Room,
}

impl Reserve {
    /// Interest accrues at the stored rates, and also while the market is paused.
    pub(super) fn accrued_to(&self, now_ms: Int) -> Result<Accrued, Unread> {
        if self.current_supply_index.is_zero() || self.current_borrow_index.is_zero() {
            return Err(Unread::new("an index is zero, which would wipe out every balance"));
        }
        let seconds = seconds_between(self.last_update_timestamp, now_ms)?;
        let supply_index =
            ray_mul(supply_growth(self.current_supply_rate, seconds), self.current_supply_index)
                .get()?;
        let borrow_index =
            ray_mul(debt_growth(self.current_borrow_rate, seconds), self.current_borrow_index)
                .get()?;
        let deposits = ray_mul(self.supply_balance.total_supply, supply_index).get()?;
        let debts = ray_mul(self.borrow_balance.total_supply, borrow_index).get()?;

        let room = |amount: Int, limit| Room::new(amount.scaled(BALANCE_DECIMALS), limit);
        let under_cap = (deposits * self.borrow_cap_ceiling / RAY).get()?.above(debts);
        // A loan must leave something in the reserve.
        let liquidity = deposits.above(debts).above(Int::ONE);
        let borrow_room = if self.borrow_cap_ceiling < RAY && under_cap <= liquidity {
            room(under_cap, Limit::BorrowCap(self.borrow_cap_ceiling.scaled(RAY_DECIMALS)))
        } else {
            room(liquidity, Limit::Liquidity)
        };
        let supply_room =
            room((self.supply_cap_ceiling / RAY).get()?.above(deposits), Limit::SupplyCap);
        Ok(Accrued { supply_index, borrow_index, supply_room, borrow_room })
    }
}
