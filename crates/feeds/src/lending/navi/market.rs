//! NAVI's markets, and where each keeps its entries.

use super::{
    arithmetic::PLAIN_WEIGHT,
    layouts::{
        BORROW_WEIGHT_KEY, EMODE_KEY, Emode, EmodePair, MARKET_KEY, MarketInfo, Price, PriceOracle,
        Reserve, Storage, TokenBalance, UserInfo,
    },
};
use crate::{
    CoinType,
    reading::Unread,
    sui::{Field, Id, Int, Key, Table, View},
};

pub(super) const MAIN: &str = "main";

/// Each market's key and `Storage`. No object lists them. The ids of markets 11 and 12,
/// `eearn-usdc` and `hbtc-usdc`, are unknown.
pub(super) const MARKETS: [(&str, Id); 11] = [
    market(MAIN, "0xbb4e2f4b6205c2e2a2db47aeb4f830796ec7c005f88537ee775986639bc442fe"),
    market("ember", "0xc2b6a52f0da7f91389eaffe4f68f4cacee43aa616bb8a4371118eafaf07cdd90"),
    market("rwa", "0x199c1d5c2d58a4b05bbfa2338d02ad2676572a8a59ac148a5475b5c0fc53ed9f"),
    market("sui-eco", "0xdf18372bc9c588b96c7553bc811467a9166ed9be472b40cb45c226175377c558"),
    market("sui-usdc", "0x51c5ad179214eb5e170dd93ba6f9b15948002caf85f7e2b091ef46d2dc2ce5b6"),
    market("wbtc-usdc", "0x79db6cdbfb59a067be7d78c1003079f56d817ac33b5d372b3165daf09f31ed69"),
    market("xbtc-usdc", "0x7db5c000524bfe55bb2bc343886f29eabc38f706dc1655900055fa5b60ee00a5"),
    market("vsui-usdc", "0x35fecf669e7794ad25d289c2a23f065e518351acae09c5032d7237e185257924"),
    market("vsui-sui", "0xafb982de1a436b1cc8a14ecd2d787762599b65d3a6b75b84b10939b1e17d9381"),
    market("hasui-sui", "0x6b945adccadf11cd7ec39f8c2c225a4267004a74587871cac86f9fa3dbf3be63"),
    market("high-usdc", "0x2056ca72f7c81c3fb6b3a6eea117368cad7fb0c9caa4e2a7b51ee913e9e5deb9"),
];

/// All markets share it.
const PRICE_ORACLE: Id =
    Id::from_static("0x1568865ed9a0b5ec414220e8f79b3d04c77acc82358f6e5ae4635687392ffbef");

const fn market(key: &'static str, storage: &'static str) -> (&'static str, Id) {
    (key, Id::from_static(storage))
}

pub(super) struct Market<'a> {
    pub(super) view: &'a View<'a>,
    pub(super) storage: &'a Storage,
    id: Id,
}

impl<'a> Market<'a> {
    /// `None` if the market does not exist. One that existed cannot cease to, so its absence is
    /// a failed read and not a repaid loan.
    pub(super) fn open(view: &'a View<'a>, id: Id) -> Result<Option<Self>, Unread> {
        const WHAT: &str = "NAVI's market";
        if view.fact::<Storage>(WHAT, id)?.is_none() {
            return Ok(None);
        }
        Ok(Some(Self { view, storage: view.object(WHAT, id)?, id }))
    }

    /// How many markets NAVI has. Only the main market keeps count.
    pub(super) fn count(&self) -> Result<usize, Unread> {
        let info: &MarketInfo =
            self.view.field("NAVI's market count", Key::Marker(MARKET_KEY).under(self.id))?;
        (info.last_market_id + Int::ONE).get()?.narrow()
    }

    pub(super) fn user_info(&self, owner: Id) -> Result<Option<&'a UserInfo>, Unread> {
        let id = Key::Address(owner).under(self.storage.user_info.id);
        self.view.optional_field("the NAVI account's assets", id)
    }

    pub(super) fn reserve(&self, asset: u8) -> Result<&'a Reserve, Unread> {
        self.view.field("NAVI's reserve", self.storage.reserve_id(asset))
    }

    /// The coin of every reserve there is, by asset id.
    pub(super) fn listed_coins(&self) -> impl Iterator<Item = Result<(u8, &'a CoinType), Unread>> {
        (0..self.storage.reserves_count.narrow().unwrap_or(u8::MAX)).filter_map(|asset| {
            let reserve =
                self.view.fact::<Field<Reserve>>("NAVI's reserve", self.storage.reserve_id(asset));
            reserve.map(|reserve| Some((asset, &reserve?.value.coin_type))).transpose()
        })
    }

    pub(super) fn scaled_balance(&self, side: &TokenBalance, owner: Id) -> Result<Int, Unread> {
        let id = Key::Address(owner).under(side.user_state.id);
        let scaled = self.view.optional_field("the NAVI balance", id)?.copied().unwrap_or_default();
        self.view.mark(id, scaled);
        Ok(scaled)
    }

    pub(super) fn borrow_weight(&self, asset: u8) -> Result<Int, Unread> {
        let root = Key::Marker(BORROW_WEIGHT_KEY).under(self.id);
        let table: &Table = self.view.field("NAVI's borrow weights", root)?;
        match self.view.optional_field("NAVI's borrow weight", Key::U8(asset).under(table.id))? {
            None => Ok(PLAIN_WEIGHT),
            Some(&weight) if weight >= PLAIN_WEIGHT => Ok(weight),
            Some(weight) => Err(Unread::new(format!(
                "NAVI's borrow weight of {weight} is under {PLAIN_WEIGHT}"
            ))),
        }
    }

    /// The pair whose terms replace the reserves' for this account, even once it is inactive.
    pub(super) fn emode(&self, owner: Id) -> Result<Option<&'a EmodePair>, Unread> {
        let emode: &Emode =
            self.view.field("NAVI's e-modes", Key::Marker(EMODE_KEY).under(self.id))?;
        let entry = Key::Address(owner).under(emode.user_emode_id.id);
        let Some(pair) = self.view.optional_field::<Int>("the NAVI account's e-mode", entry)?
        else {
            return Ok(None);
        };
        self.view
            .field("NAVI's e-mode", Key::U64(pair.narrow()?).under(emode.emodes_pair.id))
            .map(Some)
    }

    pub(super) fn price(&self, reserve: &Reserve) -> Result<&'a Price, Unread> {
        let oracle: &PriceOracle = self.view.object("NAVI's oracle", PRICE_ORACLE)?;
        self.view.field(
            "NAVI's price",
            Key::U8(reserve.oracle_id.narrow()?).under(oracle.price_oracles.id),
        )
    }
}
