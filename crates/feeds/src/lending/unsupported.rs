//! Accounts at lenders that hedgewatch does not read. Each find is listed as not watched.

use sui_sdk_types::{StructTag, TypeTag};

use crate::{
    reading::Wallet,
    sui::{Contents, DECLARE_HOLDING, DECLARE_LOAN, Id, Kind, Source, Unsupported, View},
};

pub(super) const SOURCE: Source = Source { owned: &Unsupported::kinds(&ACCOUNTS), read };

const ACCOUNTS: [Unsupported; 3] = [SUILEND, SCALLOP, ALPHALEND];

const SUILEND: Unsupported = Unsupported {
    name: "Suilend",
    noun: "obligation",
    kind: Kind::new(
        "0xf95b06141ed4a174f239417323bde3f209b972f5930d8521ea38a52aff3a6ddf",
        "lending_market",
        "ObligationOwnerCap",
    ),
    contents: Contents::Object { id: "/obligation_id", fields: &["/deposits", "/borrows"] },
    remedy: DECLARE_LOAN,
};

const SCALLOP: Unsupported = Unsupported {
    name: "Scallop",
    noun: "obligation",
    kind: Kind::new(
        "0xefe8b36d5b2e43728cc323298626b83177803521d195cfb11e15b910e892fddf",
        "obligation",
        "ObligationKey",
    ),
    contents: Contents::Object {
        id: "/ownership/of",
        fields: &["/collaterals/table/size", "/debts/table/size"],
    },
    remedy: DECLARE_LOAN,
};

const ALPHALEND: Unsupported = Unsupported {
    name: "AlphaLend",
    noun: "position",
    kind: Kind::new(
        "0xd631cd66138909636fc3f73ed75820d0c5b76332d1644608ed1c85ea2b8219b4",
        "position",
        "PositionCap",
    ),
    contents: Contents::Entry {
        table: Id::from_static(
            "0x9923cec7b613e58cc3feec1e8651096ad7970c0b4ef28b805c7d97fe58ff91ba",
        ),
        key: "/position_id",
        fields: &["/collaterals/contents", "/lp_collaterals", "/loans"],
    },
    remedy: DECLARE_LOAN,
};

/// STEAMM's farms are a market of Suilend's, so an obligation there is liquidity and no loan.
const STEAMM_STAKE: Unsupported =
    Unsupported { name: "STEAMM", noun: "farm stake", remedy: DECLARE_HOLDING, ..SUILEND };
const STEAMM_MARKET: Kind = Kind::new(
    "0x0a071f4976abae1a7f722199cf0bfcbe695ef9408a878e7d12a7ca87b7e582a6",
    "lp_rewards",
    "LP_REWARDS",
);

fn read(view: &View<'_>, wallet: &mut Wallet) {
    wallet.not_watched.extend(STEAMM_STAKE.find_where(view, is_in_steamm));
    for account in &ACCOUNTS {
        wallet.not_watched.extend(account.find_where(view, |cap| !is_in_steamm(cap)));
    }
}

fn is_in_steamm(cap: &StructTag) -> bool {
    matches!(cap.type_params(), [TypeTag::Struct(market)] if STEAMM_MARKET.matches(market))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::sui::fixture::Fixture;

    const OBLIGATION: Id = Id::from_static("0x902");

    fn with_empty_obligation() -> Fixture {
        let mut chain = Fixture::default();
        let cap = SUILEND.kind.with(vec![]).to_string();
        chain.put_owned(Id::from_static("0x901"), &cap, json!({"obligation_id": OBLIGATION}));
        chain.put(OBLIGATION, "0x1::a::B", json!({"deposits": [], "borrows": []}));
        chain
    }

    #[test]
    fn another_layout_is_not_taken_for_empty() {
        let mut chain = with_empty_obligation();
        assert_eq!(chain.read(&SOURCE), Wallet::default());
        for json in [json!({"deposits": []}), json!({"deposits": [], "borrows": {}}), json!(null)] {
            *chain.json(OBLIGATION) = json;
            assert_eq!(chain.read(&SOURCE).not_watched.len(), 1);
        }
    }

    #[test]
    fn no_json_panics_the_search() {
        with_empty_obligation().survives_mutation(&SOURCE);
    }
}
