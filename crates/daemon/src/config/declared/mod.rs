//! The holding and the loan that a `[[position]]` entry declares.

mod coins;
pub(super) mod file;
#[cfg(test)]
mod tests;

pub(super) use coins::Directory;
use file::Tokens;
use toml::Spanned;

use super::{ConfigError, error::Source, file::Position};
use crate::declared::{DeclaredBalance, DeclaredCoin, DeclaredHolding, DeclaredLoan, stand_in};

/// The paper's, for a holding that is declared with no loan.
const ASSUMED_LIQUIDATION_LTV: f64 = 0.8;
/// More than any lender lists. Every asset is calibrated against every other.
const MAX_BALANCES: usize = 32;
const UNNAMED_VENUE: &str = "Pool";
const UNNAMED_LENDER: &str = "Loan";

#[derive(Debug)]
pub(super) struct Entry {
    pub(super) holding: Option<DeclaredHolding>,
    pub(super) loan: Option<DeclaredLoan>,
}

impl Entry {
    pub(super) fn default_name(&self) -> String {
        match (&self.holding, &self.loan) {
            (Some(DeclaredHolding { coins: [a, b], .. }), _) => {
                format!("{}-{}", a.coin.symbol, b.coin.symbol)
            }
            (None, loan) => loan.as_ref().map_or(UNNAMED_LENDER, |loan| &loan.lender).to_owned(),
        }
    }
}

pub(super) fn read(
    entry: &Position,
    directory: &mut Directory<'_>,
    source: Source<'_>,
) -> Result<Entry, ConfigError> {
    let on_sui = entry.wallet.or(entry.account).is_some();
    let mut reader = Reader { entry, directory, source, on_sui };
    let holding = entry.holding.as_ref().map(|it| reader.holding(it)).transpose()?;
    let loan = entry.loan.as_ref().map(|it| reader.loan(it)).transpose()?;
    let loan = loan.or_else(|| Some(reader.assumed_loan(holding.as_ref().filter(|_| !on_sui)?)));
    Ok(Entry { holding, loan })
}

struct Reader<'a, 'b> {
    entry: &'a Position,
    directory: &'a mut Directory<'b>,
    source: Source<'a>,
    on_sui: bool,
}

impl Reader<'_, '_> {
    fn holding(&mut self, table: &Spanned<file::Holding>) -> Result<DeclaredHolding, ConfigError> {
        let file::Holding { date, venue, a, b, range } = table.get_ref();
        let coins = [self.coin(a)?, self.coin(b)?];
        if is_same(&coins[0], &coins[1]) {
            return Err(self.source.error(&b.span(), "`a` and `b` are the same coin"));
        }
        let (amounts, bounds) = ([a, b].map(|it| it.get_ref().amount.0), range.map(|it| it.0));
        for (tokens, other) in [(a, amounts[1]), (b, amounts[0])] {
            let problem = match tokens.get_ref() {
                Tokens { rate: Some(_), .. } => "what a pool earns is the position's `reward_rate`",
                Tokens { amount, .. } if amount.0 <= 0.0 && other > 0.0 && bounds.is_none() => {
                    "only a holding with a `range` can run out of one coin; give its range"
                }
                _ => continue,
            };
            return Err(self.source.error(&tokens.span(), problem));
        }
        let venue = venue.as_ref().map_or(UNNAMED_VENUE, |name| &name.0).to_owned();
        let [a, b] = coins.each_ref().map(|it| &it.coin.coin_type);
        let [low, high] = bounds.unwrap_or_default();
        let pool = stand_in(&format!("{venue} {a} {b} {low} {high}"));
        Ok(DeclaredHolding { pool, venue, at: date.0, coins, amounts, bounds, apart: None })
    }

    fn loan(&mut self, table: &Spanned<file::Loan>) -> Result<DeclaredLoan, ConfigError> {
        let file::Loan { date, lender, liquidation_ltv, collateral, debts } = table.get_ref();
        let source = self.source;
        if liquidation_ltv.get_ref().0 <= 0.0 {
            return Err(source.error(&liquidation_ltv.span(), "liquidation_ltv: it cannot be 0"));
        }
        if collateral.len() + debts.len() > MAX_BALANCES {
            let problem = format!("a loan has at most {MAX_BALANCES} coins of collateral and debt");
            return Err(source.error(&table.span(), problem));
        }
        let mut balances = Vec::<DeclaredBalance>::new();
        let sides =
            collateral.iter().map(|it| (it, false)).chain(debts.iter().map(|it| (it, true)));
        for (tokens, is_debt) in sides {
            let (coin, Tokens { amount, rate, .. }) = (self.coin(tokens)?, tokens.get_ref());
            let refusal = |problem| source.error(&tokens.span(), problem);
            if balances.iter().any(|it| it.is_debt == is_debt && is_same(&it.coin, &coin)) {
                return Err(refusal("this coin is already in the list; add up its amounts"));
            }
            let rate = rate.map(|rate| rate.0).or((!is_debt).then_some(0.0));
            let rate =
                rate.ok_or_else(|| refusal(r#"a debt needs its yearly `rate`, such as "5%""#))?;
            balances.push(DeclaredBalance { coin, is_debt, amount: amount.0, rate });
        }
        if collateral.is_empty() {
            balances.extend(self.no_collateral());
        }
        Ok(DeclaredLoan {
            lender: lender.as_ref().map_or(UNNAMED_LENDER, |name| &name.0).to_owned(),
            at: date.0,
            liquidation_ltv: liquidation_ltv.get_ref().0,
            balances,
            assumed: false,
        })
    }

    fn assumed_loan(&mut self, holding: &DeclaredHolding) -> DeclaredLoan {
        DeclaredLoan {
            lender: UNNAMED_LENDER.to_owned(),
            at: holding.at,
            liquidation_ltv: ASSUMED_LIQUIDATION_LTV,
            balances: self.no_collateral().into_iter().collect(),
            assumed: true,
        }
    }

    fn no_collateral(&mut self) -> Option<DeclaredBalance> {
        let coin = self.directory.usdc(self.on_sui)?;
        Some(DeclaredBalance { coin, is_debt: false, amount: 0.0, rate: 0.0 })
    }

    /// A symbol that is given once holds for the whole entry.
    fn coin(&mut self, tokens: &Spanned<Tokens>) -> Result<DeclaredCoin, ConfigError> {
        let pooled = self.entry.holding.iter().flat_map(|it| [&it.get_ref().a, &it.get_ref().b]);
        let loans = self.entry.loan.iter().map(Spanned::get_ref);
        let all = pooled.chain(loans.flat_map(|loan| loan.collateral.iter().chain(&loan.debts)));
        let mut alike = all.map(Spanned::get_ref).filter(|it| it.coin.0 == tokens.get_ref().coin.0);
        let symbol = alike.find_map(|it| it.symbol.as_ref()).map(|name| name.0.as_str());
        self.directory.identify(tokens, symbol, self.on_sui)
    }
}

fn is_same(one: &DeclaredCoin, other: &DeclaredCoin) -> bool {
    if one.exact && other.exact {
        one.coin.coin_type == other.coin.coin_type
    } else {
        one.id == other.id
    }
}
