//! What column titles mean, in the languages that vendors export in.

/// What a title says of its column. Prices come in order of preference.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Close,
    AdjustedClose,
    Price,
    Open,
    /// The high or the low.
    Extreme,
    /// A figure that is no price.
    Other,
    /// The time of a row, or of its candle's start.
    Time,
    CloseTime,
}

const TITLES: &[(Role, &str)] = &[
    (
        Role::Close,
        "c close closeprice closingprice closelast priceclose schluss schlusskurs clôture cloture \
         cierre fechamento chiusura 收盘 收盘价 終値 종가",
    ),
    (Role::AdjustedClose, "adjclose adjustedclose"),
    (
        Role::Price,
        "price prices last lastprice rate preis kurs zuletzt prix cours dernier precio último \
         ultimo preço preco prezzo prijs koers cena цена 价格 価格",
    ),
    (Role::Open, "o open openprice priceopen eröffn eröffnung ouv apertura abertura"),
    (Role::Extreme, "h l high low hoch tief plushaut plusbas máximo mínimo máxima mínima"),
    (Role::Other, "v vol volume totalvolume marketcap marketcaps change index id"),
    (
        Role::Time,
        "date time datetime timestamp unix unixtimestamp day opentime timeopen start snappedat \
         eventdate datum fecha data дата 日期 日付 날짜",
    ),
    (Role::CloseTime, "closetime timeclose end endtime"),
];

/// The letters and digits of a title, in lower case.
pub(super) fn key(title: &str) -> String {
    title.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(super) fn role(title: &str) -> Option<Role> {
    let key = key(title);
    let units = ["inusd", "usd", "usdt", "usdc", "utc"];
    let bare = units.iter().find_map(|unit| key.strip_suffix(unit)).unwrap_or(&key);
    let exact = TITLES.iter().find(|(_, titles)| titles.split(' ').any(|title| title == bare));
    exact.map(|&(role, _)| role)
}

/// Also reads a title that only ends in a known one, such as `SUI close`.
pub(super) fn loose_role(title: &str) -> Option<Role> {
    role(title).or_else(|| {
        let before_unit = title.split(['(', '[']).next()?.trim();
        let last_word = before_unit.rsplit([' ', '_', '.']).next()?;
        role(before_unit).or_else(|| role(last_word).filter(|_| last_word.len() > 1))
    })
}

pub(super) fn is_known(title: &str) -> bool {
    loose_role(title).is_some()
}
