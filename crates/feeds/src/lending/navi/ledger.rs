//! One account in one market: its balances, terms and health.

use std::collections::BTreeSet;

use super::{
    arithmetic::{self, BALANCE_DECIMALS, RAY_DECIMALS, WEIGHT_DECIMALS, ray_mul},
    layouts::{EmodePair, Price, Reserve, UserInfo},
    market::Market,
};
use crate::{
    CoinType, Quote,
    reading::{Asset, Ledger, Limit, Room, Unread},
    sui::{Id, Int},
};

/// An asset, with the integers that the contract would use for its part in the health factor.
struct Line<'a> {
    asset: Asset,
    supplied: Int,
    borrowed: Int,
    threshold: Int,
    weight: Int,
    price: Result<&'a Price, Unread>,
}

/// What an account's e-mode, or the lack of one, makes of an asset.
struct Terms {
    ltv: Int,
    threshold: Int,
    may_supply: bool,
    may_borrow: bool,
}

pub(super) struct Account<'a> {
    pub(super) market: &'a Market<'a>,
    pub(super) owner: Id,
    pub(super) info: Option<&'a UserInfo>,
}

impl<'a> Account<'a> {
    /// Only assets that the account lists count; dust can stay in the balance tables.
    pub(super) fn held(&self) -> BTreeSet<u8> {
        self.info
            .iter()
            .flat_map(|info| info.collaterals.0.iter().chain(&info.loans.0))
            .copied()
            .collect()
    }

    /// Lists the `wanted` coins too, where the market has them.
    pub(super) fn ledger(&self, wanted: &[CoinType]) -> Result<Ledger, Unread> {
        let (held, emode) = (self.held(), self.market.emode(self.owner));
        // Every line is tried before any failure counts, so that they are all fetched together.
        let lines: Vec<_> = held.iter().map(|&asset| self.line(asset, &emode)).collect();
        let (others, mut terms_gap) = self.other_lines(wanted, &held, &emode);
        let lines = lines.into_iter().collect::<Result<Vec<_>, _>>()?;

        let health_factor = health_factor(&lines).unwrap_or_else(|why| {
            terms_gap = Some(why);
            None
        });
        let unpriced = lines.iter().chain(&others).find_map(|line| line.price.clone().err());
        Ok(Ledger {
            paused: self.market.storage.paused,
            assets: lines.into_iter().chain(others).map(|line| line.asset).collect(),
            health_factor,
            terms_gap: terms_gap.or(unpriced),
        })
    }

    /// These only inform advice, so a failure among them leaves the balances standing.
    fn other_lines(
        &self,
        wanted: &[CoinType],
        held: &BTreeSet<u8>,
        emode: &Result<Option<&EmodePair>, Unread>,
    ) -> (Vec<Line<'a>>, Option<Unread>) {
        let listed: Vec<_> = self.market.listed_coins().collect();
        let (mut lines, mut gap) = (Vec::new(), None);
        for coin in wanted {
            match listed.iter().flatten().find(|(_, listed)| *listed == coin) {
                Some((asset, _)) if held.contains(asset) => {}
                Some(&(asset, _)) => match self.line(asset, emode) {
                    Ok(line) => lines.push(line),
                    Err(why) => gap = Some(why),
                },
                None => gap = gap.or_else(|| listed.iter().find_map(|entry| entry.clone().err())),
            }
        }
        (lines, gap)
    }

    fn line(&self, id: u8, emode: &Result<Option<&EmodePair>, Unread>) -> Result<Line<'a>, Unread> {
        let market = self.market;
        let weight = market.borrow_weight(id);
        let reserve = market.reserve(id)?;
        let price = market.price(reserve).and_then(Price::checked);
        let is_collateral = self.info.is_some_and(|info| info.collaterals.0.contains(&id));
        let is_loan = self.info.is_some_and(|info| info.loans.0.contains(&id));
        let [supplied, borrowed] =
            [(is_collateral, &reserve.supply_balance), (is_loan, &reserve.borrow_balance)].map(
                |(is_listed, side)| {
                    if is_listed { market.scaled_balance(side, self.owner) } else { Ok(Int::ZERO) }
                },
            );
        let (supplied, borrowed, weight, emode) = (supplied?, borrowed?, weight?, emode.clone()?);

        let in_reserve =
            |why: Unread| why.about(format_args!("NAVI's reserve of {}", reserve.coin_type));
        let terms = Terms::new(id, reserve, emode, is_collateral).map_err(in_reserve)?;
        let accrued = reserve.accrued_to(market.view.at.into()).map_err(in_reserve)?;
        let supplied = ray_mul(supplied, accrued.supply_index).get().map_err(in_reserve)?;
        let borrowed = ray_mul(borrowed, accrued.borrow_index).get().map_err(in_reserve)?;
        let barred = Room::new(0.0, Limit::EMode);
        let asset = Asset {
            coin: market.view.coin(&reserve.coin_type),
            supplied: supplied.scaled(BALANCE_DECIMALS),
            borrowed: borrowed.scaled(BALANCE_DECIMALS),
            supply_rate: reserve.current_supply_rate.scaled(RAY_DECIMALS),
            borrow_rate: reserve.current_borrow_rate.scaled(RAY_DECIMALS),
            max_ltv: terms.ltv.scaled(RAY_DECIMALS),
            liquidation_threshold: terms.threshold.scaled(RAY_DECIMALS),
            borrow_weight: weight.scaled(WEIGHT_DECIMALS),
            borrow_room: if terms.may_borrow { accrued.borrow_room } else { barred },
            supply_room: if terms.may_supply { accrued.supply_room } else { barred },
            oracle_price: price.as_ref().ok().and_then(|price| price.quote()),
        };
        Ok(Line { asset, supplied, borrowed, threshold: terms.threshold, weight, price })
    }
}

impl Terms {
    fn new(
        id: u8,
        reserve: &Reserve,
        emode: Option<&EmodePair>,
        is_collateral: bool,
    ) -> Result<Self, Unread> {
        let Some(pair) = emode else {
            let threshold = reserve.liquidation_factors.threshold;
            return Ok(Self { ltv: reserve.ltv, threshold, may_supply: true, may_borrow: true });
        };
        match [&pair.asset_a, &pair.asset_b]
            .into_iter()
            .find(|side| side.asset_id == Int::new(id.into()))
        {
            Some(side) => Ok(Self {
                ltv: side.ltv,
                threshold: side.lt,
                may_supply: side.is_collateral,
                may_borrow: side.is_debt,
            }),
            None if is_collateral => {
                Err(Unread::new("it is collateral, yet not in the account's e-mode"))
            }
            None => Ok(Self {
                ltv: Int::ZERO,
                threshold: Int::ZERO,
                may_supply: false,
                may_borrow: false,
            }),
        }
    }
}

impl Price {
    fn quote(&self) -> Option<Quote> {
        Quote::new(self.value.scaled(self.decimal.narrow().ok()?), self.timestamp.time().ok()?)
    }

    fn checked(&self) -> Result<&Self, Unread> {
        self.quote()
            .map(|_| self)
            .ok_or_else(|| Unread::new("NAVI's stored price is zero or malformed"))
    }
}

fn health_factor(lines: &[Line<'_>]) -> Result<Option<f64>, Unread> {
    let (mut collateral, mut debts) = (Vec::new(), Vec::new());
    for line in lines {
        let price = line.price.clone()?;
        let value = |amount| arithmetic::value(amount, price.value, price.decimal.narrow()?);
        collateral.push((value(line.supplied)?, line.threshold));
        debts.push((value(line.borrowed)?, line.weight));
    }
    Ok(arithmetic::health_factor(&collateral, &debts)?.map(|health| health.scaled(RAY_DECIMALS)))
}
